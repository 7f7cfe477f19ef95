/* Divides a formula in space and time between the host and a kernel.
 *
 * The host evaluates the *terms* in double precision: each depends on the position alone or on the
 * time alone, and so is tabulated. The kernel evaluates what joins them. So nothing steady is
 * computed twice, and neither a far origin nor a late time costs the kernel digits. */
#ifndef ALFVEN_EXPRESSION_SPLIT_H
#define ALFVEN_EXPRESSION_SPLIT_H

#include "expression/expression.h"

enum { SPLIT_SAMPLES = 9 };

/* Start from zeros, and fill in the samples. Several formulas may share it. */
typedef struct {
    Arguments samples[SPLIT_SAMPLES]; /* points spread over the box */
    Expression **terms;
    int count;
} Terms;

/* Adds the formula's terms, and returns the formula that joins them. */
Expression *split_expression(const Expression *expression, Terms *terms);
void split_free(Terms *terms);

/* What a kernel makes of a joining formula in single precision. */
double split_value_in_single(const Expression *joining, const Terms *terms, const Arguments *at);

#endif
