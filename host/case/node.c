#include "case/node.h"

#include "base/embedded.h"
#include "base/log.h"
#include "base/memory.h"
#include "base/text.h"
#include "expression/slips.h"
#include "system/disk.h"
#include "system/path.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

const char *const axis_names[4] = {"x", "y", "z", NULL};

static Node descend(const Node *parent, cJSON *json) {
    return (Node){.reader = parent->reader,
                  .json = cJSON_IsNull(json) ? NULL : json,
                  .origin = json ? json_origin(json) : parent->origin,
                  .doubt = json_doubt(json) ? json_doubt(json) : json_doubt(parent->json)};
}

Node node_member(const Node *object, const char *name) {
    Node node = descend(object, json_member(object->json, name));
    snprintf(node.key, sizeof node.key, "%.40s%s%.70s", object->key, *object->key ? "." : "",
             word_shown(name, SIZE_MAX).text);
    return node;
}

Node node_item(const Node *list, int index) {
    Node node = descend(list, cJSON_GetArrayItem(list->json, index));
    snprintf(node.key, sizeof node.key, "%.96s[%d]", list->key, index);
    return node;
}

static Node member_or(const Node *object, const char *name, cJSON *fallback) {
    if (node_member(object, name).json)
        cJSON_Delete(fallback);
    else
        json_put(object->json, name, json_from(ORIGIN_DEFAULT, fallback));
    return node_member(object, name);
}

Node node_section(const Node *object, const char *name) {
    return member_or(object, name, cJSON_CreateObject());
}

Node node_or_number(const Node *object, const char *name, double value) {
    return member_or(object, name, cJSON_CreateNumber(value));
}

Node node_or_text(const Node *object, const char *name, const char *value) {
    return member_or(object, name, cJSON_CreateString(value));
}

void node_report(const Node *node, const char *format, ...) {
    char cause[2048], line[32] = "", doubt[256] = "";
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    if (node->origin > 0)
        snprintf(line, sizeof line, ", line %d", node->origin);
    if (node->doubt)
        snprintf(
            doubt, sizeof doubt,
            " `%s` looks like a number with a decimal comma. Write a point, as in 0.5; or, for "
            "two entries, a space after the comma.",
            node->doubt);
    error_set("%s%s: %s%s: %s%s", node->reader->source, line,
              node->origin == ORIGIN_OVERRIDE ? "--set " : "", node->key, cause, doubt);
}

Status node_refuse_type(const Node *node, const char *what) {
    const cJSON *json = node->json;
    if (!json)
        return NODE_FAIL(node, "missing. Give %s.", what);
    if (cJSON_IsString(json))
        return NODE_FAIL(node, "expected %s, not the text \"%s\".", what,
                         word_shown(json->valuestring, SIZE_MAX).text);
    return NODE_FAIL(node, "expected %s, not %s.", what,
                     cJSON_IsObject(json)   ? "an object"
                     : cJSON_IsArray(json)  ? "a list"
                     : cJSON_IsNumber(json) ? "a number"
                                            : "true or false");
}

Status node_exclude(const Node *a, const Node *b) {
    if (a->json && b->json)
        return NODE_FAIL(b, "cannot be given together with %s. Keep one of the two.", a->key);
    return STATUS_OK;
}

Status node_check_commas(const Node *list, int least) {
    if (json_doubt(list->json) && cJSON_GetArraySize(list->json) > least)
        return NODE_FAIL(list, "can be read in two ways.");
    return STATUS_OK;
}

/* No error, since a checkpoint keeps the text of an expression and has to load again. */
static void warn_of_comma(const Node *node) {
    const Word slip = slip_in_call(node->json->valuestring);
    if (!*slip.text)
        return;
    node_report(
        node,
        "`%s` is read as two arguments, but looks like a number with a decimal comma. Write "
        "a point, as in 0.5; or, for two arguments, a space after the comma.",
        slip.text);
    log_warning("%s", error_message());
}

