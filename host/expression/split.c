#include "expression/split.h"

#include "base/memory.h"
#include "expression/code.h"

#include <math.h>
#include <stdlib.h>

enum { TIME = VARIABLE_BIT(VARIABLE_T), KINDS_OF_TERM = VARIABLE_BIT(VARIABLE_COUNT) };

/* A subexpression is named by the instruction that ends it. */
typedef const Instruction *Subtree;

static Subtree operand_of(Subtree root, int index) {
    Subtree operand = root - 1;
    for (int later = code_operands(root) - 1; later > index; later--)
        operand -= operand->size;
    return operand;
}

static bool is_mixed(Subtree root) {
    return (root->uses & TIME) && root->uses != TIME;
}

static void push_subtree(Expression *out, Subtree root) {
    for (Subtree next = root - root->size + 1; next <= root; next++)
        code_push(out, *next);
}

/* Takes `term` over. */
static void push_term(Expression *out, Expression *term, Terms *terms) {
    terms->terms = memory_resize(terms->terms, (size_t)terms->count + 1, sizeof(Expression *));
    terms->terms[terms->count] = term;
    code_push(out, (Instruction){.op = OP_TERM, .term = terms->count++});
}

/* A sum, with its addends gathered by the variables that they use. */
typedef struct {
    Expression *steady[KINDS_OF_TERM];
    Expression *in_time; /* with the constants */
    Expression *out;     /* takes the addends that mix space and time */
    int pushed;
    Terms *terms;
} Sum;

static void push_joined(Expression *out, Subtree root, bool is_angle, Terms *terms);

static void push_factor(Expression *out, double factor) {
    if (factor == 1)
        return;
    code_push_constant(out, factor);
    code_push_op(out, OP_MULTIPLY);
}

static void count_addend(Sum *sum) {
    if (sum->pushed++ > 0)
        code_push_op(sum->out, OP_ADD);
}

/* The operand that a product or a quotient multiplies by a constant, or NULL. */
static Subtree scaled_operand(Subtree root, double *factor) {
    if (root->op == OP_NEGATE) {
        *factor = -1;
        return root - 1;
    }
    if (root->op != OP_MULTIPLY && root->op != OP_DIVIDE)
        return NULL;
    const Subtree left = operand_of(root, 0), right = operand_of(root, 1);
    if (right->op == OP_CONSTANT) {
        *factor = root->op == OP_DIVIDE ? 1 / right->value : right->value;
        return left;
    }
    *factor = left->value;
    return left->op == OP_CONSTANT && root->op == OP_MULTIPLY ? right : NULL;
}

static bool is_sum(Subtree root) {
    double factor = 1;
    for (Subtree inner = root; inner; inner = scaled_operand(inner, &factor))
        root = inner;
    return root->op == OP_ADD || root->op == OP_SUBTRACT;
}

static void gather(Sum *sum, Subtree root, double factor) {
    const bool one_variable = (root->uses & (root->uses - 1)) == 0;
    if (!one_variable && is_sum(root)) {
        double scale = 1;
        const Subtree scaled = scaled_operand(root, &scale);
        gather(sum, scaled ? scaled : operand_of(root, 0), scaled ? factor * scale : factor);
        if (!scaled)
            gather(sum, operand_of(root, 1), root->op == OP_ADD ? factor : -factor);
    } else if (is_mixed(root)) {
        push_joined(sum->out, root, false, sum->terms);
        push_factor(sum->out, factor);
        count_addend(sum);
    } else {
        Expression **group =
            root->uses & ~(unsigned)TIME ? &sum->steady[root->uses] : &sum->in_time;
        if (!*group)
            *group = expression_constant(0);
        push_subtree(*group, root);
        push_factor(*group, factor);
        code_push_op(*group, OP_ADD);
    }
}

