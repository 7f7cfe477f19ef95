/* These tests run on Linux and, built for Windows, under Wine. */
#ifndef ALFVEN_TESTS_SYSTEM_SUPPORT_H
#define ALFVEN_TESTS_SYSTEM_SUPPORT_H

#include "tests/unit/common.h"
#include "tests/unit/scratch.h"

#include <stdbool.h>

#ifdef _WIN32
enum { ON_WINDOWS = true };
#else
enum { ON_WINDOWS = false };
#endif

/* No code page of Windows has all of this, and its last character is two units of UTF-16. */
#define FOREIGN "Alfvén 磁場 поле 𝐁"

void put(const char *path, const char *text);
void assert_holds(const char *path, const char *text);

/* Call it first in main. With no arguments it returns. Otherwise this process is a child, and exits
 * with what `play` returns. */
void children_play(int argc, char **argv, int (*play)(const char *part, const char *argument));
/* Starts this program again, with ALFVEN_TEST_WORD set to FOREIGN, and on Windows with a console of
 * its own. Neither text may hold a quote or end in a backslash. */
intptr_t child_start(const char *part, const char *argument);
/* Its exit status. */
int child_wait(intptr_t child);
void child_kill(intptr_t child);

#endif
