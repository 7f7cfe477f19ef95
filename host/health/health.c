#include "health/health.h"

#include "base/memory.h"
#include "case/layers.h"
#include "plan/advice.h"
#include "plan/applied_text.h"
#include "simulation/simulation.h"

#include <math.h>

/* docs/output.md explains these limits. */
#define FEWEST_CELLS 2.0
#define FEWEST_CELLS_BETWEEN_WALLS 1.5
#define FEWEST_WALL_CELLS 1.2
#define MOST_ROUGHNESS 0.3
#define MOST_DIVERGENCE 0.1
#define MOST_MACH 0.2
/* Of the Mach number times the departure. Eddies make about 0.35. */
#define DEVELOPED_SOUND 0.02
#define MOST_SQUEEZE 0.02
#define MEAN_MISS 0.02
#define MOST_OVERSHOOT 0.1

void health_carried(Health *health, Carried carried[HEALTH_CARRIED]) {
    carried[0] = (Carried){"health_peak", health->peak, WATCHED_COUNT};
    carried[1] = (Carried){"health_peak_step", health->peak_step, WATCHED_COUNT};
    balance_carried(&health->balance, carried + 2);
}

int64_t health_next(const Health *health) {
    return balance_next(&health->balance);
}

/* A smooth start pushes harder than the flow that it leads to, and no one reads results from it. */
static double squeeze_of(const Plan *plan, int64_t step, const Diagnostics *d) {
    const Case *c = plan->c;
    if (!case_has_face(c, wall_is_crossed) ||
        (double)step < 2 * openings_last_start(&plan->openings))
        return 0;
    double squeeze = fabs(d->mean_density - 1 - plan->scales.reference.excess);
    for (int face = 0; face < FACE_COUNT; face++)
        for (int other = 0; other < face; other++)
            if (wall_is_crossed(c->walls[face].velocity) &&
                wall_is_crossed(c->walls[other].velocity))
                squeeze = fmax(squeeze, fabs(d->face_pressure[face] - d->face_pressure[other]) /
                                            pow(plan->sound_speed, 2));
    return squeeze;
}

void health_look(Health *health, const Plan *plan, int64_t step, const Diagnostics *d) {
    const double now[WATCHED_COUNT] = {
        [WATCHED_MACH] = d->max_mach,
        [WATCHED_GRADIENT] = fmax(d->max_vorticity, d->max_current),
        [WATCHED_ROUGHNESS] = d->roughness,
        [WATCHED_CURRENT] = d->max_current,
        [WATCHED_DIVERGENCE] = d->max_div_b,
        [WATCHED_SIZE] = sqrt(2 * (d->kinetic_energy + d->magnetic_energy)),
        [WATCHED_FLOW] = sqrt(2 * d->kinetic_energy),
        [WATCHED_DEPARTURE] = sqrt(2 * d->departure.energy),
        [WATCHED_PEAK] = d->departure.peak,
        [WATCHED_SOUND] = sqrt(2 * d->sound_energy),
        [WATCHED_SQUEEZE] = squeeze_of(plan, step, d),
    };
    for (int i = 0; i < WATCHED_COUNT; i++) {
        if (now[i] > health->peak[i]) {
            health->peak[i] = now[i];
            health->peak_step[i] = (double)step;
        }
    }
    balance_look(&health->balance, plan, step, d);
}

static void recount(double *step, const Timeline *before, const Timeline *after) {
    *step = round((double)after->zero + (*step - (double)before->zero) * before->dt / after->dt);
}

void health_follow(Health *health, const Timeline *before, const Timeline *after) {
    const double ratio = after->dt / before->dt;
    for (int i = 0; i < WATCHED_COUNT; i++)
        recount(&health->peak_step[i], before, after);
    recount(&health->balance.worst_step, before, after);
    for (int rate = 0; rate < RATE_COUNT; rate++)
        health->balance.rates[rate] *= ratio;
    health->balance.trend *= ratio * ratio;
}

typedef struct {
    Health health; /* with a look at the last state */
    const Plan *plan;
    const Diagnostics *last;
} Evidence;

