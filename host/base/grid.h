/* Where the nodes are, in the case's units. Nodes are numbered with x fastest, then y, then z. */
#ifndef ALFVEN_BASE_GRID_H
#define ALFVEN_BASE_GRID_H

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    int dimensions; /* 2 or 3; in 2D the z axis is one periodic node at 0, of width 1 */
    int n[3];
    bool periodic[3];  /* otherwise walls stand at origin and origin + size */
    bool stretched[3]; /* cells differ in width along the axis */
    bool hexagonal;    /* rows are dx √3/2 apart, and odd rows are shifted by +dx/2 along x */
    double origin[3], size[3];
    double dx;           /* the lattice unit: the smallest cell */
    double *position[3]; /* [n[axis]]; along x, of the even rows */
    double *width[3];    /* [n[axis]]; cell widths, which sum to size[axis] */
} Grid;

typedef struct {
    int dimensions;
    int n[3];
    bool walls[3];
    bool hexagonal;
    double origin[3];
    double dx;
    /* NULL on a uniform axis, else n[axis] cell widths, none below dx. */
    const double *width[3];
} GridOptions;

/* Between walls a node is at the centre of its cell; on a periodic axis the nodes are moved down
 * by half of the first cell, so that the first is at the origin. */
void grid_create(const GridOptions *options, Grid *grid);
void grid_free(Grid *grid);

size_t grid_nodes(const Grid *grid);
void grid_index(const Grid *grid, size_t node, int index[3]);
size_t grid_node(const Grid *grid, const int index[3]);
double grid_cell_volume(const Grid *grid, size_t node);
/* The true position, with the hexagonal shift. */
void grid_point(const Grid *grid, size_t node, double point[3]);
/* The node that is `offset` away: round a periodic axis, and no further than a wall. */
size_t grid_beside(const Grid *grid, size_t node, const int offset[3]);
size_t grid_nearest(const Grid *grid, const double point[3]);

bool grid_has_walls(const Grid *grid);
bool grid_is_stretched(const Grid *grid);
/* Periodic and uniform along every axis, so that Fourier methods apply. */
bool grid_is_spectral(const Grid *grid);

#endif
