/* Both tests look at a few hundred nodes, whatever the size of the grid. A formula is judged by its
 * values between the nodes, exactly. Files and noise have only their nodes, and get more leeway. */
#include "initial/fields.h"

#include "base/log.h"
#include "geometry/gauge.h"

enum { SAMPLES = 512 };

typedef struct {
    Initial *initial;
    const InitialVector *vector;
    bool from_nodes;
} Subject;

/* In a solid, or so near one that a difference of nodes would reach it. */
static bool is_by_solid(const Initial *initial, size_t node) {
    bool near = false;
    for (int code = 0; code < 15 && initial->solids && !near; code++) {
        int offset[3] = {0};
        offset[code / 5] = code % 5 - 2;
        near = gauge_body_beside(&initial->c->grid, initial->solids, node, offset) != 0;
    }
    return near;
}

/* The vector and its derivative along an axis, at `distance` from a node. */
static Status look(const Subject *subject, size_t node, int axis, double distance, double value[3],
                   double slope[3]) {
    const double step = subject->initial->c->grid.dx * SMALL_STEP;
    double behind[3], ahead[3];
    TRY(initial_vector_near(subject->initial, subject->vector, node, axis, distance - step,
                            subject->from_nodes, behind));
    TRY(initial_vector_near(subject->initial, subject->vector, node, axis, distance + step,
                            subject->from_nodes, ahead));
    for (int c = 0; c < 3; c++) {
        value[c] = (ahead[c] + behind[c]) / 2;
        slope[c] = (ahead[c] - behind[c]) / (2 * step);
    }
    return STATUS_OK;
}

static double square(const double v[3]) {
    return v[0] * v[0] + v[1] * v[1] + v[2] * v[2];
}

static double gap(const double a[3], const double b[3]) {
    return sqrt(square((const double[]){a[0] - b[0], a[1] - b[1], a[2] - b[2]}));
}

typedef struct {
    double divergence, gradient; /* root mean squares */
    double steepest;
} Slopes;

static Status measure_slopes(const Subject *subject, Slopes *slopes) {
    const Grid *grid = &subject->initial->c->grid;
    *slopes = (Slopes){0};
    for (size_t sample = 0; sample < SAMPLES; sample++) {
        double divergence = 0, gradient = 0, value[3], slope[3];
        if (is_by_solid(subject->initial, initial_sample_node(grid, sample, -1, 0)))
            continue;
        for (int axis = 0; axis < grid->dimensions; axis++) {
            /* Nothing can vary along a periodic axis with one node, whatever the formula says. */
            if (grid->n[axis] == 1)
                continue;
            TRY(look(subject, initial_sample_node(grid, sample, -1, 0), axis, 0, value, slope));
            divergence += slope[axis];
            gradient += square(slope);
        }
        if (!isfinite(gradient))
            continue;
        slopes->divergence += divergence * divergence / SAMPLES;
        slopes->gradient += gradient / SAMPLES;
        slopes->steepest = fmax(slopes->steepest, sqrt(gradient));
    }
    slopes->divergence = sqrt(slopes->divergence);
    slopes->gradient = sqrt(slopes->gradient);
    return STATUS_OK;
}

static const char *key_of(const InitialVector *vector) {
    if (vector->from_file)
        return vector->field == FIELD_MAGNETIC ? "the magnetic field in initial.file"
                                               : "the velocity in initial.file";
    return vector->potential ? vector->potential_key : vector->key;
}

static bool has_noise(const InitialVector *vector) {
    bool noise = false;
    for (int c = 0; c < 3; c++)
        noise = noise || expression_uses(vector->components[c], VARIABLE_NODE);
    return noise;
}

static Status warn_of_divergence(Initial *initial, const InitialVector *vector) {
    const Case *c = initial->c;
    const bool magnetic = vector->field == FIELD_MAGNETIC;
    /* A flow that comes with its own density is compressive on purpose. */
    const bool is_wave = !magnetic && c->initial.density_kind == DENSITY_EXPRESSION &&
                         !expression_is_constant(c->initial.density);
    if (vector->potential || is_wave)
        return STATUS_OK;
    /* Noise in the flow is a usual trigger, and its compressive part soon dies as sound. */
    const Subject subject = {initial, vector, vector->from_file || (magnetic && has_noise(vector))};
    Slopes slopes;
    TRY(measure_slopes(&subject, &slopes));
    const double limit = subject.from_nodes ? 0.1 : magnetic ? 1e-3 : 0.05;
    const double round_off = 1e-5 * vector->peak / c->grid.size[0];
    if (slopes.divergence <= limit * slopes.gradient || slopes.divergence <= round_off)
        return STATUS_OK;
    log_warning("%s: %s is not solenoidal: its divergence is %.2g %% of its gradient. %s Correct "
                "it, or in 2D give %s instead.",
                c->source, key_of(vector), 100 * slopes.divergence / slopes.gradient,
                magnetic ? "The results will not be physical." : "It will launch sound waves.",
                vector->potential_key);
    return STATUS_OK;
}

typedef struct {
    double jump, kink; /* the largest changes of the value and of the slope across the seam */
} Seam;

