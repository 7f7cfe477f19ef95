/* Reading a simulation's fields and diagnostics. */
#include "base/integers.h"
#include "base/memory.h"
#include "base/words.h"
#include "library/handle.h"
#include "plan/output_units.h"

#include <stdlib.h>
#include <string.h>

const alfven_field *alfven_field_at(const alfven_simulation *simulation, size_t index) {
    return simulation && index < simulation->field_count ? &simulation->fields[index].shown : NULL;
}

const alfven_field *alfven_field_named(const alfven_simulation *simulation, const char *name) {
    const NamedField *field = handle_field(simulation, name);
    return field ? &field->shown : NULL;
}

typedef struct {
    alfven_simulation *handle;
    const char *name;
    double *values;
    size_t count;
    const Dataset *dataset;
} Reading;

static Status read_flux(void *context) {
    const Reading *reading = context;
    const Simulation *simulation = reading->handle->simulation;
    const double *flux = NULL, unit = output_units(&simulation->plan->c->units).magnetic;
    TRY(fourier_flux(simulation->fourier, simulation->solver, &flux));
    for (size_t node = 0; node < reading->count; node++)
        reading->values[node] = flux[node] * unit;
    return STATUS_OK;
}

static Status read_field(void *context) {
    const Reading *reading = context;
    const Simulation *simulation = reading->handle->simulation;
    const Case *c = simulation->plan->c;
    Conversion conversion = {solver_fields(simulation->solver), output_units(&c->units),
                             &simulation->plan->scheme.fields};
    const FieldSource source = output_units_fields(&conversion);
    const size_t nodes = grid_nodes(&c->grid), piece = size_min(nodes, FIELD_PIECE);
    const size_t components = (size_t)reading->dataset->components;
    double *block = memory_new(components * piece, sizeof *block), *values[FIELD_COUNT] = {0};
    for (size_t i = 0; i < components && i < (size_t)c->grid.dimensions; i++)
        values[(size_t)reading->dataset->field + i] = block + i * piece;
    Status status = STATUS_OK;
    for (size_t first = 0; first < nodes && status == STATUS_OK; first += piece) {
        const size_t count = size_min(nodes - first, piece);
        status = source.read(source.context, first, count, values);
        for (size_t node = 0; node < count; node++)
            for (size_t i = 0; i < components; i++)
                reading->values[(first + node) * components + i] = block[i * piece + node];
    }
    free(block);
    return status;
}

static Status get(void *context) {
    Reading *reading = context;
    const NamedField *field = NULL;
    TRY(handle_match(reading->handle,
                     &(alfven_array){reading->name, reading->values, reading->count}, false,
                     &field));
    reading->dataset = &field->dataset;
    const Simulation *simulation = reading->handle->simulation;
    const Grid *grid = &simulation->plan->c->grid;
    const int place = field->dataset.field;
    if (place >= DATASET_AXIS) {
        memcpy(reading->values, grid->position[place - DATASET_AXIS],
               reading->count * sizeof(double));
        return STATUS_OK;
    }
    if (place == DATASET_POINTS) {
        for (size_t node = 0; node < grid_nodes(grid); node++)
            grid_point(grid, node, reading->values + 3 * node);
        return STATUS_OK;
    }
    TRY(handle_measure(reading->handle));
    return solver_visit(simulation->solver, place == DATASET_FLUX ? read_flux : read_field,
                        reading);
}

int alfven_get(alfven_simulation *simulation, const char *name, double *values, size_t count) {
    return (int)handle_serve(simulation, get, &(Reading){simulation, name, values, count, NULL});
}

const char *alfven_diagnostic_name(const alfven_simulation *simulation, size_t index) {
    return simulation && index < simulation->row.count ? simulation->row.names[index] : NULL;
}

static Status diagnose(void *context) {
    const Reading *reading = context;
    const DiagnosticsRow *row = &reading->handle->row;
    TRY(request_require(reading->name, "the diagnostic's name"));
    TRY(request_require(reading->values, "the place for the value"));
    Guess guess = {.word = reading->name};
    for (size_t i = 0; i < row->count; i++) {
        if (strcmp(row->names[i], reading->name) == 0) {
            TRY(handle_measure(reading->handle));
            *reading->values = row->values[i];
            return STATUS_OK;
        }
    }
    for (size_t i = 0; i < row->count; i++)
        guess_consider(&guess, row->names[i]);
    return FAIL(STATUS_USAGE, "this simulation has no diagnostic \"%s\".%s",
                word_shown(reading->name, strlen(reading->name)).text, guess_hint(&guess).text);
}

int alfven_diagnostic(alfven_simulation *simulation, const char *name, double *value) {
    return (int)handle_serve(simulation, diagnose, &(Reading){simulation, name, value, 1, NULL});
}
