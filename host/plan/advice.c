#include "plan/advice.h"

#include "base/log.h"
#include "base/text.h"
#include "base/vicinity.h"
#include "base/words.h"
#include "initial/fields.h"
#include "plan/applied_text.h"
#include "plan/body_text.h"
#include "plan/quantity.h"

#include <math.h>
#include <string.h>

/* Above this a population crosses several cells between collisions, and diffusion goes wrong. */
#define LARGE_TAU 2.0
/* The 1 - blend that keeps every lattice stable at the usual Mach number. */
#define USUAL_MIXING 0.1
/* A uniform field or flow this many times faster than the rest sets the step alone. */
#define DOMINANT 3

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

static double driven_speed(const Plan *plan) {
    return scales_driven_speed(&plan->scales, plan->c, plan->timeline.end - plan->timeline.start);
}

/* Any other key would change nothing. */
static void set_step(const Plan *plan, double share, Text *text) {
    const bool set_by_mach = plan->scheme.has_field || plan->mach > 0.9 * plan->c->time.mach;
    if (isnan(plan->c->time.step) && set_by_mach)
        text_printf(text, "time.mach to %.2g", share * plan->c->time.mach);
    else
        text_printf(text, "time.step to %.2g", share * plan->units.dt);
}

static double least_diffusivity(const Plan *plan) {
    const Units *units = &plan->units;
    return plan->scales.magnetic > 0 ? fmin(units->viscosity, units->resistivity)
                                     : units->viscosity;
}

static double beyond(double peak, const double uniform[3]) {
    const double size = vector_size(uniform);
    return sqrt(fmax(peak * peak - size * size, 0));
}

/* At most what is left of the speeds at the start, without the uniform field and flow. */
static double planned_departure(const Plan *plan) {
    const Scales *scales = &plan->scales;
    return fmax(beyond(scales->velocity, scales->reference.velocity),
                beyond(scales->magnetic, scales->reference.magnetic));
}

typedef struct {
    double mixing; /* 1 - blend */
    double step;   /* as a share of the present one */
} Blend;

/* The blended collision damps by its mixing in every step, so that must shrink with the step. It
 * has to hold down a uniform field V too, unless the step is so short that the diffusivities
 * exceed 2 V² dt. docs/collisions.md has the measurements. */
static Blend gentlest_blend(const Plan *plan, double departure) {
    const double speed = fmax(scales_speed(&plan->scales), departure);
    const double dominance = speed / departure;
    const double step = fmin(least_diffusivity(plan) / (2 * speed * speed * plan->units.dt), 1);
    /* The same damping can be had from a grid that is finer by the cube root of the dominance. */
    const bool worthwhile = dominance > DOMINANT && 1 / step < fmin(pow(dominance, 4.0 / 3), 1000);
    const double mach = (worthwhile ? departure * step : speed) / plan->sound_speed;
    return (Blend){USUAL_MIXING * fmin(mach / USUAL_MACH, 1), worthwhile ? step : 1};
}

static void set_blend(const Plan *plan, Blend blend, Text *text) {
    const int digits = (int)fmin(2 - floor(log10(blend.mixing)), 7);
    text_printf(text, "model.blend to %.*g", digits, 1 - blend.mixing);
    if (blend.step < 1) {
        text_printf(text, ", and ");
        set_step(plan, blend.step, text);
    }
}

/* Without a field the entropic collision is stable too, and damps less. */
static void recommend_collision(const Plan *plan, Text *text) {
    if (plan->scheme.has_potential) {
        text_printf(text, "Set model.collision to %s. A finer grid also helps.",
                    collision_is(plan, "entropic") ? "mrt" : "entropic");
        return;
    }
    const bool has_field = plan->scheme.has_field;
    const bool has_choice = !has_field || strcmp(plan->scheme.choice.model, "vector") == 0;
    const bool blended = has_field || collision_is(plan, "entropic");
    const bool octagonal = strcmp(plan->scheme.choice.lattice, "octagonal") == 0;
    const Blend blend = gentlest_blend(plan, fmax(planned_departure(plan), driven_speed(plan)));
    text_printf(text, "Set %s%smodel.collision to %s", has_choice ? "" : "model.name to vector, ",
                octagonal ? "model.lattice to d2q9, " : "", blended ? "blended" : "entropic");
    if (has_choice && blended && blend.mixing > 0 && blend.mixing < USUAL_MIXING / DOMINANT) {
        text_printf(text, ", ");
        set_blend(plan, blend, text);
    }
    text_printf(text, ". A finer grid also helps.");
}

