/* Flows round solids, against exact solutions and balances. */
#include "rig.h"

#include <math.h>

static void at_rest(const Grid *grid, const double point[3], double values[PRIMARY_FIELDS]) {
    (void)grid, (void)point, (void)values;
}

typedef struct {
    double velocity, torque[2];
} Errors;

/* The gap is as wide as the inner radius. One box serves every gap, and so one program. */
static Errors couette_errors(double gap) {
    const double x = 32.13, y = 31.79, spin = 0.1 / (gap * gap), viscosity = 0.1;
    Rig *rig = rig_create(
        &(Setup){.model = "flow",
                 .n = {64, 64},
                 .viscosity = viscosity,
                 .initial = at_rest,
                 .discs = {{{x, y}, gap, .spin = spin}, {{x, y}, 2 * gap, .hollow = true}}});
    const int steps = (int)(1.5 * gap * gap / viscosity);
    rig_run(rig, steps);
    const double rigid = -spin / 3, swirl = -rigid * 4 * gap * gap;
    double error = 0, size = 0;
    for (size_t node = 0; node < rig->nodes; node++) {
        double at[3];
        grid_point(&rig->grid, node, at);
        const double r = hypot(at[0] - x, at[1] - y);
        const double turn = r < gap ? spin : r > 2 * gap ? 0 : rigid + swirl / (r * r);
        error += pow(rig->fields[FIELD_VELOCITY][node] + turn * (at[1] - y), 2) +
                 pow(rig->fields[FIELD_VELOCITY + 1][node] - turn * (at[0] - x), 2);
        size += r < gap ? 0 : pow(turn * r, 2);
        assert_true(rig->fields[FIELD_SOLID][node] == (r < gap ? 1 : r > 2 * gap ? 2 : 0));
    }
    const Diagnostics d = rig_measure(rig);
    assert_below(fabs(d.mean_density - 1), 1e-7);
    const double torque = 4 * M_PI * viscosity * swirl;
    rig_free(rig);
    return (Errors){sqrt(error / size),
                    {d.solid_torque[0][2] / -torque - 1, d.solid_torque[1][2] / torque - 1}};
}

static void couette_flow_is_of_second_order(void **state) {
    (void)state;
    const Errors coarse = couette_errors(7), fine = couette_errors(14);
    print_message("velocity %.3g and %.3g; torque %.3g and %.3g\n", coarse.velocity, fine.velocity,
                  coarse.torque[0], fine.torque[0]);
    assert_below(fine.velocity, 0.002);
    assert_below(fine.velocity, coarse.velocity / 3.4);
    assert_below(fmax(fabs(fine.torque[0]), fabs(fine.torque[1])), 0.002);
}

/* In a periodic box, the solids take all that a force gives the fluid. */
static void the_drag_balances_the_force(void **state) {
    Setup setup = *(const Setup *)*state;
    setup.model = "flow";
    setup.viscosity = 0.2;
    setup.initial = at_rest;
    Rig *rig = rig_create(&setup);
    rig_run(rig, 5000);
    const Diagnostics d = rig_measure(rig);
    const double *size = rig->grid.size;
    const double fluid = rig->solids->fluid_share * size[0] * size[1] * size[2];
    for (int axis = 0; axis < rig->grid.dimensions; axis++)
        assert_below(
            fabs((d.solid_force[0][axis] + d.solid_force[1][axis]) / (fluid * setup.force[axis]) -
                 1),
            1e-4);
    assert_below(fabs(d.mean_density - 1), 1e-7);
    rig_free(rig);
}

#define BALANCE(...)                                                                               \
    {                                                                                              \
#__VA_ARGS__, the_drag_balances_the_force, NULL, NULL, &(Setup) {                          \
            STEADY_FORCE, .discs = {{{0.3, 0.4}, 4.2}, {{6.5, 2.2}, 3.1}}, __VA_ARGS__             \
        }                                                                                          \
    }

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(couette_flow_is_of_second_order),
        BALANCE(.n = {14, 12}, .collision = "bgk", .stretched = {true, true}),
        BALANCE(FULL, .n = {18, 16}, .collision = "blended"),
        BALANCE(FULL, .n = {14, 12, 10}, .lattice = "d3q27", .collision = "mrt"),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
