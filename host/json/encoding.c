#include "json/encoding.h"

#include "base/log.h"
#include "base/memory.h"
#include "base/text.h"
#include "base/words.h"
#include "system/charset.h"

#include <stdlib.h>
#include <string.h>

/* Appends the bytes to `text` as UTF-8, and tells whether they are all of that encoding. */
static bool convert_from(const char *encoding, const char *bytes, size_t size, Text *text) {
    char *buffer = memory_new(size, CHARSET_GROWTH);
    size_t length = 0;
    const bool converted = charset_to_utf8(encoding, bytes, size, buffer, &length);
    text_append(text, buffer, length);
    free(buffer);
    return converted;
}

static bool is_valid_as(const char *encoding, const char *text) {
    Text scratch = {0};
    const bool valid = convert_from(encoding, text, strlen(text), &scratch);
    text_free(&scratch);
    return valid;
}

char *encoding_repair(const char *text) {
    Text result = {0};
    text_append(&result, "", 0);
    while (*text) {
        uint32_t character = 0;
        const int count = character_decode(text, &character);
        if (count > 0)
            text_append(&result, text, (size_t)count);
        else if (!convert_from("CP1252", text, 1, &result))
            text_printf(&result, "\ufffd");
        text += count > 0 ? count : 1;
    }
    return result.data;
}

/* A case starts with a byte-order mark or an ASCII character, whose zero bytes tell the width. */
static const char *wide_encoding(const unsigned char *b, size_t size) {
    if (size < 2)
        return NULL;
    const bool little = (b[0] == 0xff && b[1] == 0xfe) || (b[0] && !b[1]);
    if (size >= 4 && little && !b[2] && !b[3])
        return "UTF-32LE";
    if (size >= 4 && !b[0] && !b[1] && b[3])
        return "UTF-32BE";
    if ((b[0] == 0xfe && b[1] == 0xff) || (!b[0] && b[1]))
        return "UTF-16BE";
    return little ? "UTF-16LE" : NULL;
}

static void unify_line_ends(char *text) {
    char *out = text;
    for (; *text; text++)
        if (*text != '\r' || text[1] != '\n')
            *out++ = (char)(*text == '\r' ? '\n' : *text);
    *out = '\0';
}

/* Of a byte that is no UTF-8: one that Windows-1252 lacks or keeps for a rare sign such as ‰, or
 * one that a backslash follows, is more likely the first half of a character. */
static bool is_unlikely_western(const char *byte) {
    return strchr("\x81\x83\x87\x88\x89\x8d\x8f\x90\x98\x9d", *byte) ||
           (byte[1] == '\\' && byte[2] != '"' && (unsigned char)*byte < 0xa0);
}

/* Western words seldom hold three bytes above ASCII in a row; words in other scripts mostly do. */
static int find_other_code_page(const char *text) {
    int line = 1, run = 0;
    bool malformed = false;
    while (*text) {
        uint32_t character = 0;
        const int count = character_decode(text, &character), bytes = count > 0 ? count : 1;
        line += character == '\n';
        run = count == 1 ? 0 : run + bytes;
        malformed = count == 0 || (malformed && run > 0);
        if ((malformed && run >= 3) || (count == 0 && is_unlikely_western(text)))
            return line;
        text += bytes;
    }
    return 0;
}

static int line_of(const char *text, const char *place) {
    int line = 1;
    for (; text < place; text++)
        line += *text == '\n';
    return line;
}

static bool is_high(char byte) {
    return (unsigned char)byte >= 0x80;
}

/* Kana and the common kanji start with bytes that are punctuation in Windows-1252. */
static bool starts_kana_or_kanji(char byte) {
    return (unsigned char)byte >= 0x81 && (unsigned char)byte <= 0x9f;
}

/* The first two such characters in a row, or NULL. */
static const char *find_shift_jis(const char *text) {
    for (const char *c = text; c[0] && c[1]; c += is_high(*c) ? 2 : 1)
        if (starts_kana_or_kanji(c[0]) && starts_kana_or_kanji(c[2]))
            return is_valid_as("CP932", text) ? c : NULL;
    return NULL;
}

