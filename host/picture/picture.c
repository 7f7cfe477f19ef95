#include "picture/picture.h"

#include "base/memory.h"
#include "picture/canvas.h"
#include "store/series.h"
#include "system/file.h"

#include <float.h>
#include <math.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* In pixels. */
enum {
    SMALLEST_PLANE = 512,
    LARGEST_PLANE = 1024,
    MARGIN_TOP = 40,
    MARGIN_BOTTOM = 34,
    MARGIN_LEFT = 72,
    COORDINATE_WIDTH = MARGIN_LEFT - 10,
    BAR_GAP = 20,
    BAR_WIDTH = 16,
    BAR_SHORTEST = 120,
    BAR_LABELS = 124,
};

enum { FIELD_LINES = 24 };

/* One picture. The device waits for them, so each is drawn on a thread of its own. */
typedef struct {
    const Painter *painter;
    Layer layer;
    Canvas canvas;
    float *values; /* a panel's pixels */
    Text png;
    bool encoded;
} Picture;

struct Painter {
    Slice slices[3];
    Box boxes[3], bar;
    int count;
    unsigned fields;
    bool magnitudes, lines;
    Picture pictures[LAYER_GAMMA + 1];
    int picture_count;
    Instant instant;
};

/* The planes in which both axes have more than one node; failing that, the longest axis' plane. */
static int choose_planes(const Grid *grid, int planes[3][2]) {
    static const int all[3][2] = {{0, 1}, {0, 2}, {1, 2}};
    int count = 0;
    for (int i = 0; i < 3; i++)
        if (grid->n[all[i][0]] > 1 && grid->n[all[i][1]] > 1)
            memcpy(planes[count++], all[i], sizeof all[i]);
    if (!count)
        memcpy(planes[count++], all[grid->n[2] > 1], sizeof all[0]);
    return count;
}

static int most(int a, int b) {
    return a > b ? a : b;
}

static Status arrange(Painter *painter) {
    int right = 0, height = BAR_SHORTEST, area = 0;
    for (int i = 0; i < painter->count; i++) {
        const Slice *slice = &painter->slices[i];
        const Box box = {right + MARGIN_LEFT, MARGIN_TOP, slice->across.pixels, slice->up.pixels};
        painter->boxes[i] = box;
        right = box.left + box.width;
        height = most(height, box.height);
        area = most(area, box.width * box.height);
    }
    painter->bar = (Box){right + BAR_GAP, MARGIN_TOP, BAR_WIDTH, height};
    for (int i = 0; i < painter->picture_count; i++) {
        Picture *picture = &painter->pictures[i];
        *picture = (Picture){.painter = painter, .layer = (Layer)i};
        TRY(canvas_create(most(right + BAR_GAP + BAR_WIDTH + BAR_LABELS, 400),
                          MARGIN_TOP + height + MARGIN_BOTTOM, &picture->canvas));
        picture->values = memory_new((size_t)area, sizeof(float));
    }
    return STATUS_OK;
}

Status painter_create(const Grid *grid, bool gamma, Painter **created) {
    Painter *painter = memory_new(1, sizeof *painter);
    int planes[3][2];
    painter->count = choose_planes(grid, planes);
    painter->picture_count = LAYER_GAMMA + gamma;
    painter->magnitudes = grid->dimensions == 3;
    /* Only where nothing varies across the plane is the field within it free of divergence. */
    painter->lines = painter->count == 1;
    const unsigned curl = painter->magnitudes ? 7 : 4;
    painter->fields =
        curl << FIELD_CURRENT | curl << FIELD_VORTICITY | (unsigned)gamma << FIELD_GAMMA;
    if (painter->lines)
        painter->fields |= (1U << planes[0][0] | 1U << planes[0][1]) << FIELD_MAGNETIC;
    int longest = most(SMALLEST_PLANE, most(grid->n[0], most(grid->n[1], grid->n[2])));
    longest = longest < LARGEST_PLANE ? longest : LARGEST_PLANE;
    for (int i = 0; i < painter->count; i++)
        slice_create(grid, planes[i][0], planes[i][1], painter->lines ? longest : longest / 2,
                     &painter->slices[i]);
    const Status status = arrange(painter);
    if (status != STATUS_OK)
        painter_free(painter);
    *created = status == STATUS_OK ? painter : NULL;
    return status;
}

void painter_free(Painter *painter) {
    if (!painter)
        return;
    for (int i = 0; i < painter->count; i++)
        slice_free(&painter->slices[i]);
    for (int i = 0; i < painter->picture_count; i++) {
        canvas_free(&painter->pictures[i].canvas);
        free(painter->pictures[i].values);
        text_free(&painter->pictures[i].png);
    }
    free(painter);
}

typedef struct {
    float low, high;
    double squares, count;
} Spread;

