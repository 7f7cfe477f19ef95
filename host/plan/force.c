#include "plan/force.h"

#include "base/memory.h"
#include "expression/split.h"
#include "initial/fields.h"

#include <math.h>
#include <stdlib.h>

struct Force {
    const Case *c;
    Timeline timeline;
    Terms terms;
    unsigned *varies; /* by term */
    Expression *joining[3];
    char *code[3];
};

static Arguments sample_point(const Grid *grid, size_t sample) {
    Arguments at = {0};
    for (int axis = 2; axis >= 0; axis--)
        at.node =
            at.node * (size_t)grid->n[axis] + initial_spread(sample, axis, (size_t)grid->n[axis]);
    grid_point(grid, at.node, at.point);
    return at;
}

static unsigned variation_of(const Expression *term) {
    unsigned varies = expression_uses(term, VARIABLE_T) ? TERM_IN_TIME : 0;
    for (int axis = 0; axis < 3; axis++)
        if (expression_uses(term, VARIABLE_X + axis) || expression_uses(term, VARIABLE_NODE))
            varies |= 1U << axis;
    return varies;
}

Force *force_create(const Case *c, const Timeline *timeline) {
    Force *force = memory_new(1, sizeof *force);
    *force = (Force){.c = c, .timeline = *timeline};
    for (size_t i = 0; i < SPLIT_SAMPLES; i++)
        force->terms.samples[i] = sample_point(&c->grid, i);
    for (int axis = 0; axis < 3; axis++) {
        if (expression_is_zero(c->force[axis]))
            continue;
        force->joining[axis] = split_expression(c->force[axis], &force->terms);
        force->code[axis] = expression_opencl(force->joining[axis]);
    }
    if (force->terms.count == 0) {
        free(force);
        return NULL;
    }
    force->varies = memory_new((size_t)force->terms.count, sizeof *force->varies);
    for (int term = 0; term < force->terms.count; term++)
        force->varies[term] = variation_of(force->terms.terms[term]);
    return force;
}

void force_free(Force *force) {
    if (!force)
        return;
    for (int axis = 0; axis < 3; axis++) {
        expression_free(force->joining[axis]);
        free(force->code[axis]);
    }
    split_free(&force->terms);
    free(force->varies);
    free(force);
}

static void evaluate(const void *context, int term, int64_t first, size_t count, double *values) {
    const Force *force = context;
    const Expression *expression = force->terms.terms[term];
    if (!(force->varies[term] & TERM_IN_TIME)) {
        expression_fill(expression, &force->c->grid, NULL, (size_t)first, count, values);
        return;
    }
    for (size_t i = 0; i < count; i++) {
        const double time =
            force->timeline.start + (double)(first + (int64_t)i) * force->timeline.dt;
        values[i] = expression_value(expression, &(Arguments){.t = time});
    }
}

Forcing force_for_solver(const Force *force) {
    if (!force)
        return (Forcing){0};
    return (Forcing){.code = {force->code[0], force->code[1], force->code[2]},
                     .term_count = force->terms.count,
                     .varies = force->varies,
                     .evaluate = evaluate,
                     .context = force};
}

double force_rounding_error(const Force *force) {
    enum { SAMPLES = 512 };
    double error = 0, size = 0;
    for (size_t sample = 0; force && sample < SAMPLES; sample++) {
        Arguments at = sample_point(&force->c->grid, sample);
        /* No round times, which a switch in the formula may fall on. */
        const double share = fmod((double)(sample + 1) * M_1_PI, 1);
        at.t = force->timeline.start + share * (force->timeline.end - force->timeline.start);
        for (int axis = 0; axis < 3; axis++) {
            const double exact = expression_value(force->c->force[axis], &at);
            if (!force->joining[axis] || !isfinite(exact))
                continue;
            error +=
                pow(split_value_in_single(force->joining[axis], &force->terms, &at) - exact, 2);
            size += exact * exact;
        }
    }
    return isnan(error) ? INFINITY : size > 0 ? sqrt(error / size) : 0;
}
