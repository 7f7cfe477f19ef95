#include "plan/openings.h"

#include "base/memory.h"
#include "initial/fields.h"
#include "plan/face_samples.h"

#include <math.h>
#include <stdlib.h>

/* A smooth start takes the time in which sound crosses the box this often. Its spectrum then has a
 * zero at each resonance of a straight channel, whether its ends are alike or not. */
#define START_CROSSINGS 8
/* The shares of the flow by which an inlet may differ from the initial state: in sum, and from
 * point to point. A file's nodes lie half a cell inside, where the walls have already slowed a
 * plug. */
static const double agreeing[2][2] = {{1e-3, 1e-2}, {0.02, 0.15}};
/* The changes of a closed region's density that draw a warning, and that are refused. */
#define NOTABLE_FILLING 0.01
#define MOST_FILLING 0.3
/* Of the flow through all inlets: what the samples leave uncertain. */
#define SAMPLING_ERROR 0.02
enum { MOMENTS = 256 };

static int inward_of(int face) {
    return face % 2 ? -1 : 1;
}

static Status compare_inlet(const Case *c, Initial *initial, int face, const FaceSamples *all,
                            bool *differs) {
    const int axis = face / 2;
    const InitialVector *flow = &initial->vectors[0];
    double sum = 0, spread = 0, size = 0;
    for (const FaceSample *s = all->samples; s < all->samples + all->count; s++) {
        double centre[3], u[3];
        grid_point(&c->grid, s->at.node, centre);
        const double distance = flow->from_file ? 0 : s->at.point[axis] - centre[axis];
        TRY(initial_vector_near(initial, flow, s->at.node, axis, distance, false, u));
        const double asked = face_sample_value(s, c->walls[face].motion[axis], c->initial.time);
        sum += s->area * (u[axis] - asked);
        spread += s->area * fabs(u[axis] - asked);
        size += s->area * fabs(asked);
    }
    const double *limits = agreeing[flow->from_file];
    *differs = !(fabs(sum) <= limits[0] * size && spread <= limits[1] * size);
    return STATUS_OK;
}

static bool pressure_differs(const Case *c, int face, const FaceSamples *all) {
    if (c->initial.density_kind == DENSITY_FILE || initial_pressure_axes(c) == 1U << face / 2)
        return false;
    bool differs = initial_pressure_axes(c) != 0;
    for (const FaceSample *s = all->samples; s < all->samples + all->count; s++)
        differs |= face_sample_value(s, c->walls[face].pressure, c->initial.time) != 0;
    return differs;
}

Status openings_compare(const Case *c, const Solids *solids, Initial *initial, unsigned *faces) {
    Status status = STATUS_OK;
    *faces = 0;
    for (int face = 0; face < FACE_COUNT && status == STATUS_OK; face++) {
        const VelocityWall kind = c->walls[face].velocity;
        if (kind != WALL_INLET && kind != WALL_PRESSURE)
            continue;
        FaceSamples all = face_samples(&c->grid, solids, face);
        bool differs = kind == WALL_PRESSURE && pressure_differs(c, face, &all);
        if (kind == WALL_INLET)
            status = compare_inlet(c, initial, face, &all, &differs);
        *faces |= (unsigned)differs << face;
        free(all.samples);
    }
    return status;
}

/* A part of the fluid that no link joins to the rest. */
typedef struct {
    bool has_way_out;
    int inlet;           /* one that feeds it, plus 1 */
    double volume;       /* roughly */
    double net, gross;   /* the volumes that have entered, and that have crossed either way */
    double worst_excess; /* of the net one, beyond what is uncertain */
} Region;

static Region *region_at(const Solids *solids, Region *regions, size_t node) {
    return regions + (solids ? solids_run(solids, node)->region : 0);
}

static void measure_regions(const Grid *grid, const Solids *solids, Region *regions) {
    const double box = grid->size[0] * grid->size[1] * grid->size[2];
    const double nodes = (double)grid_nodes(grid);
    regions[0].volume = solids ? 0 : box;
    for (size_t i = 0; solids && i < solids->run_count; i++) {
        const SolidRun *run = &solids->runs[i];
        const double length = fmin((double)solids_run_end(solids, run), nodes) - (double)run->first;
        regions[run->region].volume += run->body ? 0 : box * length / nodes;
    }
}

