#include "models/model.h"

#include <math.h>
#include <string.h>

enum { MAX_FAMILIES = 4 };

#define HALF_ROOT3 0.86602540378443864676
#define HALF_ROOT2 0.70710678118654752440

/* The coefficients are those of add_equilibrium in bidirectional.cl. */
typedef struct {
    const char *name;
    int families;
    double a[2 * MAX_FAMILIES], b[2 * MAX_FAMILIES]; /* [family][axis] */
    double q[MAX_FAMILIES], weight[MAX_FAMILIES], mu[MAX_FAMILIES];
    double p, alpha, b2, u2, own;
    double sound_squared, sound_limit;
    double viscosity[2], resistivity[2]; /* [0]·τ + [1] */
} PairLattice;

static const PairLattice lattices[] = {
    {.name = "hexagonal",
     .families = 3,
     .a = {1, 0, 0.5, HALF_ROOT3, -0.5, HALF_ROOT3},
     .b = {0.5, HALF_ROOT3, -0.5, HALF_ROOT3, -1, 0},
     .q = {HALF_ROOT3, HALF_ROOT3, HALF_ROOT3},
     .weight = {2.0 / 9, 2.0 / 9, 2.0 / 9},
     .mu = {1, 1, 1},
     .p = 2,
     .alpha = 1 / HALF_ROOT3,
     .b2 = 0.5,
     .sound_squared = 0.25,
     .sound_limit = 0.375,
     .viscosity = {3.0 / 16, 0},
     .resistivity = {9.0 / 16, -4.0 / 16}},
    {.name = "square",
     .families = 4,
     .a = {1, 0, 0, 1, 1, 1, -1, 1},
     .b = {0, 1, -1, 0, -1, 1, -1, -1},
     .q = {0.5, 0.5, 1, 1},
     .weight = {1.0 / 3, 1.0 / 3, 1.0 / 12, 1.0 / 12},
     .mu = {1, 1, 0.25, 0.25},
     .p = 1.5,
     .alpha = 0.5,
     .own = 0.375,
     .sound_squared = 0.25,
     .sound_limit = 0.3,
     .viscosity = {1.0 / 6, 1.0 / 6},
     .resistivity = {0.5, -1.0 / 6}},
    {.name = "octagonal",
     .families = 4,
     .a = {1, 0, 0, 1, HALF_ROOT2, HALF_ROOT2, -HALF_ROOT2, HALF_ROOT2},
     .b = {0, 1, -1, 0, -HALF_ROOT2, HALF_ROOT2, -HALF_ROOT2, -HALF_ROOT2},
     .q = {0.5, 0.5, 0.5, 0.5},
     .weight = {0.25, 0.25, 0.25, 0.25},
     .mu = {1, 1, 1, 1},
     .p = 2,
     .alpha = 1,
     .u2 = 0.5,
     .sound_squared = 0.2,
     .sound_limit = 0.25,
     .viscosity = {0.125, 0.125},
     .resistivity = {0.375, -0.125}},
};

static const char *const collisions[] = {"bgk", NULL};
static const Combination combinations[] = {{2, "hexagonal", NULL, collisions},
                                           {2, "square", NULL, collisions},
                                           {2, "octagonal", NULL, collisions},
                                           {0}};

static const PairLattice *lattice_of(const Scheme *scheme) {
    const PairLattice *lattice = lattices;
    while (strcmp(lattice->name, scheme->choice.lattice) != 0)
        lattice++;
    return lattice;
}

/* Direction 0 or 1 of a state. */
static void direction_of(const PairLattice *lattice, int state, int which, double c[3]) {
    c[0] = c[1] = c[2] = 0;
    if (state == 0)
        return;
    const int family = (state - 1) / 4, member = (state - 1) % 4;
    const double *table = (member & 1) == which ? lattice->a : lattice->b;
    for (int axis = 0; axis < 2; axis++)
        c[axis] = (member & 2 ? -1 : 1) * table[2 * family + axis];
}

/* The state whose directions are those of `state`, reversed along the axes in the bit set. */
static int reversed(const PairLattice *lattice, int state, unsigned axes) {
    for (int other = 0;; other++) {
        bool same = true;
        for (int which = 0; which < 2; which++) {
            double own[3], theirs[3];
            direction_of(lattice, state, which, own);
            direction_of(lattice, other, which, theirs);
            for (int axis = 0; axis < 2; axis++)
                same &= theirs[axis] == (axes >> axis & 1 ? -own[axis] : own[axis]);
        }
        if (same)
            return other;
    }
}

static void add_channels(Scheme *scheme, const PairLattice *lattice) {
    Kinetics *kinetics = &scheme->kinetics;
    const int count = 1 + 4 * lattice->families;
    kinetics->populations = kinetics->state_channels = kinetics->channel_count = count;
    for (int k = 0; k < count; k++) {
        Channel *channel = &kinetics->channels[k];
        *channel = (Channel){.kind = CARRIES_FLUID,
                             .opposite = reversed(lattice, k, 3),
                             .mirror = {reversed(lattice, k, 1), reversed(lattice, k, 2), k},
                             .twin = k == 0 ? 0 : 1 + ((k - 1) ^ 1)};
        for (int which = 0; which < 2; which++) {
            double c[3];
            direction_of(lattice, k, which, c);
            model_add_taps(scheme, channel, c, 0.5);
        }
    }
}

