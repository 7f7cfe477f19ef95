#include "solver/observe/average.h"

#include "base/embedded.h"
#include "base/integers.h"
#include "base/ranks.h"
#include "solver/internal.h"

#include <stdlib.h>

/* The padding keeps a node's values out of one set of a CPU's cache. */
enum { BLOCK_NODES = 1 << 16, PADDING = 48, GROUP = 128 };

/* Consecutive nodes of this rank, which are sampled by one request and move as one piece. */
typedef struct {
    NodeRun nodes;
    Segment *segments;
    int segment_count;
    size_t stride;
    Buffer sums; /* [average_scalars][stride] */
} Block;

struct Average {
    Solver *solver;
    const AverageLayout *layout;
    const Layout *memory; /* the solver's */
    Block *blocks;
    size_t block_count, device_bytes;
    cl_program program;
    cl_kernel kernel;
    size_t group;
};

static size_t node_bytes(const Average *average) {
    return (size_t)average_scalars(average->layout) * average->memory->scalar_size;
}

static size_t block_bytes(const Average *average, const Block *block) {
    return block->stride * node_bytes(average);
}

/* Of whole rows, if one fits. */
static Block cut_block(const Average *average, size_t first, size_t most) {
    const size_t nx = (size_t)average->memory->n[ALONG_X],
                 rows = (size_t)average->memory->n[ALONG_M];
    const size_t count = size_min(most < nx ? most : most / nx * nx, (MAX_SEGMENTS - 1) * nx);
    Block block = {.nodes = {first, count},
                   .segments = memory_new(count / nx + 2, sizeof(Segment)),
                   .stride = (count + 15) / 16 * 16 + PADDING};
    for (size_t done = 0, length = 0; done < count; done += length) {
        const size_t x = (first + done) % nx, row = (first + done) / nx;
        length = size_min(count - done, nx - x);
        block.segments[block.segment_count++] =
            (Segment){(int)x, (int)(x + length), (int)(row % rows), (int)(row / rows), (int)done};
    }
    return block;
}

static void cut_blocks(Average *average) {
    const Blueprint *blueprint = &average->solver->blueprint;
    const size_t plane = layout_plane_nodes(average->memory);
    const size_t end = (size_t)(blueprint->first_plane + blueprint->planes) * plane;
    const size_t fitting = average->solver->work.device->info.max_allocation / node_bytes(average);
    const size_t most = size_min(BLOCK_NODES, size_max(fitting / 2, 1));
    for (size_t node = (size_t)blueprint->first_plane * plane; node < end;) {
        average->blocks = memory_resize(average->blocks, average->block_count + 1, sizeof(Block));
        const Block block = cut_block(average, node, size_min(most, end - node));
        average->blocks[average->block_count++] = block;
        node += block.nodes.count;
    }
}

static void build_kernel(Average *average) {
    const AverageLayout *layout = average->layout;
    Text source = {0};
    text_printf(&source, "%s scalar;\n#define FIELDS %d\n#define PAIRS(X)",
                average->memory->scalar_size == sizeof(double)
                    ? "#pragma OPENCL EXTENSION cl_khr_fp64 : enable\ntypedef double"
                    : "typedef float",
                layout->place_count);
    for (int value = layout->place_count; value < layout->value_count; value++)
        text_printf(&source, " X(%d, %d, %d)", value, layout->pairs[value][0],
                    layout->pairs[value][1]);
    const char *const path = "kernels/observe/average.cl";
    text_printf(&source, "\n#line 1 \"%s\"\n%s", path, embedded_find(path)->data);
    Work *work = &average->solver->work;
    average->program = program_build(work, "average", source.data);
    text_free(&source);
    average->kernel = kernel_create(work, average->program, "add_sample");
    average->group = kernel_group(work, average->kernel, GROUP);
}

static Status allocate(Average *average) {
    Work *work = &average->solver->work;
    cut_blocks(average);
    for (Block *block = average->blocks; block < average->blocks + average->block_count; block++) {
        block->sums = buffer_create(work, block_bytes(average, block), NULL);
        average->device_bytes += block_bytes(average, block);
    }
    work->device->taken += average->device_bytes;
    build_kernel(average);
    return work_finish(work);
}

Status average_create(Solver *solver, const AverageLayout *layout, Average **average) {
    *average = memory_new(1, sizeof **average);
    **average = (Average){.solver = solver, .layout = layout, .memory = &solver->blueprint.layout};
    const Status status = ranks_agree(allocate(*average));
    if (status != STATUS_OK) {
        average_free(*average);
        *average = NULL;
    }
    return status;
}

