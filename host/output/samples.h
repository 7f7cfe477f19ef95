/* The rows of probes.csv and profiles.csv: a point each, with the position that its values have. */
#ifndef ALFVEN_OUTPUT_SAMPLES_H
#define ALFVEN_OUTPUT_SAMPLES_H

#include "output/description.h"
#include "output/sampler.h"
#include "store/table.h"

typedef struct {
    Table table;
    const Sample *samples;
    Sampler *samplers;
    size_t count;
    int columns[FIELD_COUNT], column_count; /* the Field of each column of values */
    int digits;
} Samples;

/* `lines` chooses the profiles. */
void samples_create(const Folder *folder, const ResultsOptions *options, bool lines,
                    Samples *samples);
void samples_free(Samples *samples);
Status samples_write(Samples *samples, Queue *queue, Instant instant, const FieldSource *fields);

#endif
