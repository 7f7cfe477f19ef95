#include "picture/font.h"

#include "base/embedded.h"
#include "base/memory.h"
#include "base/words.h"

#include <ft2build.h>
#include FT_FREETYPE_H
#include <stdlib.h>
#include <string.h>

enum { PIXELS_PER_EM = 15, REPLACEMENT_CHARACTER = 0xFFFD };

extern const EmbeddedFile embedded_font[];

typedef struct {
    uint32_t character;
    Glyph glyph;
} Rendered;

struct Font {
    FT_Library library;
    FT_Face face;
    Rendered *rendered; /* labels repeat a few dozen characters */
    size_t count;
};

Font *font_create(void) {
    Font *font = memory_new(1, sizeof *font);
    if (FT_Init_FreeType(&font->library) ||
        FT_New_Memory_Face(font->library, (const FT_Byte *)embedded_font->data,
                           (FT_Long)embedded_font->size, 0, &font->face) ||
        FT_Set_Pixel_Sizes(font->face, 0, PIXELS_PER_EM)) {
        font_free(font);
        return NULL;
    }
    return font;
}

void font_free(Font *font) {
    if (!font)
        return;
    for (size_t i = 0; i < font->count; i++)
        free(font->rendered[i].glyph.coverage);
    free(font->rendered);
    FT_Done_FreeType(font->library);
    free(font);
}

static Glyph render(FT_Face face, uint32_t character) {
    if (FT_Load_Char(face, character, FT_LOAD_RENDER | FT_LOAD_NO_BITMAP))
        return (Glyph){0};
    const FT_Bitmap *bitmap = &face->glyph->bitmap;
    const Glyph glyph = {.left = face->glyph->bitmap_left,
                         .top = face->glyph->bitmap_top,
                         .width = (int)bitmap->width,
                         .height = (int)bitmap->rows,
                         .advance = (int)((face->glyph->advance.x + 32) / 64),
                         .coverage = memory_new(bitmap->rows, bitmap->width)};
    for (size_t row = 0; row < bitmap->rows && bitmap->width; row++)
        memcpy(glyph.coverage + row * bitmap->width, bitmap->buffer + row * (size_t)bitmap->pitch,
               bitmap->width);
    return glyph;
}

Glyph font_next(Font *font, const char **text) {
    uint32_t character = 0;
    const int bytes = character_decode(*text, &character);
    character = bytes ? character : REPLACEMENT_CHARACTER;
    *text += bytes ? bytes : 1;
    for (size_t i = 0; i < font->count; i++)
        if (font->rendered[i].character == character)
            return font->rendered[i].glyph;
    font->rendered = memory_resize(font->rendered, font->count + 1, sizeof(Rendered));
    font->rendered[font->count] = (Rendered){character, render(font->face, character)};
    return font->rendered[font->count++].glyph;
}

int font_width(Font *font, const char *text) {
    int width = 0;
    while (*text)
        width += font_next(font, &text).advance;
    return width;
}
