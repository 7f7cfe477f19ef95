/* Parameters may use each other in any order, so each is defined when it is first needed. */
#include "case/sections.h"

#include "base/memory.h"
#include "base/words.h"
#include "case/keys.h"

#include <stdlib.h>

enum { LONGEST_CHAIN = 32 };

typedef struct {
    int user, used;
} Dependence;

typedef struct {
    Reader *reader;
    Node object;
    Parameter *parameters;
    bool started[JSON_MAX_ITEMS], used[JSON_MAX_ITEMS];
    int chain, users[LONGEST_CHAIN]; /* the parameters being defined */
    ParameterUse *uses;
    Reach reach;
    Dependence *dependences; /* each after those of the parameter that it uses */
    size_t dependence_count;
} Definitions;

static Status define(Definitions *d, int index) {
    Parameter *parameter = &d->parameters[index];
    if (parameter->value)
        return STATUS_OK;
    const Node node = node_member(&d->object, parameter->name);
    if (d->started[index])
        return NODE_FAIL(&node, "is defined in terms of itself. Break the circle.");
    if (d->chain == LONGEST_CHAIN)
        return NODE_FAIL(&node,
                         "ends a chain of %d parameters that each need a later one. Define "
                         "them before their use.",
                         LONGEST_CHAIN);
    const unsigned variables =
        AT_NODES | VARIABLE_BIT(VARIABLE_T) | VARIABLE_BIT(VARIABLE_J) | VARIABLE_BIT(VARIABLE_DX);
    Expression *value = NULL;
    d->started[index] = true;
    d->users[d->chain++] = index;
    const Status status = node_expression(&node, variables, &value);
    d->chain--;
    parameter->value = value;
    return status;
}

static Status prepare(void *context, int index) {
    Definitions *d = context;
    d->used[index] = true;
    const Status status = define(d, index);
    d->reader->parameter_failed = status != STATUS_OK;
    if (d->chain == 0) {
        d->uses[index].reach |= d->reach;
        return status;
    }
    const size_t count = d->dependence_count++;
    if ((count & (count - 1)) == 0)
        d->dependences = memory_resize(d->dependences, 2 * count + 1, sizeof(Dependence));
    d->dependences[count] = (Dependence){d->users[d->chain - 1], index};
    return status;
}

void parameters_reach(const Reader *reader, Reach reach) {
    Definitions *d = reader->scope.context;
    d->reach = reach;
}

static Status list_names(const Node *object, Case *c) {
    if (!object->json)
        return STATUS_OK;
    if (!cJSON_IsObject(object->json))
        return node_refuse_type(object, "an object of names and values, as in {\"u0\": 2}");
    keys_prune(object->json);
    const int count = cJSON_GetArraySize(object->json);
    if (count > JSON_MAX_ITEMS)
        return NODE_FAIL(object, "passes the limit of %d entries.", JSON_MAX_ITEMS);
    c->parameters = memory_new((size_t)count, sizeof(Parameter));
    c->parameter_uses = memory_new((size_t)count, sizeof(ParameterUse));
    for (const cJSON *item = object->json->child; item; item = item->next) {
        const Node node = node_member(object, item->string);
        if (!expression_name_is_free(item->string))
            return NODE_FAIL(&node, "cannot name a parameter. A name starts with a letter, holds "
                                    "letters, digits and _, and is not x, y, z, t, j, dx or pi.");
        c->parameter_uses[c->parameter_count].overridden = node.origin == ORIGIN_OVERRIDE;
        c->parameters[c->parameter_count++].name = memory_copy_string(item->string);
    }
    return STATUS_OK;
}

/* A misspelt override would otherwise run the case with the old value. */
static Status refuse_unused(const Definitions *d, const cJSON *inherited, int count) {
    for (int i = 0; i < count; i++) {
        const char *name = d->parameters[i].name;
        if (d->used[i] || json_member(inherited, name))
            continue;
        Guess guess = {.word = name};
        for (int other = 0; other < count; other++)
            if (json_member(inherited, d->parameters[other].name))
                guess_consider(&guess, d->parameters[other].name);
        const Node node = node_member(&d->object, name);
        return NODE_FAIL(&node, "the case has no such parameter, and nothing uses it.%s",
                         guess_hint(&guess).text);
    }
    return STATUS_OK;
}

Status read_with_parameters(Reader *reader, const Node *root, const cJSON *inherited, Case *c,
                            Status (*read_rest)(Reader *reader, const Node *root, Case *c)) {
    Definitions d = {
        .reader = reader, .object = node_member(root, "parameters"), .reach = REACH_REST};
    TRY(list_names(&d.object, c));
    d.parameters = c->parameters;
    d.uses = c->parameter_uses;
    reader->scope = (Scope){.parameters = c->parameters,
                            .parameter_count = c->parameter_count,
                            .prepare = prepare,
                            .context = &d};
    Status status = STATUS_OK;
    for (int i = 0; i < c->parameter_count && status == STATUS_OK; i++)
        status = define(&d, i);
    if (status == STATUS_OK)
        status = read_rest(reader, root, c);
    reader->scope = (Scope){0};
    for (size_t i = d.dependence_count; i-- > 0;)
        d.uses[d.dependences[i].used].reach |= d.uses[d.dependences[i].user].reach;
    free(d.dependences);
    return status == STATUS_OK ? refuse_unused(&d, inherited, c->parameter_count) : status;
}
