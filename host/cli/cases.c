#include "case/case.h"
#include "cli/commands.h"
#include "cli/options.h"

#include <stdio.h>
#include <stdlib.h>

static Status list_case(const char *name) {
    Case *c = NULL;
    TRY(case_load_bundled(name, (Overrides){0}, &c));
    printf("%-24s %s\n", name, c->title);
    case_free(c);
    return STATUS_OK;
}

static Status list_cases(void) {
    Status status = STATUS_OK;
    char *name = NULL;
    for (int i = 0; status == STATUS_OK && (name = case_bundled_name(i)); i++) {
        status = list_case(name);
        free(name);
    }
    return status;
}

Status command_cases(int argc, char **argv) {
    const Usage usage = {.operands = "[NAME]",
                         .most = 1,
                         .description = "Lists the bundled cases, or prints one to start from.\n",
                         .examples = "  alfven cases hartmann > my.json\n"};
    CommandLine line;
    TRY(options_parse(&usage, argc, argv, &line));
    if (line.helped)
        return STATUS_OK;
    if (line.operands.count == 0)
        return list_cases();
    const char *text = NULL;
    TRY(case_bundled_text(line.operands.items[0], &text));
    fputs(text, stdout);
    return STATUS_OK;
}
