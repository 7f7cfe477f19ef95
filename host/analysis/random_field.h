/* A solenoidal field of Fourier modes with random phases. It is summed a row at a time, so nothing
 * holds it whole, and a seed gives the same field on every grid that resolves the band. */
#ifndef ALFVEN_ANALYSIS_RANDOM_FIELD_H
#define ALFVEN_ANALYSIS_RANDOM_FIELD_H

#include "base/grid.h"
#include "base/status.h"

#include <stdint.h>

typedef struct RandomField RandomField;

typedef struct {
    const Grid *grid; /* periodic and uniform; must outlive the field */
    /* The box by which the band and the shells are measured. A hexagonal grid's own differs from
     * it by up to a row. */
    double box[3];
    uint64_t seed;
    int stream;     /* fields with one seed and different streams are independent */
    double band[2]; /* of |k| */
    /* The energy of the shell around k, up to a factor; the shell's modes share it equally. */
    double (*shape)(const void *context, double k);
    const void *shape_context;
    double energy; /* half the mean square */
    bool central;  /* solenoidal by central differences, rather than exactly */
} RandomFieldOptions;

/* Fails when the grid has no mode in the band, the shape is negative or nowhere positive, or the
 * modes do not fit in memory. Modes that the grid cannot resolve are left out. */
Status random_field_create(const RandomFieldOptions *options, RandomField **result);
void random_field_free(RandomField *field);

/* Adds to values[component][0 .. count), where that is not NULL. Threads may share the field. */
void random_field_add(const RandomField *field, size_t first, size_t count,
                      double *const values[3]);

#endif
