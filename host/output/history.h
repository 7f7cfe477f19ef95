/* What the report plots, thinned so that its size has a bound however long the run. */
#ifndef ALFVEN_OUTPUT_HISTORY_H
#define ALFVEN_OUTPUT_HISTORY_H

#include "json/json.h"

#include <stddef.h>

typedef struct History History;

/* The names must outlive the history. */
History *history_create(const char *const *columns, size_t count);
void history_free(History *history);

/* Thinning keeps the first and last rows, and the least and greatest value of each stretch. */
void history_add_row(History *history, double time, const double *values);
/* A spectrum's shells come one after another, with the same time. */
void history_add_shell(History *history, double time, double k, double kinetic, double magnetic);

/* A new object with the members "columns" and "spectra". */
cJSON *history_json(const History *history);

#endif
