#include "initial/fields.h"

#include "analysis/pressure.h"
#include "base/integers.h"
#include "base/memory.h"
#include "initial/statics.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static double shape_at(const void *shape, double k) {
    return expression_value(shape, &(Arguments){.k = k});
}

static Status add_random(const Case *c, double energy, InitialVector *vector) {
    const CaseRandom *random = &c->initial.random;
    if (!random->enabled || energy == 0)
        return STATUS_OK;
    const double *size = c->grid.size;
    const RandomFieldOptions options = {
        .grid = &c->grid,
        .box = {size[0], size[1] / (1 + c->row_mismatch), size[2]},
        .seed = random->seed,
        .stream = vector->field == FIELD_MAGNETIC,
        .band = {random->band[0], random->band[1]},
        .shape = shape_at,
        .shape_context = random->shape,
        .energy = energy,
        .central = vector->central,
    };
    const Status status = random_field_create(&options, &vector->random);
    return status == STATUS_OK ? status
                               : FAIL(status, "%s: initial.random: %s", c->source, error_message());
}

Status initial_create(const Case *c, const Scheme *scheme, Initial **result) {
    Initial *initial = memory_new(1, sizeof *initial);
    initial->c = c;
    initial->vectors[0] = (InitialVector){.field = FIELD_VELOCITY,
                                          .key = "initial.velocity",
                                          .potential_key = "initial.stream_function",
                                          .components = c->initial.velocity,
                                          .potential = c->initial.stream_function};
    initial->vectors[1] = (InitialVector){.field = FIELD_MAGNETIC,
                                          .key = "initial.magnetic",
                                          .potential_key = "initial.flux_function",
                                          .components = c->initial.magnetic,
                                          .potential = c->initial.flux_function,
                                          .central = scheme->central_divergence};
    initial->vectors[0].from_file = c->initial.file != NULL;
    initial->vectors[1].from_file = c->initial.file && !c->initial.has_field && scheme->has_field;
    initial->wall_field = initial->vectors[1];
    initial->lattice_sound_speed = scheme->sound_speed;
    const double energies[] = {c->initial.random.kinetic_energy, c->initial.random.magnetic_energy};
    Status status = STATUS_OK;
    for (int v = 0; v < 2 && status == STATUS_OK; v++)
        status = add_random(c, energies[v], &initial->vectors[v]);
    if (status != STATUS_OK)
        initial_free(initial);
    *result = status == STATUS_OK ? initial : NULL;
    return status;
}

void initial_exclude(Initial *initial, const Solids *solids) {
    initial->solids = solids;
}

void initial_free(Initial *initial) {
    if (!initial)
        return;
    for (int v = 0; v < 2; v++)
        random_field_free(initial->vectors[v].random);
    for (int i = 0; i < CACHED_ROWS; i++)
        free(initial->rows[i].values);
    initial_file_free(initial->file);
    free(initial);
}

void initial_close(Initial *initial) {
    initial_file_free(initial->file);
    initial->file = NULL;
}

static int vector_count(const Case *c) {
    return c->model.has_field ? 2 : 1;
}

/* Room for the density, the vectors and any temperature at `count` nodes. Free
 * values[FIELD_DENSITY]. */
static void allocate_piece(const Case *c, size_t count, double *values[FIELD_COUNT]) {
    const int places = FIELD_VELOCITY + 3 * vector_count(c);
    double *block = memory_new((size_t)(places + case_has_temperature(c)) * count, sizeof *block);
    for (int f = 0; f < FIELD_COUNT; f++) {
        const bool exists =
            f == FIELD_DENSITY || (f < places && (f - FIELD_VELOCITY) % 3 < c->grid.dimensions);
        values[f] = exists ? block + (size_t)f * count : NULL;
    }
    if (case_has_temperature(c))
        values[FIELD_TEMPERATURE] = block + (size_t)places * count;
}

static void raise_peak(const Initial *initial, double *const values[FIELD_COUNT], size_t first,
                       size_t count, InitialVector *vector, size_t *node) {
    double *const *v = values + vector->field;
    double highest = vector->peak * vector->peak;
    for (size_t i = 0; i < count; i++) {
        const double z = initial->c->grid.dimensions == 3 ? v[2][i] : 0;
        const double square = v[0][i] * v[0][i] + v[1][i] * v[1][i] + z * z;
        if (square > highest && solids_body(initial->solids, first + i) == 0) {
            highest = square;
            vector->peak = sqrt(square);
            *node = first + i;
        }
    }
}

/* Rounding can leave a pole just off its node, as for tan(x) at π/2. The value there is then
 * finite, but collapses within a sliver of the cell. */
static Status refuse_pole(Initial *initial, const InitialVector *vector, size_t node) {
    const Grid *grid = &initial->c->grid;
    double at[3], beside[3];
    if (vector->from_file)
        return STATUS_OK;
    TRY(initial_vector_near(initial, vector, node, 0, 0, false, at));
    for (int axis = 0; axis < grid->dimensions; axis++) {
        TRY(initial_vector_near(initial, vector, node, axis, grid->dx * SMALL_STEP, false, beside));
        for (int c = 0; c < 3 && !vector->potential; c++)
            if (fabs(at[c]) > vector->peak / 2 && fabs(at[c]) > 1e6 * fabs(beside[c]) &&
                beside[c] != 0)
                return initial_refuse_singular(initial->c, vector, c, node);
    }
    return STATUS_OK;
}

