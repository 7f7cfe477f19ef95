/* The pressure that holds the buoyancy and the Coriolis force of the initial state. Without it a
 * run would start with sound, which can swamp a small perturbation. */
#ifndef ALFVEN_INITIAL_STATICS_H
#define ALFVEN_INITIAL_STATICS_H

#include "analysis/waves.h"
#include "base/solids.h"
#include "case/case.h"

typedef struct {
    const Case *c;
    const Solids *solids; /* or NULL */
    FieldSource state;
    double reference;    /* the temperature that has no buoyancy */
    double *profiles[3]; /* of the pressure along each axis; NULL where there is none */
} Statics;

bool statics_has_force(const Case *c);
/* On a periodic grid: as pressure_balance, with those forces. It creates `waves`, which start from
 * zeros and are to be freed even after a failure. */
Status statics_balance(Statics *statics, Device *device, Waves *waves);

/* In a closed box whose case leaves the density at 1: finds the pressure that holds the mean of
 * the force over each plane between two walls. statics_free follows even a failure. */
Status statics_find_profiles(Statics *statics);
void statics_add_density(const Statics *statics, double sound_speed, size_t first, size_t count,
                         double *density);
void statics_free(Statics *statics);

#endif
