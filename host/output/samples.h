/* The rows of probes.csv and profiles.csv: a node each, at its true position. */
#ifndef ALFVEN_OUTPUT_SAMPLES_H
#define ALFVEN_OUTPUT_SAMPLES_H

#include "output/description.h"
#include "store/table.h"

typedef struct {
    Table table;
    const Sample *samples;
    size_t count;
    size_t *nodes; /* each sample's first */
    bool lines;    /* profiles, not probes */
    int digits;
} Samples;

void samples_create(const Folder *folder, const ResultsOptions *options, bool lines,
                    Samples *samples);
void samples_free(Samples *samples);
Status samples_write(Samples *samples, Instant instant, const FieldSource *fields);

#endif
