/* The kernels, on both execution paths, against the plain C step. */
#include "reference.h"

#include "base/memory.h"

#include <math.h>
#include <stdlib.h>

static const double rates[3] = {1.3, 0.9, 1.6};

#define ONE_GROUP .tuning.path = PATH_NODE
#define NODES ONE_GROUP, .tuning.depth = 1
#define DOUBLE .precision = PRECISION_DOUBLE
/* Walls all round, with a lid that slides along x. */
#define CAVITY                                                                                     \
    .walls = {true, true, true}, .kinds[3].velocity = WALL_MOVING, .wall_velocity[3] = {0.02}

static void matches_reference(void **state) {
    Rig *rig = rig_create(*state);
    double *expected[FIELD_COUNT];
    for (int field = 0; field < FIELD_COUNT; field++) {
        expected[field] = memory_new(rig->nodes, sizeof(double));
        for (size_t node = 0; node < rig->nodes; node++)
            expected[field][node] = rig->fields[field][node];
    }
    const double *force = rig->setup.force;
    const double acceleration[3] = {force[0], force[1], rig->setup.n[2] ? force[2] : 0};
    const int steps = 21;
    reference_run(rig, acceleration, steps, expected);
    rig_run(rig, steps);

    /* The fields are of size 0.02, and a step changes them by about 0.002. */
    const double tolerances[] = {
        [PRECISION_SINGLE] = 3e-7, [PRECISION_DOUBLE] = 2e-14, [PRECISION_HALF] = 1e-4};
    assert_below(largest_gap(rig->fields, expected, rig->nodes), tolerances[rig->setup.precision]);
    for (size_t node = 0; node < rig->nodes && field_named(&rig->scheme.fields, "gamma"); node++)
        assert_below(fabs(rig->fields[FIELD_OWN][node] - expected[FIELD_OWN][node]),
                     rig->setup.precision == PRECISION_DOUBLE ? 1e-8 : 0.02);
    for (int field = 0; field < FIELD_COUNT; field++)
        free(expected[field]);
    rig_free(rig);
}

#define CASE(...)                                                                                  \
    {                                                                                              \
#__VA_ARGS__, matches_reference, NULL, NULL, &(Setup) {                                    \
            __VA_ARGS__                                                                            \
        }                                                                                          \
    }

int main(void) {
    const struct CMUnitTest tests[] = {
        CASE(.collision = "bgk", .n = {19, 13}),
        CASE(.collision = "bgk", .n = {19, 13}, NODES),
        CASE(.collision = "entropic", .n = {19, 13}),
        CASE(.collision = "entropic", .n = {19, 13}, NODES, DOUBLE, STEADY_FORCE, CAVITY,
             REFERENCE),
        CASE(FULL, .collision = "regularized", .n = {19, 13}, .magnetic_lattice = "d2q9", DOUBLE),
        CASE(FULL, .collision = "regularized", .n = {19, 13}, .precision = PRECISION_HALF),
        CASE(.collision = "mrt", .n = {1, 13}, .rates = rates, .ghost_time = 0.3, DOUBLE,
             STEADY_FORCE),
        CASE(.collision = "blended", .n = {19, 13}, .magnetic_lattice = "d2q9", DOUBLE,
             STEADY_FORCE, CAVITY, REFERENCE),
        CASE(.collision = "bgk", .n = {9, 7, 6}, DOUBLE, STEADY_FORCE, CAVITY),
        CASE(.collision = "entropic", .n = {9, 7, 6}, .lattice = "d3q27", DOUBLE, REFERENCE),
        CASE(FULL, .collision = "entropic", .n = {9, 7, 1}, NODES),
        CASE(FULL, .collision = "mrt", .n = {9, 7, 6}, .lattice = "d3q27", .rates = rates, NODES,
             DOUBLE),
        CASE(.collision = "blended", .n = {9, 7, 6}, ONE_GROUP, DOUBLE),
        CASE(.model = "flow", .n = {19, 13}, DOUBLE, STEADY_FORCE, CAVITY),
        CASE(FULL, .model = "flow", .collision = "blended", .n = {9, 7, 6}, NODES, DOUBLE,
             REFERENCE),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