/* Ignores NAN in the extremes. The lanes let the compiler use vectors. */
static void spread_add(Spread *spread, const float *values, size_t count) {
    enum { LANES = 32 };
    float low[LANES], high[LANES], squares[LANES] = {0};
    for (int lane = 0; lane < LANES; lane++)
        low[lane] = spread->low, high[lane] = spread->high;
    for (size_t first = 0; first < count; first += LANES) {
        const size_t lanes = count - first < LANES ? count - first : LANES;
        for (size_t lane = 0; lane < lanes; lane++) {
            const float value = values[first + lane];
            low[lane] = value < low[lane] ? value : low[lane];
            high[lane] = value > high[lane] ? value : high[lane];
            squares[lane] += value * value;
        }
    }
    for (int lane = 0; lane < LANES; lane++) {
        spread->low = fminf(spread->low, low[lane]);
        spread->high = fmaxf(spread->high, high[lane]);
        spread->squares += squares[lane];
    }
    spread->count += (double)count;
}

/* The colours run from `low` to `high`, which are labelled after adding `offset`. */
typedef struct {
    double low, high, offset;
    bool clipped;
} Scale;

static Scale choose_scale(const Painter *painter, Layer layer) {
    Spread spread = {0};
    for (int i = 0; i < painter->count; i++) {
        const Slice *slice = &painter->slices[i];
        spread_add(&spread, slice->layers[layer],
                   (size_t)slice->across.count * (size_t)slice->up.count);
    }
    const double peak = fminf(fmaxf(spread.high, -spread.low), FLT_MAX);
    if (layer == LAYER_GAMMA) {
        /* Single nodes near equilibrium stray far from 2, and would leave the rest blank. */
        const double typical = fmin(4 * sqrt(spread.squares / spread.count), 2);
        const double limit = fmax(fmin(peak, typical), 1e-3);
        return (Scale){-limit, limit, 2, peak > limit};
    }
    const double limit = peak > 1e-30 ? peak : 1;
    return (Scale){painter->magnitudes ? 0 : -limit, limit, 0, false};
}

static uint8_t *box_row(Canvas *canvas, Box box, int row) {
    return canvas->pixels + (size_t)(box.top + row) * (size_t)canvas->width + (size_t)box.left;
}

static void paint_colours(Canvas *canvas, Box box, const float *values, Scale scale) {
    const float top = PALETTE_LEVELS - 1, low = (float)scale.low;
    const float gain = (float)(top / (scale.high - scale.low));
    for (int y = 0; y < box.height; y++, values += box.width) {
        uint8_t *restrict row = box_row(canvas, box, y);
        for (int x = 0; x < box.width; x++) {
            float level = (values[x] - low) * gain + 0.5F;
            level = level > 0 ? level : 0;
            level = level < top ? level : top;
            row[x] = palette_index((int)level, 0);
        }
    }
}

/* Contours of the flux, a pixel wide: the distance to one is the difference over the slope. */
static void paint_lines(Canvas *canvas, Box box, const float *flux) {
    Spread spread = {.low = FLT_MAX, .high = -FLT_MAX};
    spread_add(&spread, flux, (size_t)box.width * (size_t)box.height);
    if (!(spread.high - spread.low > 1e-30F))
        return;
    const float gain = FIELD_LINES / (spread.high - spread.low);
    for (int y = 0; y < box.height; y++, flux += box.width) {
        uint8_t *restrict row = box_row(canvas, box, y);
        const float *beside = y ? flux - box.width : flux + box.width;
        for (int x = 0; x < box.width; x++) {
            const float level = (flux[x] - spread.low) * gain;
            if (!(level >= 0 && level <= FIELD_LINES + 1))
                continue;
            const float off = level - (float)(int)level - 0.5F;
            const float dx = (flux[x] - flux[x ? x - 1 : 1]) * gain;
            const float dy = (flux[x] - beside[x]) * gain;
            const float slope = dx * dx + dy * dy;
            if (off * off < slope) {
                const int shade = (int)((1 - sqrtf(off * off / slope)) * PALETTE_SHADES + 0.5F);
                row[x] = palette_index(row[x] - PALETTE_GREYS, shade);
            }
        }
    }
}

static void paint_frame(Canvas *canvas, Box box) {
    const uint8_t grey = PALETTE_GREYS / 2;
    canvas_fill(canvas, (Box){box.left - 1, box.top - 1, box.width + 2, 1}, grey);
    canvas_fill(canvas, (Box){box.left - 1, box.top + box.height, box.width + 2, 1}, grey);
    canvas_fill(canvas, (Box){box.left - 1, box.top, 1, box.height}, grey);
    canvas_fill(canvas, (Box){box.left + box.width, box.top, 1, box.height}, grey);
}

/* Drops digits until the number fits. */
static void paint_coordinate(Canvas *canvas, int x, int y, Align align, double value) {
    char label[32];
    int digits = 4;
    do
        snprintf(label, sizeof label, "%.*g", digits, value + 0.0);
    while (font_width(canvas->font, label) > COORDINATE_WIDTH && --digits > 0);
    canvas_text(canvas, x, y, align, label);
}

