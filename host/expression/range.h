/* An expression in x, y and z as a region of space. */
#ifndef ALFVEN_EXPRESSION_RANGE_H
#define ALFVEN_EXPRESSION_RANGE_H

#include "expression/expression.h"

/* It depends on its variables through comparisons alone, or is the constant 0 or 1. */
bool expression_is_condition(const Expression *expression);

typedef enum { TRUE_NOWHERE, TRUE_EVERYWHERE, TRUTH_UNKNOWN } Truth;

/* Whether it is other than 0 in a box, by interval arithmetic. A smaller box may be known. */
Truth expression_truth(const Expression *expression, const double low[3], const double high[3]);

#endif
