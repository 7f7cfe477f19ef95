#include "solver/solids/surroundings.h"

#include "base/memory.h"

#include <stdlib.h>
#include <string.h>

/* BEHIND_WALL, or the index brought round a periodic axis. */
static int index_along(const Layout *layout, int along, int index) {
    const int n = layout->n[along];
    if (index >= 0 && index < n)
        return index;
    return layout->walls[along] ? BEHIND_WALL : (index % n + n) % n;
}

static bool row_start(const Surroundings *around, int dm, int ds, size_t *first) {
    const int m = index_along(around->layout, ALONG_M, around->m + dm);
    const int s = index_along(around->layout, ALONG_S, around->s + ds);
    if (m == BEHIND_WALL || s == BEHIND_WALL)
        return false;
    *first = layout_node(around->layout, (int[]){0, m, s});
    return true;
}

static bool has_solid(const Surroundings *around, int dm, int ds) {
    size_t first = 0;
    if (!row_start(around, dm, ds, &first))
        return false;
    const size_t end = first + (size_t)around->layout->n[ALONG_X];
    const SolidRun *run = solids_run(around->solids, first);
    while (run->body == 0 && solids_run_end(around->solids, run) < end)
        run++;
    return run->body != 0;
}

static int reach_along(const Layout *layout, int along, int index) {
    const bool by_wall = layout->walls[along] && (index < 2 || index >= layout->n[along] - 2);
    return by_wall ? SURROUNDINGS_REACH : 2 * layout_has(layout, along);
}

bool surroundings_move_to(Surroundings *around, int m, int s) {
    const Solids *solids = around->solids;
    around->m = m;
    around->s = s;
    memset(around->filled, 0, sizeof around->filled);
    const size_t first = layout_node(around->layout, (int[]){0, m, s});
    const SolidShare *share = solids_shares_from(solids, first);
    if (solids->share_count > 0 && share < solids->shares + solids->share_count &&
        share->node < first + (size_t)around->layout->n[ALONG_X])
        return true;
    const int rows = reach_along(around->layout, ALONG_M, m);
    const int planes = reach_along(around->layout, ALONG_S, s);
    for (int ds = -planes; ds <= planes; ds++)
        for (int dm = -rows; dm <= rows; dm++)
            if (abs(dm * ds) <= 1 && has_solid(around, dm, ds))
                return true;
    return false;
}

void surroundings_free(Surroundings *around) {
    for (size_t i = 0; i < COUNT_OF(around->bodies); i++)
        for (size_t j = 0; j < COUNT_OF(around->bodies[0]); j++)
            free(around->bodies[i][j]);
}

int surroundings_body(Surroundings *around, int x, const int offset[3]) {
    const int i = SURROUNDINGS_REACH + offset[ALONG_M], j = SURROUNDINGS_REACH + offset[ALONG_S];
    const size_t nx = (size_t)around->layout->n[ALONG_X];
    if (!around->filled[i][j]) {
        size_t first = 0;
        if (!row_start(around, offset[ALONG_M], offset[ALONG_S], &first))
            return BEHIND_WALL;
        if (!around->bodies[i][j])
            around->bodies[i][j] = memory_new(nx, sizeof(int));
        solids_fill(around->solids, first, nx, around->bodies[i][j]);
        around->filled[i][j] = true;
    }
    const int index = index_along(around->layout, ALONG_X, x + offset[ALONG_X]);
    return index == BEHIND_WALL ? BEHIND_WALL : around->bodies[i][j][index];
}
