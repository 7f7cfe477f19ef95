/* Walls under fields that vary along them, or lie at an angle to them. */
#include "rig.h"

#include <math.h>

static const double strength = 1e-3;

static void uniform_field(const Grid *grid, const double point[3], double values[PRIMARY_FIELDS]) {
    (void)grid, (void)point;
    values[FIELD_DENSITY] = 1;
    values[FIELD_MAGNETIC] = 0.04;
    values[FIELD_MAGNETIC + 1] = -0.03;
}

static void potential_field(const Grid *grid, const double p[3], double values[PRIMARY_FIELDS]) {
    const double k = 2 * M_PI / grid->size[0], y = p[1] - grid->size[1] / 2;
    values[FIELD_DENSITY] = 1;
    values[FIELD_MAGNETIC] = strength * cos(k * p[0]) * sinh(k * y);
    values[FIELD_MAGNETIC + 1] = strength * sin(k * p[0]) * cosh(k * y);
}

static double drift_of(Setup setup, Wall wall, int steps) {
    for (int face = 0; face < FACE_COUNT; face++)
        setup.kinds[face] = wall;
    Rig *before = rig_create(&setup), *after = rig_create(&setup);
    rig_run(after, steps);
    const double drift = largest_gap(before->fields, after->fields, before->nodes);
    rig_free(before);
    rig_free(after);
    return drift;
}

static void a_uniform_field_rests_between_ragged_walls(void **state) {
    (void)state;
    const Setup setup = {
        .model = "bidirectional", .n = {8, 30}, .walls = {true}, .initial = uniform_field};
    for (MagneticWall kind = WALL_FIXED; kind <= WALL_PSEUDO_VACUUM; kind++)
        assert_below(drift_of(setup, (Wall){WALL_NO_SLIP, kind}, 200), 1e-6);
}

static void a_uniform_field_rests_in_corners(void **state) {
    (void)state;
    const Setup box = {.n = {19, 13},
                       .walls = {true, true},
                       .initial = uniform_field,
                       .reference.magnetic = {0.04, -0.03}};
    Setup stretched = box, octagonal = box;
    stretched.stretched[0] = stretched.stretched[1] = true;
    octagonal.lattice = "octagonal";
    for (VelocityWall slip = WALL_NO_SLIP; slip <= WALL_FREE_SLIP; slip++) {
        assert_below(drift_of(stretched, (Wall){slip, WALL_FIXED}, 200), 1e-6);
        assert_below(drift_of(octagonal, (Wall){slip, WALL_FIXED}, 200), 1e-6);
    }
}

/* It has no current, so every wall must leave it be. It varies along the wall, so zero normal
 * gradients would not do. */
static void a_potential_field_stays(void **state) {
    Setup setup = *(const Setup *)*state;
    setup.initial = potential_field;
    setup.walls[1] = true;
    for (VelocityWall slip = WALL_NO_SLIP; slip <= WALL_FREE_SLIP; slip++)
        for (MagneticWall kind = WALL_FIXED; kind <= WALL_PSEUDO_VACUUM; kind++)
            assert_below(drift_of(setup, (Wall){slip, kind}, 3000), 0.01 * strength);
}

/* No normal part and no current at the walls. */
static void sheared_field(const Grid *grid, const double p[3], double values[PRIMARY_FIELDS]) {
    const double k = 2 * M_PI / grid->size[0], q = M_PI / grid->size[1];
    values[FIELD_DENSITY] = 1;
    values[FIELD_MAGNETIC] = -strength * cos(k * p[0]) * cos(q * p[1]);
    values[FIELD_MAGNETIC + 1] = -strength * k / q * sin(k * p[0]) * sin(q * p[1]);
}

/* Between conductors that field decays at η (k² + q²), if the normal part is held. */
static void combined_states_keep_the_normal_field(void **state) {
    (void)state;
    const Wall wall = {WALL_NO_SLIP, WALL_CONDUCTING};
    Rig *rig = rig_create(&(Setup){.model = "bidirectional",
                                   .n = {64, 38},
                                   .walls = {false, true},
                                   .kinds = {[2] = wall, wall},
                                   .resistivity = 0.02,
                                   .initial = sheared_field});
    const double before = rig_measure(rig).magnetic_energy;
    rig_run(rig, 400);
    const double rate = log(before / rig_measure(rig).magnetic_energy) / (2 * 400);
    const double k = 2 * M_PI / rig->grid.size[0], q = M_PI / rig->grid.size[1];
    /* Equal diffusivities mean τ = 2/3 and η = 1/8 on this lattice. */
    assert_below(fabs(rate / ((k * k + q * q) / 8) - 1), 0.01);
    rig_free(rig);
}

#define POTENTIAL(...)                                                                             \
    {                                                                                              \
#__VA_ARGS__, a_potential_field_stays, NULL, NULL, &(Setup) {                              \
            __VA_ARGS__                                                                            \
        }                                                                                          \
    }

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_uniform_field_rests_between_ragged_walls),
        cmocka_unit_test(a_uniform_field_rests_in_corners),
        cmocka_unit_test(combined_states_keep_the_normal_field),
        POTENTIAL(.n = {64, 16}, .collision = "blended"),
        POTENTIAL(FULL, .n = {64, 16}, .lattice = "octagonal"),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
