#include "expression/expression.h"
#include "tests/unit/common.h"

static const Scope everything = {.variables = VARIABLE_BIT(VARIABLE_COUNT) - 1};

static Expression *parse(const char *text) {
    Expression *expression = NULL;
    if (expression_parse(text, &everything, &expression) != STATUS_OK)
        fail_msg("%s", error_message());
    return expression;
}

static void assert_bad(const char *text, const Scope *scope, const char *expected) {
    Expression *expression = NULL;
    assert_int_equal(expression_parse(text, scope, &expression), STATUS_USAGE);
    assert_null(expression);
    assert_message(expected);
}

static void values_follow_the_usual_rules(void **state) {
    (void)state;
    const double x = 0.3, y = -1.5;
    const struct {
        const char *text;
        double value;
    } rows[] = {
        {"-2^2", -4},
        {"2^3^2", 512},
        {"2**-1", 0.5},
        {"-y^2", -2.25},
        {"y^-3", 1 / (y * y * y)},
        {"1 - 2 - 3", -4},
        {"8/4/2", 1},
        {"1 + 2*3 < 8", 1},
        {"x >= 0.3 && y != 1", 1},
        {"0 || x", 1},
        {"1 || 0 && 0", 1},
        {"!x", 0},
        {".5 + 5. + 1E+1", 15.5},
        {"if(y < 0, x, 2)", x},
        {"if(0, 1/0, 2)", 2},
        {"if(x > 1, 1/(x - x), 2)", 2},
        {"max(1, y, 4, x)", 4},
        {"MIN(x, y)", y},
        {"sech(x)^2", 1 - tanh(x) * tanh(x)},
        {"mod(y, 2)", 0.5},
        {"mod(-7, 3)", 2},
        {"atan2(y, x)", atan2(y, x)},
        {"sign(y)", -1},
        {"ln(e)", 1},
        {"x^0.5", sqrt(x)},
        {"x^0", 1},
        {"2π", 2 * M_PI},
        {"4π²", 4 * M_PI * M_PI},
        {"3π/2", 1.5 * M_PI},
        {"−x × 2·y", -2 * x * y},
        {"1e−3", 1e-3},
        {"2×10⁻³", 2e-3},
        {"y ≤ x", 1},
        {"1\u00a0+\t2", 3},
    };
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        Expression *expression = parse(rows[i].text);
        assert_near(expression_value(expression, &(Arguments){.point = {x, y}}), rows[i].value,
                    1e-14);
        expression_free(expression);
    }
}

static void mistakes_are_explained(void **state) {
    (void)state;
    static const char *const rows[][2] = {
        {"", "a value is missing"},
        {"1 +", "a value is missing"},
        {"sin(x", "never closed"},
        {"x)", "closes nothing"},
        {"2x", "\"2*x\""},
        {"2 (x)", "\"2*(\""},
        {"0,02", "decimal comma"},
        {"sin(0,5)", "decimal comma"},
        {"1 000", "two numbers"},
        {"sni(x)", "Did you mean \"sin\""},
        {"X", "Did you mean \"x\""},
        {"sin x", "needs brackets"},
        {"1/0", "not finite"},
        {"x*sqrt(-1)", "not finite"},
        {"1e999", "too large"},
        {"NaN", "not a finite number"},
        {"0 < x < 1", "do not chain"},
        {"x = 1", "\"==\""},
        {"1/2π", "two ways"},
        {"noise(x)", "whole 32-bit"},
        {"noise(0.5)", "whole 32-bit"},
        {"if(1, 2)", "takes 3"},
        {"π; x", "character 2"},
        {"0x10", "operator is missing"},
    };
    for (size_t i = 0; i < COUNT_OF(rows); i++)
        assert_bad(rows[i][0], &everything, rows[i][1]);
    assert_bad("t*x", &(Scope){.variables = VARIABLE_BIT(VARIABLE_X)}, "cannot depend on t");
    assert_bad("noise(1)", &(Scope){0}, "cannot depend on noise");
}

