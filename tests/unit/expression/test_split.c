#include "expression/split.h"
#include "tests/unit/common.h"

static const Scope everything = {.variables = VARIABLE_BIT(VARIABLE_COUNT) - 1};

typedef struct {
    int terms;
    double error; /* the largest, in single precision */
} Outcome;

/* Over a unit box at x = `origin`, and the unit of time that follows `start`. */
static Outcome split(const char *text, double origin, double start) {
    Expression *expression = NULL;
    if (expression_parse(text, &everything, &expression) != STATUS_OK)
        fail_msg("%s", error_message());
    Terms terms = {0};
    for (int i = 0; i < SPLIT_SAMPLES; i++)
        terms.samples[i].point[0] = origin + (double)i / SPLIT_SAMPLES;
    Expression *joining = split_expression(expression, &terms);
    Outcome outcome = {terms.count, 0};
    for (int i = 0; i < 200; i++) {
        const Arguments at = {.point = {origin + fmod(i * M_SQRT2, 1), fmod(i * M_E, 1)},
                              .t = start + fmod(i * M_1_PI, 1)};
        const double miss =
            fabs(split_value_in_single(joining, &terms, &at) - expression_value(expression, &at));
        assert_false(isnan(miss));
        outcome.error = fmax(outcome.error, miss);
    }
    expression_free(joining);
    expression_free(expression);
    split_free(&terms);
    return outcome;
}

static void what_does_not_mix_is_one_term(void **state) {
    (void)state;
    assert_int_equal(split("sin(x)*cos(3*y) + exp(-x^2)", 0, 0).terms, 1);
    assert_int_equal(split("if(t > 1, cos(5*t), 0)", 0, 0).terms, 1);
    assert_int_equal(split("sin(x + y)*cos(2*t)", 0, 0).terms, 2);
}

static void joining_gives_the_formula(void **state) {
    (void)state;
    static const char *const texts[] = {"x*t - (y + 2*t)/3 + 1",       "-(x - t)*(y + t)",
                                        "if(x - t/2 > 0.25, y, t)",    "max(x, t, y*t)",
                                        "sin(2*(x - 3*t) + y*t) + x",  "1/(2 + x - t)",
                                        "(x <= t) + 2*(y + t >= 1)",   "2 - (t - (x - (y - t*x)))",
                                        "atan2(y + 1, t + 1)^2 - t/2", "tan((x + t)/4)"};
    for (size_t i = 0; i < COUNT_OF(texts); i++)
        if (split(texts[i], 0, 0).error > 2e-6)
            fail_msg("%s", texts[i]);
}

static void far_origins_and_late_times_cost_no_digits(void **state) {
    (void)state;
    assert_true(split("sin(2*pi*(x - 1e7))", 1e7, 0).error < 1e-6);
    assert_true(split("cos(7*t)*y", 0, 1e6).error < 1e-6);
    assert_true(split("sin(2*pi*(x - 0.37*t))", 1e7, 1e6).error < 2e-6);
    assert_true(split("exp(-(x - 1e7 - (t - 1e6))^2)", 1e7, 1e6).error < 2e-6);
    assert_true(split("x - 1e7 < t - 1e6", 1e7, 1e6).error == 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(what_does_not_mix_is_one_term),
        cmocka_unit_test(joining_gives_the_formula),
        cmocka_unit_test(far_origins_and_late_times_cost_no_digits),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
