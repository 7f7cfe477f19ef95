#include "initial/statics.h"

#include "analysis/pressure.h"
#include "base/integers.h"
#include "base/memory.h"
#include "initial/fields.h"

#include <stdlib.h>

bool statics_has_force(const Case *c) {
    return vector_size(c->rotation) > 0 || vector_size(c->heat.buoyancy) > 0;
}

static Status read_force(void *context, size_t first, size_t count,
                         double *const values[FIELD_COUNT]) {
    const Statics *statics = context;
    const Case *c = statics->c;
    double *u = memory_new(4 * count, sizeof *u), *temperature = u + 3 * count;
    double *state[FIELD_COUNT] = {[FIELD_TEMPERATURE] =
                                      case_has_temperature(c) ? temperature : NULL};
    for (int axis = 0; axis < c->grid.dimensions && vector_size(c->rotation) > 0; axis++)
        state[FIELD_VELOCITY + axis] = u + (size_t)axis * count;
    const Status status = statics->state.read(statics->state.context, first, count, state);
    for (size_t a = 0; a < 3; a++) {
        const size_t p = (a + 1) % 3, q = (a + 2) % 3;
        for (size_t i = 0; values[a] && i < count; i++)
            values[a][i] =
                c->heat.buoyancy[a] * (temperature[i] - statics->reference) +
                2 * (u[p * count + i] * c->rotation[q] - u[q * count + i] * c->rotation[p]);
    }
    free(u);
    return status;
}

Status statics_balance(Statics *statics, Device *device, Waves *waves) {
    const Case *c = statics->c;
    FftOptions options = {.is_double = c->model.precision == PRECISION_DOUBLE,
                          .transforms = pressure_transforms(&c->grid)};
    TRY(fft_back_end_from_settings(&options.back_end));
    waves_create(&c->grid, options, device, waves);
    const FieldSource force = {.grid = &c->grid, .read = read_force, .context = statics};
    TRY(pressure_balance(waves, &statics->state, c->model.has_field));
    return statics_has_force(c) ? pressure_hold(waves, &force) : STATUS_OK;
}

/* Each profile gets the force summed over the fluid of its planes, and then their volumes. */
static Status sum_planes(Statics *statics) {
    const Grid *grid = &statics->c->grid;
    const size_t nodes = grid_nodes(grid), piece = size_min(waves_piece(grid), nodes);
    double *block = memory_new(3 * piece, sizeof *block);
    int *bodies = memory_new(piece, sizeof *bodies);
    double *force[FIELD_COUNT] = {block, block + piece, block + 2 * piece};
    Status status = STATUS_OK;
    for (size_t first = 0; first < nodes && status == STATUS_OK; first += piece) {
        const size_t count = size_min(nodes - first, piece);
        status = read_force(statics, first, count, force);
        solids_fill(statics->solids, first, count, bodies);
        for (size_t i = 0; i < count; i++) {
            int index[3];
            grid_index(grid, first + i, index);
            const double volume = grid_cell_volume(grid, first + i);
            for (int axis = 0; axis < 3 && !bodies[i]; axis++) {
                if (!statics->profiles[axis])
                    continue;
                statics->profiles[axis][index[axis]] += volume * force[axis][i];
                statics->profiles[axis][grid->n[axis] + index[axis]] += volume;
            }
        }
    }
    free(block);
    free(bodies);
    return status;
}

/* From those sums to a pressure with no mean. */
static void integrate(const Grid *grid, int axis, double *profile) {
    const int n = grid->n[axis];
    const double *volumes = profile + n, *position = grid->position[axis];
    double pressure = 0, last = 0, sum = 0, volume = 0;
    for (int i = 0; i < n; i++) {
        const double force = volumes[i] > 0 ? profile[i] / volumes[i] : 0;
        pressure += i > 0 ? (last + force) / 2 * (position[i] - position[i - 1]) : 0;
        last = force;
        profile[i] = pressure;
        sum += volumes[i] * pressure;
        volume += volumes[i];
    }
    for (int i = 0; i < n; i++)
        profile[i] -= sum / volume;
}

Status statics_find_profiles(Statics *statics) {
    const Case *c = statics->c;
    if (!statics_has_force(c) || !grid_has_walls(&c->grid) || case_has_face(c, wall_is_open) ||
        !initial_density_is_one(c))
        return STATUS_OK;
    for (int axis = 0; axis < c->grid.dimensions; axis++)
        if (!c->grid.periodic[axis])
            statics->profiles[axis] = memory_new(2 * (size_t)c->grid.n[axis], sizeof(double));
    TRY(sum_planes(statics));
    for (int axis = 0; axis < 3; axis++)
        if (statics->profiles[axis])
            integrate(&c->grid, axis, statics->profiles[axis]);
    return STATUS_OK;
}

void statics_add_density(const Statics *statics, double sound_speed, size_t first, size_t count,
                         double *density) {
    for (int axis = 0; axis < 3; axis++) {
        for (size_t i = 0; statics->profiles[axis] && i < count; i++) {
            int index[3];
            grid_index(&statics->c->grid, first + i, index);
            density[i] += statics->profiles[axis][index[axis]] / (sound_speed * sound_speed);
        }
    }
}

void statics_free(Statics *statics) {
    for (int axis = 0; axis < 3; axis++)
        free(statics->profiles[axis]);
}