static char *repeated(const char *before, const char *middle, const char *after, int count) {
    Text text = {0};
    for (int i = 0; i < count; i++)
        text_printf(&text, "%s", before);
    text_printf(&text, "%s", middle);
    for (int i = 0; i < count; i++)
        text_printf(&text, "%s", after);
    return text.data;
}

static void limits_hold(void **state) {
    (void)state;
    char *texts[] = {repeated("(", "x", ")", 100), repeated("-", "x", "", 10000),
                     repeated("x+", "x", "", 9000), repeated("mod(", "x", ",y)", 40)};
    const char *expected[] = {"64 levels", "64 levels", "16384 bytes", "16384 operations"};
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        assert_bad(texts[i], &everything, expected[i]);
        free(texts[i]);
    }
}

static void variables_are_known(void **state) {
    (void)state;
    Expression *expression = parse("sin(x)*noise(2) + if(1, t, y)");
    for (int variable = 0; variable < VARIABLE_COUNT; variable++)
        assert_int_equal(expression_uses(expression, variable), variable == VARIABLE_X ||
                                                                    variable == VARIABLE_T ||
                                                                    variable == VARIABLE_NODE);
    expression_free(expression);
}

static void noise_is_uniform_and_fixed(void **state) {
    (void)state;
    /* From the definition, in Python's whole numbers. */
    assert_near(expression_noise(1, 0), 0.6748656034469604, 0);
    Expression *negative = parse("noise(-7)");
    assert_near(expression_value(negative, &(Arguments){.node = 5000000000}), -0.24301588535308838,
                0);
    expression_free(negative);

    enum { COUNT = 100000 };
    double mean = 0, square = 0, neighbours = 0, seeds = 0;
    for (uint64_t node = 0; node < COUNT; node++) {
        const double value = expression_noise(1, node);
        assert_true(value >= -1 && value < 1);
        mean += value / COUNT;
        square += value * value / COUNT;
        neighbours += value * expression_noise(1, node + 1) / COUNT;
        seeds += value * expression_noise(2, node) / COUNT;
    }
    /* Each within four standard deviations. */
    assert_near(mean, 0, 0.0073);
    assert_near(square, 1.0 / 3, 0.0038);
    assert_near(neighbours, 0, 0.0042);
    assert_near(seeds, 0, 0.0042);
}

static void opencl_is_plain_and_short(void **state) {
    (void)state;
    static const char *const rows[][2] = {
        {"2*3", "REAL(6e0)"},
        {"x - (y - -0.1)", "(x - (y - (-REAL(0.1e0))))"},
        {"x/(y*t) + 1e-30", "(x / (y * t) + REAL(1e-30))"},
        {"abs(j)^2", "(fabs(j) * fabs(j))"},
        {"sech(x)", "(REAL(1e0) / (cosh(x)))"},
        {"if(x < 1, y, 0)",
         "((x < REAL(1e0) ? REAL(1e0) : REAL(0e0)) != REAL(0e0) ? y : REAL(0e0))"},
    };
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        Expression *expression = parse(rows[i][0]);
        char *source = expression_opencl(expression);
        assert_string_equal(source, rows[i][1]);
        free(source);
        expression_free(expression);
    }
    char *tower = repeated("(", "x", ")^8", 50);
    Expression *expression = parse(tower);
    char *source = expression_opencl(expression);
    assert_in_range(strlen(source), 50, 3000);
    free(source);
    expression_free(expression);
    free(tower);
}

