/* How a scheme's channels lie in memory on a grid: the host's side of kernels/address.cl. */
#ifndef ALFVEN_SOLVER_LAYOUT_H
#define ALFVEN_SOLVER_LAYOUT_H

#include "kernels/records.h"
#include "solver/solver.h"

#include <math.h>

/* A slot at the node `shift` away, which moves on by `span` slots when parity ^ flip is 1. */
typedef struct {
    int slot, span, flip;
    int shift[3];
} Place;

/* A Tap along the memory axes. A side value has one to each neighbour. */
typedef struct {
    int offset[3];
    int heading[3]; /* the way that the population moves */
    double weight;
} MemoryTap;

enum { MAX_MEMORY_TAPS = 512 };

typedef struct {
    const Grid *grid;
    const Kinetics *kinetics;
    int axis[3];                 /* the grid axis of each memory axis, or -1 */
    int n[3];                    /* nodes along each memory axis */
    bool walls[3];               /* across each memory axis */
    int face_values[FACE_COUNT]; /* in the walls' table, for each node of a memory face */
    bool staggered; /* hexagonal rows, more than one node wide; X offsets are in half cells */
    bool stencil;   /* which engine streams */
    int slots, pitch;
    size_t value_size, scalar_size;
    Place held[MAX_CHANNELS], sent[MAX_CHANNELS];
    MemoryTap taps[MAX_MEMORY_TAPS];
    int first_tap[MAX_CHANNELS + 1];
} Layout;

/* Sets `axis` and `n` alone. */
void layout_choose_axes(const Grid *grid, Layout *layout);
/* Rows start at a multiple of `alignment` values. */
void layout_create(const Grid *grid, const Scheme *scheme, int alignment, Layout *layout);

static inline bool layout_has(const Layout *layout, int along) {
    return layout->axis[along] >= 0;
}

static inline size_t layout_plane_nodes(const Layout *layout) {
    return (size_t)layout->n[ALONG_X] * (size_t)layout->n[ALONG_M];
}

/* `unit` is a power of two. Its whole multiples add up to the same bits in any order. */
static inline double multiple_of(double unit, double value) {
    return round(value / unit) * unit;
}

static inline double scalar_at(const Layout *layout, const void *scalars, size_t index) {
    return layout->scalar_size == 8 ? ((const double *)scalars)[index]
                                    : ((const float *)scalars)[index];
}

static inline void scalar_set(const Layout *layout, void *scalars, size_t index, double value) {
    if (layout->scalar_size == 8)
        ((double *)scalars)[index] = value;
    else
        ((float *)scalars)[index] = (float)value;
}

/* The nodes that one row has on a memory face. */
static inline size_t layout_face_row(const Layout *layout, int face) {
    return face / 2 == ALONG_X ? 1 : (size_t)layout->n[ALONG_X];
}

/* The grid's number for a node given along the memory axes. */
static inline size_t layout_node(const Layout *layout, const int node[3]) {
    return (size_t)node[ALONG_S] * layout_plane_nodes(layout) +
           (size_t)node[ALONG_M] * (size_t)layout->n[ALONG_X] + (size_t)node[ALONG_X];
}

/* In values, not bytes. */
int64_t layout_stride(const Layout *layout, int along);
int64_t layout_offset(const Layout *layout, const int shift[3], const Place *place, int parity);
/* Of the first node of a plane, from the start of its buffer. */
int64_t layout_plane_start(const Layout *layout, int plane);
size_t layout_bytes(const Layout *layout, int planes);

#endif
