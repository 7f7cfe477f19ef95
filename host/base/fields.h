/* The vocabulary that the case, the solver, the analysis and the output share. */
#ifndef ALFVEN_BASE_FIELDS_H
#define ALFVEN_BASE_FIELDS_H

#include "base/grid.h"
#include "base/status.h"

/* PRECISION_HALF is storage only: its arithmetic is single. */
typedef enum { PRECISION_SINGLE, PRECISION_DOUBLE, PRECISION_HALF } Precision;

static inline const char *precision_name(Precision precision) {
    static const char *const names[] = {"single", "double", "half"};
    return names[precision];
}

/* Faces are numbered 2·axis + side: x-, x+, y-, y+, z-, z+. */
enum { FACE_COUNT = 6 };
typedef enum { WALL_NO_SLIP, WALL_FREE_SLIP, WALL_MOVING } VelocityWall;
typedef enum { WALL_FIXED, WALL_CONDUCTING, WALL_PSEUDO_VACUUM } MagneticWall;

/* One number per node. A vector takes three entries: FIELD_VELOCITY + axis. In 2D the curls have
 * only a z component, and the components that do not exist read as zero. */
typedef enum {
    FIELD_DENSITY = 0,
    FIELD_VELOCITY = 1,
    FIELD_MAGNETIC = 4,
    FIELD_VORTICITY = 7,
    FIELD_CURRENT = 10,
    FIELD_GAMMA = 13, /* the entropic collision's γ* */
    FIELD_COUNT = 14,
} Field;

/* Fields that are read piece by piece, so that nobody has to hold them whole. */
typedef struct {
    const Grid *grid;
    /* Fills values[field][0 .. count) from node `first` on, wherever values[field] is not NULL.
     * Reading is quickest in ascending pieces of whole rows, of about FIELD_PIECE nodes. */
    Status (*read)(void *context, size_t first, size_t count, double *const values[FIELD_COUNT]);
    void *context;
} FieldSource;

enum { FIELD_PIECE = 1 << 18 };

#endif
