#include "system/decimal.h"

#include <locale.h>
#include <stdio.h>
#include <stdlib.h>
#ifdef __APPLE__
#include <xlocale.h>
#endif

Locale decimal_enter(void) {
    return (Locale){.previous = uselocale(newlocale(LC_ALL_MASK, "C", (locale_t)0))};
}

void decimal_leave(Locale locale) {
    const locale_t ours = uselocale(locale.previous);
    if (ours != locale.previous)
        freelocale(ours);
}

double decimal_read(const char *text) {
    const Locale previous = decimal_enter();
    const double value = strtod(text, NULL);
    decimal_leave(previous);
    return value;
}

void decimal_write(char *text, size_t size, int digits, double value) {
    const Locale previous = decimal_enter();
    snprintf(text, size, "%.*g", digits, value);
    decimal_leave(previous);
}
