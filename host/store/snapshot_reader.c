#include "store/snapshot_reader.h"

#include "base/file.h"
#include "base/log.h"
#include "base/memory.h"
#include "base/text.h"
#include "models/every_field.h"
#include "store/folder.h"
#include "store/hdf_read.h"
#include "system/path.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_AXIS = 1 << 24, LONGEST_CASE = 1 << 20, LONGEST_LIST = 200 };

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
    Input inputs[4];
    SnapshotFacts facts;
};

static char *describe_shape(const Input *input) {
    Text text = {0};
    text_printf(&text, "'%s' has the shape (", input->name);
    for (int i = 0; i < input->array.rank; i++)
        text_printf(&text, "%s%llu", i ? ", " : "", (unsigned long long)input->array.shape[i]);
    text_printf(&text, ")");
    return text.data;
}

static bool is_vector(const Input *input) {
    return input->field == FIELD_VELOCITY || input->field == FIELD_MAGNETIC;
}

/* Leading axes of one node may be there or not. */
static bool count_nodes(const Input *input, int n[3]) {
    if (input->axes < 1 || input->axes > 3)
        return false;
    for (int axis = 0; axis < 3; axis++) {
        const hsize_t length = axis < input->axes ? input->array.shape[input->axes - 1 - axis] : 1;
        if (length < 1 || length > LONGEST_AXIS)
            return false;
        n[axis] = (int)length;
    }
    const hsize_t last = input->array.shape[input->array.rank - 1];
    return !is_vector(input) || last == 2 || last == 3;
}

/* The first field sets the shape for the others. */
static Status take_shape(SnapshotReader *reader, const Input *input) {
    SnapshotFacts *facts = &reader->facts;
    char *shape = describe_shape(input);
    int n[3];
    const bool valid = count_nodes(input, n);
    if (valid && !facts->shape) {
        facts->shape = shape;
        memcpy(facts->n, n, sizeof n);
        return STATUS_OK;
    }
    const bool fits = valid && memcmp(facts->n, n, sizeof n) == 0;
    if (!fits)
        error_set("in the snapshot %s, %s%s%s. The density needs (ny, nx) or (nz, ny, nx), and a "
                  "vector the same with a last axis of 2 or 3. Write the file in that shape.",
                  reader->path, shape, valid ? ", but " : "", valid ? facts->shape : "");
    free(shape);
    return fits ? STATUS_OK : STATUS_USAGE;
}

static Status unreadable(const SnapshotReader *reader, const Input *input) {
    TRY(hdf_check_format(reader->path, "snapshot"));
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
    const bool vector = is_vector(input);
    input->axes = input->array.rank - vector;
    TRY(take_shape(reader, input));
    input->components = vector ? (int)input->array.shape[input->axes] : 1;
    return STATUS_OK;
}

static Status read_positions(SnapshotReader *reader, int axis) {
    const char name[] = {"xyz"[axis], 0};
    const size_t n = (size_t)reader->facts.n[axis];
    HdfArray array;
    if (!hdf_array_open(reader->file, name, &array) || array.rank != 1 || array.shape[0] != n)
        return hdf_check_format(reader->path, "snapshot");
    double *position = reader->facts.position[axis] = memory_new(n, sizeof(double));
    bool good = hdf_array_read(&array, 1, 0, n, H5T_NATIVE_DOUBLE, position);
    for (size_t i = 0; good && i < n; i++)
        good = isfinite(position[i]) && (i == 0 || position[i] > position[i - 1]);
    return good ? STATUS_OK
                : FAIL(STATUS_USAGE,
                       "in the snapshot %s, the positions '%s' are not ascending numbers. Sort "
                       "them, and the fields with them.",
                       reader->path, name);
}

/* Whether some model writes this of its own accord. */
static bool is_own_field(const char *name) {
    size_t count = 0;
    FieldDeclaration *fields = every_field(&count);
    bool own = false;
    for (size_t i = 0; i < count; i++)
        own |= fields[i].first >= FIELD_OWN && strcmp(fields[i].name, name) == 0;
    free(fields);
    return own;
}

/* Whether a dataset is read, or follows from those that are. */
static bool has_meaning(const SnapshotReader *reader, const char *name) {
    for (size_t i = 0; i < COUNT_OF(reader->inputs); i++)
        if (strcmp(name, reader->inputs[i].name) == 0)
            return true;
    if (strlen(name) == 1 && strchr("xyz", *name))
        return reader->facts.position[*name - 'x'] != NULL;
    if (strcmp(name, "solid") == 0)
        return reader->facts.ours;
    if (strcmp(name, "points") == 0)
        return reader->facts.hexagonal;
    if (strcmp(name, "vorticity") == 0)
        return snapshot_reader_has(reader, FIELD_VELOCITY);
    if (strcmp(name, "pressure") == 0)
        return snapshot_reader_has(reader, FIELD_DENSITY);
    if (strcmp(name, "current") == 0 || strcmp(name, "flux") == 0)
        return snapshot_reader_has(reader, FIELD_MAGNETIC);
    return is_own_field(name);
}

