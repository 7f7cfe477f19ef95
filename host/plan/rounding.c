/* A step rounds every population in the last digit of its departure from the reference. Where the
 * state hardly changes, it rounds the same way step after step, and the errors add up. The limits
 * here are where the error against double precision reaches about 1 %. */
#include "plan/rounding.h"

#include "base/integers.h"
#include "base/memory.h"
#include "base/text.h"
#include "initial/fields.h"
#include "plan/quantity.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

/* Of the departure: what a step can add to the error, and the least change that it keeps. */
#define ERROR_PER_STEP 3e-9
#define LEAST_CHANGE 1e-6
/* A variation below this share of the rest is a perturbation of it. */
#define SMALL 0.005

enum { SAMPLED_ROWS = 32, VELOCITY = 0, MAGNETIC = 1 };

/* Of u or of B, over the samples. */
typedef struct {
    double peak, departure; /* the greatest component, and its distance from the reference */
    double variation[3];    /* half of the greatest difference along each axis */
    double slope;           /* the greatest between neighbours */
} Sizes;

typedef struct {
    const Plan *plan;
    size_t length; /* of the piece of a row that is read */
    double *own, *other;
    Sizes sizes[2];
} Survey;

static Status read_row(Survey *survey, size_t first, double *block) {
    double *values[FIELD_COUNT] = {0};
    for (int i = 0; i < 6; i++)
        if (i % 3 < survey->plan->c->grid.dimensions)
            values[FIELD_VELOCITY + i] = block + (size_t)i * survey->length;
    return initial_read(survey->plan->initial, first, survey->length, values);
}

static void look_along_row(Survey *survey, size_t first) {
    const ReferenceState *reference = &survey->plan->scales.reference;
    const Grid *grid = &survey->plan->c->grid;
    const double *width = grid->width[0] + first % (size_t)grid->n[0];
    for (int i = 0; i < 6; i++) {
        const double *row = survey->own + (size_t)i * survey->length;
        const double uniform = (i < 3 ? reference->velocity : reference->magnetic)[i % 3];
        Sizes *sizes = &survey->sizes[i / 3];
        double low = row[0], high = row[0];
        for (size_t x = 1; x < survey->length; x++) {
            low = fmin(low, row[x]);
            high = fmax(high, row[x]);
            sizes->slope = fmax(sizes->slope, fabs(row[x] - row[x - 1]) / width[x]);
        }
        sizes->peak = fmax(sizes->peak, fmax(high, -low));
        sizes->departure = fmax(sizes->departure, fmax(high - uniform, uniform - low));
        sizes->variation[0] = fmax(sizes->variation[0], (high - low) / 2);
    }
}

/* Compares the row with the one that is at `index` along the axis. */
static Status look_across(Survey *survey, size_t first, int axis, int index) {
    const Grid *grid = &survey->plan->c->grid;
    const size_t stride = (size_t)grid->n[0] * (size_t)(axis == 2 ? grid->n[1] : 1);
    int own[3];
    grid_index(grid, first, own);
    if (index == own[axis])
        return STATUS_OK;
    TRY(read_row(survey, first - (size_t)own[axis] * stride + (size_t)index * stride,
                 survey->other));
    const double distance = fabs(grid->position[axis][index] - grid->position[axis][own[axis]]);
    for (size_t i = 0; i < 6 * survey->length; i++) {
        Sizes *sizes = &survey->sizes[i / (3 * survey->length)];
        const double difference = fabs(survey->own[i] - survey->other[i]);
        sizes->variation[axis] = fmax(sizes->variation[axis], difference / 2);
        sizes->slope = fmax(sizes->slope, difference / distance);
    }
    return STATUS_OK;
}

static Status look(Survey *survey) {
    const Grid *grid = &survey->plan->c->grid;
    for (size_t sample = 0; sample < SAMPLED_ROWS; sample++) {
        const size_t start = initial_spread(sample, 0, (size_t)grid->n[0] - survey->length + 1);
        const size_t first = initial_sample_node(grid, sample, 0, (int)start);
        int index[3];
        grid_index(grid, first, index);
        TRY(read_row(survey, first, survey->own));
        look_along_row(survey, first);
        for (int axis = 1; axis < 3; axis++) {
            /* Hexagonal rows line up two by two. */
            const int n = grid->n[axis], unit = grid->hexagonal && axis == 1 ? 2 : 1;
            const int far = (int)initial_spread(sample, 0, (size_t)n) / unit * unit;
            TRY(look_across(survey, first, axis, (index[axis] + unit) % n));
            TRY(look_across(survey, first, axis, (index[axis] + far) % n));
        }
    }
    return STATUS_OK;
}

static const char *const NAMES[] = {[VELOCITY] = "velocity", [MAGNETIC] = "field"};

/* What a seed is rounded against. A field with populations of its own feels the rounding of the
 * flow only through induction, and so in proportion to itself. */
static double background_of(const Plan *plan, const Sizes sizes[2], bool in_field_alone) {
    const bool apart = in_field_alone && strcmp(plan->scheme.choice.model, "bidirectional") != 0;
    return fmax(sizes[MAGNETIC].departure,
                fmin(sizes[VELOCITY].departure, apart ? sizes[MAGNETIC].peak : INFINITY));
}

