/* Where the observing kernels keep what a model declares, and the source that lists it for them. */
#ifndef ALFVEN_SOLVER_OBSERVED_H
#define ALFVEN_SOLVER_OBSERVED_H

#include "base/text.h"
#include "models/observe.h"

typedef struct {
    /* A bit for each Field: all that exist, those that need ghosts, and those that need the band's
     * own values. */
    unsigned fields, derived_fields, own_fields;
    int field_values; /* the most that a node can be asked for */
    int own_values;   /* in the band */
    int sums, peaks, tally_values;
    int first_tally[MAX_REDUCTIONS]; /* -1 for a reduction that the host derives */
} Observed;

Observed observed_layout(const Scheme *scheme);
void observed_define(Text *source, const Scheme *scheme);

static inline int observed_components(const Scheme *scheme, const Reduction *reduction) {
    return reduction->is_vector ? scheme->choice.dimensions : 1;
}

/* What 1 on the lattice comes to in the case's units. */
double observed_scale(const Units *units, Dimension dimension);

#endif
