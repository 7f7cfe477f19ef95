#include "library/arrays.h"

#include "base/log.h"
#include "initial/fields.h"

#include <math.h>
#include <stdio.h>

enum { SAMPLES = 512 };
/* As for initial.file, whose values are also known at the nodes alone. */
#define MOST_DIVERGENCE 0.1
/* The jump from the fluid to a wall, as a share of the peak. */
#define MOST_JUMP 0.25

static Status refuse_value(const GivenArray *array, size_t at, const char *problem) {
    const alfven_field *field = &array->field->shown;
    char index[96] = "";
    size_t stride = field->count, length = 0;
    for (int i = 0; i < field->rank; i++) {
        stride /= field->shape[i];
        length += (size_t)snprintf(index + length, sizeof index - length, "%s%zu", i ? ", " : "",
                                   at / stride % field->shape[i]);
    }
    return FAIL(STATUS_USAGE, "%s[%s] is %g, %s. Nothing was set.", field->name, index,
                array->values[at], problem);
}

static bool is_speed(const GivenArray *array) {
    const int place = array->field->dataset.field;
    return place == FIELD_VELOCITY || place == FIELD_MAGNETIC;
}

Status array_check(const GivenArray *array, const Grid *grid, double *speed) {
    const NamedField *field = array->field;
    const size_t components = (size_t)field->dataset.components;
    double highest = 0;
    for (size_t node = 0; node < field->shown.count; node += components) {
        double square = 0;
        for (size_t at = node; at < node + components; at++) {
            const double value = array->values[at];
            if (!isfinite((float)value))
                return refuse_value(array, at, "where a finite number is needed");
            if (field->dataset.field == FIELD_DENSITY && value <= 0)
                return refuse_value(array, at, "where a positive number is needed");
            if (at - node >= (size_t)grid->dimensions && value != 0)
                return refuse_value(
                    array, at, "but a 2D case has no z component; a 3D grid one node deep has");
            square += value * value;
        }
        highest = fmax(highest, square);
    }
    *speed = is_speed(array) ? sqrt(highest) / field->unit : 0;
    return STATUS_OK;
}

static size_t stride_of(const Grid *grid, int axis) {
    return (size_t)(axis > 0 ? grid->n[0] : 1) * (size_t)(axis > 1 ? grid->n[1] : 1);
}

static double component(const GivenArray *array, size_t node, int c) {
    return array->values[3 * node + (size_t)c] / array->field->unit;
}

/* Between the node's neighbours. On a hexagonal grid only every other row is in line with it. */
static double slope(const GivenArray *array, const Grid *grid, size_t node, int axis, int c) {
    int index[3];
    grid_index(grid, node, index);
    const int gap = grid->hexagonal && axis == 1 ? 2 : 1, at = index[axis];
    const int behind = at >= gap ? gap : 0, ahead = at + gap < grid->n[axis] ? gap : 0;
    if (behind + ahead == 0)
        return 0;
    const size_t stride = stride_of(grid, axis);
    return (component(array, node + (size_t)ahead * stride, c) -
            component(array, node - (size_t)behind * stride, c)) /
           (grid->position[axis][at + ahead] - grid->position[axis][at - behind]);
}

/* Slopes jump at a surface. */
static bool touches_solid(const Plan *plan, size_t node) {
    const Grid *grid = &plan->c->grid;
    const Solids *solids = plan->bodies ? plan->bodies->geometry->solids : NULL;
    const size_t nodes = grid_nodes(grid);
    bool touches = solids_body(solids, node) != 0;
    for (int axis = 0; axis < grid->dimensions; axis++)
        touches = touches || solids_body(solids, (node + stride_of(grid, axis)) % nodes) ||
                  solids_body(solids, (node + nodes - stride_of(grid, axis)) % nodes);
    return touches;
}

static void warn_of_divergence(const GivenArray *array, const Plan *plan, double speed) {
    const Grid *grid = &plan->c->grid;
    double divergences = 0, gradients = 0;
    for (size_t sample = 0; sample < SAMPLES; sample++) {
        const size_t node = initial_sample_node(grid, sample, -1, 0);
        if (touches_solid(plan, node))
            continue;
        double divergence = 0;
        for (int i = 0; i < 3 * grid->dimensions; i++) {
            const double value = slope(array, grid, node, i / 3, i % 3);
            divergence += i / 3 == i % 3 ? value : 0;
            gradients += value * value / SAMPLES;
        }
        divergences += divergence * divergence / SAMPLES;
    }
    const double share = sqrt(divergences / gradients);
    if (share > MOST_DIVERGENCE && sqrt(divergences) > 1e-5 * speed / grid->dx)
        log_warning("the array for %s is not solenoidal: its divergence is %.0f %% of its "
                    "gradient. %s Its indices should be [%sy, x, component].",
                    array->field->shown.name, 100 * share,
                    array->field->dataset.field == FIELD_MAGNETIC
                        ? "The results will not be physical."
                        : "It will launch sound waves.",
                    grid->dimensions == 3 ? "z, " : "");
}

/* The greatest jump from the array to what a wall holds, beyond what its slope there explains. */
static Status measure_jump(const GivenArray *array, const Plan *plan, int face, double *jump) {
    const Grid *grid = &plan->c->grid;
    const int axis = face / 2;
    const Wall wall = {.magnetic = plan->c->walls[face].magnetic};
    for (size_t sample = 0; sample < SAMPLES / 8; sample++) {
        const int index = face % 2 * (grid->n[axis] - 1);
        double point[3], held[3] = {0};
        const size_t node = initial_sample_face(grid, sample, face, point);
        TRY(initial_wall_field(plan->initial, face, node, point, held));
        for (int c = 0; c < 3; c++) {
            const double explained =
                2 * grid->width[axis][index] * fabs(slope(array, grid, node, axis, c));
            if (wall_holds_field(wall, c == axis))
                *jump = fmax(*jump, fabs(component(array, node, c) - held[c]) - explained);
        }
    }
    return STATUS_OK;
}

Status array_warn(const GivenArray *array, const Plan *plan, double speed) {
    const Grid *grid = &plan->c->grid;
    if (!is_speed(array))
        return STATUS_OK;
    warn_of_divergence(array, plan, speed);
    double jump = 0;
    for (int face = 0; face < FACE_COUNT && array->field->dataset.field == FIELD_MAGNETIC; face++)
        if (!grid->periodic[face / 2])
            TRY(measure_jump(array, plan, face, &jump));
    if (jump > MOST_JUMP * fmax(speed, plan->scales.magnetic))
        log_warning("the walls go on holding the field of the case, which differs from the array "
                    "for magnetic by %.3g. Give the field at the walls in initial.magnetic.",
                    jump * array->field->unit);
    return STATUS_OK;
}
