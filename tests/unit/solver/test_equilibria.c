/* Each scheme's equilibrium, as its kernels make it, has the moments of ideal MHD. The velocity of
 * a population is taken from the way that it streams. */
#include "rig.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const double density = 1.01, flow[3] = {0.03, -0.05, 0.02}, field[3] = {-0.04, 0.01, 0.06};

static void uniform(const Grid *grid, const double point[3], double values[PRIMARY_FIELDS]) {
    (void)point;
    values[FIELD_DENSITY] = density;
    for (int axis = 0; axis < 3 && axis < grid->dimensions; axis++) {
        values[FIELD_VELOCITY + axis] = flow[axis];
        values[FIELD_MAGNETIC + axis] = field[axis];
    }
}

static void velocity_of(const Rig *rig, int k, double v[3]) {
    const Channel *channel = &rig->scheme.kinetics.channels[k];
    const double spacing[3] = {rig->grid.hexagonal ? 0.5 : 1, rig->grid.hexagonal ? sqrt(0.75) : 1,
                               1};
    for (int axis = 0; axis < 3; axis++) {
        v[axis] = 0;
        for (int t = 0; t < channel->tap_count; t++)
            v[axis] -= channel->taps[t].weight * channel->taps[t].offset[axis] * spacing[axis];
    }
}

/* The field that a bidirectional state carries, m = q (b − a), is at right angles to its velocity.
 * In the first and third members of a family, b is to the left of a. */
static void field_of_state(const Rig *rig, int k, const double v[3], double m[3]) {
    const bool hexagonal = rig->grid.hexagonal, on_axis = fabs(v[0] * v[1]) < 1e-9;
    const bool long_diagonals = strcmp(rig->scheme.choice.lattice, "square") == 0 && on_axis;
    const double turn = (k % 2 ? 1 : -1) * (hexagonal ? 1 : long_diagonals ? 2 : 1);
    m[0] = -turn * v[1];
    m[1] = turn * v[0];
}

static void has_the_moments_of_mhd(void **state) {
    Setup setup = *(const Setup *)*state;
    setup.precision = PRECISION_DOUBLE;
    setup.initial = uniform;
    Rig *rig = rig_create(&setup);
    const Kinetics *kinetics = &rig->scheme.kinetics;
    const bool combined = strcmp(rig->scheme.choice.model, "bidirectional") == 0;
    const bool hybrid = strcmp(rig->scheme.choice.model, "hybrid") == 0;
    size_t bytes = 0;
    double *f = rig_save(rig, &bytes);

    /* The state is the departure from rest, where only the mass and the pressure are not zero. */
    double mass = 0, momentum[3] = {0}, b[3] = {0}, stress[3][3] = {{0}}, flux[3][3] = {{0}};
    for (int k = 0; k < kinetics->state_channels; k++) {
        const Channel *channel = &kinetics->channels[k];
        const double fluid = channel->kind == CARRIES_FLUID ? f[k] : 0;
        double v[3], m[3] = {0};
        velocity_of(rig, k, v);
        m[channel->component] = channel->kind == CARRIES_FIELD;
        if (combined)
            field_of_state(rig, k, v, m);
        mass += fluid;
        for (int i = 0; i < 3; i++) {
            momentum[i] += fluid * v[i];
            b[i] += f[k] * m[i];
            for (int j = 0; j < 3; j++) {
                stress[i][j] += fluid * v[i] * v[j];
                flux[i][j] += f[k] * v[i] * m[j];
            }
        }
    }

    const int dimensions = setup.n[2] ? 3 : 2;
    const double lorentz = hybrid ? 0 : combined ? 1 / density : 1;
    double pressure = (density - 1) * pow(rig->scheme.sound_speed, 2);
    for (int i = 0; i < dimensions; i++)
        pressure += lorentz * field[i] * field[i] / 2;
    assert_below(fabs(mass - (density - 1)), 1e-15);
    for (int i = 0; i < dimensions; i++) {
        assert_below(fabs(momentum[i] - density * flow[i]), 1e-15);
        assert_below(fabs(b[i] - field[i]), 1e-15);
        for (int j = 0; j < dimensions; j++) {
            const double ideal = density * flow[i] * flow[j] - lorentz * field[i] * field[j];
            assert_below(fabs(stress[i][j] - ideal - (i == j) * pressure), 1e-15);
            assert_below(fabs(flux[i][j] - !hybrid * (flow[i] * field[j] - field[i] * flow[j])),
                         1e-15);
        }
    }
    free(f);
    rig_free(rig);
}

#define CASE(...)                                                                                  \
    {                                                                                              \
#__VA_ARGS__, has_the_moments_of_mhd, NULL, NULL, &(Setup) {                               \
            .collision = "bgk", __VA_ARGS__                                                        \
        }                                                                                          \
    }

int main(void) {
    /* The vector model's square and cubic lattices are compared with the reference step instead. */
    const struct CMUnitTest tests[] = {
        CASE(.n = {8, 8}, .lattice = "octagonal"),
        CASE(.n = {8, 8}, .model = "hybrid"),
        CASE(FULL, .n = {8, 8, 8}, .model = "hybrid"),
        CASE(.n = {8, 8}, .model = "bidirectional", .lattice = "hexagonal"),
        CASE(FULL, .n = {8, 8}, .model = "bidirectional", .lattice = "square"),
        CASE(FULL, .n = {8, 8}, .model = "bidirectional", .lattice = "octagonal"),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
