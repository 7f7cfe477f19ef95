#include "plan/bodies.h"

#include "base/memory.h"
#include "base/ranks.h"
#include "geometry/gauge.h"
#include "geometry/record.h"
#include "plan/body_text.h"

#include <math.h>
#include <stdlib.h>

enum { NODES_SAMPLED = 1 << 16, MOMENTS = 16 };

Expression *bodies_wrapped(const Bodies *bodies, const Case *c, int index,
                           const Expression *formula) {
    Expression *wrapped = expression_copy(formula);
    for (int axis = 0; axis < 3; axis++)
        if (bodies->geometry->facts[index].wrap[axis])
            expression_wrap_variable(&wrapped, VARIABLE_X + axis,
                                     bodies->geometry->facts[index].middle[axis],
                                     c->grid.size[axis]);
    return wrapped;
}

static void bind_velocities(const Case *c, Bodies *bodies) {
    for (int i = 0; i < c->solid_count; i++)
        for (int axis = 0; axis < 3; axis++)
            bodies->velocities[i][axis] = bodies_wrapped(bodies, c, i, c->solids[i].velocity[axis]);
}

typedef struct {
    const Case *c;
    const Solids *solids;
    Expression *const *velocity;
    double duration; /* 0 for a steady one */
    size_t samples;
    double peak, squares, normal_squares;
    bool singular;
    Arguments where; /* it is so */
} Motion;

/* The fluid feels the velocity at the surface, and a field is carried by all of it. */
static void look_at_motion(void *context, size_t node) {
    Motion *motion = context;
    const Case *c = motion->c;
    double normal[3];
    const bool wetted = gauge_normal(&c->grid, motion->solids, node, normal);
    Arguments at = {.node = node, .t = c->initial.time};
    grid_point(&c->grid, node, at.point);
    for (int moment = 0; moment < (motion->duration > 0 && wetted ? MOMENTS : 1); moment++) {
        at.t = c->initial.time + motion->duration * fmod((double)++motion->samples * M_1_PI, 1);
        double square = 0, across = 0;
        for (int axis = 0; axis < 3; axis++) {
            const double value = expression_value(motion->velocity[axis], &at);
            square += value * value;
            across += value * normal[axis];
        }
        if (!isfinite(square) && !motion->singular) {
            motion->singular = true;
            motion->where = at;
        }
        if (wetted || c->model.has_field)
            motion->peak = fmax(motion->peak, sqrt(square));
        motion->squares += wetted ? square : 0;
        motion->normal_squares += across * across;
    }
}

/* With time.steps the step is not known yet, but is seldom longer than that at which τ is 1. */
static double likely_duration(const Case *c) {
    const double dx = c->grid.dx;
    const double step = isnan(c->time.step) ? dx * dx / (6 * c->fluid.viscosity) : c->time.step;
    return c->time.steps >= 0 ? (double)c->time.steps * step : case_duration(c);
}

static Status survey_motion(const Case *c, int index, Bodies *bodies) {
    Motion motion = {
        .c = c, .solids = bodies->geometry->solids, .velocity = bodies->velocities[index]};
    if (!motion.velocity[0] && !motion.velocity[1] && !motion.velocity[2])
        return STATUS_OK;
    for (int axis = 0; axis < 3; axis++)
        if (expression_uses(motion.velocity[axis], VARIABLE_T))
            motion.duration = likely_duration(c);
    gauge_visit(&c->grid, motion.solids, index + 1, NODES_SAMPLED, look_at_motion, &motion);
    const double *point = motion.where.point;
    if (motion.singular)
        return FAIL(STATUS_USAGE,
                    "solids.%s.velocity is not finite at x = %g, y = %g, z = %g, t = %g. Give a "
                    "formula that is finite all through the body.",
                    c->solids[index].name, point[0], point[1], point[2], motion.where.t);
    bodies->scales.speed = fmax(bodies->scales.speed, motion.peak);
    bodies->crossing[index] = motion.squares > 0 ? sqrt(motion.normal_squares / motion.squares) : 0;
    return STATUS_OK;
}

/* The fluid passes an obstacle along two axes or more. Any other body is a wall. */
static double obstacle_size(const Grid *grid, const SolidBody *body) {
    int free_axes = 0;
    double size = 0;
    for (int axis = 0; axis < grid->dimensions && body->nodes > 0; axis++) {
        if (!gauge_spans(grid, body, axis)) {
            free_axes++;
            size = fmax(size, body->extent[axis]);
        }
    }
    return free_axes >= 2 ? size : 0;
}

