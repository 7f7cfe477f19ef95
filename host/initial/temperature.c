#include "initial/temperature.h"

#include "base/memory.h"
#include "initial/fields.h"

#include <stdlib.h>

typedef struct {
    const Case *c;
    const Solids *solids;
    Initial *initial;           /* or NULL, for the formula */
    double origin, sum, volume; /* the sum is of departures from the first value */
    TemperatureRange *range;
} Survey;

static Status add_piece(Survey *survey, size_t first, size_t count, double *values, int *bodies) {
    const Grid *grid = &survey->c->grid;
    if (survey->initial)
        TRY(initial_read(survey->initial, first, count,
                         (double *[FIELD_COUNT]){[FIELD_TEMPERATURE] = values}));
    else
        expression_fill(survey->c->heat.initial, grid, NULL, first, count, values);
    solids_fill(survey->solids, first, count, bodies);
    const bool stretched = grid_is_stretched(grid);
    for (size_t i = 0; i < count; i++) {
        if (bodies[i])
            continue;
        if (!isfinite(values[i]))
            return initial_refuse_temperature(survey->c, first + i);
        const double volume = stretched ? grid_cell_volume(grid, first + i) : 1;
        survey->origin = survey->volume > 0 ? survey->origin : values[i];
        survey->sum += volume * (values[i] - survey->origin);
        survey->volume += volume;
        survey->range->low = fmin(survey->range->low, values[i]);
        survey->range->high = fmax(survey->range->high, values[i]);
    }
    return STATUS_OK;
}

static Status look(Survey *survey) {
    const SampledRuns runs = initial_sample_runs(&survey->c->grid, INITIAL_SURVEY_NODES);
    double *values = memory_new(runs.length, sizeof *values);
    int *bodies = memory_new(runs.length, sizeof *bodies);
    *survey->range = (TemperatureRange){.low = INFINITY, .high = -INFINITY};
    Status status = STATUS_OK;
    for (size_t p = 0; p < runs.count && status == STATUS_OK; p++) {
        const NodeRun run = initial_sampled_run(&runs, p);
        status = add_piece(survey, run.first, run.count, values, bodies);
    }
    free(values);
    free(bodies);
    if (survey->volume > 0)
        survey->range->mean = survey->origin + survey->sum / survey->volume;
    else
        *survey->range = (TemperatureRange){0};
    return status;
}

Status temperature_of_formula(const Case *c, const Solids *solids, TemperatureRange *range) {
    if (!expression_is_constant(c->heat.initial))
        return look(&(Survey){.c = c, .solids = solids, .range = range});
    const double value = expression_value(c->heat.initial, NULL);
    *range = (TemperatureRange){value, value, value};
    return STATUS_OK;
}

Status temperature_at_start(Initial *initial, TemperatureRange *range) {
    return look(&(Survey){initial->c, initial->solids, initial, .range = range});
}
