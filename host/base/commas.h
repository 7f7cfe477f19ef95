/* Commas between entries that were probably meant as decimal commas. */
#ifndef ALFVEN_BASE_COMMAS_H
#define ALFVEN_BASE_COMMAS_H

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

#endif
