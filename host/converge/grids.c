#include "converge/grids.h"

#include "base/integers.h"
#include "base/log.h"
#include "base/memory.h"
#include "base/words.h"
#include "json/json.h"

#include <math.h>
#include <stdlib.h>

enum { FEWEST_NODES = 6 };
/* Grids any closer differ by too little to tell a trend from scatter. */
#define LEAST_RATIO 1.1

static int common_divisor(int a, int b) {
    return b > 0 ? common_divisor(b, a % b) : int_max(a, 1);
}

static bool is_refined(const Grid *grid, const Ladder *ladder, int axis) {
    return axis < grid->dimensions && !ladder->thin[axis];
}

/* The nodes along the leading axis of every grid that fills the box are a multiple of this. Cells
 * that need not be cubes leave a choice, but equal ratios along the axes are still better. */
static int unit_of(const Grid *grid, const Ladder *ladder) {
    int divisor = grid->n[ladder->axis];
    for (int axis = 0; axis < 3; axis++)
        if (is_refined(grid, ladder, axis))
            divisor = common_divisor(grid->n[axis], divisor);
    return grid->n[ladder->axis] / divisor;
}

static bool takes_any_count(const Grid *grid) {
    return grid_is_stretched(grid) || grid->hexagonal;
}

static Status choose_default(const Case *c, Ladder *ladder) {
    const int own = c->grid.n[ladder->axis];
    int unit = unit_of(&c->grid, ladder);
    if (takes_any_count(&c->grid) && own / unit % 4 != 0 && own / unit < 16)
        unit = 1;
    const int parts = own / unit;
    if (parts == 1)
        return FAIL(STATUS_USAGE,
                    "no coarser grid of cubic cells fills this box. Give it sides in a simpler "
                    "ratio, or run finer grids with --grids %d,%d,%d.",
                    own, 2 * own, 3 * own);
    const int few[] = {1, 2, 3}, usual[] = {parts / 2, (3 * parts + 2) / 4, parts};
    for (int i = 0; i < GRID_COUNT; i++)
        ladder->rungs[i].nodes = unit * (parts <= 3 ? few[i] : usual[i]);
    if (parts == 2)
        log_note(
            "Only one coarser grid fills this box, so the third is finer than the case's own.");
    return STATUS_OK;
}

static int ascending(const void *a, const void *b) {
    return (*(const int *)a > *(const int *)b) - (*(const int *)a < *(const int *)b);
}

static Status take_given(const Case *c, const int *grids, Ladder *ladder) {
    int nodes[GRID_COUNT];
    memcpy(nodes, grids, sizeof nodes);
    qsort(nodes, GRID_COUNT, sizeof *nodes, ascending);
    const int unit = takes_any_count(&c->grid) ? 1 : unit_of(&c->grid, ladder);
    for (int i = 0; i < GRID_COUNT; i++) {
        if (nodes[i] < 1 || nodes[i] > CASE_MAX_AXIS_NODES)
            return FAIL(STATUS_USAGE, "--grids has %d. Give counts of nodes, from 1 to %d.",
                        nodes[i], CASE_MAX_AXIS_NODES);
        if (nodes[i] % unit != 0)
            return FAIL(STATUS_USAGE,
                        "with %d nodes along %c, cubic cells do not fill the box. Give --grids "
                        "multiples of %d.",
                        nodes[i], "xyz"[ladder->axis], unit);
        if (i > 0 && nodes[i] < LEAST_RATIO * nodes[i - 1] - 1e-9)
            return FAIL(STATUS_USAGE,
                        "grids of %d and %d nodes are too alike to show a trend. Give --grids "
                        "counts that differ by a tenth or more.",
                        nodes[i - 1], nodes[i]);
        ladder->rungs[i].nodes = nodes[i];
    }
    return STATUS_OK;
}

static int nodes_along(const Grid *grid, const Ladder *ladder, int rung, int axis) {
    const double ratio = (double)ladder->rungs[rung].nodes / grid->n[ladder->axis];
    return is_refined(grid, ladder, axis) ? (int)fmin(round(grid->n[axis] * ratio), 1e9)
                                          : grid->n[axis];
}

