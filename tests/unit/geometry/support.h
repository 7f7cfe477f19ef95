#ifndef ALFVEN_TESTS_GEOMETRY_SUPPORT_H
#define ALFVEN_TESTS_GEOMETRY_SUPPORT_H

#include "../common.h"

#include "geometry/geometry.h"

typedef struct {
    Case *c;
    Geometry *geometry;
    const Solids *solids;
} Cut;

/* A periodic unit cube of 16³ nodes with a field, amended by overrides that end in NULL. */
Status try_cut(const char *const *overrides, Cut *cut);
Cut cut_case(const char *const *overrides);
#define CUT(...) cut_case((const char *const[]){__VA_ARGS__, NULL})
void cut_free(Cut cut);

#define PLANE "domain={size:[1,1],grid:32}"

/* Of the cell that a body fills. */
double share_of(const Solids *solids, size_t node, int body);
/* The same nodes, with distances and shares within these tolerances. It frees the second. */
void assert_same_body(Cut a, Cut b, double distance, double share);

#endif
