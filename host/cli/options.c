#include "cli/options.h"

#include "base/words.h"

#include <stdio.h>
#include <string.h>

enum { HELP_COLUMN = 24 };

static void print_option(const Option *option) {
    int width = option->letter ? printf("  -%c, ", option->letter) : printf("      ");
    width += printf("--%s %s", option->name, option->value_name ? option->value_name : "");
    printf("%*s%s\n", width < HELP_COLUMN ? HELP_COLUMN - width : 1, "", option->help);
}

static void print_help(const Usage *usage, const char *command) {
    printf("Usage: alfven %s%s%s%s\n\n%s\nOptions:\n", command, usage->operands ? " " : "",
           usage->operands ? usage->operands : "", usage->option_count ? " [OPTION...]" : "",
           usage->description);
    for (size_t i = 0; i < usage->option_count; i++)
        print_option(&usage->options[i]);
    print_option(&(Option){.name = "help", .letter = 'h', .help = "Print this help"});
    if (usage->examples)
        printf("\nExamples:\n%s", usage->examples);
}

static Status refuse_option(const Usage *usage, const char *command, const char *word) {
    char name[64];
    const char *start = word + strspn(word, "-");
    snprintf(name, sizeof name, "%.*s", (int)strcspn(start, "="), start);
    Guess guess = {.word = name};
    guess_consider(&guess, "help");
    for (size_t i = 0; i < usage->option_count; i++)
        guess_consider(&guess, usage->options[i].name);
    if (guess.best)
        return FAIL(STATUS_USAGE, "%s has no option %s. Did you mean --%s?", command, word,
                    guess.best);
    return FAIL(STATUS_USAGE, "%s has no option %s. See alfven %s --help.", command, word, command);
}

/* `attached` becomes the value in "--name=value" or "-nvalue", or NULL. */
static const Option *find_option(const Usage *usage, const char *word, const char **attached) {
    const size_t length = strcspn(word, "=");
    for (size_t i = 0; i < usage->option_count; i++) {
        const Option *option = &usage->options[i];
        if (word[1] == '-' && strlen(option->name) == length - 2 &&
            strncmp(word + 2, option->name, length - 2) == 0) {
            *attached = word[length] ? word + length + 1 : NULL;
            return option;
        }
        /* "-device" is a long option short of a dash, not -d with the value "evice". */
        if (word[1] == option->letter &&
            strncmp(word + 1, option->name, strlen(option->name)) != 0) {
            *attached = word[2] ? word + 2 + (word[2] == '=') : NULL;
            return option;
        }
    }
    return NULL;
}

static Status add_word(Words *words, const char *word) {
    if (words->count == MAX_WORDS)
        return FAIL(STATUS_USAGE, "over %d arguments of one kind are too many.", MAX_WORDS);
    words->items[words->count++] = word;
    return STATUS_OK;
}

/* Takes the option at argv[*index], and moves the index on if its value is the next word. */
static Status take_option(const Usage *usage, int argc, char **argv, int *index) {
    const char *value = NULL;
    const Option *option = find_option(usage, argv[*index], &value);
    if (!option)
        return refuse_option(usage, argv[0], argv[*index]);
    if (option->flag) {
        *option->flag = true;
        return value ? FAIL(STATUS_USAGE, "--%s takes no value.", option->name) : STATUS_OK;
    }
    if (!value && *index + 1 < argc && strncmp(argv[*index + 1], "--", 2) != 0)
        value = argv[++*index];
    if (!value || !*value)
        return FAIL(STATUS_USAGE, "--%s needs a value: --%s %s.", option->name, option->name,
                    option->value_name);
    if (option->values)
        return add_word(option->values, value);
    *option->value = value;
    return STATUS_OK;
}

static Status count_operands(const Usage *usage, const char *command, const Words *operands) {
    if (operands->count < usage->least)
        return FAIL(STATUS_USAGE, "%s needs %s. See alfven %s --help.", command, usage->operands,
                    command);
    if (operands->count <= usage->most)
        return STATUS_OK;
    const char *extra = operands->items[usage->most];
    if (strchr(extra, '='))
        return FAIL(STATUS_USAGE, "\"%s\" was not expected. Each KEY=VALUE needs its own --set.",
                    extra);
    return FAIL(STATUS_USAGE, "\"%s\" was not expected. See alfven %s --help.", extra, command);
}

static bool asks_for_help(int argc, char **argv) {
    for (int i = 1; i < argc && strcmp(argv[i], "--") != 0; i++)
        if (strcmp(argv[i], "--help") == 0 || strcmp(argv[i], "-h") == 0)
            return true;
    return false;
}

Status options_parse(const Usage *usage, int argc, char **argv, CommandLine *line) {
    *line = (CommandLine){.helped = asks_for_help(argc, argv)};
    if (line->helped) {
        print_help(usage, argv[0]);
        return STATUS_OK;
    }
    bool takes_options = true;
    for (int i = 1; i < argc; i++) {
        if (takes_options && strcmp(argv[i], "--") == 0)
            takes_options = false;
        else if (takes_options && argv[i][0] == '-' && argv[i][1])
            TRY(take_option(usage, argc, argv, &i));
        else
            TRY(add_word(&line->operands, argv[i]));
    }
    return count_operands(usage, argv[0], &line->operands);
}

Option option_device(const char **choice) {
    return (Option){.name = "device",
                    .letter = 'd',
                    .value_name = "D",
                    .help = "An index from `alfven devices`, or part of a name",
                    .value = choice};
}

Option option_set(Words *overrides) {
    return (Option){.name = "set",
                    .letter = 's',
                    .value_name = "KEY=VALUE",
                    .help = "Change a key of the case; may be repeated",
                    .values = overrides};
}

Option option_quiet(bool *quiet) {
    return (Option){
        .name = "quiet", .letter = 'q', .help = "Print only warnings and errors", .flag = quiet};
}