Status node_expression(const Node *node, unsigned variables, Expression **expression) {
    if (!node->json)
        return STATUS_OK;
    if (cJSON_IsNumber(node->json)) {
        *expression = expression_constant(node->json->valuedouble);
        return STATUS_OK;
    }
    if (!cJSON_IsString(node->json))
        return node_refuse_type(node, "a number or an expression");

    const Reader *reader = node->reader;
    Scope scope = reader->scope;
    scope.variables = variables | (reader->dx > 0 ? VARIABLE_BIT(VARIABLE_DX) : 0);
    if (expression_parse(node->json->valuestring, &scope, expression) != STATUS_OK) {
        if (!reader->parameter_failed)
            node_report(node, "%s", error_message());
        return STATUS_USAGE;
    }
    warn_of_comma(node);
    if (reader->dx > 0)
        expression_bind(expression, VARIABLE_DX, reader->dx);
    if (!expression_is_finite(*expression))
        return NODE_FAIL(node, "not finite with dx = %g. Look for a division by zero.", reader->dx);
    return STATUS_OK;
}

Status node_number(const Node *node, Range range, double *value) {
    if (!node->json)
        return STATUS_OK;
    Expression *expression = NULL;
    const Status status = node_expression(node, 0, &expression);
    *value = expression_value(expression, NULL);
    expression_free(expression);
    TRY(status);
    if (range == POSITIVE && *value <= 0)
        return NODE_FAIL(node, "must be positive, not %g.", *value);
    if (range == NOT_NEGATIVE && *value < 0)
        return NODE_FAIL(node, "must be zero or positive, not %g.", *value);
    return STATUS_OK;
}

Status node_whole(const Node *node, double least, double most, int64_t *value) {
    if (!node->json)
        return STATUS_OK;
    double number = 0;
    TRY(node_number(node, ANY_NUMBER, &number));
    /* An expression such as 0.3/0.1 misses by round-off. */
    const double whole = round(number);
    if (fabs(number - whole) > 1e-13 * fabs(whole) || whole < least || whole > most)
        return NODE_FAIL(node, "must be a whole number from %.0f to the limit of %.0f, not %s.",
                         least, most, number_text(number).text);
    *value = (int64_t)whole;
    return STATUS_OK;
}

Status node_flag(const Node *node, bool *value) {
    if (cJSON_IsBool(node->json))
        *value = cJSON_IsTrue(node->json);
    else if (node->json)
        return node_refuse_type(node, "true or false");
    return STATUS_OK;
}

Status node_text(const Node *node, char **text) {
    if (cJSON_IsString(node->json))
        *text = memory_copy_string(node->json->valuestring);
    else if (cJSON_IsNumber(node->json))
        *text = memory_copy_string(number_text(node->json->valuedouble).text);
    else if (node->json)
        return node_refuse_type(node, "text in double quotes");
    return STATUS_OK;
}

/* The path is relative to the case file. When nothing is there, one typed with --set may be
 * relative to the working folder, and one saved on Windows may have backslashes. */
static char *locate(const char *folder, const char *path, bool typed) {
    if (path_root_length(path) > 0 || embedded_bundled_name(path))
        return memory_copy_string(path);
    char *beside = text_format("%s/%s", folder, path);
    if (disk_kind(beside) != DISK_NOTHING)
        return beside;
    char *found = typed ? path_resolve(path) : NULL;
    if (found) {
        free(beside);
        return found;
    }
    for (char *c = beside + strlen(folder); (c = strchr(c, '\\')) != NULL;)
        *c = '/';
    return beside;
}

Status node_path(const Node *object, const char *name, const char *folder, const char *what,
                 char **path) {
    const Node node = node_member(object, name);
    if (!node.json)
        return STATUS_OK;
    const char *given = cJSON_GetStringValue(node.json);
    if (!given || !*given)
        return node_refuse_type(&node, what);
    *path = locate(folder, given, node.origin == ORIGIN_OVERRIDE);
    json_put(object->json, name, json_from(node.origin, cJSON_CreateString(*path)));
    return STATUS_OK;
}

Status node_check_label(const Node *node, const char *name) {
    bool plain = *name && *name != '-' && strlen(name) <= 48;
    for (const char *c = name; *c; c++)
        plain = plain && (is_letter(*c) || is_digit(*c) || *c == '_' || *c == '-');
    if (!plain)
        return NODE_FAIL(node,
                         "\"%s\" cannot name a column or a file. Use up to 48 of the letters A to "
                         "Z, digits, _ and (not first) -.",
                         word_shown(name, SIZE_MAX).text);
    return STATUS_OK;
}

