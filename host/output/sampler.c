#include "output/sampler.h"

#include "base/memory.h"
#include "base/stencil.h"

#include <stdlib.h>

static void add_term(Sampler *sampler, const Grid *grid, const int index[3], size_t point,
                     double weight) {
    if (sampler->term_count == sampler->term_capacity) {
        sampler->term_capacity = 2 * sampler->term_capacity + 1;
        sampler->terms = memory_resize(sampler->terms, sampler->term_capacity, sizeof(SamplerTerm));
    }
    const size_t row = (size_t)index[2] * (size_t)grid->n[1] + (size_t)index[1];
    sampler->terms[sampler->term_count++] =
        (SamplerTerm){row * (size_t)grid->n[0] + (size_t)index[0], point, weight};
}

static Stencil stencil_for(const Grid *grid, int axis, bool shifted, const double point[3]) {
    return stencil_at(grid, axis, shifted, (point[axis] - grid->origin[axis]) / grid->size[axis]);
}

static void add_stencil(Sampler *sampler, const Grid *grid, size_t point) {
    const double *at = sampler->points[point];
    const Stencil along_x[] = {stencil_for(grid, 0, false, at),
                               stencil_for(grid, 0, grid->hexagonal, at)};
    const Stencil y = stencil_for(grid, 1, false, at), z = stencil_for(grid, 2, false, at);
    for (int k = 0; k < z.count; k++) {
        for (int j = 0; j < y.count; j++) {
            const Stencil *x = &along_x[y.index[j] % 2];
            for (int i = 0; i < x->count; i++)
                add_term(sampler, grid, (int[]){x->index[i], y.index[j], z.index[k]}, point,
                         x->weight[i] * y.weight[j] * z.weight[k]);
        }
    }
}

static int by_node(const void *left, const void *right) {
    const SamplerTerm *a = left, *b = right;
    if (a->node != b->node)
        return a->node < b->node ? -1 : 1;
    return (a->weight > b->weight) - (a->weight < b->weight);
}

void sampler_create(const Grid *grid, const double point[3], int axis, bool interpolate,
                    Sampler *sampler) {
    const bool line = axis != SAMPLER_POINT;
    *sampler = (Sampler){.point_count = line ? (size_t)grid->n[axis] : 1};
    sampler->points = memory_new(sampler->point_count, sizeof *sampler->points);
    int index[3];
    grid_index(grid, grid_nearest(grid, point), index);
    for (size_t i = 0; i < sampler->point_count; i++) {
        if (line)
            index[axis] = (int)i;
        if (interpolate) {
            for (int a = 0; a < 3; a++)
                sampler->points[i][a] = a == axis ? grid->position[a][i] : point[a];
            add_stencil(sampler, grid, i);
        } else {
            add_term(sampler, grid, index, i, 1);
            grid_point(grid, sampler->terms[i].node, sampler->points[i]);
        }
    }
    if (sampler->term_count)
        qsort(sampler->terms, sampler->term_count, sizeof(SamplerTerm), by_node);
    for (size_t i = 0; i < sampler->term_count; i++)
        selection_add(&sampler->nodes, sampler->terms[i].node, 1);
    selection_close(&sampler->nodes);
}

void sampler_free(Sampler *sampler) {
    free(sampler->points);
    free(sampler->terms);
    selection_free(&sampler->nodes);
}

typedef struct {
    const SamplerTerm *next, *end;
    const int *places;
    size_t count;
    double *sums;
} Summation;

static Status add_piece(void *context, const Piece *piece) {
    Summation *s = context;
    for (; s->next < s->end && s->next->node < piece->first + piece->count; s->next++)
        for (size_t c = 0; c < s->count; c++)
            s->sums[s->next->point * s->count + c] +=
                s->next->weight * piece->values[s->places[c]][s->next->node - piece->first];
    return STATUS_OK;
}

Status sampler_read(const Sampler *sampler, const FieldSource *fields, const int *places, int count,
                    double *values) {
    /* Adding to this zero keeps the bits of any value. */
    for (size_t i = 0; i < sampler->point_count * (size_t)count; i++)
        values[i] = -0.0;
    unsigned wanted = 0;
    for (int c = 0; c < count; c++)
        wanted |= 1U << places[c];
    Summation summation = {sampler->terms, sampler->terms + sampler->term_count, places,
                           (size_t)count, values};
    return selection_visit(&sampler->nodes, fields, wanted, add_piece, &summation);
}
