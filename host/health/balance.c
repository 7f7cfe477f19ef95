#include "health/balance.h"

#include "simulation/simulation.h"

#include <math.h>
#include <string.h>

/* docs/output.md explains these limits. */
#define MOST_IMBALANCE 0.05
#define MOST_DAMPED 0.035
/* What has died away is measured against this share of the greatest energy. */
#define DECAYED 0.01
/* How far the net rate may stray from a straight line between looks, as a share of the gross. */
#define MOST_BEND 0.04
enum { FIRST_GAP = 4, SHORTEST_GAP = 64, LONGEST_GAP = 1024 };

void balance_carried(Balance *b, Carried carried[BALANCE_CARRIED]) {
    const Carried list[BALANCE_CARRIED] = {
        {"balance_looks", &b->looks, 1},
        {"balance_step", &b->step, 1},
        {"balance_gap", &b->gap, 1},
        {"balance_energy", &b->energy, 1},
        {"balance_rates", b->rates, RATE_COUNT},
        {"balance_trend", &b->trend, 1},
        {"balance_change", &b->change, 1},
        {"balance_totals", b->totals, RATE_COUNT},
        {"balance_leeway", &b->leeway, 1},
        {"balance_excess", &b->excess, 1},
        {"balance_worst_step", &b->worst_step, 1},
        {"balance_worst_change", &b->worst_change, 1},
        {"balance_worst_expected", &b->worst_expected, 1},
        {"balance_damped", &b->damped, 1},
        {"balance_most_energy", &b->most_energy, 1},
    };
    memcpy(carried, list, sizeof list);
}

/* The gaps are uneven, so that no oscillation can pass for a constant. */
int64_t balance_next(const Balance *b) {
    const double share = 1 - fmod(b->looks * M_SQRT2, 1) / 3;
    return (int64_t)(b->step + 2 * ceil(share * b->gap / 2));
}

/* The share of the fluid that lies in the cells along one wall of each pair, or along solids. A
 * node beside a flat surface has 3 links to it, or in 3D 9. */
static double wall_share(const Plan *plan) {
    const Grid *grid = &plan->c->grid;
    double share = 0;
    if (plan->solids)
        share = (double)plan->solids->link_count / (grid->dimensions == 2 ? 6 : 18) /
                ((double)grid_nodes(grid) * plan->solids->fluid_share);
    for (int axis = 0; axis < grid->dimensions; axis++)
        if (!grid->periodic[axis])
            share += (grid->width[axis][0] + grid->width[axis][grid->n[axis] - 1]) /
                     (2 * grid->size[axis]);
    return share;
}

/* Sound borrows energy, and takes some with it. So does a start that does not fit the walls, in
 * layers too thin to measure. */
static double leeway_of(const Plan *plan, const Diagnostics *d) {
    const double share = 0.01 + d->max_mach * d->max_mach + wall_share(plan);
    const double rounding = 16 * simulation_rounding(plan);
    const double noise = rounding * plan->sound_speed;
    return share * d->departure.energy + 3 * d->sound_energy +
           rounding * d->departure.peak * d->departure.peak + noise * noise;
}

/* Nothing measures the work of a body that moves, the field's flux into one, or the Hall term's
 * part of its flux through a wall. */
static bool is_complete(const Case *c) {
    bool complete = !(c->solid_count > 0 && c->model.has_field) &&
                    !(c->fluid.hall > 0 && grid_has_walls(&c->grid));
    for (const CaseSolid *solid = c->solids; solid < c->solids + c->solid_count; solid++)
        complete &= !solid->velocity[0] && !solid->velocity[1] && !solid->velocity[2];
    return complete;
}

/* Fluid that comes and goes can compress the whole box. */
static double energy_of(const Plan *plan, const Diagnostics *d) {
    const double excess = d->mean_density - 1 - plan->scales.reference.excess;
    const bool crossed = case_has_face(plan->c, wall_is_crossed);
    return d->departure.energy + (crossed ? pow(plan->sound_speed * excess, 2) / 2 : 0);
}

/* A sum over whole cells misses part of a cell's worth of the layer on a solid. */
static double doubt_of(const Plan *plan, const Diagnostics *d) {
    if (!plan->solids || d->departure.peak == 0)
        return d->departure.wall_doubt;
    const double per_cell = d->max_vorticity * plan->c->grid.dx / d->departure.peak;
    return d->departure.wall_doubt + d->departure.dissipation * fmin(per_cell, 1);
}

