#include "support.h"

#include "analysis/potentials.h"
#include "analysis/pressure.h"
#include "analysis/spectra.h"
#include "base/memory.h"

#include <math.h>
#include <stdlib.h>

enum { U = FIELD_VELOCITY, B = FIELD_MAGNETIC };

/* The first four resolve the formulas' waves; the first three are flat. */
static const Shape shapes[] = {
    {2, {96, 60, 1}, false}, {2, {37, 53, 1}, false}, {2, {24, 28, 1}, true},
    {3, {12, 14, 9}, false}, {2, {1, 32, 1}, false},  {2, {32, 1, 1}, false},
    {3, {8, 6, 1}, false},   {3, {1, 1, 7}, false},   {2, {15, 6, 1}, true},
    {2, {1, 8, 1}, true},    {2, {1, 1, 1}, false},   {2, {2, 2, 1}, true}};
enum { FLAT_SHAPES = 3, RESOLVED_SHAPES = 4 };

static void noise(const double phase[3], const double unit[3], size_t node,
                  double values[FIELD_COUNT]) {
    (void)phase, (void)unit;
    for (size_t f = U; f < B + 3; f++)
        values[f] = 0.2 + irregular(7 * node + f);
}

/* The curl of sin(2X + 3Y) ẑ, with a mean field; the flow is one wave, along (1, 2). */
static void solenoidal(const double phase[3], const double unit[3], size_t node,
                       double values[FIELD_COUNT]) {
    (void)node;
    const double wave = cos(2 * phase[0] + 3 * phase[1]);
    values[B] = 0.5 - 3 * unit[1] * wave;
    values[B + 1] = -0.25 + 2 * unit[0] * wave;
    values[U] = 2 * sin(phase[0] + 2 * phase[1]);
}

/* The gradient of 0.1 sin(3X − Y + 2Z). */
static void gradient(const double phase[3], const double unit[3], size_t node,
                     double values[FIELD_COUNT]) {
    (void)node;
    const double modes[] = {3, -1, 2};
    for (int c = 0; c < 3; c++)
        values[B + c] = 0.1 * modes[c] * unit[c] * cos(3 * phase[0] - phase[1] + 2 * phase[2]);
}

static void mixed(const double phase[3], const double unit[3], size_t node,
                  double values[FIELD_COUNT]) {
    double part[FIELD_COUNT] = {0};
    gradient(phase, unit, node, part);
    solenoidal(phase, unit, node, values);
    for (int c = 0; c < 3; c++)
        values[B + c] += part[B + c];
}

static double mean_square(const Bench *bench, Formula *formula, int vector) {
    double sum = 0, values[FIELD_COUNT];
    for (size_t node = 0; node < grid_nodes(&bench->grid); node++) {
        bench_evaluate(bench, formula, node, values);
        for (int c = 0; c < 3; c++)
            sum += values[vector + c] * values[vector + c];
    }
    return sum / (double)grid_nodes(&bench->grid);
}

static void shells_sum_to_the_energies(void **state) {
    (void)state;
    for (size_t s = 0; s < COUNT_OF(shapes); s++) {
        Bench bench;
        Spectra spectra = {0};
        bench_create(shapes[s], false, noise, &bench);
        assert_int_equal(spectra_measure_flow(&bench.waves, &bench.source, &spectra), STATUS_OK);
        assert_int_equal(spectra_add_field(&bench.waves, &bench.source, false, &spectra),
                         STATUS_OK);
        double kinetic = 0, magnetic = 0;
        for (int shell = 0; shell < spectra.shells; shell++) {
            kinetic += spectra.kinetic[shell];
            magnetic += spectra.magnetic[shell];
        }
        assert_near(2 * kinetic / mean_square(&bench, noise, U), 1, 1e-6);
        assert_near(2 * magnetic / mean_square(&bench, noise, B), 1, 1e-6);
        spectra_free(&spectra);
        bench_free(&bench);
    }
}

