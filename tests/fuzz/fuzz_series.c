/* An input is a file's name, the byte 0x02, a report, the byte 0x01, and a numbered picture, which
 * is written under that name too. The first two parts are optional. Scanning the folder for stamps
 * must list only files that exist, in order. */
#include "store/names.h"
#include "store/series.h"
#include "support.h"

#include <string.h>

/* Takes what precedes the first `mark`, if there is one. */
static Text take_until(char mark, const uint8_t **data, size_t *size) {
    Text part = {0};
    const uint8_t *end = *size ? memchr(*data, mark, *size) : NULL;
    text_append(&part, (const char *)*data, end ? (size_t)(end - *data) : 0);
    if (end) {
        *size -= part.length + 1;
        *data = end + 1;
    }
    return part;
}

static void check_scan(void) {
    Series series = {.root = fuzz_folder(), .name = "speed", .pictures = true};
    require(series_scan(&series) == STATUS_OK, "the folder is listed");
    for (size_t i = 0; i < series.count; i++) {
        char *path = series_path(&series, series.frames[i].number);
        require(file_exists(path), "a frame has its file");
        require(i == 0 || series.frames[i - 1].instant.step <= series.frames[i].instant.step,
                "the frames ascend");
        free(path);
    }
    long next = -1;
    require(series_next(&series, &next) == STATUS_OK && next >= 0, "there is a next number");
    free(series.frames);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    Text name = take_until(2, &data, &size), report = take_until(1, &data, &size);
    put_file(".", REPORT_FILE, report.data, report.length);
    put_file("images", "speed_000001.png", data, size);
    if (name.length < 100 && name.data[strspn(name.data, ".")] && !strchr(name.data, '/'))
        put_file("images", name.data, data, size);
    check_scan();
    scratch_remove((void *)fuzz_folder(), "images");
    text_free(&name);
    text_free(&report);
    return 0;
}
