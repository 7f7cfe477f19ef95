#include "models/fluid/lattice.h"

#include "base/memory.h"
#include "models/model.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

static const int directions[MAX_PAIRS][3] = {
    {1, 0, 0}, {0, 1, 0},  {0, 0, 1}, {1, 1, 0},  {1, -1, 0}, {1, 0, 1},  {1, 0, -1},
    {0, 1, 1}, {0, 1, -1}, {1, 1, 1}, {1, 1, -1}, {1, -1, 1}, {1, -1, -1}};

/* Weights along an axis, a face diagonal and a body diagonal. */
static const struct {
    const char *name;
    double weights[3];
} cartesian[] = {
    {"d2q5", {1.0 / 6}},
    {"d2q9", {1.0 / 9, 1.0 / 36}},
    {"d3q7", {1.0 / 8}},
    {"d3q19", {1.0 / 18, 1.0 / 36}},
    {"d3q27", {2.0 / 27, 1.0 / 54, 1.0 / 216}},
};

/* Rounds the weights, and lets the rest and the axes take up the remainders. */
static void close_sums(const Scheme *scheme, Lattice *lattice) {
    const int dimensions = scheme->choice.dimensions;
    double axis_flux = 0.5;
    lattice->rest_weight = 1;
    for (int p = 0; p < lattice->pairs; p++) {
        lattice->flux_weight[p] = scheme_rounded(scheme, lattice->weight[p] / lattice->theta);
        lattice->weight[p] = scheme_rounded(scheme, lattice->weight[p]);
        for (int axis = 0; axis < 3; axis++)
            lattice->c[p][axis] = scheme_rounded(scheme, lattice->c[p][axis]);
        lattice->rest_weight -= 2 * lattice->weight[p];
        if (p >= dimensions)
            axis_flux -= lattice->flux_weight[p] * lattice->c[p][0] * lattice->c[p][0];
    }
    for (int p = 0; p < dimensions; p++)
        lattice->flux_weight[p] = scheme_rounded(scheme, axis_flux);
    lattice->flux_remainder = axis_flux - lattice->flux_weight[0];
}

Lattice lattice_named(const Scheme *scheme, const char *name, double theta) {
    const double octagonal[3] = {theta / 4, theta / 4}, *weights = octagonal;
    for (size_t i = 0; i < COUNT_OF(cartesian); i++)
        if (strcmp(cartesian[i].name, name) == 0)
            weights = cartesian[i].weights;
    Lattice lattice = {0};
    for (int i = 0; i < MAX_PAIRS; i++) {
        const int *d = directions[i];
        const int square = d[0] * d[0] + d[1] * d[1] + d[2] * d[2];
        if (weights[square - 1] == 0 || (scheme->choice.dimensions == 2 && d[2] != 0))
            continue;
        double *c = lattice.c[lattice.pairs];
        for (int axis = 0; axis < 3; axis++)
            c[axis] = weights == octagonal ? d[axis] / sqrt(square) : d[axis];
        lattice.weight[lattice.pairs++] = weights[square - 1];
        lattice.theta += 2 * weights[square - 1] * c[0] * c[0];
        lattice.fourth += 2 * weights[square - 1] * c[0] * c[0] * c[1] * c[1];
    }
    close_sums(scheme, &lattice);
    return lattice;
}

static double velocity_of(const Lattice *lattice, int q, int axis) {
    return q == 0 ? 0 : (q % 2 ? 1 : -1) * lattice->c[(q - 1) / 2][axis];
}

/* The population whose velocity is that of q, reversed along the axes in the bit set. */
static int reversed(const Lattice *lattice, int q, unsigned axes) {
    for (int other = 0;; other++) {
        bool same = true;
        for (int axis = 0; axis < 3; axis++)
            same &= velocity_of(lattice, other, axis) ==
                    (axes >> axis & 1 ? -1 : 1) * velocity_of(lattice, q, axis);
        if (same)
            return other;
    }
}

void lattice_add_channels(Scheme *scheme, const Lattice *lattice, ChannelKind kind,
                          int components) {
    Kinetics *kinetics = &scheme->kinetics;
    const int first = kinetics->channel_count;
    for (int q = 0; q <= 2 * lattice->pairs; q++) {
        for (int component = 0; component < components; component++) {
            const int k = kinetics->channel_count++;
            Channel *channel = &kinetics->channels[k];
            *channel = (Channel){.kind = kind, .component = component, .twin = k};
            channel->weight = q == 0 ? lattice->rest_weight : lattice->weight[(q - 1) / 2];
            channel->opposite = first + reversed(lattice, q, 7) * components + component;
            double c[3];
            for (int axis = 0; axis < 3; axis++) {
                c[axis] = velocity_of(lattice, q, axis);
                channel->mirror[axis] =
                    first + reversed(lattice, q, 1U << axis) * components + component;
            }
            model_add_taps(scheme, channel, c, 1);
        }
    }
    kinetics->populations = kinetics->state_channels = kinetics->channel_count;
}

void lattice_define(Scheme *scheme, const Lattice *lattice, const char *prefix,
                    const char *capitals) {
    char name[64];
    model_define(scheme, "#define %s_PAIRS %d\n", capitals, lattice->pairs);
    snprintf(name, sizeof name, "%s_REST_WEIGHT", capitals);
    model_define_scalar(scheme, name, lattice->rest_weight);
    double c[3 * MAX_PAIRS];
    memcpy(c, lattice->c, sizeof c);
    snprintf(name, sizeof name, "%s_c", prefix);
    model_define_table(scheme, name, c, lattice->pairs, 3);
    snprintf(name, sizeof name, "%s_weight", prefix);
    model_define_table(scheme, name, lattice->weight, lattice->pairs, 1);
    snprintf(name, sizeof name, "%s_flux_weight", prefix);
    model_define_table(scheme, name, lattice->flux_weight, lattice->pairs, 1);
}

void lattice_add_fluid(Scheme *scheme, const Lattice *lattice) {
    lattice_add_channels(scheme, lattice, CARRIES_FLUID, 1);
    lattice_define(scheme, lattice, "fluid", "FLUID");
    /* w [Π:cc/(2·fourth) − share·tr Π] has the stress Π on any lattice that is isotropic to fourth
     * order; where fourth = θ² = 1/9 that is the familiar 9/2 w Π : (cc − I/3). */
    double stress_weight[MAX_PAIRS];
    for (int p = 0; p < lattice->pairs; p++)
        stress_weight[p] = lattice->weight[p] / (2 * lattice->fourth);
    model_define_table(scheme, "fluid_stress_weight", stress_weight, lattice->pairs, 1);
    model_define_scalar(scheme, "FLUX_REMAINDER", lattice->flux_remainder);
    model_define_scalar(scheme, "TRACE_SHARE", 1 / (2 * lattice->theta));
    model_define_scalar(scheme, "SOUND_SPEED_SQUARED", lattice->theta);
    model_add_source(scheme, "models/fluid/fluid.cl");
    scheme->sound_speed = sqrt(lattice->theta);
}

double lattice_set_viscosity(Scheme *scheme, const Lattice *lattice, const Units *units) {
    scheme->tau =
        0.5 + model_diffusivity(units, units->viscosity) * lattice->theta / lattice->fourth;
    return scheme_rounded(scheme, 1 / scheme->tau);
}
