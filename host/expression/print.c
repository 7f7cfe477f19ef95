/* Instructions back to text. */
#include "expression/print.h"

#include "base/text.h"
#include "base/words.h"
#include "expression/code.h"

#include <math.h>

static void print(Text *text, const Instruction *top);

/* The `count` values that end at `last`. */
static void print_operands(Text *text, const Instruction *last, int count, const char *between) {
    if (count > 1) {
        print_operands(text, last - last->size, count - 1, between);
        text_printf(text, "%s", between);
    }
    print(text, last);
}

static void print(Text *text, const Instruction *top) {
    if (top->op == OP_CONSTANT) {
        text_printf(text, signbit(top->value) ? "(%s)" : "%s", number_text(top->value).text);
    } else if (top->op == OP_VARIABLE) {
        text_printf(text, "%s", code_variable_name(top->variable));
    } else if (top->op == OP_NOISE) {
        text_printf(text, "noise(%lu)", (unsigned long)top->seed);
    } else {
        /* A function whose name means a reciprocal has that as an instruction of its own. */
        const Function *call = top->op == OP_CALL ? top->function : NULL;
        const char *name = !call ? "" : call->reciprocal ? call->opencl : call->name;
        text_printf(text, "%s(%s", top->op == OP_IF ? "if" : name, top->op == OP_NEGATE ? "-" : "");
        print_operands(text, top - 1, code_operands(top),
                       code_symbol(top->op) ? code_symbol(top->op) : ", ");
        if (top->op == OP_WHOLE_POWER)
            text_printf(text, "^(%d)", top->exponent);
        text_printf(text, ")");
    }
}

char *expression_text(const Expression *expression, double factor) {
    if (expression_is_constant(expression))
        return text_format("%s", number_text(factor * expression_value(expression, NULL)).text);
    Text text = {0};
    if (factor != 1)
        text_printf(&text, "%s*", number_text(factor).text);
    print(&text, code_top(expression, 0));
    return text.data;
}
