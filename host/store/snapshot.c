#include "store/snapshot.h"

#include "base/memory.h"
#include "base/text.h"
#include "store/hdf_layout.h"
#include "store/hdf_read.h"
#include "json/json.h"

#include <stdlib.h>
#include <string.h>

/* Nodes converted at a time: few enough to stay in the cache from one component to the next. */
enum { BLOCK = 4096 };

SnapshotContents snapshot_contents(const Grid *grid, Precision precision,
                                   const FieldTable *fields) {
    const int bytes = precision == PRECISION_DOUBLE ? 8 : 4;
    SnapshotContents contents = {.grid = grid};
    for (int i = 0; i < fields->count; i++) {
        const FieldDeclaration *field = &fields->fields[i];
        const FieldRange range = field_range(field, grid);
        contents.datasets[contents.count++] =
            (Dataset){field->name, range.first, range.count, bytes};
        if (field->first == FIELD_CURRENT)
            contents.datasets[contents.count++] = (Dataset){"flux", DATASET_FLUX, 1, bytes};
    }
    if (grid->hexagonal)
        contents.datasets[contents.count++] = (Dataset){"points", DATASET_POINTS, 3, 8};
    return contents;
}

static bool is_written(const Snapshot *snapshot, const Dataset *dataset) {
    return dataset->field != DATASET_FLUX || snapshot->flux;
}

typedef struct {
    const Snapshot *snapshot;
    Stream *stream;
    uint64_t offsets[MOST_DATASETS];
} Writer;

/* For free(), or NULL. What may change on resuming is left out, so that it changes no snapshot. */
static char *lasting_part(const char *case_text) {
    static const char *const passing[] = {"title", "description", "time", "output",
                                          "clean_divergence_every"};
    cJSON *tree = NULL;
    if (!case_text || json_read(case_text, &tree) != STATUS_OK)
        return NULL;
    for (size_t i = 0; i < COUNT_OF(passing); i++)
        cJSON_DeleteItemFromObjectCaseSensitive(tree, passing[i]);
    char *text = json_write(tree);
    cJSON_Delete(tree);
    return text;
}

static Status write_layout(Writer *writer) {
    const SnapshotContents *contents = writer->snapshot->contents;
    const Grid *grid = contents->grid;
    HdfLayout layout;
    char *record = lasting_part(contents->case_text);
    hdf_layout_begin(&layout, 6 + (record ? strlen(record) / 256 : 0));
    char *stamp = series_stamp(writer->snapshot->instant);
    hdf_layout_string(&layout, "comment", stamp);
    free(stamp);
    hdf_layout_integer(&layout, "format_version", FORMAT_VERSION);
    hdf_layout_number(&layout, "time", writer->snapshot->instant.time);
    hdf_layout_integer(&layout, "step", writer->snapshot->instant.step);
    if (record)
        hdf_layout_string(&layout, "case", record);
    free(record);
    uint64_t axes[3] = {0};
    hsize_t shape[4];
    const int dimensions = grid->dimensions == 3 ? 3 : 2;
    for (int axis = 0; axis < dimensions; axis++) {
        hsize_t *length = &shape[dimensions - 1 - axis];
        *length = (hsize_t)grid->n[axis];
        axes[axis] =
            hdf_layout_array(&layout, (char[]){"xyz"[axis], 0}, H5T_NATIVE_DOUBLE, 1, length);
    }
    shape[dimensions] = 3;
    for (int i = 0; i < contents->count; i++) {
        const Dataset *dataset = &contents->datasets[i];
        if (!is_written(writer->snapshot, dataset))
            continue;
        writer->offsets[i] =
            hdf_layout_array(&layout, dataset->name,
                             dataset->value_bytes == 8 ? H5T_NATIVE_DOUBLE : H5T_NATIVE_FLOAT,
                             dimensions + (dataset->components > 1), shape);
    }
    TRY(hdf_layout_end(&layout, writer->stream));
    for (int axis = 0; axis < dimensions; axis++)
        TRY(stream_write(writer->stream, axes[axis], grid->position[axis],
                         (size_t)grid->n[axis] * sizeof(double)));
    return STATUS_OK;
}

static void pack(const Snapshot *snapshot, const Dataset *dataset, const Piece *piece, size_t start,
                 size_t count, void *block) {
    double *doubles = block;
    float *floats = block;
    if (dataset->field == DATASET_POINTS) {
        for (size_t i = 0; i < count; i++)
            grid_point(snapshot->contents->grid, piece->first + start + i, &doubles[3 * i]);
        return;
    }
    const size_t stride = (size_t)dataset->components;
    for (size_t c = 0; c < stride; c++) {
        const double *values = dataset->field == DATASET_FLUX ? snapshot->flux + piece->first
                                                              : piece->values[dataset->field + c];
        if (dataset->value_bytes == 8)
            for (size_t i = 0; i < count; i++)
                doubles[stride * i + c] = values ? values[start + i] : 0;
        else
            for (size_t i = 0; i < count; i++)
                floats[stride * i + c] = values ? (float)values[start + i] : 0;
    }
}

static Status write_piece(void *context, const Piece *piece) {
    Writer *writer = context;
    const SnapshotContents *contents = writer->snapshot->contents;
    for (int i = 0; i < contents->count; i++) {
        const Dataset *dataset = &contents->datasets[i];
        if (!is_written(writer->snapshot, dataset))
            continue;
        const size_t node_bytes = (size_t)dataset->components * (size_t)dataset->value_bytes;
        char *room = stream_room(writer->stream, piece->count * node_bytes);
        for (size_t start = 0; start < piece->count; start += BLOCK) {
            const size_t count = piece->count - start < BLOCK ? piece->count - start : BLOCK;
            pack(writer->snapshot, dataset, piece, start, count, room + start * node_bytes);
        }
        TRY(stream_send(writer->stream, writer->offsets[i] + piece->first * node_bytes, false));
    }
    return STATUS_OK;
}

/* Leaves out the z components of a 2D grid, which are zero. */
static unsigned fields_to_read(const SnapshotContents *contents) {
    unsigned fields = 0;
    for (int i = 0; i < contents->count; i++) {
        const Dataset *dataset = &contents->datasets[i];
        for (int c = 0; c < dataset->components && c < contents->grid->dimensions; c++)
            fields |= dataset->field < FIELD_COUNT ? 1U << (dataset->field + c) : 0;
    }
    return fields;
}

Status snapshot_write(Queue *queue, const Snapshot *snapshot, const char *path) {
    Writer writer = {.snapshot = snapshot, .stream = stream_begin(queue, path)};
    Status status = write_layout(&writer);
    if (status == STATUS_OK)
        status = pieces_visit(snapshot->pieces, snapshot->fields,
                              fields_to_read(snapshot->contents), write_piece, &writer);
    return stream_end(writer.stream, status);
}

unsigned snapshot_lacking(const Snapshot *snapshot) {
    unsigned lacking = 0;
    for (int i = 0; i < snapshot->contents->count; i++)
        lacking |= (unsigned)!is_written(snapshot, &snapshot->contents->datasets[i]) << i;
    return lacking;
}

void snapshot_find_lacking(const char *path, const SnapshotContents *contents, unsigned *lacking) {
    hdf_lock();
    hid_t file = H5I_INVALID_HID;
    if (hdf_open(path, "snapshot", &file) == STATUS_OK) {
        *lacking = 0;
        for (int i = 0; i < contents->count; i++)
            *lacking |= (unsigned)(H5Lexists(file, contents->datasets[i].name, H5P_DEFAULT) <= 0)
                        << i;
    }
    H5Fclose(file);
    hdf_unlock();
}