static bool is_liquid_metal(const Plan *plan) {
    const bool strained = largest_tau(plan) > LARGE_TAU || plan->timeline.steps > 1000000;
    const bool diffusive = plan->prandtl < 1e-4 && plan->magnetic_reynolds < 1;
    return plan->prandtl < 1e-3 && plan->scales.magnetic > 0 &&
           (strained || plan->c->units.si || diffusive);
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
                quantity_count((plan->timeline.end - plan->timeline.start) / dt).text, tau_excess,
                tau_excess < 1e-4 ? ", which needs double precision" : "");
    text_printf(
        &text,
        "A liquid metal needs the inductionless model: give the field as applied_field, and remove "
        "model.name. Or raise Pm at the same Ha and Re: %s by a factor and divide the field by "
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
    /* The limits are where the coalescence of magnetic islands starts to diverge. Collisions that
     * damp the ghost moments cope with a fast flow, and are upset by the field alone. */
    const bool bgk = collision_is(plan, "bgk");
    const double speed = bgk ? scales_speed(&plan->scales) : plan->scales.magnetic;
    const double cell_reynolds = speed * plan->units.dx / least_diffusivity(plan);
    const double limit = bgk ? 12 : 42;
    if (cell_reynolds <= limit)
        return;
    Text remedy = {0};
    recommend_collision(plan, &remedy);
    log_warning("tau is too near 1/2 for the %s collision: the Reynolds number of a cell is %.3g, "
                "and runs above %g tend to diverge. %s",
                plan->scheme.choice.collision, cell_reynolds, limit, remedy.data);
    text_free(&remedy);
}

/* Names the key that sets this case's step: any other would change nothing. */
void advice_slow_down(const Plan *plan, double speed, Text *text) {
    const CaseTime *time = &plan->c->time;
    const double planned = scales_speed(&plan->scales);
    const double factor = fmax(speed, planned) / plan->sound_speed / USUAL_MACH;
    if (plan->imposed_step)
        text_printf(text,
                    "Refine domain.grid %.2g times: the %s model takes its step from the cell.",
                    factor / 2, plan->scheme.choice.model);
    else if (!isnan(time->step))
        text_printf(text, "Set time.step to %.2g.", plan->units.dt / factor);
    else if (speed <= 1.5 * planned || time->adapts)
        text_printf(text, "Set time.mach to %g.",
                    time->adapts ? fmin(USUAL_MACH, time->mach / 2) : USUAL_MACH);
    else if (time->mach > 2 * USUAL_MACH)
        text_printf(text, "Set time.speed to %.2g, and time.mach to %g.", speed, USUAL_MACH);
    else
        text_printf(text, "Set time.speed to %.2g.", speed);
    if (plan_could_adapt(plan) && speed > 1.5 * planned)
        text_printf(text, " Or set time.adapt to true, and the step will follow the flow.");
}

static bool soften_blend(const Plan *plan, double departure, Text *text) {
    if (!collision_is(plan, "blended"))
        return false;
    const Blend blend = gentlest_blend(plan, departure);
    if (!(blend.mixing / blend.step <
          (1 - parameter_value(&plan->scheme.choice.parameters, "blend", 0)) / 2))
        return false;
    text_printf(text, "The blended collision damps a little in every step, and this run takes "
                      "many for the speed of its eddies. Set ");
    set_blend(plan, blend, text);
    text_printf(text, ".");
    return true;
}

static void refine_for_balance(const Plan *plan, double error, Text *text) {
    if (error < 0 && grid_is_stretched(&plan->c->grid))
        text_printf(text, "A stretched grid damps the eddies and waves that cross its wide cells, "
                          "and the more so the shorter the step. A uniform grid does not: remove "
                          "domain.stretch if no thin layer needs it. Otherwise: ");
    text_printf(text, "Refine domain.grid %.0f times or more.",
                fmax(ceil(cbrt(fabs(error) / 0.02)), 2));
}

void advice_restore_balance(const Plan *plan, double error, double departure, Text *text) {
    if (largest_tau(plan) > LARGE_TAU && !plan->imposed_step)
        text_printf(text, "Set time.step to %.2g or less, to bring tau down.", accurate_step(plan));
    else if (plan->mach > HIGH_MACH)
        advice_slow_down(plan, 0, text);
    else if (error > 0 || !soften_blend(plan, departure, text))
        refine_for_balance(plan, error, text);
}