static void known_waves_give_known_means(void **state) {
    (void)state;
    for (size_t s = 0; s < RESOLVED_SHAPES; s++) {
        Bench bench;
        Spectra spectra = {0};
        bench_create(shapes[s], true, mixed, &bench);
        assert_int_equal(spectra_measure_flow(&bench.waves, &bench.source, &spectra), STATUS_OK);
        assert_int_equal(spectra_add_field(&bench.waves, &bench.source, false, &spectra),
                         STATUS_OK);
        const double k = 2 * M_PI * hypot(1 / bench.grid.size[0], 2 / bench.grid.size[1]);
        assert_near(spectra.kinetic[lround(k / spectra.shell_width)], 1, 1e-13);
        assert_near(spectra.magnetic[0], 0.3125 / 2, 1e-13);
        assert_near(
            spectra.longitudinal_ratio,
            sqrt(mean_square(&bench, gradient, B) / (mean_square(&bench, solenoidal, B) - 0.3125)),
            1e-13);
        if (s < FLAT_SHAPES)
            assert_near(spectra.mean_square_flux, 0.5, 1e-13);
        else
            assert_true(isnan(spectra.mean_square_flux));
        spectra_free(&spectra);
        bench_free(&bench);
    }
}

static void flux_includes_the_mean_field(void **state) {
    (void)state;
    for (size_t s = 0; s < FLAT_SHAPES; s++) {
        Bench bench;
        const double *flux = NULL;
        bench_create(shapes[s], true, mixed, &bench);
        assert_int_equal(potentials_flux(&bench.waves, &bench.source, &flux), STATUS_OK);
        const Grid *grid = &bench.grid;
        double sum = 0;
        for (size_t node = 0; node < grid_nodes(grid); node++) {
            double point[3];
            grid_point(grid, node, point);
            const double x = point[0] - grid->origin[0], y = point[1] - grid->origin[1];
            const double wave = sin(2 * M_PI * (2 * x / grid->size[0] + 3 * y / grid->size[1]));
            assert_near(flux[node] - flux[0], wave - 0.25 * x - 0.5 * y, 1e-12);
            sum += flux[node];
        }
        assert_near(sum, 0, 1e-10);
        bench_free(&bench);
    }
}

static void the_correction_is_minus_the_gradient_part(void **state) {
    (void)state;
    for (size_t i = 0; i < 2 * (size_t)RESOLVED_SHAPES; i++) {
        Bench bench;
        bench_create(shapes[i / 2], i % 2, mixed, &bench);
        assert_int_equal(potentials_correction(&bench.waves, &bench.source, false), STATUS_OK);
        for (size_t node = 0; node < grid_nodes(&bench.grid); node++) {
            double part[FIELD_COUNT];
            bench_evaluate(&bench, gradient, node, part);
            for (int c = 0; c < bench.grid.dimensions; c++)
                assert_near(bench_array(&bench, c, node), -part[B + c], i % 2 ? 1e-13 : 5e-6);
        }
        bench_free(&bench);
    }
}

static Status read_cleaned(void *context, size_t first, size_t count,
                           double *const values[FIELD_COUNT]) {
    const Bench *bench = context;
    TRY(bench->source.read(context, first, count, values));
    for (int c = 0; c < bench->grid.dimensions; c++)
        for (size_t i = 0; values[B + c] && i < count; i++)
            values[B + c][i] += bench_array(bench, c, first + i);
    return STATUS_OK;
}

/* Noise fills the waves at the Nyquist limit, where a careless projection is not real. */
static void cleaned_noise_has_no_longitudinal_part(void **state) {
    (void)state;
    for (size_t s = 0; s < COUNT_OF(shapes); s++) {
        Bench bench, second;
        Spectra spectra = {0};
        bench_create(shapes[s], true, noise, &bench);
        bench_create(shapes[s], true, noise, &second);
        assert_int_equal(potentials_correction(&bench.waves, &bench.source, false), STATUS_OK);
        const FieldSource cleaned = {.grid = &bench.grid, .read = read_cleaned, .context = &bench};
        assert_int_equal(spectra_measure_flow(&second.waves, &cleaned, &spectra), STATUS_OK);
        assert_int_equal(spectra_add_field(&second.waves, &cleaned, false, &spectra), STATUS_OK);
        assert_near(spectra.longitudinal_ratio, 0, 1e-13);
        spectra_free(&spectra);
        bench_free(&bench);
        bench_free(&second);
    }
}

