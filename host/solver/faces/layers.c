/* The nodes at which the wall law stands in for a Hartmann layer, and their part in the
 * diagnostics.
 */
#include "base/integers.h"
#include "base/list.h"
#include "base/ranks.h"
#include "solver/faces/faces.h"
#include "solver/faces/layer_fit.h"
#include "solver/forces/network_options.h"
#include "solver/internal.h"

#include <math.h>
#include <stdlib.h>

/* The fit is tabulated against the root of the field, as it is asked for. */
enum { FIT_POINTS = 256 };

typedef struct {
    LayerFit fits[FIT_POINTS + 2];
    bool known[FIT_POINTS + 2];
} FitTable;

typedef struct {
    const SolverOptions *options;
    FitTable **tables[3]; /* [axis][2·index + side] */
    FitTable *curved;
    LIST(LayerNode) nodes;
} Listing;

static LayerFit fit_at(Listing *listing, int axis, int index, int side, bool flat, double field) {
    const SolverOptions *options = listing->options;
    const Grid *grid = options->grid;
    const double peak = options->applied.peak;
    const bool alike = !grid->stretched[axis] && index > 0 && index < grid->n[axis] - 1;
    const int place = alike ? (side ? grid->n[axis] - 2 : 1) : index;
    FitTable **table = flat ? &listing->tables[axis][2 * place + side] : &listing->curved;
    *table = *table ? *table : memory_new(1, sizeof **table);
    const double position = FIT_POINTS * sqrt(fmin(fabs(field) / peak, 1));
    LayerFit fit = {0};
    for (int point = (int)position; point <= (int)position + 1; point++) {
        const double rate = pow(peak * pow((double)point / FIT_POINTS, 2), 2) * options->units.dt /
                            options->units.resistivity;
        if (!(*table)->known[point])
            (*table)->fits[point] = flat ? layer_fit(grid, options->scheme, axis, place, side, rate)
                                         : layer_fit_curved(options->scheme, rate);
        (*table)->known[point] = true;
        const LayerFit *known = &(*table)->fits[point];
        const double weight = 1 - fabs(position - point);
        fit = (LayerFit){fit.friction + weight * known->friction, fit.shear + weight * known->shear,
                         fit.viscous + weight * known->viscous, fit.joule + weight * known->joule};
    }
    return fit;
}

/* The face or the body on one side of a fluid node, or -1 if the law does not serve it. */
static int wall_beside(const SolverOptions *options, size_t node, int axis, int side, bool *flat) {
    *flat = true;
    const Grid *grid = options->grid;
    int at[3];
    grid_index(grid, node, at);
    if (!grid->periodic[axis] && at[axis] == side * (grid->n[axis] - 1)) {
        const int face = 2 * axis + side;
        const VelocityWall kind = options->walls[face].velocity;
        const bool holds = kind == WALL_NO_SLIP || kind == WALL_MOVING;
        return holds && !faces_is_active(options, face) ? face : -1;
    }
    int offset[3] = {0};
    offset[axis] = 2 * side - 1;
    const size_t next = grid_beside(grid, node, offset);
    const int body = solids_body(options->solids, next);
    *flat =
        body && !solids_cut_cell(options->solids, node) && !solids_cut_cell(options->solids, next);
    return body && (*flat || !grid_is_stretched(grid)) &&
                   options->materials[body - 1].velocity.term_count == 0
               ? contact_of_body(body)
               : -1;
}

/* In lattice cells. */
static double cell_volume(const Grid *grid, const int at[3]) {
    double volume = 1;
    for (int axis = 0; axis < 3; axis++)
        volume *= grid->stretched[axis] ? grid->width[axis][at[axis]] / grid->dx : 1;
    return volume;
}

/* Along the normal of a solid, which is taken from how far the surface reaches along each link. */
static double field_across_solid(const SolverOptions *options, size_t node, const double field[3]) {
    double normal[3] = {0}, across = 0, square = 0;
    for (int code = 0; code < 27; code++) {
        const int offset[3] = {code % 3 - 1, code / 3 % 3 - 1, code / 9 - 1};
        if (!solids_body(options->solids, grid_beside(options->grid, node, offset)))
            continue;
        const double reach = 1.01 - solids_distance(options->solids, node, offset);
        for (int axis = 0; axis < 3; axis++)
            normal[axis] += reach * offset[axis];
    }
    for (int axis = 0; axis < 3; axis++) {
        across += normal[axis] * field[axis];
        square += normal[axis] * normal[axis];
    }
    return square > 0 ? across / sqrt(square) : 0;
}

