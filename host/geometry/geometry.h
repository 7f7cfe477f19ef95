/* A case's solids on its grid. Making them needs no device. */
#ifndef ALFVEN_GEOMETRY_GEOMETRY_H
#define ALFVEN_GEOMETRY_GEOMETRY_H

#include "base/solids.h"
#include "case/case.h"
#include "geometry/shape.h"

/* A condition is looked for within this many times the size of the box. */
#define LOCATING_REACH 1e4

/* What the plan says of a body, and the solver has no use for. */
typedef struct {
    int wrap[3];     /* −1 or 1: what lies beyond that face comes in at the other. Else 0 */
    bool cut_off[3]; /* it crosses a periodic face, and only the part within the box counts */
    bool voxels;
    bool covered;     /* later bodies hold all that it would */
    double middle[3]; /* of its extent, made whole */
    uint64_t cut_cells, full_cells;
    /* The volume of its thin parts that line a wall or another body, and of the rest that have none
     * of its nodes in or beside their cells. */
    double backed, unseen;
    Bounds shape; /* of a surface as placed, or a condition that the box hardly holds; or empty */
} BodyFacts;

typedef struct {
    Solids *solids;
    BodyFacts facts[MAX_SOLIDS];
} Geometry;

/* NULL for a case with no solids. It logs the defects that it mends in files. Not collective. */
Status geometry_create(const Case *c, Geometry **geometry);
void geometry_free(Geometry *geometry);

/* Collective. Gives the other ranks the first one's geometry, which must not be NULL. */
void geometry_share(Geometry **geometry);

#endif
