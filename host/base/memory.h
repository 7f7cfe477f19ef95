/* Host memory. Everything returned here is zeroed and released with free(). */
#ifndef ALFVEN_BASE_MEMORY_H
#define ALFVEN_BASE_MEMORY_H

#include <stddef.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

/* These never return NULL: without memory they end the program with STATUS_DEVICE and a message.
 * Compare sizes that grow with the grid against memory_room() before the run starts. */
void *memory_new(size_t count, size_t size) __attribute__((returns_nonnull));
char *memory_copy_string(const char *string) __attribute__((returns_nonnull));
/* Keeps the contents; the added part is not zeroed. */
void *memory_resize(void *block, size_t count, size_t size) __attribute__((returns_nonnull));

/* What this process can still take: the least of free memory, its cgroup's and its own limits. */
typedef struct {
    size_t bytes;
    const char *bound;  /* which of them that is: "under the address-space limit (ulimit -v)" */
    const char *remedy; /* "raise that limit" */
} MemoryRoom;

MemoryRoom memory_room(void);

#endif