/* The step is chosen before a force has had its effect. */
static void suspect_the_force(const Plan *plan, Text *text) {
    if (plan->c->time.adapts)
        return;
    const double driven = driven_speed(plan);
    if (driven > HIGH_MACH * plan->sound_speed) {
        text_printf(text, "The force drives the flow too fast for the step. ");
        advice_slow_down(plan, driven, text);
        text_printf(text, " If that is not enough: ");
    } else if (driven == 0 && plan_is_forced(plan) && !plan->imposed_step) {
        text_printf(text, "If the force drives the flow faster than %.2g, %s. Otherwise: ",
                    HIGH_MACH * plan->sound_speed,
                    isnan(plan->c->time.step) ? "set time.speed to the speed that it reaches"
                                              : "shorten time.step in proportion");
    }
}

void advice_stabilise(const Plan *plan, double last_mach, Text *text) {
    if (plan_could_adapt(plan) && last_mach > fmax(HIGH_MACH, 1.5 * plan->mach))
        text_printf(text, "The flow outgrew the step: with time.adapt, the step would follow it. ");
    suspect_the_force(plan, text);
    if (plan->mach > HIGH_MACH) {
        advice_slow_down(plan, 0, text);
        text_printf(text, " If that is not enough: ");
    }
    if (!collision_is(plan, "blended")) {
        recommend_collision(plan, text);
        return;
    }
    const double blend = parameter_value(&plan->scheme.choice.parameters, "blend", 0);
    text_printf(text, "Set ");
    if (blend > 0.8)
        text_printf(text, "model.blend to %g, and ", blend > 0.95 ? 1 - USUAL_MIXING : 0.8);
    set_step(plan, 0.5, text);
    text_printf(text, ". A finer grid also helps.");
}

bool advice_expects_sound(const Plan *plan) {
    const Grid *grid = &plan->c->grid;
    for (int axis = 0; axis < grid->dimensions; axis++) {
        const Expression *along = plan->c->initial.velocity[axis];
        if (grid_nodes(grid) == (size_t)grid->n[axis] && along &&
            expression_uses(along, VARIABLE_X + axis))
            return true;
    }
    return false;
}

static void advise_on_mach(const Plan *plan) {
    const double driven = plan->c->time.adapts ? 0 : driven_speed(plan);
    const bool overdriven = driven > 0.3 * plan->sound_speed;
    if ((plan->mach <= HIGH_MACH && !overdriven) || advice_expects_sound(plan))
        return;
    Text remedy = {0};
    advice_slow_down(plan, driven, &remedy);
    if (plan->mach > HIGH_MACH)
        log_warning("at Mach %.2g the fluid is compressible enough for errors of about %.0f %%. %s",
                    plan->mach, 100 * fmin(plan->mach * plan->mach, 1), remedy.data);
    if (overdriven)
        log_warning("the force may drive the flow to about %.2g, which is Mach %.2g. %s", driven,
                    driven / plan->sound_speed, remedy.data);
    text_free(&remedy);
}

static void advise_on_openings(const Plan *plan) {
    const Openings *openings = &plan->openings;
    const double mach = openings->flow.head / plan->sound_speed;
    const double driven =
        plan->c->time.speed > 0 || plan->c->time.adapts ? 0 : openings->flow.driven;
    if (mach > HIGH_MACH || driven > 0.3 * plan->sound_speed) {
        Text remedy = {0};
        set_step(plan, USUAL_MACH / fmax(mach, driven / plan->sound_speed), &remedy);
        if (mach > HIGH_MACH)
            log_warning("the pressure that drives the flow will compress the fluid by about %.2g "
                        "%%, and the velocity will be off by as much. Set %s.",
                        100 * mach * mach, remedy.data);
        else
            log_warning("the pressures of the faces may drive the flow to about %.2g, which is "
                        "Mach %.2g. Set %s.",
                        driven, driven / plan->sound_speed, remedy.data);
        text_free(&remedy);
    }
    if (openings->stranded.data)
        log_warning("%s", openings->stranded.data);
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
                    "%c, with the other axes in proportion, or gather them at the walls with "
                    "domain.stretch.",
                    layer, cell, ceil(1.5 * grid->n[axis] * cell / layer), "xyz"[axis]);
}

