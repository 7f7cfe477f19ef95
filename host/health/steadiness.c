#include "health/steadiness.h"

#include "base/memory.h"
#include "base/ranks.h"
#include "plan/golden.h"

#include <float.h>
#include <math.h>
#include <string.h>

/* Windows grow with the run, so that a slow drift stands clear of rounding and looks stay few. */
enum { SHORTEST_WINDOW = 512, WINDOWS_PER_RUN = 32, GLANCE_STEPS = 46 };
enum { DRIVE_SAMPLES = 1 << 20, PAST_DRIVE_SAMPLES = 1 << 12 };
/* What has died away is measured against this share of its greatest size. */
#define DECAYED 0.01
/* The share of a flow, or of a force, up to which a quick flutter is not held against it. */
#define FLUTTER 1e-4
/* Roundings by which a settled value may wander. */
#define JITTER 4

void steadiness_carried(Steadiness *s, Carried carried[STEADINESS_CARRIED]) {
    const Carried list[STEADINESS_CARRIED] = {
        {"steady_window", s->window, COUNT_OF(s->window)},
        {"steady_calm", &s->calm, 1},
        {"steady_reference", s->reference, COUNT_OF(s->reference)},
        {"steady_greatest", s->greatest, PRINTED_FIELDS},
        {"steady_pace", s->pace, PRINTED_FIELDS},
        {"steady_excess", &s->excess, 1},
        {"steady_slowing", &s->slowing, 1},
        {"steady_heading", &s->heading, 1},
        {"steady_reversals", s->reversals, COUNT_OF(s->reversals)},
    };
    memcpy(carried, list, sizeof list);
}

void steadiness_interrupt(Steadiness *s) {
    s->window[0] = s->window[1] = s->calm = 0;
}

/* Every lag is even: a lattice can carry a harmless pattern that alternates from step to step. */
static double window_at(double step) {
    return fmax(SHORTEST_WINDOW, 64 * floor(step / WINDOWS_PER_RUN / 64));
}

/* A window that may end the run has two more looks inside it. No period fits all three lags. */
int64_t steadiness_next(const Steadiness *s, int64_t step) {
    const double opened = s->window[0], length = s->window[1] - opened;
    const double lags[] = {GLANCE_STEPS, 2 * round(GOLDEN * length / 2)};
    for (size_t i = 0; s->calm > 0 && i < COUNT_OF(lags); i++)
        if (opened + lags[i] > (double)step)
            return (int64_t)(opened + lags[i]);
    return (int64_t)s->window[1];
}

/* A formula that drives the flow, over the box or on one face. */
typedef struct {
    const Expression *formula;
    int face; /* or -1 */
} Driver;

/* One of `samples` places and times, spread evenly over the nodes and over `steps` steps from
 * `first_time` on. They take in every step, if there are enough of them. */
static Arguments driver_sample(const Plan *plan, Driver driver, int64_t index, int64_t samples,
                               double first_time, int64_t steps) {
    const Grid *grid = &plan->c->grid;
    const double place = fmod((double)index * GOLDEN, 1);
    const double step = steps < samples
                            ? (double)(steps - index % (steps + 1))
                            : round((double)steps * (1 - fmod((double)index * M_SQRT2, 1)));
    Arguments at = {.t = first_time + step * plan->timeline.dt,
                    .node = (size_t)(place * (double)grid_nodes(grid))};
    grid_point(grid, at.node, at.point);
    if (driver.face >= 0)
        at.point[driver.face / 2] =
            grid->origin[driver.face / 2] + driver.face % 2 * grid->size[driver.face / 2];
    return at;
}

static bool driver_stays(const Plan *plan, Driver driver, int64_t step) {
    if (!expression_uses(driver.formula, VARIABLE_T))
        return true;
    const Timeline *timeline = &plan->timeline;
    const double now = timeline_time(timeline, step);
    double size = 0;
    for (int64_t i = 0; i < PAST_DRIVE_SAMPLES; i++) {
        Arguments at = driver_sample(plan, driver, i, PAST_DRIVE_SAMPLES, timeline->start,
                                     step - timeline->zero);
        size = fmax(size, DECAYED * fabs(expression_value(driver.formula, &at)));
        at.t = now;
        size = fmax(size, fabs(expression_value(driver.formula, &at)));
    }
    const double window = window_at((double)step) * timeline->dt;
    const double allowed = size * fmin(plan->c->time.steady * window, FLUTTER);
    const int64_t left = timeline->steps - step;
    const double pairs = (double)(left + 1) * (double)grid_nodes(&plan->c->grid);
    const int64_t samples = (int64_t)fmin(4 * pairs, DRIVE_SAMPLES);
    for (int64_t i = 0; i < samples; i++) {
        Arguments at = driver_sample(plan, driver, i, samples, now, left);
        const double later = expression_value(driver.formula, &at);
        at.t = now;
        if (!(fabs(later - expression_value(driver.formula, &at)) <= allowed))
            return false;
    }
    return true;
}

