/* Where to sample a field that is too large to read whole. */
#ifndef ALFVEN_INITIAL_SPREAD_H
#define ALFVEN_INITIAL_SPREAD_H

#include <math.h>
#include <stddef.h>

/* The sample-th of a sequence that spreads evenly over 0 .. count, whatever its length, and falls
 * into step with no pattern in the field. Each axis has a sequence of its own. */
static inline size_t initial_spread(size_t sample, int axis, size_t count) {
    const double strides[] = {0.6180339887498949, 0.4142135623730950, 0.7320508075688772};
    return (size_t)(fmod((double)sample * strides[axis], 1) * (double)count);
}

#endif
