#include "output/report.h"

#include "base/file.h"
#include "output/page.h"
#include "store/format.h"

#include <stdlib.h>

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

Status report_write(const Report *report, const char *path) {
    cJSON *data = history_json(report->history);
    json_put(data, "summary", cJSON_CreateRaw(report->summary));
    json_put(data, "si", cJSON_CreateBool(report->si));
    json_put(data, "pictures", pictures_json(report));
    json_put(data, "snapshots", snapshots_json(report));
    const Status status =
        page_write(&(Page){"report.html", "report.js", report->title, report->plan, data}, path);
    cJSON_Delete(data);
    return status;
}
