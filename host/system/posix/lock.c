#include "system/lock.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

/* The file goes when its holder lets go, so the one that was locked may no longer be the one that
 * has the name. */
LockResult lock_take(const char *path, Lock *lock) {
    *lock = (Lock){0};
    for (;;) {
        const int file = open(path, O_RDWR | O_CREAT | O_CLOEXEC | O_NOFOLLOW, 0666);
        if (file < 0)
            return LOCK_FAILED;
        const int error = flock(file, LOCK_EX | LOCK_NB) == 0 ? 0 : errno;
        if (error == EWOULDBLOCK) {
            close(file);
            return LOCK_BUSY;
        }
        struct stat held, named;
        if (fstat(file, &held) != 0 || (stat(path, &named) == 0 && held.st_ino == named.st_ino)) {
            *lock = (Lock){true, file};
            errno = error;
            return error ? LOCK_UNSUPPORTED : LOCK_TAKEN;
        }
        close(file);
    }
}

void lock_release(const char *path, Lock *lock) {
    if (lock->held) {
        unlink(path);
        close((int)lock->file);
    }
    *lock = (Lock){0};
}

bool lock_shows_writer(const char *path) {
    const int file = open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return false;
    const bool locked = flock(file, LOCK_SH | LOCK_NB) != 0 && errno == EWOULDBLOCK;
    close(file);
    return locked;
}
