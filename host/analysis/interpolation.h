/* Fields carried from one grid to another. */
#ifndef ALFVEN_ANALYSIS_INTERPOLATION_H
#define ALFVEN_ANALYSIS_INTERPOLATION_H

#include "base/fields.h"

typedef struct Interpolation Interpolation;

/* Lays the source's box over the target's, and takes the polynomial through six nodes along each
 * axis: sixth order on any spacing, round a periodic axis, up to a wall and on hexagonal rows. A
 * node that both grids have keeps its bits, and a field is constant along an axis of one node.
 * Coarsening samples, and does not filter. Of the source's grid, the widths are not used.
 * It keeps a few planes of the source, or as much of them as fits INTERPOLATION_BYTES a field.
 * Both grids must outlive the result. */
Interpolation *interpolation_create(const FieldSource *source, const Grid *target);
void interpolation_free(Interpolation *interpolation);
enum { INTERPOLATION_BYTES = 1 << 24 };

/* Whether the two grids have the same nodes. */
bool interpolation_is_identity(const Interpolation *interpolation);
FieldSource interpolation_fields(Interpolation *interpolation);

#endif
