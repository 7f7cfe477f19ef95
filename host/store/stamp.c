#include "store/stamp.h"

#include "base/file.h"
#include "base/words.h"
#include "store/hdf_read.h"
#include "system/disk.h"

#include <inttypes.h>
#include <png.h>
#include <stdlib.h>
#include <string.h>

#define STAMP_STEP "written by alfven at step "
#define STAMP_TIME ", time "

char *series_stamp(Instant instant) {
    return text_format(STAMP_STEP "%" PRId64 STAMP_TIME "%s;", instant.step,
                       number_text(instant.time).text);
}

static bool parse_numbers(const char *text, Instant *instant) {
    char *end = NULL;
    instant->step = strtoll(text, &end, 10);
    if (strncmp(end, STAMP_TIME, strlen(STAMP_TIME)) != 0)
        return false;
    instant->time = strtod(end + strlen(STAMP_TIME), &end);
    return *end == ';';
}

bool stamp_parse(const char *text, Instant *instant) {
    return strncmp(text, STAMP_STEP, strlen(STAMP_STEP)) == 0 &&
           parse_numbers(text + strlen(STAMP_STEP), instant);
}

static bool find_in_snapshot(const char *path, Instant *instant) {
    hdf_lock();
    hid_t file = H5I_INVALID_HID;
    const bool opened = hdf_open(path, "snapshot", &file) == STATUS_OK;
    char *comment = opened ? hdf_string_attribute(file, "comment") : NULL;
    const bool found = comment && stamp_parse(comment, instant);
    free(comment);
    H5Fclose(file);
    hdf_unlock();
    return found;
}

static void fail_quietly(png_structp png, png_const_charp message) {
    (void)message;
    png_longjmp(png, 1);
}

static void warn_quietly(png_structp png, png_const_charp message) {
    (void)png, (void)message;
}

/* Text may be compressed, and may follow the pixels. */
static bool find_in_texts(png_structp png, png_infop info, Instant *instant) {
    if (setjmp(png_jmpbuf(png))) // NOLINT(cert-err52-cpp): libpng's only way to report an error
        return false;
    png_read_png(png, info, PNG_TRANSFORM_IDENTITY, NULL);
    png_textp texts = NULL;
    const int count = png_get_text(png, info, &texts, NULL);
    for (int i = 0; i < count; i++)
        if (stamp_parse(texts[i].text, instant))
            return true;
    return false;
}

static bool find_in_picture(const char *path, Instant *instant) {
    FILE *file = disk_read_stream(path);
    if (!file)
        return false;
    png_structp png =
        png_create_read_struct(PNG_LIBPNG_VER_STRING, NULL, fail_quietly, warn_quietly);
    png_infop info = png_create_info_struct(png);
    png_init_io(png, file);
    const bool found = info && find_in_texts(png, info, instant);
    png_destroy_read_struct(&png, &info, NULL);
    fclose(file);
    return found;
}

static bool has_signature(const char *path, const char *signature) {
    char *rest = file_after_mark(path, signature);
    const bool found = rest != NULL;
    free(rest);
    return found;
}

StampSearch stamp_find(const char *path, Instant *instant) {
    char *numbers = file_after_mark(path, STAMP_STEP);
    const bool near_start = numbers && parse_numbers(numbers, instant);
    free(numbers);
    if (near_start)
        return STAMP_FOUND;
    if (has_signature(path, "\x89HDF\r\n"))
        return find_in_snapshot(path, instant) ? STAMP_FOUND : STAMP_ABSENT;
    if (has_signature(path, "\x89PNG\r\n"))
        return find_in_picture(path, instant) ? STAMP_FOUND : STAMP_ABSENT;
    return STAMP_OTHER_FORMAT;
}
