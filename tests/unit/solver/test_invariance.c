/* How the work is divided must not change a bit of the result: not the blocking, the batches of
 * steps, the number of buffers, nor a trip of the state through the host. */
#include "rig.h"

#include <stdlib.h>

enum { STEPS = 23 };

static void same_bits_however_divided(void **state) {
    Setup setup = *(const Setup *)*state;
    setup.tuning.depth = 1;
    Rig *plain = rig_create(&setup);
    for (int step = 0; step < STEPS; step++)
        assert_ok(solver_advance(plain->solver, 1));
    rig_read(plain);

    const struct {
        int depth, tile, slabs;
    } divisions[] = {{0, 0, 1}, {4, 3, 1}, {7, 5, 1}, {5, 1, 1}, {1, 0, 3}, {3, 2, 2}};
    for (size_t i = 0; i < sizeof divisions / sizeof divisions[0]; i++) {
        setup.tuning.depth = divisions[i].depth;
        setup.tuning.tile = divisions[i].tile;
        setup.slabs = divisions[i].slabs;
        Rig *divided = rig_create(&setup);
        rig_run(divided, STEPS);
        assert_same_state(plain, divided);
        for (int field = 0; field < FIELD_COUNT; field++)
            assert_memory_equal(plain->fields[field], divided->fields[field],
                                plain->nodes * sizeof(double));
        rig_free(divided);
    }

    for (int pause = 4; pause <= 5; pause++) {
        Rig *before = rig_create(&setup), *after = rig_create(&plain->setup);
        size_t bytes = 0;
        rig_run(before, pause);
        void *saved = rig_save(before, &bytes);
        rig_restore(after, saved, pause);
        rig_run(after, STEPS - pause);
        assert_same_state(plain, after);
        free(saved);
        rig_free(before);
        rig_free(after);
    }
    rig_free(plain);
}

#define CASE(...)                                                                                  \
    {                                                                                              \
#__VA_ARGS__, same_bits_however_divided, NULL, NULL, &(Setup) {                            \
            __VA_ARGS__                                                                            \
        }                                                                                          \
    }
#define SLIPS                                                                                      \
    { WALL_FREE_SLIP, WALL_CONDUCTING }
#define SLIDES                                                                                     \
    { WALL_MOVING, WALL_PSEUDO_VACUUM }
/* Narrow vectors give a short row enough strips for several tiles. */
#define MANY_STRIPS .tuning.width = 2

int main(void) {
    const struct CMUnitTest tests[] = {
        CASE(.collision = "bgk", .n = {19, 31}),
        CASE(.collision = "bgk", .n = {19, 31}, .tuning.path = PATH_NODE),
        CASE(.collision = "bgk", .n = {9, 11, 29}, .walls = {true, true, true},
             .precision = PRECISION_DOUBLE, .kinds = {SLIPS, {0}, SLIPS, {0}, SLIPS}, STEADY_FORCE),
        CASE(.collision = "blended", .n = {19, 31}, .walls = {true}, .kinds = {SLIPS, SLIDES},
             .wall_velocity[1] = {0, 0.02}, VARYING_FORCE),
        CASE(FULL, .collision = "regularized", .n = {8, 11, 29}, .lattice = "d3q27",
             .walls = {true}, .kinds = {SLIPS}),
        CASE(FULL, .collision = "regularized", .n = {8, 11, 29}, .lattice = "d3q27",
             .walls = {true, true, true}, .kinds = {SLIPS, {0}, SLIPS, {0}, SLIPS}),
        CASE(FULL, .collision = "blended", .n = {8, 31}, .walls = {true}, .stretched = {true, true},
             .precision = PRECISION_HALF),
        CASE(FULL, .model = "hybrid", .n = {19, 31}, .walls = {true, true}, .kinds = {SLIPS}),
        CASE(.collision = "bgk", .n = {19, 31}, .walls = {true}, .kinds = {SLIPS, SLIDES}, DISCS,
             MANY_STRIPS),
        CASE(FULL, .model = "flow", .collision = "blended", .n = {8, 11, 29},
             .stretched = {false, true}, .walls = {false, true}, .tuning.path = PATH_NODE, DISCS),
        CASE(.model = "bidirectional", .n = {20, 30}),
        CASE(.model = "bidirectional", .n = {21, 30}, .walls = {false, true}, MANY_STRIPS),
        CASE(FULL, .model = "bidirectional", .n = {21, 30}, .walls = {true, true}, MANY_STRIPS),
        CASE(FULL, .collision = "blended", .n = {21, 31}, .walls = {false, true}, .kinds[2] = SLIPS,
             .kinds[3] = SLIDES, MANY_STRIPS),
        CASE(FULL, .lattice = "octagonal", .n = {21, 31}, .walls = {false, true}, .kinds[2] = SLIPS,
             MANY_STRIPS),
        CASE(FULL, .model = "hybrid", .n = {21, 31}, MANY_STRIPS),
        CASE(FULL, .model = "bidirectional", .n = {8, 30}, .walls = {true}),
        CASE(FULL, .model = "bidirectional", .lattice = "octagonal", .n = {8, 31},
             .walls = {true, true}),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
