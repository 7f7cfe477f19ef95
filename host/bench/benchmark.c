#include "bench/benchmark.h"

#include "base/memory.h"
#include "base/ranks.h"
#include "bench/stopwatch.h"
#include "plan/budget.h"
#include "simulation/simulation.h"
#include "system/room.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Between patterns: about what the default gives on 128³. */
enum { STIRRING_STEPS = 128 };

const char *const benchmark_extras[EXTRA_COUNT] = {"temperature", "buoyancy", "rotation",
                                                   "friction",    "stirring", "hall"};

typedef struct {
    const Grid *grid;
    Solver *solver;
} Start;

/* An Orszag–Tang vortex, so that the kernels see the numbers of a real flow. */
static Status write_vortex(void *context) {
    const Start *start = context;
    const size_t n = (size_t)start->grid->n[0], piece_rows = FIELD_PIECE / n + 1;
    const size_t rows = grid_nodes(start->grid) / n, height = (size_t)start->grid->n[1];
    double *wave = memory_new(n, sizeof(double)),
           *store = memory_new(3 * piece_rows * n, sizeof(double));
    double *across = store, *along = store + piece_rows * n, *twice = store + 2 * piece_rows * n;
    for (size_t i = 0; i < n; i++)
        wave[i] = 0.02 * sin(2 * M_PI * (double)i / (double)n);
    const double *const values[FIELD_COUNT] = {[FIELD_VELOCITY] = across,
                                               along,
                                               [FIELD_MAGNETIC] = across,
                                               twice,
                                               [FIELD_TEMPERATURE] = along};
    Status status = STATUS_OK;
    for (size_t row = 0; row < rows && status == STATUS_OK; row += piece_rows) {
        const size_t count = n * (rows - row < piece_rows ? rows - row : piece_rows);
        for (size_t i = 0; i < count; i++) {
            across[i] = -wave[(row + i / n) % height * n / height];
            along[i] = wave[i % n];
            twice[i] = wave[2 * i % n];
        }
        status = solver_write_fields(start->solver, row * n, count, values);
    }
    free(wave);
    free(store);
    return status;
}

static void create_grid(const Benchmark *benchmark, int side, Timing *timing, Grid *grid) {
    const bool hexagonal = strcmp(timing->scheme.choice.lattice, "hexagonal") == 0;
    GridOptions options = {.dimensions = timing->dimensions,
                           .n = {benchmark->real_case == REAL_SPHERE ? 2 * side : side,
                                 side + (hexagonal ? side % 2 : 0), side},
                           .hexagonal = hexagonal,
                           .dx = 1};
    memcpy(options.walls, benchmark->walls, sizeof options.walls);
    grid_create(&options, grid);
    memcpy(timing->n, grid->n, sizeof timing->n);
}

#define APPLIED 0.01

static double applied_along_y(const void *context, int term, const double point[3]) {
    (void)context, (void)point;
    return term == -2 ? APPLIED : 0;
}

/* Between insulators, and with the period of an unsteady flow at the usual Mach number. */
static AppliedField applied_field(void) {
    static const Circuit circuit = {0};
    static const unsigned uniform = 0;
    return (AppliedField){
        .formula = {.term_count = 1, .varies = &uniform, .evaluate_at = applied_along_y},
        .peak = APPLIED,
        .speed = 0.02,
        .period = 16,
        .wall_law = true,
        .circuit = &circuit};
}

SchemeChoice benchmark_choice_with(SchemeChoice choice, unsigned extras) {
    choice.buoyancy = extras >> EXTRA_BUOYANCY & 1;
    choice.temperature = choice.buoyancy || (extras >> EXTRA_TEMPERATURE & 1);
    choice.rotation = extras >> EXTRA_ROTATION & 1;
    choice.friction = extras >> EXTRA_FRICTION & 1;
    choice.stirring = extras >> EXTRA_STIRRING & 1;
    choice.hall = extras >> EXTRA_HALL & 1;
    return choice;
}

/* In lattice units. A scheme ignores what it does not have. */
static const Units units = {.dx = 1,
                            .dt = 1,
                            .viscosity = 0.02,
                            .resistivity = 0.02,
                            .thermal_diffusivity = 0.02,
                            .buoyancy = {0, 1e-5},
                            .rotation = {0, 0, 1e-5},
                            .friction = 1e-5,
                            .hall = 2};

/* A box or a real case, on the device. */
typedef struct {
    Runner runner;
    Grid grid;
    Case *c;
    Simulation *simulation; /* it owns the solver, if there is one */
} Subject;

static void subject_free(Subject *subject) {
    if (subject->simulation)
        simulation_free(subject->simulation);
    else
        solver_free(subject->runner.solver);
    case_free(subject->c);
    grid_free(&subject->grid);
    *subject = (Subject){.runner.mlups = subject->runner.mlups};
}

static int standard_side(const Benchmark *benchmark) {
    return benchmark->choice.dimensions == 2      ? 4096
           : benchmark->real_case == NO_REAL_CASE ? 192
           : benchmark->real_case == REAL_SPHERE  ? 128
                                                  : 96;
}