static void list_wall(Listing *listing, size_t node, int axis, int side, bool flat,
                      LayerNode entry) {
    const SolverOptions *options = listing->options;
    const Grid *grid = options->grid;
    int at[3];
    double point[3], field[3], velocity[3] = {0};
    grid_index(grid, node, at);
    grid_point(grid, node, point);
    options_applied_field(options, point, field);
    const double across = flat ? field[axis] : field_across_solid(options, node, field);
    if (fabs(across) <= 1e-6 * options->applied.peak)
        return;
    const LayerFit fit = fit_at(listing, axis, at[axis], side, flat, across);
    const bool is_face = entry.contact < FACE_COUNT;
    if (is_face)
        options_wall_velocity(options, entry.contact, node, velocity);
    entry.axis = flat ? axis : -1;
    entry.friction = (float)fit.friction;
    /* A solid's links have counted all the rest. */
    entry.shear = (float)(is_face ? fit.shear : fit.friction);
    entry.viscous = (float)fit.viscous;
    entry.joule = (float)fit.joule;
    entry.volume = (float)cell_volume(grid, at);
    point[axis] += (side - 0.5) * grid->width[axis][at[axis]];
    for (int a = 0; a < 3; a++) {
        entry.wall[a] = (float)(velocity[a] / options->applied.speed);
        const double arm =
            is_face ? 0
                    : point[a] - options->solids->bodies[entry.contact - FACE_COUNT].centroid[a];
        entry.arm[a] =
            (float)((grid->periodic[a] ? remainder(arm, grid->size[a]) : arm) / grid->dx);
    }
    LIST_ADD(listing->nodes, entry);
}

static void list_node(Listing *listing, const Layout *layout, const Frame *frame, LayerNode entry) {
    const SolverOptions *options = listing->options;
    const size_t node =
        layout_node(layout, (int[]){entry.x, entry.m, frame->first_plane + entry.s});
    const size_t first = listing->nodes.count;
    for (int face = 0; face < FACE_COUNT && !solids_body(options->solids, node); face++) {
        bool flat = true;
        entry.contact = wall_beside(options, node, face / 2, face % 2, &flat);
        if (entry.contact >= 0)
            list_wall(listing, node, face / 2, face % 2, flat, entry);
    }
    if (listing->nodes.count > first)
        listing->nodes.items[first].walls = (int)(listing->nodes.count - first);
}

static void list_slab(Listing *listing, const Layout *layout, const Frame *frame) {
    for (int s = 0; s < frame->planes; s++) {
        for (int m = 0; m < frame->rows; m++) {
            const int plane = frame->first_plane + s;
            const bool whole =
                listing->options->solids ||
                (layout->walls[ALONG_M] && (m == 0 || m == frame->rows - 1)) ||
                (layout->walls[ALONG_S] && (plane == 0 || plane == frame->all_planes - 1));
            for (int x = 0; x < frame->nx; x += whole ? 1 : int_max(frame->nx - 1, 1))
                list_node(listing, layout, frame, (LayerNode){.x = x, .m = m, .s = s});
        }
    }
}

void layers_create(Solver *solver) {
    const SolverOptions *options = &solver->options;
    if (!options->applied.wall_law)
        return;
    Listing listing = {.options = options};
    for (int axis = 0; axis < 3; axis++)
        listing.tables[axis] = memory_new(2 * (size_t)options->grid->n[axis], sizeof(FitTable *));
    for (Slab *slab = solver->slabs; slab < solver->slabs + solver->blueprint.slab_count; slab++) {
        listing.nodes.count = 0;
        list_slab(&listing, &solver->blueprint.layout, &slab->frame);
        slab->layer_count = listing.nodes.count;
        if (slab->layer_count == 0)
            continue;
        for (size_t i = 0; i < slab->layer_count; i++)
            solver->has_layers[listing.nodes.items[i].contact] = true;
        slab->layers = buffer_create(&solver->work, slab->layer_count * sizeof(LayerNode),
                                     listing.nodes.items);
        slab->layer_sums = buffer_create(&solver->work,
                                         size_parts(slab->layer_count, LAYER_CHUNK) * LAYER_SUMS *
                                             solver->blueprint.layout.scalar_size,
                                         NULL);
    }
    for (int axis = 0; axis < 3; axis++) {
        for (int i = 0; i < 2 * options->grid->n[axis]; i++)
            free(listing.tables[axis][i]);
        free(listing.tables[axis]);
    }
    free(listing.curved);
    free(listing.nodes.items);
}

