#include "run/run.h"
#include "base/log.h"
#include "base/memory.h"
#include "base/ranks.h"
#include "cli/commands.h"
#include "cli/options.h"

#define SET_HELP "KEY is a dotted path. VALUE is JSON, or else a string; null removes the key.\n"

/* `operand` is the member of `run` that the command's one operand goes to. */
static Status dispatch(Status (*action)(const RunOptions *run), const Usage *usage, int argc,
                       char **argv, RunOptions *run, const char **operand, const Words *overrides) {
    CommandLine line;
    TRY(options_parse(usage, argc, argv, &line));
    if (line.helped)
        return STATUS_OK;
    *operand = line.operands.items[0];
    run->overrides = (Overrides){overrides->items, overrides->count};
    if (run->quiet && ranks_self() == 0)
        log_set_level(LOG_WARNINGS);
    return action(run);
}

Status command_run(int argc, char **argv) {
    RunOptions run = {0};
    Words overrides = {0};
    const Option options[] = {
        {.name = "output",
         .letter = 'o',
         .value_name = "DIR",
         .help = "The folder for the results (out/<case name>)",
         .value = &run.folder},
        option_set(&overrides),
        option_device(&run.device),
        {.name = "force",
         .letter = 'f',
         .help = "Replace earlier results in the folder",
         .flag = &run.force},
        option_quiet(&run.quiet),
    };
    const Usage usage = {
        .operands = "CASE",
        .least = 1,
        .most = 1,
        .description = "Runs a case file, or a bundled case by name. Ctrl-C stops it with a "
                       "checkpoint.\n" SET_HELP,
        .examples = "  alfven run orszag-tang\n"
                    "  alfven run my.json -o try --set domain.grid=256 --set model.collision=bgk\n"
                    "  mpirun -n 4 alfven run orszag-tang-3d\n",
        .options = options,
        .option_count = COUNT_OF(options)};
    return dispatch(run_case, &usage, argc, argv, &run, &run.source, &overrides);
}

Status command_resume(int argc, char **argv) {
    RunOptions run = {0};
    Words overrides = {0};
    const Option options[] = {option_set(&overrides), option_device(&run.device),
                              option_quiet(&run.quiet)};
    const Usage usage = {
        .operands = "DIR",
        .least = 1,
        .most = 1,
        .description =
            "Continues the run in DIR from its checkpoint, on any device and any number of\n"
            "ranks. What may change is time.end, time.steps, time.steady, output,\n"
            "clean_divergence_every and the title.\n" SET_HELP,
        .examples = "  alfven resume out/orszag-tang\n"
                    "  alfven resume out/orszag-tang --set time.end=2\n",
        .options = options,
        .option_count = COUNT_OF(options)};
    return dispatch(run_resume, &usage, argc, argv, &run, &run.folder, &overrides);
}

Status command_check(int argc, char **argv) {
    RunOptions run = {0};
    Words overrides = {0};
    const Option options[] = {option_set(&overrides),
                              option_device(&run.device),
                              {.name = "draw",
                               .value_name = "PNG",
                               .help = "Draw sections of the solids, as the grid sees them",
                               .value = &run.drawing}};
    const Usage usage = {
        .operands = "CASE",
        .least = 1,
        .most = 1,
        .description =
            "Validates a case and prints its plan: grid, time step, steps, tau, Mach, Re, Rm\n"
            "and memory. It writes nothing but a drawing, and works without a device.\n" SET_HELP,
        .examples = "  alfven check my.json --set domain.grid=4096\n"
                    "  alfven check my.json --draw solids.png\n",
        .options = options,
        .option_count = COUNT_OF(options)};
    return dispatch(run_check, &usage, argc, argv, &run, &run.source, &overrides);
}
