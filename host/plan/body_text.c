#include "plan/body_text.h"

#include "base/log.h"
#include "geometry/body.h"
#include "geometry/gauge.h"

#include <math.h>

/* A surface this many times the size of the box, in two directions, is in the wrong unit. */
#define OVERSIZED 5
/* Normals from the nodes err by a third of this on a body of four cells' radius. */
#define MOST_CROSSING 0.25

typedef enum { SEEN, OUTSIDE, COVERED, TOO_SMALL, TOO_THIN, PARTLY_THIN, LINING } Verdict;

static int solid_axes(const Grid *grid) {
    return 3 - is_flat_axis(grid, 0) - is_flat_axis(grid, 1) - is_flat_axis(grid, 2);
}

/* The sides of a shape's bounds in descending order, without flat axes, or those along which a
 * condition is unbounded. Returns how many. */
static int sorted_sides(const Grid *grid, const Bounds *bounds, bool condition, double sides[3]) {
    int count = 0;
    for (int axis = 0; axis < 3 && !box_is_empty(bounds); axis++) {
        const double side = box_side(bounds, axis);
        if (is_flat_axis(grid, axis) || (condition && side > LOCATING_REACH * grid->size[axis]))
            continue;
        int place = count++;
        for (; place > 0 && sides[place - 1] < side; place--)
            sides[place] = sides[place - 1];
        sides[place] = side;
    }
    return count;
}

static double box_length(const Grid *grid) {
    const Bounds box = grid_box(grid);
    return box_longest_side(&box);
}

/* The power of 1000 that would bring the body to the size of the box, or 1. */
static double likely_factor(const Case *c, const Geometry *geometry, int index) {
    const Grid *grid = &c->grid;
    const Bounds *shape = &geometry->facts[index].shape, box = grid_box(grid);
    const double length = box_length(grid);
    double sides[3] = {0}, factor = 1;
    const int count = sorted_sides(grid, shape, !c->solids[index].file, sides);
    if (count == 0 || !(sides[0] > 0))
        return 1;
    const bool absent = geometry->solids->bodies[index].volume == 0 && !box_meets(shape, &box);
    const double size = absent ? sides[0] : sides[count > 1];
    const bool fits_better = absent && size > length && size / 1000 > grid->dx;
    if (size > OVERSIZED * length || fits_better)
        do
            factor /= 1000;
        while (size * factor > OVERSIZED * length);
    while (sides[0] * factor < grid->dx && 1000 * sides[0] * factor < 2 * length && factor >= 1)
        factor *= 1000;
    return size * factor < grid->dx && factor < 1 && !absent && geometry->solids->link_count > 0
               ? 1
               : factor;
}

static Verdict judge(const Case *c, const Geometry *geometry, int index) {
    const Grid *grid = &c->grid;
    const SolidBody *body = &geometry->solids->bodies[index];
    const BodyFacts *facts = &geometry->facts[index];
    const Bounds box = grid_box(grid);
    double cell = 1, thinnest = INFINITY, sides[3] = {0};
    for (int axis = 0; axis < 3; axis++) {
        cell *= is_flat_axis(grid, axis) ? grid->size[axis] : grid->dx;
        thinnest = fmin(thinnest, is_flat_axis(grid, axis) ? INFINITY : body->extent[axis]);
    }
    const int count = sorted_sides(grid, &facts->shape, !c->solids[index].file, sides);
    const bool within =
        !c->solids[index].invert && !box_is_empty(&facts->shape) && box_meets(&facts->shape, &box);
    if (within && count > 0 && sides[0] < grid->dx && count > 1)
        return TOO_SMALL;
    if (body->volume == 0 && body->nodes == 0)
        return within && count > 0 && sides[count - 1] < grid->dx ? TOO_THIN
               : facts->covered                                   ? COVERED
                                                                  : OUTSIDE;
    /* A sheet one cell thick fills at least 0.37 of the cells that it cuts. */
    const bool sheet = facts->full_cells == 0 && !grid_is_stretched(grid) &&
                       (double)facts->cut_cells > pow(5, solid_axes(grid)) &&
                       body->volume < 0.35 * cell * (double)facts->cut_cells;
    if (body->nodes == 0 || thinnest < 0.95 * grid->dx || sheet)
        return facts->backed > 0.9 * body->volume ? LINING : TOO_THIN;
    return facts->unseen > fmax(0.002 * body->volume, cell) && !facts->voxels ? PARTLY_THIN : SEEN;
}

