#include "solver/setup/tuning.h"

#include "base/caller.h"
#include "base/integers.h"
#include "base/ranks.h"

#include <stdlib.h>
#include <string.h>

static Status read_count(const char *name, int most, bool power_of_two, int *value) {
    const char *text = caller_setting(name);
    if (!text || !*text)
        return STATUS_OK;
    char *end = NULL;
    const long number = strtol(text, &end, 10);
    if (*end || number < 1 || number > most || (power_of_two && (number & (number - 1))))
        return FAIL(STATUS_USAGE, "%s is \"%s\". Set it to a %s from 1 to %d, or unset it.", name,
                    text, power_of_two ? "power of two" : "whole number", most);
    *value = (int)number;
    return STATUS_OK;
}

Status tuning_from_settings(Tuning *tuning) {
    *tuning = (Tuning){0};
    const char *path = caller_setting("ALFVEN_PATH");
    if (path && *path) {
        if (strcmp(path, "node") != 0 && strcmp(path, "vector") != 0)
            return FAIL(STATUS_USAGE,
                        "ALFVEN_PATH is \"%s\". Set it to node or vector, or unset it.", path);
        tuning->path = strcmp(path, "node") == 0 ? PATH_NODE : PATH_VECTOR;
    }
    TRY(read_count("ALFVEN_WIDTH", 16, true, &tuning->width));
    TRY(read_count("ALFVEN_DEPTH", 256, false, &tuning->depth));
    TRY(read_count("ALFVEN_TILE", 1 << 20, false, &tuning->tile));
    return read_count("ALFVEN_GROUP", 1024, true, &tuning->group);
}

int tuning_natural_width(const DeviceInfo *device, Precision precision, Path path) {
    if (path == PATH_NODE)
        return 1;
    const int floats = device->float_width >= 16 ? 16 : device->float_width >= 8 ? 8 : 4;
    return precision == PRECISION_DOUBLE ? floats / 2 : floats;
}

int tuning_choose_path(const DeviceInfo *device, Precision precision, int nx, Tuning *tuning) {
    if (tuning->path == PATH_AUTOMATIC)
        tuning->path = device->kind == DEVICE_CPU ? PATH_VECTOR : PATH_NODE;
    if (tuning->path == PATH_NODE) {
        /* 128 is whole warps and wavefronts everywhere, and leaves each the most registers. */
        *tuning = (Tuning){PATH_NODE, 1, 1, 1, tuning->group ? tuning->group : 128};
        while ((size_t)tuning->group > device->max_group)
            tuning->group /= 2;
        /* Whole 128-byte lines where that wastes little, else whole 32-byte sectors. */
        return (nx >= 1024 ? 32 : 8) * (precision == PRECISION_HALF ? 2 : 1);
    }
    if (!tuning->width)
        tuning->width = tuning_natural_width(device, precision, PATH_VECTOR);
    while (tuning->width > nx)
        tuning->width /= 2;
    tuning->group = 1;
    return tuning->width;
}

static int count_fitting(size_t room, size_t each) {
    return (int)size_min(room / each, 1 << 20);
}

/* In 3D the rows in flight, (depth + 2) planes of a tile, should fit half of `room`, since the rows
 * round a tile come in as well. */
static void block_planes(const Layout *layout, size_t room, int deepest, Tuning *tuning) {
    const size_t row = (size_t)layout_stride(layout, ALONG_M) * layout->value_size;
    const int rows = count_fitting(room / 2, row);
    tuning->depth = int_min(tuning->depth ? tuning->depth : int_clamp(rows / 16, 4, 8), deepest);
    /* The ends of the rows go a vector at a time. */
    const int unit = layout->walls[ALONG_X] ? int_max(tuning->width, 1) : 1;
    if (!tuning->tile && tuning->depth > 1)
        tuning->tile =
            int_max((int_max(rows / (tuning->depth + 2), 8) + unit / 2) / unit, 1) * unit;
}

/* In 2D whole rows are best while plenty fit `room`, as the processor sees long streams coming.
 * Otherwise, and for stencils, which touch several rows at once, a tile should fit a core's own
 * cache. OpenCL does not report that one. */
static void block_rows(const Layout *layout, size_t room, int deepest, Tuning *tuning) {
    enum { DEPTH = 16, CORE_CACHE = 1 << 20, SHORTEST_STREAM = 1536 };
    const size_t slots = (size_t)layout->slots, vector = (size_t)tuning->width * layout->value_size;
    const size_t whole = (size_t)layout->pitch * layout->value_size;
    size_t stream = whole; /* the bytes of a slot that a tile takes */
    if (layout->stencil || count_fitting(room, slots * stream) < DEPTH + DEPTH / 2) {
        const size_t fitting = size_min(room, CORE_CACHE) / (DEPTH + 2) / slots;
        const size_t tiles = stream / size_max(fitting, SHORTEST_STREAM);
        stream = size_parts(stream, size_max(tiles, 1));
    }
    /* Beyond 16, depth only spares the threads some waits, which matters where rows are short. */
    const int rows = count_fitting(room, slots * stream);
    const int most = stream < whole ? DEPTH : int_clamp(rows / 4, DEPTH, 2 * DEPTH);
    if (!tuning->depth)
        tuning->depth = int_clamp(rows - 2, 4, most);
    tuning->depth = int_min(tuning->depth, deepest);
    if (!tuning->tile && tuning->depth > 1)
        tuning->tile = (int)size_parts(stream, vector);
}

int tuning_choose_blocking(const DeviceInfo *device, const Layout *layout, int planes,
                           Tuning *tuning) {
    if (tuning->path == PATH_NODE)
        return 1;
    /* A second thread pays only when a pass takes longer than waking it. */
    const bool small = layout_plane_nodes(layout) * (size_t)planes <= 1024 && !tuning->depth;
    const int parts = small ? 1 : int_clamp(planes / 2, 1, device->compute_units);
    /* Each part must have room for the seams at both of its ends. */
    const int deepest = small ? 1 : int_max(planes / parts / 2, 1);
    /* Half of a thread's share of the cache. */
    const size_t threads = (size_t)device->compute_units * (size_t)ranks_count_on_host();
    const size_t room = (device->cache ? device->cache : (size_t)8 << 20) / 2 / threads;

    const bool has_rows = layout_has(layout, ALONG_M);
    if (has_rows)
        block_planes(layout, room, deepest, tuning);
    else
        block_rows(layout, room, deepest, tuning);
    const int strips = has_rows
                           ? layout->n[ALONG_M]
                           : (int)size_parts((size_t)layout->n[ALONG_X], (size_t)tuning->width);
    tuning->tile = tuning->tile ? int_min(tuning->tile, strips) : strips;
    return parts;
}

/* A launch costs about as much as eight nodes do, one after another. */
bool tuning_fits_one_group(const Tuning *asked, const Tuning *chosen, size_t nodes) {
    return chosen->path == PATH_NODE && asked->depth != 1 && nodes <= 8 * (size_t)chosen->group;
}
