/* What the process is given, in UTF-8 on Windows too. */
#ifndef ALFVEN_SYSTEM_PROCESS_H
#define ALFVEN_SYSTEM_PROCESS_H

#include <stdbool.h>

/* Call it first, with main's arguments, which it may replace. On Windows it also makes the standard
 * streams carry bytes unchanged, and the console show UTF-8 and obey escape sequences. */
void process_start(int *argc, char ***argv);
/* "NAME=VALUE" for the environment variables whose names start so, ending in NULL. Call it once:
 * the list lasts as long as the process. */
enum { PROCESS_MOST_VARIABLES = 256 };
const char *const *process_environment(const char *prefix);
/* From now on, standard output goes nowhere. A failure sets errno. */
bool process_discard_output(void);

#endif
