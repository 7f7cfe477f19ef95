/* A plane through the middle of the grid, sampled about as finely as a picture can show it. */
#ifndef ALFVEN_PICTURE_SLICE_H
#define ALFVEN_PICTURE_SLICE_H

#include "store/pieces.h"

typedef enum {
    LAYER_CURRENT, /* the curls: their z component in 2D, their magnitude in 3D */
    LAYER_VORTICITY,
    LAYER_GAMMA,  /* γ* - 2 */
    LAYER_FLUX,   /* of the field within the plane */
    LAYER_ACROSS, /* that field's components */
    LAYER_UP,
    LAYER_COUNT,
} Layer;

/* The first and last samples are copies: of the node beyond a periodic edge, or of the node next
 * to a wall. So the samples span all that is shown. */
typedef struct {
    int axis, pixels;
    double low, high; /* what is shown */
    int count;
    int *node;        /* [count] */
    double *position; /* [count] */
} SliceAxis;

typedef struct {
    const Grid *grid;
    SliceAxis across, up;
    int normal;
    float *layers[LAYER_COUNT]; /* [up.count][across.count] */
} Slice;

/* `longest` is the size in pixels of the grid's longest axis. */
void slice_create(const Grid *grid, int across, int up, int longest, Slice *slice);
void slice_free(Slice *slice);

/* Takes what it needs from each piece of a pass. Fields that the piece lacks are left alone. */
void slice_gather(Slice *slice, const Piece *piece);
/* After the pass: fills in the copies at the edges, and integrates the flux if `flux` is set. */
void slice_finish(Slice *slice, bool flux);

/* Interpolates a layer to values[up.pixels][across.pixels], with the top row first. */
void slice_resample(const Slice *slice, Layer layer, float *values);

#endif