static void write_axes(Text *text, const char *before, const bool chosen[3]) {
    for (int axis = 0, count = 0; axis < 3; axis++)
        if (chosen[axis])
            text_printf(text, "%s%c", count++ ? " and " : before, "xyz"[axis]);
}

static void write_factor(const CaseSolid *solid, double factor, Text *text) {
    if (solid->file && solid->scale[0] == solid->scale[1] && solid->scale[1] == solid->scale[2])
        text_printf(text, "set solids.%s.scale to %g", solid->name, solid->scale[0] * factor);
    else if (solid->file)
        text_printf(text, "multiply solids.%s.scale by %g", solid->name, factor);
    else
        text_printf(text, "multiply the lengths in solids.%s.inside by %g", solid->name, factor);
}

void body_text_describe(const Case *c, const Geometry *geometry, int index, Text *text) {
    static const char *const verdicts[] = {[SEEN] = "",
                                           [OUTSIDE] = "outside the box",
                                           [COVERED] = "covered by later solids",
                                           [TOO_SMALL] = "smaller than a cell",
                                           [TOO_THIN] = "thinner than a cell",
                                           [PARTLY_THIN] = "in part thinner than a cell",
                                           [LINING] = "a lining thinner than a cell"};
    const Grid *grid = &c->grid;
    const SolidBody *body = &geometry->solids->bodies[index];
    const BodyFacts *facts = &geometry->facts[index];
    const Verdict verdict = judge(c, geometry, index);
    text_printf(text, "%s: ", c->solids[index].name);
    if (body->volume > 0 || body->nodes > 0) {
        for (int axis = 0; axis < grid->dimensions; axis++)
            text_printf(
                text, "%s%g", axis ? " x " : "",
                round(10 * gauge_cells(grid, facts->middle[axis], body->extent[axis], axis)) / 10);
        text_printf(text, " cells, volume %.4g%s%s, %llu nodes%s", body->volume,
                    !c->units.si            ? ""
                    : grid->dimensions == 3 ? " m^3"
                                            : " m^2",
                    grid->dimensions == 3 ? "" : " per unit depth", (unsigned long long)body->nodes,
                    verdict == SEEN ? "" : "; ");
    }
    text_printf(text, "%s", verdicts[verdict]);
    const double factor = likely_factor(c, geometry, index);
    if (factor != 1) {
        text_printf(text, "; too %s: ", factor < 1 ? "large" : "small");
        write_factor(&c->solids[index], factor, text);
    }
    write_axes(text, "; wrapped across the periodic faces of ",
               (bool[]){facts->wrap[0] != 0, facts->wrap[1] != 0, facts->wrap[2] != 0});
    if (c->solids[index].file)
        write_axes(text, "; cut off at the periodic faces of ", facts->cut_off);
    if (body->nodes > 0 && (facts->voxels || grid_is_stretched(grid)))
        text_printf(text, "; a staircase, %s",
                    facts->voxels ? "as masks and voxels are" : "since the grid is stretched");
}

void body_text_describe_fluid(const Case *c, const Geometry *geometry, Text *text) {
    const Solids *solids = geometry->solids;
    double share = 1;
    for (int i = 0; i < solids->body_count; i++)
        share -= solids->bodies[i].volume / (c->grid.size[0] * c->grid.size[1] * c->grid.size[2]);
    text_printf(text, "%.4g %% of the box", 100 * fmax(share, 0));
    if (solids->region_count > 1)
        text_printf(text, ", in %d separate parts", solids->region_count);
}

static void write_bounds(const Grid *grid, const Bounds *bounds, Text *text) {
    for (int axis = 0, count = 0; axis < 3; axis++)
        if (!is_flat_axis(grid, axis))
            text_printf(text, "%s%c = %.3g to %.3g", count++ ? ", " : "", "xyz"[axis],
                        bounds -> low[axis], bounds -> high[axis]);
}

