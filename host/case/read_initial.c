/* "initial". */
#include "case/sections.h"

#include "base/memory.h"
#include "base/text.h"
#include "base/words.h"
#include "case/keys.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static Status read_field(const Node *initial, const char *name, const char *potential_name,
                         const Grid *grid, Expression *components[3], Expression **potential) {
    const Node vector = node_member(initial, name), scalar = node_member(initial, potential_name);
    TRY(node_exclude(&vector, &scalar));
    if (scalar.json && grid->n[2] > 1)
        return NODE_FAIL(&scalar, "works only in 2D. Give the components as %s.", vector.key);
    TRY(node_vector(&vector, grid->dimensions, AT_NODES, components));
    return node_expression(&scalar, AT_NODES, potential);
}

/* Tells a density in kg/m³ from a relative one by its size, at the middle of the box. */
static bool looks_absolute(const Case *c) {
    Arguments middle = {0};
    for (int axis = 0; axis < 3; axis++)
        middle.point[axis] = c->grid.position[axis][c->grid.n[axis] / 2];
    const double value = expression_value(c->initial.density, &middle);
    return fabs(log(value / c->units.density)) < log(2) && fabs(log(value)) > log(2);
}

static Status read_density(const Node *initial, Case *c) {
    CaseInitial *start = &c->initial;
    if (start->file && !node_member(initial, "density").json) {
        start->density_kind = DENSITY_FILE;
        return STATUS_OK;
    }
    const Node node = case_is_spectral(c) ? node_or_text(initial, "density", "balanced")
                                          : node_or_number(initial, "density", 1);
    const char *text = cJSON_GetStringValue(node.json);
    if (text && words_match(text, "balanced")) {
        start->density_kind = DENSITY_BALANCED;
        return require_spectral(&node, c, "the balanced density", "Give an expression, or 1.");
    }
    start->density_kind = DENSITY_EXPRESSION;
    if (node_expression(&node, AT_NODES, &start->density) != STATUS_OK)
        return FAIL(STATUS_USAGE, "%s The density is an expression, or \"balanced\".",
                    error_message());
    if (expression_is_constant(start->density))
        TRY(node_number(&node, POSITIVE, &(double){0}));
    if (looks_absolute(c))
        return NODE_FAIL(&node,
                         "is relative to fluid.density, so it should be near 1. Divide it by %g.",
                         c->units.density);
    return STATUS_OK;
}

static Status read_band(const Node *random, const Grid *grid, double band[2]) {
    const Node list = node_member(random, "band");
    Node ends[2] = {node_member(random, "k_min"), node_member(random, "k_max")};
    if (list.json && (!cJSON_IsArray(list.json) || cJSON_GetArraySize(list.json) != 2))
        return NODE_FAIL(&list, "needs the least and the greatest wavenumber, as in [1, 8].");
    /* By default, the first eight shells. */
    const double lowest =
        2 * M_PI /
        fmax(fmax(grid->size[0], grid->size[1]), grid->dimensions == 3 ? grid->size[2] : 0);
    for (int i = 0; i < 2; i++) {
        TRY(node_exclude(&list, &ends[i]));
        ends[i] = list.json ? node_item(&list, i)
                            : node_or_number(random, i ? "k_max" : "k_min", i ? 8 * lowest : 0);
        if (!ends[i].json)
            return node_refuse_type(&ends[i], "a wavenumber");
        TRY(node_number(&ends[i], i ? POSITIVE : NOT_NEGATIVE, &band[i]));
    }
    if (band[1] < band[0])
        return NODE_FAIL(&ends[1], "the band ends at %g, below its start at %g. Raise it.", band[1],
                         band[0]);
    return STATUS_OK;
}

/* A constant shape can only mean the power of k, since the energies set the factor. */
static Status read_shape(const Node *random, Expression **shape) {
    const Node slope = node_member(random, "slope");
    const Node node =
        slope.json ? node_member(random, "shape") : node_or_text(random, "shape", "k^0");
    TRY(node_exclude(&node, &slope));
    double power = 0;
    TRY(node_number(&slope, ANY_NUMBER, &power));
    TRY(node_expression(&node, VARIABLE_BIT(VARIABLE_K), shape));
    if (!expression_is_constant(*shape))
        return STATUS_OK;
    if (node.json)
        power = expression_value(*shape, NULL);
    expression_free(*shape);
    char *text = text_format("k^(%s)", number_text(power).text);
    const Status status =
        expression_parse(text, &(Scope){.variables = VARIABLE_BIT(VARIABLE_K)}, shape);
    free(text);
    return status;
}

