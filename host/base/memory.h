/* Host memory. Everything returned here is zeroed and released with free(). */
#ifndef ALFVEN_BASE_MEMORY_H
#define ALFVEN_BASE_MEMORY_H

#include "system/room.h"

#include <stddef.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

/* These never return NULL: without memory they end the program with STATUS_DEVICE and a message.
 * Compare sizes that grow with the grid against memory_room() before the run starts. */
void *memory_new(size_t count, size_t size) __attribute__((returns_nonnull));
char *memory_copy_string(const char *string) __attribute__((returns_nonnull));
/* Keeps the contents; the added part is not zeroed. */
void *memory_resize(void *block, size_t count, size_t size) __attribute__((returns_nonnull));

#endif
