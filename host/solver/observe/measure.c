/* Diagnostics: the device tallies each band, and the host adds the tallies in double precision. */
#include "base/integers.h"
#include "base/ranks.h"
#include "solver/faces/faces.h"
#include "solver/internal.h"
#include "solver/setup/axes.h"

#include <math.h>
#include <stdlib.h>

enum { MAX_TALLIES = 3 * MAX_REDUCTIONS + FASTEST_COUNT };

/* The tallies of this rank, and then of all. In lattice units. */
typedef struct {
    double tally[MAX_TALLIES];
    double faces[FACE_COUNT][LINE_VALUES]; /* by memory face */
    double worst_node;
} Totals;

/* What the kernels have been told to write so far. */
typedef struct {
    size_t tallies, lines;
    size_t *first_row; /* of each tally, in the whole grid */
    int *face;         /* of each line */
} Ledger;

/* From the first node to the face, over the distance to the second. */
static double reach_of(const Grid *grid, int face) {
    const int n = grid->n[face / 2], first = face % 2 ? n - 1 : 0, second = face % 2 ? n - 2 : 1;
    const double *width = grid->width[face / 2];
    return n > 1 ? width[first] / (width[first] + width[second]) : 0;
}

static void sum_faces(Solver *solver, const Slab *slab, int begin, int end, Ledger *ledger) {
    const Layout *layout = &solver->blueprint.layout;
    const bool at_end[2] = {begin == 0, end == layout->n[ALONG_S]};
    for (int face = 0; face < FACE_COUNT; face++) {
        const int along = face / 2;
        if (!layout->walls[along] || (along == ALONG_S && !at_end[face % 2]))
            continue;
        const int lines = along == ALONG_S ? layout->n[ALONG_M] : end - begin;
        const int grid_face = faces_of_grid(layout, face);
        LAUNCH(&solver->work, solver->kernels[KERNEL_SUM_FACES], (size_t)lines, solver->line_group,
               OBSERVING(solver, slab), MEMORY(solver->band), MEMORY(slab->memory), INTEGER(face),
               SCALAR_OF(layout->scalar_size, faces_depth(layout->grid, grid_face)),
               SCALAR_OF(layout->scalar_size, reach_of(layout->grid, grid_face)), INTEGER(begin),
               INTEGER(lines), MEMORY(solver->slopes), INTEGER(ledger->lines));
        for (int i = 0; i < lines; i++)
            ledger->face[ledger->lines++] = face;
    }
}

static void reduce_planes(Solver *solver, const Slab *slab, int begin, int end, Ledger *ledger) {
    const Blueprint *blueprint = &solver->blueprint;
    const size_t rows = (size_t)slab->frame.rows, group = (size_t)blueprint->observe_group;
    const size_t tallies = size_parts((size_t)(end - begin) * rows, (size_t)blueprint->group_rows);
    const Units *units = &solver->options.units;
    const double to_lattice = units->dt / (units->dx * units->dx);
    band_load(solver, slab, begin, end, true, false);
    LAUNCH_COSTING(2.0 * (double)rows * slab->frame.nx * (end - begin), &solver->work,
                   solver->kernels[KERNEL_REDUCE], tallies * group, group, OBSERVING(solver, slab),
                   MEMORY(solver->band), INTEGER(begin), INTEGER(end),
                   SCALAR_OF(blueprint->layout.scalar_size, units->viscosity * to_lattice),
                   SCALAR_OF(blueprint->layout.scalar_size, units->resistivity * to_lattice),
                   INTEGER(blueprint->group_rows), MEMORY(solver->tallies),
                   INTEGER(ledger->tallies));
    for (size_t i = 0; i < tallies; i++)
        ledger->first_row[ledger->tallies++] =
            (size_t)begin * rows + i * (size_t)blueprint->group_rows;
    sum_faces(solver, slab, begin, end, ledger);
    loads_sum_band(solver, slab, begin, end);
}

