/* A fluid with a choice of collisions, and the quantities that it carries in the same pass: the
 * host's side of carried.cl. */
#ifndef ALFVEN_MODELS_FLUID_FLUID_H
#define ALFVEN_MODELS_FLUID_FLUID_H

#include "models/model.h"

typedef struct {
    const char *name; /* the prefix of its OpenCL functions */
    /* Adds its populations, whose channels say how walls reflect them; its tables and sources; and
     * what can be observed of it. */
    void (*describe)(Scheme *scheme);
    /* Adds its side values, which follow all populations. May be NULL. */
    void (*add_sides)(Scheme *scheme);
    void (*set_units)(Scheme *scheme, const Units *units);
} CarriedQuantity;

typedef struct {
    const CarriedQuantity *const *carried; /* up to a NULL; may be NULL */
    const char *collision_source;          /* NULL for one of fluid_collisions */
} Fluid;

/* Each up to a NULL, with the default first. */
extern const char *const fluid_collisions[], *const octagonal_collisions[];
extern const ModelParameter fluid_rates, fluid_blend, fluid_sound_speed;

bool fluid_is_octagonal(const Scheme *scheme);
bool fluid_is_blended(const Scheme *scheme);

/* As Model.describe and Model.set_units. `takes` adds to what the fluid itself takes. */
Status fluid_describe(const Fluid *fluid, Scheme *scheme, unsigned takes);
void fluid_set_units(const Fluid *fluid, Scheme *scheme, const Units *units);
/* The blended collision's σ for a part that relaxes in this time. */
double fluid_blend_at(const Scheme *scheme, double tau);

#endif
