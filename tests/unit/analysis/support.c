#include "support.h"

#include <math.h>
#include <string.h>

double irregular(size_t index) {
    return sin(0.7 * (double)index * (double)index + 1);
}

void bench_evaluate(const Bench *bench, Formula *formula, size_t node, double values[FIELD_COUNT]) {
    double phase[3], unit[3];
    grid_point(&bench->grid, node, phase);
    for (int axis = 0; axis < 3; axis++) {
        unit[axis] = 2 * M_PI / bench->grid.size[axis];
        phase[axis] = (phase[axis] - bench->grid.origin[axis]) * unit[axis];
    }
    memset(values, 0, FIELD_COUNT * sizeof *values);
    formula(phase, unit, node, values);
    if (bench->grid.dimensions == 2)
        values[FIELD_VELOCITY + 2] = values[FIELD_MAGNETIC + 2] = 0;
}

static Status read_formula(void *context, size_t first, size_t count,
                           double *const values[FIELD_COUNT]) {
    const Bench *bench = context;
    for (size_t i = 0; i < count; i++) {
        double at[FIELD_COUNT];
        bench_evaluate(bench, bench->formula, first + i, at);
        for (int f = 0; f < FIELD_COUNT; f++)
            if (values[f])
                values[f][i] = at[f];
    }
    return STATUS_OK;
}

void bench_create(Shape shape, bool is_double, Formula *formula, Bench *bench) {
    grid_create(&(GridOptions){.dimensions = shape.dimensions,
                               .n = {shape.n[0], shape.n[1], shape.n[2]},
                               .hexagonal = shape.hexagonal,
                               .origin = {-1, 0.5, 2},
                               .dx = 3.0 / shape.n[0]},
                &bench->grid);
    waves_create(&bench->grid, (FftOptions){.is_double = is_double}, NULL, &bench->waves);
    bench->formula = formula;
    bench->source = (FieldSource){.grid = &bench->grid, .read = read_formula, .context = bench};
}

void bench_free(Bench *bench) {
    waves_free(&bench->waves);
    grid_free(&bench->grid);
}

double bench_array(const Bench *bench, int index, size_t node) {
    double value = 0;
    waves_get(&bench->waves, index, node, 1, &value);
    return value;
}
