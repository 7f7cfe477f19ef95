#include "case/encoding.h"

#include "base/memory.h"
#include "base/text.h"
#include "case/words.h"

#include <iconv.h>
#include <stdlib.h>
#include <string.h>

static bool is_open(iconv_t converter) {
    return (intptr_t)converter != -1;
}

static bool convert(iconv_t converter, const char *bytes, size_t size, Text *text) {
    if (!is_open(converter))
        return false;
    size_t room = 3 * size;
    char *const buffer = memory_new(room, 1);
    char *in = (char *)bytes, *out = buffer;
    const bool converted = iconv(converter, &in, &size, &out, &room) != (size_t)-1;
    text_append(text, buffer, (size_t)(out - buffer));
    free(buffer);
    return converted;
}

char *encoding_repair(const char *text) {
    Text result = {0};
    text_append(&result, "", 0);
    iconv_t converter = NULL;
    while (*text) {
        uint32_t character = 0;
        const int count = character_decode(text, &character);
        if (count > 0) {
            text_append(&result, text, (size_t)count);
        } else {
            if (!converter)
                converter = iconv_open("UTF-8", "CP1252");
            if (!convert(converter, text, 1, &result))
                text_printf(&result, "\ufffd");
        }
        text += count > 0 ? count : 1;
    }
    if (converter && is_open(converter))
        iconv_close(converter);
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
        if (malformed && run >= 3)
            return line;
        text += bytes;
    }
    return 0;
}

Status encoding_decode(const char *bytes, size_t size, char **text, int *doubtful_line) {
    const char *wide = wide_encoding((const unsigned char *)bytes, size);
    Text narrow = {0};
    text_append(&narrow, bytes, wide ? 0 : size);
    Status status = STATUS_OK;
    if (wide) {
        iconv_t converter = iconv_open("UTF-8", wide);
        if (!convert(converter, bytes, size, &narrow))
            status = FAIL(STATUS_USAGE,
                          "the file starts as %s text, but is cut short or damaged. Save it again "
                          "as UTF-8.",
                          wide);
        if (is_open(converter))
            iconv_close(converter);
    }
    if (status == STATUS_OK && strlen(narrow.data) != narrow.length)
        status = FAIL(STATUS_USAGE, "the file holds zero bytes, so it is not text. A case is a "
                                    "JSON file; `alfven cases orszag-tang` prints one.");
    if (status == STATUS_OK) {
        unify_line_ends(narrow.data);
        *doubtful_line = find_other_code_page(narrow.data);
        *text = encoding_repair(narrow.data);
    }
    text_free(&narrow);
    return status;
}
