#include "picture/labels.h"

#include "base/integers.h"
#include "base/memory.h"
#include "base/words.h"

#include <math.h>
#include <stdlib.h>

/* The least pixels between two labels. */
enum { GAP = 10 };

const char *labels_si_unit(const FieldDeclaration *field) {
    static const struct {
        Dimension dimension;
        const char *name;
    } units[] = {
        {{.density = 1}, "kg/m³"},
        {{.length = 1, .time = -1}, "m/s"},
        {{.time = -1}, "1/s"},
        {{.length = 2, .time = -2, .density = 1}, "Pa"},
        {{.length = 1, .time = -1, .field = 1}, "T"},
        {{.time = -1, .current = 1}, "A/m²"},
        {{.length = 3, .time = -2, .field = 1}, "V"},
    };
    for (size_t i = 0; i < COUNT_OF(units); i++)
        if (memcmp(&units[i].dimension, &field->dimension, sizeof(Dimension)) == 0)
            return units[i].name;
    return field->first == FIELD_TEMPERATURE ? "K" : "";
}

static const char *axis_name(const SliceAxis *line, bool si) {
    static const char *const names[2][3] = {{"x", "y", "z"}, {"x, m", "y, m", "z, m"}};
    return names[si][line->axis];
}

/* Drops digits until the number fits. */
static Word coordinate(Font *font, double value) {
    Word label;
    int digits = 4;
    do
        label = number_rounded(value + 0.0, digits);
    while (font_width(font, label.text) > LABELS_COORDINATE_WIDTH && --digits > 0);
    return label;
}

/* Where the ends' labels would touch the axis' name, they stand outside the panel. */
int labels_overhang(Font *font, const Slice *slice, bool si) {
    const SliceAxis *across = &slice->across;
    const int low = font_width(font, coordinate(font, across->low).text);
    const int high = font_width(font, coordinate(font, across->high).text);
    const int needed = 2 * (int_max(low, high) + GAP) + font_width(font, axis_name(across, si));
    return slice->grid->n[across->axis] > 1 && needed > across->pixels ? high : 0;
}

static void paint_frame(Canvas *canvas, Box box) {
    const uint8_t grey = PALETTE_GREYS / 2;
    canvas_fill(canvas, (Box){box.left - 1, box.top - 1, box.width + 2, 1}, grey);
    canvas_fill(canvas, (Box){box.left - 1, box.top + box.height, box.width + 2, 1}, grey);
    canvas_fill(canvas, (Box){box.left - 1, box.top, 1, box.height}, grey);
    canvas_fill(canvas, (Box){box.left + box.width, box.top, 1, box.height}, grey);
}

static void paint_coordinate(Canvas *canvas, int x, int y, Align align, double value) {
    canvas_text(canvas, x, y, align, coordinate(canvas->font, value).text);
}

void labels_paint_axes(Canvas *canvas, Box box, const Slice *slice, bool si) {
    const SliceAxis *across = &slice->across, *up = &slice->up;
    const int bottom = box.top + box.height, under = bottom + 15, beside = box.left - 8;
    const bool narrow = labels_overhang(canvas->font, slice, si) > 0;
    paint_frame(canvas, box);
    canvas_text(canvas, box.left + box.width / 2, under, ALIGN_CENTRE, axis_name(across, si));
    canvas_text(canvas, beside, box.top + box.height / 2, ALIGN_RIGHT, axis_name(up, si));
    if (slice->grid->n[across->axis] > 1) {
        paint_coordinate(canvas, box.left, under, narrow ? ALIGN_RIGHT : ALIGN_LEFT, across->low);
        paint_coordinate(canvas, box.left + box.width, under, narrow ? ALIGN_LEFT : ALIGN_RIGHT,
                         across->high);
    }
    if (slice->grid->n[up->axis] > 1) {
        paint_coordinate(canvas, beside, bottom - 7, ALIGN_RIGHT, up->low);
        paint_coordinate(canvas, beside, box.top + 6, ALIGN_RIGHT, up->high);
    }
}

void labels_paint_bar(Canvas *canvas, Box bar, Scale scale) {
    for (int y = 0; y < bar.height; y++) {
        const int level = (int)lround((1 - y / (bar.height - 1.0)) * (PALETTE_LEVELS - 1));
        canvas_fill(canvas, (Box){bar.left, bar.top + y, bar.width, 1}, palette_index(level, 0));
    }
    paint_frame(canvas, bar);
    const double range = scale.high - scale.low;
    const int digits = scale_digits(scale);
    for (int tick = 0; tick <= 4; tick++) {
        const int y = bar.top + (bar.height - 1) * (4 - tick) / 4;
        const char *beyond = !scale.clipped || tick % 4 ? "" : tick ? ">" : "<";
        const double value = scale.offset + (scale.low + range * tick / 4);
        char *label = text_format("%s%s", beyond, number_rounded(value, digits).text);
        canvas_fill(canvas, (Box){bar.left + bar.width, y, 5, 1}, PALETTE_GREYS / 2);
        canvas_text(canvas, bar.left + bar.width + 10, y, ALIGN_LEFT, label);
        free(label);
    }
}
