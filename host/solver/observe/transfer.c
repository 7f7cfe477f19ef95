/* Moves some of this rank's nodes between the device and the host. */
#include "base/integers.h"
#include "base/ranks.h"
#include "solver/internal.h"

int transfer_owner(const Solver *solver, size_t node, size_t *end) {
    const Layout *layout = &solver->blueprint.layout;
    for (int rank = 0;; rank++) {
        *end = (size_t)blueprint_cut(layout, layout->n[ALONG_S], ranks_count(), rank + 1) *
               layout_plane_nodes(layout);
        if (node < *end)
            return rank;
    }
}

size_t transfer_reach(const Solver *solver, size_t first, size_t count, int *rank) {
    size_t end = 0;
    *rank = transfer_owner(solver, first, &end);
    return size_min(size_min(count, end - first), FIELD_PIECE);
}

static size_t values_per_node(const Solver *solver, const Request *request) {
    if (request->move == READ_STATE || request->move == WRITE_STATE)
        return (size_t)solver_state_values(solver->options.scheme);
    return request->move == READ_FIELDS ? (size_t)__builtin_popcount(request->wanted)
                                        : (size_t)transfer_imposed_count(solver);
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

static const Slab *slab_with(const Solver *solver, int plane) {
    const Slab *slab = solver->slabs;
    while (plane >= slab->frame.first_plane + slab->frame.planes)
        slab++;
    return slab;
}

static size_t place_after(const Segment *segment) {
    return (size_t)(segment->place + segment->end - segment->begin);
}

/* Makes the band hold the plane of a segment, and as many of the later ones' as it can. Returns
 * the plane after those that both it and the slab hold. */
static int load_from(Solver *solver, const Request *request, const Slab *slab,
                     const Segment *first) {
    const Blueprint *blueprint = &solver->blueprint;
    const bool ghosts = request->wanted & blueprint->observed.derived_fields;
    const bool for_fields = request->wanted & blueprint->observed.own_fields;
    const int end = slab->frame.first_plane + slab->frame.planes;
    if (!band_holds(solver, first->plane, first->plane + 1, ghosts, for_fields)) {
        const int reach = int_min(end, first->plane + blueprint->band_planes);
        const Segment *last = first;
        while (last + 1 < solver->host_segments + request->segment_count && last[1].plane < reach)
            last++;
        band_load(solver, slab, first->plane, last->plane + 1, ghosts, for_fields);
    }
    return int_min(end, solver->contents.band.first_plane + solver->contents.band.planes);
}

size_t transfer_sample(Solver *solver, const Request *request, size_t done) {
    const Segment *all = solver->host_segments, *first = all;
    while (place_after(first) <= done)
        first++;
    const Slab *slab = slab_with(solver, first->plane);
    const int end = load_from(solver, request, slab, first);
    const size_t room = solver->blueprint.staging_nodes;
    const Segment *last = first;
    while (last + 1 < all + request->segment_count && last[1].plane < end &&
           place_after(last) < done + room)
        last++;
    const size_t count = size_min(place_after(last) - done, room);
    const size_t group = (size_t)solver->blueprint.observe_group,
                 items = (size_t)(last + 1 - first) * group;
    LAUNCH_COSTING((double)size_max(count, items), &solver->work, solver->kernels[KERNEL_SAMPLE],
                   items, group, OBSERVING(solver, slab), MEMORY(solver->staging), INTEGER(done),
                   INTEGER(count), MEMORY(solver->band), INTEGER(request->wanted),
                   MEMORY(solver->segments), INTEGER(first - all));
    return count;
}

/* Like move_piece, for READ_FIELDS. */
static size_t sample_piece(Solver *solver, const Request *request, size_t done, char *data) {
    const size_t count = transfer_sample(solver, request, done);
    copy_staging(solver, request, done, count, data);
    return count;
}

/* Moves as many nodes as one launch can, after the first `done`. Returns their number. */
static size_t move_piece(Solver *solver, const Request *request, size_t done, char *data) {
    const Blueprint *blueprint = &solver->blueprint;
    const size_t plane_nodes = layout_plane_nodes(&blueprint->layout),
                 nx = (size_t)blueprint->layout.n[ALONG_X];
    const size_t node = request->first + done;
    const Slab *slab = slab_with(solver, (int)(node / plane_nodes));
    const int end = slab->frame.first_plane + slab->frame.planes;
    const size_t count = size_min(size_min(request->count - done, blueprint->staging_nodes),
                                  (size_t)end * plane_nodes - node);
    const size_t first = node - (size_t)slab->frame.first_plane * plane_nodes;
    const size_t rows = (first + count - 1) / nx - first / nx + 1,
                 group = (size_t)blueprint->observe_group;

    const Move move = request->move;
    const KernelName kernel =
        move == SET_FIELDS || move == ADD_FIELDS ? KERNEL_IMPOSE : KERNEL_COPY_STATE;
    if (move != READ_STATE)
        copy_staging(solver, request, done, count, data);
    LAUNCH_COSTING((double)count, &solver->work, solver->kernels[kernel], rows * group, group,
                   OBSERVING(solver, slab), MEMORY(solver->staging), LONG_INTEGER(first),
                   INTEGER(count), MEMORY(slab->state),
                   INTEGER(move == ADD_FIELDS || move == WRITE_STATE));
    if (move == READ_STATE)
        copy_staging(solver, request, done, count, data);
    else
        solver_forget_observations(solver);
    return count;
}

void transfer_locally(Solver *solver, const Request *request, void *data) {
    if (request->move == SET_FIELDS || request->move == WRITE_STATE)
        solver->unstreamed = request->move == SET_FIELDS || solver->step == 0;
    buffer_write(&solver->work, &solver->segments, 0, transfer_segment_bytes(request),
                 solver->host_segments);
    for (size_t done = 0; done < request->count;)
        done += request->move == READ_FIELDS ? sample_piece(solver, request, done, data)
                                             : move_piece(solver, request, done, data);
    work_finish(&solver->work);
}
