/* The line in a numbered file that tells its moment, and that the program wrote it. */
#ifndef ALFVEN_OUTPUT_STAMP_H
#define ALFVEN_OUTPUT_STAMP_H

#include "output/moment.h"

#include <stdbool.h>

/* For free(). It is found quickest in the first 4 kB of a file. */
char *series_stamp(Moment moment);
/* False unless the text starts with a stamp. */
bool stamp_parse(const char *text, Moment *moment);

typedef enum { STAMP_FOUND, STAMP_ABSENT, STAMP_OTHER_FORMAT } StampSearch;

/* Looks in a snapshot or a picture, wherever a tool that rewrote it may have put the stamp. */
StampSearch stamp_find(const char *path, Moment *moment);

#endif