static char *risk_in_state(const Plan *plan, const Sizes sizes[2]) {
    const double steps = (double)plan->timeline.steps;
    const double peak = fmax(sizes[VELOCITY].peak, sizes[MAGNETIC].peak);
    const double departure = fmax(sizes[VELOCITY].departure, sizes[MAGNETIC].departure);
    const double noise = peak * (plan->c->initial.file ? 20 * FLT_EPSILON : 1e-11);
    int varying_axes = 0;
    for (int axis = 0; axis < 3; axis++) {
        const double in_flow = sizes[VELOCITY].variation[axis];
        const int v = sizes[MAGNETIC].variation[axis] > in_flow ? MAGNETIC : VELOCITY;
        const double signal = sizes[v].variation[axis];
        const double rest = background_of(plan, sizes, in_flow <= noise);
        varying_axes += signal > SMALL * departure;
        if (signal > noise && signal < fmin(100 * ERROR_PER_STEP * steps, SMALL) * rest)
            return text_format("the seed in the initial %s, which varies along %c by only %.1e of "
                               "its background, would lose over 1 %% to rounding in %s steps",
                               NAMES[v], "xyz"[axis], signal / rest, quantity_count(steps).text);
    }
    for (int v = VELOCITY; v <= MAGNETIC; v++) {
        const Sizes *s = &sizes[v];
        const double signal = fmax(fmax(s->variation[0], s->variation[1]), s->variation[2]);
        if (signal <= noise)
            continue;
        if (signal < 200 * FLT_EPSILON * s->peak)
            return text_format("the initial %s varies by only %.1e of itself, which snapshots "
                               "would not keep",
                               NAMES[v], signal / s->peak);
        /* Along one axis nothing stirs the state, and so nothing varies the rounding. */
        const double diffusivity = v == VELOCITY ? plan->units.viscosity : plan->units.resistivity;
        const double decay = diffusivity * pow(s->slope / signal, 2) * plan->units.dt;
        if (varying_axes == 1 && decay * signal < LEAST_CHANGE * s->departure &&
            decay * steps > SMALL)
            return text_format("diffusion changes the %s by only %.1e of itself in a step",
                               NAMES[v], decay * signal / s->departure);
    }
    return NULL;
}

static char *risk_in_force(const Plan *plan) {
    const bool estimated = plan->drive.speed > 0;
    const double duration = plan->timeline.end - plan->timeline.start;
    const double gain =
        (estimated ? plan->drive.force : scales_uniform_force(plan->c)) * plan->units.dt;
    const double driven =
        estimated ? plan->drive.speed : scales_driven_speed(&plan->scales, plan->c, duration);
    if (gain < LEAST_CHANGE * driven)
        return text_format("in a step the force adds only %.1e of the flow's speed", gain / driven);
    /* The drag of a laminar channel, over its mean speed. */
    const double drag = 3 * plan->units.viscosity * plan->units.dt * fmax(plan->hartmann / 3, 1) /
                        (plan->length * plan->length);
    if (plan->c->mean.axes && grid_has_walls(&plan->c->grid) && drag < LEAST_CHANGE)
        return text_format("in a step the pressure gradient adds only %.1e of the mean velocity",
                           drag);
    const double error = formula_rounding_error(plan->force);
    if (error > 0.003)
        return text_format("the force joins large values of the position and the time, and would "
                           "err by %.2g %%",
                           100 * fmin(error, 1));
    return NULL;
}

static char *risk_in_heat(const Plan *plan) {
    const Heat *heat = plan->heat;
    double error = formula_rounding_error(heat->source);
    for (int wall = 0; wall < THERMAL_WALLS; wall++)
        error = fmax(error, formula_rounding_error(heat->formulas[wall]));
    if (error > 0.003)
        return text_format("a formula for the temperature joins large values of the position and "
                           "the time, and would err by %.2g %%",
                           100 * fmin(error, 1));
    const double offset = fabs(heat->mean - heat->reference);
    if (heat->height > 0 && heat->difference > 0 && heat->difference < 1e4 * FLT_EPSILON * offset)
        return text_format("the temperature varies by only %.1e of its distance from "
                           "fluid.reference_temperature",
                           heat->difference / offset);
    return NULL;
}

/* Why rounding every population to 11 bits would swamp what happens in a step, or NULL. */
static const char *half_storage_risk(const Plan *plan) {
    if (plan->c->time.steady > 0)
        return "approaches a steady state";
    if (plan_is_forced(plan))
        return "is driven by a force";
    if (grid_has_walls(&plan->c->grid) || plan->solids)
        return "is shaped by friction at walls";
    return plan->mach < 0.02 ? "is slow" : NULL;
}

Status rounding_risk(const Plan *plan, char **risk) {
    const Precision precision = plan->c->model.precision;
    *risk = NULL;
    if (precision == PRECISION_DOUBLE)
        return STATUS_OK;
    if (precision == PRECISION_HALF && half_storage_risk(plan))
        *risk = text_format("it keeps three digits and this flow %s, so its small changes per step "
                            "may be rounded away",
                            half_storage_risk(plan));
    else
        *risk = risk_in_force(plan);
    if (!*risk && plan->heat)
        *risk = risk_in_heat(plan);
    if (*risk)
        return STATUS_OK;
    Survey survey = {.plan = plan, .length = size_min((size_t)plan->c->grid.n[0], 1 << 14)};
    survey.own = memory_new(12 * survey.length, sizeof(double));
    survey.other = survey.own + 6 * survey.length;
    const Status status = look(&survey);
    if (status == STATUS_OK)
        *risk = risk_in_state(plan, survey.sizes);
    free(survey.own);
    return status;
}