static bool vector_stays(const Plan *plan, Expression *const vector[3], int face, int64_t step) {
    for (int axis = 0; axis < 3; axis++)
        if (!driver_stays(plan, (Driver){vector[axis], face}, step))
            return false;
    return true;
}

static bool boundaries_stay(const Plan *plan, int64_t step) {
    const Case *c = plan->c;
    bool stay = true;
    for (int face = 0; face < FACE_COUNT && stay; face++)
        stay = vector_stays(plan, c->walls[face].motion, face, step) &&
               driver_stays(plan, (Driver){c->walls[face].pressure, face}, step);
    for (int body = 0; body < c->solid_count && stay; body++)
        stay = vector_stays(plan, c->solids[body].velocity, -1, step);
    for (int wall = 0; wall < FACE_COUNT + c->solid_count && stay; wall++)
        stay = driver_stays(
            plan,
            (Driver){plan->heat ? plan->heat->values[wall] : NULL, wall < FACE_COUNT ? wall : -1},
            step);
    return stay;
}

bool steadiness_drive_stays(const Plan *plan, int64_t step) {
    return (double)step >= openings_last_start(&plan->openings) &&
           vector_stays(plan, plan->c->force, -1, step) &&
           driver_stays(plan, (Driver){plan->c->heat.source, -1}, step) &&
           boundaries_stay(plan, step);
}

typedef struct {
    Steadiness *steadiness;
    const Simulation *simulation;
    int64_t step;
    Fingerprint print;
    bool steady;
} Look;

static const double *reference_of(const Steadiness *s, int field) {
    return s->reference + (size_t)field * PRINT_SUMS;
}

static double change_of(const Look *look, int field) {
    return fingerprint_distance(look->print.sums[field], reference_of(look->steadiness, field));
}

/* A field is rounded itself, and stirred by the rounding of everything else that is stored. */
static double noise_of(const Look *look, int field) {
    const Plan *plan = look->simulation->plan;
    const Fingerprint *print = &look->print;
    if (field == PRINTED_TEMPERATURE) {
        const double level = plan->scales.reference.temperature;
        const double stored =
            fabs(print->mean[field][0] - level) +
            fmax(print->spread[field], DECAYED * look->steadiness->greatest[field]);
        return JITTER * (simulation_rounding(plan) * stored + DBL_EPSILON * fabs(level));
    }
    const double *reference = field == PRINTED_VELOCITY ? plan->scales.reference.velocity
                                                        : plan->scales.reference.magnetic;
    double stored = plan->sound_speed * print->compression, uniform = 0;
    for (int axis = 0; axis < 3; axis++) {
        stored += fabs(print->mean[field][axis] - reference[axis]);
        uniform += fabs(reference[axis]);
    }
    for (int other = 0; other <= PRINTED_MAGNETIC; other++)
        stored += fmax(print->spread[other], DECAYED * look->steadiness->greatest[other]);
    return JITTER * (simulation_rounding(plan) * stored + DBL_EPSILON * uniform);
}

/* Each field is measured against its own spread, which no uniform part and no other field swamps.
 */
static double excess_of(const Look *look, int field) {
    const Steadiness *s = look->steadiness;
    const Plan *plan = look->simulation->plan;
    const double per_step = plan->c->time.steady * plan->timeline.dt;
    const double share = fmin(per_step * (s->window[1] - s->window[0]),
                              fmax(per_step * ((double)look->step - s->window[0]), FLUTTER));
    const double scale = fmax(look->print.spread[field], DECAYED * s->greatest[field]);
    const double change = change_of(look, field);
    return change == 0 ? 0 : change / (share * scale + noise_of(look, field));
}

static int restless_field(const Look *look) {
    int worst = 0;
    for (int field = 1; field < PRINTED_FIELDS; field++)
        if (excess_of(look, field) > excess_of(look, worst))
            worst = field;
    return worst;
}