static Status read_random(const Node *initial, Case *c) {
    const Node node = node_member(initial, "random");
    if (!node.json)
        return STATUS_OK;
    TRY(keys_check(&node, "initial.random"));
    TRY(require_spectral(&node, c, "a random field", "Use noise(seed) in an expression instead."));
    CaseRandom *random = &c->initial.random;
    if (!node_member(&node, "kinetic_energy").json && !node_member(&node, "magnetic_energy").json)
        return NODE_FAIL(&node, "adds nothing. Give kinetic_energy%s.",
                         c->model.has_field ? ", magnetic_energy or both" : "");
    const Node seed = node_or_number(&node, "seed", 1);
    const Node kinetic = node_or_number(&node, "kinetic_energy", 0);
    const Node magnetic = c->model.has_field ? node_or_number(&node, "magnetic_energy", 0)
                                             : node_member(&node, "magnetic_energy");
    int64_t whole = 0;
    TRY(node_whole(&seed, 0, 0x1p53, &whole));
    random->seed = (uint64_t)whole;
    TRY(read_band(&node, &c->grid, random->band));
    TRY(read_shape(&node, &random->shape));
    TRY(node_number(&kinetic, NOT_NEGATIVE, &random->kinetic_energy));
    TRY(node_number(&magnetic, NOT_NEGATIVE, &random->magnetic_energy));
    random->magnetic_energy *= c->units.alfven_per_tesla * c->units.alfven_per_tesla;
    random->enabled = random->kinetic_energy > 0 || random->magnetic_energy > 0;
    return STATUS_OK;
}

/* The file replaces every formula but that of the field which walls hold. */
static Status check_rivals_of_file(const Node *initial, const Grid *grid) {
    static const char *const names[] = {"velocity", "stream_function", "magnetic", "flux_function"};
    const Node file = node_member(initial, "file");
    for (int i = 0; i < (grid_has_walls(grid) ? 2 : 4); i++) {
        const Node rival = node_member(initial, names[i]);
        TRY(node_exclude(&file, &rival));
    }
    return STATUS_OK;
}

Status read_initial(const Node *root, Case *c) {
    const Node initial = node_section(root, "initial");
    TRY(keys_check(&initial, "initial"));
    CaseInitial *start = &c->initial;
    TRY(node_path(&initial, "file", c->folder, "the path of a snapshot, such as \"start.h5\"",
                  &start->file));
    TRY(check_rivals_of_file(&initial, &c->grid));
    parameters_reach(root->reader, REACH_FLOW);
    TRY(read_field(&initial, "velocity", "stream_function", &c->grid, start->velocity,
                   &start->stream_function));
    TRY(read_density(&initial, c));
    parameters_reach(root->reader, REACH_FIELD);
    TRY(read_field(&initial, "magnetic", "flux_function", &c->grid, start->magnetic,
                   &start->flux_function));
    for (int axis = 0; axis < 3; axis++)
        expression_scale(&start->magnetic[axis], c->units.alfven_per_tesla);
    expression_scale(&start->flux_function, c->units.alfven_per_tesla);
    start->has_field = start->flux_function || node_member(&initial, "magnetic").json;
    parameters_reach(root->reader, REACH_REST);
    return read_random(&initial, c);
}

Status read_start_time(const Node *root, Case *c) {
    const Node initial = node_member(root, "initial"), node = node_member(&initial, "time");
    const char *text = cJSON_GetStringValue(node.json);
    c->initial.has_time = node.json != NULL;
    if (text && words_match(text, "file")) {
        c->initial.time = NAN;
        return c->initial.file ? STATUS_OK
                               : NODE_FAIL(&node, "\"file\" needs initial.file. Name a snapshot "
                                                  "there, or give the time as a number.");
    }
    if (node_number(&node, ANY_NUMBER, &c->initial.time) != STATUS_OK)
        return FAIL(STATUS_USAGE, "%s The time is a number, or \"file\".", error_message());
    if (case_duration(c) <= 0)
        return NODE_FAIL(&node,
                         "the run starts at t = %.9g, and time.end = %.9g is not after that. "
                         "time.end is a time on the clock, not a duration: raise it.",
                         c->initial.time, c->time.end);
    return STATUS_OK;
}