static void add_interval(Balance *b, const Plan *plan, double steps, double change,
                         const double rates[RATE_COUNT]) {
    const double rise = rates[RATE_NET] - b->rates[RATE_NET], step = b->step + steps;
    const double bend = fabs(rise - b->trend * steps);
    const double usual = (b->totals[RATE_GROSS] + b->leeway) / step;
    const double most_bend = MOST_BEND * fmax(fmax(rates[RATE_GROSS], b->rates[RATE_GROSS]), usual);
    for (int rate = 0; rate < RATE_COUNT; rate++)
        b->totals[rate] += steps * (b->rates[rate] + rates[rate]) / 2;
    /* Three times the error of a trapezoid under a parabola. */
    b->totals[RATE_DOUBT] += steps * bend / 4;
    /* A force may have come and gone between two looks. */
    if (bend > most_bend && case_drive_varies(plan->c))
        b->totals[RATE_DOUBT] += fabs(change - steps * (rates[RATE_NET] - rise / 2));
    b->change += change;
    b->trend = rise / steps;
    const double wanted = bend > most_bend       ? b->gap / 2
                          : bend > most_bend / 4 ? b->gap
                                                 : 2 * b->gap;
    const double shortest = fmin(fmax(step / 4, FIRST_GAP), SHORTEST_GAP);
    b->gap = fmin(fmax(wanted, shortest), LONGEST_GAP);
}

/* In a flow that decays, the losses of all intervals compound. Energy that is supplied replaces
 * what was damped, so a steady flow is off by the loss over the supply; or by twice that under a
 * given force, whose work falls with the flow. */
static void compound_loss(Balance *b, const Balance *before, const Case *c) {
    double gained[RATE_COUNT];
    for (int rate = 0; rate < RATE_COUNT; rate++)
        gained[rate] = b->totals[rate] - before->totals[rate];
    const double energy = fmax((b->energy + before->energy) / 2, DECAYED * b->most_energy);
    if (!(energy > 0))
        return;
    /* Under a rate that bends down, as in a decay, the trapezoid can only hide a loss. There its
     * doubt is taken back, and its error added. */
    const double hidden = pow(b->step - before->step, 2) * fmax(before->trend - b->trend, 0) / 3;
    const double loss =
        gained[RATE_NET] + hidden - gained[RATE_DOUBT] - (b->change - before->change);
    const double supply = fmax(gained[RATE_GROSS] + fmin(gained[RATE_NET], 0), 0);
    const double renewed = supply / energy / (case_is_forced(c) && !c->mean.axes ? 2 : 1);
    const double kept = renewed > 0 ? -expm1(-renewed) / renewed : 1;
    b->damped = b->damped * exp(-renewed) + kept * loss / energy;
}

static void judge(Balance *b) {
    const double tolerated = MOST_IMBALANCE * b->totals[RATE_GROSS] + b->totals[RATE_DOUBT];
    const double excess = fabs(b->change - b->totals[RATE_NET]) - tolerated;
    if (!(excess > b->excess))
        return;
    b->excess = excess;
    b->worst_step = b->step;
    b->worst_change = b->change;
    b->worst_expected = b->totals[RATE_NET];
}

/* By the leeway of the whole run: what a seed of noise lost is nothing to the flow that it starts.
 */
bool balance_is_lost(const Balance *b) {
    return b->excess > b->leeway;
}

bool balance_is_damped(const Balance *b, const Plan *plan, const Diagnostics *d) {
    const double energy = fmax(b->energy, DECAYED * b->most_energy);
    return is_complete(plan->c) && (b->damped - MOST_DAMPED) * energy > leeway_of(plan, d);
}

void balance_look(Balance *b, const Plan *plan, int64_t step, const Diagnostics *d) {
    const double dt = plan->timeline.dt, supply = d->departure.force_work + d->departure.wall_work;
    const double rates[RATE_COUNT] = {[RATE_NET] = dt * (supply - d->departure.dissipation),
                                      [RATE_GROSS] =
                                          dt * fmax(fabs(supply), d->departure.dissipation),
                                      [RATE_DOUBT] = dt * doubt_of(plan, d)};
    const Balance before = *b;
    b->leeway = fmax(b->leeway, leeway_of(plan, d));
    if (b->looks == 0)
        b->gap = FIRST_GAP;
    else if ((double)step > b->step)
        add_interval(b, plan, (double)step - b->step, energy_of(plan, d) - b->energy, rates);
    b->looks++;
    b->step = (double)step;
    b->energy = energy_of(plan, d);
    b->most_energy = fmax(b->most_energy, b->energy);
    memcpy(b->rates, rates, sizeof rates);
    compound_loss(b, &before, plan->c);
    if (is_complete(plan->c))
        judge(b);
}
