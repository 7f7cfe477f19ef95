#include "solver/setup/blueprint.h"

#include "base/integers.h"
#include "base/memory.h"
#include "base/ranks.h"
#include "device/throttle.h"
#include "solver/faces/faces.h"
#include "solver/faces/links.h"
#include "solver/forces/network_options.h"
#include "solver/forces/terms.h"
#include "solver/setup/tuning.h"
#include "solver/solids/cuts.h"
#include "solver/solids/solid_tables.h"

#include <limits.h>
#include <math.h>
#include <stdio.h>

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

int solver_state_values(const Scheme *scheme) {
    return scheme->kinetics.state_channels + (scheme->has_potential ? KEPT_ARRAYS : 0);
}

static Status share_between_ranks(Blueprint *blueprint) {
    const Layout *layout = &blueprint->layout;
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
    blueprint->first_plane = blueprint_cut(layout, planes, ranks, ranks_self());
    blueprint->planes =
        blueprint_cut(layout, planes, ranks, ranks_self() + 1) - blueprint->first_plane;
    return STATUS_OK;
}

/* The kernels count in 32 bits a slab's nodes, the values of three planes, those of a slab's walls,
 * and the lists of values that cross between slabs. */
enum { MOST_SLAB_NODES = (1 << 30) - 1, MOST_PLANE_VALUES = INT_MAX / 3 - 1 };

static size_t wall_values(const Layout *layout, int planes) {
    size_t values = MARGIN;
    for (int face = 0; face < FACE_COUNT; face++)
        values += (size_t)layout->face_values[face] * blueprint_face_nodes(layout, face, planes);
    return values;
}

/* The share that a slab takes of the first of those limits that it would reach. */
static double index_load(const Layout *layout, int planes) {
    const double nodes = (double)layout_plane_nodes(layout) * planes;
    const size_t listed = size_max(wall_values(layout, planes), 8 * crossings_bound(layout));
    return fmax(fmax(nodes / MOST_SLAB_NODES, (double)listed / INT_MAX),
                (double)layout_stride(layout, ALONG_S) / MOST_PLANE_VALUES);
}

/* Wherever the slab lies. */
static size_t arrays_bytes(const Blueprint *blueprint, int planes) {
    return blueprint->network.grid
               ? network_lay_out(&blueprint->network, &(NetworkSlab){.planes = planes})
               : 0;
}

/* Its largest buffer. Between close walls, that can be their values. */
static size_t slab_bytes(const Blueprint *blueprint, int planes) {
    const Layout *layout = &blueprint->layout;
    const size_t tables = blueprint->network.grid ? arrays_bytes(blueprint, planes + 1) +
                                                        layout_bytes(layout, planes) / 2
                                                  : 0;
    return size_max(size_max(layout_bytes(layout, planes), tables),
                    wall_values(layout, planes) * layout->scalar_size);
}

static int thickest_slab(const Blueprint *blueprint, int slabs) {
    const int unit = blueprint->layout.staggered ? 2 : 1;
    const size_t units = size_parts((size_t)blueprint->planes, (size_t)unit * (size_t)slabs);
    return int_min((int)units * unit, blueprint->planes);
}

static int most_slabs(const Blueprint *blueprint) {
    return int_max(blueprint->planes / LEAST_PLANES, 1);
}

static bool slabs_fit(const DeviceInfo *device, const Blueprint *blueprint, int slabs) {
    const int planes = thickest_slab(blueprint, slabs);
    return slab_bytes(blueprint, planes) <= device->max_allocation &&
           index_load(&blueprint->layout, planes) <= 1;
}

/* A grid that no cut makes fit is left whole, for check_slabs to refuse. */
static void split_into_slabs(const DeviceInfo *device, Blueprint *blueprint) {
    blueprint->slab_count = 1;
    if (slabs_fit(device, blueprint, most_slabs(blueprint)))
        while (!slabs_fit(device, blueprint, blueprint->slab_count))
            blueprint->slab_count++;
    blueprint->open = blueprint->slab_count > 1 || ranks_count() > 1;
}

