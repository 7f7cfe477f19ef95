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

const char *const *process_environment(const char *prefix) {
    extern char **environ;
    static const char *found[PROCESS_MOST_VARIABLES + 1];
    int count = 0;
    for (char **entry = environ; entry && *entry && count < PROCESS_MOST_VARIABLES; entry++)
        if (strncmp(*entry, prefix, strlen(prefix)) == 0)
            found[count++] = *entry;
    return found;
}

bool process_discard_output(void) {
    return freopen(PATH_NOWHERE, "w", stdout) != NULL;
}
