/* What `alfven bench` prints: a Markdown table for each device, row by row, or one JSON object. */
#ifndef ALFVEN_CLI_BENCH_TABLE_H
#define ALFVEN_CLI_BENCH_TABLE_H

#include "base/text.h"
#include "bench/benchmark.h"

typedef struct {
    bool json;
    Text text;
    int devices, rows;
    double bandwidth; /* of the current device, in bytes per second */
} BenchTable;

void bench_table_device(BenchTable *table, const DeviceInfo *device, double bandwidth);
void bench_table_row(BenchTable *table, const Timing *timing);
/* Prints what is still due, and frees the table. */
void bench_table_finish(BenchTable *table);

#endif