/* Returns whether it had a scale to advise. */
static bool write_whereabouts(const Case *c, const Geometry *geometry, int index, Text *text) {
    const Bounds *shape = &geometry->facts[index].shape, box = grid_box(&c->grid);
    const double factor = likely_factor(c, geometry, index);
    if (box_is_empty(shape))
        return false;
    text_printf(text, " It spans ");
    write_bounds(&c->grid, shape, text);
    text_printf(text, ", and the box ");
    write_bounds(&c->grid, &box, text);
    text_printf(text, ".");
    if (factor == 1)
        return false;
    text_printf(text, " If it is in %s, ",
                factor == 1e-3 ? "millimetres and the box in metres" : "another unit than the box");
    write_factor(&c->solids[index], factor, text);
    text_printf(text, ".");
    return true;
}

static void write_complaint(const Case *c, const Geometry *geometry, int index, Text *text) {
    const BodyFacts *facts = &geometry->facts[index];
    const Verdict verdict = judge(c, geometry, index);
    if (verdict == OUTSIDE && facts->voxels) {
        text_printf(text, "is empty. In a mask the dark, opaque pixels are solid, and of voxels "
                          "those from 0.5 up.");
    } else if (verdict == OUTSIDE) {
        text_printf(text, "lies outside the box, so the flow does not see it.");
        if (!write_whereabouts(c, geometry, index, text))
            text_printf(text, " Check its %s, and domain.origin.",
                        c->solids[index].file ? "scale and translate" : "\"inside\"");
    } else if (likely_factor(c, geometry, index) != 1) {
        text_printf(text, "is far %s.",
                    verdict == TOO_SMALL ? "smaller than a cell" : "out of scale with the box");
        write_whereabouts(c, geometry, index, text);
    } else if (verdict == COVERED) {
        text_printf(text, "is covered by the solids that follow it, since the later body holds an "
                          "overlap. Put it after them.");
    } else if (verdict != SEEN && verdict != LINING) {
        text_printf(text,
                    "%s %s than a cell of %.3g, so the flow %s. Refine domain.grid, or make it two "
                    "cells thick.",
                    verdict == PARTLY_THIN ? "has parts" : "is",
                    verdict == TOO_SMALL ? "smaller" : "thinner", c->grid.dx,
                    geometry->solids->bodies[index].nodes ? "may pass through it"
                                                          : "does not see it");
    }
}

void body_text_warn(const Case *c, const Geometry *geometry, int index, double crossing) {
    Text complaint = {0};
    write_complaint(c, geometry, index, &complaint);
    if (complaint.data)
        log_warning("solids.%s %s", c->solids[index].name, complaint.data);
    text_free(&complaint);
    if (crossing > MOST_CROSSING)
        log_warning(
            "solids.%s.velocity crosses the body's own surface, with %.0f %% of its speed "
            "there. A body's outline never moves, so this blows fluid through it. For a "
            "spin, check the centre; for a body in motion, hold it still and move the fluid.",
            c->solids[index].name, 100 * crossing);
}

Status body_text_refuse_no_fluid(const Case *c, const Geometry *geometry) {
    int largest = 0;
    for (int i = 1; i < c->solid_count; i++)
        if (geometry->solids->bodies[i].nodes > geometry->solids->bodies[largest].nodes)
            largest = i;
    const CaseSolid *solid = &c->solids[largest];
    Text text = {0};
    text_printf(&text, "there is no fluid in the box: solids.%s fills %s it.", solid->name,
                geometry->solids->bodies[largest].nodes == grid_nodes(&c->grid)
                    ? "all of"
                    : "what the others leave of");
    if (!write_whereabouts(c, geometry, largest, &text))
        text_printf(&text, " Check its %s, and whether it needs \"invert\": %s.",
                    geometry->facts[largest].voxels
                        ? "file, where dark pixels and voxels from 0.5 up are solid"
                    : solid->file ? "scale and translate"
                                  : "\"inside\"",
                    solid->invert ? "false" : "true");
    error_set("%s", text.data);
    text_free(&text);
    return STATUS_USAGE;
}
