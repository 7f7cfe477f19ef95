/* What `alfven bench` prints: a Markdown table for each device, row by row, or one JSON object. */
#ifndef ALFVEN_CLI_BENCH_TABLE_H
#define ALFVEN_CLI_BENCH_TABLE_H

#include "bench/benchmark.h"
#include "json/json.h"

typedef struct {
    bool json;
    cJSON *root, *rows; /* the rows are the current device's, and belong to the root */
    int devices;
    double bandwidth; /* of the current device, in bytes per second */
} BenchTable;

void bench_table_device(BenchTable *table, const DeviceInfo *device, double bandwidth);
void bench_table_row(BenchTable *table, const Timing *timing);
/* Prints what is still due, and frees the table. */
void bench_table_finish(BenchTable *table);

#endif
