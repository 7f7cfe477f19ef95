/* The order of the vector model's run-time constants. This file is both C and OpenCL C. */
#ifndef ALFVEN_MODELS_VECTOR_RATES_H
#define ALFVEN_MODELS_VECTOR_RATES_H

enum {
    RATE_FLUID,
    RATE_FIELD,
    RATE_GHOST,
    RATE_BULK,
    RATE_THIRD,
    RATE_HIGHER,
    RATE_BLEND,
    RATE_FIELD_BLEND
};

#endif
