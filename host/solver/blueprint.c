#include "solver/blueprint.h"

#include "base/integers.h"
#include "base/memory.h"
#include "base/ranks.h"
#include "solver/links.h"
#include "solver/tuning.h"

#include <limits.h>

/* Fourth-order differences reach two planes into the next slab, and five from a wall. */
enum { LEAST_PLANES = 4 };

int blueprint_cut(const Layout *layout, int planes, int parts, int index) {
    /* Hexagonal rows go in pairs, so that every cut looks alike. */
    const int unit = layout->staggered ? 2 : 1;
    return index == parts ? planes : (int)((int64_t)(planes / unit) * index / parts) * unit;
}

size_t blueprint_face_nodes(const Layout *layout, int face, int planes) {
    const int n[3] = {layout->n[ALONG_X], layout->n[ALONG_M], planes}, along = face / 2;
    return layout->walls[along] ? (size_t)n[(along + 1) % 3] * (size_t)n[(along + 2) % 3] : 0;
}

size_t blueprint_previous_bytes(const Blueprint *plan, int planes) {
    const Layout *layout = &plan->layout;
    return (size_t)planes * (size_t)layout->n[ALONG_M] * 2 * (size_t)layout->grid->dimensions *
           (size_t)plan->band_pitch * layout->scalar_size;
}

static Status share_between_ranks(Blueprint *plan) {
    const Layout *layout = &plan->layout;
    const int planes = layout->n[ALONG_S], ranks = ranks_count();
    const int most = int_max(planes / LEAST_PLANES, 1);
    if (ranks > 1 && !layout_has(layout, ALONG_S))
        return FAIL(STATUS_USAGE, "too many ranks for the grid: a one-dimensional grid is not "
                                  "split. Run it on one rank.");
    if (ranks > most)
        return FAIL(STATUS_USAGE,
                    "too many ranks for the grid: it is split along %c, each rank needs %d of the "
                    "%d nodes there, and there are %d ranks. Use at most %d, or a finer grid.",
                    "xyz"[layout->axis[ALONG_S]], LEAST_PLANES, planes, ranks, most);
    plan->first_plane = blueprint_cut(layout, planes, ranks, ranks_self());
    plan->planes = blueprint_cut(layout, planes, ranks, ranks_self() + 1) - plan->first_plane;
    return STATUS_OK;
}

/* A slab must fit a buffer, and the kernels count its nodes in 32 bits. */
static bool slab_fits(const Layout *layout, const DeviceInfo *device, int planes) {
    return layout_bytes(layout, planes) <= device->max_allocation &&
           layout_plane_nodes(layout) * (size_t)planes < (size_t)1 << 30 &&
           layout_stride(layout, ALONG_S) < INT_MAX / 3;
}

static Status split_into_slabs(const DeviceInfo *device, Blueprint *plan) {
    const Layout *layout = &plan->layout;
    const int unit = layout->staggered ? 2 : 1, most = int_max(plan->planes / LEAST_PLANES, 1);
    for (plan->slab_count = 1; plan->slab_count <= most; plan->slab_count++) {
        const size_t units =
            size_parts((size_t)plan->planes, (size_t)unit * (size_t)plan->slab_count);
        if (slab_fits(layout, device, int_min((int)units * unit, plan->planes))) {
            plan->open = plan->slab_count > 1 || ranks_count() > 1;
            return STATUS_OK;
        }
    }
    return FAIL(STATUS_DEVICE,
                "not enough memory: the thinnest slice of this grid takes %.4g MB, more than one "
                "buffer of %s can hold (%.4g MB). Use a smaller grid, or make its last axis the "
                "longest.",
                (double)layout_bytes(layout, int_min(plan->planes, LEAST_PLANES)) / 1e6,
                device->name, (double)device->max_allocation / 1e6);
}

/* Looking at the state takes a few per cent of the memory that the state takes. */
static void size_observation(const SolverOptions *options, const DeviceInfo *device,
                             Blueprint *plan) {
    const Layout *layout = &plan->layout;
    const Path path = plan->tuning.path;
    const size_t plane_nodes = layout_plane_nodes(layout), rows = (size_t)layout->n[ALONG_M];
    const size_t nodes = plane_nodes * (size_t)plan->planes;
    plan->observe_width = tuning_natural_width(device, options->scheme->choice.precision, path);
    plan->observe_group = path == PATH_NODE ? int_min(plan->tuning.group, 64) : 1;

    /* On a CPU a band should stay in the cache between the kernels that write and read it. */
    size_t band_nodes = size_max(nodes / 8, 1 << 15);
    if (path == PATH_VECTOR)
        band_nodes = size_min(band_nodes, size_max(1 << 18, 16 * plane_nodes));
    plan->band_values = 2 + 2 * layout->grid->dimensions;
    plan->band_pitch = (layout->n[ALONG_X] + 15) / 16 * 16 + 8;
    plan->band_plane_bytes = (layout_has(layout, ALONG_M) ? rows + 4 : 1) *
                             (size_t)plan->band_values * (size_t)plan->band_pitch *
                             layout->scalar_size;
    const size_t slab_planes = size_parts((size_t)plan->planes, (size_t)plan->slab_count) + 1;
    plan->band_planes = (int)size_min(size_max(band_nodes / plane_nodes, 8), slab_planes);
    /* Two ghost planes on each side, and one more each to reach a wall. */
    plan->band_bytes =
        (layout_has(layout, ALONG_S) ? (size_t)plan->band_planes + 6 : 1) * plan->band_plane_bytes +
        2 * (size_t)MARGIN * layout->scalar_size;

    const size_t groups = (size_t)device->compute_units * (path == PATH_NODE ? 16 : 4);
    const size_t band_rows = (size_t)plan->band_planes * rows;
    const size_t bands =
        (size_t)plan->slab_count * size_parts(slab_planes, (size_t)plan->band_planes);
    plan->group_rows = (int)size_parts(band_rows, groups);
    plan->tally_count = bands * size_parts(band_rows, (size_t)plan->group_rows);
    plan->slope_count = grid_has_walls(layout->grid) ? 4 * (size_t)plan->planes + 2 * rows : 0;

    const size_t node_bytes =
        (size_t)int_max(layout->kinetics->state_channels, SAMPLE_COUNT) * layout->scalar_size;
    plan->staging_nodes = size_min(size_max(nodes / 32, 2048), FIELD_PIECE);
    plan->staging_nodes = size_min(plan->staging_nodes, device->max_allocation / node_bytes / 2);
    plan->staging_bytes = plan->staging_nodes * node_bytes + MARGIN * layout->scalar_size;
    plan->axis_stride = int_max(int_max(layout->n[0], layout->n[1]), layout->n[2]) + MARGIN;
}

