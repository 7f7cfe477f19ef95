#include "system/decimal.h"

#include <locale.h>
#include <stdio.h>
#include <stdlib.h>
#ifdef __APPLE__
#include <xlocale.h>
#endif

static locale_t enter_c_locale(void) {
    return uselocale(newlocale(LC_ALL_MASK, "C", (locale_t)0));
}

static void leave_c_locale(locale_t previous) {
    const locale_t ours = uselocale(previous);
    if (ours != previous)
        freelocale(ours);
}

double decimal_read(const char *text) {
    const locale_t previous = enter_c_locale();
    const double value = strtod(text, NULL);
    leave_c_locale(previous);
    return value;
}

void decimal_write(char *text, size_t size, int digits, double value) {
    const locale_t previous = enter_c_locale();
    snprintf(text, size, "%.*g", digits, value);
    leave_c_locale(previous);
}