static Status check_slabs(const DeviceInfo *device, const Blueprint *blueprint) {
    const Layout *layout = &blueprint->layout;
    if (slabs_fit(device, blueprint, blueprint->slab_count))
        return STATUS_OK;
    const int planes = thickest_slab(blueprint, most_slabs(blueprint));
    if (index_load(layout, planes) <= 1)
        return FAIL(STATUS_DEVICE,
                    "the thinnest slice of this grid takes %.4g MB of memory, more than one buffer "
                    "of %s can hold (%.4g MB). Use a smaller grid, or make its last axis the "
                    "longest.",
                    (double)slab_bytes(blueprint, planes) / 1e6, device->name,
                    (double)device->max_allocation / 1e6);
    const double nodes = (double)layout_plane_nodes(layout);
    return FAIL(STATUS_DEVICE,
                "a section across the last axis has %.3g million nodes, past the limit of %.3g "
                "million that the kernels' 32-bit indices reach on any device. Use a smaller "
                "grid, or make its last axis the longest.",
                nodes / 1e6, nodes / index_load(layout, planes) / 1e6);
}

/* Looking at the state takes a few per cent of the memory that the state takes. */
static void size_observation(const SolverOptions *options, const DeviceInfo *device,
                             Blueprint *blueprint) {
    const Layout *layout = &blueprint->layout;
    const Path path = blueprint->tuning.path;
    const size_t plane_nodes = layout_plane_nodes(layout), rows = (size_t)layout->n[ALONG_M];
    const size_t nodes = plane_nodes * (size_t)blueprint->planes;
    blueprint->observe_group = path == PATH_NODE ? int_min(blueprint->tuning.group, 64) : 1;

    /* On a CPU a band should stay in the cache between the kernels that write and read it. On a
     * GPU, one launch reduces it. */
    size_t band_nodes = size_max(nodes / 8, 1 << 15);
    band_nodes =
        size_min(band_nodes, path == PATH_VECTOR ? size_max(1 << 18, 16 * plane_nodes) : 1 << 21);
    blueprint->observed = observed_layout(options->scheme);
    const size_t tally_bytes = (size_t)blueprint->observed.tally_values * layout->scalar_size;
    while (blueprint->observe_group > 1 &&
           (size_t)blueprint->observe_group * tally_bytes > device->local_memory)
        blueprint->observe_group /= 2;
    blueprint->band_values = 1 + (1 + options->scheme->has_field) * layout->grid->dimensions +
                             options->scheme->choice.temperature + blueprint->observed.own_values +
                             (options->solids ? 2 : 0);
    blueprint->band_pitch = (layout->n[ALONG_X] + 15) / 16 * 16 + 8;
    blueprint->band_plane_bytes = (layout_has(layout, ALONG_M) ? rows + 4 : 1) *
                                  (size_t)blueprint->band_values * (size_t)blueprint->band_pitch *
                                  layout->scalar_size;
    const size_t slab_planes =
        size_parts((size_t)blueprint->planes, (size_t)blueprint->slab_count) + 1;
    const size_t buffer_planes = device->max_allocation / blueprint->band_plane_bytes;
    /* Beside a wall a band grows to several planes, however few are asked for. */
    const size_t fitting = buffer_planes > LEAST_PLANES + 7 ? buffer_planes - 7 : LEAST_PLANES;
    blueprint->band_planes =
        (int)size_min(size_min(size_max(band_nodes / plane_nodes, 8), slab_planes), fitting);
    /* Two ghost planes on each side, and one more each to reach a wall. */
    blueprint->band_bytes = (layout_has(layout, ALONG_S) ? (size_t)blueprint->band_planes + 6 : 1) *
                                blueprint->band_plane_bytes +
                            2 * (size_t)MARGIN * layout->scalar_size;

    const size_t groups = (size_t)device->compute_units * (path == PATH_NODE ? 16 : 4);
    const size_t band_rows = (size_t)blueprint->band_planes * rows;
    const size_t bands =
        (size_t)blueprint->slab_count * size_parts(slab_planes, (size_t)blueprint->band_planes);
    /* Every group's tally is copied to the host, so on a wide GPU each takes several short rows. */
    const size_t least_rows = path == PATH_NODE ? size_min(1024 / (plane_nodes / rows), 8) : 1;
    blueprint->group_rows = (int)size_max(size_parts(band_rows, groups), least_rows);
    blueprint->tally_count = bands * size_parts(band_rows, (size_t)blueprint->group_rows);
    blueprint->slope_count =
        grid_has_walls(layout->grid) ? 4 * (size_t)blueprint->planes + 2 * rows : 0;

    const size_t node_bytes =
        (size_t)int_max(solver_state_values(options->scheme), blueprint->observed.field_values) *
        layout->scalar_size;
    blueprint->staging_nodes = size_min(size_max(nodes / 32, 2048), FIELD_PIECE);
    blueprint->staging_nodes =
        size_min(blueprint->staging_nodes, device->max_allocation / node_bytes / 2);
    blueprint->staging_bytes = blueprint->staging_nodes * node_bytes + MARGIN * layout->scalar_size;
    blueprint->axis_stride = int_max(int_max(layout->n[0], layout->n[1]), layout->n[2]) + MARGIN;
    blueprint->axis_values = (size_t)blueprint->axis_stride * 3 * AXIS_COLUMNS;
}

