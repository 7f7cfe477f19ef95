#include "expression/range.h"

#include "base/memory.h"
#include "expression/code.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static bool is_comparison(Op op) {
    return op >= OP_LESS && op <= OP_UNEQUAL;
}

bool expression_is_condition(const Expression *expression) {
    if (expression_is_constant(expression))
        return expression_is_zero(expression) || expression_value(expression, NULL) == 1;
    for (int i = expression->count - 1; i >= 0; i--) {
        const Instruction *instruction = &expression->code[i];
        if (is_comparison(instruction->op))
            i -= instruction->size - 1;
        else if (instruction->op == OP_VARIABLE)
            return false;
    }
    return true;
}

/* The values that are numbers: none if low > high. With `gaps`, some may be NAN. */
typedef struct {
    double low, high;
    bool gaps;
} Interval;

static const Interval anything = {-INFINITY, INFINITY, true}, nothing = {INFINITY, -INFINITY, true};

static Interval between(double a, double b) {
    return isnan(a) || isnan(b) ? anything : (Interval){a < b ? a : b, a < b ? b : a, false};
}

static Interval hull(Interval a, Interval b) {
    return (Interval){fmin(a.low, b.low), fmax(a.high, b.high), a.gaps || b.gaps};
}

static bool holds(Interval a, double value) {
    return a.low <= value && value <= a.high;
}

static Truth truth_of(Interval a) {
    if (!holds(a, 0))
        return TRUE_EVERYWHERE;
    return a.low == a.high && !a.gaps ? TRUE_NOWHERE : TRUTH_UNKNOWN;
}

static Interval magnitude(Interval a) {
    return holds(a, 0) ? between(0, fmax(-a.low, a.high)) : between(fabs(a.low), fabs(a.high));
}

static Interval product(Interval a, Interval b) {
    return hull(between(a.low * b.low, a.low * b.high), between(a.high * b.low, a.high * b.high));
}

static Interval reciprocal(Interval a) {
    return holds(a, 0) ? anything : between(1 / a.low, 1 / a.high);
}

static Interval whole_power(Interval a, int exponent) {
    const Interval base = exponent % 2 ? a : magnitude(a);
    Interval power = base;
    for (int i = abs(exponent); i > 1; i--)
        power = between(power.low * base.low, power.high * base.high);
    return exponent < 0 ? reciprocal(power) : power;
}

/* Of a function that only rises or only falls, and is defined from `least` to `most`. */
static Interval monotonic(double (*f)(double), Interval a, double least, double most) {
    if (a.high < least || a.low > most)
        return nothing;
    Interval result = between(f(fmax(a.low, least)), f(fmin(a.high, most)));
    result.gaps |= a.low < least || a.high > most;
    return result;
}

static bool holds_phase(Interval a, double phase, double period) {
    return phase + period * ceil((a.low - phase) / period) <= a.high;
}

static Interval wave(double (*f)(double), Interval a, double crest) {
    const Interval ends = between(f(a.low), f(a.high));
    return (Interval){holds_phase(a, crest + M_PI, 2 * M_PI) ? -1 : ends.low,
                      holds_phase(a, crest, 2 * M_PI) ? 1 : ends.high, ends.gaps};
}

static bool is_named(const Function *function, const char *name) {
    return strcmp(function->opencl, name) == 0;
}

static Interval unary(const Function *function, Interval a) {
    static const struct {
        const char *name;
        double least, most;
    } monotonic_functions[] = {
        {"sqrt", 0, INFINITY},
        {"exp", -INFINITY, INFINITY},
        {"floor", -INFINITY, INFINITY},
        {"ceil", -INFINITY, INFINITY},
        {"round", -INFINITY, INFINITY},
        {"sign", -INFINITY, INFINITY},
        {"tanh", -INFINITY, INFINITY},
        {"sinh", -INFINITY, INFINITY},
        {"atan", -INFINITY, INFINITY},
        {"asinh", -INFINITY, INFINITY},
        {"cbrt", -INFINITY, INFINITY},
        {"erf", -INFINITY, INFINITY},
        {"erfc", -INFINITY, INFINITY},
        {"log", 0, INFINITY},
        {"log2", 0, INFINITY},
        {"log10", 0, INFINITY},
        {"acosh", 1, INFINITY},
        {"asin", -1, 1},
        {"acos", -1, 1},
        {"atanh", -1, 1},
    };
    if (is_named(function, "fabs"))
        return magnitude(a);
    if (is_named(function, "sin") || is_named(function, "cos"))
        return wave(function->unary, a, is_named(function, "sin") ? M_PI_2 : 0);
    if (is_named(function, "cosh"))
        return monotonic(cosh, magnitude(a), 0, INFINITY);
    if (is_named(function, "tan") && !holds_phase(a, M_PI_2, M_PI))
        return monotonic(tan, a, -INFINITY, INFINITY);
    for (size_t i = 0; i < COUNT_OF(monotonic_functions); i++)
        if (is_named(function, monotonic_functions[i].name))
            return monotonic(function->unary, a, monotonic_functions[i].least,
                             monotonic_functions[i].most);
    return anything;
}

