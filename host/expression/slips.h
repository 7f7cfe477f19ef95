/* Formulas that are valid as they stand, but were probably meant otherwise. */
#ifndef ALFVEN_EXPRESSION_SLIPS_H
#define ALFVEN_EXPRESSION_SLIPS_H

#include "base/words.h"

/* What looks like a decimal comma in a call of min or max, such as "0,5" in max(x, 0,5), or "".
 * Every other function has a fixed number of arguments, which gives such a comma away. */
Word slip_in_call(const char *expression);

#endif
