/* Locks between processes, which end when their holder does. */
#ifndef ALFVEN_SYSTEM_LOCK_H
#define ALFVEN_SYSTEM_LOCK_H

#include <stdbool.h>
#include <stdint.h>

typedef struct {
    bool held;
    intptr_t file;
} Lock;

/* The last two set errno. LOCK_UNSUPPORTED holds the file, but keeps nobody out. */
typedef enum { LOCK_TAKEN, LOCK_BUSY, LOCK_UNSUPPORTED, LOCK_FAILED } LockResult;

/* Makes the file `path` if need be, and locks it, without waiting. */
LockResult lock_take(const char *path, Lock *lock);
/* Removes the file and lets go, if the lock is held. */
void lock_release(const char *path, Lock *lock);

/* Whether a program is writing the file: by its lock, or on Windows by its having it open. */
bool lock_shows_writer(const char *path);

#endif