static Status measure_seam(const Subject *subject, int axis, double period, Seam *seam) {
    const Grid *grid = &subject->initial->c->grid;
    const int last = grid->n[axis] - 1;
    /* The two sides are compared half-way between the last node and the first. */
    const double half = grid->width[axis][0] / 2;
    const double rest = grid->position[axis][0] - half + period - grid->position[axis][last];
    const double stagger = grid->hexagonal && axis == 1 ? grid->dx / 2 : 0;
    *seam = (Seam){0};
    for (size_t sample = 0; sample < SAMPLES / 4; sample++) {
        const size_t low = initial_sample_node(grid, sample, axis, 0);
        if (is_by_solid(subject->initial, low))
            continue;
        double value[2][3], slope[2][3];
        if (subject->from_nodes) {
            TRY(look(subject, low, axis, -half, value[0], slope[0]));
            TRY(look(subject,
                     initial_sample_node(grid, sample, axis, stagger > 0 ? last - 1 : last), axis,
                     stagger > 0 ? rest + 2 * half : rest, value[1], slope[1]));
        } else {
            /* Just inside both ends, so that a formula need not hold beyond the box. */
            const double inset = 4 * grid->dx * SMALL_STEP;
            TRY(look(subject, low, axis, inset, value[0], slope[0]));
            TRY(look(subject, low, axis, period - inset, value[1], slope[1]));
            for (int c = 0; c < 3; c++)
                value[1][c] += inset * (slope[0][c] + slope[1][c]);
        }
        seam->jump = fmax(seam->jump, gap(value[0], value[1]));
        seam->kink = fmax(seam->kink, gap(slope[0], slope[1]));
    }
    return STATUS_OK;
}

static void warn_not_periodic(const Case *c, const char *key, int axis, const char *evidence,
                              double share) {
    log_warning("%s: %s is not periodic along %c: %s across the edge of the box by %.3g %% of its "
                "peak. Fit it to domain.size, or put walls on that axis with boundaries.",
                c->source, key, "xyz"[axis], evidence, 100 * share);
}

/* The rows of a hexagonal grid cannot span the height that a formula was written for exactly. */
static double period_of(const Case *c, int axis, bool is_formula) {
    return c->grid.size[axis] / (axis == 1 && is_formula ? 1 + c->row_mismatch : 1);
}

static Status warn_of_seams(Initial *initial, const InitialVector *vector) {
    const Case *c = initial->c;
    const Subject subject = {initial, vector, vector->from_file};
    Slopes slopes;
    TRY(measure_slopes(&subject, &slopes));
    for (int axis = 0; axis < c->grid.dimensions && vector->peak > 0; axis++) {
        if (!c->grid.periodic[axis] || c->grid.n[axis] == 1)
            continue;
        Seam seam, spanned;
        TRY(measure_seam(&subject, axis, period_of(c, axis, !subject.from_nodes), &seam));
        TRY(measure_seam(&subject, axis, c->grid.size[axis], &spanned));
        const double jump = fmin(seam.jump, spanned.jump), kink = fmin(seam.kink, spanned.kink);
        const double leeway = subject.from_nodes ? 2 * c->grid.dx * slopes.steepest : 0;
        const double gentle = fmax(slopes.steepest, vector->peak / c->grid.size[axis]);
        if (jump > 0.01 * vector->peak + leeway)
            warn_not_periodic(c, key_of(vector), axis, "it jumps", jump / vector->peak);
        else if (!subject.from_nodes && kink > 0.2 * gentle)
            warn_not_periodic(c, key_of(vector), axis, "its slope jumps", kink / gentle);
    }
    return STATUS_OK;
}

/* What matters in a density is its departure from the mean, however small. */
static void warn_of_density_seams(const Case *c) {
    const Grid *grid = &c->grid;
    double low = INFINITY, high = -INFINITY, jumps[3] = {0};
    for (size_t sample = 0; sample < SAMPLES; sample++)
        for (int axis = -1; axis < grid->dimensions; axis++) {
            Arguments at = {.node = initial_sample_node(grid, sample, axis, 0)};
            grid_point(grid, at.node, at.point);
            const double value = expression_value(c->initial.density, &at);
            low = fmin(low, value);
            high = fmax(high, value);
            if (axis < 0 || !grid->periodic[axis] || grid->n[axis] == 1)
                continue;
            at.point[axis] += period_of(c, axis, true);
            jumps[axis] =
                fmax(jumps[axis], fabs(expression_value(c->initial.density, &at) - value));
        }
    for (int axis = 0; axis < 3; axis++)
        if (jumps[axis] > 0.05 * (high - low) + 1e-12)
            warn_not_periodic(c, "initial.density", axis, "it jumps", jumps[axis] / high);
}

Status initial_warn(Initial *initial) {
    for (int v = 0; v < 2; v++) {
        TRY(warn_of_divergence(initial, &initial->vectors[v]));
        TRY(warn_of_seams(initial, &initial->vectors[v]));
    }
    if (initial->c->initial.density_kind == DENSITY_EXPRESSION)
        warn_of_density_seams(initial->c);
    return STATUS_OK;
}
