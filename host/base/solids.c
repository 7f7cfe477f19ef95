#include "base/solids.h"

#include <stdlib.h>
#include <string.h>

void solids_free(Solids *solids) {
    if (!solids)
        return;
    free(solids->runs);
    free(solids->crossings);
    free(solids->shares);
    free(solids->faces);
    free(solids->bodies);
    free(solids);
}

/* How many records, each of which starts with a node, come before `node`. */
static size_t count_below(const void *records, size_t count, size_t size, size_t node) {
    size_t low = 0, high = count;
    while (low < high) {
        const size_t middle = low + (high - low) / 2;
        uint64_t found = 0;
        memcpy(&found, (const char *)records + middle * size, sizeof found);
        if (found < node)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

const SolidRun *solids_run(const Solids *solids, size_t node) {
    return solids->runs +
           (count_below(solids->runs, solids->run_count, sizeof(SolidRun), node + 1) - 1);
}

size_t solids_run_end(const Solids *solids, const SolidRun *run) {
    return run + 1 < solids->runs + solids->run_count ? (size_t)run[1].first : SIZE_MAX;
}

int solids_body(const Solids *solids, size_t node) {
    return solids ? solids_run(solids, node)->body : 0;
}

void solids_fill(const Solids *solids, size_t first, size_t count, int *bodies) {
    const SolidRun *run = solids ? solids_run(solids, first) : NULL;
    for (size_t i = 0; i < count; i++) {
        if (run && first + i == solids_run_end(solids, run))
            run++;
        bodies[i] = run ? run->body : 0;
    }
}

double solids_wetted(const Solids *solids, const Grid *grid, int face) {
    const int normal = face / 2, a = (normal + 1) % 3, b = (normal + 2) % 3;
    if (!solids || grid->periodic[normal])
        return 1;
    double area = 0;
    int at[3];
    at[normal] = face % 2 * (grid->n[normal] - 1);
    for (at[a] = 0; at[a] < grid->n[a]; at[a]++)
        for (at[b] = 0; at[b] < grid->n[b]; at[b]++)
            if (solids_body(solids, grid_node(grid, at)) == 0)
                area += grid->width[a][at[a]] * grid->width[b][at[b]];
    return area / (grid->size[a] * grid->size[b]);
}

double solids_distance(const Solids *solids, size_t node, const int offset[3]) {
    const size_t count = solids->crossing_count;
    for (size_t i = count_below(solids->crossings, count, sizeof(SolidCrossing), node);
         i < count && solids->crossings[i].node == node; i++)
        if (solids->crossings[i].direction == solids_direction(offset))
            return solids->crossings[i].distance;
    return 0.5;
}

const SolidShare *solids_shares_from(const Solids *solids, size_t node) {
    const size_t before =
        count_below(solids->shares, solids->share_count, sizeof(SolidShare), node);
    return before ? solids->shares + before : solids->shares;
}

const SolidFace *solids_face_parts(const Solids *solids, size_t node, int axis, size_t *count) {
    const SolidFace *faces = solids->faces;
    size_t end = count_below(faces, solids->face_count, sizeof *faces, node);
    *count = 0;
    for (; end < solids->face_count && faces[end].node == node && faces[end].axis <= axis; end++)
        *count += faces[end].axis == axis;
    return *count ? faces + (end - *count) : NULL;
}

bool solids_cut_cell(const Solids *solids, size_t node) {
    const size_t at = count_below(solids->shares, solids->share_count, sizeof(SolidShare), node);
    return at < solids->share_count && solids->shares[at].node == node;
}