Status blueprint_create(const SolverOptions *options, const DeviceInfo *device, Blueprint *plan) {
    const Grid *grid = options->grid;
    const Precision precision = options->scheme->choice.precision;
    if (precision == PRECISION_DOUBLE && !device->has_double)
        return FAIL(STATUS_DEVICE,
                    "%s has no double precision. Set model.precision to \"single\", or choose "
                    "another device with --device (see `alfven devices`).",
                    device->name);
    if (grid->hexagonal && !grid->periodic[0] &&
        (options->walls[0].velocity == WALL_FREE_SLIP ||
         options->walls[1].velocity == WALL_FREE_SLIP))
        return FAIL(STATUS_USAGE,
                    "the hexagonal lattice has no mirror line across x, so a wall there "
                    "cannot be free-slip. Put the walls across y, or choose the square "
                    "lattice.");
    *plan = (Blueprint){.tuning = options->tuning};
    layout_choose_axes(grid, &plan->layout);
    const int alignment =
        tuning_choose_path(device, precision, plan->layout.n[ALONG_X], &plan->tuning);
    layout_create(grid, options->scheme, alignment, &plan->layout);
    TRY(share_between_ranks(plan));
    TRY(split_into_slabs(device, plan));
    const int thinnest = blueprint_cut(&plan->layout, plan->planes, plan->slab_count, 1);
    plan->parts = tuning_choose_blocking(device, &plan->layout, thinnest, &plan->tuning);
    size_observation(options, device, plan);
    return STATUS_OK;
}

static size_t device_bytes(const SolverOptions *options, const Blueprint *plan) {
    const Layout *layout = &plan->layout;
    size_t scalars = plan->tally_count * TALLY_COUNT + plan->slope_count * 3 +
                     (size_t)plan->axis_stride * 3 * AXIS_COLUMNS;
    /* The link table is small, and its size known only once it is made. */
    size_t bytes = plan->band_bytes + plan->staging_bytes + ((size_t)64 << 10);
    const size_t crossings = plan->open ? crossings_bound(layout) : 0;
    bytes +=
        crossings * (8 * sizeof(int) + (2 * (size_t)plan->slab_count + 2) * layout->value_size);
    for (int i = 0; i < plan->slab_count; i++) {
        const int planes = blueprint_cut(layout, plan->planes, plan->slab_count, i + 1) -
                           blueprint_cut(layout, plan->planes, plan->slab_count, i);
        bytes += layout_bytes(layout, planes);
        bytes += options->tracks_change ? blueprint_previous_bytes(plan, planes) : 0;
        for (int face = 0; face < FACE_COUNT; face++)
            scalars += 6 * blueprint_face_nodes(layout, face, planes);
    }
    return bytes + scalars * layout->scalar_size;
}

Status solver_plan(const SolverOptions *options, const DeviceInfo *device, Footprint *footprint) {
    const DeviceInfo unlimited = {.name = "any device",
                                  .kind = DEVICE_DISCRETE_GPU,
                                  .has_double = true,
                                  .compute_units = 1,
                                  .max_group = 256,
                                  .memory = SIZE_MAX,
                                  .max_allocation = SIZE_MAX};
    device = device ? device : &unlimited;
    Blueprint plan;
    TRY(blueprint_create(options, device, &plan));
    *footprint = (Footprint){.device_bytes = device_bytes(options, &plan),
                             .bytes_per_update = 2 * plan.layout.kinetics->channel_count *
                                                 (int)plan.layout.value_size,
                             .slabs = plan.slab_count,
                             .tuning = plan.tuning};

    size_t room = device->memory;
    if (device->shares_host_memory)
        room = size_min(room, memory_available() / (size_t)ranks_count_on_host());
    if (footprint->device_bytes <= room)
        return STATUS_OK;
    const double per_node =
        (double)footprint->device_bytes / ((double)layout_plane_nodes(&plan.layout) * plan.planes);
    return FAIL(STATUS_DEVICE,
                "not enough memory: the run needs %.4g GB on %s, which has %.4g GB to give. That "
                "holds about %.3g million nodes. Use a smaller grid or a lower model.precision, or "
                "share the grid between devices with mpirun.",
                (double)footprint->device_bytes / 1e9, device->name, (double)room / 1e9,
                (double)room / per_node / 1e6);
}