static Status draw(const SolverOptions *options, const DeviceInfo *device, Blueprint *blueprint) {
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
    *blueprint = (Blueprint){.tuning = options->tuning};
    layout_choose_axes(grid, &blueprint->layout);
    const int alignment =
        tuning_choose_path(device, precision, blueprint->layout.n[ALONG_X], &blueprint->tuning);
    layout_create(grid, options->scheme, alignment, &blueprint->layout);
    for (int face = 0; face < FACE_COUNT; face++)
        if (blueprint->layout.walls[face / 2])
            blueprint->layout.face_values[face] =
                faces_value_count(options, faces_of_grid(&blueprint->layout, face));
    blueprint->observe_width = tuning_natural_width(device, precision, blueprint->tuning.path);
    if (options->scheme->has_potential) {
        blueprint->network =
            options_for_network(options, &blueprint->layout, blueprint->observe_width,
                                int_min(blueprint->tuning.group, 64));
        TRY(network_check(&blueprint->network));
    }
    TRY(share_between_ranks(blueprint));
    split_into_slabs(device, blueprint);
    const int thinnest =
        blueprint_cut(&blueprint->layout, blueprint->planes, blueprint->slab_count, 1);
    blueprint->parts =
        tuning_choose_blocking(device, &blueprint->layout, thinnest, &blueprint->tuning);
    blueprint->one_group =
        !blueprint->open &&
        tuning_fits_one_group(&options->tuning, &blueprint->tuning, grid_nodes(grid));
    size_observation(options, device, blueprint);
    return STATUS_OK;
}

Status blueprint_create(const SolverOptions *options, const DeviceInfo *device,
                        Blueprint *blueprint) {
    TRY(draw(options, device, blueprint));
    return check_slabs(device, blueprint);
}

/* For each node of a memory face, at most. */
static size_t face_memory(const SolverOptions *options, const Layout *layout, int face) {
    const bool active =
        layout->walls[face / 2] && faces_is_active(options, faces_of_grid(layout, face));
    return (size_t)(active ? FACE_MEMORY + cuts_fluid_channels(layout->kinetics) : 0) +
           (options->scheme->choice.temperature ? HEAT_MEMORY : 0);
}

