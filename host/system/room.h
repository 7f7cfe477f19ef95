/* How much more memory the process may take. */
#ifndef ALFVEN_SYSTEM_ROOM_H
#define ALFVEN_SYSTEM_ROOM_H

#include <stddef.h>

/* The least of the free memory and of what is left under each limit on the process. */
typedef struct {
    size_t bytes;
    const char *bound;  /* which of them that is: "under the address-space limit (ulimit -v)" */
    const char *remedy; /* "raise that limit" */
} MemoryRoom;

MemoryRoom memory_room(void);

#endif