static double time_of(const Evidence *evidence, double step) {
    return timeline_time(&evidence->plan->timeline, (int64_t)step);
}

/* The cells over which `gradient` makes up `speed`. What rounding or sound stirs up in a fluid at
 * rest has no layers to resolve. */
static double cells_across(const Evidence *evidence, double speed, double gradient) {
    const Plan *plan = evidence->plan;
    const double noise = 2 * evidence->health.peak[WATCHED_SOUND] +
                         16 * simulation_rounding(plan) * plan->sound_speed;
    return fmax(speed, noise) / (gradient * plan->c->grid.dx);
}

static bool has_surfaces(const Plan *plan) {
    return grid_has_walls(&plan->c->grid) || plan->solids;
}

/* Where a moving wall meets another, or an inlet's profile jumps, the true vorticity has no bound.
 */
static bool has_singular_corner(const Plan *plan) {
    const Case *c = plan->c;
    int walled_axes = 0;
    bool moves = false;
    for (int face = 0; face < FACE_COUNT; face++) {
        walled_axes += face % 2 && !c->grid.periodic[face / 2] && !case_is_open_along(c, face / 2);
        moves |= c->walls[face].velocity == WALL_MOVING;
    }
    return (moves && walled_axes > 1) || plan->openings.has_jump;
}

/* Next to a wall, a flow that starts from rest begins with an arbitrarily thin layer, which does no
 * harm: there only the last state counts. */
static bool warn_thin_layer(const Evidence *evidence, Text *message) {
    const double *peak = evidence->health.peak;
    const Diagnostics *last = evidence->last;
    const Case *c = evidence->plan->c;
    const bool walls = has_surfaces(evidence->plan);
    const double vorticity = has_singular_corner(evidence->plan) ? 0 : last->max_vorticity;
    const double cells =
        walls ? cells_across(evidence, peak[WATCHED_PEAK], fmax(vorticity, last->max_current))
              : cells_across(evidence, fmax(peak[WATCHED_DEPARTURE], peak[WATCHED_PEAK] / 2),
                             peak[WATCHED_GRADIENT]);
    const double fewest = walls ? FEWEST_CELLS_BETWEEN_WALLS : FEWEST_CELLS;
    /* A layer may be steep because it is strong, and yet be smooth from node to node. */
    const bool smooth =
        !walls && peak[WATCHED_ROUGHNESS] < MOST_ROUGHNESS * peak[WATCHED_GRADIENT] * c->grid.dx;
    if (!(cells < fewest) || smooth)
        return false;
    const bool has_field = c->model.has_field;
    text_printf(message,
                "Under-resolved: at t = %.4g the thinnest layer of %svorticity was about "
                "%.2g cells wide. Refine domain.grid %.0f times or more, or raise the viscosity"
                "%s. A jump in the initial state needs smoothing instead.",
                time_of(evidence, walls ? evidence->health.balance.step
                                        : evidence->health.peak_step[WATCHED_GRADIENT]),
                has_field ? "current or " : "", cells, ceil(1.5 * fewest / cells),
                has_field ? " and the resistivity" : "");
    return true;
}

/* The layer that would hold all the vorticity, if it lay along one wall at the greatest speed. */
static double lid_layer_cells(const Evidence *evidence) {
    const Plan *plan = evidence->plan;
    const double speed = fmax(plan->scales.velocity, evidence->last->max_mach * plan->sound_speed);
    return cells_across(evidence, speed,
                        2 * scales_length(&plan->scales, &plan->c->grid) *
                            evidence->last->mean_square_vorticity / speed);
}

