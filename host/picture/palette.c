#include "picture/palette.h"

#include <math.h>

/* A curve in Oklab from a pale colour, at 0, to a dark one, at 1. Hues are in degrees. */
typedef struct {
    double darkest, chroma, hue_from, hue_to;
} Ramp;

static void ramp_colour(const Ramp *ramp, double s, double lab[3]) {
    const double chroma = ramp->chroma * sin(0.75 * M_PI * s);
    const double hue = (ramp->hue_from + s * (ramp->hue_to - ramp->hue_from)) * M_PI / 180;
    lab[0] = 0.975 + s * (ramp->darkest - 0.975);
    lab[1] = chroma * cos(hue);
    lab[2] = chroma * sin(hue);
}

/* The matrices are those that define Oklab (Björn Ottosson, 2020). */
static void to_srgb(const double lab[3], uint8_t rgb[3]) {
    static const double to_cones[3][2] = {{0.3963377774, 0.2158037573},
                                          {-0.1055613458, -0.0638541728},
                                          {-0.0894841775, -1.2914855480}};
    static const double to_linear[3][3] = {{4.0767416621, -3.3077115913, 0.2309699292},
                                           {-1.2684380046, 2.6097574011, -0.3413193965},
                                           {-0.0041960863, -0.7034186147, 1.7076147010}};
    for (int c = 0; c < 3; c++) {
        double linear = 0;
        for (int k = 0; k < 3; k++) {
            const double root = lab[0] + to_cones[k][0] * lab[1] + to_cones[k][1] * lab[2];
            linear += to_linear[c][k] * root * root * root;
        }
        linear = fmin(fmax(linear, 0), 1);
        rgb[c] = (uint8_t)lround(
            255 * (linear < 0.0031308 ? 12.92 * linear : 1.055 * pow(linear, 1 / 2.4) - 0.055));
    }
}

/* Writes `count` colours, evenly spaced along the ramp, to rgb[0], rgb[direction], ... */
static void lay_ramp(const Ramp *ramp, int count, int direction, uint8_t (*rgb)[3]) {
    enum { STEPS = 64 };
    double length[STEPS + 1] = {0}, from[3], to[3];
    for (int i = 0; i < STEPS; i++) {
        ramp_colour(ramp, (double)i / STEPS, from);
        ramp_colour(ramp, (double)(i + 1) / STEPS, to);
        length[i + 1] = length[i] + hypot(to[0] - from[0], hypot(to[1] - from[1], to[2] - from[2]));
    }
    for (int level = 0, i = 0; level < count; level++) {
        const double along = length[STEPS] * level / (count - 1);
        while (i < STEPS - 1 && length[i + 1] < along)
            i++;
        ramp_colour(ramp, (i + (along - length[i]) / (length[i + 1] - length[i])) / STEPS, to);
        to_srgb(to, rgb[direction * level]);
    }
}

static void mix_with_ink(const uint8_t colour[3], double ink, uint8_t mixed[3]) {
    for (int c = 0; c < 3; c++)
        mixed[c] = (uint8_t)lround(colour[c] + ink * (24 - colour[c]));
}

void palette_fill(ColourMap map, uint8_t rgb[PALETTE_SIZE][3]) {
    static const Ramp heat = {0.26, 0.17, 115, -60};
    static const Ramp arms[2][2] = {
        [MAP_BLUE_RED] = {{0.38, 0.16, 230, 266}, {0.38, 0.16, 62, 18}},
        [MAP_GREEN_PURPLE] = {{0.38, 0.13, 135, 150}, {0.38, 0.13, 335, 305}}};
    const int middle = PALETTE_LEVELS / 2;
    if (map == MAP_HEAT)
        lay_ramp(&heat, PALETTE_LEVELS, 1, rgb + PALETTE_GREYS);
    else
        for (int arm = 0; arm < 2; arm++)
            lay_ramp(&arms[map][arm], middle + 1, 2 * arm - 1, rgb + PALETTE_GREYS + middle);
    for (int grey = 0; grey < PALETTE_GREYS; grey++)
        mix_with_ink((uint8_t[]){255, 255, 255}, grey / (PALETTE_GREYS - 1.0), rgb[grey]);
    for (int shade = 1; shade <= PALETTE_SHADES; shade++)
        for (int level = 0; level < PALETTE_LEVELS; level += 4)
            mix_with_ink(rgb[palette_index(level, 0)], 0.6 * shade / PALETTE_SHADES,
                         rgb[palette_index(level, shade)]);
}