static void central_cleaning_removes_the_central_divergence(void **state) {
    (void)state;
    enum { NX = 10, NY = 7 };
    Bench bench;
    bench_create((Shape){2, {NX, NY, 1}, false}, true, noise, &bench);
    assert_int_equal(potentials_correction(&bench.waves, &bench.source, true), STATUS_OK);
    double bx[NY][NX], by[NY][NX];
    double *const values[FIELD_COUNT] = {[B] = (double *)bx, [B + 1] = (double *)by};
    assert_int_equal(read_cleaned(&bench, 0, (size_t)NX * NY, values), STATUS_OK);
    for (int j = 0; j < NY; j++)
        for (int i = 0; i < NX; i++)
            assert_near(bx[j][(i + 1) % NX] - bx[j][(i + NX - 1) % NX] + by[(j + 1) % NY][i] -
                            by[(j + NY - 1) % NY][i],
                        0, 1e-14);
    bench_free(&bench);
}

/* Taylor and Green's cells in the x-y plane, whose pressure is known, across a sheared field. */
static void cells(const double phase[3], const double unit[3], size_t node,
                  double values[FIELD_COUNT]) {
    (void)node;
    values[U] = unit[1] * sin(phase[0]) * cos(phase[1]);
    values[U + 1] = -unit[0] * cos(phase[0]) * sin(phase[1]);
    values[B] = 2 * sin(phase[1]);
    values[FIELD_DENSITY] =
        cos(2 * phase[1]) +
        (unit[1] * unit[1] * cos(2 * phase[0]) + unit[0] * unit[0] * cos(2 * phase[1])) / 4;
}

/* A Beltrami flow's pressure is −u²/2. This one varies along all three axes of a cube. */
static void beltrami(const double phase[3], const double unit[3], size_t node,
                     double values[FIELD_COUNT]) {
    (void)node, (void)unit;
    values[FIELD_DENSITY] = 1.5;
    for (int c = 0; c < 3; c++) {
        values[U + c] = sin(phase[(c + 2) % 3]) + cos(phase[(c + 1) % 3]);
        values[B + c] = 0.5 * values[U + c]; /* free of force */
        values[FIELD_DENSITY] -= values[U + c] * values[U + c] / 2;
    }
}

static void pressure_matches_exact_solutions(void **state) {
    (void)state;
    for (size_t s = 0; s <= RESOLVED_SHAPES; s++) {
        const bool cube = s == RESOLVED_SHAPES;
        Bench bench;
        bench_create(cube ? (Shape){3, {10, 10, 10}, false} : shapes[s], true,
                     cube ? beltrami : cells, &bench);
        assert_int_equal(pressure_balance(&bench.waves, &bench.source, true), STATUS_OK);
        for (size_t node = 0; node < grid_nodes(&bench.grid); node++) {
            double exact[FIELD_COUNT];
            bench_evaluate(&bench, bench.formula, node, exact);
            assert_near(bench_array(&bench, 0, node), exact[FIELD_DENSITY], 1e-12);
        }
        bench_free(&bench);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(shells_sum_to_the_energies),
        cmocka_unit_test(known_waves_give_known_means),
        cmocka_unit_test(flux_includes_the_mean_field),
        cmocka_unit_test(the_correction_is_minus_the_gradient_part),
        cmocka_unit_test(cleaned_noise_has_no_longitudinal_part),
        cmocka_unit_test(central_cleaning_removes_the_central_divergence),
        cmocka_unit_test(pressure_matches_exact_solutions),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