static bool warn_wall_layer(const Evidence *evidence, Text *message) {
    const Diagnostics *last = evidence->last;
    /* The r.m.s. speed stands for that outside the wall layers only if the flow fills the box. */
    const bool driven = has_surfaces(evidence->plan) && last->power > last->dissipation / 2;
    const double cells =
        has_singular_corner(evidence->plan) ? lid_layer_cells(evidence)
        : driven ? cells_across(evidence, evidence->health.peak[WATCHED_FLOW], last->max_vorticity)
                 : INFINITY;
    if (!(cells < FEWEST_WALL_CELLS))
        return false;
    text_printf(message,
                "Under-resolved: at t = %.4g the thinnest shear layer was about %#.2g cells wide. "
                "Refine domain.grid %.0f times or more%s.",
                time_of(evidence, evidence->health.balance.step), cells,
                ceil(2 * FEWEST_WALL_CELLS / cells), layers_offer_gathering(evidence->plan->c));
    return true;
}

static bool warn_divergence(const Evidence *evidence, Text *message) {
    const double *peak = evidence->health.peak;
    const double share = peak[WATCHED_DIVERGENCE] / peak[WATCHED_CURRENT];
    /* Round-off in a uniform field is no sign of anything. */
    const double noise = 1e-3 * peak[WATCHED_SIZE] / evidence->plan->c->grid.dx;
    if (!(share > MOST_DIVERGENCE && peak[WATCHED_DIVERGENCE] > noise))
        return false;
    text_printf(message,
                "Under-resolved: at t = %.4g the divergence of B reached %.0f %% of the peak "
                "current. Refine domain.grid, and check that the initial field is solenoidal.",
                time_of(evidence, evidence->health.peak_step[WATCHED_DIVERGENCE]), 100 * share);
    return true;
}

/* Under the wall law, the greatest vorticity is that of a layer which needs no nodes. */
static bool warn_resolution(const Evidence *evidence, Text *message) {
    if (applied_hides_layer(evidence->plan))
        return false;
    return warn_wall_layer(evidence, message) || warn_thin_layer(evidence, message) ||
           warn_divergence(evidence, message);
}

static bool warn_squeeze(const Evidence *evidence, Text *message) {
    const double squeeze = evidence->health.peak[WATCHED_SQUEEZE];
    if (!(squeeze > MOST_SQUEEZE))
        return false;
    text_printf(message,
                "Too compressible: at t = %.4g the pressure at the faces changed the density by "
                "%.2g %%, so expect errors of as much in the velocity. ",
                time_of(evidence, evidence->health.peak_step[WATCHED_SQUEEZE]), 100 * squeeze);
    if (case_has_face(evidence->plan->c, wall_is_open))
        advice_slow_down(evidence->plan, sqrt(squeeze) * evidence->plan->sound_speed, message);
    else
        text_printf(message, "Check that the inlets balance, or open a face.");
    return true;
}

/* A fully developed flow runs along an axis on which nothing varies. It has no pressure to compress
 * it, and is right at any Mach number. Eddies across that axis, or the pressure of a field, would
 * show in the density. */
static bool is_fully_developed(const Evidence *evidence) {
    const Grid *grid = &evidence->plan->c->grid;
    const double *peak = evidence->health.peak;
    bool has_axis = false;
    double across = 0;
    for (int axis = 0; axis < grid->dimensions; axis++) {
        if (case_axis_is_thin(evidence->plan->c, axis))
            has_axis = true;
        else
            across = hypot(across, evidence->last->mean_velocity[axis]);
    }
    return has_axis && across < MOST_MACH / 2 * evidence->plan->sound_speed &&
           peak[WATCHED_SOUND] < DEVELOPED_SOUND * peak[WATCHED_MACH] * peak[WATCHED_DEPARTURE];
}

static bool warn_compressibility(const Evidence *evidence, Text *message) {
    const double mach = evidence->health.peak[WATCHED_MACH];
    if (advice_expects_sound(evidence->plan))
        return false;
    if (!(mach > MOST_MACH) || is_fully_developed(evidence))
        return warn_squeeze(evidence, message);
    text_printf(message,
                "Too compressible: the Mach number reached %.3g at t = %.4g, so expect errors of "
                "about %.0f %% against incompressible %s. ",
                mach, time_of(evidence, evidence->health.peak_step[WATCHED_MACH]),
                100 * mach * mach, evidence->plan->scheme.has_field ? "MHD" : "flow");
    advice_slow_down(evidence->plan, mach * evidence->plan->sound_speed, message);
    return true;
}