static double wall_speed(const Case *c, int face) {
    double speed = 0;
    for (size_t sample = 0; sample < 64 && c->walls[face].velocity == WALL_MOVING; sample++) {
        const Grid *grid = &c->grid;
        const int axis = face / 2;
        Arguments at = {.node = initial_sample_node(grid, sample, axis, 0)};
        grid_point(grid, at.node, at.point);
        at.point[axis] = grid->origin[axis] + face % 2 * grid->size[axis];
        double square = 0;
        for (int a = 0; a < 3; a++)
            square += pow(expression_value(c->walls[face].motion[a], &at), 2);
        speed = fmax(speed, sqrt(square));
    }
    return speed;
}

/* Its bulk stress, which hardly decays, feeds on a moving wall. */
static void advise_on_moving_walls(const Plan *plan) {
    const Grid *grid = &plan->c->grid;
    const double limit = 6;
    double cell_reynolds = collision_is(plan, "regularized")
                               ? plan->scales.solids.speed * grid->dx / plan->units.viscosity
                               : 0;
    for (int face = 0; face < 2 * grid->dimensions && collision_is(plan, "regularized"); face++)
        if (!grid->periodic[face / 2] && grid_nodes(grid) > (size_t)grid->n[face / 2])
            cell_reynolds =
                fmax(cell_reynolds, wall_speed(plan->c, face) * grid->dx / plan->units.viscosity);
    if (cell_reynolds > limit)
        log_warning("the regularized collision is unstable at a moving wall once the Reynolds "
                    "number of a cell passes %g, and here it is %.3g: the flow will oscillate from "
                    "node to node, and be far off. Set model.collision to mrt.",
                    limit, cell_reynolds);
}

static void advise_on_length(const Plan *plan) {
    const double steps = (double)plan->timeline.steps;
    if (steps > 1e9 && plan->c->time.steady == 0)
        log_warning("the run has %s steps. Check time.end, and the units of %s.",
                    quantity_count(steps).text, plan_step_setters(plan));
}

static void advise_on_probes(const Plan *plan) {
    const Case *c = plan->c;
    for (int i = 0; plan->solids && i < c->output.probe_count; i++) {
        const Probe *probe = &c->output.probes[i];
        Vicinity near;
        vicinity_find(plan->solids, &c->grid, probe->point, &near);
        if (near.body > 0)
            log_warning("the probe %s is inside solids.%s, so it reads that body's own velocity, "
                        "and no pressure. For the flow, move it to the surface or beyond.",
                        probe->name ? probe->name : number_rounded(i, 9).text,
                        c->solids[near.body - 1].name);
    }
}

static void advise_on_solids(const Plan *plan) {
    const Case *c = plan->c;
    for (int i = 0; i < c->solid_count; i++)
        body_text_warn(c, plan->bodies->geometry, i, plan->bodies->crossing[i]);
    const double field = scales_field_across_solids(&plan->scales);
    const double layer = sqrt(plan->units.viscosity * plan->units.resistivity) / field;
    if (field > 0 && layer < c->grid.dx)
        log_warning(
            "the Hartmann layer on the solids, %.3g thick, is thinner than a cell, %.3g, so "
            "their drag will be off. Refine domain.grid %.2g times.",
            layer, c->grid.dx, 1.5 * c->grid.dx / layer);
}

static void advise_on_bounds(const Plan *plan) {
    const StepBound *bound = &plan->bounds.harmed;
    if (plan->units.dt <= bound->harmless)
        return;
    Text remedy = {0};
    set_step(plan, bound->harmless / 3 / plan->units.dt, &remedy);
    log_warning("the time step is too long for %s: above %.2g, errors pass about 1 %%. Set %s.",
                bound->cause, bound->harmless, remedy.data);
    text_free(&remedy);
}

void advice_give(const Plan *plan) {
    advise_on_solids(plan);
    advise_on_probes(plan);
    if (is_liquid_metal(plan)) {
        advise_on_prandtl(plan);
    } else {
        advise_on_large_tau(plan);
        advise_on_length(plan);
    }
    advise_on_small_tau(plan);
    advise_on_mach(plan);
    advise_on_openings(plan);
    advise_on_hartmann_layer(plan);
    applied_advise(plan);
    advise_on_moving_walls(plan);
    advise_on_bounds(plan);
    if (plan->heat)
        heat_advise(plan->heat, plan->c, plan->length);
}
