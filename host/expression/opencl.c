/* Expressions as OpenCL. With vector operands a comparison gives a mask and ?: selects by it, so
 * the same text serves both execution paths. */
#include "expression/code.h"

#include "base/memory.h"
#include "base/text.h"
#include "base/words.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Brackets are written only where needed: compilers limit their depth, and a long sum would
 * otherwise nest once per term. */
typedef enum { BINDS_AS_SUM, BINDS_AS_PRODUCT, BINDS_AS_ATOM } Binding;

typedef struct {
    Text text;
    Binding binding;
} Piece;

/* A power repeats a base up to this long. Beyond it, nested powers would grow exponentially. */
enum { LONGEST_REPEATED_BASE = 200 };

static void bracket(Piece *piece, Binding least) {
    if (piece->binding >= least)
        return;
    Text text = {0};
    text_printf(&text, "(%s)", piece->text.data);
    text_free(&piece->text);
    *piece = (Piece){text, BINDS_AS_ATOM};
}

static void write_number(Text *text, double value) {
    const Word digits = number_text(fabs(value));
    text_printf(text, "%sREAL(%s%s)%s", signbit(value) ? "(-" : "", digits.text,
                strchr(digits.text, 'e') ? "" : "e0", signbit(value) ? ")" : "");
}

static void write_power(Text *text, Piece *base, int exponent) {
    bracket(base, BINDS_AS_ATOM);
    if (base->text.length > LONGEST_REPEATED_BASE && exponent != -1) {
        text_printf(text, "pow(%s, ", base->text.data);
        write_number(text, exponent);
        text_printf(text, ")");
        return;
    }
    text_printf(text, "%s(%s", exponent < 0 ? "(REAL(1e0) / " : "", base->text.data);
    for (int i = abs(exponent); i > 1; i--)
        text_printf(text, " * %s", base->text.data);
    text_printf(text, exponent < 0 ? "))" : ")");
}

static Piece write_arithmetic(Op op, Piece *left, Piece *right) {
    const Binding binding = op >= OP_MULTIPLY ? BINDS_AS_PRODUCT : BINDS_AS_SUM;
    bracket(left, binding);
    bracket(right, binding + 1);
    Piece piece = {left->text, binding};
    left->text = (Text){0};
    text_printf(&piece.text, " %s %s", code_symbol(op), right->text.data);
    return piece;
}

static Piece write_instruction(const Instruction *instruction, Piece *operands) {
    Piece piece = {.binding = BINDS_AS_ATOM};
    Text *text = &piece.text;
    switch (instruction->op) {
    case OP_CONSTANT:
        write_number(text, instruction->value);
        break;
    case OP_VARIABLE:
        text_printf(text, "%s", code_variable_name(instruction->variable));
        break;
    case OP_TERM:
        text_printf(text, "term[%d]", instruction->term);
        break;
    case OP_NEGATE:
        bracket(operands, BINDS_AS_ATOM);
        text_printf(text, "(-%s)", operands[0].text.data);
        break;
    case OP_WHOLE_POWER:
        write_power(text, operands, instruction->exponent);
        break;
    case OP_CALL:
        text_printf(text, "%s(%s", instruction->function->opencl, operands[0].text.data);
        if (instruction->function->binary)
            text_printf(text, ", %s", operands[1].text.data);
        text_printf(text, ")");
        break;
    case OP_ADD:
    case OP_SUBTRACT:
    case OP_MULTIPLY:
    case OP_DIVIDE:
        return write_arithmetic(instruction->op, &operands[0], &operands[1]);
    case OP_IF:
        text_printf(text, "(%s != REAL(0e0) ? %s : %s)", operands[0].text.data,
                    operands[1].text.data, operands[2].text.data);
        break;
    case OP_NOISE:
        assert(!"noise is evaluated on the host");
        break;
    default:
        text_printf(text, "(%s %s %s ? REAL(1e0) : REAL(0e0))", operands[0].text.data,
                    code_symbol(instruction->op), operands[1].text.data);
    }
    return piece;
}

char *expression_opencl(const Expression *expression) {
    if (!expression)
        return memory_copy_string("REAL(0e0)");
    Piece *stack = memory_new(CODE_MAX_STACK, sizeof *stack);
    int height = 0;
    for (int i = 0; i < expression->count; i++) {
        const int operands = code_operands(&expression->code[i]);
        height -= operands;
        const Piece piece = write_instruction(&expression->code[i], &stack[height]);
        for (int operand = 0; operand < operands; operand++)
            text_free(&stack[height + operand].text);
        stack[height++] = piece;
    }
    bracket(stack, BINDS_AS_ATOM);
    char *result = stack[0].text.data;
    free(stack);
    return result;
}
