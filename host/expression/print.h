#ifndef ALFVEN_CASE_PRINT_H
#define ALFVEN_CASE_PRINT_H

#include "case/expression.h"

/* `factor` times the expression as a case would give it, with no parameters, for free(). */
char *expression_text(const Expression *expression, double factor);

#endif
