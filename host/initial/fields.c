#include "initial/fields.h"

#include "analysis/parallel.h"
#include "base/log.h"
#include "base/memory.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

bool initial_density_is_one(const Case *c) {
    const CaseInitial *start = &c->initial;
    return start->density_kind == DENSITY_EXPRESSION && expression_is_constant(start->density) &&
           expression_value(start->density, NULL) == 1;
}

static Status open_file(Initial *initial, bool lenient) {
    TRY(initial_file_open(initial->c, lenient, &initial->file));
    initial->vectors[1].from_file |= initial->file->gives_field;
    return STATUS_OK;
}

Status initial_open_aloud(Initial *initial) {
    return open_file(initial, false);
}

Status initial_open(Initial *initial) {
    if (!initial->c->initial.file || initial->file)
        return STATUS_OK;
    const LogLevel level = log_set_level(LOG_NOTHING);
    const Status status = open_file(initial, true);
    log_set_level(level);
    return status;
}

Status initial_refuse(const Case *c, const char *key, const char *problem, size_t node,
                      const char *advice) {
    double point[3];
    grid_point(&c->grid, node, point);
    char depth[48] = "";
    if (c->grid.dimensions == 3)
        snprintf(depth, sizeof depth, ", z = %g", point[2]);
    return FAIL(STATUS_USAGE, "%s: %s %s at the node x = %g, y = %g%s. %s", c->source, key, problem,
                point[0], point[1], depth, advice);
}

Status initial_refuse_temperature(const Case *c, size_t node) {
    return initial_refuse(c, "initial.temperature", "is singular (infinite or not a number)", node,
                          "Keep the formula finite there.");
}

Status initial_refuse_singular(const Case *c, const InitialVector *vector, int component,
                               size_t node) {
    char key[48];
    snprintf(key, sizeof key, "%s[%d]", vector->key, component);
    return initial_refuse(c, vector->potential ? vector->potential_key : key,
                          "is singular (infinite or not a number)", node,
                          "Keep the formula finite there, as in 1/sqrt(x^2 + 0.01) for 1/abs(x), "
                          "or move the nodes off the singularity with domain.origin.");
}

/* The potential at a neighbour of the node, `columns` half cells and `rows` rows away. The position
 * runs past the edge of the box, so that a slope survives, while the noise wraps round. */
static double potential_beside(const Grid *grid, const Expression *potential, size_t node,
                               int columns, int rows) {
    int index[3];
    grid_index(grid, node, index);
    const int nx = grid->n[0], ny = grid->n[1];
    const int half_cells = 2 * (index[0] + nx) + (grid->hexagonal ? index[1] % 2 : 0) + columns;
    Arguments at = {.node = (size_t)((index[1] + rows + ny) % ny) * (size_t)nx +
                            (size_t)(half_cells / 2 % nx)};
    grid_point(grid, node, at.point);
    at.point[0] += columns * grid->width[0][index[0]] / 2;
    at.point[1] += rows * grid->width[1][index[1]];
    return expression_value(potential, &at);
}

/* Noise has no values between the nodes, so its slope is a difference over them. */
static double noisy_slope(const Grid *grid, const Expression *potential, size_t node, int axis) {
    int index[3];
    grid_index(grid, node, index);
    double difference = 0;
    for (int side = -1; side <= 1; side += 2)
        if (axis == 0)
            difference += side * potential_beside(grid, potential, node, 2 * side, 0);
        else if (!grid->hexagonal)
            difference += side * potential_beside(grid, potential, node, 0, side);
        else
            difference += side * (potential_beside(grid, potential, node, -1, side) / 2 +
                                  potential_beside(grid, potential, node, 1, side) / 2);
    return difference / (2 * grid->width[axis][index[axis]]);
}

/* (−∂y ψ, ∂x ψ), at the nodes moved by `shift`. Not finite where ψ itself is not. */
static void fill_curl(const Grid *grid, const InitialVector *vector, const Arguments *shift,
                      size_t first, size_t count, double *const values[3]) {
    const Expression *potential = vector->potential;
    const double step = grid->dx * (vector->central ? 1 : SMALL_STEP);
    double *centre = memory_new(2 * count, sizeof *centre), *behind = centre + count;
    expression_fill(potential, grid, shift, first, count, centre);
    for (int component = 0; component < 2; component++) {
        double *out = values[component];
        const int axis = 1 - component;
        const double sign = component ? 1 : -1;
        if (!out)
            continue;
        Arguments at = *shift;
        at.point[axis] = shift->point[axis] + step;
        expression_fill(potential, grid, &at, first, count, out);
        at.point[axis] = shift->point[axis] - step;
        expression_fill(potential, grid, &at, first, count, behind);
        for (size_t i = 0; i < count; i++)
            out[i] = isfinite(centre[i]) ? (out[i] - behind[i]) * (sign / (2 * step)) : NAN;
        if (!expression_uses(potential, VARIABLE_NODE) || shift->point[0] != 0 ||
            shift->point[1] != 0)
            continue;
        for (size_t i = 0; i < count; i++)
            out[i] =
                isfinite(centre[i]) ? sign * noisy_slope(grid, potential, first + i, axis) : NAN;
    }
    free(centre);
}

