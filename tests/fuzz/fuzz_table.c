/* An input is a diagnostics.csv. A resumed run must refuse it and leave it alone, or else leave a
 * file in which it finds the same rows again. */
#include "store/table.h"
#include "support.h"

#include <string.h>

#define HEADER "step,time,energy"
enum { LAST_STEP = 5 };

static void list_row(void *rows, const double *cells) {
    require(cells[0] <= LAST_STEP, "no later row is shown");
    text_printf(rows, "%a,", cells[0]);
}

typedef struct {
    bool taken;
    Text rows, file;
} Resumption;

static Resumption resume(void) {
    Resumption result = {0};
    Table table = {.path = text_format("%s/" DIAGNOSTICS_FILE, fuzz_folder()),
                   .header = text_format(HEADER "\n")};
    result.taken = table_resume(&table, LAST_STEP, list_row, &result.rows) == STATUS_OK;
    require(file_read(table.path, SIZE_MAX, &result.file), "the file is still there");
    require(!result.taken ||
                (table.size == result.file.length && result.file.data[table.size - 1] == '\n'),
            "the next row will start a line at the end");
    table_free(&table);
    return result;
}

static bool holds(const Text *text, const void *bytes, size_t size) {
    return text->length == size && (size == 0 || memcmp(text->data, bytes, size) == 0);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    put_file(".", DIAGNOSTICS_FILE, data, size);
    Resumption both[2] = {resume(), resume()};
    require(both[0].taken || holds(&both[0].file, data, size), "a refused file is unchanged");
    require(both[0].taken == both[1].taken &&
                holds(&both[0].file, both[1].file.data, both[1].file.length) &&
                holds(&both[0].rows, both[1].rows.data, both[1].rows.length),
            "resuming again changes nothing");
    for (int i = 0; i < 2; i++) {
        text_free(&both[i].rows);
        text_free(&both[i].file);
    }
    return 0;
}
