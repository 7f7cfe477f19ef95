/* Rank 0's view of the whole grid: it converts units, and asks each rank for its own nodes. */
#include "base/integers.h"
#include "base/ranks.h"
#include "solver/internal.h"

#include <stdlib.h>

_Static_assert((int)FIELD_VELOCITY == IMPOSED_VELOCITY && (int)FIELD_MAGNETIC == IMPOSED_MAGNETIC,
               "the kernels number the fields as the host does");

static bool reads(const Request *request) {
    return request->move == READ_FIELDS || request->move == READ_STATE;
}

static void serve(Solver *solver) {
    for (;;) {
        Request request;
        ranks_receive(0, &request, sizeof request);
        if (request.move == MOVE_NOTHING)
            return;
        const size_t bytes = transfer_bytes(solver, &request);
        if (request.move == READ_FIELDS)
            ranks_receive(0, solver->host_segments, transfer_segment_bytes(&request));
        if (!reads(&request))
            ranks_receive(0, solver->host_staging, bytes);
        transfer_locally(solver, &request, solver->host_staging);
        if (!reads(&request))
            continue;
        ranks_send(0, &solver->work.status, sizeof(Status));
        ranks_send(0, solver->host_staging, bytes);
    }
}

static Status carry_out(Solver *solver, int rank, const Request *request, void *data) {
    solver->written |= !reads(request);
    solver->fields_set |= request->move == SET_FIELDS;
    if (rank == 0) {
        transfer_locally(solver, request, data);
        return solver->work.status;
    }
    const size_t bytes = transfer_bytes(solver, request);
    ranks_send(rank, request, sizeof *request);
    if (request->move == READ_FIELDS)
        ranks_send(rank, solver->host_segments, transfer_segment_bytes(request));
    if (!reads(request)) {
        ranks_send(rank, data, bytes);
        return STATUS_OK;
    }
    Status status = STATUS_OK;
    ranks_receive(rank, &status, sizeof status);
    ranks_receive(rank, data, bytes);
    return status == STATUS_OK ? status : FAIL(status, "the device of rank %d has failed.", rank);
}

Status solver_visit(Solver *solver, Status (*task)(void *context), void *context) {
    band_prepare(solver);
    solver->written = solver->fields_set = false;
    Status status = STATUS_OK;
    if (ranks_self() == 0) {
        status = task(context);
        for (int rank = 1; rank < ranks_count(); rank++)
            ranks_send(rank, &(Request){.move = MOVE_NOTHING}, sizeof(Request));
    } else {
        serve(solver);
    }
    ranks_broadcast(&solver->written, sizeof solver->written);
    if (solver->written) {
        solver_forget_observations(solver);
        advance_relink_sides(solver);
        ranks_broadcast(&solver->fields_set, sizeof solver->fields_set);
        if (solver->fields_set)
            lorentz_start(solver);
    }
    /* A failed device is the cause of whatever the task made of it. */
    TRY(ranks_agree(work_finish(&solver->work)));
    return ranks_agree(status);
}

/* NULL for a place that the model leaves empty. */
static const ObservedField *field_at(const Solver *solver, int place) {
    const Scheme *scheme = solver->options.scheme;
    for (int i = 0; i < scheme->fields.count; i++) {
        const FieldDeclaration *field = &scheme->fields.fields[i];
        if (place >= field->first && place < field->first + field_places(field))
            return &scheme->observables.fields[i];
    }
    return NULL;
}

/* A field in the case's units is offset + scale · its value on the lattice. */
static double scale_of(const Solver *solver, int place) {
    const ObservedField *field = field_at(solver, place);
    return field ? observed_scale(&solver->options.units, field->declaration.dimension) : 1;
}

static double offset_of(const Solver *solver, int place) {
    const ReferenceState *reference = &solver->options.reference;
    if (place == FIELD_DENSITY)
        return 1 + reference->excess;
    if (place < FIELD_MAGNETIC)
        return reference->velocity[place - FIELD_VELOCITY];
    if (place < FIELD_VORTICITY)
        return reference->magnetic[place - FIELD_MAGNETIC];
    if (place == FIELD_TEMPERATURE)
        return reference->temperature;
    const ObservedField *field = field_at(solver, place);
    if (!field || !field->less)
        return 0;
    return -reduction_value(&solver->measured, reduction_named(solver->options.scheme, field->less),
                            place - field->declaration.first);
}

void visit_field_unit(const Solver *solver, int place, double *scale, double *offset) {
    *scale = scale_of(solver, place);
    *offset = offset_of(solver, place);
}

/* The nodes that are still to be read. */
typedef struct {
    const NodeRun *run, *end;
    size_t done; /* of that run */
} Pending;

static bool any_pending(Pending *pending) {
    for (; pending->run < pending->end && pending->done == pending->run->count; pending->run++)
        pending->done = 0;
    return pending->run < pending->end;
}