static void fill_formula(const Grid *grid, const InitialVector *vector, const Arguments *shift,
                         size_t first, size_t count, double *const values[3]) {
    for (int c = vector->potential ? 2 : 0; c < 3; c++)
        if (values[c])
            expression_fill(vector->components[c], grid, shift, first, count, values[c]);
    if (vector->potential)
        fill_curl(grid, vector, shift, first, count, values);
}

typedef struct {
    const Initial *initial;
    size_t first;
    double *const *values;
} Piece;

static void fill_share(void *context, size_t begin, size_t end) {
    const Piece *piece = context;
    const Case *c = piece->initial->c;
    const Arguments unshifted = {0};
    const size_t first = piece->first + begin, count = end - begin;
    double *values[FIELD_COUNT];
    for (int f = 0; f < FIELD_COUNT; f++)
        values[f] = piece->values[f] ? piece->values[f] + begin : NULL;
    if (values[FIELD_DENSITY] && c->initial.density_kind == DENSITY_EXPRESSION)
        expression_fill(c->initial.density, &c->grid, NULL, first, count, values[FIELD_DENSITY]);
    const InitialFile *file = piece->initial->file;
    if (values[FIELD_TEMPERATURE] && !(file && file->gives_temperature))
        expression_fill(c->heat.initial, &c->grid, NULL, first, count, values[FIELD_TEMPERATURE]);
    for (int v = 0; v < 2; v++) {
        const InitialVector *vector = &piece->initial->vectors[v];
        double *const *components = values + vector->field;
        if (!components[0] && !components[1] && !components[2])
            continue;
        if (!vector->from_file)
            fill_formula(&c->grid, vector, &unshifted, first, count, components);
        if (vector->random)
            random_field_add(vector->random, first, count, components);
    }
}

/* Of the wanted fields, reads those that the file gives, in the solver's units. */
static Status read_file(Initial *initial, size_t first, size_t count,
                        double *const values[FIELD_COUNT]) {
    const Case *c = initial->c;
    TRY(initial_open(initial));
    const InitialFile *file = initial->file;
    double *wanted[FIELD_COUNT] = {0},
           units[FIELD_COUNT] = {file->density_unit, [FIELD_TEMPERATURE] = 1};
    if (file->gives_temperature)
        wanted[FIELD_TEMPERATURE] = values[FIELD_TEMPERATURE];
    if (c->initial.density_kind == DENSITY_FILE && snapshot_reader_has(file->reader, FIELD_DENSITY))
        wanted[FIELD_DENSITY] = values[FIELD_DENSITY];
    for (const InitialVector *vector = initial->vectors; vector < initial->vectors + 2; vector++)
        for (int f = (int)vector->field; f < (int)vector->field + 3 && vector->from_file; f++) {
            wanted[f] = values[f];
            units[f] = vector->field == FIELD_MAGNETIC ? file->magnetic_unit : 1;
        }
    const Status status = file->fields.read(file->fields.context, first, count, wanted);
    if (status != STATUS_OK)
        return FAIL(status, "%s: initial.file: %s", c->source, error_message());
    for (int f = 0; f < FIELD_COUNT; f++)
        for (size_t i = 0; wanted[f] && i < count; i++)
            wanted[f][i] *= units[f];
    return STATUS_OK;
}

static Status check_piece(const Initial *initial, size_t first, size_t count,
                          double *const values[FIELD_COUNT]) {
    for (const InitialVector *vector = initial->vectors; vector < initial->vectors + 2; vector++)
        for (int c = 0; c < 3; c++) {
            const double *component = values[vector->field + c];
            for (size_t i = 0; component && i < count; i++)
                if (!isfinite(component[i] * component[i]))
                    return initial_refuse_singular(initial->c, vector, c, first + i);
        }
    for (size_t i = 0; values[FIELD_TEMPERATURE] && i < count; i++)
        if (!isfinite(values[FIELD_TEMPERATURE][i]))
            return initial_refuse_temperature(initial->c, first + i);
    const double *density = values[FIELD_DENSITY];
    for (size_t i = 0; density && i < count; i++)
        if (!(density[i] > 0 && isfinite(density[i])))
            return initial_refuse(
                initial->c, "initial.density",
                isfinite(density[i]) ? "is not positive" : "is singular (infinite or not a number)",
                first + i, "It is relative to the mean: keep it finite, positive and near 1.");
    return STATUS_OK;
}

