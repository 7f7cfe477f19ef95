/* Points spread over the fluid of a face, for estimates before a run. */
#ifndef ALFVEN_PLAN_FACE_SAMPLES_H
#define ALFVEN_PLAN_FACE_SAMPLES_H

#include "base/solids.h"
#include "expression/expression.h"

typedef struct {
    Arguments at;           /* on the face, opposite a node */
    double area, widths[2]; /* that it stands for; along the next two axes after the normal */
} FaceSample;

typedef struct {
    FaceSample *samples; /* for free() */
    int count;
} FaceSamples;

/* `solids` may be NULL. */
FaceSamples face_samples(const Grid *grid, const Solids *solids, int face);

/* 0 where it is not finite. */
double face_sample_value(const FaceSample *sample, const Expression *expression, double time);

#endif
