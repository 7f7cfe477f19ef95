/* A row of the target is a sum along y of lines. A line is a sum along z of the source's rows,
 * interpolated along x. Rows and lines are both cached, so that each is made about once. */
#include "analysis/interpolation.h"

#include "base/memory.h"
#include "base/stencil.h"

#include <stdlib.h>
#include <string.h>

enum { CACHED_LINES = 16 };

typedef struct {
    size_t key;
    unsigned fields; /* a bit for each that the slot holds */
} Tag;

/* A key has one slot that it can take. */
typedef struct {
    size_t slots, length;
    Tag *tags;
    double *values[FIELD_COUNT]; /* [slots][length], from a field's first use */
} Cache;

struct Interpolation {
    FieldSource source;
    const Grid *target;
    Stencil *along_x[2][2]; /* by whether the source's row is shifted, and the target's */
    Stencil *along_y, *along_z;
    Cache rows, lines;
    double *sum; /* a row of the source */
    bool identity;
};

static Stencil *make_stencils(const Grid *source, const Grid *target, int axis, bool source_shifted,
                              bool target_shifted) {
    Stencil *stencils = memory_new((size_t)target->n[axis], sizeof *stencils);
    for (int i = 0; i < target->n[axis]; i++)
        stencils[i] = stencil_at(source, axis, source_shifted,
                                 stencil_share(target, axis, i, target_shifted));
    return stencils;
}

static bool keeps_nodes(const Stencil *stencils, int source_nodes, int target_nodes) {
    bool keeps = source_nodes == target_nodes;
    for (int i = 0; keeps && i < target_nodes; i++)
        keeps = stencils[i].count == 1 && stencils[i].index[0] == i;
    return keeps;
}

static Cache cache_create(size_t slots, int length) {
    return (Cache){
        .slots = slots, .length = (size_t)length, .tags = memory_new(slots, sizeof(Tag))};
}

static void cache_free(Cache *cache) {
    free(cache->tags);
    for (int f = 0; f < FIELD_COUNT; f++)
        free(cache->values[f]);
}

/* Points `values` at the key's slot. NULL if it holds the fields already; else the caller fills
 * them in and then sets the tag that is returned. */
static Tag *cache_find(Cache *cache, size_t key, unsigned fields, double *values[FIELD_COUNT]) {
    const size_t slot = key % cache->slots;
    for (int f = 0; f < FIELD_COUNT; f++) {
        const bool wanted = fields >> f & 1;
        if (wanted && !cache->values[f])
            cache->values[f] = memory_new(cache->slots * cache->length, sizeof(double));
        values[f] = wanted ? cache->values[f] + slot * cache->length : NULL;
    }
    Tag *tag = &cache->tags[slot];
    if (tag->key == key && (tag->fields & fields) == fields)
        return NULL;
    tag->fields = 0;
    return tag;
}

Interpolation *interpolation_create(const FieldSource *source, const Grid *target) {
    const Grid *grid = source->grid;
    Interpolation *self = memory_new(1, sizeof *self);
    self->source = *source;
    self->target = target;
    for (int from = 0; from <= grid->hexagonal; from++)
        for (int to = 0; to <= target->hexagonal; to++)
            self->along_x[from][to] = make_stencils(grid, target, 0, from, to);
    self->along_y = make_stencils(grid, target, 1, false, false);
    self->along_z = make_stencils(grid, target, 2, false, false);
    self->identity = grid->hexagonal == target->hexagonal &&
                     keeps_nodes(self->along_x[0][0], grid->n[0], target->n[0]) &&
                     keeps_nodes(self->along_y, grid->n[1], target->n[1]) &&
                     keeps_nodes(self->along_z, grid->n[2], target->n[2]);
    const size_t wanted = grid->n[2] > 1 ? STENCIL_POINTS * (size_t)grid->n[1] : CACHED_LINES;
    const size_t room = INTERPOLATION_BYTES / sizeof(double) / (size_t)grid->n[0] + 1;
    self->rows = cache_create(wanted < room ? wanted : room, grid->n[0]);
    self->lines = cache_create(CACHED_LINES, target->n[0]);
    self->sum = memory_new(FIELD_COUNT * (size_t)grid->n[0], sizeof(double));
    return self;
}

