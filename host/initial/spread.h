/* Where to sample a field that is too large to read whole. */
#ifndef ALFVEN_INITIAL_SPREAD_H
#define ALFVEN_INITIAL_SPREAD_H

#include "base/fields.h"

/* The sample-th of a sequence that spreads evenly over 0 .. count, whatever its length, and falls
 * into step with no pattern in the field. Each axis has a sequence of its own. */
size_t initial_spread(size_t sample, int axis, size_t count);
/* The node of such a sample. With `axis` from 0 to 2, it is moved to the place `index` along it. */
size_t initial_sample_node(const Grid *grid, size_t sample, int axis, int index);
/* Likewise beside a face. `point` is on the face, opposite the node. */
size_t initial_sample_face(const Grid *grid, size_t sample, int face, double point[3]);

/* Short runs of nodes, with up to `most` nodes in all. They cover the grid if that allows. */
typedef struct {
    size_t nodes;  /* of the grid */
    size_t length; /* of the longest run */
    size_t count;
} SampledRuns;

SampledRuns initial_sample_runs(const Grid *grid, size_t most);
NodeRun initial_sampled_run(const SampledRuns *runs, size_t index);

#endif
