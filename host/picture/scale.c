#include "picture/scale.h"

#include <float.h>
#include <math.h>

Spread spread_empty(void) {
    return (Spread){.low = FLT_MAX, .high = -FLT_MAX};
}

/* The lanes let the compiler use vectors. */
void spread_add(Spread *spread, const float *values, size_t count) {
    enum { LANES = 32 };
    float low[LANES], high[LANES], squares[LANES] = {0};
    for (int lane = 0; lane < LANES; lane++)
        low[lane] = spread->low, high[lane] = spread->high;
    for (size_t first = 0; first < count; first += LANES) {
        const size_t lanes = count - first < LANES ? count - first : LANES;
        for (size_t lane = 0; lane < lanes; lane++) {
            const float value = values[first + lane];
            low[lane] = value < low[lane] ? value : low[lane];
            high[lane] = value > high[lane] ? value : high[lane];
            squares[lane] += value * value;
        }
    }
    for (int lane = 0; lane < LANES; lane++) {
        spread->low = fminf(spread->low, low[lane]);
        spread->high = fmaxf(spread->high, high[lane]);
        spread->squares += squares[lane];
    }
    spread->count += (double)count;
}

/* Single nodes stray far from the centre, and would leave the rest blank. */
static double bulk_of(Spread spread, double peak, double centre) {
    const double deviation = sqrt(spread.squares / spread.count);
    const double typical = deviation > 0 ? fmin(4 * deviation, peak) : peak;
    return centre ? fmax(fmin(typical, fabs(centre)), 5e-4 * fabs(centre)) : typical;
}

Scale scale_choose(const Drawing *drawing, const Layer *layer, Spread spread) {
    const double offset = layer->offset;
    const double peak = fminf(fmaxf(spread.high, -spread.low), FLT_MAX);
    if (layer->range.count > 1)
        return (Scale){0, peak > 1e-30 ? peak : 1, 0, false, MAP_HEAT};
    /* No narrower than the labels can tell apart. */
    const double least = fmax(1e-7 * fabs(offset), peak > 1e-30 || offset ? 0 : 1);
    if (drawing->uncentred && peak < FLT_MAX && spread.high - spread.low > least)
        return (Scale){spread.low, spread.high, offset, false, MAP_HEAT};
    const double limit = fmax(drawing->heavy_tails ? bulk_of(spread, peak, offset) : peak, least);
    /* Red and blue stand for signs. */
    const ColourMap diverging = offset ? MAP_GREEN_PURPLE : MAP_BLUE_RED;
    return (Scale){-limit, limit, offset, peak > limit, drawing->uncentred ? MAP_HEAT : diverging};
}

int scale_digits(Scale scale) {
    const double largest = fmax(fabs(scale.offset + scale.low), fabs(scale.offset + scale.high));
    return (int)fmax(3, 2 + floor(log10(largest)) - floor(log10((scale.high - scale.low) / 2)));
}
