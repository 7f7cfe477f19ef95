#include "geometry/stl.h"

#include "base/integers.h"
#include "base/memory.h"
#include "base/words.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { HEADER_BYTES = 84, RECORD_BYTES = 50, LOOKED_AT = 1024, LONGEST_WORD = 80 };
/* The most that a triangle takes, from reading to cutting. */
enum { BYTES_PER_TRIANGLE = 200, FEW_TRIANGLES = 10000 };

static Status refuse_count(double count) {
    return FAIL(STATUS_USAGE,
                "it has %s%.0f triangles, and the limit is %d. Export it with a coarser tolerance: "
                "triangles of half a cell are fine enough.",
                count == STL_MAX_TRIANGLES ? "over " : "", count, STL_MAX_TRIANGLES);
}

static Status reserve(Soup *soup, size_t count) {
    const MemoryRoom room = count > FEW_TRIANGLES ? memory_room() : (MemoryRoom){SIZE_MAX, "", ""};
    if ((count - soup->count) * BYTES_PER_TRIANGLE > room.bytes)
        return FAIL(STATUS_DEVICE,
                    "its triangles need about %zu MB, and %zu MB are left %s. Export it with a "
                    "coarser tolerance, or %s.",
                    count * BYTES_PER_TRIANGLE / 1000000, room.bytes / 1000000, room.bound,
                    room.remedy);
    soup->corners = memory_resize(soup->corners, 3 * count, sizeof *soup->corners);
    return STATUS_OK;
}

static Status refuse_unread(void) {
    return FAIL(STATUS_IO, "reading it failed part of the way through. Check the disk, and that no "
                           "program is still writing it.");
}

static uint32_t little_endian(const unsigned char *bytes) {
    return bytes[0] | (uint32_t)bytes[1] << 8 | (uint32_t)bytes[2] << 16 | (uint32_t)bytes[3] << 24;
}

static Status add_record(const unsigned char record[RECORD_BYTES], Soup *soup) {
    for (size_t i = 0; i < 9; i++) {
        const uint32_t bits = little_endian(record + 12 + 4 * i);
        float value = 0;
        memcpy(&value, &bits, sizeof value);
        if (!isfinite(value))
            return FAIL(STATUS_USAGE,
                        "triangle %zu has a corner that is not a finite number. Export it again.",
                        soup->count + 1);
        soup->corners[3 * soup->count + i / 3][i % 3] = value;
    }
    soup->count++;
    return STATUS_OK;
}

Status stl_unpack(const char *bytes, size_t size, Soup *soup) {
    *soup = (Soup){0};
    TRY(reserve(soup, size / RECORD_BYTES));
    for (size_t at = HEADER_BYTES; at + RECORD_BYTES <= size; at += RECORD_BYTES)
        TRY(add_record((const unsigned char *)bytes + at, soup));
    return STATUS_OK;
}

static Status read_binary(FILE *file, size_t count, Soup *soup) {
    if (count > STL_MAX_TRIANGLES)
        return refuse_count((double)count);
    TRY(reserve(soup, size_max(count, 1)));
    if (fseek(file, HEADER_BYTES, SEEK_SET) != 0)
        return refuse_unread();
    while (soup->count < count) {
        unsigned char record[RECORD_BYTES];
        if (fread(record, sizeof record, 1, file) != 1)
            return refuse_unread();
        TRY(add_record(record, soup));
    }
    return STATUS_OK;
}

typedef struct {
    FILE *file;
    unsigned char block[1 << 14];
    size_t next, filled;
    long line;
    char word[LONGEST_WORD + 1]; /* in lower case, and cut short; empty at the end */
} Scanner;

static int peek(Scanner *scanner) {
    if (scanner->next == scanner->filled) {
        scanner->filled = fread(scanner->block, 1, sizeof scanner->block, scanner->file);
        scanner->next = 0;
    }
    return scanner->next < scanner->filled ? scanner->block[scanner->next] : EOF;
}

