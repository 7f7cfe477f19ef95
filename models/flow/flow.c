/* The flow alone: a fluid that carries nothing. */
#include "models/fluid/fluid.h"

static const Fluid fluid = {0};

static const Combination combinations[] = {
    {2, "d2q9", NULL, fluid_collisions},
    {2, "octagonal", NULL, octagonal_collisions},
    {3, "d3q19", NULL, fluid_collisions},
    {3, "d3q27", NULL, fluid_collisions},
    {0},
};
static const ModelParameter *const parameters[] = {&fluid_rates, &fluid_blend, &fluid_sound_speed,
                                                   NULL};

static Status describe(Scheme *scheme) {
    return fluid_describe(&fluid, scheme, 0);
}

static Status set_units(Scheme *scheme, const Units *units) {
    fluid_set_units(&fluid, scheme, units);
    return STATUS_OK;
}

const Model flow_model = {.name = "flow",
                          .parameters = parameters,
                          .combinations = combinations,
                          .describe = describe,
                          .set_units = set_units};
