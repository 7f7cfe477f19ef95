#include "support.h"

#include "output/sampler.h"

/* Has the period 1 along each axis. */
static double wave(int field, const double p[3]) {
    return sin(2 * M_PI * p[0] + field) * cos(2 * M_PI * p[1] + 0.3) * cos(2 * M_PI * p[2]);
}

/* Has the period of n hexagonal rows, 1/n apart along x. */
static double hexagonal_wave(int field, const double p[3]) {
    return wave(field, (double[]){p[0], p[1] / sqrt(0.75), 0});
}

typedef enum { PERIODIC, WALLS, STRETCHED, HEXAGONAL, HEXAGONAL_WALLS, SOLID, KINDS } Kind;

static void use_box(Fixture *fixture, Kind kind, int n) {
    double widths[64];
    for (int i = 0; i < n; i++)
        widths[i] = (1 - 0.4 * cos(2 * M_PI * (i + 0.5) / n)) / n;
    const bool hexagonal = kind == HEXAGONAL || kind == HEXAGONAL_WALLS;
    const bool walls = kind == WALLS || kind == HEXAGONAL_WALLS;
    use_grid(fixture, (GridOptions){.dimensions = kind == SOLID ? 3 : 2,
                                    .n = {n, n, n},
                                    .walls = {walls, walls || kind == STRETCHED, true},
                                    .hexagonal = hexagonal,
                                    .origin = {-0.7, 3.1, 0.2},
                                    .dx = 1.0 / n,
                                    .width = {kind == STRETCHED ? widths : NULL,
                                              kind == STRETCHED ? widths : NULL}});
    fixture->value = hexagonal ? hexagonal_wave : wave;
}

static double error_of(Fixture *fixture, const double point[3], int axis) {
    static const int places[] = {FIELD_PRESSURE, FIELD_VELOCITY};
    Sampler sampler;
    sampler_create(&fixture->grid, NULL, point, axis, true, &sampler);
    double values[64][2], error = 0;
    assert_ok(sampler_read(&sampler, &fixture->fields, places, 2, values[0]));
    for (size_t i = 0; i < sampler.point_count; i++) {
        const double *at = sampler.points[i];
        for (int a = 0; a < 3; a++)
            assert_true(at[a] == (a == axis ? fixture->grid.position[a][i] : point[a]));
        for (int c = 0; c < 2; c++) {
            assert_true(isfinite(values[i][c]));
            error = fmax(error, fabs(values[i][c] - fixture->value(places[c], at)));
        }
    }
    sampler_free(&sampler);
    return error;
}

/* Of probes and profiles from one corner of the box to the other, both included. */
static double worst_error(Fixture *fixture, Kind kind, int n) {
    use_box(fixture, kind, n);
    const Grid *grid = &fixture->grid;
    double worst = 0;
    for (int i = 0; i <= 7; i++) {
        double point[3] = {0};
        for (int a = 0; a < grid->dimensions; a++)
            point[a] = grid->origin[a] + grid->size[a] * (a == 1 ? 7 - i : i) / 7;
        for (int axis = SAMPLER_POINT; axis < grid->dimensions; axis++)
            worst = fmax(worst, error_of(fixture, point, axis));
    }
    return worst;
}

static void interpolation_is_of_sixth_order(void **state) {
    for (Kind kind = 0; kind < KINDS; kind++) {
        const double coarse = worst_error(*state, kind, 24), fine = worst_error(*state, kind, 48);
        if (!(fine < 1e-5 && log2(coarse / fine) > 5.5))
            fail_msg("grid %d: the errors are %g and %g", kind, coarse, fine);
    }
}

static void a_thin_grid_is_constant_across(void **state) {
    Fixture *fixture = *state;
    use_grid(fixture, (GridOptions){.dimensions = 2, .n = {1, 3}, .walls = {false, true}, .dx = 1});
    Sampler sampler;
    sampler_create(&fixture->grid, NULL, (double[]){7.25, 0.125, 0}, SAMPLER_POINT, true, &sampler);
    double value = 0;
    assert_ok(sampler_read(&sampler, &fixture->fields, (int[]){FIELD_DENSITY}, 1, &value));
    assert_true(fabs(value - ramp(FIELD_DENSITY, (double[]){0, 0.125, 0})) < 1e-14);
    sampler_free(&sampler);
}

/* A plate one node thick, at y = 4, parts two fluids that have nothing in common. */
static double parted(int field, const double p[3]) {
    const double smooth = field + p[0] * (p[1] - 0.25 * p[0]) + 0.5 * p[1] * p[1];
    return p[1] <= 3.5 ? smooth : p[1] >= 4.5 ? 100 - smooth : -7;
}

static void nothing_comes_from_beyond_a_surface(void **state) {
    Fixture *fixture = *state;
    use_grid(fixture, (GridOptions){.dimensions = 2, .n = {16, 12}, .dx = 1});
    fixture->value = parted;
    const Solids plate = {.runs = (SolidRun[]){{0}, {64, 3, 0}, {80, 0, 0}}, .run_count = 3};
    static const double heights[] = {2.6, 3, 3.4, 3.5, 3.8, 4, 4.5, 4.9, 6.5};
    for (size_t i = 0; i < 2 * COUNT_OF(heights); i++) {
        Sampler sampler;
        const double point[3] = {7.3, heights[i / 2], 0};
        sampler_create(&fixture->grid, &plate, point, SAMPLER_POINT, i % 2, &sampler);
        double values[2];
        assert_ok(sampler_read(&sampler, &fixture->fields, (int[]){FIELD_PRESSURE, FIELD_SOLID}, 2,
                               values));
        assert_true(fabs(values[0] - parted(FIELD_PRESSURE, sampler.points[0])) < 1e-9);
        assert_true(values[1] == (fabs(point[1] - 4) < 0.5 ? 3 : 0));
        sampler_free(&sampler);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(interpolation_is_of_sixth_order),
        TEST(a_thin_grid_is_constant_across),
        TEST(nothing_comes_from_beyond_a_surface),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
