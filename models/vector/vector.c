#include "base/memory.h"
#include "models/fluid/lattice.h"
#include "models/model.h"
#include "models/vector/rates.h"

#include <math.h>
#include <string.h>

static const char *const collisions[] = {"entropic", "bgk", "regularized", "mrt", "blended", NULL};
static const char *const collision_sources[] = {"models/vector/entropic.cl", "models/vector/bgk.cl",
                                                "models/vector/regularized.cl",
                                                "models/vector/mrt.cl", "models/vector/blended.cl"};
static const char *const only_bgk[] = {"bgk", NULL};

static const Combination combinations[] = {
    {2, "d2q9", "d2q5", collisions},  {2, "d2q9", "d2q9", collisions},
    {2, "octagonal", NULL, only_bgk}, {3, "d3q19", "d3q7", collisions},
    {3, "d3q27", "d3q7", collisions}, {0},
};

static bool is_octagonal(const Scheme *scheme) {
    return strcmp(scheme->choice.lattice, "octagonal") == 0;
}

static bool collides_by(const Scheme *scheme, const char *collision) {
    return strcmp(scheme->choice.collision, collision) == 0;
}

static Lattice fluid_lattice(const Scheme *scheme) {
    const double speed = scheme->choice.sound_speed;
    return lattice_named(scheme, scheme->choice.lattice, speed * speed);
}

static Lattice field_lattice(const Scheme *scheme) {
    const char *name = is_octagonal(scheme) ? "octagonal" : scheme->choice.magnetic_lattice;
    return lattice_named(scheme, name, scheme->choice.alpha / 2);
}

static Status check_parameters(Scheme *scheme) {
    SchemeChoice *choice = &scheme->choice;
    if (is_octagonal(scheme)) {
        TRY(model_refuse_others(scheme, TAKES_HALF | TAKES_ALPHA | TAKES_SOUND_SPEED));
        TRY(model_parameter(&choice->alpha, "model.alpha", 0.5, 0, 1));
        return model_parameter(&choice->sound_speed, "model.sound_speed", 0.5, 0, sqrt(0.5));
    }
    const bool mrt = collides_by(scheme, "mrt"), blended = collides_by(scheme, "blended");
    TRY(model_refuse_others(scheme, TAKES_HALF | TAKES_STRETCH | TAKES_VARIABLE_RESISTIVITY |
                                        TAKES_GHOST_TIME | (mrt ? TAKES_RATES : 0) |
                                        (blended ? TAKES_BLEND : 0)));
    for (int i = 0; mrt && i < 3; i++)
        TRY(model_parameter(&choice->rates[i], "each of model.rates", 1, 0, 2));
    if (blended && isnan(choice->blend))
        choice->blend = strcmp(choice->magnetic_lattice, "d2q5") == 0 ? 0.95 : 0.9;
    if (choice->blend < 0 || choice->blend > 1)
        return FAIL(
            STATUS_USAGE,
            "model.blend is %g, but must be from 0 to 1. The default is 0.95 with d2q5, else 0.9.",
            choice->blend);
    if (choice->ghost_time < 0)
        return FAIL(STATUS_USAGE,
                    "model.magnetic_ghost_time is %g, but cannot be negative. Remove it to relax "
                    "the ghost moments at the resistive rate.",
                    choice->ghost_time);
    return STATUS_OK;
}

static Status describe(Scheme *scheme) {
    TRY(check_parameters(scheme));
    const Lattice fluid = fluid_lattice(scheme), field = field_lattice(scheme);
    lattice_add_fluid(scheme, &fluid);
    lattice_add_channels(scheme, &field, CARRIES_FIELD, scheme->choice.dimensions);
    lattice_define(scheme, &field, "field", "FIELD");
    model_define_scalar(scheme, "THETA", field.theta);

    const bool blended = collides_by(scheme, "blended");
    if (blended) {
        model_add_sides(scheme, CARRIES_VELOCITY, 0, true);
        model_add_sides(scheme, CARRIES_FIELD, 0, true);
    }
    model_define(scheme, "#define BLENDED %d\n#define GHOST_TIME %d\n", blended,
                 blended || !isnan(scheme->choice.ghost_time));
    model_add_source(scheme, "models/vector/rates.h");
    model_add_source(scheme, "models/vector/equilibrium.cl");
    for (size_t i = 0; i < COUNT_OF(collision_sources); i++)
        if (collides_by(scheme, collisions[i]))
            model_add_source(scheme, collision_sources[i]);
    model_add_source(scheme, "models/vector/field.cl");
    scheme->has_gamma = collides_by(scheme, "entropic");
    scheme->has_trace = true;
    return STATUS_OK;
}

static Status set_units(Scheme *scheme, const Units *units) {
    const SchemeChoice *choice = &scheme->choice;
    const Lattice fluid = fluid_lattice(scheme), field = field_lattice(scheme);
    double *rates = scheme->kinetics.rates;
    rates[RATE_FLUID] = lattice_set_viscosity(scheme, &fluid, units);
    scheme->tau_magnetic = 0.5 + model_diffusivity(units, units->resistivity) / field.theta;
    rates[RATE_FIELD] = scheme_rounded(scheme, 1 / scheme->tau_magnetic);
    /* Only the blended collision reads this default: without the floor, M is never damped. */
    const double ghost_time =
        isnan(choice->ghost_time) ? fmax(scheme->tau_magnetic - 0.5, 1e-3) : choice->ghost_time;
    rates[RATE_GHOST] = scheme_rounded(scheme, 1 / (ghost_time + 0.5));
    for (int i = 0; i < 3; i++)
        rates[RATE_BULK + i] = scheme_rounded(scheme, choice->rates[i]);
    /* Above τ = 1 nothing is over-relaxed, and the lagged estimate would itself be unstable. */
    rates[RATE_BLEND] = scheme->tau < 1 ? choice->blend : 1;
    rates[RATE_FIELD_BLEND] = scheme->tau_magnetic < 1 ? choice->blend : 1;
    return STATUS_OK;
}

const Model vector_model = {
    .name = "vector", .combinations = combinations, .describe = describe, .set_units = set_units};
