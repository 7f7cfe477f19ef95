#include "output/snapshot_reader.h"

#include "base/log.h"
#include "base/memory.h"
#include "base/text.h"
#include "output/hdf_read.h"

#include <math.h>
#include <stdlib.h>

typedef struct {
    const char *name;
    Field field;
    bool present, warned;
    HdfArray array;
    int axes, components;
} Input;

struct SnapshotReader {
    char *path;
    const Grid *grid;
    hid_t file;
    Input inputs[3];
};

/* Leading axes of one node may be there or not. */
static bool shape_fits(const Input *input, const Grid *grid) {
    if (input->axes < 1 || input->axes > 3)
        return false;
    for (int axis = 0; axis < 3; axis++) {
        const hsize_t length = axis < input->axes ? input->array.shape[input->axes - 1 - axis] : 1;
        if (length != (hsize_t)grid->n[axis])
            return false;
    }
    const hsize_t last = input->array.shape[input->array.rank - 1];
    return input->field == FIELD_DENSITY || last == 2 || last == 3;
}

static Status wrong_shape(const SnapshotReader *reader, const Input *input) {
    const Grid *grid = reader->grid;
    const char *components = input->field == FIELD_DENSITY ? "" : ", 3";
    Text found = {0}, wanted = {0};
    text_printf(&found, "(");
    for (int i = 0; i < input->array.rank; i++)
        text_printf(&found, "%s%llu", i ? ", " : "", (unsigned long long)input->array.shape[i]);
    for (int axis = grid->dimensions - 1; axis >= 0; axis--)
        text_printf(&wanted, "%d%s", grid->n[axis], axis ? ", " : components);
    error_set("in the snapshot %s, '%s' has the shape %s), but this grid needs (%s), that is "
              "(%sny, nx%s). Set domain.grid to match the file, or write the file in that shape.",
              reader->path, input->name, found.data, wanted.data,
              grid->dimensions == 3 ? "nz, " : "", components);
    text_free(&found);
    text_free(&wanted);
    return STATUS_USAGE;
}

static Status unreadable(const SnapshotReader *reader, const Input *input) {
    return FAIL(STATUS_IO,
                "cannot read '%s' in the snapshot %s: it is damaged, not an array of numbers, or "
                "compressed by a filter other than gzip. Write the file again.",
                input->name, reader->path);
}

static Status open_input(SnapshotReader *reader, Input *input) {
    input->present = H5Lexists(reader->file, input->name, H5P_DEFAULT) != 0;
    if (!input->present)
        return STATUS_OK;
    if (!hdf_array_open(reader->file, input->name, &input->array) || !input->array.numeric)
        return unreadable(reader, input);
    const bool vector = input->field != FIELD_DENSITY;
    input->axes = input->array.rank - vector;
    if (!shape_fits(input, reader->grid))
        return wrong_shape(reader, input);
    input->components = vector ? (int)input->array.shape[input->axes] : 1;
    return STATUS_OK;
}

static Status open_inputs(SnapshotReader *reader) {
    TRY(hdf_open(reader->path, "snapshot", &reader->file));
    bool any = false;
    for (size_t i = 0; i < COUNT_OF(reader->inputs); i++) {
        TRY(open_input(reader, &reader->inputs[i]));
        any |= reader->inputs[i].present;
    }
    if (any)
        return STATUS_OK;
    return FAIL(STATUS_IO,
                "%s is not a snapshot: it has no dataset 'density', 'velocity' or "
                "'magnetic'. %s",
                reader->path,
                H5Lexists(reader->file, "state", H5P_DEFAULT) > 0
                    ? "To continue from a checkpoint, use `alfven resume`."
                    : "Put at least one of them at the top of the file.");
}

Status snapshot_reader_open(const char *path, const Grid *grid, SnapshotReader **result) {
    SnapshotReader *reader = memory_new(1, sizeof *reader);
    *reader = (SnapshotReader){.path = memory_copy_string(path),
                               .grid = grid,
                               .inputs = {{.name = "density", .field = FIELD_DENSITY},
                                          {.name = "velocity", .field = FIELD_VELOCITY},
                                          {.name = "magnetic", .field = FIELD_MAGNETIC}}};
    const Status status = open_inputs(reader);
    if (status != STATUS_OK)
        snapshot_reader_free(reader);
    *result = status == STATUS_OK ? reader : NULL;
    return status;
}

void snapshot_reader_free(SnapshotReader *reader) {
    if (!reader)
        return;
    H5Fclose(reader->file);
    free(reader->path);
    free(reader);
}

bool snapshot_reader_has(const SnapshotReader *reader, Field field) {
    for (size_t i = 0; i < COUNT_OF(reader->inputs); i++)
        if (reader->inputs[i].field == field)
            return reader->inputs[i].present;
    return false;
}

static Status bad_value(const SnapshotReader *reader, const Input *input, size_t node,
                        double value) {
    int index[3];
    grid_index(reader->grid, node, index);
    return FAIL(STATUS_USAGE,
                "in the snapshot %s, '%s' is %g at node (%d, %d, %d), but must be %s. Correct the "
                "file.",
                reader->path, input->name, value, index[0], index[1], index[2],
                input->field == FIELD_DENSITY ? "finite and positive" : "finite");
}

/* stored[count][components] to values[component][count]. */
static Status spread(const SnapshotReader *reader, Input *input, size_t first, size_t count,
                     const double *stored, double *const *values) {
    for (size_t i = 0; i < count; i++) {
        for (int c = 0; c < input->components; c++) {
            const double value = *stored++;
            if (!isfinite(value) || (input->field == FIELD_DENSITY && value <= 0))
                return bad_value(reader, input, first + i, value);
            if (c < reader->grid->dimensions) {
                if (values[c])
                    values[c][i] = value;
            } else if (value != 0 && !input->warned) {
                input->warned = true;
                log_warning("in %s, '%s' has a z component, which a 2D run drops; a 3D grid one "
                            "node deep keeps it",
                            reader->path, input->name);
            }
        }
    }
    return STATUS_OK;
}

static Status read_input(const SnapshotReader *reader, Input *input, size_t first, size_t count,
                         double *const *values) {
    bool wanted = false;
    for (int c = 0; c < input->components; c++)
        wanted |= values[c] != NULL;
    if (!wanted)
        return STATUS_OK;
    double *stored = memory_new(count * (size_t)input->components, sizeof *stored);
    const Status status =
        hdf_array_read(&input->array, input->axes, first, count, H5T_NATIVE_DOUBLE, stored)
            ? spread(reader, input, first, count, stored, values)
            : unreadable(reader, input);
    free(stored);
    return status;
}

static Status read_fields(void *context, size_t first, size_t count,
                          double *const values[FIELD_COUNT]) {
    SnapshotReader *reader = context;
    for (int field = 0; field < FIELD_COUNT; field++)
        for (size_t i = 0; values[field] && i < count; i++)
            values[field][i] = field == FIELD_DENSITY;
    for (size_t i = 0; i < COUNT_OF(reader->inputs); i++) {
        Input *input = &reader->inputs[i];
        TRY(read_input(reader, input, first, count, values + input->field));
    }
    return STATUS_OK;
}

FieldSource snapshot_reader_fields(SnapshotReader *reader) {
    return (FieldSource){.grid = reader->grid, .read = read_fields, .context = reader};
}
