#include "output/report.h"

#include "base/embedded.h"
#include "base/file.h"
#include "store/format.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_FRAMES = 500, MOST_EMBEDDED_BYTES = 12 << 20 };

static cJSON *source_json(const Series *series, long number, size_t *room) {
    char *path = series_path(series, number), *name = series_name(series, number);
    Text png = {0}, address = {0};
    if (*room && file_read(path, *room, &png) && png.length < *room) {
        text_printf(&address, "data:image/png;base64,");
        format_base64(&address, png.data, png.length);
    }
    cJSON *source = json_string(address.data ? address.data : name);
    *room -= png.length;
    text_free(&address);
    text_free(&png);
    free(name);
    free(path);
    return source;
}

/* Listed from the last back, so that the latest are the ones that the page holds. */
static cJSON *frames_json(const Report *report, const Series *series, size_t room) {
    const size_t count = series_count_until(series, report->last_step);
    const size_t shown = count < MOST_FRAMES ? count : MOST_FRAMES;
    cJSON *frames = json_list();
    for (size_t i = shown; i-- > 0;) {
        const Frame *frame = &series->frames[i ? i * (count - 1) / (shown - 1) : 0];
        cJSON *object = json_append(frames, json_object());
        json_put(object, "step", json_number((double)frame->instant.step));
        json_put(object, "time", json_rounded(frame->instant.time, 9));
        char *entry = series_entry(series, frame);
        json_put(object, "entry", json_string(entry));
        free(entry);
        json_put(object, "source", source_json(series, frame->number, &room));
    }
    return frames;
}

static cJSON *pictures_json(const Report *report) {
    const SeriesList *files = report->files;
    size_t kinds = 0;
    for (size_t i = SERIES_FIRST_PICTURE; i < files->count; i++)
        kinds += series_count_until(&files->series[i], report->last_step) > 0;
    const size_t room = report->self_contained && kinds ? MOST_EMBEDDED_BYTES / kinds : 0;
    cJSON *pictures = json_list();
    for (size_t i = SERIES_FIRST_PICTURE; i < files->count; i++) {
        const Series *series = &files->series[i];
        if (!series_count_until(series, report->last_step))
            continue;
        cJSON *kind = json_append(pictures, json_object());
        json_put(kind, "label", json_string(series->label));
        json_put(kind, "frames", frames_json(report, series, room));
    }
    return pictures;
}

/* How many there are, and the datasets of the last. */
static cJSON *snapshots_json(const Report *report) {
    const Series *series = &report->files->series[SERIES_SNAPSHOTS];
    const size_t count = series_count_until(series, report->last_step);
    cJSON *snapshots = json_object(), *names = json_put(snapshots, "datasets", json_list());
    json_put(snapshots, "count", json_number((double)count));
    for (int i = 0; count && i < report->contents->count; i++)
        if (!(series->frames[count - 1].lacking >> i & 1))
            json_append(names, json_string(report->contents->datasets[i].name));
    return snapshots;
}

static void add_data(Text *page, const Report *report) {
    cJSON *data = history_json(report->history);
    json_put(data, "summary", cJSON_CreateRaw(report->summary));
    json_put(data, "mixedUnits", cJSON_CreateBool(report->mixed_units));
    json_put(data, "pictures", pictures_json(report));
    json_put(data, "snapshots", snapshots_json(report));
    char *text = json_write_for_html(data);
    cJSON_Delete(data);
    text_append(page, text, strlen(text));
    free(text);
}

static const EmbeddedFile *asset(const char *name) {
    char *path = text_format("host/output/assets/%s", name);
    const EmbeddedFile *file = embedded_find(path);
    free(path);
    return file;
}

static void fill_slot(Text *page, const Report *report, const char *slot) {
    const EmbeddedFile *file = asset(slot);
    if (file)
        text_append(page, file->data, file->size);
    else if (strcmp(slot, "data") == 0)
        add_data(page, report);
    else if (strcmp(slot, "title") == 0)
        format_html(page, report->title && report->title[0] ? report->title : "Results");
    else if (strcmp(slot, "plan") == 0)
        format_html(page, report->plan ? report->plan : "");
    else if (strcmp(slot, "version") == 0)
        text_printf(page, ALFVEN_VERSION);
}

Status report_write(const Report *report, const char *path) {
    Text page = {0};
    const char *rest = asset("report.html")->data;
    for (const char *open; (open = strstr(rest, "{{"));) {
        text_append(&page, rest, (size_t)(open - rest));
        const size_t length = strcspn(open + 2, "}");
        char *slot = text_format("%.*s", (int)length, open + 2);
        fill_slot(&page, report, slot);
        free(slot);
        rest = open + length + 4;
    }
    text_printf(&page, "%s", rest);
    const Status status = file_replace(path, page.data, page.length, FILE_QUICK);
    text_free(&page);
    return status;
}
