/* Diagnostics: the device tallies each band, and the host adds the tallies in double precision. */
#include "base/integers.h"
#include "base/ranks.h"
#include "solver/axes.h"
#include "solver/internal.h"

#include <math.h>
#include <stdlib.h>

/* The tallies of this rank, and then of all. In lattice units. */
typedef struct {
    double tally[TALLY_COUNT];
    double slopes[FACE_COUNT][3]; /* by memory face */
    double worst_node;
} Totals;

/* What the kernels have been told to write so far. */
typedef struct {
    size_t tallies, lines;
    size_t *first_row; /* of each tally, in the whole grid */
    int *face;         /* of each line */
} Ledger;

static void sum_slopes(Solver *solver, const Slab *slab, int begin, int end, Ledger *ledger) {
    const Layout *layout = &solver->blueprint.layout;
    const bool at_end[2] = {begin == 0, end == layout->n[ALONG_S]};
    for (int face = 0; face < FACE_COUNT; face++) {
        const int along = face / 2;
        if (!layout->walls[along] || (along == ALONG_S && !at_end[face % 2]))
            continue;
        const int lines = along == ALONG_S ? layout->n[ALONG_M] : end - begin;
        LAUNCH(&solver->work, solver->kernels[KERNEL_WALL_SLOPES], (size_t)lines,
               solver->line_group, OBSERVING(solver, slab), MEMORY(solver->band), INTEGER(face),
               INTEGER(begin), INTEGER(lines), MEMORY(solver->slopes), INTEGER(ledger->lines));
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
    double viscosity = 0, resistivity = 0; /* room for a scalar each */
    scalar_set(&blueprint->layout, &viscosity, 0, units->viscosity * to_lattice);
    scalar_set(&blueprint->layout, &resistivity, 0, units->resistivity * to_lattice);
    band_load(solver, slab, begin, end, true, false);
    LAUNCH(&solver->work, solver->kernels[KERNEL_REDUCE], tallies * group, group,
           OBSERVING(solver, slab), MEMORY(solver->band), INTEGER(begin), INTEGER(end),
           {&viscosity, blueprint->layout.scalar_size},
           {&resistivity, blueprint->layout.scalar_size}, INTEGER(blueprint->group_rows),
           MEMORY(solver->tallies), INTEGER(ledger->tallies));
    for (size_t i = 0; i < tallies; i++)
        ledger->first_row[ledger->tallies++] =
            (size_t)begin * rows + i * (size_t)blueprint->group_rows;
    sum_slopes(solver, slab, begin, end, ledger);
}

static void collect(Solver *solver, const Ledger *ledger, Totals *totals) {
    const Layout *layout = &solver->blueprint.layout;
    void *tallies = memory_new(ledger->tallies * TALLY_COUNT, layout->scalar_size);
    void *slopes = memory_new(ledger->lines * 3, layout->scalar_size);
    buffer_read(&solver->work, &solver->tallies, 0,
                ledger->tallies * TALLY_COUNT * layout->scalar_size, tallies);
    buffer_read(&solver->work, &solver->slopes, 0, ledger->lines * 3 * layout->scalar_size, slopes);
    work_finish(&solver->work);
    for (size_t t = 0; t < ledger->tallies; t++) {
        double tally[TALLY_COUNT];
        for (size_t i = 0; i < TALLY_COUNT; i++)
            tally[i] = scalar_at(layout, tallies, t * TALLY_COUNT + i);
        if (t == 0 || tally[PEAK_SPEED] > totals->tally[PEAK_SPEED])
            totals->worst_node =
                ((double)ledger->first_row[t] + tally[PEAK_ROW]) * layout->n[ALONG_X] +
                tally[PEAK_X];
        for (int i = 0; i < PEAK_X; i++)
            totals->tally[i] =
                i < SUM_COUNT ? totals->tally[i] + tally[i] : fmax(totals->tally[i], tally[i]);
    }
    for (size_t i = 0; i < 3 * ledger->lines; i++)
        totals->slopes[ledger->face[i / 3]][i % 3] += scalar_at(layout, slopes, i);
    free(tallies);
    free(slopes);
}

static void add_ranks(Totals *totals) {
    const double own_peak = totals->tally[PEAK_SPEED];
    ranks_sum(totals->tally, SUM_COUNT);
    for (int face = 0; face < FACE_COUNT; face++)
        ranks_sum(totals->slopes[face], 3);
    ranks_max(totals->tally + SUM_COUNT, PEAK_X - SUM_COUNT);
    /* The lowest node among the ranks that have the peak. */
    double negated = own_peak < totals->tally[PEAK_SPEED] ? -INFINITY : -totals->worst_node;
    ranks_max(&negated, 1);
    totals->worst_node = -negated;
}

static Status total(Solver *solver, Totals *totals) {
    const Blueprint *blueprint = &solver->blueprint;
    Ledger ledger = {.first_row = memory_new(blueprint->tally_count, sizeof(size_t)),
                     .face = memory_new(blueprint->slope_count, sizeof(int))};
    band_observe_neighbours(solver);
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
    add_ranks(totals);
    return STATUS_OK;
}

static void set_wall_shear(const Solver *solver, const Totals *totals, Diagnostics *d) {
    const Layout *layout = &solver->blueprint.layout;
    const Units *units = &solver->options.units;
    for (int face = 0; face < FACE_COUNT; face++) {
        if (!layout->walls[face / 2])
            continue;
        const int true_face = 2 * layout->axis[face / 2] + face % 2;
        const double nodes = (double)blueprint_face_nodes(layout, face, layout->n[ALONG_S]);
        const double scale =
            units->viscosity / (units->dt * nodes * axes_wall_spacing(layout->grid, true_face));
        for (int axis = 0; axis < 3; axis++)
            d->wall_shear[true_face][axis] = totals->slopes[face][axis] * scale;
    }
}

/* `d` holds the means of the departures from the reference. Without walls the budget is the same
 * about any uniform state, and the mean is taken. */
static void set_departure(const Solver *solver, const double mean_force[3], Diagnostics *d) {
    const double density = d->mean_density + solver->options.reference.excess;
    const double viscous = solver->options.units.viscosity * d->mean_square_vorticity;
    Departure *departure = &d->departure;
    double kinetic = d->kinetic_energy, magnetic = d->magnetic_energy;
    departure->force_work = d->power;
    for (int axis = 0; axis < 3 && !grid_has_walls(solver->options.grid); axis++) {
        kinetic -= d->mean_velocity[axis] * d->mean_velocity[axis] / 2;
        magnetic -= d->mean_magnetic[axis] * d->mean_magnetic[axis] / 2;
        departure->force_work -= d->mean_velocity[axis] * mean_force[axis];
    }
    departure->energy = fmax(kinetic + magnetic / density, 0);
    departure->dissipation = viscous + (d->dissipation - viscous) / density;
}

/* From the means of the departures to those of the fields. */
static void add_reference(const ReferenceState *reference, const double mean_force[3],
                          Diagnostics *d) {
    d->mean_density += reference->excess;
    for (int axis = 0; axis < 3; axis++) {
        const double u = reference->velocity[axis], b = reference->magnetic[axis];
        d->kinetic_energy += u * (d->mean_velocity[axis] + u / 2);
        d->magnetic_energy += b * (d->mean_magnetic[axis] + b / 2);
        d->cross_helicity += u * (d->mean_magnetic[axis] + b) + b * d->mean_velocity[axis];
        d->power += u * mean_force[axis];
        d->mean_momentum[axis] += (1 + reference->excess) * u;
        d->mean_velocity[axis] += u;
        d->mean_magnetic[axis] += b;
    }
}

Status solver_measure(Solver *solver, Diagnostics *diagnostics) {
    Totals totals;
    TRY(total(solver, &totals));
    const Units *units = &solver->options.units;
    const double *t = totals.tally, nodes = (double)grid_nodes(solver->options.grid);
    const double speed = units->dx / units->dt, rate = 1 / units->dt;
    const double energy = speed * speed / nodes, squared_rate = rate * rate / nodes;
    Diagnostics *d = diagnostics;
    *d = (Diagnostics){
        .kinetic_energy = t[SUM_KINETIC] * energy / 2,
        .magnetic_energy = t[SUM_MAGNETIC] * energy / 2,
        .cross_helicity = t[SUM_CROSS] * energy,
        .mean_square_vorticity = t[SUM_VORTICITY] * squared_rate,
        .mean_square_current = t[SUM_CURRENT] * squared_rate,
        .power = t[SUM_POWER] * energy * rate,
        .max_vorticity = sqrt(t[PEAK_VORTICITY]) * rate,
        .max_current = sqrt(t[PEAK_CURRENT]) * rate,
        .roughness = t[PEAK_ROUGHNESS] * speed,
        .max_div_b = t[PEAK_DIVERGENCE] * rate,
        .max_mach = sqrt(t[PEAK_SPEED]) / solver->options.scheme->sound_speed,
        .max_trace_lambda = t[PEAK_TRACE] * rate,
        .mean_density = 1 + t[SUM_EXCESS] / nodes,
        .departure = {.peak = sqrt(t[PEAK_DEPARTURE]) * speed,
                      .wall_work = t[SUM_WALL_WORK] * energy * rate,
                      .wall_doubt = t[SUM_WALL_DOUBT] * energy * rate},
        .diverged = t[PEAK_SPEED] >= SPEED_DIVERGED,
        .worst_node = (size_t)totals.worst_node,
    };
    d->dissipation = units->viscosity * d->mean_square_vorticity +
                     (solver->options.resistivity ? t[SUM_OHMIC] * energy * rate
                                                  : units->resistivity * d->mean_square_current);
    double mean_force[3];
    for (int axis = 0; axis < 3; axis++) {
        mean_force[axis] = t[SUM_FORCE + axis] * speed * rate / nodes;
        d->mean_momentum[axis] = t[SUM_MOMENTUM + axis] * speed / nodes;
        d->mean_velocity[axis] = t[SUM_VELOCITY + axis] * speed / nodes;
        d->mean_magnetic[axis] = t[SUM_FIELD + axis] * speed / nodes;
    }
    set_departure(solver, mean_force, d);
    add_reference(&solver->options.reference, mean_force, d);
    const double excess = t[SUM_EXCESS] / nodes;
    const double stiffness = solver->options.scheme->sound_speed * speed / d->mean_density;
    d->sound_energy =
        stiffness * stiffness * fmax(t[SUM_EXCESS_SQUARED] / nodes - excess * excess, 0) / 2;
    set_wall_shear(solver, &totals, d);
    return STATUS_OK;
}