static void next_word(Scanner *scanner) {
    int c = peek(scanner);
    for (; c != EOF && c <= ' '; c = peek(scanner)) {
        scanner->line += c == '\n';
        scanner->next++;
    }
    size_t length = 0;
    for (; c > ' '; c = peek(scanner)) {
        if (length < LONGEST_WORD)
            scanner->word[length++] = to_lower((char)c);
        scanner->next++;
    }
    scanner->word[length] = '\0';
}

static bool is_word(const Scanner *scanner, const char *word) {
    return strcmp(scanner->word, word) == 0;
}

static Status refuse_word(const Scanner *scanner, const char *wanted) {
    if (!*scanner->word)
        return FAIL(STATUS_USAGE,
                    "it is truncated: it ends within a facet. Export or copy it again.");
    return FAIL(STATUS_USAGE, "line %ld has \"%s\" where a text STL has %s. Export it again.",
                scanner->line, word_shown(scanner->word, SIZE_MAX).text, wanted);
}

/* Some programs write the decimal comma of their locale. */
static Status read_number(Scanner *scanner, double *value) {
    next_word(scanner);
    char text[sizeof scanner->word];
    memcpy(text, scanner->word, sizeof text);
    char *comma = strchr(text, ',');
    if (comma)
        *comma = '.';
    const size_t sign = *text == '-' || *text == '+', length = number_scan(text + sign, value);
    if (length == 0 || text[sign + length] || sign + length == LONGEST_WORD || !(*value < 1e38))
        return refuse_word(scanner, "a finite number");
    *value *= *text == '-' ? -1 : 1;
    return STATUS_OK;
}

static Status read_loop(Scanner *scanner, double corners[3][3]) {
    for (int corner = 0; corner < 3; corner++) {
        next_word(scanner);
        if (!is_word(scanner, "vertex"))
            return refuse_word(scanner, "\"vertex\", three to a facet");
        for (int axis = 0; axis < 3; axis++)
            TRY(read_number(scanner, &corners[corner][axis]));
    }
    next_word(scanner);
    if (!is_word(scanner, "endloop") && !is_word(scanner, "end"))
        return refuse_word(scanner, "\"endloop\", after three vertices");
    return STATUS_OK;
}

/* Names and normals may be anything, so only the loops are read. */
static Status read_text(Scanner *scanner, Soup *soup) {
    size_t capacity = 0;
    long name_line = 0;
    bool after_outer = false;
    for (next_word(scanner); *scanner->word; next_word(scanner)) {
        const bool starts = after_outer && is_word(scanner, "loop");
        after_outer = is_word(scanner, "outer");
        if (strstr(scanner->word, "solid"))
            name_line = scanner->line;
        if (is_word(scanner, "vertex") && scanner->line != name_line)
            return refuse_word(scanner, "\"outer loop\"");
        if (!starts)
            continue;
        double corners[3][3];
        const Status status = read_loop(scanner, corners);
        if (status != STATUS_OK && scanner->line > name_line + 1)
            return status;
        if (status != STATUS_OK)
            continue; /* a solid that is named "outer loop" */
        if (soup->count == STL_MAX_TRIANGLES)
            return refuse_count(STL_MAX_TRIANGLES);
        if (soup->count == capacity)
            TRY(reserve(soup, capacity = capacity + capacity / 2 + 256));
        memcpy(soup->corners + 3 * soup->count++, corners, sizeof corners);
    }
    return ferror(scanner->file) ? refuse_unread() : STATUS_OK;
}

/* Up to LOOKED_AT bytes, and the same in lower case with no spaces or zero bytes. */
typedef struct {
    unsigned char bytes[LOOKED_AT];
    size_t count;
    char letters[LOOKED_AT + 1];
} Glimpse;

static Glimpse glimpse_at(FILE *file, long offset) {
    Glimpse glimpse = {0};
    if (fseek(file, offset, SEEK_SET) == 0)
        glimpse.count = fread(glimpse.bytes, 1, LOOKED_AT, file);
    for (size_t i = 0, length = 0; i < glimpse.count; i++)
        if (glimpse.bytes[i] > ' ')
            glimpse.letters[length++] = to_lower((char)glimpse.bytes[i]);
    return glimpse;
}

