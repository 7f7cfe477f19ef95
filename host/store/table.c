#include "store/table.h"

#include "base/file.h"
#include "base/memory.h"
#include "system/descriptor.h"
#include "system/disk.h"

#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { REWRITE_BLOCK = 1 << 20 };

void table_create(const Folder *folder, const char *name, const char *header, Table *table) {
    *table = (Table){.path = folder_file(folder, name),
                     .header = text_format("%s\n", header),
                     .last_key = -INFINITY};
}

void table_free(Table *table) {
    if (table->open)
        descriptor_close(table->descriptor);
    free(table->path);
    free(table->header);
    *table = (Table){0};
}

static Status attach(Table *table) {
    table->descriptor = descriptor_open(table->path, DESCRIPTOR_WRITE);
    table->open = table->descriptor >= 0;
    return table->open ? STATUS_OK : file_failure("write", table->path);
}

/* Reads lines as editors and spreadsheets save them. */
typedef struct {
    FILE *file;
    char *line; /* without its line end */
    size_t length, capacity;
    bool ended;     /* the line had a line end */
    bool resaved;   /* the lines so far are not stored as this file writes them */
    size_t lacking; /* columns at the end of the table's header that the file does not have */
} Lines;

static bool next_line(Lines *lines) {
    size_t length = 0;
    for (int c = 0; c != '\n' && (c = getc(lines->file)) != EOF;) {
        if (length + 2 > lines->capacity) {
            lines->capacity = 2 * length + 256;
            lines->line = memory_resize(lines->line, lines->capacity, 1);
        }
        lines->line[length++] = (char)c;
    }
    if (length == 0)
        return false;
    lines->ended = lines->line[length - 1] == '\n';
    length -= lines->ended;
    while (length && lines->line[length - 1] == '\r') {
        lines->resaved = true;
        length--;
    }
    lines->line[lines->length = length] = '\0';
    return true;
}

/* Leaves the bare names in `line`, without a byte-order mark or quotes. */
static bool read_header(Lines *lines) {
    static const char mark[] = "\xef\xbb\xbf";
    rewind(lines->file);
    if (!next_line(lines))
        return false;
    size_t length = 0;
    const size_t start = strncmp(lines->line, mark, strlen(mark)) == 0 ? strlen(mark) : 0;
    for (const char *c = lines->line + start; *c; c++)
        if (*c != '"')
            lines->line[length++] = *c;
    lines->resaved |= length != lines->length || !lines->ended;
    lines->line[lines->length = length] = '\0';
    return true;
}

/* What follows the comma that ends this cell; NULL after the last cell. */
static const char *next_cell(const char *cell) {
    for (bool quoted = false; *cell; cell++) {
        quoted ^= *cell == '"';
        if (*cell == ',' && !quoted)
            return cell + 1;
    }
    return NULL;
}

static size_t count_cells(const char *cell) {
    size_t count = 0;
    for (; cell; cell = next_cell(cell))
        count++;
    return count;
}

/* Returns whether the row reaches its last cell. */
static bool parse_row(const char *cell, double *cells, size_t count) {
    bool found = false;
    for (size_t i = 0; i < count; i++, cell = cell ? next_cell(cell) : NULL) {
        const char *start = cell ? cell + (*cell == '"') : "";
        char *end = NULL;
        const double value = strtod(start, &end);
        found = end != start;
        cells[i] = found ? value : NAN;
    }
    return found;
}

/* Finds how many lines after the header stay, and the size of the file with just those.
 *
 * The rows up to `limit` were on the disk before the checkpoint was. So a row that a killed run
 * left unfinished is either later than that, or has lost part of its key and all its other cells.
 */
static size_t scan_rows(Table *table, Lines *lines, double limit, RowVisitor visit, void *context) {
    const size_t count = count_cells(table->header), stored = count - lines->lacking;
    double *cells = memory_new(count, sizeof *cells);
    for (size_t i = stored; i < count; i++)
        cells[i] = NAN;
    size_t kept = 0;
    table->size = strlen(table->header);
    for (; next_line(lines); kept++) {
        const bool whole = parse_row(lines->line, cells, stored) || lines->ended;
        if (!whole || cells[0] > limit)
            break;
        lines->resaved |= !lines->ended;
        table->size += lines->length + 1;
        if (isnan(cells[0]))
            continue;
        table->last_key = cells[0];
        if (visit)
            visit(context, cells);
    }
    free(cells);
    return kept;
}

