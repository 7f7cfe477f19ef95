#include "support.h"

#include "analysis/interpolation.h"
#include "base/memory.h"

#include <math.h>
#include <stdlib.h>

typedef struct {
    int dimensions, n;
    bool walls, stretched, hexagonal;
} Kind;

/* A box off the origin, of side 1 but for the height of hexagonal rows. Walls are across y. */
static Grid make_grid(Kind kind) {
    double *width = memory_new((size_t)kind.n, sizeof *width);
    for (int i = 0; i < kind.n; i++)
        width[i] = (1 - 0.6 * cos(2 * M_PI * (i + 0.5) / kind.n)) / kind.n;
    Grid grid;
    grid_create(&(GridOptions){.dimensions = kind.dimensions,
                               .n = {kind.n, kind.n, kind.n},
                               .walls = {false, kind.walls},
                               .hexagonal = kind.hexagonal,
                               .origin = {100, -3, 7},
                               .dx = 1.0 / kind.n,
                               .width = {NULL, kind.stretched ? width : NULL}},
                &grid);
    free(width);
    return grid;
}

static double exact(const Grid *grid, size_t node, int field) {
    double at[3];
    grid_point(grid, node, at);
    for (int axis = 0; axis < 3; axis++)
        at[axis] = 2 * M_PI * (at[axis] - grid->origin[axis]) / grid->size[axis];
    return sin(at[0] + field) * cos(at[1] * (grid->periodic[1] ? 1 : 0.8) + 1) * cos(at[2] + 0.5);
}

typedef struct {
    Grid grid;
    size_t nodes_read;
} Source;

static Status give(void *context, size_t first, size_t count, double *const values[FIELD_COUNT]) {
    Source *source = context;
    source->nodes_read += count;
    for (int f = 0; f < FIELD_COUNT; f++)
        for (size_t i = 0; values[f] && i < count; i++)
            values[f][i] = exact(&source->grid, first + i, f);
    return STATUS_OK;
}

/* In pieces that cut across the rows. */
static double worst_error(Kind from, Kind to) {
    enum { PIECE = 37 };
    Source source = {.grid = make_grid(from)};
    Grid target = make_grid(to);
    Interpolation *interpolation = interpolation_create(
        &(FieldSource){.grid = &source.grid, .read = give, .context = &source}, &target);
    const FieldSource fields = interpolation_fields(interpolation);
    double first[PIECE], second[PIECE], worst = 0;
    double *const values[FIELD_COUNT] = {[FIELD_DENSITY] = first, [FIELD_MAGNETIC] = second};
    for (size_t node = 0, nodes = grid_nodes(&target); node < nodes; node++) {
        const size_t count = nodes - node < PIECE ? nodes - node : PIECE;
        if (node % PIECE == 0)
            assert_int_equal(fields.read(fields.context, node, count, values), STATUS_OK);
        const double error = fabs(first[node % PIECE] - exact(&target, node, FIELD_DENSITY)) +
                             fabs(second[node % PIECE] - exact(&target, node, FIELD_MAGNETIC));
        assert_true(isfinite(error));
        worst = fmax(worst, error);
    }
    assert_true(source.nodes_read <= 2 * grid_nodes(&source.grid));
    interpolation_free(interpolation);
    grid_free(&source.grid);
    grid_free(&target);
    return worst;
}

static void the_order_is_above_five_between_any_grids(void **state) {
    (void)state;
    static const Kind pairs[][2] = {
        {{.dimensions = 2, .n = 24}, {.dimensions = 2, .n = 50}},
        {{.dimensions = 2, .n = 24}, {.dimensions = 2, .n = 14}},
        {{.dimensions = 3, .n = 24}, {.dimensions = 3, .n = 19}},
        {{.dimensions = 2, .n = 24, .stretched = true}, {.dimensions = 2, .n = 50}},
        {{2, 24, .walls = true}, {2, 24, .walls = true, .stretched = true}},
        {{2, 24, .walls = true, .stretched = true}, {2, 24, .walls = true}},
        {{2, 24, .hexagonal = true}, {2, 34, .hexagonal = true}},
        {{2, 24, .walls = true, .hexagonal = true}, {2, 34, .walls = true}},
        {{.dimensions = 2, .n = 24}, {2, 24, .hexagonal = true}},
    };
    for (size_t i = 0; i < COUNT_OF(pairs); i++) {
        Kind from = pairs[i][0], to = pairs[i][1];
        const double coarse = worst_error(from, to);
        from.n *= 2;
        to.n *= 2;
        assert_near(coarse, 0, 2e-4);
        assert_near(worst_error(from, to), 0, coarse / 32);
    }
}

static void the_same_grid_keeps_its_bits(void **state) {
    (void)state;
    const Kind stretched = {3, 9, .walls = true, .stretched = true};
    const Kind hexagonal = {2, 10, .hexagonal = true};
    assert_true(worst_error(stretched, stretched) == 0);
    assert_true(worst_error(hexagonal, hexagonal) == 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_order_is_above_five_between_any_grids),
        cmocka_unit_test(the_same_grid_keeps_its_bits),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
