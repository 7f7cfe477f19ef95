/* Text that is valid as it stands, but was probably meant otherwise. */
#ifndef ALFVEN_JSON_SLIPS_H
#define ALFVEN_JSON_SLIPS_H

#include "base/words.h"

/* The commas between the entries of one list. Start from `Commas commas = {0}`. */
typedef struct {
    Word joined;  /* the first digits that a comma joins as a decimal comma would: "0,1" */
    bool telling; /* something sets that comma apart, such as a space beside another */
} Commas;

/* `comma` points into `text`, and another entry follows it. */
void commas_add(Commas *commas, const char *text, const char *comma);
/* As in [0,1, 0], but neither in [0, 1, 0] nor in [0,1,0]. */
bool commas_are_doubtful(const Commas *commas);

/* What looks like a decimal comma in a call of min or max, such as "0,5" in max(x, 0,5), or "".
 * Every other function has a fixed number of arguments, which gives such a comma away. */
Word slip_in_call(const char *expression);

/* The first escape in a JSON string that looks like LaTeX or a part of a Windows path, such as
 * "\beta", or "". `start` and `end` point at the string's quotes. */
Word slip_in_string(const char *start, const char *end);

#endif