/* Replaces the file with the header and its next `count` lines, so that new rows match them. */
static Status rewrite(Table *table, Lines *lines, size_t count) {
    Draft draft;
    TRY(draft_begin(table->path, &draft));
    Text text = {0};
    text_printf(&text, "%s", table->header);
    Status status = STATUS_OK;
    read_header(lines);
    for (size_t i = 0; i < count && status == STATUS_OK && next_line(lines); i++) {
        text_append(&text, lines->line, lines->length);
        for (size_t added = 0; lines->length && added < lines->lacking; added++)
            text_printf(&text, ",nan");
        text_append(&text, "\n", 1);
        if (text.length >= REWRITE_BLOCK)
            status = draft_drain(&draft, &text);
    }
    if (status == STATUS_OK)
        status =
            ferror(lines->file) ? file_failure("read", table->path) : draft_drain(&draft, &text);
    text_free(&text);
    table->size = draft.size;
    /* Windows does not replace a file that is open. */
    fclose(lines->file);
    lines->file = NULL;
    return draft_end(&draft, status, FILE_DURABLE);
}

/* An earlier release may have written fewer columns. */
static bool match_header(const Table *table, Lines *lines) {
    if (!read_header(lines) || strncmp(table->header, lines->line, lines->length) != 0 ||
        !strchr(",\n", table->header[lines->length]))
        return false;
    lines->lacking = count_cells(table->header) - count_cells(lines->line);
    lines->resaved |= lines->lacking > 0;
    return true;
}

static Status take_over(Table *table, Lines *lines, double limit, RowVisitor visit, void *context) {
    const bool same = match_header(table, lines);
    const size_t kept = same ? scan_rows(table, lines, limit, visit, context) : 0;
    if (ferror(lines->file))
        return file_failure("read", table->path);
    if (!same)
        return FAIL(STATUS_IO,
                    "cannot continue %s: its first line is not the one that this run writes. Move "
                    "the file away, and the run will start a new one.",
                    table->path);
    return lines->resaved ? rewrite(table, lines, kept) : STATUS_OK;
}

Status table_resume(Table *table, double limit, RowVisitor visit, void *context) {
    Lines lines = {.file = disk_read_stream(table->path)};
    if (!lines.file)
        return errno == ENOENT ? STATUS_OK : file_failure("read", table->path);
    const Status status = take_over(table, &lines, limit, visit, context);
    if (lines.file)
        fclose(lines.file);
    free(lines.line);
    TRY(status);
    TRY(attach(table));
    if (!descriptor_cut(table->descriptor, table->size))
        return file_failure("write", table->path);
    return STATUS_OK;
}

typedef struct {
    Table *table;
    size_t count;
    char bytes[];
} Rows;

static Status append(void *data) {
    const Rows *rows = data;
    Table *table = rows->table;
    if (!table->open) {
        table->size = strlen(table->header);
        TRY(file_replace(table->path, table->header, table->size, FILE_QUICK));
        TRY(attach(table));
    }
    if (file_write_at(table->descriptor, table->path, table->size, rows->bytes, rows->count)) {
        if (!descriptor_cut(table->descriptor, table->size))
            return FAIL(STATUS_IO, "%s Its last row may be incomplete.", error_message());
        return STATUS_IO;
    }
    table->size += rows->count;
    return STATUS_OK;
}

Status table_append(Table *table, Queue *queue, double key, Text *rows) {
    Rows *job = queue_reserve(queue, sizeof *job + rows->length);
    *job = (Rows){table, rows->length};
    memcpy(job->bytes, rows->data, rows->length);
    queue_submit(queue, append, NULL);
    rows->length = 0;
    table->last_key = key;
    return queue_check(queue);
}

static Status make_durable(void *data) {
    const Table *table = ((const Rows *)data)->table;
    if (table->open && !descriptor_sync(table->descriptor))
        return file_failure("write", table->path);
    return STATUS_OK;
}

Status table_sync(Table *table, Queue *queue) {
    return queue_add(queue, make_durable, &(Rows){.table = table}, sizeof(Rows));
}
