/* Each component is taken alone, on lines that cross it where it is strongest. On such a line
 * ∂t u = ν u'' + F is solved. That leaves out the friction along the other axes, and all that
 * eddies and pressure take, so it errs on the fast side. Solids put a second bound on it. */
#include "plan/drive.h"

#include "initial/fields.h"
#include "plan/golden.h"

#include <math.h>

enum {
    SEARCHED = 1 << 16,
    MOST_CELLS = 1024,
    CELLS_IN_TIME = 64,
    MOMENTS = 2048,
    FEW_MOMENTS = 32
};

typedef struct {
    const Case *c;
    const Expression *force;
    double duration;
    bool timed;
    size_t node; /* of the peak */
    double peak;
} Component;

static double force_at(const Component *component, size_t node, double elapsed) {
    Arguments at = {.node = node, .t = component->c->initial.time + elapsed};
    grid_point(&component->c->grid, node, at.point);
    const double value = expression_value(component->force, &at);
    return isfinite(value) ? value : 0;
}

static void find_peak(Component *component) {
    const size_t samples = expression_is_constant(component->force) ? 1 : SEARCHED;
    for (size_t sample = 0; sample < samples; sample++) {
        const size_t node = initial_sample_node(&component->c->grid, sample, -1, 0);
        const double elapsed = component->duration * fmod((double)(sample + 1) * M_1_PI, 1);
        const double size = fabs(force_at(component, node, elapsed));
        if (size > component->peak) {
            component->peak = size;
            component->node = node;
        }
    }
}

/* The slope between moments catches a switch, and that within them a force too quick for them. */
double drive_rate(double (*share_at)(const void *context, double elapsed), const void *context,
                  double duration) {
    const double interval = duration / MOMENTS, instant = interval / 1024;
    double slopes = 0, squares = 0, last = share_at(context, 0);
    for (int moment = 0; moment < MOMENTS; moment++) {
        const double elapsed = (moment + GOLDEN) * interval;
        const double now = share_at(context, elapsed);
        const double within = fmin(fabs(share_at(context, elapsed + instant) - now),
                                   fabs(share_at(context, elapsed - instant) - now));
        slopes += pow(fmax(within / instant, fabs(now - last) / interval), 2);
        squares += now * now;
        last = now;
    }
    /* A pulse may have fallen between the moments. */
    return squares < 0.25 ? 2 / interval : sqrt(slopes / squares);
}

static double share_of_peak(const void *context, double elapsed) {
    const Component *component = context;
    return force_at(component, component->node, elapsed) / component->peak;
}

/* Finite volumes about some of the nodes of a line. */
typedef struct {
    int cells;
    bool periodic;
    size_t node[MOST_CELLS];
    double width[MOST_CELLS];
    double friction[MOST_CELLS + 1]; /* ν over the distance, before each cell and after the last */
} Transect;

static void lay_transect(const Component *component, int axis, Transect *line) {
    const Case *c = component->c;
    const Grid *grid = &c->grid;
    const size_t strides[] = {1, (size_t)grid->n[0], (size_t)grid->n[0] * (size_t)grid->n[1]};
    const int gap = (grid->n[axis] - 1) / (component->timed ? CELLS_IN_TIME : MOST_CELLS) + 1;
    int index[3];
    grid_index(grid, component->node, index);
    const int first = index[axis] % gap;
    line->cells = (grid->n[axis] - 1 - first) / gap + 1;
    line->periodic = grid->periodic[axis];
    const double *position = grid->position[axis] + first, size = grid->size[axis];
    const double low = line->periodic ? (position[0] + position[(line->cells - 1) * gap] - size) / 2
                                      : grid->origin[axis];
    const size_t start = component->node - (size_t)index[axis] * strides[axis];
    double face = low, previous = low;
    for (int i = 0; i < line->cells; i++) {
        const double here = position[i * gap];
        const double next = i + 1 < line->cells ? (here + position[(i + 1) * gap]) / 2 : low + size;
        line->node[i] = start + (size_t)(first + i * gap) * strides[axis];
        line->width[i] = next - face;
        line->friction[i] = c->fluid.viscosity / (here - previous);
        face = next;
        previous = here;
    }
    line->friction[line->cells] = c->fluid.viscosity / (low + size - previous);
    for (int side = 0; side < 2 && !line->periodic; side++)
        if (!wall_holds_velocity((Wall){.velocity = c->walls[2 * axis + side].velocity}, false))
            line->friction[side * line->cells] = 0;
}