static bool warn_energy(const Evidence *evidence, Text *message) {
    const Balance *balance = &evidence->health.balance;
    if (!balance_is_lost(balance))
        return false;
    text_printf(message,
                "Energy balance lost: by t = %.4g the energy, less that of a uniform %s"
                "flow, had changed by %.3g, while dissipation, forces and walls account for %.3g. "
                "The rest is the scheme's own. ",
                time_of(evidence, balance->worst_step),
                evidence->plan->scheme.has_field ? "field and " : "", balance->worst_change,
                balance->worst_expected);
    const double error = balance->worst_change - balance->worst_expected;
    advice_restore_balance(evidence->plan, error / fmax(balance->totals[RATE_GROSS], fabs(error)),
                           evidence->health.peak[WATCHED_PEAK], message);
    return true;
}

/* A fully developed flow runs along the wide cells, and not across them. */
static bool warn_damping(const Evidence *evidence, Text *message) {
    const Balance *balance = &evidence->health.balance;
    if (!grid_is_stretched(&evidence->plan->c->grid) || is_fully_developed(evidence) ||
        balance_is_lost(balance) || !balance_is_damped(balance, evidence->plan, evidence->last))
        return false;
    text_printf(message,
                "Energy balance lost: by t = %.4g the scheme's own damping had put the results "
                "off by about %.0f %%. ",
                time_of(evidence, balance->step), -100 * expm1(-balance->damped));
    advice_restore_balance(evidence->plan, -balance->damped, evidence->health.peak[WATCHED_PEAK],
                           message);
    return true;
}

static bool warn_mean_missed(const Evidence *evidence, Text *message) {
    const HeldMean *mean = &evidence->plan->c->mean;
    const double size = fmax(vector_size(mean->velocity), evidence->health.peak[WATCHED_FLOW]);
    const char *solids =
        evidence->plan->solids ? ", and check that the solids leave a way through" : "";
    for (int axis = 0; axis < 3; axis++) {
        const double wanted = mean->velocity[axis], reached = evidence->last->mean_velocity[axis];
        if (!(mean->axes >> axis & 1) || !(fabs(reached - wanted) > MEAN_MISS * size))
            continue;
        text_printf(message,
                    "Mean not reached: at t = %.4g the mean velocity along %c is %.3g, and not "
                    "%.3g. Run for longer%s.",
                    time_of(evidence, evidence->health.balance.step), "xyz"[axis], reached, wanted,
                    solids);
        return true;
    }
    return false;
}

/* Advection and diffusion make no new extremes. */
static bool warn_overshoot(const Evidence *evidence, Text *message) {
    const Heat *heat = evidence->plan->heat;
    if (!heat || !heat->bounded)
        return false;
    const double beyond = fmax(heat->mean + evidence->last->warmest - heat->high,
                               heat->low - (heat->mean - evidence->last->coldest));
    if (!(heat->difference > 0 && beyond > MOST_OVERSHOOT * heat->difference))
        return false;
    text_printf(message,
                "Under-resolved: at t = %.4g the temperature was %.0f %% of its range beyond all "
                "that it starts from or is held at. Refine domain.grid, or raise "
                "fluid.thermal_diffusivity.",
                time_of(evidence, evidence->health.balance.step), 100 * beyond / heat->difference);
    return true;
}

bool health_warning(const Health *health, const Plan *plan, int64_t step, const Diagnostics *last,
                    size_t index, Text *message) {
    static bool (*const checks[])(const Evidence *,
                                  Text *) = {warn_resolution, warn_compressibility, warn_energy,
                                             warn_damping,    warn_mean_missed,     warn_overshoot};
    Evidence evidence = {*health, plan, last};
    health_look(&evidence.health, plan, step, last);
    for (size_t i = 0; i < COUNT_OF(checks); i++) {
        message->length = 0;
        if (checks[i](&evidence, message) && index-- == 0)
            return true;
    }
    return false;
}
