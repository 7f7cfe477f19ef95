#include "solver/solids/solid_tables.h"

#include "base/memory.h"
#include "solver/forces/motion.h"
#include "solver/solids/cells.h"
#include "solver/solids/cuts.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

static void *extend(Table *table, size_t bytes) {
    LIST_RESERVE(*table, table->count + bytes);
    table->count += bytes;
    return table->items + table->count - bytes;
}

#define APPEND(table, record) memcpy(extend(table, sizeof(record)), &(record), sizeof(record))

static void append_scalars(const Layout *layout, Table *table, const double *values, size_t count) {
    void *scalars = extend(table, count * layout->scalar_size);
    for (size_t i = 0; i < count; i++)
        scalar_set(layout, scalars, i, values[i]);
}

typedef struct {
    const SolverOptions *options;
    const Ghosts *ghosts;
    SolidTables *tables;
    Surroundings around;
    size_t nx, values; /* of a cell */
    double *cell, *block;
    int blocks;
} Builder;

static void put_cell(Builder *builder, size_t x) {
    for (size_t v = 0; v < builder->values; v++) {
        builder->block[v * builder->nx + x] = builder->cell[v];
        builder->cell[v] = 0;
    }
}

/* Rows that are alike, as within a body or along a pipe, often follow each other. */
static int add_block(Builder *builder) {
    Table *cells = &builder->tables->parts[PART_CELLS];
    const size_t start = cells->count;
    append_scalars(builder->ghosts->layout, cells, builder->block, builder->values * builder->nx);
    const size_t bytes = cells->count - start;
    if (start > 0 && memcmp(cells->items + start - bytes, cells->items + start, bytes) == 0)
        cells->count = start;
    else
        builder->blocks++;
    return builder->blocks - 1;
}

static void add_unit_load(const Kinetics *kinetics, const CutLink *link, double volume,
                          double load[LOAD_VALUES]) {
    const double exchanged = kinetics->channels[link->out].weight *
                             (link->loss + volume * (link->sent + link->back + link->behind));
    int way[3];
    cuts_way(kinetics, link->out, way);
    for (int c = 0; c < 3; c++) {
        const int a = (c + 1) % 3, b = (c + 2) % 3;
        load[LOAD_FORCE + c] += exchanged * way[c];
        load[LOAD_TORQUE + c] +=
            exchanged * ((double)link->arm[a] * way[b] - (double)link->arm[b] * way[a]);
    }
}

static Status add_motion(Builder *builder, const Cut *cut) {
    const SolverOptions *options = builder->options;
    const size_t count = (size_t)motion_terms(options);
    double *terms = memory_new(count, sizeof *terms);
    const bool finite = motion_at(options, motion_of_body(cut->link.body), cut->point, terms);
    append_scalars(builder->ghosts->layout, &builder->tables->parts[PART_MOTIONS], terms, count);
    free(terms);
    if (finite)
        return STATUS_OK;
    return FAIL(STATUS_USAGE,
                "the velocity of solid number %d is not finite at (%g, %g, %g) on its surface. "
                "Check its formula for a division by zero, or the root of a negative number.",
                cut->link.body, cut->point[0], cut->point[1], cut->point[2]);
}

static Status add_heat(Builder *builder, const Cut *cut) {
    const size_t count = LINK_HEAT_TERMS + (size_t)motion_heat_terms(builder->options);
    double *values = memory_new(count, sizeof *values);
    values[LINK_HEAT_SHARE] = cut->heat;
    const bool finite =
        cut->heat == 0 || motion_heat_at(builder->options, motion_of_body(cut->link.body),
                                         cut->point, values + LINK_HEAT_TERMS);
    append_scalars(builder->ghosts->layout, &builder->tables->parts[PART_HEATS], values, count);
    free(values);
    if (finite)
        return STATUS_OK;
    return FAIL(STATUS_USAGE,
                "the temperature of solid number %d is not finite at (%g, %g, %g) on its surface. "
                "Check its formula for a division by zero, or the root of a negative number.",
                cut->link.body, cut->point[0], cut->point[1], cut->point[2]);
}

