#include "output/report.h"

#include "base/embedded.h"
#include "store/format.h"
#include "system/file.h"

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
static cJSON *frames_json(const Report *report, const Series *series) {
    const size_t count = series_count_until(series, report->last_step);
    const size_t shown = count < MOST_FRAMES ? count : MOST_FRAMES;
    size_t room = report->self_contained ? MOST_EMBEDDED_BYTES / report->picture_kinds : 0;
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

static void add_data(Text *page, const Report *report) {
    cJSON *data = history_json(report->history);
    json_put(data, "summary", cJSON_CreateRaw(report->summary));
    json_put(data, "mixedUnits", cJSON_CreateBool(report->mixed_units));
    cJSON *pictures = json_put(data, "pictures", json_object());
    for (size_t i = 0; i < report->picture_kinds; i++)
        json_put(pictures, series_label(&report->pictures[i]),
                 frames_json(report, &report->pictures[i]));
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
