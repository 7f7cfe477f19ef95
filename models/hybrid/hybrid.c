#include "models/fluid/lattice.h"
#include "models/model.h"

static const char *const collisions[] = {"bgk", NULL};
static const Combination combinations[] = {
    {2, "d2q9", NULL, collisions}, {3, "d3q19", NULL, collisions}, {0}};

static Status describe(Scheme *scheme) {
    TRY(model_refuse_others(scheme, 0));
    observe_flow(scheme);
    const Lattice lattice = lattice_named(scheme, scheme->choice.lattice, 0);
    lattice_add_fluid(scheme, &lattice);
    model_add_sides(scheme, CARRIES_FIELD, 2, true);
    model_add_sides(scheme, CARRIES_VELOCITY, 0, false);
    model_add_sides(scheme, CARRIES_FIELD, 1, false);
    model_add_source(scheme, "models/hybrid/hybrid.cl");
    scheme->kinetics.stages = 3;
    scheme->central_divergence = true;
    return STATUS_OK;
}

static Status set_units(Scheme *scheme, const Units *units) {
    const double eta = model_diffusivity(units, units->resistivity);
    const double limit = 0.5 / scheme->choice.dimensions;
    if (eta >= limit)
        return FAIL(STATUS_USAGE,
                    "the hybrid model diffuses the field explicitly, which is unstable at the step "
                    "%.4g: it needs one below dx²/(%d η) = %.4g. Set time.step to %.3g, or choose "
                    "the vector model.",
                    units->dt, 2 * scheme->choice.dimensions, units->dt * limit / eta,
                    0.9 * units->dt * limit / eta);
    const Lattice lattice = lattice_named(scheme, scheme->choice.lattice, 0);
    model_set_rate(scheme, "RATE_FLUID", lattice_set_viscosity(scheme, &lattice, units));
    model_set_rate(scheme, "RATE_RESISTIVITY", eta);
    return STATUS_OK;
}

const Model hybrid_model = {.name = "hybrid",
                            .has_field = true,
                            .combinations = combinations,
                            .describe = describe,
                            .set_units = set_units};
