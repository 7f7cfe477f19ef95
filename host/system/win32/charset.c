#include "system/charset.h"

#include <limits.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <windows.h>

/* Each of these fills `wide` with at most `size` units of UTF-16, and returns how many; 0 if the
 * bytes are not of its encoding. */

static int from_units(const unsigned char *bytes, int size, int width, bool big, wchar_t *wide) {
    int count = 0;
    if (size % width)
        return 0;
    for (int at = 0; at < size; at += width) {
        uint32_t unit = 0;
        for (int i = 0; i < width; i++)
            unit = unit << 8 | bytes[at + (big ? i : width - 1 - i)];
        if (width == 4 && (unit > 0x10ffff || (unit >= 0xd800 && unit < 0xe000)))
            return 0;
        if (unit > 0xffff)
            wide[count++] = (wchar_t)(0xd800 + ((unit - 0x10000) >> 10));
        wide[count++] = (wchar_t)(unit > 0xffff ? 0xdc00 + (unit & 0x3ff) : unit);
    }
    return count;
}

static int from_code_page(UINT page, const char *bytes, int size, wchar_t *wide) {
    const int count = MultiByteToWideChar(page, MB_ERR_INVALID_CHARS, bytes, size, wide, size);
    /* Windows reads the bytes that these code pages lack as control characters. */
    for (int i = 0; i < count && (page == 1252 || page == 932); i++)
        if (wide[i] >= 0x80 && wide[i] < 0xa0)
            return 0;
    return count;
}

/* Windows' own converter finds no errors. Shift-JIS has the same characters, two rows to a byte. */
static int from_iso_2022_jp(const char *bytes, int size, wchar_t *wide) {
    char *shifted = malloc(size);
    int count = 0, at = 0;
    for (bool paired = false; shifted && at < size && bytes[at] >= 0;) {
        const char *next = bytes + at;
        if (*next == '\x1b') {
            paired = size - at >= 3 && next[1] == '$' && (next[2] == 'B' || next[2] == '@');
            if (!paired &&
                !(size - at >= 3 && next[1] == '(' && (next[2] == 'B' || next[2] == 'J')))
                break;
            at += 3;
        } else if (paired && *next > ' ') {
            if (size - at < 2 || next[1] <= ' ' || next[0] > '~' || next[1] > '~')
                break;
            const int row = (unsigned char)next[0], cell = (unsigned char)next[1];
            shifted[count++] = (char)((row + 1) / 2 + (row < 0x5f ? 0x70 : 0xb0));
            shifted[count++] = (char)(cell + (row % 2 == 0 ? 0x7e : cell < 0x60 ? 0x1f : 0x20));
            at += 2;
        } else {
            shifted[count++] = bytes[at++];
        }
    }
    count = at == size ? from_code_page(932, shifted, count, wide) : 0;
    free(shifted);
    return count;
}

static int to_utf16(const char *encoding, const char *bytes, int size, wchar_t *wide) {
    static const struct {
        const char *name;
        UINT page;
    } pages[] = {
        {"UTF-8", CP_UTF8}, {"CP1252", 1252}, {"CP932", 932}, {"GB18030", 54936}, {"BIG5", 950}};
    for (size_t i = 0; i < sizeof pages / sizeof *pages; i++)
        if (strcmp(encoding, pages[i].name) == 0)
            return from_code_page(pages[i].page, bytes, size, wide);
    if (strcmp(encoding, "ISO-2022-JP") == 0)
        return from_iso_2022_jp(bytes, size, wide);
    const int width = strncmp(encoding, "UTF-16", 6) == 0   ? 2
                      : strncmp(encoding, "UTF-32", 6) == 0 ? 4
                                                            : 0;
    return width ? from_units((const unsigned char *)bytes, size, width, encoding[6] == 'B', wide)
                 : 0;
}

bool charset_to_utf8(const char *encoding, const char *bytes, size_t size, char *out,
                     size_t *length) {
    *length = 0;
    if (size == 0 || size > INT_MAX / CHARSET_GROWTH)
        return size == 0;
    wchar_t *wide = calloc(size, sizeof *wide);
    const int count = wide ? to_utf16(encoding, bytes, (int)size, wide) : 0;
    if (count > 0)
        *length = (size_t)WideCharToMultiByte(CP_UTF8, WC_ERR_INVALID_CHARS, wide, count, out,
                                              CHARSET_GROWTH * (int)size, NULL, NULL);
    free(wide);
    return *length > 0;
}