static void collect(Solver *solver, const Ledger *ledger, Totals *totals) {
    const Layout *layout = &solver->blueprint.layout;
    const Observed *observed = &solver->blueprint.observed;
    const size_t count = (size_t)observed->tally_values;
    const int fastest = observed->sums + observed->peaks;
    void *tallies = memory_new(ledger->tallies * count, layout->scalar_size);
    const size_t sums = (size_t)faces_line_values(&solver->options);
    void *slopes = memory_new(ledger->lines * sums, layout->scalar_size);
    buffer_read(&solver->work, &solver->tallies, 0, ledger->tallies * count * layout->scalar_size,
                tallies);
    buffer_read(&solver->work, &solver->slopes, 0, ledger->lines * sums * layout->scalar_size,
                slopes);
    work_finish(&solver->work);
    for (size_t t = 0; t < ledger->tallies; t++) {
        double tally[MAX_TALLIES] = {0};
        for (size_t i = 0; i < count; i++)
            tally[i] = scalar_at(layout, tallies, t * count + i);
        if (t == 0 || tally[fastest] > totals->tally[fastest])
            totals->worst_node =
                ((double)ledger->first_row[t] + tally[fastest + FASTEST_ROW]) * layout->n[ALONG_X] +
                tally[fastest + FASTEST_X];
        for (int i = 0; i <= fastest; i++)
            totals->tally[i] =
                i < observed->sums ? totals->tally[i] + tally[i] : fmax(totals->tally[i], tally[i]);
    }
    for (size_t i = 0; i < sums * ledger->lines; i++)
        totals->faces[ledger->face[i / sums]][i % sums] += scalar_at(layout, slopes, i);
    free(tallies);
    free(slopes);
}

static void add_ranks(const Observed *observed, Totals *totals) {
    const double *peak = totals->tally + observed->sums + observed->peaks, own_peak = *peak;
    ranks_sum(totals->tally, observed->sums);
    for (int face = 0; face < FACE_COUNT; face++)
        ranks_sum(totals->faces[face], LINE_VALUES);
    ranks_max(totals->tally + observed->sums, observed->peaks + 1);
    /* The lowest node among the ranks that have the peak. */
    double negated = own_peak < *peak ? -INFINITY : -totals->worst_node;
    ranks_max(&negated, 1);
    totals->worst_node = -negated;
}

static Status total(Solver *solver, Totals *totals) {
    const Blueprint *blueprint = &solver->blueprint;
    Ledger ledger = {.first_row = memory_new(blueprint->tally_count, sizeof(size_t)),
                     .face = memory_new(blueprint->slope_count, sizeof(int))};
    band_prepare(solver);
    for (const Slab *slab = solver->slabs; slab < solver->slabs + blueprint->slab_count; slab++) {
        const int end = slab->frame.first_plane + slab->frame.planes;
        for (int begin = slab->frame.first_plane; begin < end; begin += blueprint->band_planes)
            reduce_planes(solver, slab, begin, int_min(begin + blueprint->band_planes, end),
                          &ledger);
    }
    *totals = (Totals){0};
    collect(solver, &ledger, totals);
    free(ledger.first_row);
    free(ledger.face);
    TRY(ranks_agree(solver->work.status));
    add_ranks(&blueprint->observed, totals);
    return STATUS_OK;
}

/* From the sums over the `nodes` of a face, whose fluid has this area; after its flow rate. */
static void set_heat(const Solver *solver, int face, const double *sums, double nodes, double area,
                     Diagnostics *d) {
    const Units *units = &solver->options.units;
    const double speed = units->dx / units->dt,
                 spacing = axes_wall_spacing(solver->options.grid, face);
    d->heat_flux[face] =
        sums[HEAT_CONDUCTED] / nodes *
        (solver->step > 0 ? speed : -units->thermal_diffusivity / (spacing * units->dx));
    d->heat_flux[face] += 0; /* no −0 */
    d->heat_carried[face] = sums[HEAT_CARRIED] / nodes * area * speed +
                            d->face_flow_rate[face] * units->buoyancy_offset;
}

