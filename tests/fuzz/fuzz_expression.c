/* An input is an expression. One that parses must have the same values by rows as node by node,
 * and once it is printed and parsed again, and must become OpenCL of a bounded length. */
#include "base/memory.h"
#include "expression/print.h"
#include "expression/range.h"
#include "expression/slips.h"
#include "expression/split.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static void check_values(const Expression *expression) {
    enum { NX = 3, NY = 4, FIRST = 1, COUNT = NX * NY - 2 };
    Grid grid;
    grid_create(&(GridOptions){.dimensions = 2, .n = {NX, NY}, .hexagonal = true, .dx = 0.5},
                &grid);
    Arguments at = {.t = 2, .j = 3, .k = 4, .s = 0.5, .dx = 0.5};
    double values[COUNT];
    expression_fill(expression, &grid, &at, FIRST, COUNT, values);
    for (at.node = FIRST; at.node < FIRST + COUNT; at.node++) {
        grid_point(&grid, at.node, at.point);
        const double single = expression_value(expression, &at), row = values[at.node - FIRST];
        if (single != row && !(isnan(single) && isnan(row)))
            abort();
    }
    grid_free(&grid);
}

static void check_opencl(const Expression *expression) {
    Terms terms = {0};
    Expression *joining = split_expression(expression, &terms);
    char *source = expression_opencl(joining);
    if (strlen(source) > 2000UL * EXPRESSION_MAX_OPERATIONS || strpbrk(source, "\"#;\\{}\n") ||
        strstr(source, "/*") || strstr(source, "//") || strstr(source, "--"))
        abort();
    free(source);
    expression_free(joining);
    split_free(&terms);
}

/* The text has more brackets, and so may pass a limit. */
static void check_text(const Expression *expression) {
    const Scope scope = {.variables = VARIABLE_BIT(VARIABLE_COUNT) - 1};
    const Arguments at = {{0.3, -1.7, 2.9}, .t = 2, .j = 3, .k = 4, .s = 0.5, .dx = 0.5, .node = 7};
    char *text = expression_text(expression, 1);
    Expression *again = NULL;
    if (expression_parse(text, &scope, &again) == STATUS_OK) {
        const double before = expression_value(expression, &at),
                     after = expression_value(again, &at);
        if (before != after && !(isnan(before) && isnan(after)))
            abort();
    } else if (!strstr(error_message(), "limit") && !strstr(error_message(), "too deeply")) {
        abort();
    }
    expression_free(again);
    free(text);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    char *text = memory_new(size + 1, 1);
    if (size)
        memcpy(text, data, size);
    Scope scope = {.variables = VARIABLE_BIT(VARIABLE_COUNT) - 1};
    Expression *two = expression_constant(2), *field = NULL, *expression = NULL;
    expression_parse("x^2 + sin(y)", &scope, &field);
    scope.parameters = (const Parameter[]){{"a", two}, {"r", field}};
    scope.parameter_count = 2;
    if (expression_parse(text, &scope, &expression) == STATUS_OK) {
        check_values(expression);
        check_opencl(expression);
        check_text(expression);
        expression_truth(expression, (const double[]){-1, 0, 2}, (const double[]){1, 0, 9});
        slip_in_call(text);
    }
    expression_free(expression);
    expression_free(field);
    expression_free(two);
    free(text);
    return 0;
}
