/* Preloaded, this holds up the renaming of a file to a name that ends in $SLOW_FILE. It makes the
 * file "held" in the working folder, and waits for one named "go", or "full" to fail instead. */
#include <errno.h>
#include <fcntl.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

static bool is_slow(const char *path) {
    const char *end = getenv("SLOW_FILE");
    return end && strlen(path) >= strlen(end) &&
           strcmp(path + strlen(path) - strlen(end), end) == 0;
}

static bool is_let_through(void) {
    close(open("held", O_WRONLY | O_CREAT, 0666));
    while (access("go", F_OK) != 0) {
        if (access("full", F_OK) == 0)
            return false;
        nanosleep(&(struct timespec){.tv_nsec = 2000000}, NULL);
    }
    return true;
}

// NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name): the library's are reserved
int rename(const char *from, const char *to) {
    if (!is_slow(to) || is_let_through())
        return renameat(AT_FDCWD, from, AT_FDCWD, to);
    errno = ENOSPC;
    return -1;
}
