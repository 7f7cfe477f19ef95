#include "picture/picture.h"

#include "base/file.h"
#include "base/integers.h"
#include "base/memory.h"
#include "base/words.h"
#include "base/worker.h"
#include "picture/labels.h"
#include "store/stamp.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* In pixels. */
enum {
    SMALLEST_PLANE = 512,
    LARGEST_PLANE = 1024,
    MARGIN_TOP = 40,
    MARGIN_BOTTOM = 34,
    MARGIN_LEFT = LABELS_COORDINATE_WIDTH + 10,
    PANEL_GAP = 16,
    BAR_GAP = 20,
    BAR_WIDTH = 16,
    BAR_SHORTEST = 120,
    BAR_LABELS = 124,
};

enum { FIELD_LINES = 24 };

/* Indices of the palette's greys. */
enum { SOLID_GREY = 5, GREYS_PER_SHADE = 2, OUTLINE_GREY = PALETTE_GREYS - 2 };

/* One picture. The next set waits for them, so each is drawn on a thread of its own. */
typedef struct {
    const Painter *painter;
    const FieldDeclaration *field;
    int layer;
    Canvas canvas;
    float *values; /* a panel's pixels */
    Text png;
    bool encoded;
} Picture;

struct Painter {
    Slice slices[3];
    Box boxes[3], bar;
    int count;
    Selection selection;
    unsigned fields;
    Layer layers[MAX_FIELDS];
    Picture pictures[MAX_FIELDS];
    int picture_count;
    bool si;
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

static Status arrange(Painter *painter) {
    Font *font = font_create();
    int right = 0, height = BAR_SHORTEST, area = 0;
    for (int i = 0; i < painter->count; i++) {
        const Slice *slice = &painter->slices[i];
        const Box box = {right + (i ? PANEL_GAP : 0) + MARGIN_LEFT, MARGIN_TOP,
                         slice->across.pixels, slice->up.pixels};
        painter->boxes[i] = box;
        right = box.left + box.width + (font ? labels_overhang(font, slice, painter->si) : 0);
        height = int_max(height, box.height);
        area = int_max(area, box.width * box.height);
    }
    font_free(font);
    painter->bar = (Box){right + BAR_GAP, MARGIN_TOP, BAR_WIDTH, height};
    for (int i = 0; i < painter->picture_count; i++) {
        Picture *picture = &painter->pictures[i];
        TRY(canvas_create(int_max(right + BAR_GAP + BAR_WIDTH + BAR_LABELS, 400),
                          MARGIN_TOP + height + MARGIN_BOTTOM, &picture->canvas));
        picture->values = memory_new((size_t)area, sizeof(float));
    }
    return STATUS_OK;
}

Status painter_create(const Grid *grid, const Solids *solids, const FieldTable *drawn, bool si,
                      Painter **created) {
    Painter *painter = memory_new(1, sizeof *painter);
    painter->si = si;
    int planes[3][2];
    painter->count = choose_planes(grid, planes);
    painter->picture_count = drawn->count;
    int lines = 0;
    for (int i = 0; i < drawn->count; i++) {
        const FieldDeclaration *field = &drawn->fields[i];
        painter->pictures[i] = (Picture){.painter = painter, .field = field, .layer = i};
        painter->layers[i] =
            (Layer){field_range(field, grid), field->drawing.centre, field->drawing.in_solids};
        lines = field->drawing.lines ? field->drawing.lines : lines;
    }
    const bool single = painter->count == 1;
    const int longest = int_clamp(int_max(grid->n[0], int_max(grid->n[1], grid->n[2])),
                                  SMALLEST_PLANE, LARGEST_PLANE);
    for (int i = 0; i < painter->count; i++) {
        Slice *slice = &painter->slices[i];
        slice_create(grid, planes[i][0], planes[i][1], single ? longest : longest / 2, slice);
        /* Only where nothing varies across the plane is the field within it free of divergence. */
        painter->fields |= slice_choose(slice, painter->layers, drawn->count, single ? lines : 0);
        if (solids)
            slice_mark_solids(slice, solids);
        slice_select(slice, &painter->selection);
    }
    selection_add(&painter->selection, 0, 1); /* for the layers' offsets */
    selection_close(&painter->selection);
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
    selection_free(&painter->selection);
    for (int i = 0; i < painter->picture_count; i++) {
        canvas_free(&painter->pictures[i].canvas);
        free(painter->pictures[i].values);
        text_free(&painter->pictures[i].png);
    }
    free(painter);
}

static void spread_add_shown(Spread *spread, const Slice *slice, int layer) {
    const float *clearance =
        slice->layers[layer].in_solids ? NULL : slice->samples[LAYER_CLEARANCE];
    const size_t count = (size_t)slice->across.count * (size_t)slice->up.count;
    for (size_t first = 0, end = 0; first < count; first = end + 1) {
        end = clearance ? first : count;
        while (end < count && !signbit(clearance[end]))
            end++;
        if (end > first)
            spread_add(spread, slice->samples[layer] + first, end - first);
    }
}

static Scale choose_scale(const Picture *picture) {
    const Painter *painter = picture->painter;
    Spread spread = spread_empty();
    for (int i = 0; i < painter->count; i++)
        spread_add_shown(&spread, &painter->slices[i], picture->layer);
    return scale_choose(&picture->field->drawing, &painter->layers[picture->layer], spread);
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

/* A solid's pixels next to the fluid are its outline, and the rest are grey or keep their colour.
 */
static void paint_solids(Canvas *canvas, Box box, const float *clearance, bool filled) {
    for (int y = 0; y < box.height; y++, clearance += box.width) {
        uint8_t *restrict row = box_row(canvas, box, y);
        const float *above = y > 0 ? clearance - box.width : clearance;
        const float *below = y < box.height - 1 ? clearance + box.width : clearance;
        for (int x = 0; x < box.width; x++) {
            if (clearance[x] >= 0)
                continue;
            if (above[x] >= 0 || below[x] >= 0 || clearance[x - (x > 0)] >= 0 ||
                clearance[x + (x < box.width - 1)] >= 0)
                row[x] = OUTLINE_GREY;
            else if (filled)
                row[x] = SOLID_GREY;
        }
    }
}

static uint8_t shaded(uint8_t index, int shade) {
    if (index >= PALETTE_GREYS)
        return palette_index(index - PALETTE_GREYS, shade);
    return index == SOLID_GREY ? (uint8_t)(index + GREYS_PER_SHADE * shade) : index;
}

/* Contours of the flux, a pixel wide: the distance to one is the difference over the slope. */
static void paint_lines(Canvas *canvas, Box box, const float *flux) {
    Spread spread = spread_empty();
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
                row[x] = shaded(row[x], shade);
            }
        }
    }
}

