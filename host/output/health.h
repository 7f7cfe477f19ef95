/* Judges from its diagnostics whether a run was under-resolved, too compressible, or lost its
 * energy balance. Memory does not grow with the rows. */
#ifndef ALFVEN_OUTPUT_HEALTH_H
#define ALFVEN_OUTPUT_HEALTH_H

#include "output/results.h"

typedef struct Health Health;

/* The options must outlive it. */
Health *health_create(const ResultsOptions *options);
void health_free(Health *health);

void health_add_row(Health *health, double time, const double *values);
/* By index from 0; NULL past the last. Valid until the next call. */
const char *health_warning(Health *health, size_t index);

#endif
