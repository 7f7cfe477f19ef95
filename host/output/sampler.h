/* The fields at a point, or along a line, as weighted sums of their values at nodes. */
#ifndef ALFVEN_OUTPUT_SAMPLER_H
#define ALFVEN_OUTPUT_SAMPLER_H

#include "base/selection.h"
#include "base/solids.h"

typedef struct {
    size_t node, point;
    double weight;
} SamplerTerm;

typedef struct {
    double (*points)[3];
    int *bodies; /* that hold the points */
    size_t point_count;
    SamplerTerm *terms; /* by ascending node */
    size_t term_count, term_capacity;
    Selection nodes; /* those of the terms */
} Sampler;

enum { SAMPLER_POINT = -1 };

/* `axis` is that of a line through `point`, with a sample level with each node, or SAMPLER_POINT.
 * Without `interpolate`, the samples are the nearest node, or the line of nodes through it.
 * A point takes nothing from beyond the surface of a solid. `solids` may be NULL. */
void sampler_create(const Grid *grid, const Solids *solids, const double point[3], int axis,
                    bool interpolate, Sampler *sampler);
void sampler_free(Sampler *sampler);

/* Fills values[point_count][count] with the `count` fields that `places` lists. */
Status sampler_read(const Sampler *sampler, const FieldSource *fields, const int *places, int count,
                    double *values);

#endif