/* A formula for the flow or the temperature need only hold in the fluid. */
static void clear_solids(const Solids *solids, size_t first, size_t count,
                         double *const values[FIELD_COUNT]) {
    const SolidRun *run = solids_run(solids, first);
    for (size_t i = 0; i < count; i++) {
        run += first + i == solids_run_end(solids, run);
        for (int f = FIELD_DENSITY; f < FIELD_MAGNETIC && run->body; f++)
            if (values[f])
                values[f][i] = f == FIELD_DENSITY;
        if (run->body && values[FIELD_TEMPERATURE] && !isfinite(values[FIELD_TEMPERATURE][i]))
            values[FIELD_TEMPERATURE][i] = 0;
    }
}

Status initial_read(void *context, size_t first, size_t count, double *const values[FIELD_COUNT]) {
    Initial *initial = context;
    for (size_t i = 0; values[FIELD_DENSITY] && i < count; i++)
        values[FIELD_DENSITY][i] = 1;
    if (initial->c->initial.file)
        TRY(read_file(initial, first, count, values));
    parallel_for(count, count, fill_share, &(Piece){initial, first, values});
    if (initial->solids)
        clear_solids(initial->solids, first, count, values);
    return check_piece(initial, first, count, values);
}

/* Walls are visited node by node, and reading a file so would take minutes. */
static Status file_value(Initial *initial, const InitialVector *vector, size_t node,
                         double value[3]) {
    const size_t nx = (size_t)initial->c->grid.n[0], row = node / nx;
    CachedRow *cached = initial->rows;
    while (cached < initial->rows + CACHED_ROWS && (cached->vector != vector || cached->row != row))
        cached++;
    if (cached == initial->rows + CACHED_ROWS) {
        cached = &initial->rows[initial->next_row];
        initial->next_row = (initial->next_row + 1) % CACHED_ROWS;
        if (!cached->values)
            cached->values = memory_new(3 * nx, sizeof(double));
        double *values[FIELD_COUNT] = {0};
        for (int c = 0; c < initial->c->grid.dimensions; c++)
            values[vector->field + c] = cached->values + (size_t)c * nx;
        cached->vector = NULL;
        TRY(read_file(initial, row * nx, nx, values));
        cached->vector = vector;
        cached->row = row;
    }
    for (size_t c = 0; c < 3; c++)
        value[c] = cached->values[c * nx + node % nx];
    return STATUS_OK;
}

static void formula_value(const Grid *grid, const InitialVector *vector, size_t node, int axis,
                          double distance, double value[3]) {
    Arguments shift = {0};
    shift.point[axis] = distance;
    fill_formula(grid, vector, &shift, node, 1, (double *const[]){value, value + 1, value + 2});
}

Status initial_vector_near(Initial *initial, const InitialVector *vector, size_t node, int axis,
                           double distance, bool from_nodes, double value[3]) {
    const Grid *grid = &initial->c->grid;
    if (!from_nodes && !vector->from_file) {
        formula_value(grid, vector, node, axis, distance, value);
        return STATUS_OK;
    }
    int index[3];
    grid_index(grid, node, index);
    const double *position = grid->position[axis], target = position[index[axis]] + distance;
    /* On a hexagonal grid only every other row is in line with the node. */
    const int gap = grid->hexagonal && axis == 1 ? 2 : 1, offset = index[axis] % gap;
    const int available = (grid->n[axis] - offset + gap - 1) / gap;
    const int points = available < 3 ? available : 3;
    const int low = offset + gap * (int)fmax(0, fmin((index[axis] - offset) / (double)gap - 1,
                                                     available - points));
    const size_t strides[] = {1, (size_t)grid->n[0], (size_t)grid->n[0] * (size_t)grid->n[1]};
    memset(value, 0, 3 * sizeof *value);
    for (int a = low; a < low + gap * points; a += gap) {
        double weight = 1, sample[3];
        for (int b = low; b < low + gap * points; b += gap)
            weight *= a == b ? 1 : (target - position[b]) / (position[a] - position[b]);
        const size_t other = node - (size_t)index[axis] * strides[axis] + (size_t)a * strides[axis];
        if (vector->from_file)
            TRY(file_value(initial, vector, other, sample));
        else
            formula_value(grid, vector, other, axis, 0, sample);
        for (int c = 0; c < 3; c++)
            value[c] += weight * sample[c];
    }
    return STATUS_OK;
}