void average_free(Average *average) {
    if (!average)
        return;
    average->solver->work.device->taken -= average->device_bytes;
    for (size_t i = 0; i < average->block_count; i++) {
        buffer_free(&average->blocks[i].sums);
        free(average->blocks[i].segments);
    }
    if (average->kernel)
        clReleaseKernel(average->kernel);
    if (average->program)
        clReleaseProgram(average->program);
    free(average->blocks);
    free(average);
}

AverageUnits average_present_units(const Average *average) {
    AverageUnits units = {0};
    for (int i = 0; i < average->layout->place_count; i++)
        visit_field_unit(average->solver, average->layout->places[i], &units.scale[i],
                         &units.offset[i]);
    return units;
}

/* The present lattice's units, measured in those of the sums. */
static AverageUnits relative_units(const Average *average, const AverageUnits *sums) {
    AverageUnits units = average_present_units(average);
    for (int i = 0; i < average->layout->place_count; i++) {
        units.offset[i] = (units.offset[i] - sums->offset[i]) / sums->scale[i];
        units.scale[i] /= sums->scale[i];
    }
    return units;
}

static Request request_fields(const Average *average, const Block *block) {
    Request request = {
        .move = READ_FIELDS, .count = block->nodes.count, .segment_count = block->segment_count};
    for (int i = 0; i < average->layout->place_count; i++)
        request.wanted |= 1U << average->layout->places[i];
    memcpy(average->solver->host_segments, block->segments, transfer_segment_bytes(&request));
    return request;
}

Status average_add(Average *average, const AverageUnits *units, double share) {
    Solver *solver = average->solver;
    const size_t fields = (size_t)average->layout->place_count;
    const AverageUnits now = relative_units(average, units);
    void *sample = memory_new(1 + 2 * fields, average->memory->scalar_size);
    scalar_set(average->memory, sample, 0, share);
    for (size_t i = 0; i < fields; i++) {
        scalar_set(average->memory, sample, 1 + i, now.scale[i]);
        scalar_set(average->memory, sample, 1 + fields + i, now.offset[i]);
    }
    band_prepare(solver);
    for (Block *block = average->blocks; block < average->blocks + average->block_count; block++) {
        const Request request = request_fields(average, block);
        buffer_write(&solver->work, &solver->segments, 0, transfer_segment_bytes(&request),
                     block->segments);
        for (size_t done = 0, count = 0; done < request.count; done += count) {
            count = transfer_sample(solver, &request, done);
            LAUNCH(&solver->work, average->kernel, count, average->group, MEMORY(block->sums),
                   INTEGER(block->stride), INTEGER(done), MEMORY(solver->staging), INTEGER(count),
                   ((Argument){sample, (1 + 2 * fields) * average->memory->scalar_size}));
        }
    }
    free(sample);
    return ranks_agree(work_finish(&solver->work));
}

/* Takes every rank's blocks past a visitor on rank 0. */
typedef struct Parade {
    Average *average;
    size_t node_bytes; /* of the visitor's values */
    bool loads;        /* the visitor gives them */
    /* Between them and a copy of a block's buffer, on the rank that has it. */
    void (*convert)(const struct Parade *parade, const Block *block, void *sums, void *values);
    const AverageUnits *units;
    double share;
    AverageVisitor visit;
    void *context;
    Status status;
} Parade;

/* After a failure the pieces still move, so that the ranks stay in step. */
static void meet_visitor(Parade *parade, int owner, NodeRun nodes, void *values) {
    const size_t bytes = nodes.count * parade->node_bytes;
    if (ranks_self() > 0) {
        ranks_send(0, &nodes, sizeof nodes);
        if (parade->loads)
            ranks_receive(0, values, bytes);
        else
            ranks_send(0, values, bytes);
        return;
    }
    if (owner > 0 && !parade->loads)
        ranks_receive(owner, values, bytes);
    if (parade->status == STATUS_OK)
        parade->status = parade->visit(parade->context, nodes.first, nodes.count, values);
    if (owner > 0 && parade->loads)
        ranks_send(owner, values, bytes);
}

