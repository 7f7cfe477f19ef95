#include "support.h"

#include <ftw.h>
#include <stdio.h>
#include <unistd.h>

static char root[] = "/tmp/alfven-store-XXXXXX";

int scratch_enter(void **state) {
    (void)state;
    return mkdtemp(root) ? chdir(root) : -1;
}

static int remove_entry(const char *path, const struct stat *info, int kind, struct FTW *place) {
    (void)info, (void)kind, (void)place;
    return remove(path);
}

int scratch_leave(void **state) {
    (void)state;
    return chdir("/") || nftw(root, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
}
