#include "plan/heat.h"

#include "base/log.h"
#include "base/memory.h"
#include "case/layers.h"
#include "initial/fields.h"
#include "initial/temperature.h"
#include "plan/face_samples.h"
#include "plan/golden.h"

#include <stdlib.h>

enum { MOMENTS = 64, SOURCE_SAMPLES = 4096, SOLID_SAMPLES = 1024 };
/* Across a thermal layer. */
#define FEWEST_CELLS 2.0

typedef struct {
    double low, high;
} Span;

/* Over the run, or with time.steps the longest that it can be. */
static double duration_of(const Case *c) {
    if (c->time.steps < 0)
        return case_duration(c);
    const double diffusive = c->grid.dx * c->grid.dx / (6 * c->heat.diffusivity);
    return (double)c->time.steps * (isnan(c->time.step) ? diffusive : c->time.step);
}

/* fmin and fmax pass over a NaN. What is not finite is refused where it is tabulated. */
static void widen(Span *span, const Case *c, const Expression *formula, Arguments at) {
    for (int moment = 0; moment < (expression_uses(formula, VARIABLE_T) ? MOMENTS : 1); moment++) {
        at.t = c->initial.time + duration_of(c) * fmod(moment * GOLDEN, 1);
        const double value = expression_value(formula, &at);
        if (isfinite(value))
            *span = (Span){fmin(span->low, value), fmax(span->high, value)};
    }
}

static void widen_at_node(Span *span, const Case *c, const Expression *formula, size_t node) {
    Arguments at = {.node = node};
    grid_point(&c->grid, node, at.point);
    widen(span, c, formula, at);
}

/* Of a face, or over the nodes at which the rows enter and leave a solid. */
static Span span_on_wall(const Heat *heat, const Case *c, const Solids *solids, int wall) {
    Span span = {INFINITY, -INFINITY};
    if (wall < FACE_COUNT) {
        const FaceSamples face = face_samples(&c->grid, solids, wall);
        for (int i = 0; i < face.count; i++)
            widen(&span, c, heat->values[wall], face.samples[i].at);
        free(face.samples);
        return span;
    }
    for (size_t i = 0, taken = 0; i < solids->run_count; i++) {
        const SolidRun *run = &solids->runs[i];
        if (run->body != 1 + wall - FACE_COUNT || taken++ % (1 + solids->run_count / SOLID_SAMPLES))
            continue;
        if (i > 0)
            widen_at_node(&span, c, heat->values[wall], run->first);
        if (i + 1 < solids->run_count)
            widen_at_node(&span, c, heat->values[wall], run[1].first - 1);
    }
    return span;
}

static double peak_of(Span span) {
    return fmax(fmax(span.high, -span.low), 0);
}

static Status source_peak(const Case *c, const Solids *solids, double *peak) {
    Span span = {0, 0};
    for (size_t sample = 0; c->heat.source && sample < SOURCE_SAMPLES; sample++) {
        Arguments at = {.node = initial_sample_node(&c->grid, sample, -1, 0), .t = c->initial.time};
        grid_point(&c->grid, at.node, at.point);
        if (solids_body(solids, at.node))
            continue;
        if (!isfinite(expression_value(c->heat.source, &at)))
            return initial_refuse(c, "heat_source", "is not finite", at.node,
                                  "Keep the formula finite there.");
        widen(&span, c, c->heat.source, at);
    }
    *peak = peak_of(span);
    return STATUS_OK;
}

/* What sources and gradients put in. */
typedef struct {
    double flux;       /* per area of the box's section */
    double difference; /* that it makes by conduction alone */
    bool escapes;      /* a held temperature or an open face takes it out */
} Heating;

static Status survey_walls(Heat *heat, const Case *c, const Solids *solids, const Scales *scales,
                           Heating *heating) {
    const double kappa = c->heat.diffusivity, duration = duration_of(c);
    const double width = 2 * scales_length(scales, &c->grid);
    heating->escapes = case_has_face(c, wall_is_crossed);
    for (int wall = 0; wall < FACE_COUNT + c->solid_count; wall++) {
        const ThermalWall kind = case_thermal_wall(c, wall)->kind;
        if (kind == WALL_INSULATED)
            continue;
        const Span span = span_on_wall(heat, c, solids, wall);
        heat->held |= wall >= FACE_COUNT || !wall_is_crossed(c->walls[wall].velocity);
        if (kind == WALL_HELD) {
            heat->low = fmin(heat->low, span.low);
            heat->high = fmax(heat->high, span.high);
            heating->escapes = true;
            continue;
        }
        const double depth = wall < FACE_COUNT ? c->grid.size[wall / 2] : scales->solids.length;
        heating->flux = fmax(heating->flux, kappa * peak_of(span));
        heating->difference =
            fmax(heating->difference, peak_of(span) * fmin(depth, sqrt(kappa * duration)));
    }
    double source = 0;
    TRY(source_peak(c, solids, &source));
    heating->flux += source * width;
    heating->difference += source * fmin(duration, width * width / (8 * kappa));
    return STATUS_OK;
}

