#include "store/format.h"

#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void format_exact(Text *text, double value) {
    char digits[32];
    snprintf(digits, sizeof digits, "%.15g", value);
    if (strtod(digits, NULL) != value)
        snprintf(digits, sizeof digits, "%.17g", value);
    text_append(text, digits, strlen(digits));
}

void format_json_number(Text *text, double value, int digits) {
    if (!isfinite(value))
        text_printf(text, "null");
    else if (digits)
        text_printf(text, "%.*g", digits, value);
    else
        format_exact(text, value);
}

/* The bytes in the UTF-8 character at `c`, or 0 if none starts there. */
static size_t character_length(const unsigned char *c) {
    if (c[0] < 0x80)
        return 1;
    if (c[0] < 0xc2 || c[0] > 0xf4)
        return 0;
    const size_t length = c[0] < 0xe0 ? 2 : c[0] < 0xf0 ? 3 : 4;
    for (size_t i = 1; i < length; i++)
        if ((c[i] & 0xc0) != 0x80)
            return 0;
    const bool overlong = (c[0] == 0xe0 && c[1] < 0xa0) || (c[0] == 0xf0 && c[1] < 0x90);
    const bool unassignable = (c[0] == 0xed && c[1] > 0x9f) || (c[0] == 0xf4 && c[1] > 0x8f);
    return overlong || unassignable ? 0 : length;
}

/* Paths and device names need not be UTF-8, and one stray byte would spoil a whole file. */
static void append_escaped(Text *text, const char *string, bool json) {
    for (const unsigned char *c = (const unsigned char *)string; *c;) {
        const size_t length = character_length(c);
        const unsigned code = length ? *c : 0xfffd;
        if (length && code >= ' ' && !strchr("\"'\\<>&", *c))
            text_append(text, (const char *)c, length);
        else
            text_printf(text, json ? "\\u%04x" : "&#%u;", code);
        c += length ? length : 1;
    }
}

void format_json_string(Text *text, const char *string) {
    text_printf(text, string ? "\"" : "null");
    if (!string)
        return;
    append_escaped(text, string, true);
    text_printf(text, "\"");
}

void format_html(Text *text, const char *string) {
    append_escaped(text, string, false);
}

void format_csv_cell(Text *text, const char *string) {
    const char *quote = strpbrk(string, "\",") ? "\"" : "";
    text_printf(text, "%s%s", quote, string[0] && strchr("=+-@", string[0]) ? "'" : "");
    for (const char *c = string; *c; c++) {
        if (*c == '"')
            text_append(text, c, 1);
        text_append(text, (unsigned char)*c < ' ' ? " " : c, 1);
    }
    text_printf(text, "%s", quote);
}

void format_base64(Text *text, const char *bytes, size_t count) {
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    char block[4096];
    size_t used = 0;
    for (size_t i = 0; i < count; i += 3) {
        uint32_t group = 0;
        for (size_t b = 0; b < 3; b++)
            group = group << 8 | (i + b < count ? (unsigned char)bytes[i + b] : 0);
        for (size_t d = 0; d < 4; d++)
            block[used++] = i + d <= count ? digits[group >> (18 - 6 * d) & 63] : '=';
        if (used == sizeof block || i + 3 >= count) {
            text_append(text, block, used);
            used = 0;
        }
    }
}
