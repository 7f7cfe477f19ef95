/* An input is a case file. After the byte 0x01, each of its lines is an override instead. A case
 * that loads must load again from its resolved text, as the same case. */
#include "base/memory.h"
#include "case/case.h"
#include "support.h"

#include <stdlib.h>
#include <string.h>

static void check_reload(const Case *c) {
    Case *again = NULL;
    require(case_load_text("fuzz", c->json, strlen(c->json), (Overrides){0}, &again) == STATUS_OK,
            "the resolved text loads");
    char **keys = case_differences(c, again);
    require(!keys[0], "no key differs");
    require(grid_nodes(&c->grid) == grid_nodes(&again->grid) && c->grid.dx == again->grid.dx,
            "the grid is the same");
    free(keys);
    case_free(again);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {

    const uint8_t *mark = size ? memchr(data, 1, size) : NULL;
    const size_t file_size = mark ? (size_t)(mark - data) : size;
    char *lines = memory_new(size - file_size + 1, 1), *rest = NULL;
    if (mark)
        memcpy(lines, mark + 1, size - file_size - 1);
    const char *items[8];
    int count = 0;
    for (char *line = strtok_r(lines, "\n", &rest); line && count < 8;
         line = strtok_r(NULL, "\n", &rest))
        items[count++] = line;

    Case *c = NULL;
    if (case_load_text("fuzz", (const char *)data, file_size, (Overrides){items, count}, &c) ==
        STATUS_OK)
        check_reload(c);
    else
        require(!c && strncmp(error_message(), "fuzz", 4) == 0, "an error names the source");
    case_free(c);
    free(lines);
    return 0;
}