Status grids_choose(const Case *c, const int *grids, Ladder *ladder) {
    const Grid *grid = &c->grid;
    ladder->axis = -1;
    for (int axis = grid->dimensions - 1; axis >= 0; axis--) {
        ladder->thin[axis] = case_axis_is_thin(c, axis);
        ladder->axis = ladder->thin[axis] ? ladder->axis : axis;
    }
    if (ladder->axis < 0)
        return FAIL(STATUS_USAGE, "the grid has no axis to refine. Give domain.grid more nodes.");
    TRY(grids ? take_given(c, grids, ladder) : choose_default(c, ladder));
    for (int axis = 0; axis < 3; axis++)
        if (is_refined(grid, ladder, axis) && nodes_along(grid, ladder, 0, axis) < FEWEST_NODES)
            return FAIL(STATUS_USAGE,
                        "the coarsest grid would have %d nodes along %c, and needs %d. Raise "
                        "domain.grid, or give finer --grids.",
                        nodes_along(grid, ladder, 0, axis), "xyz"[axis], FEWEST_NODES);
    return STATUS_OK;
}

/* The user's own lengths stay as they were written. One that followed from the cell is fixed, and
 * that of a thin axis of cubic cells is set free. */
static void fit_sizes(const Grid *grid, const Ladder *ladder, cJSON *sizes) {
    for (int axis = 0; axis < grid->dimensions; axis++) {
        if (ladder->thin[axis] && !grid->stretched[axis])
            cJSON_ReplaceItemInArray(sizes, axis, json_string(NULL));
        else if (cJSON_IsNull(cJSON_GetArrayItem(sizes, axis)))
            cJSON_ReplaceItemInArray(sizes, axis, json_number(grid->size[axis]));
    }
}

/* Returns how many there are. */
static int scale_currents(cJSON *item, double factor) {
    const cJSON *current = json_member(item, "current");
    int count = current != NULL && (cJSON_IsNumber(current) || cJSON_IsString(current));
    if (count > 0) {
        char *formula =
            text_format("%s*(%s)", number_text(factor).text,
                        cJSON_IsString(current) ? current->valuestring
                                                : number_text(current->valuedouble).text);
        json_put(item, "current", json_string(formula));
        free(formula);
    }
    for (cJSON *child = item ? item->child : NULL; child; child = child->next)
        count += scale_currents(child, factor);
    return count;
}

/* An electrode's current is a total, so it follows the length of the thin axes. Returns whether
 * that changes the tree. */
static bool scale_electrodes(const Case *own, const Ladder *ladder, const Case *other,
                             cJSON *tree) {
    double factor = 1;
    for (int axis = 0; axis < own->grid.dimensions; axis++)
        factor *= ladder->thin[axis] ? other->grid.size[axis] / own->grid.size[axis] : 1;
    return factor != 1 && scale_currents(json_member(tree, "boundaries"), factor) +
                                  scale_currents(json_member(tree, "solids"), factor) >
                              0;
}

static Status load_tree(const Case *c, const cJSON *tree, const char *override, Case **result) {
    Case changed = *c;
    changed.json = json_write(tree);
    const Status status = case_amend(&changed, (Overrides){&override, override != NULL}, result);
    free(changed.json);
    return status;
}

Status grids_case(const Case *c, const Ladder *ladder, int rung, const char *override,
                  Case **result) {
    cJSON *tree = NULL;
    TRY(json_read(c->json, &tree));
    cJSON *domain = json_member(tree, "domain"), *counts = json_put(domain, "grid", json_list());
    for (int axis = 0; axis < c->grid.dimensions; axis++)
        json_append(counts, json_number(nodes_along(&c->grid, ladder, rung, axis)));
    fit_sizes(&c->grid, ladder, json_member(domain, "size"));
    Status status = load_tree(c, tree, override, result);
    if (status == STATUS_OK && scale_electrodes(c, ladder, *result, tree)) {
        case_free(*result);
        status = load_tree(c, tree, override, result);
    }
    cJSON_Delete(tree);
    return status;
}
