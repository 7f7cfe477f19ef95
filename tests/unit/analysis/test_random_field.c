#include "support.h"

#include "analysis/random_field.h"
#include "analysis/spectra.h"
#include "base/memory.h"

#include <math.h>
#include <string.h>

#define UNIT (2 * M_PI / 3) /* the least wavenumber along x */

static double power_law(const void *exponent, double k) {
    return pow(k, *(const double *)exponent);
}

static RandomFieldOptions options_for(const Grid *grid, double top) {
    static const double exponent = -2;
    return (RandomFieldOptions){.grid = grid,
                                .box = {grid->size[0], grid->size[1], grid->size[2]},
                                .seed = 5,
                                .band = {2 * UNIT, top * UNIT},
                                .shape = power_law,
                                .shape_context = &exponent,
                                .energy = 0.75};
}

static Status read_random(void *field, size_t first, size_t count,
                          double *const values[FIELD_COUNT]) {
    for (int f = 0; f < FIELD_COUNT; f++)
        if (values[f])
            memset(values[f], 0, count * sizeof(double));
    random_field_add(field, first, count, values + FIELD_MAGNETIC);
    return STATUS_OK;
}

static void it_is_solenoidal_with_the_spectrum_asked_for(void **state) {
    (void)state;
    const Shape shapes[] = {{2, {32, 24, 1}, false},
                            {2, {32, 30, 1}, true},
                            {3, {24, 24, 23}, false},
                            {3, {24, 24, 1}, false},
                            {2, {29, 1, 1}, false}};
    for (size_t i = 0; i < 2 * COUNT_OF(shapes); i++) {
        const int top = i % 2 ? 10 : 4; /* rows by transform, and by polynomial */
        Bench bench;
        Spectra spectra = {0};
        RandomField *field = NULL;
        bench_create(shapes[i / 2], true, NULL, &bench);
        RandomFieldOptions options = options_for(&bench.grid, top);
        options.central = i == 0;
        assert_int_equal(random_field_create(&options, &field), STATUS_OK);
        const FieldSource source = {.grid = &bench.grid, .read = read_random, .context = field};
        assert_int_equal(spectra_measure_flow(&bench.waves, &source, &spectra), STATUS_OK);
        assert_int_equal(spectra_add_field(&bench.waves, &source, i == 0, &spectra), STATUS_OK);
        double total = 0;
        for (int s = 2; s <= top; s++)
            total += 1.0 / (s * s);
        for (int s = 0; s < spectra.shells; s++)
            assert_near(spectra.magnetic[s], s >= 2 && s <= top ? 0.75 / (s * s * total) : 0,
                        1e-13);
        assert_near(spectra.longitudinal_ratio, 0, 1e-13);
        spectra_free(&spectra);
        random_field_free(field);
        bench_free(&bench);
    }
}

/* The field at the point (1, 1.5), which is a node when n is a multiple of 3. */
static double sample(int n, uint64_t seed, int stream) {
    Bench bench;
    RandomField *field = NULL;
    bench_create((Shape){2, {n, n, 1}, false}, true, NULL, &bench);
    RandomFieldOptions options = options_for(&bench.grid, 9);
    options.seed = seed;
    options.stream = stream;
    assert_int_equal(random_field_create(&options, &field), STATUS_OK);
    const double point[] = {1, 1.5, 0};
    double at_node = 0;
    random_field_add(field, grid_nearest(&bench.grid, point), 1, (double *[3]){&at_node});
    random_field_free(field);
    bench_free(&bench);
    return at_node;
}

static void the_seed_fixes_it_on_any_grid(void **state) {
    (void)state;
    assert_near(sample(24, 1, 0), sample(51, 1, 0), 1e-13);
    assert_true(fabs(sample(24, 1, 0) - sample(24, 2, 0)) > 1e-3);
    assert_true(fabs(sample(24, 1, 0) - sample(24, 1, 1)) > 1e-3);
}

static void a_band_without_modes_is_refused(void **state) {
    (void)state;
    Bench bench;
    RandomField *field = NULL;
    bench_create((Shape){2, {3, 3, 1}, false}, true, NULL, &bench);
    const RandomFieldOptions options = options_for(&bench.grid, 9);
    assert_int_equal(random_field_create(&options, &field), STATUS_USAGE);
    assert_non_null(strstr(error_message(), "no mode"));
    assert_null(field);
    bench_free(&bench);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(it_is_solenoidal_with_the_spectrum_asked_for),
        cmocka_unit_test(the_seed_fixes_it_on_any_grid),
        cmocka_unit_test(a_band_without_modes_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
