/* Large blocks of zeroed memory, on huge pages where the system grants them. */
#ifndef ALFVEN_SYSTEM_PAGES_H
#define ALFVEN_SYSTEM_PAGES_H

#include <stddef.h>

enum { HUGE_PAGE = 2 << 20 };

typedef struct {
    void *start; /* a multiple of HUGE_PAGE; NULL if there was no memory */
    void *mapping;
    size_t mapped;
} Pages;

Pages pages_map(size_t bytes);
/* Takes zeroed Pages too. */
void pages_free(Pages *pages);

#endif
