/* Judging the arrays that a caller wants to set. */
#ifndef ALFVEN_LIBRARY_ARRAYS_H
#define ALFVEN_LIBRARY_ARRAYS_H

#include "library/handle.h"

typedef struct {
    const NamedField *field;
    const double *values; /* in a snapshot's shape and units */
} GivenArray;

/* Refuses values that cannot start a run. *speed becomes the greatest magnitude of a velocity or a
 * field, in the solver's units; or 0. */
Status array_check(const GivenArray *array, const Grid *grid, double *speed);
/* Warns of a vector that is not solenoidal, and of a field that the walls contradict. */
Status array_warn(const GivenArray *array, const Plan *plan, double speed);

#endif
