#include "run/advice.h"

#include "base/log.h"
#include "base/text.h"
#include "run/quantity.h"

#include <math.h>
#include <string.h>

/* Above this a population crosses several cells between collisions, and diffusion goes wrong. */
#define LARGE_TAU 2.0

static bool collision_is(const Plan *plan, const char *name) {
    return strcmp(plan->scheme.choice.collision, name) == 0;
}

static double largest_tau(const Plan *plan) {
    return fmax(plan->scheme.tau, plan->scales.magnetic > 0 ? plan->scheme.tau_magnetic : 0);
}

/* The step at which the larger relaxation time would be 1. */
static double accurate_step(const Plan *plan) {
    return plan->units.dt * fmin(1, 0.5 / (largest_tau(plan) - 0.5));
}

static bool is_liquid_metal(const Plan *plan) {
    const bool strained = largest_tau(plan) > LARGE_TAU || plan->timeline.steps > 1000000;
    return plan->prandtl < 1e-3 && plan->scales.magnetic > 0 && (strained || plan->c->units.si);
}

static void advise_on_prandtl(const Plan *plan) {
    const double dt = accurate_step(plan);
    const double tau_excess = (plan->scheme.tau - 0.5) * dt / plan->units.dt;
    Text text = {0};
    text_printf(&text, "Pm = %.2g: the field diffuses far faster than the flow. ", plan->prandtl);
    if (largest_tau(plan) > LARGE_TAU)
        text_printf(&text, "The magnetic tau of %.3g makes this run inaccurate. ",
                    largest_tau(plan));
    text_printf(&text,
                "Resolving it takes a step of %.2g, %s steps, and leaves tau - 1/2 = %.1e%s. ", dt,
                quantity_count(plan->timeline.end / dt).text, tau_excess,
                tau_excess < 1e-4 ? ", which needs double precision" : "");
    text_printf(&text,
                "Raise Pm at the same Ha and Re instead: %s by a factor and divide the field by "
                "its square root. A fully developed flow keeps its velocity with any factor, and "
                "%.3g gives Pm = 1",
                plan->c->units.si ? "multiply fluid.conductivity" : "divide fluid.resistivity",
                1 / plan->prandtl);
    if (plan->scales.velocity > 0 && plan->magnetic_reynolds < 0.05)
        text_printf(&text, "; other flows need Rm below 0.1, which allows %.2g",
                    0.1 / plan->magnetic_reynolds);
    log_warning("%s.", text.data);
    text_free(&text);
}

static void advise_on_large_tau(const Plan *plan) {
    if (plan->imposed_step || largest_tau(plan) <= LARGE_TAU)
        return;
    log_warning("%s is %.3g; above %g, diffusion and walls lose accuracy. Set time.step to %.2g "
                "or less.",
                largest_tau(plan) > plan->scheme.tau ? "the magnetic tau" : "tau",
                largest_tau(plan), LARGE_TAU, accurate_step(plan));
}

static void advise_on_small_tau(const Plan *plan) {
    const Grid *grid = &plan->c->grid;
    const int wide_axes = (grid->n[0] > 4) + (grid->n[1] > 4) + (grid->n[2] > 4);
    if (wide_axes < 2 || collision_is(plan, "blended"))
        return;
    const Units *units = &plan->units;
    const double diffusivity =
        plan->scales.magnetic > 0 ? fmin(units->viscosity, units->resistivity) : units->viscosity;
    /* The limits are where the coalescence of magnetic islands starts to diverge. Collisions that
     * damp the ghost moments cope with a fast flow, and are upset by the field alone. */
    const bool bgk = collision_is(plan, "bgk");
    const double speed = bgk ? scales_speed(&plan->scales) : plan->scales.magnetic;
    const double cell_reynolds = speed * units->dx / diffusivity, limit = bgk ? 12 : 42;
    if (cell_reynolds > limit)
        log_warning("tau is too near 1/2 for the %s collision: the Reynolds number of a cell is "
                    "%.3g, and runs above %g tend to diverge. Use model.collision=blended (of the "
                    "vector model), or a finer grid.",
                    plan->scheme.choice.collision, cell_reynolds, limit);
}

static void advise_on_mach(const Plan *plan) {
    if (plan->mach > 0.15)
        log_warning("at Mach %.2g the fluid is compressible enough for errors of about %.0f %%. %s",
                    plan->mach, 100 * fmin(plan->mach * plan->mach, 1),
                    plan->imposed_step ? "A finer grid lowers it."
                                       : "Lower time.mach or time.step.");
    const double driven = scales_driven_speed(&plan->scales, plan->c, plan->timeline.end);
    if (driven > 0.3 * plan->sound_speed && !plan->imposed_step)
        log_warning("the force may drive the flow to about %.2g, which is Mach %.2g. Set "
                    "time.speed to the speed that you expect, so that the step suits it.",
                    driven, driven / plan->sound_speed);
}

static void advise_on_hartmann_layer(const Plan *plan) {
    if (plan->scales.crossing == 0)
        return;
    const Grid *grid = &plan->c->grid;
    const int axis = plan->scales.wall_axis;
    const CaseWall *walls = &plan->c->walls[2 * axis];
    double cell = 0;
    for (int side = 0; side < 2; side++)
        if (walls[side].velocity != WALL_FREE_SLIP)
            cell = fmax(cell, grid->width[axis][side ? grid->n[axis] - 1 : 0]);
    const double layer = plan->length / plan->hartmann;
    if (cell > layer)
        log_warning("the Hartmann layer, %.3g thick, is thinner than the cell at the wall, %.3g, "
                    "so the flow rate and the wall shear will be off. Use %.0f or more nodes along "
                    "%c, or gather them at the walls with domain.stretch.",
                    layer, cell, ceil(1.5 * grid->n[axis] * cell / layer), "xyz"[axis]);
}

/* Why rounding every population to 11 bits would swamp what happens in a step, or NULL. */
static const char *half_storage_risk(const Plan *plan) {
    if (plan->c->time.steady > 0)
        return "approaches a steady state";
    if (plan_is_forced(plan))
        return "is driven by a force";
    if (grid_has_walls(&plan->c->grid))
        return "is shaped by friction at walls";
    return plan->mach < 0.02 ? "is slow" : NULL;
}

static void advise_on_precision(const Plan *plan) {
    const Precision precision = plan->c->model.precision;
    if (precision == PRECISION_HALF && half_storage_risk(plan))
        log_warning("half precision keeps three digits and this flow %s, so its small changes per "
                    "step may be rounded away. Use model.precision=single.",
                    half_storage_risk(plan));
    const double gain = scales_uniform_force(plan->c) * plan->units.dt;
    const double driven = scales_driven_speed(&plan->scales, plan->c, plan->timeline.end);
    if (precision == PRECISION_SINGLE && gain < 1e-6 * driven)
        log_warning("in a step the force adds only %.1e of the flow's speed, which single "
                    "precision barely resolves. Use model.precision=double.",
                    gain / driven);
}

static void advise_on_length(const Plan *plan) {
    const double steps = (double)plan->timeline.steps;
    if (steps > 1e9 && plan->c->time.steady == 0)
        log_warning("the run has %s steps. Check time.end, and the units of the speeds and the "
                    "field.",
                    quantity_count(steps).text);
}

void advice_give(const Plan *plan) {
    if (is_liquid_metal(plan)) {
        advise_on_prandtl(plan);
    } else {
        advise_on_large_tau(plan);
        advise_on_length(plan);
    }
    advise_on_small_tau(plan);
    advise_on_mach(plan);
    advise_on_hartmann_layer(plan);
    advise_on_precision(plan);
}
