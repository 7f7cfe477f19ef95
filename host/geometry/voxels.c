#include "geometry/voxels.h"

#include "base/memory.h"

#include <stdlib.h>

typedef struct {
    Shape shape;
    Voxels voxels;
    double low[3], per_voxel[3];
} Blocks;

static size_t index_along(const Blocks *blocks, int axis, double coordinate) {
    const double place = (coordinate - blocks->low[axis]) * blocks->per_voxel[axis];
    const size_t n = blocks->voxels.n[axis];
    return place <= 0 ? 0 : place < (double)n ? (size_t)place : n - 1;
}

static size_t row_start(const Voxels *voxels, size_t j, size_t k) {
    return (k * voxels->n[1] + j) * voxels->n[0];
}

static bool is_solid(const Voxels *voxels, size_t index) {
    return voxels->bits[index / 8] >> index % 8 & 1;
}

static void sample(const Shape *shape, double y, double z, const double *x, size_t count,
                   bool *inside) {
    const Blocks *blocks = (const Blocks *)shape;
    const size_t row =
        row_start(&blocks->voxels, index_along(blocks, 1, y), index_along(blocks, 2, z));
    for (size_t i = 0; i < count; i++)
        inside[i] = is_solid(&blocks->voxels, row + index_along(blocks, 0, x[i]));
}

static void find_surface(const Shape *shape, const Bounds *box, Marker marker) {
    const Blocks *blocks = (const Blocks *)shape;
    const Voxels *voxels = &blocks->voxels;
    size_t from[3], to[3];
    for (int axis = 1; axis < 3; axis++) {
        from[axis] = index_along(blocks, axis, box->low[axis]);
        to[axis] = index_along(blocks, axis, box->high[axis]);
    }
    const size_t first = row_start(voxels, from[1], from[2]);
    for (size_t i = 0; i < voxels->n[0]; i++) {
        const bool solid = is_solid(voxels, first + i);
        bool mixed = false;
        for (size_t k = from[2]; k <= to[2] && !mixed; k++)
            for (size_t j = from[1]; j <= to[1] && !mixed; j++)
                mixed = is_solid(voxels, row_start(voxels, j, k) + i) != solid;
        if (mixed || (i > 0 && solid != is_solid(voxels, first + i - 1)))
            marker.mark(marker.context, blocks->low[0] + (double)i / blocks->per_voxel[0],
                        blocks->low[0] + (double)(i + mixed) / blocks->per_voxel[0]);
    }
}

static void release(Shape *shape) {
    free(((Blocks *)shape)->voxels.bits);
    free(shape);
}

Shape *shape_of_voxels(Voxels voxels, const Grid *grid) {
    Blocks *blocks = memory_new(1, sizeof *blocks);
    *blocks = (Blocks){
        .shape = {sample, find_surface, NULL, release, .bounds = box_everywhere(), .voxels = true},
        .voxels = voxels};
    for (int axis = 0; axis < 3; axis++) {
        blocks->low[axis] = grid->position[axis][0] - grid->width[axis][0] / 2;
        blocks->per_voxel[axis] = (double)voxels.n[axis] / grid->size[axis];
    }
    return &blocks->shape;
}
