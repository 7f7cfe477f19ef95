/* Which values a picture's colours stand for. */
#ifndef ALFVEN_PICTURE_SCALE_H
#define ALFVEN_PICTURE_SCALE_H

#include "picture/palette.h"
#include "picture/slice.h"

typedef struct {
    float low, high;
    double squares, count;
} Spread;

Spread spread_empty(void);
/* Ignores NAN in the extremes. */
void spread_add(Spread *spread, const float *values, size_t count);

/* The colours run from `low` to `high`, which are labelled after adding `offset`. */
typedef struct {
    double low, high, offset;
    bool clipped;
    ColourMap map;
} Scale;

/* `spread` is that of the layer's samples. */
Scale scale_choose(const Drawing *drawing, const Layer *layer, Spread spread);
/* The significant digits that tell its labels apart. */
int scale_digits(Scale scale);

#endif
