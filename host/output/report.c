#include "output/report.h"

#include "base/embedded.h"
#include "store/format.h"
#include "system/file.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_FRAMES = 500, MOST_EMBEDDED_BYTES = 12 << 20 };

static void add_source(Text *page, const Series *series, long number, size_t *room) {
    char *path = series_path(series, number), *name = series_name(series, number);
    Text png = {0};
    if (*room && file_read(path, *room, &png) && png.length < *room) {
        text_printf(page, "\"data:image/png;base64,");
        format_base64(page, png.data, png.length);
        text_printf(page, "\"");
    } else {
        format_json_string(page, name);
    }
    *room -= png.length;
    text_free(&png);
    free(name);
    free(path);
}

/* Listed from the last back, so that the latest are the ones that the page holds. */
static void add_frames(Text *page, const Report *report, const Series *series) {
    const size_t count = series_count_until(series, report->last_step);
    const size_t shown = count < MOST_FRAMES ? count : MOST_FRAMES;
    size_t room = report->self_contained ? MOST_EMBEDDED_BYTES / report->picture_kinds : 0;
    for (size_t i = shown; i-- > 0;) {
        const Frame *frame = &series->frames[i ? i * (count - 1) / (shown - 1) : 0];
        text_printf(page, "\n{\"step\":%" PRId64 ",\"time\":", frame->instant.step);
        format_json_number(page, frame->instant.time, 9);
        char *entry = series_entry(series, frame);
        text_printf(page, ",\"entry\":\"%s\",\"source\":", entry);
        free(entry);
        add_source(page, series, frame->number, &room);
        text_printf(page, "}%s", i ? "," : "");
    }
}

static void add_data(Text *page, const Report *report) {
    text_printf(page, "{\"summary\":%s,\"mixedUnits\":%s,", report->summary,
                report->mixed_units ? "true" : "false");
    history_json(report->history, page);
    text_printf(page, ",\n\"pictures\":{");
    for (size_t i = 0; i < report->picture_kinds; i++) {
        text_printf(page, "%s\"%s\":[", i ? ",\n" : "", series_label(&report->pictures[i]));
        add_frames(page, report, &report->pictures[i]);
        text_printf(page, "]");
    }
    text_printf(page, "}}");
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
