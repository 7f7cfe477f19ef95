/* Moves the values that cross between slabs: on the device within a rank, and through the host
 * between ranks. */
#include "base/ranks.h"
#include "solver/internal.h"

#include <stdlib.h>

void exchange_create(Solver *solver) {
    const Blueprint *plan = &solver->plan;
    const size_t bytes = plan->open ? crossings_bound(&plan->layout) * plan->layout.value_size : 0;
    const int ranks = ranks_count();
    for (int way = DOWNWARD; way <= UPWARD; way++) {
        const int next = ranks_self() + (way == UPWARD ? 1 : -1);
        const bool none =
            ranks == 1 || (plan->layout.walls[ALONG_S] && (next < 0 || next == ranks));
        solver->neighbours[way] =
            none ? (Neighbour){.rank = -1}
                 : (Neighbour){.rank = (next + ranks) % ranks,
                               .sent = memory_new(bytes, 1),
                               .received = memory_new(bytes, 1),
                               .band_planes = memory_new(2, plan->band_plane_bytes)};
        for (int i = 0; plan->open && i < plan->slab_count; i++)
            solver->slabs[i].outbox[way] = buffer_create(&solver->work, bytes, NULL);
    }
    if (!plan->open)
        return;
    solver->inbox = buffer_create(&solver->work, bytes, NULL);
    solver->crossing_offsets = buffer_create(
        &solver->work, (size_t)solver->crossings.total * sizeof(int), solver->crossings.offsets);
    crossings_free(&solver->crossings);
}

void exchange_free(Solver *solver) {
    for (int way = DOWNWARD; way <= UPWARD; way++) {
        free(solver->neighbours[way].sent);
        free(solver->neighbours[way].received);
        free(solver->neighbours[way].band_planes);
        for (int i = 0; solver->slabs && i < solver->plan.slab_count; i++)
            buffer_free(&solver->slabs[i].outbox[way]);
    }
    buffer_free(&solver->inbox);
    buffer_free(&solver->crossing_offsets);
}

void exchange_with_neighbours(Solver *solver, void *const sent[2], void *const received[2],
                              const size_t bytes[2]) {
    Transfer sends[2], receives[2];
    int count = 0;
    for (int way = DOWNWARD; way <= UPWARD; way++) {
        const int rank = solver->neighbours[way].rank;
        if (rank < 0)
            continue;
        /* The tag is the way that the message travels: two ranks may meet at both ends. */
        sends[count] = (Transfer){rank, way, sent[way], bytes[way]};
        receives[count++] = (Transfer){rank, !way, received[way], bytes[!way]};
    }
    ranks_exchange(sends, receives, count);
}

bool exchange_has_neighbour(const Solver *solver, const Slab *slab, int way) {
    const Frame *frame = &slab->frame;
    const bool at_end = way == UPWARD ? frame->first_plane + frame->planes == frame->all_planes
                                      : frame->first_plane == 0;
    return solver->plan.open && (!at_end || !solver->plan.layout.walls[ALONG_S]);
}

static bool is_remote(const Solver *solver, int index, int way) {
    return solver->neighbours[way].rank >= 0 &&
           index == (way == UPWARD ? solver->plan.slab_count - 1 : 0);
}

/* Packs or unpacks the values that travel `way`, at the end of the slab that is on `side`. */
static void move_values(Solver *solver, KernelName kernel, const Slab *slab, int side, int phase,
                        int way, const Buffer *message) {
    const int64_t cut =
        layout_plane_start(&solver->plan.layout, side == UPWARD ? slab->frame.planes : 0);
    const int count = solver->crossings.count[phase][way];
    LAUNCH(&solver->work, solver->kernels[kernel], (size_t)count, solver->line_group,
           MEMORY(slab->state), LONG_INTEGER(cut), MEMORY(solver->crossing_offsets),
           INTEGER(solver->crossings.first[phase][way]), INTEGER(count), MEMORY(*message));
}

static size_t message_bytes(const Solver *solver, int phase, int way) {
    return (size_t)solver->crossings.count[phase][way] * solver->plan.layout.value_size;
}

cl_event exchange_start(Solver *solver, int phase) {
    for (int i = 0; i < solver->plan.slab_count; i++) {
        const Slab *slab = &solver->slabs[i];
        for (int way = DOWNWARD; way <= UPWARD; way++) {
            if (exchange_has_neighbour(solver, slab, way))
                move_values(solver, KERNEL_PACK, slab, way, phase, way, &slab->outbox[way]);
            if (is_remote(solver, i, way))
                buffer_read(&solver->work, &slab->outbox[way], 0, message_bytes(solver, phase, way),
                            solver->neighbours[way].sent);
        }
    }
    return ranks_count() > 1 ? work_mark(&solver->work) : NULL;
}

void exchange_finish(Solver *solver, int phase, cl_event packed) {
    const Neighbour *neighbours = solver->neighbours;
    const int slabs = solver->plan.slab_count;
    work_wait(&solver->work, packed);
    exchange_with_neighbours(
        solver, (void *[]){neighbours[0].sent, neighbours[1].sent},
        (void *[]){neighbours[0].received, neighbours[1].received},
        (size_t[]){message_bytes(solver, phase, DOWNWARD), message_bytes(solver, phase, UPWARD)});
    for (int i = 0; i < slabs; i++) {
        for (int side = DOWNWARD; side <= UPWARD; side++) {
            if (!exchange_has_neighbour(solver, &solver->slabs[i], side))
                continue;
            const int way = !side, sender = (i + (side == UPWARD ? 1 : slabs - 1)) % slabs;
            const Buffer *message = &solver->slabs[sender].outbox[way];
            if (is_remote(solver, i, side)) {
                message = &solver->inbox;
                buffer_write(&solver->work, message, 0, message_bytes(solver, phase, way),
                             neighbours[side].received);
            }
            move_values(solver, KERNEL_UNPACK, &solver->slabs[i], side, phase, way, message);
        }
    }
}
