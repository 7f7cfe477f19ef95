#include "picture/canvas.h"

#include "base/memory.h"

#include <math.h>
#include <png.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

void canvas_create(int width, int height, Canvas *canvas) {
    *canvas = (Canvas){width, height, memory_new((size_t)width, (size_t)height)};
}

void canvas_free(Canvas *canvas) {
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

/* Strokes, separated by spaces. A point is two hexadecimal digits: x from 0 to 6, and y upwards,
 * with the baseline at 3, small letters up to b and digits up to e. */
static const char *const glyphs[128] = {
    ['0'] = "2314070a1d2e4e5d6a67544323",
    ['1'] = "1c3e33 1353",
    ['2'] = "0c1d2e4e5d6b590363",
    ['3'] = "0d2e4e5d5a4929 4958676554432304",
    ['4'] = "535e0666",
    ['5'] = "5e1e092a4a59676654432304",
    ['6'] = "5e3e1c0906142343546667594a2a08",
    ['7'] = "0e6e23",
    ['8'] = "291a1d2e4e5d5a4929070514234354656749",
    ['9'] = "133355686b5d4e2e1d0b0a18274769",
    ['.'] = "3334",
    ['-'] = "1858",
    ['+'] = "0868 353b",
    ['='] = "0666 0a6a",
    ['<'] = "6b0865",
    ['>'] = "0b6805",
    ['|'] = "313f",
    ['*'] = "3e38 0d69 096d",
    ['c'] = "6a4b2b1a080614234364",
    ['e'] = "0767685a4b2b1a080614234364",
    ['i'] = "1b3b33 1353 3e3e",
    ['n'] = "0b03 092b4b5a6863",
    ['o'] = "231406081a2b4b5a6866544323",
    ['r'] = "1b13 182a4b6b",
    ['t'] = "2e25344363 0b6b",
    ['u'] = "0b0614234365 6b63",
    ['v'] = "0b336b",
    ['x'] = "0b63 036b",
    ['y'] = "0b33 6b211000",
    ['z'] = "0b6b0363",
    ['G'] = "0b1b293430 6b34",
};

static void draw_segment(Canvas *canvas, const int from[2], const int to[2]) {
    const float dx = (float)(to[0] - from[0]), dy = (float)(to[1] - from[1]);
    const float square = fmaxf(dx * dx + dy * dy, 1);
    for (int y = (dy < 0 ? to : from)[1] - 1; y <= (dy < 0 ? from : to)[1] + 1; y++) {
        for (int x = (dx < 0 ? to : from)[0] - 1; x <= (dx < 0 ? from : to)[0] + 1; x++) {
            const float px = (float)(x - from[0]), py = (float)(y - from[1]);
            const float along = fminf(fmaxf((px * dx + py * dy) / square, 0), 1);
            const float cover = fminf(1.15F - hypotf(px - along * dx, py - along * dy), 1);
            const int grey = (int)(cover * (PALETTE_GREYS - 1));
            uint8_t *pixel = pixel_at(canvas, x, y);
            if (pixel && *pixel < grey)
                *pixel = (uint8_t)grey;
        }
    }
}

static int hex_value(char digit) {
    return digit <= '9' ? digit - '0' : digit - 'a' + 10;
}

static void draw_glyph(Canvas *canvas, int x, int y, const char *strokes) {
    for (const char *s = strokes; s && s[2]; s += 2) {
        if (s[2] == ' ') {
            s++;
            continue;
        }
        draw_segment(canvas, (int[]){x + hex_value(s[0]), y + 8 - hex_value(s[1])},
                     (int[]){x + hex_value(s[2]), y + 8 - hex_value(s[3])});
    }
}

void canvas_text(Canvas *canvas, int x, int y, Align align, const char *text) {
    x -= (int)align * ((int)strlen(text) * GLYPH_ADVANCE - 3) / 2;
    for (const char *c = text; *c; c++, x += GLYPH_ADVANCE)
        draw_glyph(canvas, x, y, glyphs[*c & 127]);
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