void interpolation_free(Interpolation *interpolation) {
    if (!interpolation)
        return;
    for (int i = 0; i < 4; i++)
        free(interpolation->along_x[i / 2][i % 2]);
    free(interpolation->along_y);
    free(interpolation->along_z);
    cache_free(&interpolation->rows);
    cache_free(&interpolation->lines);
    free(interpolation->sum);
    free(interpolation);
}

bool interpolation_is_identity(const Interpolation *interpolation) {
    return interpolation->identity;
}

/* The first term of a sum replaces what was there. */
static void add_term(int term, double weight, const double *values, size_t count, double *sum) {
    for (size_t i = 0; i < count; i++)
        sum[i] = term ? sum[i] + weight * values[i] : weight * values[i];
}

static Status sum_along_z(Interpolation *self, size_t row, int plane, unsigned fields) {
    const Stencil *stencil = &self->along_z[plane];
    const size_t nx = self->rows.length, ny = (size_t)self->source.grid->n[1];
    for (int a = 0; a < stencil->count; a++) {
        const size_t key = (size_t)stencil->index[a] * ny + row;
        double *values[FIELD_COUNT];
        Tag *tag = cache_find(&self->rows, key, fields, values);
        if (tag) {
            TRY(self->source.read(self->source.context, key * nx, nx, values));
            *tag = (Tag){key, fields};
        }
        for (size_t f = 0; f < FIELD_COUNT; f++)
            if (values[f])
                add_term(a, stencil->weight[a], values[f], nx, self->sum + f * nx);
    }
    return STATUS_OK;
}

/* The fields on the source's `row`, in the target's `plane` and at the target's x. */
static Status find_line(Interpolation *self, size_t row, int plane, bool shifted, unsigned fields,
                        double *line[FIELD_COUNT]) {
    const Grid *grid = self->source.grid;
    const size_t key = 2 * ((size_t)plane * (size_t)grid->n[1] + row) + shifted;
    Tag *tag = cache_find(&self->lines, key, fields, line);
    if (!tag)
        return STATUS_OK;
    TRY(sum_along_z(self, row, plane, fields));
    const Stencil *stencils = self->along_x[grid->hexagonal && row % 2][shifted];
    for (size_t f = 0; f < FIELD_COUNT; f++)
        for (size_t i = 0; line[f] && i < self->lines.length; i++) {
            const double *sum = self->sum + f * self->rows.length;
            line[f][i] = 0;
            for (int a = 0; a < stencils[i].count; a++)
                line[f][i] += stencils[i].weight[a] * sum[stencils[i].index[a]];
        }
    *tag = (Tag){key, fields};
    return STATUS_OK;
}

static Status read_fields(void *context, size_t first, size_t count,
                          double *const values[FIELD_COUNT]) {
    Interpolation *self = context;
    unsigned fields = 0;
    for (int f = 0; f < FIELD_COUNT; f++)
        fields |= values[f] ? 1U << f : 0;
    for (size_t done = 0, length = 0; done < count; done += length) {
        int at[3];
        grid_index(self->target, first + done, at);
        const size_t rest = (size_t)(self->target->n[0] - at[0]);
        length = rest < count - done ? rest : count - done;
        const Stencil *stencil = &self->along_y[at[1]];
        for (int a = 0; a < stencil->count; a++) {
            double *line[FIELD_COUNT];
            TRY(find_line(self, (size_t)stencil->index[a], at[2],
                          self->target->hexagonal && at[1] % 2, fields, line));
            for (int f = 0; f < FIELD_COUNT; f++)
                if (values[f] && line[f])
                    add_term(a, stencil->weight[a], line[f] + at[0], length, values[f] + done);
        }
    }
    return STATUS_OK;
}

FieldSource interpolation_fields(Interpolation *interpolation) {
    const FieldSource *source = &interpolation->source;
    if (interpolation->identity)
        return (FieldSource){
            .grid = interpolation->target, .read = source->read, .context = source->context};
    return (FieldSource){
        .grid = interpolation->target, .read = read_fields, .context = interpolation};
}
