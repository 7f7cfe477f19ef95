#include "picture/sections.h"

#include "base/integers.h"
#include "base/memory.h"
#include "picture/canvas.h"

#include <math.h>
#include <stdlib.h>

enum {
    LONGEST = 900,
    MARGIN = 24,
    LINE = 24,
    SWATCH = 14,
    LEAST_WIDTH = 560,
    FLUID_GREY = 1,
    CELL_GREY = 2
};

typedef struct {
    int across, up, normal, plane;
    Box box;
} Panel;

static uint8_t colour_of(int body) {
    static const int levels[] = {14, 114, 40, 90, 0, 128, 27, 102};
    return palette_index(levels[(size_t)(body - 1) % COUNT_OF(levels)], (body - 1) / 8 % 2);
}

static int index_at(const Grid *grid, int axis, double coordinate) {
    const double low = grid->position[axis][0] - grid->width[axis][0] / 2;
    if (grid->periodic[axis])
        coordinate -= grid->size[axis] * floor((coordinate - low) / grid->size[axis]);
    int first = 0, last = grid->n[axis] - 1;
    while (first < last) {
        const int middle = (first + last) / 2;
        if (coordinate < grid->position[axis][middle] + grid->width[axis][middle] / 2)
            last = middle;
        else
            first = middle + 1;
    }
    return first;
}

/* Through the centroid of one body: the plane that the most others reach, and of those the smallest
 * body's. */
static int choose_plane(const Grid *grid, const Solids *solids, int axis) {
    double place = grid->origin[axis] + grid->size[axis] / 2, thinnest = INFINITY;
    int most = 0;
    const SolidBody *end = solids->bodies + solids->body_count;
    for (const SolidBody *body = solids->bodies; body < end; body++) {
        int count = 0;
        for (const SolidBody *other = solids->bodies; other < end && body->nodes > 0; other++)
            count += other->nodes > 0 &&
                     fabs(other->centroid[axis] - body->centroid[axis]) <= other->extent[axis] / 2;
        if (count > most || (count == most && count > 0 && body->extent[axis] < thinnest)) {
            most = count;
            thinnest = body->extent[axis];
            place = body->centroid[axis];
        }
    }
    return index_at(grid, axis, place);
}

static int lay_panels(const Grid *grid, const Solids *solids, Panel panels[3]) {
    static const int axes[3][3] = {{0, 1, 2}, {0, 2, 1}, {1, 2, 0}};
    int count = 0;
    double longest = 0;
    for (int axis = 0; axis < 3; axis++)
        longest = fmax(longest, grid->n[axis] > 1 ? grid->size[axis] : grid->dx);
    const int wide = (grid->n[0] > 1) + (grid->n[1] > 1) + (grid->n[2] > 1);
    for (int p = 0, top = MARGIN; p < 3; p++) {
        Panel panel = {.across = axes[p][0], .up = axes[p][1], .normal = axes[p][2]};
        if (wide < 3 && (count > 0 || grid->n[panel.normal] > 1))
            continue;
        const double pixels = LONGEST / longest / (wide == 3 ? 1.5 : 1);
        panel.plane = choose_plane(grid, solids, panel.normal);
        panel.box = (Box){MARGIN, top + LINE,
                          int_clamp((int)lround(grid->size[panel.across] * pixels), LINE, LONGEST),
                          int_clamp((int)lround(grid->size[panel.up] * pixels), LINE, LONGEST)};
        top = panel.box.top + panel.box.height + MARGIN;
        panels[count++] = panel;
    }
    return count;
}

static int index_of_pixel(const Grid *grid, int axis, int pixel, int pixels) {
    return index_at(grid, axis,
                    grid->position[axis][0] - grid->width[axis][0] / 2 +
                        grid->size[axis] * (pixel + 0.5) / pixels);
}

static void paint_title(Canvas *canvas, const Grid *grid, const Panel *panel, const char *unit) {
    static const char letters[] = "xyz";
    const int axes[] = {panel->across, panel->up};
    Text title = {0};
    for (int i = 0; i < 2; i++)
        text_printf(&title, "%c from %.4g to %.4g%s %s", letters[axes[i]], grid->origin[axes[i]],
                    grid->origin[axes[i]] + grid->size[axes[i]], unit, i ? "up" : "across, ");
    if (grid->n[panel->normal] > 1)
        text_printf(&title, ", at %c = %.4g%s", letters[panel->normal],
                    grid->position[panel->normal][panel->plane], unit);
    canvas_text(canvas, panel->box.left, panel->box.top - LINE / 2, ALIGN_LEFT, title.data);
    text_free(&title);
}

/* Where cells are large enough to count, the fluid's are chequered. */
static void draw_panel(Canvas *canvas, const Grid *grid, const Solids *solids, const Panel *panel,
                       bool si) {
    const Box box = panel->box;
    const int a = panel->across, u = panel->up;
    paint_title(canvas, grid, panel, si ? " m" : "");
    canvas_fill(canvas, (Box){box.left - 1, box.top - 1, box.width + 2, box.height + 2},
                PALETTE_GREYS - 1);
    const bool chequered = box.width >= 4 * grid->n[a] && box.height >= 4 * grid->n[u];
    int at[3];
    at[panel->normal] = panel->plane;
    for (int y = 0; y < box.height; y++) {
        at[u] = index_of_pixel(grid, u, box.height - 1 - y, box.height);
        for (int x = 0; x < box.width; x++) {
            at[a] = index_of_pixel(grid, a, x, box.width);
            const int body = solids_body(solids, grid_node(grid, at));
            canvas_fill(canvas, (Box){box.left + x, box.top + y, 1, 1},
                        body                               ? colour_of(body)
                        : chequered && (at[a] + at[u]) % 2 ? CELL_GREY
                                                           : FLUID_GREY);
        }
    }
}

Status sections_draw(const Grid *grid, const Solids *solids, const char *const *names, bool si,
                     Text *bytes) {
    Panel panels[3] = {0};
    const int count = lay_panels(grid, solids, panels);
    int width = LEAST_WIDTH, bottom = 0;
    for (int p = 0; p < count; p++) {
        width = int_max(width, panels[p].box.width);
        bottom = panels[p].box.top + panels[p].box.height + MARGIN;
    }
    Canvas canvas;
    Status status = canvas_create(width + 2 * MARGIN, bottom + LINE * solids->body_count, &canvas);
    for (int p = 0; p < count && status == STATUS_OK; p++)
        draw_panel(&canvas, grid, solids, &panels[p], si);
    for (int i = 0; i < solids->body_count && status == STATUS_OK; i++) {
        const int y = bottom + LINE * i;
        canvas_fill(&canvas, (Box){MARGIN, y - SWATCH / 2, SWATCH, SWATCH}, colour_of(i + 1));
        canvas_text(&canvas, MARGIN + LINE, y, ALIGN_LEFT, names[i]);
    }
    if (status == STATUS_OK && !canvas_encode(&canvas, MAP_BLUE_RED, SECTIONS_MARK, bytes))
        status =
            FAIL(STATUS_DEVICE, "there is no memory left to encode the picture of the solids.");
    canvas_free(&canvas);
    return status;
}
