/* Not every C runtime of Windows gives a thread its own locale, so the mark is exchanged. */
#include "system/decimal.h"

#include <locale.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

Locale decimal_enter(void) {
    Locale locale = {.mode = _configthreadlocale(_ENABLE_PER_THREAD_LOCALE)};
    if (locale.mode != -1 && (locale.previous = _strdup(setlocale(LC_NUMERIC, NULL))))
        setlocale(LC_NUMERIC, "C");
    return locale;
}

void decimal_leave(Locale locale) {
    if (locale.previous)
        setlocale(LC_NUMERIC, locale.previous);
    free(locale.previous);
    if (locale.mode != -1)
        _configthreadlocale(locale.mode);
}

double decimal_read(const char *text) {
    char *end = NULL;
    const double plain = strtod(text, &end);
    /* Under a comma, ".5" is no number, and "1.5" ends at the point. */
    const char *point = strchr(end, '.');
    if (!point)
        return plain;
    const char *mark = localeconv()->decimal_point;
    const size_t size = strlen(text) + strlen(mark);
    char *local = malloc(size);
    if (!local)
        return NAN;
    snprintf(local, size, "%.*s%s%s", (int)(point - text), text, mark, point + 1);
    const double value = strtod(local, NULL);
    free(local);
    return value;
}

void decimal_write(char *text, size_t size, int digits, double value) {
    snprintf(text, size, "%.*g", digits, value);
    const char *mark = localeconv()->decimal_point;
    char *place = strstr(text, mark);
    if (place) {
        const char *rest = place + strlen(mark);
        *place = '.';
        memmove(place + 1, rest, strlen(rest) + 1);
    }
}