static void paint_heading(Picture *picture) {
    const Drawing *drawing = &picture->field->drawing;
    const bool magnitude = picture->painter->layers[picture->layer].range.count > 1;
    const char *bar = magnitude && !drawing->name && !drawing->label ? "|" : "";
    const bool si = picture->painter->si;
    const char *unit = si ? labels_si_unit(picture->field) : "";
    char *heading = text_format(
        "%s%s%s%s%s    t = %s%s", bar, drawing_label(picture->field), bar, *unit ? ", " : "", unit,
        number_rounded(picture->painter->instant.time, 6).text, si ? " s" : "");
    canvas_text(&picture->canvas, MARGIN_LEFT, MARGIN_TOP / 2 - 2, ALIGN_LEFT, heading);
    free(heading);
}

static void paint(void *context) {
    Picture *picture = context;
    const Painter *painter = picture->painter;
    Canvas *canvas = &picture->canvas;
    memset(canvas->pixels, 0, (size_t)canvas->width * (size_t)canvas->height);
    const Scale scale = choose_scale(picture);
    for (int i = 0; i < painter->count; i++) {
        const Slice *slice = &painter->slices[i];
        slice_resample(slice, picture->layer, picture->values);
        paint_colours(canvas, painter->boxes[i], picture->values, scale);
        if (slice->samples[LAYER_CLEARANCE]) {
            slice_resample(slice, LAYER_CLEARANCE, picture->values);
            paint_solids(canvas, painter->boxes[i], picture->values,
                         !picture->field->drawing.in_solids);
        }
        if (picture->field->drawing.lines && slice->samples[LAYER_FLUX]) {
            slice_resample(slice, LAYER_FLUX, picture->values);
            paint_lines(canvas, painter->boxes[i], picture->values);
        }
        labels_paint_axes(canvas, painter->boxes[i], slice, painter->si);
    }
    labels_paint_bar(canvas, painter->bar, scale);
    paint_heading(picture);
    char *stamp = series_stamp(painter->instant);
    picture->png.length = 0;
    picture->encoded = canvas_encode(canvas, scale.map, stamp, &picture->png);
    free(stamp);
}

static Status gather(void *context, const Piece *piece) {
    Painter *painter = context;
    /* Samples are floats, so a field that is far from 0 is held as the difference from a node's. */
    for (int i = 0; piece->first == 0 && i < painter->picture_count; i++) {
        Layer *layer = &painter->layers[i];
        const double value = piece->values[layer->range.first][0];
        if (painter->pictures[i].field->drawing.uncentred)
            layer->offset = isfinite(value) ? value : 0;
    }
    for (int i = 0; i < painter->count; i++)
        slice_gather(&painter->slices[i], piece);
    return STATUS_OK;
}

Status painter_gather(Painter *painter, const FieldSource *fields) {
    return selection_visit(&painter->selection, fields, painter->fields, gather, painter);
}

void painter_draw(Painter *painter, Instant instant) {
    for (int i = 0; i < painter->count; i++)
        slice_finish(&painter->slices[i]);
    painter->instant = instant;
    Worker workers[COUNT_OF(painter->pictures)];
    for (int i = painter->picture_count - 1; i >= 0; i--)
        worker_start(&workers[i], paint, &painter->pictures[i], i > 0);
    workers_join(workers, (size_t)painter->picture_count);
}

Status painter_write(const Painter *painter, int index, const char *path) {
    const Picture *picture = &painter->pictures[index];
    return picture->encoded ? file_replace(path, picture->png.data, picture->png.length, FILE_QUICK)
                            : FAIL(STATUS_IO, "libpng could not encode %s", path);
}
