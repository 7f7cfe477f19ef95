/* Diagnostics and transfers, on states whose derivatives and means are known exactly. */
#include "rig.h"

#include "base/memory.h"

#include <math.h>
#include <stdlib.h>

static const double amplitude = 0.02;

static double wavenumber(const Grid *grid, int axis) {
    return 2 * M_PI / grid->size[axis];
}

/* u = (sin(X + 2Y + 1), cos(X − Y + Z), sin(Y + Z)), and B = 2u + 0.01, with X = 2πx/Lx. */
static void waves(const Grid *grid, const double p[3], double values[PRIMARY_FIELDS]) {
    const double x = wavenumber(grid, 0) * p[0], y = wavenumber(grid, 1) * p[1];
    const double z = wavenumber(grid, 2) * p[2];
    const double u[3] = {sin(x + 2 * y + 1), cos(x - y + z), sin(y + z)};
    values[FIELD_DENSITY] = 1;
    for (int axis = 0; axis < 3 && axis < grid->dimensions; axis++) {
        values[FIELD_VELOCITY + axis] = amplitude * u[axis];
        values[FIELD_MAGNETIC + axis] = 2 * amplitude * u[axis] + 0.01;
    }
}

/* The largest error in the curls, relative to their size. */
static double curl_error(Setup setup, int refinement) {
    for (int axis = 0; axis < 3; axis++)
        setup.n[axis] *= refinement;
    setup.initial = waves;
    setup.precision = PRECISION_DOUBLE;
    Rig *rig = rig_create(&setup);
    rig_read(rig);
    const Grid *grid = &rig->grid;
    const double kx = wavenumber(grid, 0), ky = wavenumber(grid, 1), kz = wavenumber(grid, 2);
    const double in_3d = grid->dimensions == 3;
    double error = 0, peak = 0;
    for (size_t node = 0; node < rig->nodes; node++) {
        double p[3];
        grid_point(grid, node, p);
        const double x = kx * p[0], y = ky * p[1], z = kz * p[2];
        const double curl[3] = {in_3d * (ky * cos(y + z) + kz * sin(x - y + z)), 0,
                                -kx * sin(x - y + z) - 2 * ky * cos(x + 2 * y + 1)};
        double squared = 0;
        for (int axis = 0; axis < 3; axis++) {
            const double vorticity = rig->fields[FIELD_VORTICITY + axis][node];
            error = fmax(error, fabs(vorticity / amplitude - curl[axis]));
            error = fmax(error, fabs(rig->fields[FIELD_CURRENT + axis][node] / (2 * amplitude) -
                                     curl[axis]));
            squared += vorticity * vorticity;
        }
        peak = fmax(peak, sqrt(squared));
    }
    assert_below(fabs(rig_measure(rig).max_vorticity / peak - 1), 1e-12);
    rig_free(rig);
    return error / ky;
}

static void curls_are_of_fourth_order(void **state) {
    const double coarse = curl_error(*(Setup *)*state, 1), fine = curl_error(*(Setup *)*state, 2);
    assert_below(fine, 0.01);
    assert_below(fine, coarse / 11);
}

static void sums_keep_their_digits(void **state) {
    Rig *rig = rig_create(&(Setup){
        .collision = "bgk", .n = {19, 40000}, .initial = waves, .tuning = *(Tuning *)*state});
    const Diagnostics d = rig_measure(rig);
    const double squared = amplitude * amplitude;
    assert_below(fabs(d.kinetic_energy / (squared / 2) - 1), 3e-7);
    assert_below(fabs(d.magnetic_energy / (2 * squared + 1e-4) - 1), 3e-7);
    assert_below(fabs(d.cross_helicity / (2 * squared) - 1), 3e-7);
    assert_below(fabs(d.mean_magnetic[0] / 0.01 - 1), 3e-7);
    assert_below(fabs(d.mean_density - 1), 1e-9);
    rig_free(rig);
}

static void parabola(const Grid *grid, const double p[3], double values[PRIMARY_FIELDS]) {
    const double y = p[1] / grid->size[1];
    values[FIELD_DENSITY] = 1;
    values[FIELD_VELOCITY] = amplitude * y * (3 - 2 * y);
}

