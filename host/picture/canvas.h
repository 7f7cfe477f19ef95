/* An image of palette indices, with rectangles, text and PNG encoding. Rows run downwards. */
#ifndef ALFVEN_PICTURE_CANVAS_H
#define ALFVEN_PICTURE_CANVAS_H

#include "base/text.h"
#include "picture/font.h"
#include "picture/palette.h"

#include <stdbool.h>

typedef struct {
    int width, height;
    uint8_t *pixels; /* [height][width] */
    Font *font;
} Canvas;

typedef struct {
    int left, top, width, height;
} Box;

/* White. canvas_free follows even a failure. */
Status canvas_create(int width, int height, Canvas *canvas);
void canvas_free(Canvas *canvas);

/* The part inside the canvas. */
void canvas_fill(Canvas *canvas, Box box, uint8_t index);

typedef enum { ALIGN_LEFT, ALIGN_CENTRE, ALIGN_RIGHT } Align;

/* Writes UTF-8 on the paper, centred on the row `y`. */
void canvas_text(Canvas *canvas, int x, int y, Align align, const char *text);

/* Appends a PNG file to `bytes`. */
bool canvas_encode(const Canvas *canvas, ColourMap map, const char *comment, Text *bytes);

#endif