typedef struct {
    const Grid *grid;
    const double *middle, *extent;
    bool fluid_outside;
} Surround;

static void look_outside(void *context, size_t node) {
    Surround *surround = context;
    const Grid *grid = surround->grid;
    double point[3];
    grid_point(grid, node, point);
    for (int axis = 0; axis < 3; axis++) {
        const double offset = point[axis] - surround->middle[axis];
        const double distance = grid->periodic[axis] ? remainder(offset, grid->size[axis]) : offset;
        surround->fluid_outside |= fabs(distance) > surround->extent[axis] / 2 + grid->dx;
    }
}

/* As the wall of a pipe does. */
static bool encloses_fluid(const Grid *grid, const Geometry *geometry, int index) {
    Surround surround = {grid, geometry->facts[index].middle,
                         geometry->solids->bodies[index].extent, false};
    gauge_visit(grid, geometry->solids, 0, 1024, look_outside, &surround);
    return !surround.fluid_outside;
}

static void survey_sizes(const Case *c, Bodies *bodies) {
    const Solids *solids = bodies->geometry->solids;
    SolidScales *scales = &bodies->scales;
    scales->gaps = gauge_gaps(&c->grid, solids);
    for (int i = 0; i < solids->body_count; i++)
        if (!encloses_fluid(&c->grid, bodies->geometry, i))
            scales->length = fmax(scales->length, obstacle_size(&c->grid, &solids->bodies[i]));
    if (scales->length == 0 && solids->link_count > 0)
        scales->length = scales->gaps.width / 2;
    bool holds[FACE_COUNT];
    for (int face = 0; face < FACE_COUNT; face++)
        holds[face] = case_face_holds_flow(c, face);
    if ((case_is_forced(c) || c->model.has_potential || case_has_face(c, wall_is_crossed)) &&
        solids->link_count > 0)
        scales->drag_time = gauge_drag_time(&c->grid, solids, holds, c->fluid.viscosity);
}

static Status survey(const Case *c, Bodies *bodies) {
    if (bodies->geometry->solids->region_count == 0)
        return body_text_refuse_no_fluid(c, bodies->geometry);
    for (int i = 0; i < c->solid_count; i++)
        TRY(survey_motion(c, i, bodies));
    survey_sizes(c, bodies);
    return STATUS_OK;
}

Status bodies_create(const Case *c, const char *record, Bodies **result) {
    *result = NULL;
    if (c->solid_count == 0)
        return STATUS_OK;
    Bodies *bodies = *result = memory_new(1, sizeof *bodies);
    const bool first = ranks_self() == 0;
    TRY(ranks_agree(!first   ? STATUS_OK
                    : record ? geometry_read(c, record, &bodies->geometry)
                             : geometry_create(c, &bodies->geometry)));
    geometry_share(&bodies->geometry);
    bind_velocities(c, bodies);
    TRY(ranks_agree(first ? survey(c, bodies) : STATUS_OK));
    ranks_broadcast(&bodies->scales, sizeof bodies->scales);
    return STATUS_OK;
}

void bodies_set_timeline(Bodies *bodies, const Case *c, const Timeline *timeline) {
    for (int i = 0; i < c->solid_count; i++) {
        formula_free(bodies->formulas[i]);
        bodies->formulas[i] = formula_create(bodies->velocities[i], &c->grid, timeline, 0.5);
        bodies->materials[i] = (Material){.velocity = formula_for_solver(bodies->formulas[i]),
                                          .resistivity = c->solids[i].resistivity};
    }
}

void bodies_free(Bodies *bodies) {
    if (!bodies)
        return;
    for (int i = 0; i < MAX_SOLIDS; i++) {
        formula_free(bodies->formulas[i]);
        for (int axis = 0; axis < 3; axis++)
            expression_free(bodies->velocities[i][axis]);
    }
    geometry_free(bodies->geometry);
    free(bodies);
}

double bodies_least_resistivity(const Case *c) {
    double least = INFINITY;
    for (int i = 0; i < c->solid_count; i++)
        if (c->solids[i].resistivity > 0)
            least = fmin(least, c->solids[i].resistivity);
    return isinf(least) ? 0 : least;
}
