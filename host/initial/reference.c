#include "initial/reference.h"

#include "base/memory.h"
#include "initial/fields.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The reference need only be near the mean, so a large grid is sampled. */
enum { SAMPLED_NODES = 1 << 20, WALL_SAMPLES = 256, COMPONENTS = FIELD_VORTICITY };

typedef struct {
    double sum, weight, peak;
} Mean;

static void add_sample(Mean *mean, double value, double weight) {
    mean->sum += weight * value;
    mean->weight += weight;
    mean->peak = fmax(mean->peak, fabs(value));
}

/* Zero unless the mean is more than `share` of the peak. That of a uniform value is exact. */
static double dominant_mean(const Mean *mean, double share) {
    const double value = mean->weight > 0 ? mean->sum / mean->weight : 0;
    if (!(fabs(value) > share * mean->peak))
        return 0;
    return fabs(value) > (1 - 1e-9) * mean->peak ? copysign(mean->peak, value) : value;
}

static Status average_volume(const Grid *grid, Initial *initial, Mean means[COMPONENTS]) {
    const SampledRuns runs = initial_sample_runs(grid, SAMPLED_NODES);
    const size_t piece = runs.length;
    const bool stretched = grid_is_stretched(grid);
    double *block = memory_new(COMPONENTS * piece, sizeof *block), *values[FIELD_COUNT] = {0};
    for (int f = 0; f < COMPONENTS; f++)
        if (f == FIELD_DENSITY || (f - FIELD_VELOCITY) % 3 < grid->dimensions)
            values[f] = block + (size_t)f * piece;
    Status status = STATUS_OK;
    for (size_t p = 0; p < runs.count && status == STATUS_OK; p++) {
        const NodeRun run = initial_sampled_run(&runs, p);
        status = initial_read(initial, run.first, run.count, values);
        for (size_t i = 0; i < run.count; i++) {
            const double volume = stretched ? grid_cell_volume(grid, run.first + i) : 1;
            for (size_t f = 0; f < COMPONENTS; f++)
                add_sample(&means[f], block[f * piece + i] - (f == FIELD_DENSITY), volume);
        }
    }
    free(block);
    return status;
}

static Status wall_sample(const Grid *grid, Initial *initial, int face, size_t sample,
                          double values[COMPONENTS]) {
    double point[3];
    const size_t node = initial_sample_face(grid, sample, face, point);
    memset(values, 0, COMPONENTS * sizeof *values);
    return initial_wall_values(initial, face, node, point, values + FIELD_VELOCITY,
                               values + FIELD_MAGNETIC);
}

static Status average_wall(const Case *c, Initial *initial, int face, Mean means[COMPONENTS]) {
    const Wall wall = {c->walls[face].velocity, c->walls[face].magnetic};
    for (size_t sample = 0; sample < WALL_SAMPLES; sample++) {
        double values[COMPONENTS];
        TRY(wall_sample(&c->grid, initial, face, sample, values));
        for (int axis = 0; axis < 3; axis++) {
            if (wall_holds_velocity(wall, axis == face / 2))
                add_sample(&means[FIELD_VELOCITY + axis], values[FIELD_VELOCITY + axis], 1);
            if (wall_holds_field(wall, axis == face / 2))
                add_sample(&means[FIELD_MAGNETIC + axis], values[FIELD_MAGNETIC + axis], 1);
        }
    }
    return STATUS_OK;
}

Status reference_choose(const Case *c, Initial *initial, ReferenceState *reference) {
    Mean volume[COMPONENTS] = {0}, walls[COMPONENTS] = {0};
    TRY(average_volume(&c->grid, initial, volume));
    for (int face = 0; face < FACE_COUNT; face++)
        if (!c->grid.periodic[face / 2])
            TRY(average_wall(c, initial, face, walls));
    /* A narrow jet, or one moving wall, leaves most of the fluid nearer to rest. */
    double chosen[COMPONENTS];
    for (int f = 0; f < COMPONENTS; f++)
        chosen[f] =
            walls[f].weight > 0 ? dominant_mean(&walls[f], 0.6) : dominant_mean(&volume[f], 0.25);
    for (int axis = 0; axis < 3; axis++)
        chosen[FIELD_VELOCITY + axis] *= c->grid.periodic[axis] && c->solid_count == 0;
    /* Pressure alone varies the density by about as much, and an open face brings it to 1. */
    const bool settled = fabs(chosen[FIELD_DENSITY]) > 1e-3 && !case_has_face(c, wall_is_open);
    reference->excess = settled ? chosen[FIELD_DENSITY] : 0;
    memcpy(reference->velocity, chosen + FIELD_VELOCITY, sizeof reference->velocity);
    memcpy(reference->magnetic, chosen + FIELD_MAGNETIC, sizeof reference->magnetic);
    return STATUS_OK;
}

Status reference_of_format_1(const Case *c, const Scheme *scheme, Initial *initial,
                             ReferenceState *reference) {
    *reference = (ReferenceState){0};
    if (!grid_has_walls(&c->grid) || strcmp(scheme->choice.model, "vector") != 0)
        return STATUS_OK;
    int axis = 0;
    while (c->grid.periodic[axis])
        axis++;
    double values[COMPONENTS];
    TRY(wall_sample(&c->grid, initial, 2 * axis, 0, values));
    memcpy(reference->magnetic, values + FIELD_MAGNETIC, sizeof reference->magnetic);
    return STATUS_OK;
}
