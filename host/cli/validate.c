#include "cli/commands.h"

#include "base/memory.h"
#include "cli/options.h"
#include "validate/validate.h"

Status command_validate(int argc, char **argv) {
    ValidateOptions chosen = {0};
    bool list = false;
    const Option options[] = {
        {.name = "full", .help = "run every check for every scheme", .flag = &chosen.full},
        {.name = "list", .help = "list the checks, and run nothing", .flag = &list},
        {.name = "scheme",
         .value_name = "TEXT",
         .help = "only the schemes with TEXT in their name",
         .value = &chosen.scheme},
        option_device(&chosen.device),
    };
    const Usage usage = {
        .operands = "[NAME...]",
        .most = MAX_WORDS,
        .description =
            "Runs cases whose answers are known, and prints each measured figure with\n"
            "its reference and tolerance. Drivers do miscompile: run it on a new device\n"
            "and after an update. The exit status is 1 if a figure misses.\n",
        .examples = "  alfven validate\n"
                    "  alfven validate --full hartmann shercliff-duct\n"
                    "  alfven validate --full --scheme blended\n",
        .options = options,
        .option_count = COUNT_OF(options),
    };
    CommandLine line;
    TRY(options_parse(&usage, argc, argv, &line));
    if (line.helped)
        return STATUS_OK;
    if (list)
        return validate_list();
    chosen.names = line.operands.items;
    chosen.name_count = line.operands.count;
    return validate_run(&chosen);
}
