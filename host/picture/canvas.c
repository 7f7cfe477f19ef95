#include "picture/canvas.h"

#include "base/memory.h"

#include <png.h>
#include <stdlib.h>
#include <zlib.h>

Status canvas_create(int width, int height, Canvas *canvas) {
    *canvas = (Canvas){width, height, memory_new((size_t)width, (size_t)height), font_create()};
    return canvas->font ? STATUS_OK
                        : FAIL(STATUS_IO, "FreeType cannot read the pictures' font. Build the "
                                          "program with another ALFVEN_FONT, or turn pictures off "
                                          "with --set output.images_every=0.");
}

void canvas_free(Canvas *canvas) {
    font_free(canvas->font);
    free(canvas->pixels);
    *canvas = (Canvas){0};
}

static uint8_t *pixel_at(Canvas *canvas, int x, int y) {
    const bool inside = x >= 0 && x < canvas->width && y >= 0 && y < canvas->height;
    return inside ? &canvas->pixels[(size_t)y * (size_t)canvas->width + (size_t)x] : NULL;
}

void canvas_fill(Canvas *canvas, Box box, uint8_t index) {
    for (int y = box.top; y < box.top + box.height; y++) {
        for (int x = box.left; x < box.left + box.width; x++) {
            uint8_t *pixel = pixel_at(canvas, x, y);
            if (pixel)
                *pixel = index;
        }
    }
}

static void draw_glyph(Canvas *canvas, int pen, int baseline, const Glyph *glyph) {
    const uint8_t *coverage = glyph->coverage;
    for (int y = 0; y < glyph->height; y++) {
        for (int x = 0; x < glyph->width; x++) {
            const int grey = (*coverage++ * (PALETTE_GREYS - 1) + 127) / 255;
            uint8_t *pixel = pixel_at(canvas, pen + glyph->left + x, baseline - glyph->top + y);
            if (pixel && *pixel < grey)
                *pixel = (uint8_t)grey;
        }
    }
}

void canvas_text(Canvas *canvas, int x, int y, Align align, const char *text) {
    x -= (int)align * font_width(canvas->font, text) / 2;
    while (*text) {
        const Glyph glyph = font_next(canvas->font, &text);
        draw_glyph(canvas, x, y + (FONT_DIGIT_HEIGHT + 1) / 2, &glyph);
        x += glyph.advance;
    }
}

static void collect(png_structp png, png_bytep bytes, size_t count) {
    text_append(png_get_io_ptr(png), (const char *)bytes, count);
}

static void flush_nothing(png_structp png) {
    (void)png;
}

static bool encode(png_structp png, png_infop info, const Canvas *canvas, ColourMap map,
                   const char *comment) {
    if (setjmp(png_jmpbuf(png))) // NOLINT(cert-err52-cpp): libpng's only way to report an error
        return false;
    uint8_t rgb[PALETTE_SIZE][3];
    palette_fill(map, rgb);
    png_color colours[PALETTE_SIZE];
    for (int i = 0; i < PALETTE_SIZE; i++)
        colours[i] = (png_color){rgb[i][0], rgb[i][1], rgb[i][2]};
    png_set_IHDR(png, info, (png_uint_32)canvas->width, (png_uint_32)canvas->height, 8,
                 PNG_COLOR_TYPE_PALETTE, PNG_INTERLACE_NONE, PNG_COMPRESSION_TYPE_DEFAULT,
                 PNG_FILTER_TYPE_DEFAULT);
    png_set_PLTE(png, info, colours, PALETTE_SIZE);
    const png_text text = {
        .compression = PNG_TEXT_COMPRESSION_NONE, .key = "Comment", .text = (char *)comment};
    png_set_text(png, info, &text, 1);
    png_set_check_for_invalid_index(png, 0);
    png_set_filter(png, 0, PNG_FILTER_UP);
    png_set_compression_strategy(png, Z_RLE);
    png_write_info(png, info);
    for (int y = 0; y < canvas->height; y++)
        png_write_row(png, canvas->pixels + (size_t)y * (size_t)canvas->width);
    png_write_end(png, NULL);
    return true;
}

bool canvas_encode(const Canvas *canvas, ColourMap map, const char *comment, Text *bytes) {
    png_structp png = png_create_write_struct(PNG_LIBPNG_VER_STRING, NULL, NULL, NULL);
    png_infop info = png_create_info_struct(png);
    png_set_write_fn(png, bytes, collect, flush_nothing);
    const bool encoded = info && encode(png, info, canvas, map, comment);
    png_destroy_write_struct(&png, &info);
    return encoded;
}