/* A backslash that follows a byte above ASCII and breaks its string, or NULL. */
static const char *find_false_backslash(const char *text) {
    const char *suspect = NULL;
    bool in_string = false;
    for (const char *c = text;; c++) {
        if (!in_string && (*c == '#' || strncmp(c, "//", 2) == 0))
            c += strcspn(c, "\n");
        if (!*c || *c == '\n') {
            if ((in_string && suspect) || !*c)
                return in_string ? suspect : NULL;
            in_string = false;
            suspect = NULL;
        } else if (in_string && *c == '\\' && c[1] && c[1] != '\n') {
            suspect = is_high(c[-1]) ? c : suspect;
            if (suspect == c && !strchr("\"\\/bfnrtu", c[1]))
                return c;
            c++;
        } else {
            in_string ^= *c == '"';
        }
    }
}

/* These are hard to tell apart by a character or two, so the message names all that fit. */
static Status check_backslashes(const char *text) {
    static const char *const encodings[][2] = {
        {"CP932", "Shift-JIS"}, {"GB18030", "GBK"}, {"BIG5", "Big5"}};
    const char *backslash = find_false_backslash(text);
    Text names = {0};
    for (size_t i = 0; backslash && i < COUNT_OF(encodings); i++)
        if (is_valid_as(encodings[i][0], text))
            text_printf(&names, "%s%s", names.length ? " or " : "", encodings[i][1]);
    if (!names.length)
        return STATUS_OK;
    error_set("line %d is not UTF-8. Its encoding may be %s, where a character can end in the byte "
              "of a backslash. Save the file as UTF-8.",
              line_of(text, backslash), names.data);
    text_free(&names);
    return STATUS_USAGE;
}

/* Japanese encodings show themselves, and their characters hold quotes and backslashes. */
static bool decode_japanese(const char *bytes, char **text) {
    const char *escape = strstr(bytes, "\x1b$B");
    const char *place = escape                        ? escape
                        : is_valid_as("UTF-8", bytes) ? NULL
                                                      : find_shift_jis(bytes);
    Text decoded = {0};
    if (!place || !convert_from(escape ? "ISO-2022-JP" : "CP932", bytes, strlen(bytes), &decoded)) {
        text_free(&decoded);
        return false;
    }
    log_warning("in the case, line %d: this is not UTF-8, and is read in the encoding %s. If the "
                "text comes out wrong, save the file as UTF-8.",
                line_of(bytes, place), escape ? "ISO-2022-JP" : "Shift-JIS");
    *text = decoded.data;
    return true;
}

static Status decode_narrow(char *bytes, char **text, int *doubtful_line) {
    unify_line_ends(bytes);
    *doubtful_line = 0;
    if (decode_japanese(bytes, text))
        return STATUS_OK;
    if (!is_valid_as("UTF-8", bytes))
        TRY(check_backslashes(bytes));
    *doubtful_line = find_other_code_page(bytes);
    *text = encoding_repair(bytes);
    return STATUS_OK;
}

Status encoding_decode(const char *bytes, size_t size, char **text, int *doubtful_line) {
    const char *wide = wide_encoding((const unsigned char *)bytes, size);
    Text narrow = {0};
    text_append(&narrow, bytes, wide ? 0 : size);
    Status status = STATUS_OK;
    if (wide && !convert_from(wide, bytes, size, &narrow))
        status = FAIL(STATUS_USAGE,
                      "the file starts as %s text, but is cut short or damaged. Save it again as "
                      "UTF-8.",
                      wide);
    if (status == STATUS_OK && strlen(narrow.data) != narrow.length)
        status = FAIL(STATUS_USAGE, "the file holds zero bytes, so it is not text. A case is a "
                                    "JSON file; `alfven cases orszag-tang` prints one.");
    if (status == STATUS_OK)
        status = decode_narrow(narrow.data, text, doubtful_line);
    text_free(&narrow);
    return status;
}
