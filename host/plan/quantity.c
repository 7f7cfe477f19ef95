#include "plan/quantity.h"

#include <math.h>
#include <stdio.h>

static Quantity in_thousands(double value, const char *const units[], int count) {
    int unit = 0;
    while (value >= 999.5 && unit < count - 1) {
        value /= 1000;
        unit++;
    }
    Quantity quantity;
    snprintf(quantity.text, sizeof quantity.text, "%.3g %s", value, units[unit]);
    return quantity;
}

Quantity quantity_bytes(double bytes) {
    static const char *const units[] = {"bytes", "kB", "MB", "GB", "TB"};
    return in_thousands(bytes, units, 5);
}

Quantity quantity_count(double count) {
    static const char *const units[] = {"million", "billion", "trillion"};
    if (count >= 1e6)
        return in_thousands(count / 1e6, units, 3);
    Quantity quantity;
    snprintf(quantity.text, sizeof quantity.text, "%.0f", count);
    return quantity;
}

Quantity quantity_duration(double seconds) {
    Quantity quantity;
    const size_t size = sizeof quantity.text;
    const double whole = round(seconds), minutes = round(seconds / 60);
    if (whole < 60)
        snprintf(quantity.text, size, "%.*f s", seconds < 9.95, seconds);
    else if (whole < 3600)
        snprintf(quantity.text, size, "%.0f min %02.0f s", floor(whole / 60), fmod(whole, 60));
    else if (minutes < 48 * 60)
        snprintf(quantity.text, size, "%.0f h %02.0f min", floor(minutes / 60), fmod(minutes, 60));
    else
        snprintf(quantity.text, size, "%.3g days", seconds / 86400);
    return quantity;
}