/* An implicit step of diffusion, with both ends at rest. */
static void diffuse(const Transect *line, double dt, double u[]) {
    double upper[MOST_CELLS];
    for (int i = 0; i < line->cells; i++) {
        const double before = line->friction[i], after = line->friction[i + 1];
        const double mass = line->width[i] / dt;
        const double pivot = mass + after + before * (i ? 1 - upper[i - 1] : 1);
        upper[i] = after / pivot;
        u[i] = (mass * u[i] + (i ? before * u[i - 1] : 0)) / pivot;
    }
    for (int i = line->cells - 2; i >= 0; i--)
        u[i] += upper[i] * u[i + 1];
}

static double drag_on_ends(const Transect *line, const double u[]) {
    return line->friction[0] * u[0] + line->friction[line->cells] * u[line->cells - 1];
}

static double speed_on_line(const Component *component, int axis) {
    Transect line = {0};
    lay_transect(component, axis, &line);
    const int moments = component->timed ? MOMENTS : FEW_MOMENTS;
    const double dt = component->duration / moments;
    double u[MOST_CELLS] = {0}, lag[MOST_CELLS] = {0}, fastest = 0;
    for (int i = 0; i < line.cells; i++)
        lag[i] = 1;
    diffuse(&line, dt, lag);
    for (int moment = 0; moment < moments; moment++) {
        for (int i = 0; i < line.cells; i++)
            u[i] += dt * force_at(component, line.node[i], (moment + GOLDEN) * dt);
        diffuse(&line, dt, u);
        /* The ends of a periodic line are one place, which moves so that nothing drags on it. */
        const double seam = line.periodic ? drag_on_ends(&line, u) / drag_on_ends(&line, lag) : 0;
        for (int i = 0; i < line.cells; i++) {
            u[i] += seam * (1 - lag[i]);
            fastest = fmax(fastest, fabs(u[i]));
        }
    }
    return fastest;
}

static bool varies_along(const Component *component, int axis) {
    return component->c->grid.n[axis] > 1 &&
           (expression_uses(component->force, VARIABLE_X + axis) ||
            expression_uses(component->force, VARIABLE_NODE));
}

static void add_component(const Component *component, const Scales *scales, int along,
                          Drive *drive) {
    const Grid *grid = &component->c->grid;
    const double rate =
        component->timed ? drive_rate(share_of_peak, component, component->duration) : 0;
    const double size = grid->size[along];
    const bool is_free = grid->periodic[along] || case_is_open_along(component->c, along);
    drive->rate = fmax(drive->rate, rate);
    /* Pressure follows a changing force only if sound crosses the box well within its period. */
    if (!is_free || varies_along(component, along))
        drive->head = fmax(drive->head, fmax(sqrt(component->peak * size), rate * size / 4));
    if (scales->solids.gaps.across[along])
        drive->head =
            fmax(drive->head, sqrt(component->peak * fmin(scales_solid_gap(scales, grid), size)));
    if (!is_free && !varies_along(component, (along + 1) % 3) &&
        !varies_along(component, (along + 2) % 3))
        return;
    double speed = component->peak * scales_response_time(scales, component->c, along);
    for (int axis = 0; axis < grid->dimensions; axis++)
        if (axis != along)
            speed = fmin(speed, speed_on_line(component, axis));
    if (scales->solids.drag_time > 0)
        speed = fmin(speed, PEAK_OVER_MEAN * component->peak * scales->solids.drag_time);
    drive->speed = hypot(drive->speed, speed);
    drive->force = fmax(drive->force, component->peak);
}

Drive drive_estimate(const Case *c, const Scales *scales, double duration) {
    Drive drive = {0};
    for (int axis = 0; axis < c->grid.dimensions && duration > 0; axis++) {
        Component component = {.c = c,
                               .force = c->force[axis],
                               .duration = duration,
                               .timed = expression_uses(c->force[axis], VARIABLE_T)};
        find_peak(&component);
        if (component.peak > 0)
            add_component(&component, scales, axis, &drive);
    }
    return drive;
}
