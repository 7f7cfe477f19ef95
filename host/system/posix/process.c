#include "system/process.h"

#include "system/path.h"

#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void process_start(int *argc, char ***argv) {
    (void)argc, (void)argv;
    signal(SIGXFSZ, SIG_IGN);
}

char *process_variable(const char *name) {
    const char *value = getenv(name);
    return value ? strdup(value) : NULL;
}

bool process_discard_output(void) {
    return freopen(PATH_NOWHERE, "w", stdout) != NULL;
}