static void add_constant(Expression **expression, double value) {
    if (!*expression)
        *expression = expression_constant(0);
    code_push_constant(*expression, value);
    code_push_op(*expression, OP_ADD);
}

/* In x − x₀ − ct, the part in x is large, and so is the other, though the sum is not. Moving the
 * least value of the first to the second leaves both small. */
static double least_value(const Expression *term, const Terms *terms) {
    double least = INFINITY;
    for (int i = 0; i < SPLIT_SAMPLES; i++) {
        const double value = expression_value(term, &terms->samples[i]);
        least = fabs(value) < fabs(least) ? value : least;
    }
    return isfinite(least) ? least : 0;
}

static void remove_whole_turns(Expression *angle) {
    code_push_copy(angle, 0);
    push_factor(angle, 1 / (2 * M_PI));
    code_push(angle, (Instruction){.op = OP_CALL, .function = code_function("round")});
    push_factor(angle, 2 * M_PI);
    code_push_op(angle, OP_SUBTRACT);
}

static void push_group(Sum *sum, Expression *group, bool is_angle) {
    if (!group)
        return;
    if (is_angle)
        remove_whole_turns(group);
    push_term(sum->out, group, sum->terms);
    count_addend(sum);
}

/* added − subtracted; the second may be NULL. */
static void push_sum(Expression *out, Subtree added, Subtree subtracted, bool is_angle,
                     Terms *terms) {
    Sum *sum = memory_new(1, sizeof *sum);
    sum->out = out;
    sum->terms = terms;
    gather(sum, added, 1);
    if (subtracted)
        gather(sum, subtracted, -1);
    for (Expression **group = sum->steady; group < sum->steady + KINDS_OF_TERM; group++) {
        if (*group && sum->in_time && !is_angle) {
            const double offset = least_value(*group, terms);
            add_constant(group, -offset);
            add_constant(&sum->in_time, offset);
        }
        push_group(sum, *group, is_angle);
    }
    push_group(sum, sum->in_time, is_angle);
    free(sum);
}

static bool is_periodic(Subtree root) {
    const Function *f = root->function;
    return root->op == OP_CALL && (f->unary == sin || f->unary == cos || f->unary == tan);
}

static void push_joined(Expression *out, Subtree root, bool is_angle, Terms *terms) {
    if (!is_mixed(root)) {
        Expression *term = memory_new(1, sizeof *term);
        push_subtree(term, root);
        push_term(out, term, terms);
    } else if (is_sum(root)) {
        push_sum(out, root, NULL, is_angle, terms);
    } else if (root->op >= OP_LESS && root->op <= OP_GREATER_EQUAL) {
        push_sum(out, operand_of(root, 0), operand_of(root, 1), false, terms);
        code_push_constant(out, 0);
        code_push(out, *root);
    } else {
        for (int i = 0; i < code_operands(root); i++)
            push_joined(out, operand_of(root, i), is_periodic(root), terms);
        code_push(out, *root);
    }
}

Expression *split_expression(const Expression *expression, Terms *terms) {
    Expression *joining = memory_new(1, sizeof *joining);
    push_joined(joining, code_top(expression, 0), false, terms);
    return joining;
}

void split_free(Terms *terms) {
    for (int i = 0; i < terms->count; i++)
        expression_free(terms->terms[i]);
    free(terms->terms);
    *terms = (Terms){0};
}

double split_value_in_single(const Expression *joining, const Terms *terms, const Arguments *at) {
    double stack[CODE_MAX_STACK] = {0}, *top = stack;
    for (Subtree next = joining->code; next < joining->code + joining->count; next++) {
        top -= code_operands(next);
        if (next->op == OP_TERM)
            *top = expression_value(terms->terms[next->term], at);
        else if (next->op == OP_CONSTANT)
            *top = next->value;
        else
            code_apply(next, (const double *[]){top, top + 1, top + 2}, 1, top);
        *top = (float)*top;
        top++;
    }
    return stack[0];
}