/* Whether the buoyancy is along a channel with no ends, where only friction holds it back. */
static bool is_endless(const Case *c, const Scales *scales, int axis) {
    return c->grid.periodic[axis] && (scales->wall_axis >= 0 || c->grid.n[axis] == 1);
}

static void set_speeds(Heat *heat, const Case *c, const Scales *scales, const Heating *heating) {
    const double *buoyancy = c->heat.buoyancy, lift = vector_size(buoyancy);
    const double half = scales_length(scales, &c->grid), duration = duration_of(c);
    double endless = 0;
    for (int axis = 0; axis < 3; axis++) {
        const bool is_free = is_endless(c, scales, axis);
        heat->height += fabs(buoyancy[axis]) / lift * (is_free ? 2 * half : c->grid.size[axis]);
        endless = hypot(endless, is_free ? buoyancy[axis] : 0);
    }
    const double fall = lift * heat->height;
    const double gathered = heating->escapes ? 0 : heating->flux * duration / (2 * half);
    const double excess = fmax(heat->high - heat->reference, heat->reference - heat->low);
    /* Convection keeps the difference that a flux makes far below that of conduction. */
    heat->speed = fmax(sqrt(fall * (heat->high - heat->low)),
                       fmin(sqrt(fall * heating->difference), 2 * cbrt(fall * heating->flux)));
    heat->head = sqrt(fall * (excess + gathered));
    heat->rayleigh =
        fall * heat->difference * pow(heat->height, 2) / (c->fluid.viscosity * c->heat.diffusivity);
    const double time =
        fmin(fmin(duration, half * half / (2 * c->fluid.viscosity)), 1 / c->fluid.friction);
    if (c->time.speed == 0)
        heat->speed = fmax(heat->speed, endless * (excess + heating->difference + gathered) * time);
}

static Status survey(Heat *heat, const Case *c, const Solids *solids, const Scales *scales) {
    TemperatureRange start;
    TRY(temperature_of_formula(c, solids, &start));
    heat->mean = start.mean;
    heat->reference = isnan(c->heat.reference) ? start.mean : c->heat.reference;
    heat->low = fmin(start.low, start.mean - scales->coldest);
    heat->high = fmax(start.high, start.mean + scales->warmest);
    Heating heating = {0};
    TRY(survey_walls(heat, c, solids, scales, &heating));
    heat->bounded = heating.flux == 0 && !c->heat.source && !c->initial.file;
    heat->difference = heat->high - heat->low + heating.difference;
    if (vector_size(c->heat.buoyancy) > 0)
        set_speeds(heat, c, scales, &heating);
    return STATUS_OK;
}

Status heat_create(const Case *c, const Bodies *bodies, Scales *scales, Heat **result) {
    *result = NULL;
    if (!case_has_temperature(c))
        return STATUS_OK;
    Heat *heat = *result = memory_new(1, sizeof *heat);
    for (int wall = 0; wall < FACE_COUNT + c->solid_count; wall++) {
        const Expression *value = case_thermal_wall(c, wall)->value;
        heat->values[wall] = wall < FACE_COUNT
                                 ? expression_copy(value)
                                 : bodies_wrapped(bodies, c, wall - FACE_COUNT, value);
    }
    TRY(survey(heat, c, bodies ? bodies->geometry->solids : NULL, scales));
    for (int wall = 0; wall < FACE_COUNT + c->solid_count; wall++) {
        if (case_thermal_wall(c, wall)->kind == WALL_HELD)
            expression_add(&heat->values[wall], -heat->mean);
        else
            expression_scale(&heat->values[wall], c->grid.dx);
    }
    /* A resumed run's scales hold the free fall already. */
    heat->stream = scales->velocity > heat->speed ? scales->velocity : 0;
    scales->velocity = fmax(scales->velocity, heat->speed);
    scales->reference.temperature = heat->mean;
    return STATUS_OK;
}