/* Writes a random expression, and returns its value as C computes it. */
static double generate(uint64_t *seed, int depth, const Arguments *at, Text *text) {
    const unsigned kind = draw(seed, depth > 0 ? 16 : 4);
    if (kind < 4) {
        const unsigned number = draw(seed, 9);
        const double values[] = {at->point[number % 3], at->t, number / 4.0,
                                 expression_noise(number, at->node)};
        if (kind < 2)
            text_printf(text, "%c", kind ? 't' : "xyz"[number % 3]);
        else
            text_printf(text, kind == 2 ? "(%u/4)" : "noise(%u)", number);
        return values[kind];
    }
    static const char *const forms[][3] = {
        {"sin(", NULL, ")"}, {"(-", NULL, ")"}, {"(tanh(", NULL, ")^3)"}, {"(", "+", ")"},
        {"(", " - ", ")"},   {"(", "*", ")"},   {"(", "*", ")"},          {"(", "/(1+abs(", ")))"},
        {"max(", ",", ")"},  {"(", "<", ")"},   {"if(", ">0,", ",2)"},    {"hypot(", ",", ")"},
    };
    const char *const *form = forms[kind - 4];
    text_printf(text, "%s", form[0]);
    const double a = generate(seed, depth - 1, at, text);
    text_printf(text, "%s", form[1] ? form[1] : "");
    const double b = form[1] ? generate(seed, depth - 1, at, text) : 0;
    text_printf(text, "%s", form[2]);
    const double values[] = {
        sin(a),     -a,    tanh(a) * tanh(a) * tanh(a), a + b,      a - b,
        a * b,      a * b, a / (1 + fabs(b)),           fmax(a, b), a<b, a> 0 ? b : 2,
        hypot(a, b)};
    return values[kind - 4];
}

static void check_random_expression(uint64_t seed, const Grid *grid) {
    const size_t nodes = grid_nodes(grid), first = draw(&seed, (unsigned)nodes);
    const size_t count = 1 + draw(&seed, (unsigned)(nodes - first));
    const Arguments offset = {.point = {0.25, -0.5, 1}, .t = 0.7};
    Text text = {0};
    generate(&(uint64_t){seed}, 4, &offset, &text);
    Expression *expression = parse(text.data);
    double *values = memory_new(count, sizeof(double));
    expression_fill(expression, grid, &offset, first, count, values);
    for (size_t i = 0; i < count; i += 1 + count / 50) {
        Arguments at = {.t = offset.t, .node = first + count - 1 - i};
        grid_point(grid, at.node, at.point);
        for (int axis = 0; axis < 3; axis++)
            at.point[axis] += offset.point[axis];
        text.length = 0;
        const double expected = generate(&(uint64_t){seed}, 4, &at, &text);
        assert_near(values[count - 1 - i], expected, 1e-12 * (1 + fabs(expected)));
        assert_near(expression_value(expression, &at), values[count - 1 - i], 0);
    }
    free(values);
    expression_free(expression);
    text_free(&text);
}

static void random_expressions_match_c_on_any_piece_of_any_grid(void **state) {
    (void)state;
    const GridOptions options[] = {
        {.dimensions = 2, .n = {1100, 5}, .dx = 0.01, .origin = {-3, 1}},
        {.dimensions = 2, .n = {7, 6}, .dx = 0.3, .hexagonal = true, .walls = {true}},
        {.dimensions = 3, .n = {1, 4, 5}, .dx = 0.5},
        {.dimensions = 3, .n = {3, 2, 4}, .dx = 0.1, .width = {(const double[]){0.1, 0.4, 0.2}}},
    };
    for (size_t i = 0; i < COUNT_OF(options); i++) {
        Grid grid;
        grid_create(&options[i], &grid);
        for (uint64_t seed = 0; seed < 300; seed++)
            check_random_expression(1000 * i + seed, &grid);
        grid_free(&grid);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(values_follow_the_usual_rules),
        cmocka_unit_test(mistakes_are_explained),
        cmocka_unit_test(limits_hold),
        cmocka_unit_test(variables_are_known),
        cmocka_unit_test(noise_is_uniform_and_fixed),
        cmocka_unit_test(opencl_is_plain_and_short),
        cmocka_unit_test(random_expressions_match_c_on_any_piece_of_any_grid),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
