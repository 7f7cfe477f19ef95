/* The 256 colours of a picture: greys for text, a colour map, and darker copies of the map for the
 * soft edges of field lines. Indexed colour makes a PNG several times quicker to write. */
#ifndef ALFVEN_PICTURE_PALETTE_H
#define ALFVEN_PICTURE_PALETTE_H

#include <stdint.h>

/* Neighbouring levels are equally far apart in Oklab, a perceptual colour space. */
typedef enum {
    MAP_BLUE_RED, /* the first two are pale in the middle */
    MAP_GREEN_PURPLE,
    MAP_HEAT, /* from pale to dark */
} ColourMap;

enum {
    PALETTE_GREYS = 16, /* from 0, the white paper, to the ink */
    PALETTE_LEVELS = 129,
    PALETTE_SHADES = 3,
    PALETTE_COARSE = (PALETTE_LEVELS + 3) / 4,
    PALETTE_SIZE = PALETTE_GREYS + PALETTE_LEVELS + PALETTE_SHADES * PALETTE_COARSE,
};

void palette_fill(ColourMap map, uint8_t rgb[PALETTE_SIZE][3]);

/* `shade` runs from 0, for no line, to PALETTE_SHADES. */
static inline uint8_t palette_index(int level, int shade) {
    const int shaded = PALETTE_LEVELS + (shade - 1) * PALETTE_COARSE + (level + 2) / 4;
    return (uint8_t)(PALETTE_GREYS + (shade ? shaded : level));
}

#endif
