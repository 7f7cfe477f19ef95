/* The program as the library's listener. Remarks and progress go to standard error: a bar on a
 * terminal, occasional plain lines otherwise. Signals become the replies. */
#ifndef ALFVEN_CLI_CONSOLE_H
#define ALFVEN_CLI_CONSOLE_H

#include "include/alfven.h"

#include <stdbool.h>

/* Start from `Console console = {.quiet = ...}`. */
typedef struct {
    bool quiet; /* only warnings are shown */
    bool drawn; /* the terminal's line holds the bar, or words in its place */
    /* The first update, from which the time left is judged: the compiler has finished by then. */
    int64_t first_step;
    double started, next_update; /* wall time */
} Console;

/* With the console as the listener, and the environment's settings. */
alfven_options console_options(Console *console);
/* Takes the bar off the screen. */
void console_clear(Console *console);

#endif
