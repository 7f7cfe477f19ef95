/* Moves ranges of this rank's nodes between the device and the host. */
#include "base/integers.h"
#include "base/ranks.h"
#include "solver/internal.h"

size_t transfer_reach(const Solver *solver, size_t first, size_t count, int *rank) {
    const Layout *layout = &solver->blueprint.layout;
    size_t end = 0;
    for (*rank = -1; end <= first;) {
        ++*rank;
        end = (size_t)blueprint_cut(layout, layout->n[ALONG_S], ranks_count(), *rank + 1) *
              layout_plane_nodes(layout);
    }
    return size_min(size_min(count, end - first), FIELD_PIECE);
}

static size_t values_per_node(const Solver *solver, const Request *request) {
    if (request->move == READ_STATE || request->move == WRITE_STATE)
        return (size_t)solver->blueprint.layout.kinetics->state_channels;
    return request->move == READ_FIELDS ? (size_t)__builtin_popcount(request->wanted)
                                        : IMPOSED_COUNT;
}

size_t transfer_bytes(const Solver *solver, const Request *request) {
    return request->count * values_per_node(solver, request) * solver->blueprint.layout.scalar_size;
}

/* Copies the staging buffer to or from its place in the request's data, which is [node][channel]
 * for the state and [field][node] otherwise. */
static void copy_staging(Solver *solver, const Request *request, size_t done, size_t count,
                         char *data) {
    const bool by_node = request->move == READ_STATE || request->move == WRITE_STATE;
    const size_t values = values_per_node(solver, request);
    const size_t unit = solver->blueprint.layout.scalar_size * (by_node ? values : 1);
    for (size_t run = 0; run < (by_node ? 1 : values); run++) {
        char *place = data + (run * request->count + done) * unit;
        if (request->move == READ_FIELDS || request->move == READ_STATE)
            buffer_read(&solver->work, &solver->staging, run * count * unit, count * unit, place);
        else
            buffer_write(&solver->work, &solver->staging, run * count * unit, count * unit, place);
    }
}

/* Moves as many nodes as one launch can, after the first `done`. Returns their number. */
static size_t move_piece(Solver *solver, const Request *request, size_t done, char *data) {
    const Blueprint *blueprint = &solver->blueprint;
    const size_t plane_nodes = layout_plane_nodes(&blueprint->layout),
                 nx = (size_t)blueprint->layout.n[ALONG_X];
    const size_t node = request->first + done;
    const int begin = (int)(node / plane_nodes);
    const Slab *slab = solver->slabs;
    while (begin >= slab->frame.first_plane + slab->frame.planes)
        slab++;
    int end = slab->frame.first_plane + slab->frame.planes;
    const Move move = request->move;
    if (move == READ_FIELDS) {
        const int last = (int)((request->first + request->count - 1) / plane_nodes);
        const bool ghosts = request->wanted & blueprint->observed.derived_fields;
        const bool for_fields = request->wanted & blueprint->observed.own_fields;
        if (!band_holds(solver, begin, begin + 1, ghosts, for_fields))
            band_load(solver, slab, begin,
                      int_min(int_min(end, last + 1), begin + blueprint->band_planes), ghosts,
                      for_fields);
        end = int_min(end, solver->contents.band.first_plane + solver->contents.band.planes);
    }
    const size_t count = size_min(size_min(request->count - done, blueprint->staging_nodes),
                                  (size_t)end * plane_nodes - node);
    const size_t first = node - (size_t)slab->frame.first_plane * plane_nodes;
    const size_t rows = (first + count - 1) / nx - first / nx + 1,
                 group = (size_t)blueprint->observe_group;

    const bool reads = move == READ_FIELDS || move == READ_STATE;
    const KernelName kernel = move == READ_FIELDS                        ? KERNEL_SAMPLE
                              : move == SET_FIELDS || move == ADD_FIELDS ? KERNEL_IMPOSE
                                                                         : KERNEL_COPY_STATE;
    const Buffer *other = move == READ_FIELDS ? &solver->band : &slab->state;
    const unsigned option =
        move == READ_FIELDS ? request->wanted : move == ADD_FIELDS || move == WRITE_STATE;
    if (!reads)
        copy_staging(solver, request, done, count, data);
    LAUNCH_COSTING((double)count, &solver->work, solver->kernels[kernel], rows * group, group,
                   OBSERVING(solver, slab), MEMORY(solver->staging), LONG_INTEGER(first),
                   INTEGER(count), MEMORY(*other), INTEGER(option));
    if (reads)
        copy_staging(solver, request, done, count, data);
    else
        solver_forget_observations(solver);
    return count;
}

void transfer_locally(Solver *solver, const Request *request, void *data) {
    for (size_t done = 0; done < request->count;)
        done += move_piece(solver, request, done, data);
    work_finish(&solver->work);
}