/* Adds node x of the row, if it is cut, and marks the bodies that cut it. */
static Status add_node(Builder *builder, int x, bool bodies[MAX_SOLIDS]) {
    SolidTables *tables = builder->tables;
    const Layout *layout = builder->ghosts->layout;
    Cut cuts[MAX_CHANNELS];
    const int count = cuts_find(builder->ghosts, &builder->around, x, cuts);
    if (count == 0)
        return STATUS_OK;
    if (tables->links > INT_MAX / 8)
        return FAIL(STATUS_DEVICE, "the solids cut over 250 million links in one buffer. Use a "
                                   "coarser grid, or more ranks.");
    const int at[3] = {x, builder->around.m, builder->around.s};
    const CutNode node = {x, (int)tables->links, (float)ghosts_volume(layout, at)};
    const int region = solids_run(builder->options->solids, layout_node(layout, at))->region;
    APPEND(&tables->parts[PART_NODES], node);
    APPEND(&tables->regions, region);
    tables->nodes++;
    for (const Cut *cut = cuts; cut < cuts + count; cut++) {
        APPEND(&tables->parts[PART_LINKS], cut->link);
        tables->links++;
        bodies[cut->link.body - 1] = true;
        if (builder->options->scheme->choice.temperature)
            TRY(add_heat(builder, cut));
        if (layout->kinetics->channels[cut->link.in].kind == CARRIES_FLUID)
            add_unit_load(layout->kinetics, &cut->link, node.volume,
                          tables->unit_loads[cut->link.body - 1]);
        if (motion_moves_solids(builder->options))
            TRY(add_motion(builder, cut));
    }
    return STATUS_OK;
}

static Status describe_row(Builder *builder, int index, SolidRow *row) {
    SolidTables *tables = builder->tables;
    bool bodies[MAX_SOLIDS] = {false};
    for (size_t x = 0; x < builder->nx; x++) {
        const size_t before = tables->nodes;
        cells_describe(builder->options, &builder->around, (int)x, builder->cell);
        if (builder->cell[CELL_BODY] == 0)
            TRY(add_node(builder, (int)x, bodies));
        if (tables->nodes > before)
            builder->cell[CELL_BODY] = (double)row->first_node - (double)tables->nodes;
        put_cell(builder, x);
    }
    row->block = add_block(builder);
    for (BodyRow own = {index, 1}; own.body <= MAX_SOLIDS; own.body++)
        if (bodies[own.body - 1])
            APPEND(&tables->body_rows, own);
    return STATUS_OK;
}

static Status build(Builder *builder, const Frame *frame) {
    SolidTables *tables = builder->tables;
    for (size_t x = 0; x < builder->nx; x++) {
        cells_clear(builder->options, builder->cell);
        put_cell(builder, x);
    }
    add_block(builder);
    const int rows = frame->rows * frame->planes;
    for (int index = 0; index <= rows; index++) {
        SolidRow row = {0, (int)tables->nodes};
        if (index < rows && surroundings_move_to(&builder->around, index % frame->rows,
                                                 frame->first_plane + index / frame->rows))
            TRY(describe_row(builder, index, &row));
        APPEND(&tables->parts[PART_ROWS], row);
    }
    const CutNode past_last = {0, (int)tables->links, 0};
    APPEND(&tables->parts[PART_NODES], past_last);
    /* A row's last vector reads past its end. */
    append_scalars(builder->ghosts->layout, &tables->parts[PART_CELLS], (double[MARGIN]){0},
                   MARGIN);
    return STATUS_OK;
}

Status solid_tables_fill(const SolverOptions *options, const Ghosts *ghosts, const Frame *frame,
                         SolidTables *tables) {
    Ghosts closed = *ghosts;
    closed.open = false;
    Builder builder = {.options = options,
                       .ghosts = &closed,
                       .tables = tables,
                       .around = {.layout = ghosts->layout, .solids = options->solids},
                       .nx = (size_t)frame->nx,
                       .values = (size_t)cells_value_count(options)};
    builder.cell = memory_new(builder.values, sizeof(double));
    builder.block = memory_new(builder.values * builder.nx, sizeof(double));
    const Status status = build(&builder, frame);
    surroundings_free(&builder.around);
    free(builder.cell);
    free(builder.block);
    return status;
}

void solid_tables_free(SolidTables *tables) {
    for (int part = 0; part < SOLID_PARTS; part++)
        free(tables->parts[part].items);
    free(tables->body_rows.items);
    free(tables->regions.items);
}

size_t solid_tables_estimate(const SolverOptions *options, const Layout *layout, int first_plane,
                             int planes) {
    if (!options->solids)
        return 0;
    Surroundings around = {.layout = layout, .solids = options->solids};
    const size_t rows = (size_t)layout->n[ALONG_M] * (size_t)planes;
    size_t near = 0;
    for (int s = first_plane; s < first_plane + planes; s++)
        for (int m = 0; m < layout->n[ALONG_M]; m++)
            near += surroundings_move_to(&around, m, s);
    const size_t block = (size_t)(cells_value_count(options) * layout->n[ALONG_X] + LOAD_VALUES) *
                         layout->scalar_size;
    /* A node has some four links. */
    const size_t link = sizeof(CutLink) + sizeof(CutNode) / 4 +
                        (size_t)(LINK_MEMORY + (LEAK_MEMORY + RATE_MEMORY) / 4 +
                                 motion_terms(options) + 2 * motion_heat_terms(options)) *
                            layout->scalar_size;
    const double links = (double)options->solids->link_count * planes / layout->n[ALONG_S];
    return rows * sizeof(SolidRow) + (near + 1) * block + (size_t)links * link;
}