static void paint_axes(Canvas *canvas, Box box, const Slice *slice) {
    const SliceAxis *across = &slice->across, *up = &slice->up;
    const int bottom = box.top + box.height, under = bottom + 15, beside = box.left - 8;
    const bool narrow = box.width < 2 * COORDINATE_WIDTH + 30;
    paint_frame(canvas, box);
    canvas_text(canvas, box.left + box.width / 2, under, ALIGN_CENTRE,
                (char[]){"xyz"[across->axis], 0});
    canvas_text(canvas, beside, box.top + box.height / 2, ALIGN_RIGHT,
                (char[]){"xyz"[up->axis], 0});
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

static void paint_bar(Canvas *canvas, Box bar, Scale scale) {
    for (int y = 0; y < bar.height; y++) {
        const int level = (int)lround((1 - y / (bar.height - 1.0)) * (PALETTE_LEVELS - 1));
        canvas_fill(canvas, (Box){bar.left, bar.top + y, bar.width, 1}, palette_index(level, 0));
    }
    paint_frame(canvas, bar);
    const double range = scale.high - scale.low;
    const int digits = scale.offset != 0 && range < 1 ? 2 - (int)floor(log10(range / 2)) : 3;
    for (int tick = 0; tick <= 4; tick++) {
        const int y = bar.top + (bar.height - 1) * (4 - tick) / 4;
        const char *beyond = !scale.clipped || tick % 4 ? "" : tick ? ">" : "<";
        char label[32];
        snprintf(label, sizeof label, "%s%.*g", beyond, digits,
                 scale.offset + (scale.low + range * tick / 4));
        canvas_fill(canvas, (Box){bar.left + bar.width, y, 5, 1}, PALETTE_GREYS / 2);
        canvas_text(canvas, bar.left + bar.width + 10, y, ALIGN_LEFT, label);
    }
}

static void paint_heading(Picture *picture) {
    static const char *const titles[2][3] = {{"current", "vorticity", "γ*"},
                                             {"|current|", "|vorticity|", "γ*"}};
    char heading[64];
    snprintf(heading, sizeof heading, "%s   t = %.6g",
             titles[picture->painter->magnitudes][picture->layer], picture->painter->instant.time);
    canvas_text(&picture->canvas, MARGIN_LEFT, MARGIN_TOP / 2 - 2, ALIGN_LEFT, heading);
}

static void *paint(void *context) {
    Picture *picture = context;
    const Painter *painter = picture->painter;
    Canvas *canvas = &picture->canvas;
    memset(canvas->pixels, 0, (size_t)canvas->width * (size_t)canvas->height);
    const Scale scale = choose_scale(painter, picture->layer);
    for (int i = 0; i < painter->count; i++) {
        const Slice *slice = &painter->slices[i];
        slice_resample(slice, picture->layer, picture->values);
        paint_colours(canvas, painter->boxes[i], picture->values, scale);
        if (painter->lines && picture->layer == LAYER_CURRENT) {
            slice_resample(slice, LAYER_FLUX, picture->values);
            paint_lines(canvas, painter->boxes[i], picture->values);
        }
        paint_axes(canvas, painter->boxes[i], slice);
    }
    paint_bar(canvas, painter->bar, scale);
    paint_heading(picture);
    const ColourMap curls = painter->magnitudes ? MAP_HEAT : MAP_BLUE_RED;
    char *stamp = series_stamp(painter->instant);
    picture->png.length = 0;
    picture->encoded = canvas_encode(
        canvas, picture->layer == LAYER_GAMMA ? MAP_GREEN_PURPLE : curls, stamp, &picture->png);
    free(stamp);
    return NULL;
}

static Status gather(void *context, const Piece *piece) {
    Painter *painter = context;
    for (int i = 0; i < painter->count; i++)
        slice_gather(&painter->slices[i], piece);
    return STATUS_OK;
}

Status painter_draw(Painter *painter, Instant instant, const FieldSource *fields, Pieces *pieces) {
    TRY(pieces_visit(pieces, fields, painter->fields, gather, painter));
    for (int i = 0; i < painter->count; i++)
        slice_finish(&painter->slices[i], painter->lines);
    painter->instant = instant;
    pthread_t threads[COUNT_OF(painter->pictures)];
    int started = 0;
    for (int i = painter->picture_count - 1; i >= 0; i--) {
        if (i > 0 && pthread_create(&threads[started], NULL, paint, &painter->pictures[i]) == 0)
            started++;
        else
            paint(&painter->pictures[i]);
    }
    while (started > 0)
        pthread_join(threads[--started], NULL);
    return STATUS_OK;
}

Status painter_write(const Painter *painter, Layer layer, const char *path) {
    const Picture *picture = &painter->pictures[layer];
    return picture->encoded ? file_replace(path, picture->png.data, picture->png.length, FILE_QUICK)
                            : FAIL(STATUS_IO, "libpng could not encode %s", path);
}
