/* States of more than 2^31 values. */
#include "rig.h"

#include "base/memory.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    Grid grid;
    Scheme scheme;
    SolverOptions options;
    Solver *solver;
} Problem;

static void pose(const GridOptions *grid, Precision precision, Problem *problem) {
    *problem = (Problem){.options = {.grid = &problem->grid,
                                     .scheme = &problem->scheme,
                                     .units = {1, 1, 0.02, 0.03}}};
    grid_create(grid, &problem->grid);
    const SchemeChoice choice = {
        .dimensions = grid->dimensions, .collision = "bgk", .precision = precision};
    assert_ok(scheme_select(&choice, &problem->scheme));
    assert_ok(scheme_set_units(&problem->scheme, &problem->options.units));
}

/* On a device with no limit of its own; 0 if the grid is refused. */
static int slabs_of(int nx, int ny, int nz, bool walls) {
    const DeviceInfo vast = {.compute_units = 1,
                             .max_group = 256,
                             .memory = SIZE_MAX,
                             .local_memory = SIZE_MAX,
                             .max_allocation = SIZE_MAX};
    Problem problem;
    Footprint footprint;
    pose(&(GridOptions){.dimensions = 3, .n = {nx, ny, nz}, .walls = {false, walls}, .dx = 1},
         PRECISION_SINGLE, &problem);
    const Status status = solver_plan(&problem.options, &vast, &footprint);
    grid_free(&problem.grid);
    return status == STATUS_OK ? footprint.slabs : 0;
}

static void no_count_in_a_slab_passes_32_bits(void **state) {
    (void)state;
    assert_int_equal(slabs_of(1024, 1024, 1023, false), 1);
    assert_int_equal(slabs_of(1024, 1024, 1024, false), 2);
    /* Two walls of 2^27 nodes have 2^31 values. */
    assert_int_equal(slabs_of(1 << 13, 4, 1 << 14, false), 1);
    assert_int_equal(slabs_of(1 << 13, 4, 1 << 14, true), 2);
    assert_int_equal(slabs_of(1 << 13, 1 << 13, 8, false), 0);
    assert_non_null(strstr(error_message(), "32-bit indices"));
}

enum { NX = 4096, LAST_ROWS = 8, LAST_NODES = NX * LAST_ROWS, STEPS = 2 };
#define SPEED 0.02

typedef struct {
    Problem problem;
    double *values[FIELD_COUNT];
} End;

static Status write_end(void *context) {
    const End *end = context;
    return solver_write_fields(end->problem.solver, grid_nodes(&end->problem.grid) - LAST_NODES,
                               LAST_NODES, (const double *const *)end->values);
}

static Status read_end(void *context) {
    End *end = context;
    const FieldSource source = solver_fields(end->problem.solver);
    return source.read(source.context, grid_nodes(source.grid) - LAST_NODES, LAST_NODES,
                       end->values);
}

/* Stirs the last rows of a fluid at rest, and steps. Returns their velocity along x, for free(). */
static double *stir(Device *device, Path path, int rows, double *energy) {
    End end = {.values[FIELD_VELOCITY] = memory_new(LAST_NODES, sizeof(double))};
    for (int i = 0; i < LAST_NODES; i++)
        end.values[FIELD_VELOCITY][i] = SPEED * sin(0.37 * i);
    Problem *problem = &end.problem;
    pose(&(GridOptions){.dimensions = 2, .n = {NX, rows}, .dx = 1}, PRECISION_HALF, problem);
    problem->options.tuning.path = path;
    Diagnostics diagnostics;
    assert_ok(solver_create(&problem->options, device, &problem->solver));
    assert_ok(solver_visit(problem->solver, write_end, &end));
    assert_ok(solver_advance(problem->solver, STEPS));
    assert_ok(solver_measure(problem->solver, &diagnostics));
    assert_ok(solver_visit(problem->solver, read_end, &end));
    *energy = diagnostics.kinetic_energy * rows;
    solver_free(problem->solver);
    grid_free(&problem->grid);
    return end.values[FIELD_VELOCITY];
}

/* In so few steps nothing crosses the fluid at rest, so its extent cannot matter. */
static void the_far_end_of_one_buffer_is_updated_like_a_small_grid(void **state) {
    (void)state;
    enum { ROWS = 28000 };
    _Static_assert((ROWS - LAST_ROWS) * 19LL * NX > 1LL << 31, "19 values a node");
    DeviceInfo info;
    Device device;
    assert_ok(device_find(NULL, &info));
    if (!getenv("ALFVEN_TEST_FULL") || info.max_allocation < 5e9 || memory_room().bytes < 6e9)
        skip();
    assert_ok(device_open(&info, &device));
    for (Path path = PATH_NODE; path <= PATH_VECTOR; path++) {
        double small_energy = 0, large_energy = 0, gap = 0;
        double *small = stir(&device, path, 64, &small_energy);
        double *large = stir(&device, path, ROWS, &large_energy);
        for (int i = 0; i < LAST_NODES; i++)
            gap = fmax(gap, fabs(large[i] - small[i]));
        /* Half precision rounds by chance, which depends on the node's number. */
        assert_below(gap / SPEED, 5e-3);
        assert_below(fabs(large_energy / small_energy - 1), 1e-3);
        free(small);
        free(large);
    }
    device_close(&device);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(no_count_in_a_slab_passes_32_bits),
        cmocka_unit_test(the_far_end_of_one_buffer_is_updated_like_a_small_grid),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
