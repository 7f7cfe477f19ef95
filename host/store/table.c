#include "store/table.h"

#include "base/memory.h"
#include "system/file.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

void table_create(const Folder *folder, const char *name, const char *header, Table *table) {
    *table = (Table){.path = folder_file(folder, name),
                     .header = text_format("%s\n", header),
                     .last_key = -INFINITY};
}

void table_free(Table *table) {
    if (table->open)
        close(table->descriptor);
    free(table->path);
    free(table->header);
    *table = (Table){0};
}

static Status attach(Table *table) {
    table->descriptor = open(table->path, O_WRONLY | O_CLOEXEC);
    table->open = table->descriptor >= 0;
    return table->open ? STATUS_OK : file_failure("write", table->path);
}

static void parse_row(const char *line, double *cells, size_t count) {
    for (size_t i = 0; i < count; i++) {
        cells[i] = NAN;
        if (!line)
            continue;
        char *end = NULL;
        const double value = strtod(line, &end);
        if (end != line)
            cells[i] = value;
        line = strchr(end, ',');
        line = line ? line + 1 : NULL;
    }
}

static Status scan_rows(Table *table, FILE *file, double limit, RowVisitor visit, void *context) {
    size_t count = 1;
    for (const char *c = table->header; visit && *c; c++)
        count += *c == ',';
    double *cells = memory_new(count, sizeof *cells);
    char *line = NULL;
    size_t capacity = 0;
    ssize_t length = getline(&line, &capacity, file);
    const bool same = length > 0 && strcmp(line, table->header) == 0;
    table->size = strlen(table->header);
    while (same && (length = getline(&line, &capacity, file)) > 0 && line[length - 1] == '\n') {
        parse_row(line, cells, count);
        if (cells[0] > limit)
            break;
        table->size += (uint64_t)length;
        if (isnan(cells[0]))
            continue;
        table->last_key = cells[0];
        if (visit)
            visit(context, cells);
    }
    free(line);
    free(cells);
    if (ferror(file))
        return file_failure("read", table->path);
    if (!same)
        return FAIL(STATUS_IO,
                    "cannot continue %s: its first line is not the one that this run writes. Move "
                    "the file away, and the run will start a new one.",
                    table->path);
    return STATUS_OK;
}

Status table_resume(Table *table, double limit, RowVisitor visit, void *context) {
    FILE *file = fopen(table->path, "r");
    if (!file)
        return errno == ENOENT ? STATUS_OK : file_failure("read", table->path);
    const Status status = scan_rows(table, file, limit, visit, context);
    fclose(file);
    TRY(status);
    TRY(attach(table));
    if (lseek(table->descriptor, 0, SEEK_END) != (off_t)table->size &&
        ftruncate(table->descriptor, (off_t)table->size) != 0)
        return file_failure("write", table->path);
    return STATUS_OK;
}

Status table_append(Table *table, double key, Text *rows) {
    const size_t count = rows->length;
    rows->length = 0;
    if (!table->open) {
        table->size = strlen(table->header);
        TRY(file_replace(table->path, table->header, table->size, FILE_QUICK));
        TRY(attach(table));
    }
    if (file_write_at(table->descriptor, table->path, table->size, rows->data, count)) {
        if (ftruncate(table->descriptor, (off_t)table->size) != 0)
            return FAIL(STATUS_IO, "%s Its last row may be incomplete.", error_message());
        return STATUS_IO;
    }
    table->size += count;
    table->last_key = key;
    return STATUS_OK;
}

Status table_sync(const Table *table) {
    if (table->open && fsync(table->descriptor) != 0 && errno != EINVAL)
        return file_failure("write", table->path);
    return STATUS_OK;
}
