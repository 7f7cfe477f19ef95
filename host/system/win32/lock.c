#include "system/lock.h"

#include "system/win32/native.h"

#include <errno.h>

/* The lock is a handle that lets nobody else write, and whose closing removes the file. */
LockResult lock_take(const char *path, Lock *lock) {
    *lock = (Lock){0};
    /* Access is denied for a moment while the last holder's file is being removed. */
    for (int tries = 10; tries > 0; tries--) {
        HANDLE file = native_open(path, GENERIC_WRITE, FILE_SHARE_READ | FILE_SHARE_DELETE,
                                  OPEN_ALWAYS, FILE_FLAG_DELETE_ON_CLOSE);
        if (file != INVALID_HANDLE_VALUE) {
            *lock = (Lock){true, (intptr_t)file};
            return LOCK_TAKEN;
        }
        if (errno != EACCES)
            break;
        Sleep(20);
    }
    return errno == EBUSY ? LOCK_BUSY : LOCK_FAILED;
}

void lock_release(const char *path, Lock *lock) {
    (void)path;
    if (lock->held)
        CloseHandle((HANDLE)lock->file);
    *lock = (Lock){0};
}

bool lock_shows_writer(const char *path) {
    HANDLE file =
        native_open(path, GENERIC_READ, FILE_SHARE_READ | FILE_SHARE_DELETE, OPEN_EXISTING, 0);
    if (file == INVALID_HANDLE_VALUE)
        return errno == EBUSY;
    CloseHandle(file);
    return false;
}
