#ifndef ALFVEN_EXPRESSION_PRINT_H
#define ALFVEN_EXPRESSION_PRINT_H

#include "expression/expression.h"

/* `factor` times the expression as a case would give it, with no parameters, for free(). */
char *expression_text(const Expression *expression, double factor);

#endif
