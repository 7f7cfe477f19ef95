/* Keeps the stirring's two patterns and their factors in the tables of the terms, and steers its
 * strength. How much power a force puts in depends on the flow, so that is measured once for each
 * pattern, and the force gains a share of the error. Over a long run the errors then sum to zero.
 */
#include "solver/forces/terms.h"
#include "solver/internal.h"

#include <math.h>
#include <stdlib.h>

/* The share of an interval at which the power has its mean: cos + sin = 4/π there. */
#define MEASURED_AT 0.2133
/* A look changes the gain by at most this share of the error, and by less where the power scatters
 * so much that the force would wander by over a quarter. */
#define MOST_SHARE 0.25
#define SCATTER_WEIGHT 8.0
#define SCATTER_MEMORY 16.0
#define MOST_GAIN 3.0

static bool is_stirred(const Solver *solver) {
    return solver->options.scheme->choice.stirring;
}

static Buffer buffer_of(Solver *solver, const double *values, size_t count) {
    const Layout *layout = &solver->blueprint.layout;
    void *scalars = memory_new(count + MARGIN, layout->scalar_size);
    for (size_t i = 0; i < count; i++)
        scalar_set(layout, scalars, i, values[i]);
    const Buffer buffer =
        buffer_create(&solver->work, (count + MARGIN) * layout->scalar_size, scalars);
    free(scalars);
    return buffer;
}

/* Of node i of n along a memory axis, from the first, for a wave that fits `waves` times. */
static double angle_of(int64_t waves, int i, int n) {
    return 2 * M_PI * (double)(waves * i % n) / n;
}

static void create_turns(Solver *solver, int most_waves) {
    const int *n = solver->blueprint.layout.n;
    const size_t count = 2 * ((size_t)n[ALONG_M] + (size_t)n[ALONG_S] +
                              (size_t)(most_waves + 1) * (size_t)n[ALONG_X]);
    double *turns = memory_new(count, sizeof *turns), *next = turns;
    for (int along = ALONG_M; along <= ALONG_S; along++) {
        for (int i = 0; i < n[along]; i++) {
            *next++ = cos(angle_of(1, i, n[along]));
            *next++ = sin(angle_of(1, i, n[along]));
        }
    }
    for (int waves = 0; waves <= most_waves; waves++, next += 2 * (size_t)n[ALONG_X]) {
        for (int i = 0; i < n[ALONG_X]; i++) {
            next[i] = cos(angle_of(waves, i, n[ALONG_X]));
            next[n[ALONG_X] + i] = sin(angle_of(waves, i, n[ALONG_X]));
        }
    }
    solver->stirrer.turns = buffer_of(solver, turns, count);
    free(turns);
}

static size_t amplitude_count(const Solver *solver) {
    return 2 * (size_t)solver->options.grid->dimensions * (size_t)solver->stirrer.modes.count;
}

void stirrer_create(Solver *solver) {
    if (!is_stirred(solver))
        return;
    const Layout *layout = &solver->blueprint.layout;
    Stirrer *stirrer = &solver->stirrer;
    stirrer->modes = stirring_modes(&solver->options.stirring, layout->grid);
    stirrer->patterns[0] = stirrer->patterns[1] = INT64_MIN;
    const size_t count = (size_t)stirrer->modes.count;
    int *numbers = memory_new(3 * count, sizeof *numbers);
    for (size_t i = 0; i < 3 * count; i++)
        if (layout_has(layout, (int)(i % 3)))
            numbers[i] = stirrer->modes.numbers[i / 3][layout->axis[i % 3]];
    stirrer->numbers = buffer_create(&solver->work, 3 * count * sizeof *numbers, numbers);
    stirrer->amplitudes =
        buffer_create(&solver->work, amplitude_count(solver) * layout->scalar_size, NULL);
    create_turns(solver, numbers[3 * (count - 1) + ALONG_X]);
    free(numbers);
    stirrer_refresh(solver);
}

void stirrer_free(Solver *solver) {
    buffer_free(&solver->stirrer.numbers);
    buffer_free(&solver->stirrer.amplitudes);
    buffer_free(&solver->stirrer.turns);
    free(solver->stirrer.modes.numbers);
}

/* The index of a term of the stirring among all. */
static int term_of(const Solver *solver, int own) {
    return terms_count(&solver->options) - terms_of_stirring(&solver->options) + own;
}

static void lay_pattern(Solver *solver, int64_t number) {
    const Layout *layout = &solver->blueprint.layout;
    Stirrer *stirrer = &solver->stirrer;
    const int table = (int)(number & 1), dimensions = layout->grid->dimensions;
    if (stirrer->patterns[table] == number)
        return;
    stirrer->patterns[table] = number;
    void *scalars = memory_new(amplitude_count(solver), layout->scalar_size);
    for (int mode = 0, next = 0; mode < stirrer->modes.count; mode++) {
        double amplitude[3][2];
        stirring_amplitude(&solver->options.stirring, layout->grid, &stirrer->modes, mode, number,
                           amplitude);
        for (int i = 0; i < 2 * dimensions; i++)
            scalar_set(layout, scalars, (size_t)next++, amplitude[i / 2][i % 2]);
    }
    buffer_write(&solver->work, &stirrer->amplitudes, 0,
                 amplitude_count(solver) * layout->scalar_size, scalars);
    const size_t group = (size_t)solver->blueprint.observe_group;
    for (const Slab *slab = solver->slabs; slab < solver->slabs + solver->blueprint.slab_count;
         slab++) {
        const size_t rows = (size_t)slab->frame.rows * (size_t)slab->frame.planes;
        LAUNCH_COSTING((double)rows * (slab->frame.nx + stirrer->modes.count), &solver->work,
                       solver->kernels[KERNEL_PATTERN], rows * group, group,
                       OBSERVING(solver, slab), MEMORY(slab->tables),
                       LONG_INTEGER(terms_start(solver, slab, term_of(solver, table * dimensions))),
                       INTEGER(stirrer->modes.count), MEMORY(stirrer->numbers),
                       MEMORY(stirrer->amplitudes), MEMORY(stirrer->turns));
    }
    work_finish(&solver->work);
    free(scalars);
}

