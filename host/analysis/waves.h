/* Fields on a periodic, uniform grid as sums of plane waves, at the nodes' true positions. */
#ifndef ALFVEN_ANALYSIS_WAVES_H
#define ALFVEN_ANALYSIS_WAVES_H

#include "analysis/fft.h"
#include "analysis/line.h"
#include "base/fields.h"

enum { WAVES_MAX_ARRAYS = 4 };

/* A transform and the arrays that it works on, each allocated when first used. */
typedef struct {
    const Grid *grid;
    Fft *fft;
    double *arrays[WAVES_MAX_ARRAYS];
} Waves;

/* The grid must be spectral and outlive the result; it supplies options.n. */
void waves_create(const Grid *grid, FftOptions options, Device *device, Waves *waves);
void waves_free(Waves *waves);
size_t waves_array_bytes(const Grid *grid);

/* The array with this index, which holds coefficients between forward and inverse. */
Complex *waves_array(Waves *waves, int index);
/* Copies the values at nodes first .. first + count out of an array. */
void waves_get(const Waves *waves, int index, size_t first, size_t count, double *values);

Status waves_forward(Waves *waves, int index);
Status waves_inverse(Waves *waves, int index);
/* Reads `count` fields from `first` on into the arrays from 0 on, and transforms them. */
Status waves_load(Waves *waves, const FieldSource *source, Field first, int count);
/* The nodes to read at once: whole rows, about FIELD_PIECE nodes in all. */
size_t waves_piece(const Grid *grid);

typedef struct {
    size_t at;     /* in an array of coefficients */
    double weight; /* 2 if the array leaves out its complex conjugate, else 1 */
    double length; /* |k| of the shortest wave that takes these values at the nodes */
    /* What a derivative multiplies it by, over i. Where several waves are equally short, as at
     * the Nyquist limit, this is their mean. */
    double k[3];
} Wave;

/* Calls `visit` with runs of consecutive waves, the mean first, until it has seen them all. */
void waves_visit(const Grid *grid, void (*visit)(void *context, const Wave *run, int count),
                 void *context);

/* The wavevector as second-order central differences see it. */
void wave_centralize(double dx, double k[3]);

/* The width of a spectral shell: the least wavenumber of a box, over the axes with several nodes.
 */
double wave_shell_width(const int n[3], const double size[3]);

/* The shell of a wave that is this many shell widths long. Half-way ones go up, despite rounding.
 */
static inline int wave_shell(double widths) {
    return (int)(widths + (0.5 + 1e-9));
}

#endif