Status initial_survey(Initial *initial, InitialPeaks *peaks) {
    const Grid *grid = &initial->c->grid;
    const size_t nodes = grid_nodes(grid), piece = waves_piece(grid);
    /* Long runs are read on several threads. */
    const SampledRuns runs = nodes <= INITIAL_SURVEY_NODES
                                 ? (SampledRuns){nodes, piece, size_parts(nodes, piece)}
                                 : initial_sample_runs(grid, INITIAL_SURVEY_NODES);
    double *values[FIELD_COUNT];
    allocate_piece(initial->c, runs.length, values);
    size_t peak_nodes[2] = {0, 0};
    Status status = STATUS_OK;
    for (size_t p = 0; p < runs.count; p++) {
        const NodeRun run = initial_sampled_run(&runs, p);
        status = initial_read(initial, run.first, run.count, values);
        if (status != STATUS_OK)
            break;
        for (int v = 0; v < vector_count(initial->c); v++)
            raise_peak(initial, values, run.first, run.count, &initial->vectors[v], &peak_nodes[v]);
    }
    free(values[FIELD_DENSITY]);
    for (int v = 0; v < 2 && status == STATUS_OK; v++)
        status = refuse_pole(initial, &initial->vectors[v], peak_nodes[v]);
    *peaks = (InitialPeaks){initial->vectors[0].peak, initial->vectors[1].peak};
    return status;
}

Status initial_wall_field(Initial *initial, int face, size_t node, const double point[3],
                          double magnetic[3]) {
    const int axis = face / 2;
    const InitialVector *field = &initial->wall_field;
    double centre[3];
    grid_point(&initial->c->grid, node, centre);
    const double distance = point[axis] - centre[axis];
    TRY(initial_vector_near(initial, field, node, axis, distance, false, magnetic));
    /* A formula need only hold inside the box. */
    if (!isfinite(magnetic[0] + magnetic[1] + magnetic[2]))
        TRY(initial_vector_near(initial, field, node, axis, distance, true, magnetic));
    return STATUS_OK;
}

Status initial_wall_values(void *context, int face, size_t node, const double point[3],
                           double velocity[3], double magnetic[3]) {
    Initial *initial = context;
    const Case *c = initial->c;
    const Arguments at = {
        .point = {point[0], point[1], point[2]}, .t = c->initial.time, .node = node};
    const bool in_solid = solids_body(initial->solids, node) > 0;
    if (!in_solid && !isfinite(expression_value(c->walls[face].pressure, &at)))
        return initial_refuse(c, "the pressure in boundaries", "is not finite", node,
                              "Give a formula that is finite all over the face.");
    for (int i = 0; i < 3 && !in_solid; i++) {
        velocity[i] = expression_value(c->walls[face].motion[i], &at);
        if (!isfinite(velocity[i]))
            return initial_refuse(c, "the wall's velocity in boundaries", "is not finite", node,
                                  "Give a formula that is finite all along the wall.");
    }
    return initial_wall_field(initial, face, node, point, magnetic);
}

static bool varies(const Expression *expression) {
    return !expression_is_constant(expression);
}

/* Uniform fields are in balance as they are. */
static bool may_balance(const Case *c) {
    const CaseInitial *initial = &c->initial;
    bool any = initial->file || initial->random.enabled || varies(initial->stream_function) ||
               varies(initial->flux_function) || (varies(c->heat.initial) && statics_has_force(c));
    for (int i = 0; i < 3; i++)
        any = any || varies(initial->velocity[i]) || varies(initial->magnetic[i]);
    return any && initial->density_kind != DENSITY_EXPRESSION && case_is_spectral(c);
}

size_t initial_host_bytes(const Case *c) {
    const size_t pieces = 16 * sizeof(double) * waves_piece(&c->grid);
    return pieces +
           (may_balance(c) ? (size_t)pressure_arrays(&c->grid) * waves_array_bytes(&c->grid) : 0);
}

static bool has_file_density(const Initial *initial) {
    return initial->c->initial.density_kind == DENSITY_FILE &&
           snapshot_reader_has(initial->file->reader, FIELD_DENSITY);
}

/* A snapshot's density stands for a pressure, at the sound speed of its run. This is the factor on
 * its ripple that keeps that pressure; or 1 if the sound speed is unknown, or much the same. */
static double ripple_factor(const Initial *initial, double sound_speed) {
    const Case *c = initial->c,
               *recorded = has_file_density(initial) ? initial->file->recorded : NULL;
    if (!recorded || strcmp(recorded->model.lattice, c->model.lattice) != 0)
        return 1;
    const Instant *instant = &initial->file->facts->instant;
    const double dt = (instant->time - recorded->initial.time) / (double)instant->step;
    const double factor =
        pow(initial->lattice_sound_speed * recorded->grid.dx / dt / sound_speed, 2);
    const bool matters = fabs(log(factor)) > log(1.5) || case_has_face(c, wall_is_open);
    return isnormal(factor) && matters ? factor : 1;
}

