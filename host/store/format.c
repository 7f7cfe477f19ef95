#include "store/format.h"

#include "base/words.h"

#include <stdint.h>
#include <string.h>

void format_exact(Text *text, double value) {
    const Word digits = number_text(value);
    text_append(text, digits.text, strlen(digits.text));
}

void format_html(Text *text, const char *string) {
    text_append_escaped(text, string, "\"'\\<>&", ESCAPE_XML);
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
