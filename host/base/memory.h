/* Host memory. Everything returned here is zeroed and released with free(). */
#ifndef ALFVEN_BASE_MEMORY_H
#define ALFVEN_BASE_MEMORY_H

#include "base/status.h"
#include "system/room.h"

#include <stddef.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

/* These never return NULL: without memory they call memory_run_out. So let no pointer dangle
 * across one. Compare sizes that grow with the grid against memory_room() before the run starts. */
void *memory_new(size_t count, size_t size) __attribute__((returns_nonnull));
char *memory_copy_string(const char *string) __attribute__((returns_nonnull));
/* Keeps the contents; the added part is not zeroed. */
void *memory_resize(void *block, size_t count, size_t size) __attribute__((returns_nonnull));

/* The task's status; or STATUS_DEVICE and a message, if this thread ran out of memory within it.
 * The task is then cut short, and what only its variables pointed to is lost. Put one wherever that
 * must not happen unseen: under a lock, in another library's callback, or around large arrays. */
Status memory_guard(Status (*task)(void *context), void *context);
/* Leaves for the innermost guard. `bytes` is what was asked for, or 0 if that is not known. */
_Noreturn void memory_run_out(double bytes);
/* Until it is called with NULL: what to do first, if the innermost guard's task is cut short. */
void memory_set_undo(void (*undo)(void));

#endif
