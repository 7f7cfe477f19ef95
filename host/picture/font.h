/* The pictures' font: DejaVu Sans, compiled into the program and drawn by FreeType. */
#ifndef ALFVEN_PICTURE_FONT_H
#define ALFVEN_PICTURE_FONT_H

#include <stdint.h>

/* For one thread at a time. */
typedef struct Font Font;

/* In pixels. */
typedef struct {
    int left, top; /* of the bitmap: to the right of the pen, and above the baseline */
    int width, height, advance;
    uint8_t *coverage; /* [height][width], from 0 to 255 */
} Glyph;

enum { FONT_DIGIT_HEIGHT = 11 };

/* NULL if FreeType cannot read the font. */
Font *font_create(void);
void font_free(Font *font);

/* The glyph of the first character of *text, which is UTF-8 and is moved past it. Its bitmap lasts
 * as long as the font. */
Glyph font_next(Font *font, const char **text);
int font_width(Font *font, const char *text);

#endif