Status node_choice(const Node *node, const char *const *names, int *index) {
    if (!node->json)
        return STATUS_OK;
    const char *given = cJSON_GetStringValue(node->json);
    for (int i = 0; given && names[i]; i++) {
        if (words_match(given, names[i])) {
            cJSON_SetValuestring(node->json, names[i]);
            *index = i;
            return STATUS_OK;
        }
    }
    Text choices = {0};
    Guess guess = {.word = given ? given : ""};
    for (int i = 0; names[i]; i++) {
        text_printf(&choices, "%s\"%s\"", i == 0 ? "" : names[i + 1] ? ", " : " or ", names[i]);
        guess_consider(&guess, names[i]);
    }
    if (given)
        node_report(node, "unknown choice \"%s\".%s Use %s.", word_shown(given, SIZE_MAX).text,
                    guess_hint(&guess).text, choices.data);
    else
        node_refuse_type(node, choices.data);
    text_free(&choices);
    return STATUS_USAGE;
}

/* [1,0, 0] and [0, 1,0] are the same vectors with a decimal comma as without. */
static bool is_same_either_way(const Node *list, const Node *third) {
    const char *doubt = json_doubt(list->json), *comma = doubt ? strchr(doubt, ',') : NULL;
    return comma && strcmp(comma, ",0") == 0 && cJSON_IsNumber(third->json) &&
           third->json->valuedouble == 0;
}

Status node_components(const Node *node, int dimensions, Node parts[3]) {
    const bool list = cJSON_IsArray(node->json);
    for (int axis = 0; axis < 3; axis++)
        parts[axis] = list ? node_item(node, axis) : node_member(node, axis_names[axis]);
    const int count = cJSON_GetArraySize(node->json);
    if (list && (count < dimensions || count > 3))
        return NODE_FAIL(node, "has %d entr%s, but a %dD case needs %d, one per axis.%s", count,
                         count == 1 ? "y" : "ies", dimensions, dimensions,
                         count > 3 && !node->doubt ? " If one holds a decimal comma, write a point."
                                                   : "");
    if (!is_same_either_way(node, &parts[2]))
        TRY(node_check_commas(node, dimensions));
    if (list || !node->json)
        return STATUS_OK;
    if (!cJSON_IsObject(node->json))
        return node_refuse_type(node, dimensions == 2 ? "a list with an entry per axis, [x, y]"
                                                      : "a list with an entry per axis, [x, y, z]");
    for (const cJSON *item = node->json->child; item; item = item->next)
        if (strlen(item->string) != 1 || !strchr("xyz", *item->string))
            return NODE_FAIL(node, "unknown key \"%s\". The keys here are x, y and z.",
                             word_shown(item->string, SIZE_MAX).text);
    return STATUS_OK;
}

static Status refuse_third(const Node *part) {
    return NODE_FAIL(part,
                     "a 2D case has no z component. For three components, use a 3D grid one "
                     "node deep: \"size\": [lx, ly, null], \"grid\": [nx, ny, 1].%s",
                     part->doubt ? "" : " If an entry holds a decimal comma, write a point.");
}

Status node_vector(const Node *node, int dimensions, unsigned variables, Expression *vector[3]) {
    Node parts[3];
    TRY(node_components(node, dimensions, parts));
    for (int axis = 0; axis < 3; axis++) {
        TRY(node_expression(&parts[axis], variables, &vector[axis]));
        if (expression_is_zero(vector[axis])) {
            expression_free(vector[axis]);
            vector[axis] = NULL;
        }
    }
    return dimensions == 2 && vector[2] ? refuse_third(&parts[2]) : STATUS_OK;
}

Status node_point(const Node *node, int dimensions, double point[3]) {
    Node parts[3];
    TRY(node_components(node, dimensions, parts));
    for (int axis = 0; axis < 3; axis++)
        TRY(node_number(&parts[axis], ANY_NUMBER, &point[axis]));
    return dimensions == 2 && point[2] != 0 ? refuse_third(&parts[2]) : STATUS_OK;
}
