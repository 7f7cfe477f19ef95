/* Expressions on the host, in double precision. */
#include "expression/code.h"

#include "base/memory.h"

#include <stdlib.h>
#include <string.h>

static uint32_t mix(uint32_t h) {
    h ^= h >> 16;
    h *= 0x7feb352dU;
    h ^= h >> 15;
    h *= 0x846ca68bU;
    return h ^ (h >> 16);
}

double expression_noise(uint32_t seed, uint64_t node) {
    const uint32_t low = mix(mix(seed + 0x9e3779b9U) ^ (uint32_t)node);
    return (mix(low ^ (uint32_t)(node >> 32)) >> 8) * 0x1p-23 - 1;
}

static double leaf_value(const Instruction *leaf, const Arguments *at) {
    if (leaf->op == OP_CONSTANT)
        return leaf->value;
    if (leaf->op == OP_NOISE)
        return expression_noise(leaf->seed, at->node);
    const double values[] = {at->point[0], at->point[1], at->point[2], at->t,
                             at->j,        at->k,        at->s,        at->dx};
    return values[leaf->variable];
}

double expression_value(const Expression *expression, const Arguments *arguments) {
    static const Arguments zeros;
    double stack[CODE_MAX_STACK];
    stack[0] = 0;
    int height = 0;
    for (int i = 0; expression && i < expression->count; i++) {
        const Instruction *instruction = &expression->code[i];
        const int operands = code_operands(instruction);
        double *top = &stack[height - operands];
        if (operands == 0)
            *top = leaf_value(instruction, arguments ? arguments : &zeros);
        else
            code_apply(instruction, (const double *[]){top, top + 1, top + 2}, 1, top);
        height += 1 - operands;
    }
    return stack[0];
}

/* Rows are cut into spans that keep the whole stack in the cache. */
enum { SPAN = 512 };

/* A largest subexpression that varies along x and is the same in every row. */
typedef struct {
    int last;       /* its last instruction */
    double *values; /* [SPAN] */
} Column;

typedef struct {
    const Expression *expression;
    Column *columns; /* by the index of their first instruction; elsewhere values is NULL */
    double *stack;   /* [levels][SPAN] */
    double x[SPAN];
    int count;    /* nodes in the span */
    Arguments at; /* of the span's first node */
} Machine;

/* On the stack: a number per node, or one for the whole span. */
typedef struct {
    const double *values;
    bool varies;
} Slot;

static bool varies_along_row(const Instruction *instruction) {
    return instruction->uses & (VARIABLE_BIT(VARIABLE_X) | VARIABLE_BIT(VARIABLE_NODE));
}

static const double *spread(Slot slot, int count, double *buffer) {
    if (slot.varies)
        return slot.values;
    const double value = slot.values[0];
    for (int i = 0; i < count; i++)
        buffer[i] = value;
    return buffer;
}

static Slot execute(const Machine *machine, const Instruction *instruction, const Slot *slots,
                    double *buffer) {
    const bool varies = varies_along_row(instruction);
    const int count = varies ? machine->count : 1, operands = code_operands(instruction);
    if (instruction->op == OP_NOISE) {
        for (int i = 0; i < count; i++)
            buffer[i] = expression_noise(instruction->seed, machine->at.node + (size_t)i);
    } else if (operands == 0 && varies) {
        return (Slot){machine->x, true};
    } else if (operands == 0) {
        buffer[0] = leaf_value(instruction, &machine->at);
    } else {
        const double *values[3] = {0};
        for (int i = 0; i < operands; i++)
            values[i] = spread(slots[i], count, buffer + i * SPAN);
        code_apply(instruction, values, count, buffer);
    }
    return (Slot){buffer, varies};
}

static void run(const Machine *machine, int first, int last, bool use_columns, double *result) {
    Slot slots[CODE_MAX_STACK];
    slots[0] = (Slot){machine->stack, false};
    int height = 0;
    for (int i = first; i <= last; i++) {
        const Column *column = use_columns ? &machine->columns[i] : NULL;
        if (column && column->values) {
            slots[height++] = (Slot){column->values, true};
            i = column->last;
            continue;
        }
        const Instruction *instruction = &machine->expression->code[i];
        height -= code_operands(instruction);
        slots[height] =
            execute(machine, instruction, &slots[height], machine->stack + height * SPAN);
        height++;
    }
    const double *values = spread(slots[0], machine->count, result);
    if (values != result)
        memcpy(result, values, (size_t)machine->count * sizeof(double));
}

