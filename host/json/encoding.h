/* Text as editors save it. */
#ifndef ALFVEN_JSON_ENCODING_H
#define ALFVEN_JSON_ENCODING_H

#include "base/status.h"

#include <stddef.h>

/* From UTF-8, UTF-16, UTF-32, Windows-1252 or (with a warning) Shift-JIS or ISO-2022-JP, with any
 * line ends, to UTF-8 with "\n". A byte-order mark stays, as U+FEFF. *text is for free().
 * *doubtful_line is the first line that looks like another code page, or 0. */
Status encoding_decode(const char *bytes, size_t size, char **text, int *doubtful_line);

/* Valid UTF-8, for free(): a byte that is not part of a character is read as Windows-1252. */
char *encoding_repair(const char *text);

#endif