static void set_faces(const Solver *solver, const Totals *totals, Diagnostics *d) {
    const Layout *layout = &solver->blueprint.layout;
    const Units *units = &solver->options.units;
    for (int face = 0; face < FACE_COUNT; face++) {
        if (!layout->walls[face / 2])
            continue;
        const int true_face = faces_of_grid(layout, face);
        const double nodes = (double)blueprint_face_nodes(layout, face, layout->n[ALONG_S]) *
                             solver->wetted[true_face];
        const double *sums = totals->faces[face];
        const double scale =
            units->viscosity / (units->dt * nodes * axes_wall_spacing(layout->grid, true_face));
        for (int axis = 0; axis < 3; axis++)
            d->wall_shear[true_face][axis] = nodes > 0 ? sums[LINE_SLOPES + axis] * scale : 0;
        if (nodes == 0)
            continue;
        const double *size = layout->grid->size, speed = units->dx / units->dt;
        const double area = size[(true_face / 2 + 1) % 3] * size[(true_face / 2 + 2) % 3];
        if (wall_is_crossed(solver->options.walls[true_face].velocity)) {
            d->face_flow_rate[true_face] =
                sums[LINE_FLUX] / nodes * solver->wetted[true_face] * area * speed;
            d->face_pressure[true_face] =
                sums[LINE_EXCESS] / nodes * pow(solver->options.scheme->sound_speed * speed, 2) -
                d->pressure_datum;
        }
        set_heat(solver, true_face, sums + LINE_HEAT, nodes, solver->wetted[true_face] * area, d);
    }
}

static void set_reductions(const Solver *solver, const Totals *totals, Diagnostics *d) {
    const Scheme *scheme = solver->options.scheme;
    const double nodes = solver_fluid_nodes(solver);
    for (int i = 0; i < scheme->observables.reduction_count; i++) {
        const Reduction *reduction = &scheme->observables.reductions[i];
        const int first = solver->blueprint.observed.first_tally[i];
        const double scale = observed_scale(&solver->options.units, reduction->dimension);
        for (int axis = 0; first >= 0 && axis < observed_components(scheme, reduction); axis++) {
            const double tally = totals->tally[first + axis];
            reduction_in(d, reduction)[axis] =
                scale * (reduction->kind == REDUCE_MEAN   ? tally / nodes
                         : reduction->kind == REDUCE_ROOT ? sqrt(tally)
                                                          : tally);
        }
    }
}

Status solver_measure(Solver *solver, Diagnostics *diagnostics) {
    Totals totals;
    TRY(total(solver, &totals));
    const SolverOptions *options = &solver->options;
    const Observed *observed = &solver->blueprint.observed;
    const double fastest = totals.tally[observed->sums + observed->peaks];
    *diagnostics = (Diagnostics){.max_mach = sqrt(fastest) / options->scheme->sound_speed,
                                 .diverged = fastest >= SPEED_DIVERGED,
                                 .worst_node = (size_t)totals.worst_node};
    set_reductions(solver, &totals, diagnostics);
    for (int axis = 0; axis < 3; axis++)
        diagnostics->pressure_gradient[axis] =
            solver->pump.force[axis] * options->units.dx / pow(options->units.dt, 2);
    const Conditions conditions = {.reference = &options->reference,
                                   .units = &options->units,
                                   .sound_speed = options->scheme->sound_speed * options->units.dx /
                                                  options->units.dt,
                                   .walls = grid_has_walls(options->grid) || options->solids};
    observe_finish(options->scheme, &conditions, diagnostics);
    if (faces_any_open(options))
        diagnostics->pressure_datum = -options->pressure_level;
    set_faces(solver, &totals, diagnostics);
    TRY(loads_collect(solver, diagnostics));
    lorentz_measure(solver, diagnostics);
    solver->measured = *diagnostics;
    return STATUS_OK;
}
