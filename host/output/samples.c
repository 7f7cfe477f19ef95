#include "output/samples.h"

#include "base/memory.h"
#include "store/format.h"

#include <inttypes.h>
#include <stdlib.h>

#define VALUE_COLUMNS                                                                              \
    "x,y,z,density,velocity_x,velocity_y,velocity_z,magnetic_x,magnetic_y,magnetic_z,"             \
    "vorticity_x,vorticity_y,vorticity_z,current_x,current_y,current_z"

/* Every field up to γ*, in the order of the columns. */
enum { VALUES = FIELD_PRESSURE, WINDOW = FIELD_PIECE / 4 };

static size_t axis_stride(const Grid *grid, int axis) {
    return axis == 0 ? 1 : (size_t)grid->n[0] * (size_t)(axis == 2 ? grid->n[1] : 1);
}

void samples_create(const Folder *folder, const ResultsOptions *options, bool lines,
                    Samples *samples) {
    *samples = (Samples){.samples = lines ? options->profiles : options->probes,
                         .count = lines ? options->profile_count : options->probe_count,
                         .lines = lines,
                         .digits = options->precision == PRECISION_DOUBLE ? 17 : 9};
    table_create(folder, lines ? PROFILES_FILE : PROBES_FILE,
                 lines ? "step,time,profile," VALUE_COLUMNS : "step,time,probe," VALUE_COLUMNS,
                 &samples->table);
    samples->nodes = memory_new(samples->count, sizeof(size_t));
    for (size_t i = 0; i < samples->count; i++) {
        const Sample *sample = &samples->samples[i];
        samples->nodes[i] = grid_nearest(options->grid, sample->point);
        int index[3];
        grid_index(options->grid, samples->nodes[i], index);
        if (lines)
            samples->nodes[i] -=
                (size_t)index[sample->axis] * axis_stride(options->grid, sample->axis);
    }
}

void samples_free(Samples *samples) {
    table_free(&samples->table);
    free(samples->nodes);
}

static void add_row(Text *rows, const char *lead, const Grid *grid, size_t node,
                    double *const values[], size_t at, int digits) {
    double point[3];
    grid_point(grid, node, point);
    text_printf(rows, "%s", lead);
    for (int axis = 0; axis < 3; axis++) {
        text_printf(rows, ",");
        format_exact(rows, point[axis]);
    }
    for (int field = 0; field < VALUES; field++)
        text_printf(rows, ",%.*g", digits, values[field][at]);
    text_printf(rows, "\n");
}

/* Nodes that lie close together are read in one request, since each costs a kernel launch. */
static Status add_sample(const Samples *samples, size_t index, const char *lead,
                         const FieldSource *fields, Text *rows) {
    const Grid *grid = fields->grid;
    const int axis = samples->samples[index].axis;
    const size_t count = samples->lines ? (size_t)grid->n[axis] : 1;
    const size_t stride = samples->lines ? axis_stride(grid, axis) : 1;
    const size_t batch = WINDOW / stride + 1 < count ? WINDOW / stride + 1 : count;
    const size_t span = (batch - 1) * stride + 1;
    double *store = memory_new(VALUES * span, sizeof *store), *values[FIELD_COUNT] = {0};
    for (size_t field = 0; field < VALUES; field++)
        values[field] = store + field * span;
    Status status = STATUS_OK;
    for (size_t done = 0; done < count && status == STATUS_OK; done += batch) {
        const size_t first = samples->nodes[index] + done * stride;
        const size_t nodes = count - done < batch ? count - done : batch;
        status = fields->read(fields->context, first, (nodes - 1) * stride + 1, values);
        for (size_t i = 0; i < nodes; i++)
            add_row(rows, lead, grid, first + i * stride, values, i * stride, samples->digits);
    }
    free(store);
    return status;
}

Status samples_write(Samples *samples, Instant instant, const FieldSource *fields) {
    if (!samples->count || (double)instant.step <= samples->table.last_key)
        return STATUS_OK;
    Text rows = {0}, lead = {0};
    Status status = STATUS_OK;
    for (size_t i = 0; i < samples->count && status == STATUS_OK; i++) {
        lead.length = 0;
        text_printf(&lead, "%" PRId64 ",", instant.step);
        format_exact(&lead, instant.time);
        text_printf(&lead, ",");
        if (samples->samples[i].name)
            format_csv_cell(&lead, samples->samples[i].name);
        else
            text_printf(&lead, "%zu", i);
        status = add_sample(samples, i, lead.data, fields, &rows);
    }
    if (status == STATUS_OK)
        status = table_append(&samples->table, (double)instant.step, &rows);
    text_free(&rows);
    text_free(&lead);
    return status;
}
