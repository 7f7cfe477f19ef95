#ifndef ALFVEN_OUTPUT_SUMMARY_H
#define ALFVEN_OUTPUT_SUMMARY_H

#include "base/text.h"
#include "output/description.h"

/* Appends the text of summary.json, which the report shows too. Without a summary, the run is still
 * going, and has reached `instant`. */
void summary_json(const ResultsOptions *options, const Summary *summary, Instant instant,
                  Text *json);

#endif