/* The tables for ρu = Σ v f, or for B = Σ m f: the vector of each family, its share of the moment
 * at equilibrium, and a remainder that makes the shares sum to the moment in spite of rounding. */
static void define_moment(Scheme *scheme, const PairLattice *lattice, bool field) {
    double vectors[2 * MAX_FAMILIES] = {0}, shares[2 * MAX_FAMILIES] = {0};
    double remainders[2 * MAX_FAMILIES] = {0};
    for (int axis = 0; axis < 2; axis++) {
        double missing = 1;
        for (int n = 0; n < lattice->families; n++) {
            const int i = 2 * n + axis;
            const double exact = field ? lattice->q[n] * (lattice->b[i] - lattice->a[i])
                                       : (lattice->a[i] + lattice->b[i]) / 2;
            vectors[i] = scheme_rounded(scheme, exact);
            shares[i] =
                scheme_rounded(scheme, lattice->weight[n] * (field ? lattice->mu[n] : 1) * exact);
            missing -= 4 * vectors[i] * shares[i];
        }
        for (int n = 0; n < lattice->families; n++)
            remainders[2 * n + axis] = missing * shares[2 * n + axis];
    }
    model_define_table(scheme, field ? "family_m" : "family_v", vectors, lattice->families, 2);
    model_define_table(scheme, field ? "field_share" : "flow_share", shares, lattice->families, 2);
    model_define_table(scheme, field ? "field_remainder" : "flow_remainder", remainders,
                       lattice->families, 2);
}

static void adapt_sound_speed(const Scheme *scheme, ModelParameter *parameter) {
    parameter->fallback = sqrt(lattice_of(scheme)->sound_squared);
    parameter->high = sqrt(lattice_of(scheme)->sound_limit);
}

static const ModelParameter sound_speed = {.name = "sound_speed", .adapt = adapt_sound_speed};
static const ModelParameter *const parameters[] = {&sound_speed, NULL};

static Status describe(Scheme *scheme) {
    const PairLattice *lattice = lattice_of(scheme);
    TRY(model_refuse_others(scheme, 0));
    observe_flow(scheme);
    scheme->sound_speed = parameter_value(&scheme->choice.parameters, "sound_speed", 0);
    scheme->max_mach = 0.3;
    add_channels(scheme, lattice);
    model_define(scheme, "#define FAMILIES %d\n", lattice->families);
    model_define_table(scheme, "family_a", lattice->a, lattice->families, 2);
    model_define_table(scheme, "family_b", lattice->b, lattice->families, 2);
    define_moment(scheme, lattice, false);
    define_moment(scheme, lattice, true);
    model_define_table(scheme, "family_weight", lattice->weight, lattice->families, 1);

    model_define_scalar(scheme, "SOUND_SPEED_SQUARED", scheme->sound_speed * scheme->sound_speed);
    model_define_scalar(scheme, "SHARE_P", lattice->p);
    model_define_scalar(scheme, "SHARE_A", lattice->alpha);
    model_define_scalar(scheme, "SHARE_B2", lattice->b2);
    model_define_scalar(scheme, "SHARE_U2", lattice->u2);
    model_define_scalar(scheme, "SHARE_OWN", lattice->own);
    model_add_source(scheme, "models/bidirectional/bidirectional.cl");
    return STATUS_OK;
}

/* One τ sets both diffusivities, so their ratio fixes it. */
static Status relaxation_time(const Scheme *scheme, const Units *units, double *tau) {
    const double *nu = lattice_of(scheme)->viscosity, *eta = lattice_of(scheme)->resistivity;
    const double prandtl = units->viscosity / units->resistivity;
    if (!(prandtl > 1.0 / 3 + 1e-9 && prandtl < 3 - 1e-9))
        return FAIL(STATUS_USAGE,
                    "the bidirectional model has one relaxation time, so fluid.viscosity over "
                    "fluid.resistivity must lie between 1/3 and 3; here it is %g. Change either, "
                    "or choose the vector model.",
                    prandtl);
    *tau = (nu[1] - prandtl * eta[1]) / (prandtl * eta[0] - nu[0]);
    return STATUS_OK;
}

static Status fixed_step(const Scheme *scheme, const Units *units, double *dt) {
    const double *nu = lattice_of(scheme)->viscosity;
    double tau = 0;
    TRY(relaxation_time(scheme, units, &tau));
    *dt = (nu[0] * tau + nu[1]) * units->dx * units->dx / units->viscosity;
    return STATUS_OK;
}

static Status set_units(Scheme *scheme, const Units *units) {
    TRY(relaxation_time(scheme, units, &scheme->tau));
    scheme->tau_magnetic = scheme->tau;
    model_set_rate(scheme, "RATE_FLUID", scheme_rounded(scheme, 1 / scheme->tau));
    return STATUS_OK;
}

const Model bidirectional_model = {.name = "bidirectional",
                                   .has_field = true,
                                   .parameters = parameters,
                                   .combinations = combinations,
                                   .describe = describe,
                                   .fixed_step = fixed_step,
                                   .set_units = set_units};