#define LAYERS(solver, slab)                                                                       \
    OBSERVING(solver, slab), MEMORY((slab)->layers), INTEGER((slab)->layer_count),                 \
        SCALAR_OF((solver)->blueprint.layout.scalar_size, lorentz_lattice_speed(solver))

void layers_rub(Solver *solver) {
    for (const Slab *slab = solver->slabs; slab < solver->slabs + solver->blueprint.slab_count;
         slab++)
        if (slab->layer_count > 0)
            LAUNCH(&solver->work, solver->kernels[KERNEL_RUB], slab->layer_count,
                   solver->line_group, LAYERS(solver, slab));
}

static void add_slab(Solver *solver, const Slab *slab, int contact, double sums[LAYER_SUMS]) {
    const Layout *layout = &solver->blueprint.layout;
    const size_t chunks = size_parts(slab->layer_count, LAYER_CHUNK);
    if (chunks == 0)
        return;
    void *scalars = memory_new(chunks * LAYER_SUMS, layout->scalar_size);
    LAUNCH_COSTING((double)slab->layer_count, &solver->work, solver->kernels[KERNEL_SUM_LAYERS],
                   chunks, solver->line_group, LAYERS(solver, slab), INTEGER(contact),
                   MEMORY(slab->layer_sums));
    buffer_read(&solver->work, &slab->layer_sums, 0, chunks * LAYER_SUMS * layout->scalar_size,
                scalars);
    work_finish(&solver->work);
    for (size_t i = 0; i < chunks * LAYER_SUMS; i++)
        sums[i % LAYER_SUMS] += scalar_at(layout, scalars, i);
    free(scalars);
}

/* `sums` are means over the box. */
static void add_drag(const Solver *solver, int contact, const double sums[LAYER_SUMS],
                     Diagnostics *d) {
    const Units *units = &solver->options.units;
    const double *size = solver->options.grid->size, scale = units->dx / pow(units->dt, 2);
    for (int a = 0; a < 3; a++) {
        if (contact < FACE_COUNT && solver->wetted[contact] > 0)
            d->wall_shear[contact][a] +=
                scale * sums[LOAD_FORCE + a] * size[contact / 2] / solver->wetted[contact];
        if (contact < FACE_COUNT)
            continue;
        const double volume = size[0] * size[1] * size[2];
        d->solid_force[contact - FACE_COUNT][a] += scale * volume * sums[LOAD_FORCE + a];
        d->solid_torque[contact - FACE_COUNT][a] +=
            scale * volume * units->dx * sums[LOAD_TORQUE + a];
    }
}

void layers_measure(Solver *solver, Diagnostics *d) {
    const SolverOptions *options = &solver->options;
    const Grid *grid = options->grid;
    double sums[MAX_CONTACTS][LAYER_SUMS] = {{0}}, cells = 1;
    for (int contact = 0; contact < MAX_CONTACTS; contact++)
        for (int i = 0; solver->has_layers[contact] && i < solver->blueprint.slab_count; i++)
            add_slab(solver, &solver->slabs[i], contact, sums[contact]);
    for (int axis = 0; axis < 3; axis++)
        cells *= grid->stretched[axis] ? grid->size[axis] / grid->dx : grid->n[axis];
    const double power = observed_scale(&options->units, (Dimension){.length = 2, .time = -3}) /
                         (options->solids ? options->solids->fluid_share : 1);
    const int contacts = FACE_COUNT + (options->solids ? options->solids->body_count : 0);
    for (int contact = 0; contact < contacts; contact++) {
        double *own = sums[contact];
        ranks_sum(own, LAYER_SUMS);
        for (int i = 0; i < LAYER_SUMS; i++)
            own[i] /= cells;
        add_drag(solver, contact, own, d);
        const double unseen = power * (own[LAYER_VISCOUS] + own[LAYER_JOULE]);
        d->ohmic += power * own[LAYER_JOULE];
        d->dissipation += unseen;
        d->departure.dissipation += unseen;
        d->departure.force_work += power * own[LAYER_RUBBED];
        d->departure.wall_work += contact < FACE_COUNT ? power * own[LAYER_WALL_WORK] : 0;
    }
}