static char *list_unused(const SnapshotReader *reader) {
    Text list = {0};
    char name[64];
    for (hsize_t i = 0; H5Lget_name_by_idx(reader->file, ".", H5_INDEX_NAME, H5_ITER_INC, i, name,
                                           sizeof name, H5P_DEFAULT) > 0;
         i++) {
        if (has_meaning(reader, name))
            continue;
        if (list.length > LONGEST_LIST) {
            text_printf(&list, " and more");
            break;
        }
        /* A name must not steer the terminal. */
        for (char *c = name; *c; c++)
            if ((unsigned char)*c < ' ' || *c == 127)
                *c = '?';
        text_printf(&list, "%s'%s'", list.length ? ", " : "", name);
    }
    return list.data;
}

/* For a snapshot that records no case, but still lies among the results of its run. */
static char *read_case_beside(const char *path) {
    char *whole = path_resolve(path), *slash = whole ? strrchr(whole, '/') : NULL;
    const size_t length = strlen("/fields");
    char *name = slash && (size_t)(slash - whole) >= length &&
                         strncmp(slash - length, "/fields", length) == 0
                     ? text_format("%.*s/" CASE_FILE, (int)(slash - length - whole), whole)
                     : NULL;
    Text text = {0};
    if (name && !file_read(name, LONGEST_CASE, &text))
        text_free(&text);
    free(name);
    free(whole);
    return text.data;
}

static Status read_facts(SnapshotReader *reader) {
    SnapshotFacts *facts = &reader->facts;
    const hid_t file = reader->file;
    for (int axis = 0; axis < 3; axis++)
        TRY(read_positions(reader, axis));
    facts->ours = hdf_number(file, "step", H5T_NATIVE_INT64, &facts->instant.step) &&
                  H5Aexists(file, "format_version") > 0;
    if (!hdf_number(file, "time", H5T_NATIVE_DOUBLE, &facts->instant.time))
        facts->instant.time = NAN;
    facts->hexagonal = facts->ours && H5Lexists(file, "points", H5P_DEFAULT) > 0;
    facts->case_text = hdf_string_attribute(file, "case");
    if (facts->ours && !facts->case_text)
        facts->case_text = read_case_beside(reader->path);
    facts->unused = list_unused(reader);
    return STATUS_OK;
}

static Status open_inputs(SnapshotReader *reader) {
    TRY(hdf_open(reader->path, "snapshot", &reader->file));
    for (size_t i = 0; i < COUNT_OF(reader->inputs); i++)
        TRY(open_input(reader, &reader->inputs[i]));
    if (reader->facts.shape)
        return read_facts(reader);
    const char *unused = reader->facts.unused = list_unused(reader);
    return FAIL(STATUS_IO,
                "%s is not a snapshot: it has no dataset 'density', 'velocity', "
                "'magnetic' or 'temperature'%s%s. %s",
                reader->path, unused ? ", only " : "", unused ? unused : "",
                hdf_is_checkpoint(reader->file)
                    ? "To continue from a checkpoint, use `alfven resume`."
                    : "Put at least one of them at the top of the file.");
}

Status snapshot_reader_open(const char *path, SnapshotReader **result) {
    SnapshotReader *reader = memory_new(1, sizeof *reader);
    *reader = (SnapshotReader){.path = memory_copy_string(path),
                               .inputs = {{.name = "density", .field = FIELD_DENSITY},
                                          {.name = "velocity", .field = FIELD_VELOCITY},
                                          {.name = "magnetic", .field = FIELD_MAGNETIC},
                                          {.name = "temperature", .field = FIELD_TEMPERATURE}}};
    hdf_lock();
    const Status status = open_inputs(reader);
    hdf_unlock();
    if (status != STATUS_OK)
        snapshot_reader_free(reader);
    *result = status == STATUS_OK ? reader : NULL;
    return status;
}

void snapshot_reader_free(SnapshotReader *reader) {
    if (!reader)
        return;
    hdf_lock();
    H5Fclose(reader->file);
    hdf_unlock();
    for (int axis = 0; axis < 3; axis++)
        free(reader->facts.position[axis]);
    free(reader->facts.shape);
    free(reader->facts.case_text);
    free(reader->facts.unused);
    free(reader->path);
    free(reader);
}

const SnapshotFacts *snapshot_reader_facts(const SnapshotReader *reader) {
    return &reader->facts;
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
    hdf_lock();
    const bool read =
        hdf_array_read(&input->array, input->axes, first, count, H5T_NATIVE_DOUBLE, stored);
    hdf_unlock();
    const Status status =
        read ? spread(reader, input, first, count, stored, values) : unreadable(reader, input);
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

FieldSource snapshot_reader_fields(SnapshotReader *reader, const Grid *grid) {
    reader->grid = grid;
    return (FieldSource){.grid = reader->grid, .read = read_fields, .context = reader};
}
