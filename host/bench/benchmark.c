#include "bench/benchmark.h"

#include "base/memory.h"
#include "base/ranks.h"
#include "system/clock.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* About as long as a trial of the bandwidth, so that a noisy machine treats both alike. */
#define BATCH_SECONDS 0.05

typedef struct {
    const Grid *grid;
    Solver *solver;
} Start;

/* An Orszag–Tang vortex, so that the kernels see the numbers of a real flow. */
static Status write_vortex(void *context) {
    const Start *start = context;
    const size_t n = (size_t)start->grid->n[0], piece_rows = FIELD_PIECE / n + 1;
    const size_t rows = grid_nodes(start->grid) / n;
    double *wave = memory_new(n, sizeof(double)),
           *store = memory_new(3 * piece_rows * n, sizeof(double));
    double *across = store, *along = store + piece_rows * n, *twice = store + 2 * piece_rows * n;
    for (size_t i = 0; i < n; i++)
        wave[i] = 0.02 * sin(2 * M_PI * (double)i / (double)n);
    const double *const values[FIELD_COUNT] = {
        [FIELD_VELOCITY] = across, along, [FIELD_MAGNETIC] = across, twice};
    Status status = STATUS_OK;
    for (size_t row = 0; row < rows && status == STATUS_OK; row += piece_rows) {
        const size_t count = n * (rows - row < piece_rows ? rows - row : piece_rows);
        for (size_t i = 0; i < count; i++) {
            across[i] = -wave[(row + i / n) % n];
            along[i] = wave[i % n];
            twice[i] = wave[2 * i % n];
        }
        status = solver_write_fields(start->solver, row * n, count, values);
    }
    free(wave);
    free(store);
    return status;
}

/* As the slowest rank sees it. */
static Status time_batch(Solver *solver, int64_t steps, double *seconds) {
    const double start = clock_seconds();
    TRY(solver_advance(solver, steps));
    *seconds = clock_seconds() - start;
    ranks_max(seconds, 1);
    return STATUS_OK;
}

static Status time_steps(const Benchmark *benchmark, Start *start, Timing *timing) {
    TRY(solver_visit(start->solver, write_vortex, start));
    /* The first batch compiles the kernels, and the second tells how long a batch should be. */
    const int64_t depth = timing->footprint.tuning.depth;
    double seconds = 0;
    TRY(time_batch(start->solver, 2, &seconds));
    TRY(time_batch(start->solver, depth, &seconds));
    const int64_t steps = depth * (int64_t)ceil(fmin(benchmark->seconds, BATCH_SECONDS) / seconds);
    double spent = 0;
    for (int batch = 0; batch < 2 || spent < benchmark->seconds; batch++) {
        TRY(time_batch(start->solver, steps, &seconds));
        spent += seconds;
        timing->mlups =
            fmax(timing->mlups, (double)grid_nodes(start->grid) * (double)steps / seconds / 1e6);
    }
    Diagnostics diagnostics;
    TRY(solver_measure(start->solver, &diagnostics));
    if (diagnostics.diverged)
        return FAIL(STATUS_DIVERGED,
                    "the benchmark's flow diverged, so its timing means nothing. Run "
                    "`alfven validate` to check the device.");
    return STATUS_OK;
}

static void create_grid(const Benchmark *benchmark, const Timing *timing, Grid *grid) {
    const bool hexagonal = strcmp(timing->scheme.choice.lattice, "hexagonal") == 0;
    const int side = timing->side;
    GridOptions options = {.dimensions = timing->dimensions,
                           .n = {side, side + (hexagonal ? side % 2 : 0), side},
                           .hexagonal = hexagonal,
                           .dx = 1};
    memcpy(options.walls, benchmark->walls, sizeof options.walls);
    grid_create(&options, grid);
}

Status benchmark_run(const Benchmark *benchmark, Device *device, Timing *timing) {
    const int dimensions = benchmark->choice.dimensions, standard = dimensions == 2 ? 4096 : 192;
    *timing =
        (Timing){.dimensions = dimensions, .side = benchmark->side ? benchmark->side : standard};
    TRY(scheme_select(&benchmark->choice, &timing->scheme));
    Grid grid;
    SolverOptions options = {.grid = &grid, .scheme = &timing->scheme, .units = {1, 1, 0.02, 0.02}};
    TRY(scheme_set_units(&timing->scheme, &options.units));
    TRY(tuning_from_settings(&options.tuning));
    Status status = STATUS_OK;
    for (;; timing->side = timing->side / 32 * 24) {
        create_grid(benchmark, timing, &grid);
        status = ranks_agree(solver_plan(&options, &device->info, &timing->footprint));
        if (status != STATUS_DEVICE || benchmark->side || timing->side < 64)
            break;
        grid_free(&grid);
    }
    Start start = {.grid = &grid};
    if (status == STATUS_OK)
        status = solver_create(&options, device, &start.solver);
    if (status == STATUS_OK)
        status = time_steps(benchmark, &start, timing);
    timing->bytes_per_node = (double)timing->footprint.device_bytes / (double)grid_nodes(&grid);
    ranks_sum(&timing->bytes_per_node, 1);
    solver_free(start.solver);
    grid_free(&grid);
    return status;
}