static void follow_trend(const Look *look, int field, double length) {
    Steadiness *s = look->steadiness;
    const double pace = change_of(look, field) / length;
    double heading = 0;
    for (int i = 0; i < PRINT_SUMS; i++)
        heading += look->print.sums[field][i] - reference_of(s, field)[i];
    if (heading * s->heading < 0) {
        s->reversals[1] = s->reversals[0];
        s->reversals[0] = (double)look->step;
    }
    s->heading = heading;
    s->excess = fmin(excess_of(look, field), 1e30);
    s->slowing = pace > 0 && s->pace[field] > 0 ? log(s->pace[field] / pace) / length : 0;
}

/* A change that gathers pace is an instability, or an oscillation leaving its turning point. */
static void close_window(Look *look) {
    Steadiness *s = look->steadiness;
    const double length = s->window[1] - s->window[0];
    follow_trend(look, restless_field(look), length);
    bool quickens = false;
    for (int field = 0; field < PRINTED_FIELDS; field++) {
        const double change = change_of(look, field);
        quickens |= change > 1.02 * s->pace[field] * length + noise_of(look, field);
        s->pace[field] = change / length;
    }
    look->steady = s->calm > 0 && s->excess <= 1 && !quickens &&
                   steadiness_drive_stays(look->simulation->plan, (int64_t)s->window[0]);
    s->calm = s->excess <= 1;
}

static Status judge(void *context) {
    Look *look = context;
    Steadiness *s = look->steadiness;
    const double step = (double)look->step;
    const FieldSource fields = solver_fields(look->simulation->solver);
    TRY(fingerprint_take(&fields, &look->simulation->plan->scheme.fields, &look->print));
    for (int field = 0; field < PRINTED_FIELDS; field++)
        s->greatest[field] = fmax(s->greatest[field], look->print.spread[field]);
    if (step < s->window[1]) {
        s->calm = excess_of(look, restless_field(look)) <= 1;
        return STATUS_OK;
    }
    if (s->window[1] > 0 && step == s->window[1])
        close_window(look);
    s->window[0] = step;
    s->window[1] = step + window_at(step);
    memcpy(s->reference, look->print.sums, sizeof s->reference);
    return STATUS_OK;
}

Status steadiness_look(Steadiness *steadiness, Simulation *simulation, bool *steady) {
    Look look = {.steadiness = steadiness,
                 .simulation = simulation,
                 .step = solver_step(simulation->solver)};
    if (steadiness_next(steadiness, look.step - 1) <= look.step)
        TRY(solver_visit(simulation->solver, judge, &look));
    ranks_broadcast(steadiness, sizeof *steadiness);
    ranks_broadcast(&look.steady, sizeof look.steady);
    *steady = look.steady;
    return STATUS_OK;
}

void steadiness_explain(const Steadiness *s, const Plan *plan, Text *text) {
    const Timeline *timeline = &plan->timeline;
    const double steps = (double)timeline->steps;
    /* The steps to calm at the present rate of slowing, with a margin, and the windows after it. */
    const double to_calm = s->excess > 1 ? 1.5 * log(s->excess) / s->slowing : 0;
    const double last = 1.2 * (steps + to_calm) + 3 * SHORTEST_WINDOW;
    const double started = openings_last_start(&plan->openings);
    const bool watched = s->window[0] >= started + 2 * SHORTEST_WINDOW;
    const int64_t lately = (int64_t)fmax(s->window[0] - window_at(steps), 0);
    if (!vector_stays(plan, plan->c->force, -1, lately))
        text_printf(text, "The force still changes with t, and no flow is steady before its force "
                          "is. If it never settles, remove time.steady.");
    else if (!driver_stays(plan, (Driver){plan->c->heat.source, -1}, lately))
        text_printf(text, "The heat source still changes with t, and no temperature is steady "
                          "before its source is. If it never settles, remove time.steady.");
    else if (!boundaries_stay(plan, lately))
        text_printf(text, "A face or a solid still changes with t, and no flow is steady before "
                          "its boundaries are. If it never settles, remove time.steady.");
    else if (!watched)
        text_printf(text, "It was too short to tell: give it a later time.end, well past %.3g.",
                    timeline_time(timeline, (int64_t)started + 4 * (int64_t)SHORTEST_WINDOW));
    else if (s->excess > 1 && s->reversals[1] > steps / 2)
        text_printf(text,
                    "It oscillates. Unless the swings in diagnostics.csv are dying away, more "
                    "time will not help: remove time.steady.");
    else if (s->excess > 1 && !(s->slowing * steps > 1e-3))
        text_printf(text, "Its change is not slowing down, so it may have no steady state, as when "
                          "no wall holds a force back. If so, remove time.steady.");
    else
        text_printf(text, "It is settling: resume it with a later time.end, about %.3g.",
                    timeline->start + (last - (double)timeline->zero) * timeline->dt);
}