static size_t device_bytes(const SolverOptions *options, const Blueprint *blueprint) {
    const Layout *layout = &blueprint->layout;
    size_t scalars = blueprint->tally_count * (size_t)blueprint->observed.tally_values +
                     blueprint->slope_count * (size_t)faces_line_values(options);
    /* The link table is small, and its size known only once it is made. */
    size_t bytes = blueprint->band_bytes + blueprint->staging_bytes + ((size_t)64 << 10);
    bytes += MAX_SEGMENTS * sizeof(Segment);
    bytes += solid_tables_estimate(options, layout, blueprint->first_plane, blueprint->planes);
    const size_t crossings = blueprint->open ? crossings_bound(layout) : 0;
    bytes += crossings *
             (8 * sizeof(int) + (2 * (size_t)blueprint->slab_count + 2) * layout->value_size);
    for (int i = 0; i < blueprint->slab_count; i++) {
        const int planes = blueprint_cut(layout, blueprint->planes, blueprint->slab_count, i + 1) -
                           blueprint_cut(layout, blueprint->planes, blueprint->slab_count, i);
        bytes += layout_bytes(layout, planes) + arrays_bytes(blueprint, planes);
        if (blueprint->network.grid)
            bytes += network_own_bytes(&blueprint->network, planes);
        for (int face = 0; options->applied.wall_law && face < FACE_COUNT; face++)
            bytes += sizeof(LayerNode) * blueprint_face_nodes(layout, face, planes);
        scalars += blueprint->axis_values + terms_size(options, layout, planes) +
                   wall_values(layout, planes);
        for (int face = 0; face < FACE_COUNT; face++)
            scalars +=
                face_memory(options, layout, face) * blueprint_face_nodes(layout, face, planes);
    }
    return bytes + scalars * layout->scalar_size;
}

static Status check_room(const DeviceInfo *device, const Blueprint *blueprint, size_t bytes) {
    const DeviceRoom room = info_room(device);
    const Status slabs = check_slabs(device, blueprint);
    if (bytes <= room.bytes)
        return slabs;
    char besides[512] = "";
    if (slabs != STATUS_OK)
        snprintf(besides, sizeof besides, " Besides, %.500s", error_message());
    const double nodes = (double)layout_plane_nodes(&blueprint->layout) * blueprint->planes;
    return FAIL(STATUS_DEVICE,
                "not enough memory: the run needs %.4g GB on %s, but there is %.4g GB %s. That "
                "holds about %.3g million nodes. Use a smaller grid or a lower model.precision, or "
                "%s.%s",
                (double)bytes / 1e9, device->name, (double)room.bytes / 1e9, room.bound,
                nodes * (double)room.bytes / (double)bytes / 1e6, room.remedy, besides);
}

Status solver_plan(const SolverOptions *options, const DeviceInfo *device, Footprint *footprint) {
    const DeviceInfo unlimited = {.name = "any device",
                                  .kind = DEVICE_DISCRETE_GPU,
                                  .has_double = true,
                                  .compute_units = 1,
                                  .max_group = 256,
                                  .memory = SIZE_MAX,
                                  .local_memory = SIZE_MAX,
                                  .max_allocation = SIZE_MAX};
    Blueprint blueprint;
    TRY(draw(options, device ? device : &unlimited, &blueprint));
    *footprint =
        (Footprint){.device_bytes = device_bytes(options, &blueprint),
                    .solid_bytes = solid_tables_estimate(options, &blueprint.layout,
                                                         blueprint.first_plane, blueprint.planes),
                    .bytes_per_update = 2 * blueprint.layout.kinetics->channel_count *
                                        (int)blueprint.layout.value_size,
                    .slabs = blueprint.slab_count,
                    .latency_bound = device && device->kind != DEVICE_CPU &&
                                     grid_nodes(options->grid) <= THROTTLE_LEAST_COST,
                    .tuning = blueprint.tuning};
    return device ? check_room(device, &blueprint, footprint->device_bytes) : STATUS_OK;
}