static Status create_box(const Benchmark *benchmark, SchemeChoice choice, int given_side,
                         Device *device, Timing *timing, Subject *box) {
    *timing = (Timing){.dimensions = choice.dimensions, .real.which = benchmark->real_case};
    TRY(scheme_select(&choice, &timing->scheme));
    SolverOptions options = {.grid = &box->grid, .scheme = &timing->scheme, .units = units};
    TRY(scheme_set_units(&timing->scheme, &options.units));
    TRY(tuning_from_settings(&options.tuning));
    if (timing->scheme.has_potential)
        options.applied = applied_field();
    for (int side = given_side ? given_side : standard_side(benchmark);; side = side / 32 * 24) {
        create_grid(benchmark, side, timing, &box->grid);
        const Status status = ranks_agree(solver_plan(&options, &device->info, &timing->footprint));
        if (status == STATUS_OK)
            break;
        if (status != STATUS_DEVICE || given_side || side < 64)
            return status;
        grid_free(&box->grid);
    }
    const double longest = 2 * M_PI / box->grid.size[0];
    options.stirring = (Stirring){.band = {longest, 2.5 * longest},
                                  .power = 1e-10,
                                  .correlation_time = 8 / (M_PI * M_PI) * STIRRING_STEPS};
    /* A batch holds whole intervals of the stirring, so that making its patterns counts. */
    box->runner.batch = choice.stirring ? STIRRING_STEPS : timing->footprint.tuning.depth;
    box->runner.nodes = (double)grid_nodes(&box->grid);
    timing->bytes_per_node = (double)timing->footprint.device_bytes / box->runner.nodes;
    ranks_sum(&timing->bytes_per_node, 1);
    TRY(solver_create(&options, device, &box->runner.solver));
    return solver_visit(box->runner.solver, write_vortex, &(Start){&box->grid, box->runner.solver});
}

static Status create_real_case(Device *device, Timing *timing, Subject *real) {
    TRY(real_case_load(timing->real.which, &timing->scheme, timing->n, &real->c));
    TRY(simulation_create(real->c, device, &real->simulation));
    const Plan *plan = real->simulation->plan;
    Budget budget = {0};
    TRY(ranks_agree(budget_make(plan, &device->info, &budget)));
    memcpy(timing->real.n, real->c->grid.n, sizeof timing->real.n);
    timing->real.links = plan->solids ? (double)plan->solids->link_count : 0;
    timing->real.bytes = (double)budget.solver.solid_bytes;
    ranks_sum(&timing->real.bytes, 1);
    real->runner = (Runner){.solver = real->simulation->solver,
                            .nodes = (double)grid_nodes(&real->c->grid),
                            .batch = budget.solver.tuning.depth};
    return STATUS_OK;
}

/* The second subject is no larger than the first, or not by much. Where the device may have no room
 * for both, the first is timed alone, and leaves. */
static Status make_room(const Benchmark *benchmark, const Device *device, const Timing *timing,
                        Subject *first) {
    double crowded = timing->footprint.device_bytes > info_room(&device->info).bytes / 3;
    ranks_max(&crowded, 1);
    if (crowded == 0)
        return STATUS_OK;
    TRY(stopwatch_race((Runner *[]){&first->runner}, 1, benchmark->seconds));
    subject_free(first);
    return STATUS_OK;
}

/* The box with the extras takes more memory, so it comes first and settles the size. Each solver
 * points into its own timing. */
static Status race(const Benchmark *benchmark, Device *device, Timing *timing, Timing *extended,
                   Subject *box, Subject *rival) {
    int side = benchmark->side;
    if (benchmark->extras) {
        TRY(create_box(benchmark, benchmark_choice_with(benchmark->choice, benchmark->extras), side,
                       device, extended, rival));
        TRY(make_room(benchmark, device, extended, rival));
        side = extended->n[0];
    }
    TRY(create_box(benchmark, benchmark->choice, side, device, timing, box));
    if (benchmark->real_case != NO_REAL_CASE) {
        TRY(make_room(benchmark, device, timing, box));
        TRY(create_real_case(device, timing, rival));
    }
    Runner *runners[2] = {&box->runner, &rival->runner};
    const int first = !box->runner.solver, count = 1 + (rival->runner.solver != NULL) - first;
    return stopwatch_race(runners + first, count, benchmark->seconds);
}

Status benchmark_run(const Benchmark *benchmark, Device *device, Timing *timing) {
    Subject box = {0}, rival = {0};
    Timing extended = {0};
    const Status status = race(benchmark, device, timing, &extended, &box, &rival);
    subject_free(&box);
    subject_free(&rival);
    timing->mlups = box.runner.mlups;
    timing->real.mlups = timing->extras.mlups = rival.runner.mlups;
    timing->extras.bytes_per_node = extended.bytes_per_node;
    timing->extras.populations = extended.scheme.kinetics.populations;
    return status;
}
