/* The pressure that keeps a flow incompressible: ∇²p = −∇·∇·(uu + ½B² I − BB). */
#ifndef ALFVEN_ANALYSIS_PRESSURE_H
#define ALFVEN_ANALYSIS_PRESSURE_H

#include "analysis/waves.h"

/* Leaves p, with zero mean, in array 0. */
Status pressure_balance(Waves *waves, const FieldSource *source, bool has_field);

/* What that takes. */
int pressure_arrays(const Grid *grid);
int pressure_transforms(const Grid *grid);

#endif
