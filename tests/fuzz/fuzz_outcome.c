/* An input is the diagnostics.csv of a finished run. A study must refuse it, or find its last row
 * at the summary's step. */
#include "converge/outcome.h"
#include "store/names.h"
#include "support.h"

#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static const char summary[] = "{\"status\": \"finished\", \"steps\": 5}";
    static const char snapshot[] = "written by alfven at step 5, time 1;";
    put_file(".", SUMMARY_FILE, summary, strlen(summary));
    put_file("fields", "000000.h5", snapshot, strlen(snapshot));
    put_file(".", DIAGNOSTICS_FILE, data, size);
    RunOutcome outcome;
    if (outcome_read(fuzz_folder(), &outcome) == STATUS_OK)
        require(outcome_cell(&outcome, outcome.row_count - 1, 0) == 5, "it ends at that step");
    outcome_free(&outcome);
    return 0;
}