static void means_and_wall_shear_use_true_positions(void **state) {
    (void)state;
    Rig *rig = rig_create(&(Setup){.collision = "bgk",
                                   .n = {40, 80},
                                   .walls = {true, true},
                                   .stretched = {true, true},
                                   .precision = PRECISION_DOUBLE,
                                   .initial = parabola});
    const Diagnostics d = rig_measure(rig);
    const double unit = rig->setup.viscosity * amplitude / rig->grid.size[1];
    assert_below(fabs(d.mean_velocity[0] / (amplitude * 5 / 6) - 1), 1e-4);
    assert_below(fabs(d.wall_shear[2][0] / unit - 3), 1e-4);
    assert_below(fabs(d.wall_shear[3][0] / unit - 1), 1e-4);
    assert_below(fabs(d.wall_shear[0][0] / unit), 1e-9);
    rig_free(rig);
}

static void growing_shear(const Grid *grid, const double p[3], double values[PRIMARY_FIELDS]) {
    parabola(grid, p, values);
    values[FIELD_VELOCITY] *= 12 * pow(p[0] / grid->size[0] - 0.5, 2);
}

static void wall_shear_is_a_mean_over_the_area(void **state) {
    (void)state;
    Rig *rig = rig_create(&(Setup){.collision = "bgk",
                                   .n = {40, 80},
                                   .walls = {true, true},
                                   .stretched = {true, true},
                                   .precision = PRECISION_DOUBLE,
                                   .initial = growing_shear});
    const double unit = rig->setup.viscosity * amplitude / rig->grid.size[1];
    assert_below(fabs(rig_measure(rig).wall_shear[3][0] / unit - 1), 2e-3);
    rig_free(rig);
}

typedef struct {
    Rig *rig;
    size_t node;
    double change;
} Poke;

static Status poke_field(void *context) {
    const Poke *poke = context;
    return solver_add_magnetic(poke->rig->solver, poke->node, 1,
                               (const double *[]){NULL, &poke->change, NULL});
}

static void a_correction_moves_only_the_field(void **state) {
    (void)state;
    Rig *rig = rig_create(&(Setup){.collision = "bgk", .n = {19, 13}});
    rig_run(rig, 5);
    double *before[PRIMARY_FIELDS];
    for (int field = 0; field < PRIMARY_FIELDS; field++) {
        before[field] = rig->fields[field];
        rig->fields[field] = memory_new(rig->nodes, sizeof(double));
    }

    Poke poke = {rig, 100, 0.003};
    assert_ok(solver_visit(rig->solver, poke_field, &poke));
    rig_read(rig);
    before[FIELD_MAGNETIC + 1][poke.node] += poke.change;
    assert_below(largest_gap(rig->fields, before, rig->nodes), 1e-8);
    for (int field = 0; field < PRIMARY_FIELDS; field++)
        free(before[field]);
    rig_free(rig);
}

static void a_bad_node_is_found(void **state) {
    Rig *rig = rig_create(
        &(Setup){.collision = "bgk", .n = {19, 31}, .slabs = 2, .tuning = *(Tuning *)*state});
    assert_false(rig_measure(rig).diverged);
    Poke poke = {rig, 19 * 22 + 17, NAN};
    assert_ok(solver_visit(rig->solver, poke_field, &poke));
    const Diagnostics d = rig_measure(rig);
    assert_true(d.diverged);
    assert_int_equal(d.worst_node, poke.node);
    rig_free(rig);
}

#define CURLS(...)                                                                                 \
    {                                                                                              \
#__VA_ARGS__, curls_are_of_fourth_order, NULL, NULL, &(Setup) {                            \
            .collision = "bgk", __VA_ARGS__                                                        \
        }                                                                                          \
    }

int main(void) {
    Tuning vectors = {.path = PATH_VECTOR}, nodes = {.path = PATH_NODE};
    const struct CMUnitTest tests[] = {
        CURLS(.n = {20, 40}, .walls = {true, true}, .stretched = {true, true}),
        CURLS(.n = {20, 40}, .model = "bidirectional", .walls = {false, true}),
        CURLS(.n = {20, 32, 24}, .walls = {false, true, false}, .slabs = 2),
        cmocka_unit_test_prestate(sums_keep_their_digits, &vectors),
        cmocka_unit_test_prestate(sums_keep_their_digits, &nodes),
        cmocka_unit_test(means_and_wall_shear_use_true_positions),
        cmocka_unit_test(wall_shear_is_a_mean_over_the_area),
        cmocka_unit_test(a_correction_moves_only_the_field),
        cmocka_unit_test_prestate(a_bad_node_is_found, &vectors),
        cmocka_unit_test_prestate(a_bad_node_is_found, &nodes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