static Interval corners(double (*f)(double, double), Interval a, Interval b) {
    return hull(between(f(a.low, b.low), f(a.low, b.high)),
                between(f(a.high, b.low), f(a.high, b.high)));
}

static Interval power(Interval a, Interval b) {
    if (a.low >= 0)
        return corners(pow, a, b);
    if (b.low != b.high)
        return anything;
    if (b.low == round(b.low))
        return b.low > 0 && holds(a, 0) ? hull(corners(pow, a, b), between(0, 0))
               : holds(a, 0)            ? anything
                                        : corners(pow, a, b);
    return a.high < 0 ? nothing : hull(corners(pow, between(0, a.high), b), nothing);
}

static Interval binary(const Function *function, Interval a, Interval b) {
    if (is_named(function, "hypot"))
        return corners(hypot, magnitude(a), magnitude(b));
    if (is_named(function, "pow"))
        return power(a, b);
    if (is_named(function, "atan2"))
        return holds(a, 0) && b.low <= 0 ? between(-M_PI, M_PI) : corners(atan2, a, b);
    if (is_named(function, "fmin") || is_named(function, "fmax"))
        return a.gaps || b.gaps ? hull(a, b) : corners(function->binary, a, b);
    return anything;
}

/* A comparison with NAN is false, but for "!=". */
static Interval comparison(Op op, Interval a, Interval b) {
    if (op == OP_GREATER || op == OP_GREATER_EQUAL)
        return comparison(op == OP_GREATER ? OP_LESS : OP_LESS_EQUAL, b, a);
    bool always = a.low == a.high && b.low == b.high && a.low == b.low;
    bool never = a.low > b.high || b.low > a.high;
    if (op == OP_LESS || op == OP_LESS_EQUAL) {
        always = op == OP_LESS ? a.high < b.low : a.high <= b.low;
        never = op == OP_LESS ? a.low >= b.high : a.low > b.high;
    }
    never |= a.low > a.high || b.low > b.high;
    always &= !a.gaps && !b.gaps;
    return op == OP_UNEQUAL ? between(never, !always) : between(always, !never);
}

static Interval arithmetic(const Instruction *instruction, const Interval *v) {
    switch (instruction->op) {
    case OP_NEGATE:
        return between(-v[0].low, -v[0].high);
    case OP_WHOLE_POWER:
        return whole_power(v[0], instruction->exponent);
    case OP_CALL:
        return instruction->function->unary ? unary(instruction->function, v[0])
                                            : binary(instruction->function, v[0], v[1]);
    case OP_ADD:
        return between(v[0].low + v[1].low, v[0].high + v[1].high);
    case OP_SUBTRACT:
        return between(v[0].low - v[1].high, v[0].high - v[1].low);
    case OP_MULTIPLY:
        return product(v[0], v[1]);
    case OP_DIVIDE:
        return product(v[0], reciprocal(v[1]));
    default:
        return anything;
    }
}

static Interval apply(const Instruction *instruction, const Interval *v) {
    if (is_comparison(instruction->op))
        return comparison(instruction->op, v[0], v[1]);
    if (instruction->op == OP_IF) {
        const Truth truth = truth_of(v[0]);
        return truth == TRUTH_UNKNOWN ? hull(v[1], v[2]) : v[truth == TRUE_EVERYWHERE ? 1 : 2];
    }
    const int operands = code_operands(instruction);
    bool gaps = false;
    for (int i = 0; i < operands; i++) {
        /* min, max and pow may make a number of NAN. */
        if (v[i].low > v[i].high)
            return instruction->op == OP_CALL && operands == 2 ? anything : nothing;
        gaps |= v[i].gaps;
    }
    Interval result = arithmetic(instruction, v);
    result.gaps |= gaps;
    return result;
}

Truth expression_truth(const Expression *expression, const double low[3], const double high[3]) {
    Interval stack[CODE_MAX_STACK];
    stack[0] = between(0, 0);
    int height = 0;
    for (int i = 0; i < expression->count; i++) {
        const Instruction *instruction = &expression->code[i];
        height -= code_operands(instruction);
        if (instruction->op == OP_CONSTANT)
            stack[height] = between(instruction->value, instruction->value);
        else if (instruction->op == OP_VARIABLE && instruction->variable <= VARIABLE_Z)
            stack[height] = between(low[instruction->variable], high[instruction->variable]);
        else
            stack[height] = apply(instruction, &stack[height]);
        height++;
    }
    return truth_of(stack[0]);
}
