/* The two halves of B = ∇×A + ∇φ. */
#ifndef ALFVEN_ANALYSIS_POTENTIALS_H
#define ALFVEN_ANALYSIS_POTENTIALS_H

#include "analysis/waves.h"

/* On a grid one node deep: flux[node], with B = (−∂y flux, ∂x flux) and zero mean. A mean field
 * adds a slope. The result lives in array 0, until that is next used. */
Status potentials_flux(Waves *waves, const FieldSource *source, const double **flux);

/* Leaves in the arrays from 0 on the components of −∇φ: what must be added to B to remove its
 * divergence, or with `central` its divergence by central differences. */
Status potentials_correction(Waves *waves, const FieldSource *source, bool central);

/* The coefficients of B, after waves_load, and how its divergence is taken. */
typedef struct {
    int count;
    Complex *components[3];
    double central_dx; /* 0 for exact derivatives */
} MagneticWaves;

MagneticWaves magnetic_waves(Waves *waves, int count, bool central);
/* The wave's coefficient of the flux function. */
Complex magnetic_flux(const MagneticWaves *field, const Wave *wave);
/* The part of the wave along k is the result times k, which this also sets. */
Complex magnetic_longitudinal(const MagneticWaves *field, const Wave *wave, double k[3]);

#endif