static void pour(const Case *c, const Solids *solids, int face, const FaceSamples *all, double time,
                 double dt, Region *regions) {
    for (const FaceSample *s = all->samples; s < all->samples + all->count; s++) {
        Region *region = region_at(solids, regions, s->at.node);
        const double volume =
            dt * s->area * face_sample_value(s, c->walls[face].motion[face / 2], time);
        region->has_way_out |= wall_is_open(c->walls[face].velocity);
        region->inlet = region->inlet == 0 && volume != 0 ? face + 1 : region->inlet;
        region->net += inward_of(face) * volume;
        region->gross += fabs(volume);
    }
}

static Status judge_regions(const Region *regions, int count, Text *warning) {
    const Region *worst = NULL;
    double filling = NOTABLE_FILLING;
    for (const Region *region = regions; region < regions + count; region++) {
        if (!region->has_way_out && region->worst_excess > filling * region->volume) {
            worst = region;
            filling = region->worst_excess / region->volume;
        }
    }
    if (!worst)
        return STATUS_OK;
    const int face = worst->inlet - 1;
    text_printf(warning,
                "boundaries.%c%c: this inlet has no way out%s, so the run would change the density "
                "by %.0f %%. Make a face \"outflow\" or give it a pressure, or let the inlets "
                "balance.",
                "xyz"[face / 2], "-+"[face % 2], count > 1 ? " past the solids" : "",
                100 * filling);
    return filling > MOST_FILLING ? FAIL(STATUS_USAGE, "%s", warning->data) : STATUS_OK;
}

static Status follow_inflow(const Case *c, const Solids *solids, const Timeline *timeline,
                            const FaceSamples all[FACE_COUNT], Text *warning) {
    const int count = solids ? solids->region_count : 1;
    Region *regions = memory_new((size_t)count, sizeof *regions);
    measure_regions(&c->grid, solids, regions);
    int moments = 1;
    for (int face = 0; face < FACE_COUNT; face++)
        moments = case_face_varies_in_time(c, face) ? MOMENTS : moments;
    const double dt = (timeline->end - timeline->start) / moments;
    for (int moment = 0; moment < moments; moment++) {
        const double time = timeline->start + (moment + fmod((moment + 1) * M_SQRT2, 1)) * dt;
        for (int face = 0; face < FACE_COUNT; face++)
            pour(c, solids, face, &all[face], time, dt, regions);
        /* Moments that a quick oscillation outruns add up as a random walk. */
        const double doubt = SAMPLING_ERROR + (moments > 1 ? 2 / sqrt(moment + 1) : 0);
        for (Region *r = regions; r < regions + count; r++)
            r->worst_excess =
                fmax(r->worst_excess, fabs(r->net) > doubt * r->gross ? fabs(r->net) : 0);
    }
    const Status status = judge_regions(regions, count, warning);
    free(regions);
    return status;
}

static double flow_rate_of(const Case *c, int face, const FaceSamples *all) {
    double rate = 0;
    for (const FaceSample *s = all->samples; s < all->samples + all->count; s++)
        rate += s->area * face_sample_value(s, c->walls[face].motion[face / 2], c->initial.time);
    return inward_of(face) * rate;
}

/* An inlet's normal velocity one sample further on. A wall that the fluid sticks to has its own. */
static double inflow_beside(const Case *c, const Solids *solids, int face, FaceSample sample,
                            int edge, double time) {
    const Grid *grid = &c->grid;
    const int normal = face / 2, axis = (normal + 1 + edge / 2) % 3, beside = 2 * axis + edge % 2;
    const double own = face_sample_value(&sample, c->walls[face].motion[normal], time);
    sample.at.point[axis] += (edge % 2 ? 1 : -1) * sample.widths[edge / 2];
    const double way = (sample.at.point[axis] - grid->origin[axis]) / grid->size[axis];
    if (way > 0 && way < 1)
        return solids_body(solids, grid_nearest(grid, sample.at.point))
                   ? 0
                   : face_sample_value(&sample, c->walls[face].motion[normal], time);
    const bool sticks = !grid->periodic[axis] &&
                        wall_holds_velocity((Wall){.velocity = c->walls[beside].velocity}, false);
    return sticks ? face_sample_value(&sample, c->walls[beside].motion[normal], time) : own;
}