/* The time in intervals: its whole part is the number of the pattern that is fading. */
static double progress_at(const SolverOptions *options, int64_t step) {
    return (options->start_time + (double)step * options->units.dt) /
           stirring_interval(&options->stirring);
}

/* The first step at which the progress is at least this. */
static int64_t step_reaching(const SolverOptions *options, double progress) {
    const double time = progress * stirring_interval(&options->stirring) - options->start_time;
    int64_t step = (int64_t)fmin(floor(time / options->units.dt), 0x1p62) - 1;
    while (step < (int64_t)1 << 61 && progress_at(options, step) < progress)
        step++;
    return step;
}

static int64_t measured_step(const SolverOptions *options, double pattern) {
    const double half_step = options->units.dt / stirring_interval(&options->stirring) / 2;
    return step_reaching(options, pattern + MEASURED_AT - half_step);
}

/* In lattice units. The power is about its square, times the time for which the flow follows it. */
static double strength_of(const Solver *solver) {
    const Stirring *stirring = &solver->options.stirring;
    const Units *units = &solver->options.units;
    const double k = solver->stirrer.modes.wavenumber;
    const double forgetting = 1 / stirring->correlation_time + units->friction +
                              fmax(units->viscosity * k * k, 1 / stirring_eddy_time(stirring, k));
    return exp(solver->stirrer.governor.gain) * sqrt(stirring->power * forgetting) * units->dt *
           units->dt / units->dx;
}

static void write_factors(Solver *solver, double pattern) {
    const Layout *layout = &solver->blueprint.layout;
    const Stirrer *stirrer = &solver->stirrer;
    const size_t count = (size_t)(stirrer->end - stirrer->begin);
    const double strength = strength_of(solver);
    void *scalars = memory_new(count, layout->scalar_size);
    for (int table = 0; table < 2; table++) {
        for (size_t i = 0; i < count; i++) {
            const double angle =
                M_PI_2 * (progress_at(&solver->options, stirrer->begin + (int64_t)i) - pattern);
            scalar_set(layout, scalars, i,
                       strength * (((int64_t)pattern & 1) == table ? cos(angle) : sin(angle)));
        }
        const int term = term_of(solver, 2 * layout->grid->dimensions + table);
        for (Slab *slab = solver->slabs; slab < solver->slabs + solver->blueprint.slab_count;
             slab++)
            buffer_write(&solver->work, &slab->tables,
                         (terms_start(solver, slab, term) + (size_t)(stirrer->begin % TERM_STEPS)) *
                             layout->scalar_size,
                         count * layout->scalar_size, scalars);
        work_finish(&solver->work);
    }
    free(scalars);
}

void stirrer_refresh(Solver *solver) {
    if (!is_stirred(solver))
        return;
    Stirrer *stirrer = &solver->stirrer;
    const double pattern = floor(progress_at(&solver->options, solver->step));
    const int64_t measured = measured_step(&solver->options, pattern);
    const int64_t next =
        measured > solver->step ? measured : step_reaching(&solver->options, pattern + 1);
    const int64_t table_end = (solver->step / TERM_STEPS + 1) * TERM_STEPS;
    stirrer->begin = solver->step;
    stirrer->end = next < table_end ? next : table_end;
    lay_pattern(solver, (int64_t)pattern);
    lay_pattern(solver, (int64_t)pattern + 1);
    write_factors(solver, pattern);
}

int64_t stirrer_follow_step(Solver *solver) {
    if (!is_stirred(solver))
        return INT64_MAX;
    if (solver->step < solver->stirrer.begin || solver->step >= solver->stirrer.end)
        stirrer_refresh(solver);
    return solver->stirrer.end;
}

void stirrer_govern(Solver *solver) {
    const SolverOptions *options = &solver->options;
    if (!is_stirred(solver) ||
        solver->step != measured_step(options, floor(progress_at(options, solver->step))))
        return;
    double means[ROW_VALUES];
    rows_average(solver, means);
    const double unit = observed_scale(&options->units, (Dimension){.length = 2, .time = -3});
    const double error = 1 - means[ROW_POWER] * unit / options->stirring.power;
    if (!isfinite(error))
        return;
    Governor *governor = &solver->stirrer.governor;
    const double paced = stirring_interval(&options->stirring) /
                         stirring_eddy_time(&options->stirring, solver->stirrer.modes.wavenumber);
    const double share = fmin(fmin(MOST_SHARE, paced), 1 / (SCATTER_WEIGHT * governor->scatter));
    governor->gain =
        fmin(fmax(governor->gain + fmin(fmax(share * error, -1), 1), -MOST_GAIN), MOST_GAIN);
    governor->scatter += (error * error - governor->scatter) / SCATTER_MEMORY;
    stirrer_refresh(solver);
}
