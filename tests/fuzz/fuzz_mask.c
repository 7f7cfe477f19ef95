/* An input is a PNG mask. Its checksums stop most changes, so an input is also taken as the size,
 * the kind and the pixels of a sound one, which must read the same whether it is interlaced or not.
 */
#include "base/memory.h"
#include "geometry/voxels.h"
#include "support.h"

#include <png.h>
#include <string.h>

enum { SETTINGS = 3, LONGEST_SIDE = 20, ROW_BYTES = 8 * LONGEST_SIDE };

/* Closes the file. */
static Status read_mask(FILE *file, Voxels *voxels) {
    *voxels = (Voxels){0};
    rewind(file);
    const Status status = voxels_read_png(file, voxels);
    fclose(file);
    return status;
}

static FILE *write_image(const uint8_t *data, size_t size, int interlace) {
    static const int kinds[][2] = {{PNG_COLOR_TYPE_GRAY, 1},       {PNG_COLOR_TYPE_GRAY, 4},
                                   {PNG_COLOR_TYPE_GRAY, 16},      {PNG_COLOR_TYPE_PALETTE, 2},
                                   {PNG_COLOR_TYPE_GRAY_ALPHA, 8}, {PNG_COLOR_TYPE_RGB, 8},
                                   {PNG_COLOR_TYPE_RGB_ALPHA, 8},  {PNG_COLOR_TYPE_RGB_ALPHA, 16}};
    static const png_color palette[] = {{0, 0, 0}, {255, 255, 255}, {0, 0, 255}, {0, 255, 0}};
    const int *kind = kinds[data[2] % COUNT_OF(kinds)];
    uint8_t pixels[LONGEST_SIDE * ROW_BYTES], *rows[LONGEST_SIDE];
    for (size_t i = 0; i < sizeof pixels; i++)
        pixels[i] = data[i % size];
    for (size_t i = 0; i < LONGEST_SIDE; i++)
        rows[i] = pixels + i * ROW_BYTES;

    FILE *file = tmpfile();
    png_structp png = png_create_write_struct(PNG_LIBPNG_VER_STRING, NULL, NULL, NULL);
    png_infop info = png_create_info_struct(png);
    require(file && info, "there is room for an image");
    png_init_io(png, file);
    png_set_IHDR(png, info, 1 + data[0] % LONGEST_SIDE, 1 + data[1] % LONGEST_SIDE, kind[1],
                 kind[0], interlace, PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
    if (kind[0] == PNG_COLOR_TYPE_PALETTE) {
        png_set_PLTE(png, info, palette, COUNT_OF(palette));
        png_set_tRNS(png, info, data, SETTINGS, NULL);
    }
    png_set_rows(png, info, rows);
    png_write_png(png, info, PNG_TRANSFORM_IDENTITY, NULL);
    png_destroy_write_struct(&png, &info);
    return file;
}

static void check_interlacing(const uint8_t *data, size_t size) {
    Voxels plain, interlaced;
    require(read_mask(write_image(data, size, PNG_INTERLACE_NONE), &plain) == STATUS_OK,
            "a plain image is read");
    require(read_mask(write_image(data, size, PNG_INTERLACE_ADAM7), &interlaced) == STATUS_OK,
            "an interlaced image is read");
    require(memcmp(plain.n, interlaced.n, sizeof plain.n) == 0 &&
                memcmp(plain.bits, interlaced.bits, (plain.n[0] * plain.n[1] + 7) / 8) == 0,
            "both have the same voxels");
    free(plain.bits);
    free(interlaced.bits);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    if (size < SETTINGS)
        return 0;
    FILE *file = tmpfile();
    require(file && fwrite(data, size, 1, file) == 1, "the input is written");
    Voxels voxels;
    read_mask(file, &voxels);
    free(voxels.bits);
    check_interlacing(data, size);
    return 0;
}
