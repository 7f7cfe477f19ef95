/* Blocks, solid or not, that tile the grid's cells evenly. */
#ifndef ALFVEN_GEOMETRY_VOXELS_H
#define ALFVEN_GEOMETRY_VOXELS_H

#include "geometry/shape.h"

#include <stdio.h>

enum { VOXELS_MAX = 1 << 30, MASK_MAX_SIDE = 1 << 15 };

typedef struct {
    size_t n[3];
    uint8_t *bits; /* x fastest; for free() */
} Voxels;

static inline void voxels_set(Voxels *voxels, size_t index) {
    voxels->bits[index / 8] |= (uint8_t)(1U << index % 8);
}

/* A message says what is wrong with "it", and leaves the caller to name the file. After a failure
 * too, the caller frees the bits. */

/* An image, with its columns along n[0] and its rows, from the bottom up, along n[1]. */
Status voxels_read_png(FILE *file, Voxels *voxels);
/* The dataset "solid". Its last index is n[0], and *rank is how many it has. */
Status voxels_read_hdf(const char *path, Voxels *voxels, int *rank);

/* It takes the bits. */
Shape *shape_of_voxels(Voxels voxels, const Grid *grid);

#endif
