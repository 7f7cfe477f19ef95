/* An input is a command line, with a word on each line. One that is taken must have its operand,
 * and no empty value. */
#include "base/memory.h"
#include "cli/options.h"
#include "support.h"
#include "system/process.h"

#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static bool silent;
    silent = silent || process_discard_output();
    /* Each word has a block of its own, so that reading past its end shows. */
    char **words = memory_new(size + 2, sizeof *words);
    int count = 0;
    words[count++] = memory_copy_string("run");
    for (size_t start = 0, length = 0; start < size; start += length + 1) {
        const uint8_t *end = memchr(data + start, '\n', size - start);
        length = end ? (size_t)(end - data) - start : size - start;
        words[count++] = memcpy(memory_new(length + 1, 1), data + start, length);
    }

    const char *device = NULL, *drawing = NULL;
    Words overrides = {0};
    bool quiet = false;
    const Option options[] = {option_device(&device),
                              option_set(&overrides),
                              option_quiet(&quiet),
                              {.name = "draw", .value_name = "PNG", .help = "", .value = &drawing}};
    const Usage usage = {.operands = "CASE",
                         .least = 1,
                         .most = 1,
                         .description = "",
                         .options = options,
                         .option_count = COUNT_OF(options)};
    CommandLine line;
    if (options_parse(&usage, count, words, &line) == STATUS_OK && !line.helped) {
        require(line.operands.count == 1, "there is one operand");
        require((!device || *device) && (!drawing || *drawing), "no value is empty");
        require(!overrides.items[overrides.count], "the overrides end in NULL");
    }
    for (int i = 0; i < count; i++)
        free(words[i]);
    free((void *)words);
    return 0;
}