static void machine_create(const Expression *expression, Machine *machine) {
    const unsigned across_rows =
        VARIABLE_BIT(VARIABLE_Y) | VARIABLE_BIT(VARIABLE_Z) | VARIABLE_BIT(VARIABLE_NODE);
    machine->expression = expression;
    machine->stack = memory_new((size_t)code_top(expression, 0)->stack, SPAN * sizeof(double));
    machine->columns = memory_new((size_t)expression->count, sizeof(Column));
    for (int i = expression->count - 1; i >= 0; i--) {
        const Instruction *instruction = &expression->code[i];
        if (instruction->size == 1 || !varies_along_row(instruction) ||
            (instruction->uses & across_rows))
            continue;
        const int last = i;
        i -= instruction->size - 1;
        machine->columns[i] = (Column){last, memory_new(SPAN, sizeof(double))};
    }
}

static void machine_free(Machine *machine) {
    for (int i = 0; i < machine->expression->count; i++)
        free(machine->columns[i].values);
    free(machine->columns);
    free(machine->stack);
}

/* Fills the machine's span in every `stride`-th of `rows` rows, from node `first` on. */
static void fill_strip(Machine *machine, const Grid *grid, const Arguments *offset, size_t first,
                       size_t rows, size_t stride, double *values) {
    const size_t nx = (size_t)grid->n[0];
    int index[3];
    double point[3];
    grid_index(grid, first, index);
    grid_point(grid, first, point);
    const double *x = grid->position[0] + index[0];
    const double shift = point[0] != x[0] ? grid->dx / 2 : 0;
    for (int i = 0; i < machine->count; i++)
        machine->x[i] = x[i] + shift + offset->point[0];

    machine->at = *offset;
    const int last = machine->expression->count - 1;
    for (int i = 0; i <= last; i++)
        if (machine->columns[i].values)
            run(machine, i, machine->columns[i].last, false, machine->columns[i].values);

    for (size_t row = 0; row < rows; row += stride) {
        machine->at.node = first + row * nx;
        grid_point(grid, machine->at.node, point);
        for (int axis = 1; axis < 3; axis++)
            machine->at.point[axis] = point[axis] + offset->point[axis];
        run(machine, 0, last, true, values + row * nx);
    }
}

void expression_fill(const Expression *expression, const Grid *grid, const Arguments *offset,
                     size_t first, size_t count, double *values) {
    if (!expression) {
        memset(values, 0, count * sizeof(double));
        return;
    }
    const Arguments at = offset ? *offset : (Arguments){0};
    const size_t nx = (size_t)grid->n[0], kinds_of_row = grid->hexagonal ? 2 : 1;
    Machine machine;
    machine_create(expression, &machine);
    while (count > 0) {
        /* Either all the whole rows, or the part of a row before or after them. */
        const size_t to_row_end = nx - first % nx;
        const size_t width = count < to_row_end ? count : to_row_end;
        const size_t rows = width == nx ? count / nx : 1;
        for (size_t i = 0; i < width; i += SPAN) {
            machine.count = (int)(width - i < SPAN ? width - i : SPAN);
            for (size_t row = 0; row < kinds_of_row && row < rows; row++)
                fill_strip(&machine, grid, &at, first + row * nx + i, rows - row, kinds_of_row,
                           values + row * nx + i);
        }
        first += rows * width;
        values += rows * width;
        count -= rows * width;
    }
    machine_free(&machine);
}

void expression_fill_line(const Expression *expression, double y, double z, const double *x,
                          size_t count, double *values) {
    /* Setting up a machine costs about as much as this many single values. */
    enum { FEW = 3 };
    if (!expression || count <= FEW) {
        for (size_t i = 0; i < count; i++)
            values[i] = expression_value(expression, &(Arguments){.point = {x[i], y, z}});
        return;
    }
    Machine machine;
    machine.expression = expression;
    machine.at = (Arguments){.point = {0, y, z}};
    machine.columns = NULL;
    machine.stack = memory_resize(NULL, (size_t)code_top(expression, 0)->stack, sizeof machine.x);
    for (size_t i = 0; i < count; i += SPAN) {
        machine.count = (int)(count - i < SPAN ? count - i : SPAN);
        memcpy(machine.x, x + i, (size_t)machine.count * sizeof *x);
        run(&machine, 0, expression->count - 1, false, values + i);
    }
    free(machine.stack);
}