/* Gives the request as many nodes as can move at once. Returns the rank that has them. */
static int take_segments(Solver *solver, Pending *pending, Request *request) {
    const int *n = solver->blueprint.layout.n;
    const size_t nx = (size_t)n[ALONG_X], rows = (size_t)n[ALONG_M];
    size_t end = 0;
    const int rank = transfer_owner(solver, pending->run->first + pending->done, &end);
    request->count = 0;
    request->segment_count = 0;
    while (any_pending(pending) && request->segment_count < MAX_SEGMENTS) {
        const size_t node = pending->run->first + pending->done, x = node % nx, row = node / nx;
        const size_t count = size_min(size_min(pending->run->count - pending->done, nx - x),
                                      FIELD_PIECE - request->count);
        if (node >= end || !count)
            break;
        solver->host_segments[request->segment_count++] = (Segment){
            (int)x, (int)(x + count), (int)(row % rows), (int)(row / rows), (int)request->count};
        request->count += count;
        pending->done += count;
    }
    return rank;
}

static Status read_runs(void *context, const NodeRun *runs, size_t run_count,
                        double *const values[FIELD_COUNT]) {
    Solver *solver = context;
    const Layout *layout = &solver->blueprint.layout;
    Request request = {.move = READ_FIELDS};
    for (int field = 0; field < FIELD_COUNT; field++) {
        if (values[field] && field_at(solver, field))
            request.wanted |= 1U << field;
        else if (values[field])
            memset(values[field], 0, runs_nodes(runs, run_count) * sizeof(double));
    }
    Pending pending = {runs, runs + run_count, 0};
    for (size_t done = 0; request.wanted && any_pending(&pending); done += request.count) {
        const int rank = take_segments(solver, &pending, &request);
        TRY(carry_out(solver, rank, &request, solver->host_staging));
        size_t staged = 0;
        for (int field = 0; field < FIELD_COUNT; field++) {
            const double scale = scale_of(solver, field), offset = offset_of(solver, field);
            for (size_t i = 0; request.wanted >> field & 1 && i < request.count; i++)
                values[field][done + i] =
                    offset + scale * scalar_at(layout, solver->host_staging, staged++);
        }
    }
    return STATUS_OK;
}

static Status read_range(void *context, size_t first, size_t count,
                         double *const values[FIELD_COUNT]) {
    return read_runs(context, &(NodeRun){first, count}, 1, values);
}

FieldSource solver_fields(Solver *solver) {
    return (FieldSource){.grid = solver->options.grid,
                         .read = read_range,
                         .context = solver,
                         .read_runs = read_runs};
}

static Status impose(Solver *solver, Move move, size_t first, size_t count,
                     const double *const values[FIELD_COUNT]) {
    const Layout *layout = &solver->blueprint.layout;
    Request request = {.move = move};
    for (size_t done = 0; done < count; done += request.count) {
        int rank = 0;
        request.first = first + done;
        request.count = transfer_reach(solver, request.first, count - done, &rank);
        for (int imposed = 0; imposed < transfer_imposed_count(solver); imposed++) {
            const int field = imposed == IMPOSED_TEMPERATURE ? FIELD_TEMPERATURE : imposed;
            const double scale = 1 / scale_of(solver, field);
            const double offset = move == SET_FIELDS ? offset_of(solver, field) : 0;
            const double absent = move == SET_FIELDS && field == FIELD_DENSITY;
            for (size_t i = 0; i < request.count; i++)
                scalar_set(layout, solver->host_staging, (size_t)imposed * request.count + i,
                           ((values[field] ? values[field][done + i] : absent) - offset) * scale);
        }
        TRY(carry_out(solver, rank, &request, solver->host_staging));
    }
    return STATUS_OK;
}

Status solver_write_fields(Solver *solver, size_t first, size_t count,
                           const double *const values[FIELD_COUNT]) {
    return impose(solver, SET_FIELDS, first, count, values);
}

Status solver_add_magnetic(Solver *solver, size_t first, size_t count,
                           const double *const change[3]) {
    const double *const values[FIELD_COUNT] = {[FIELD_MAGNETIC] = change[0], change[1], change[2]};
    return impose(solver, ADD_FIELDS, first, count, values);
}

static Status move_state(Solver *solver, Move move, size_t first, size_t count, char *values) {
    Request request = {.move = move};
    for (size_t done = 0; done < count; done += request.count) {
        int rank = 0;
        request.first = first + done;
        request.count = transfer_reach(solver, request.first, count - done, &rank);
        TRY(carry_out(solver, rank, &request, values));
        values += transfer_bytes(solver, &request);
    }
    return STATUS_OK;
}

Status solver_read_state(Solver *solver, size_t first, size_t count, void *values) {
    return move_state(solver, READ_STATE, first, count, values);
}

Status solver_write_state(Solver *solver, size_t first, size_t count, const void *values) {
    return move_state(solver, WRITE_STATE, first, count, (char *)values);
}

Status solver_write_state_with_field(Solver *solver, size_t first, size_t count,
                                     const void *values) {
    const Layout *layout = &solver->blueprint.layout;
    const size_t channels = (size_t)layout->kinetics->state_channels;
    const double scale = 1 / scale_of(solver, FIELD_MAGNETIC);
    void *departures = memory_new(count * channels, layout->scalar_size);
    for (size_t i = 0; i < count * channels; i++) {
        const Channel *channel = &layout->kinetics->channels[i % channels];
        const double share = channel->kind == CARRIES_FIELD ? channel->weight * scale : 0;
        scalar_set(layout, departures, i,
                   scalar_at(layout, values, i) -
                       share * solver->options.reference.magnetic[channel->component]);
    }
    const Status status = solver_write_state(solver, first, count, departures);
    free(departures);
    return status;
}
