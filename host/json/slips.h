/* Strings that are valid as they stand, but were probably meant otherwise. */
#ifndef ALFVEN_JSON_SLIPS_H
#define ALFVEN_JSON_SLIPS_H

#include "base/words.h"

/* The first escape in a JSON string that looks like LaTeX or a part of a Windows path, such as
 * "\beta", or "". `start` and `end` point at the string's quotes. */
Word slip_in_string(const char *start, const char *end);

#endif
