/* The line in a numbered file that tells its instant, and that the program wrote it. */
#ifndef ALFVEN_STORE_STAMP_H
#define ALFVEN_STORE_STAMP_H

#include "store/instant.h"

#include <stdbool.h>

/* For free(). It is found quickest in the first 4 kB of a file. */
char *series_stamp(Instant instant);
/* False unless the text starts with a stamp. */
bool stamp_parse(const char *text, Instant *instant);

typedef enum { STAMP_FOUND, STAMP_ABSENT, STAMP_OTHER_FORMAT } StampSearch;

/* Looks in a snapshot or a picture, wherever a tool that rewrote it may have put the stamp. */
StampSearch stamp_find(const char *path, Instant *instant);

#endif
