/* A mask is read a row at a time. A pixel is solid if it would be dark on white paper. */
#include "geometry/voxels.h"

#include "base/memory.h"

#include <png.h>
#include <stdlib.h>

static void fail(png_structp png, png_const_charp cause) {
    error_set("it is a damaged or truncated PNG (%s). Save or copy it again.", cause);
    png_longjmp(png, 1);
}

static void ignore(png_structp png, png_const_charp cause) {
    (void)png, (void)cause;
}

static void read_bytes(png_structp png, png_bytep bytes, size_t count) {
    if (fread(bytes, 1, count, png_get_io_ptr(png)) != count)
        png_error(png, "it ends too soon");
}

static bool is_dark(const uint8_t rgba[4]) {
    const double grey = 0.299 * rgba[0] + 0.587 * rgba[1] + 0.114 * rgba[2];
    return (255 - grey) * rgba[3] > 127.5 * 255;
}

/* An interlaced image comes as seven smaller ones. */
static void read_pixels(png_structp png, bool interlaced, uint8_t *row, Voxels *voxels) {
    const size_t width = voxels->n[0], height = voxels->n[1];
    for (int pass = 0; pass < (interlaced ? PNG_INTERLACE_ADAM7_PASSES : 1); pass++) {
        const size_t left = interlaced ? (size_t)PNG_PASS_START_COL(pass) : 0;
        const size_t top = interlaced ? (size_t)PNG_PASS_START_ROW(pass) : 0;
        const size_t across = interlaced ? (size_t)PNG_PASS_COL_OFFSET(pass) : 1;
        const size_t down = interlaced ? (size_t)PNG_PASS_ROW_OFFSET(pass) : 1;
        for (size_t y = top; y < height && left < width; y += down) {
            png_read_row(png, row, NULL);
            for (size_t x = left, i = 0; x < width; x += across, i++)
                if (is_dark(row + 4 * i))
                    voxels_set(voxels, (height - 1 - y) * width + x);
        }
    }
}

static Status read_image(png_structp png, png_infop info, uint8_t *row, Voxels *voxels) {
    if (setjmp(png_jmpbuf(png)))
        return STATUS_USAGE;
    png_set_user_limits(png, PNG_UINT_31_MAX, PNG_UINT_31_MAX);
    png_read_info(png, info);
    const size_t width = png_get_image_width(png, info), height = png_get_image_height(png, info);
    if (width > MASK_MAX_SIDE || height > MASK_MAX_SIDE)
        return FAIL(STATUS_USAGE,
                    "it has %zu x %zu pixels, and the limit is %d along a side. Scale it down: a "
                    "pixel to a cell is enough.",
                    width, height, MASK_MAX_SIDE);
    png_set_expand(png);
    png_set_strip_16(png);
    png_set_gray_to_rgb(png);
    png_set_add_alpha(png, 255, PNG_FILLER_AFTER);
    png_read_update_info(png, info);
    *voxels = (Voxels){{width, height, 1}, memory_new(width * height / 8 + 1, 1)};
    read_pixels(png, png_get_interlace_type(png, info) != PNG_INTERLACE_NONE, row, voxels);
    png_read_end(png, NULL);
    return STATUS_OK;
}

Status voxels_read_png(FILE *file, Voxels *voxels) {
    png_structp png = png_create_read_struct(PNG_LIBPNG_VER_STRING, NULL, fail, ignore);
    png_infop info = png ? png_create_info_struct(png) : NULL;
    uint8_t *row = memory_new(MASK_MAX_SIDE, 4);
    png_set_read_fn(png, file, read_bytes);
    const Status status = info ? read_image(png, info, row, voxels)
                               : FAIL(STATUS_DEVICE, "there is no memory left to read it.");
    png_destroy_read_struct(&png, &info, NULL);
    free(row);
    return status;
}
