#include "store/series.h"

#include "base/file.h"
#include "base/memory.h"
#include "models/every_field.h"
#include "store/names.h"
#include "system/disk.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

static void add_picture(SeriesList *list, const FieldDeclaration *field) {
    for (size_t i = SERIES_FIRST_PICTURE; i < list->count; i++)
        if (strcmp(list->series[i].name, drawing_name(field)) == 0)
            return;
    list->series[list->count++] = (Series){.root = list->series->root,
                                           .name = drawing_name(field),
                                           .label = drawing_label(field),
                                           .pictures = true};
}

SeriesList series_list_create(const char *root, const FieldTable *drawn) {
    size_t count = 0;
    FieldDeclaration *fields = every_field(&count);
    SeriesList list = {memory_new(1 + MAX_FIELDS + count, sizeof(Series)), 1};
    list.series[SERIES_SNAPSHOTS] = (Series){.root = root, .name = "fields"};
    for (int i = 0; drawn && i < drawn->count; i++)
        add_picture(&list, &drawn->fields[i]);
    for (size_t i = 0; i < count; i++)
        add_picture(&list, &fields[i]);
    free(fields);
    return list;
}

void series_list_free(SeriesList *list) {
    for (size_t i = 0; i < list->count; i++)
        free(list->series[i].frames);
    free(list->series);
    *list = (SeriesList){0};
}

char *series_name(const Series *series, long number) {
    return series->pictures ? text_format("images/%s_%06ld.png", series->name, number)
                            : text_format("fields/%06ld.h5", number);
}

char *series_path(const Series *series, long number) {
    char *name = series_name(series, number);
    char *path = text_format("%s/%s", series->root, name);
    free(name);
    return path;
}

static char *subfolder(const Series *series) {
    return text_format("%s/%s", series->root, series->pictures ? "images" : "fields");
}

static char *entry_start(const Series *series, long number) {
    return text_format("[%s %ld] ", series->name, number);
}

char *series_entry(const Series *series, const Frame *frame) {
    char *start = entry_start(series, frame->number), *stamp = series_stamp(frame->instant);
    char *entry = text_format("%s%s", start, stamp);
    free(stamp);
    free(start);
    return entry;
}

/* Takes the frame's instant from the file that lists the series, which is read when it is first
 * needed. */
static bool recall(const Series *series, Text *list, Frame *frame) {
    if (!list->data) {
        char *path = text_format("%s/%s", series->root, series->pictures ? REPORT_FILE : XDMF_FILE);
        text_append(list, "", 0);
        file_read(path, SIZE_MAX, list);
        free(path);
    }
    char *start = entry_start(series, frame->number);
    const char *entry = strstr(list->data, start);
    const bool listed = entry && stamp_parse(entry + strlen(start), &frame->instant);
    free(start);
    return listed;
}

/* The number in a name that is exactly what the series would write; otherwise -1. */
static long number_of(const Series *series, const char *name) {
    const char *separator = strrchr(name, '_');
    const long number = strtol(separator ? separator + 1 : name, NULL, 10);
    char *expected = series_name(series, number);
    const bool same = strcmp(strchr(expected, '/') + 1, name) == 0;
    free(expected);
    return same ? number : -1;
}

void series_add(Series *series, Frame frame) {
    if (series->count == series->capacity) {
        series->capacity = 2 * series->capacity + 16;
        series->frames = memory_resize(series->frames, series->capacity, sizeof frame);
    }
    series->frames[series->count++] = frame;
}

static int by_step(const void *left, const void *right) {
    const Frame *a = left, *b = right;
    if (a->instant.step != b->instant.step)
        return a->instant.step < b->instant.step ? -1 : 1;
    return (a->number > b->number) - (a->number < b->number);
}

typedef struct {
    Series *series;
    const char *folder;
    Text list;
} Scan;

static void consider(void *context, const char *name) {
    Scan *scan = context;
    Series *series = scan->series;
    char *path = text_format("%s/%s", scan->folder, name), *final = draft_final_name(name);
    Frame frame = {.number = number_of(series, final ? final : name)};
    if (frame.number >= 0 && final) {
        disk_remove(path);
    } else if (frame.number >= 0) {
        const StampSearch search = stamp_find(path, &frame.instant);
        frame.unstamped = search == STAMP_ABSENT;
        if (search == STAMP_FOUND || (frame.unstamped && recall(series, &scan->list, &frame)))
            series_add(series, frame);
    }
    free(final);
    free(path);
}

Status series_scan(Series *series) {
    char *folder = subfolder(series);
    Scan scan = {.series = series, .folder = folder};
    series->count = 0;
    const bool listed = disk_list(folder, consider, &scan) || errno == ENOENT;
    const Status status = listed ? STATUS_OK : file_failure("list the folder", folder);
    text_free(&scan.list);
    if (series->count)
        qsort(series->frames, series->count, sizeof(Frame), by_step);
    free(folder);
    return status;
}

size_t series_count_until(const Series *series, int64_t step) {
    size_t count = series->count;
    while (count && series->frames[count - 1].instant.step > step)
        count--;
    return count;
}

Status series_cut(Series *series, size_t keep) {
    if (series->count <= keep)
        return STATUS_OK;
    for (; series->count > keep; series->count--) {
        const Frame *last = &series->frames[series->count - 1];
        char *path = series_path(series, last->number);
        const Status status = last->unstamped ? STATUS_OK : file_remove(path);
        free(path);
        TRY(status);
    }
    char *folder = subfolder(series);
    disk_remove_folder(folder);
    free(folder);
    return STATUS_OK;
}

bool series_holds(const Series *series, int64_t step) {
    return series->count && series->frames[series->count - 1].instant.step >= step;
}

Status series_next(const Series *series, long *number) {
    char *folder = subfolder(series);
    const Status status = file_exists(folder) ? STATUS_OK : file_make_folder(folder);
    free(folder);
    TRY(status);
    *number = series->count ? series->frames[series->count - 1].number + 1 : 0;
    char *path = series_path(series, *number);
    while (file_exists(path)) {
        free(path);
        path = series_path(series, ++*number);
    }
    free(path);
    return STATUS_OK;
}