static Status scale_ripple(const Initial *initial, double factor, size_t first, size_t count,
                           double *density) {
    const double mean = case_has_face(initial->c, wall_is_open) ? 1 : initial->file->mean_density;
    for (size_t i = 0; i < count; i++) {
        density[i] = mean + factor * (density[i] - mean);
        if (!(density[i] > 0))
            return initial_refuse(initial->c, "the density that holds the pressure of initial.file",
                                  "is not positive", first + i,
                                  "Lower time.mach or time.step, or set initial.density to 1.");
    }
    return STATUS_OK;
}

static Status find_pressure(Initial *initial, Statics *statics, Device *device, Waves *waves) {
    const Case *c = initial->c;
    TRY(initial_open(initial));
    TRY(statics_find_profiles(statics));
    if (!may_balance(c) || has_file_density(initial))
        return STATUS_OK;
    return statics_balance(statics, device, waves);
}

static Status balance_density(const Case *c, const Waves *pressure, double sound_speed,
                              size_t first, size_t count, double *density) {
    waves_get(pressure, 0, first, count, density);
    for (size_t i = 0; i < count; i++) {
        density[i] = 1 + density[i] / (sound_speed * sound_speed);
        if (!(density[i] > 0))
            return initial_refuse(c, "the balanced initial.density", "is not positive", first + i,
                                  "The flow is too fast to be balanced: lower time.mach or "
                                  "time.step, or set initial.density to 1.");
    }
    return STATUS_OK;
}

unsigned initial_pressure_axes(const Case *c) {
    unsigned axes = 0;
    for (int axis = 0; axis < 3 && initial_density_is_one(c); axis++)
        if (case_is_open_along(c, axis) && !(expression_is_zero(c->walls[2 * axis].pressure) &&
                                             expression_is_zero(c->walls[2 * axis + 1].pressure)))
            axes |= 1U << axis;
    return axes;
}

static void add_pressure_drop(const Case *c, int axis, double per_pressure, size_t first,
                              size_t count, double *density) {
    const Grid *grid = &c->grid;
    for (size_t i = 0; i < count; i++) {
        Arguments at = {.t = c->initial.time};
        grid_point(grid, first + i, at.point);
        const double way = (at.point[axis] - grid->origin[axis]) / grid->size[axis];
        for (int side = 0; side < 2; side++) {
            at.point[axis] = grid->origin[axis] + side * grid->size[axis];
            const double pressure = expression_value(c->walls[2 * axis + side].pressure, &at);
            if (isfinite(pressure))
                density[i] += (side ? way : 1 - way) * pressure * per_pressure;
        }
    }
}

static void add_pressure_drops(const Case *c, double sound_speed, size_t first, size_t count,
                               double *density) {
    const unsigned axes = initial_pressure_axes(c),
                   sharing = (axes & 1) + (axes >> 1 & 1) + (axes >> 2);
    for (int axis = 0; axis < 3; axis++)
        if (axes >> axis & 1)
            add_pressure_drop(c, axis, 1 / (sharing * sound_speed * sound_speed), first, count,
                              density);
}

Status initial_write(Initial *initial, double sound_speed, double reference_temperature,
                     Device *device, Solver *solver) {
    const Case *c = initial->c;
    const size_t nodes = grid_nodes(&c->grid), piece = waves_piece(&c->grid);
    Waves pressure = {0};
    Statics statics = {.c = c,
                       .solids = initial->solids,
                       .state = {.grid = &c->grid, .read = initial_read, .context = initial},
                       .reference = reference_temperature};
    Status status = find_pressure(initial, &statics, device, &pressure);
    double *values[FIELD_COUNT];
    allocate_piece(c, piece, values);
    const double ripple = status == STATUS_OK ? ripple_factor(initial, sound_speed) : 1;
    for (size_t first = 0; first < nodes && status == STATUS_OK; first += piece) {
        const size_t count = nodes - first < piece ? nodes - first : piece;
        status = initial_read(initial, first, count, values);
        if (status == STATUS_OK && pressure.fft)
            status =
                balance_density(c, &pressure, sound_speed, first, count, values[FIELD_DENSITY]);
        if (status == STATUS_OK && ripple != 1)
            status = scale_ripple(initial, ripple, first, count, values[FIELD_DENSITY]);
        if (status == STATUS_OK)
            add_pressure_drops(c, sound_speed, first, count, values[FIELD_DENSITY]);
        statics_add_density(&statics, sound_speed, first, count, values[FIELD_DENSITY]);
        if (status == STATUS_OK)
            status = solver_write_fields(solver, first, count, (const double *const *)values);
    }
    free(values[FIELD_DENSITY]);
    waves_free(&pressure);
    statics_free(&statics);
    return status;
}
