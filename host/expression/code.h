/* What an Expression is inside: instructions for a stack machine, in postfix order. */
#ifndef ALFVEN_EXPRESSION_CODE_H
#define ALFVEN_EXPRESSION_CODE_H

#include "expression/expression.h"

typedef enum {
    OP_CONSTANT,
    OP_VARIABLE,
    OP_NOISE,
    OP_TERM,
    OP_NEGATE,
    OP_WHOLE_POWER,
    OP_CALL,
    OP_ADD,
    OP_SUBTRACT,
    OP_MULTIPLY,
    OP_DIVIDE,
    OP_LESS,
    OP_LESS_EQUAL,
    OP_GREATER,
    OP_GREATER_EQUAL,
    OP_EQUAL,
    OP_UNEQUAL,
    OP_IF,
} Op;

/* A function of one or two arguments that both C and OpenCL have. */
typedef struct {
    const char *name, *opencl;
    double (*unary)(double);
    double (*binary)(double, double);
    bool reciprocal; /* the name means 1 over that function */
} Function;

/* Ends with a NULL name. */
extern const Function code_functions[];
const Function *code_function(const char *name);

typedef struct {
    Op op;
    double value;             /* OP_CONSTANT */
    Variable variable;        /* OP_VARIABLE */
    uint32_t seed;            /* OP_NOISE */
    int term;                 /* OP_TERM */
    int exponent;             /* OP_WHOLE_POWER; not 0 */
    const Function *function; /* OP_CALL */
    /* Of the whole subexpression that ends here; code_push fills them in. */
    unsigned uses;
    int size, stack;
} Instruction;

struct Expression {
    Instruction *code;
    int count, capacity;
};

/* The parser refuses an expression that needs a deeper stack, less a margin for scaling it. */
enum { CODE_MAX_STACK = 4 * EXPRESSION_MAX_DEPTH };

/* As formulas and OpenCL both spell them. Only an operator between two operands has a symbol. */
const char *code_variable_name(Variable variable);
const char *code_symbol(Op op);

int code_operands(const Instruction *instruction);
/* The instruction that ends the value `depth` places below the top of the stack. */
const Instruction *code_top(const Expression *expression, int depth);

/* Appends an instruction, and folds it into a constant where its operands allow. */
void code_push(Expression *expression, Instruction instruction);
void code_push_op(Expression *expression, Op op);
void code_push_constant(Expression *expression, double value);
/* Appends a copy of the value `depth` places below the top of the stack. */
void code_push_copy(Expression *expression, int depth);

/* result[i] from operands[.][i], for i below count. `result` may be the first operand. */
void code_apply(const Instruction *instruction, const double *const operands[3], int count,
                double *result);

#endif