void heat_set_timeline(Heat *heat, const Case *c, const Timeline *timeline) {
    formula_free(heat->source);
    heat->source = formula_create((Expression *[3]){c->heat.source}, &c->grid, timeline, 0);
    for (int wall = 0; wall < FACE_COUNT + c->solid_count; wall++) {
        formula_free(heat->formulas[wall]);
        heat->formulas[wall] =
            formula_create((Expression *[3]){heat->values[wall]}, &c->grid, timeline, 0.5);
        heat->drives[wall] = (ThermalDrive){case_thermal_wall(c, wall)->kind,
                                            formula_for_solver(heat->formulas[wall])};
    }
}

void heat_free(Heat *heat) {
    if (!heat)
        return;
    formula_free(heat->source);
    for (int wall = 0; wall < THERMAL_WALLS; wall++) {
        formula_free(heat->formulas[wall]);
        expression_free(heat->values[wall]);
    }
    free(heat);
}

void heat_describe_numbers(const Heat *heat, const Case *c, Text *text) {
    const bool si = c->units.si;
    if (heat->height > 0)
        text_printf(text, "Ra = %.4g, ", heat->rayleigh);
    text_printf(text, "Pr = %.4g (difference %.4g%s", c->fluid.viscosity / c->heat.diffusivity,
                heat->difference, si ? " K" : "");
    if (heat->height > 0)
        text_printf(text, ", height %.4g%s, free-fall speed %.4g%s, no buoyancy at T = %.9g%s",
                    heat->height, si ? " m" : "", heat->speed, si ? " m/s" : "", heat->reference,
                    si ? " K" : "");
    text_printf(text, ")");
}

void heat_describe_walls(const Case *c, Text *text) {
    static const char *const kinds[] = {"insulated", "with a gradient", "held"};
    const char *separator = "";
    for (int kind = WALL_HELD; kind >= WALL_INSULATED; kind--) {
        int count = 0;
        for (int wall = 0; wall < FACE_COUNT + c->solid_count; wall++) {
            if ((wall < FACE_COUNT && c->grid.periodic[wall / 2]) ||
                (int)case_thermal_wall(c, wall)->kind != kind)
                continue;
            text_printf(text, "%s", count++ ? ", " : separator);
            if (wall < FACE_COUNT)
                text_printf(text, "%c%c", "xyz"[wall / 2], "-+"[wall % 2]);
            else
                text_printf(text, "%s", c->solids[wall - FACE_COUNT].name);
        }
        if (count > 0) {
            text_printf(text, " %s", kinds[kind]);
            separator = "; ";
        }
    }
}

/* The widest beside a wall that heat crosses. */
static double wall_cell(const Case *c) {
    double cell = 0;
    for (int wall = 0; wall < FACE_COUNT + c->solid_count; wall++) {
        const int axis = wall / 2;
        if (case_thermal_wall(c, wall)->kind == WALL_INSULATED)
            continue;
        if (wall >= FACE_COUNT)
            cell = fmax(cell, c->grid.dx);
        else if (!wall_is_crossed(c->walls[wall].velocity))
            cell = fmax(cell, c->grid.width[axis][wall % 2 ? c->grid.n[axis] - 1 : 0]);
    }
    return cell;
}

/* A layer is the difference over its slope at the wall. Convection's Nusselt number is about
 * 0.15 Ra^0.29, and a stream's √Re Pr^⅓; both go with the Péclet number where Pr is low. A flow
 * that varies along one axis alone carries no heat along it. */
void heat_advise(const Heat *heat, const Case *c, double length) {
    const Grid *grid = &c->grid;
    if (!heat->held || heat->difference == 0 ||
        (grid->n[0] > 4) + (grid->n[1] > 4) + (grid->n[2] > 4) < 2)
        return;
    const double prandtl = c->fluid.viscosity / c->heat.diffusivity;
    const double fall = vector_size(c->heat.buoyancy) * heat->height;
    const double reached = fall > 0 ? fmin(pow(heat->speed, 2) / (fall * heat->difference), 1) : 0;
    const double nusselt = 0.15 * pow(reached * heat->rayleigh * prandtl / (prandtl + 0.2), 0.29);
    const double peclet = heat->stream * length / c->heat.diffusivity;
    const double layer = fmin(nusselt > 1 ? heat->height / (2 * nusselt) : INFINITY,
                              2 * length / sqrt(peclet / cbrt(fmax(prandtl, 1))));
    const double cells = layer / wall_cell(c);
    if (cells < FEWEST_CELLS)
        log_warning("the thermal layer is unresolved: it will be about %.3g thick, which is %.2g "
                    "cells, so the heat flux will be off. Refine domain.grid %.0f times or more%s.",
                    layer, cells, ceil(2 * FEWEST_CELLS / cells), layers_offer_gathering(c));
}