static Status refuse_other_kind(void) {
    return FAIL(STATUS_USAGE,
                "it is not an STL surface, a PNG mask or HDF5 voxels. Export it as one "
                "of those, and unpack it if it is compressed.");
}

static Status read_as_text(FILE *file, long size, const Glimpse *head, Soup *soup) {
    if (!strstr(head->letters, "solid") || strstr(head->letters, "iso-10303"))
        return refuse_other_kind();
    const Glimpse tail = glimpse_at(file, size > LOOKED_AT ? size - LOOKED_AT : 0);
    const char *end = NULL;
    for (const char *next = tail.letters; (next = strstr(next, "endsolid")) != NULL; next++)
        end = next;
    if (!end || strstr(end, "facetnormal"))
        return FAIL(STATUS_USAGE,
                    "it is truncated: a text STL ends with \"endsolid\", and this one "
                    "does not. Export or copy it again.");
    if (fseek(file, 0, SEEK_SET) != 0)
        return refuse_unread();
    return read_text(&(Scanner){.file = file, .line = 1}, soup);
}

/* A binary file may begin with "solid" too, but the count after its header has a byte that no text
 * has. Some programs leave that count at 0, or add a few bytes at the end. */
static Status read_any(FILE *file, Soup *soup) {
    const long size = fseek(file, 0, SEEK_END) == 0 ? ftell(file) : -1;
    if (size < 0 || size > STL_MAX_BYTES)
        return FAIL(STATUS_USAGE,
                    "it is larger than the limit of %d GB. Export it as binary STL, or with a "
                    "coarser tolerance.",
                    STL_MAX_BYTES / 1000000000);
    if (size == 0)
        return FAIL(STATUS_USAGE, "it is empty. Export or copy it again.");
    const Glimpse head = glimpse_at(file, 0);
    bool text = true;
    for (size_t i = 0; i < size_min(head.count, HEADER_BYTES); i++)
        text &= head.bytes[i] >= '\t';
    if (text)
        return read_as_text(file, size, &head, soup);
    const size_t stated = head.count < HEADER_BYTES ? 1 : little_endian(head.bytes + 80);
    const size_t held = size < HEADER_BYTES ? 0 : (size_t)(size - HEADER_BYTES) / RECORD_BYTES;
    const bool whole = size >= HEADER_BYTES && (size - HEADER_BYTES) % RECORD_BYTES == 0;
    if (stated != held && strstr(head.letters, "outerloopvertex"))
        return FAIL(STATUS_USAGE, "it is a text STL in UTF-16. Save it as ASCII or UTF-8.");
    if (stated > held && stated > STL_MAX_TRIANGLES)
        return FAIL(STATUS_USAGE,
                    "it is not an STL surface, a PNG mask or HDF5 voxels; or it is a binary STL "
                    "that is truncated, and whose %zu triangles are past the limit of %d. Export "
                    "it again, and unpack it if it is compressed.",
                    stated, STL_MAX_TRIANGLES);
    if (size < HEADER_BYTES)
        return FAIL(STATUS_USAGE,
                    "it is truncated: %ld bytes are too few for the header of a "
                    "binary STL. Export or copy it again.",
                    size);
    if (stated > held)
        return FAIL(STATUS_USAGE,
                    "it is truncated: its header promises %zu triangles, and it holds %zu. Export "
                    "or copy it again.",
                    stated, held);
    if (stated == 0 && held > 0 && !whole)
        return refuse_other_kind();
    return read_binary(file, whole ? held : stated, soup);
}

Status stl_read(FILE *file, Soup *soup) {
    *soup = (Soup){0};
    Status status = read_any(file, soup);
    if (status == STATUS_OK && soup->count == 0)
        status = FAIL(STATUS_USAGE, "it holds no triangles. Select the body before exporting it.");
    if (status != STATUS_OK) {
        free(soup->corners);
        *soup = (Soup){0};
    }
    return status;
}