static void lead_block(Parade *parade, const Block *block, void *values) {
    Work *work = &parade->average->solver->work;
    const size_t bytes = block_bytes(parade->average, block);
    void *sums = memory_new(bytes, 1);
    if (parade->loads) {
        meet_visitor(parade, 0, block->nodes, values);
        parade->convert(parade, block, sums, values);
        buffer_write(work, &block->sums, 0, bytes, sums);
        work_finish(work);
    } else {
        buffer_read(work, &block->sums, 0, bytes, sums);
        work_finish(work);
        parade->convert(parade, block, sums, values);
        meet_visitor(parade, 0, block->nodes, values);
    }
    free(sums);
}

static Status hold_parade(Parade *parade) {
    const Average *average = parade->average;
    const size_t nodes = grid_nodes(average->solver->options.grid);
    void *values = memory_new(size_min(nodes, BLOCK_NODES), parade->node_bytes);
    for (size_t i = 0; i < average->block_count; i++)
        lead_block(parade, &average->blocks[i], values);
    if (ranks_self() > 0)
        ranks_send(0, &(NodeRun){0}, sizeof(NodeRun));
    for (int rank = 1; ranks_self() == 0 && rank < ranks_count();) {
        NodeRun run;
        ranks_receive(rank, &run, sizeof run);
        if (run.count > 0)
            meet_visitor(parade, rank, run, values);
        else
            rank++;
    }
    free(values);
    /* A failed device is the cause of whatever the visitor made of it. */
    TRY(ranks_agree(work_finish(&average->solver->work)));
    return ranks_agree(parade->status);
}

static void transpose(const Parade *parade, const Block *block, void *sums, void *values) {
    const Layout *memory = parade->average->memory;
    const size_t scalars = (size_t)average_scalars(parade->average->layout);
    for (size_t node = 0; node < block->nodes.count; node++)
        for (size_t k = 0; k < scalars; k++) {
            const size_t held = k * block->stride + node, shown = node * scalars + k;
            if (parade->loads)
                scalar_set(memory, sums, held, scalar_at(memory, values, shown));
            else
                scalar_set(memory, values, shown, scalar_at(memory, sums, held));
        }
}

static Status move_sums(Average *average, bool loads, AverageVisitor visit, void *context) {
    return hold_parade(&(Parade){.average = average,
                                 .node_bytes = node_bytes(average),
                                 .loads = loads,
                                 .convert = transpose,
                                 .visit = visit,
                                 .context = context});
}

Status average_save(Average *average, AverageVisitor take, void *context) {
    return move_sums(average, false, take, context);
}

Status average_load(Average *average, AverageVisitor give, void *context) {
    return move_sums(average, true, give, context);
}

static double sum_at(const Layout *memory, const Block *block, const void *sums, int value,
                     size_t node) {
    const size_t high = 2 * (size_t)value * block->stride + node;
    return scalar_at(memory, sums, high) + scalar_at(memory, sums, high + block->stride);
}

/* The update of kernels/observe/average.cl, and the change to the case's units. */
static void conclude(const Parade *parade, const Block *block, void *sums, void *values) {
    const Average *average = parade->average;
    const AverageLayout *layout = average->layout;
    const AverageUnits *units = parade->units, now = relative_units(average, units);
    const Request request = request_fields(average, block);
    void *fields = average->solver->host_staging;
    transfer_locally(average->solver, &request, fields);
    const double share = parade->share;
    double *moments = values, gap[FIELD_COUNT];
    for (size_t node = 0; node < request.count; node++) {
        for (int i = 0; i < layout->place_count; i++) {
            const size_t at = (size_t)i * request.count + node;
            const double mean = sum_at(average->memory, block, sums, i, node);
            gap[i] = now.scale[i] * scalar_at(average->memory, fields, at) + now.offset[i] - mean;
            moments[at] = units->offset[i] + units->scale[i] * (mean + share * gap[i]);
        }
        for (int value = layout->place_count; value < layout->value_count; value++) {
            const int a = layout->pairs[value][0], b = layout->pairs[value][1];
            const double before = sum_at(average->memory, block, sums, value, node);
            const double after = (1 - share) * (before + share * gap[a] * gap[b]);
            moments[(size_t)value * request.count + node] =
                units->scale[a] * units->scale[b] * (a == b && after < 0 ? 0 : after);
        }
    }
}

Status average_show(Average *average, const AverageUnits *units, double share, AverageVisitor take,
                    void *context) {
    band_prepare(average->solver);
    return hold_parade(
        &(Parade){.average = average,
                  .node_bytes = (size_t)average->layout->value_count * sizeof(double),
                  .convert = conclude,
                  .units = units,
                  .share = share,
                  .visit = take,
                  .context = context});
}
