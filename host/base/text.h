/* A growing string. Start from `Text text = {0}`; `data` is NULL until the first append. */
#ifndef ALFVEN_BASE_TEXT_H
#define ALFVEN_BASE_TEXT_H

#include "base/status.h"

#include <stddef.h>

typedef struct {
    char *data; /* ends in a zero byte */
    size_t length, capacity;
} Text;

void text_append(Text *text, const char *bytes, size_t count);
void text_printf(Text *text, const char *format, ...) PRINTF_LIKE(2, 3);
void text_free(Text *text);

/* A new string, for free(). */
char *text_format(const char *format, ...) PRINTF_LIKE(1, 2);

#endif
