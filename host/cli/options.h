/* The command line of one command, and its --help. */
#ifndef ALFVEN_CLI_OPTIONS_H
#define ALFVEN_CLI_OPTIONS_H

#include "base/status.h"

#include <stdbool.h>
#include <stddef.h>

enum { MAX_WORDS = 256 };

/* The strings belong to argv. If it starts from zeros, a NULL follows the last. */
typedef struct {
    const char *items[MAX_WORDS + 1];
    int count;
} Words;

/* Exactly one of `flag`, `value` and `values` is set. What is not given is left as it was. */
typedef struct {
    const char *name;       /* "device", for --device D and --device=D */
    char letter;            /* 'd', for -d D; or 0 */
    const char *value_name; /* "D"; NULL for a flag */
    const char *help;
    bool *flag;
    const char **value;
    Words *values; /* for an option that may be repeated */
} Option;

typedef struct {
    const char *operands;    /* as the usage line shows them: "CASE", "[NAME...]"; or NULL */
    int least, most;         /* how many operands */
    const char *description; /* lines of at most 80 columns, each ending in a newline */
    const char *examples;    /* likewise, or NULL */
    const Option *options;
    size_t option_count;
} Usage;

typedef struct {
    Words operands;
    bool helped; /* the help was asked for and printed: return STATUS_OK at once */
} CommandLine;

/* argv[0] is the command's name. Options and operands come in any order, up to a "--". */
Status options_parse(const Usage *usage, int argc, char **argv, CommandLine *line);

/* The options that several commands share. */
Option option_device(const char **choice);
Option option_set(Words *overrides);
Option option_quiet(bool *quiet);

#endif