static bool has_jump(const Case *c, const Solids *solids, int face, const FaceSamples *all,
                     double time) {
    double peak = 0, jump = 0;
    for (const FaceSample *s = all->samples; s < all->samples + all->count; s++) {
        const double own = face_sample_value(s, c->walls[face].motion[face / 2], time);
        peak = fmax(peak, fabs(own));
        for (int edge = 0; edge < 4; edge++)
            jump = fmax(jump, fabs(inflow_beside(c, solids, face, *s, edge, time) - own));
    }
    return jump > peak / 2;
}

static double start_steps(const Grid *grid, const Scheme *scheme, int face) {
    double length = grid->size[face / 2];
    for (int axis = 0; axis < grid->dimensions; axis++)
        length = grid->n[axis] > 1 ? fmax(length, grid->size[axis]) : length;
    return ceil(START_CROSSINGS * length / grid->dx / scheme->sound_speed);
}

Status openings_create(const Case *c, const Solids *solids, const Timeline *timeline,
                       const Scheme *scheme, Scales *scales, Openings *openings) {
    *openings = (Openings){0};
    if (!case_has_active_face(c))
        return STATUS_OK;
    openings->flow = throughflow_estimate(c, solids, scales, timeline->end - timeline->start);
    const bool estimates = c->time.speed == 0 && isnan(c->time.step);
    scales->velocity =
        fmax(scales->velocity, fmax(openings->flow.speed, estimates ? openings->flow.driven : 0));
    FaceSamples all[FACE_COUNT] = {0};
    for (int face = 0; face < FACE_COUNT; face++) {
        const CaseWall *wall = &c->walls[face];
        if (!case_face_is_active(c, face))
            continue;
        all[face] = face_samples(&c->grid, solids, face);
        openings->flow_rates[face] = flow_rate_of(c, face, &all[face]);
        openings->formulas[face] =
            wall_is_open(wall->velocity)
                ? formula_create((Expression *const[3]){wall->pressure}, &c->grid, timeline, 0)
                : formula_create(wall->motion, &c->grid, timeline, 0.5);
        if (wall->velocity == WALL_INLET)
            openings->has_jump |=
                has_jump(c, solids, face, &all[face], timeline->end - timeline->dt);
        if (scales->smooth_starts >> face & 1)
            openings->start_steps[face] = start_steps(&c->grid, scheme, face);
    }
    const Status status = follow_inflow(c, solids, timeline, all, &openings->stranded);
    for (int face = 0; face < FACE_COUNT; face++)
        free(all[face].samples);
    return status;
}

void openings_free(Openings *openings) {
    for (int face = 0; face < FACE_COUNT; face++)
        formula_free(openings->formulas[face]);
    text_free(&openings->stranded);
}

void openings_for_solver(const Openings *openings, FaceDrive drives[FACE_COUNT]) {
    for (int face = 0; face < FACE_COUNT; face++)
        drives[face] =
            (FaceDrive){formula_for_solver(openings->formulas[face]), openings->start_steps[face]};
}

double openings_last_start(const Openings *openings) {
    double last = 0;
    for (int face = 0; face < FACE_COUNT; face++)
        last = fmax(last, openings->start_steps[face]);
    return last;
}

void openings_describe(const Openings *openings, const Case *c, const Timeline *timeline, int face,
                       Text *text) {
    static const char *const kinds[] = {[WALL_MOVING] = "wall",
                                        [WALL_INLET] = "inlet",
                                        [WALL_PRESSURE] = "open",
                                        [WALL_OUTFLOW] = "outflow"};
    const CaseWall *wall = &c->walls[face];
    const bool si = c->units.si, varies = case_face_varies_in_time(c, face);
    text_printf(text, "%c%c %s", "xyz"[face / 2], "-+"[face % 2], kinds[wall->velocity]);
    if (varies)
        text_printf(text, ", changing in time");
    else if (wall->velocity == WALL_INLET)
        text_printf(text, ", flow rate about %.3g%s", openings->flow_rates[face],
                    !si                       ? ""
                    : c->grid.dimensions == 2 ? " m^2/s"
                                              : " m^3/s");
    else if (expression_is_constant(wall->pressure))
        text_printf(text, ", pressure %.9g%s",
                    c->units.density * (c->pressure_level + expression_value(wall->pressure, NULL)),
                    si ? " Pa" : "");
    if (openings->start_steps[face] > 0)
        text_printf(text,
                    "; it differs from the initial state, and starts smoothly until t = %.3g%s",
                    timeline->start + openings->start_steps[face] * timeline->dt, si ? " s" : "");
}
