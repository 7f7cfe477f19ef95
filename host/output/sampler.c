#include "output/sampler.h"

#include "base/memory.h"
#include "base/stencil.h"
#include "base/vicinity.h"

#include <math.h>
#include <stdlib.h>

static void add_term(Sampler *sampler, size_t node, size_t point, double weight) {
    if (sampler->term_count == sampler->term_capacity) {
        sampler->term_capacity = 2 * sampler->term_capacity + 1;
        sampler->terms = memory_resize(sampler->terms, sampler->term_capacity, sizeof(SamplerTerm));
    }
    sampler->terms[sampler->term_count++] = (SamplerTerm){node, point, weight};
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
                add_term(sampler, grid_node(grid, (int[]){x->index[i], y.index[j], z.index[k]}),
                         point, x->weight[i] * y.weight[j] * z.weight[k]);
        }
    }
}

enum { MONOMIALS = 10 };

/* A polynomial's values at the nodes of a vicinity, and at its point. */
typedef struct {
    double nodes[VICINITY_NODES], point;
} Polynomial;

static double product_of(const Polynomial *a, const Polynomial *b, const double *weights,
                         int count) {
    double sum = 0;
    for (int i = 0; i < count; i++)
        sum += weights[i] * a->nodes[i] * b->nodes[i];
    return sum;
}

static void set_monomial(const Vicinity *near, int index, Polynomial *monomial) {
    static const int powers[MONOMIALS][3] = {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {2, 0, 0},
                                             {0, 2, 0}, {0, 0, 2}, {1, 1, 0}, {1, 0, 1}, {0, 1, 1}};
    monomial->point = index == 0;
    for (int i = 0; i < near->count; i++) {
        monomial->nodes[i] = 1;
        for (int axis = 0; axis < 3; axis++)
            monomial->nodes[i] *= pow(near->offsets[i][axis], powers[index][axis]);
    }
}

/* The quadratic that fits the nodes best, the nearest above all. Gram-Schmidt finds it, and leaves
 * out any term that they cannot tell from the earlier ones, as across a narrow gap. */
static void add_fit(Sampler *sampler, const Vicinity *near, size_t point) {
    const int count = near->count;
    double closeness[VICINITY_NODES], shares[VICINITY_NODES] = {0}, norms[MONOMIALS];
    for (int i = 0; i < count; i++) {
        const double *d = near->offsets[i];
        closeness[i] = pow(0.05 + d[0] * d[0] + d[1] * d[1] + d[2] * d[2], -3);
    }
    Polynomial *basis = memory_new(MONOMIALS, sizeof *basis);
    for (int index = 0, kept = 0; index < MONOMIALS; index++) {
        Polynomial *next = &basis[kept];
        set_monomial(near, index, next);
        const double whole = product_of(next, next, closeness, count);
        for (int k = 0; k < kept; k++) {
            const double part = product_of(next, &basis[k], closeness, count) / norms[k];
            next->point -= part * basis[k].point;
            for (int i = 0; i < count; i++)
                next->nodes[i] -= part * basis[k].nodes[i];
        }
        norms[kept] = product_of(next, next, closeness, count);
        if (!(norms[kept] > 1e-12 * whole))
            continue;
        for (int i = 0; i < count; i++)
            shares[i] += closeness[i] * next->nodes[i] * next->point / norms[kept];
        kept++;
    }
    free(basis);
    for (int i = 0; i < count; i++)
        add_term(sampler, near->nodes[i], point, shares[i]);
}

static bool lies_within(const Sampler *sampler, size_t first_term, const Solids *solids, int body) {
    for (size_t i = first_term; i < sampler->term_count; i++)
        if (solids_body(solids, sampler->terms[i].node) != body)
            return false;
    return true;
}

static void add_interpolated(Sampler *sampler, const Grid *grid, const Solids *solids,
                             size_t point) {
    const size_t first = sampler->term_count;
    add_stencil(sampler, grid, point);
    if (lies_within(sampler, first, solids, 0))
        return;
    Vicinity near;
    vicinity_find(solids, grid, sampler->points[point], &near);
    sampler->bodies[point] = near.body;
    if (lies_within(sampler, first, solids, near.body))
        return;
    sampler->term_count = first;
    add_fit(sampler, &near, point);
}

static size_t nearest_on_its_side(const Grid *grid, const Solids *solids, const double point[3]) {
    Vicinity near;
    vicinity_find(solids, grid, point, &near);
    return near.nodes[0];
}

static int by_node(const void *left, const void *right) {
    const SamplerTerm *a = left, *b = right;
    if (a->node != b->node)
        return a->node < b->node ? -1 : 1;
    return (a->weight > b->weight) - (a->weight < b->weight);
}

void sampler_create(const Grid *grid, const Solids *solids, const double point[3], int axis,
                    bool interpolate, Sampler *sampler) {
    const bool line = axis != SAMPLER_POINT;
    *sampler = (Sampler){.point_count = line ? (size_t)grid->n[axis] : 1};
    sampler->points = memory_new(sampler->point_count, sizeof *sampler->points);
    sampler->bodies = memory_new(sampler->point_count, sizeof *sampler->bodies);
    int index[3];
    grid_index(grid,
               solids && !line ? nearest_on_its_side(grid, solids, point)
                               : grid_nearest(grid, point),
               index);
    for (size_t i = 0; i < sampler->point_count; i++) {
        if (line)
            index[axis] = (int)i;
        if (interpolate) {
            for (int a = 0; a < 3; a++)
                sampler->points[i][a] = a == axis ? grid->position[a][i] : point[a];
            add_interpolated(sampler, grid, solids, i);
        } else {
            add_term(sampler, grid_node(grid, index), i, 1);
            sampler->bodies[i] = solids_body(solids, sampler->terms[i].node);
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
    free(sampler->bodies);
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
    TRY(selection_visit(&sampler->nodes, fields, wanted, add_piece, &summation));
    /* A sum of weights would miss the whole number. */
    for (int c = 0; c < count; c++)
        for (size_t i = 0; places[c] == FIELD_SOLID && i < sampler->point_count; i++)
            values[i * (size_t)count + (size_t)c] = sampler->bodies[i];
    return STATUS_OK;
}
