#include "system/pages.h"

#include <stdint.h>
#include <sys/mman.h>

Pages pages_map(size_t bytes) {
    const size_t size = bytes + HUGE_PAGE;
    char *mapping = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (mapping == MAP_FAILED)
        return (Pages){0};
#ifdef MADV_HUGEPAGE
    madvise(mapping, size, MADV_HUGEPAGE);
#endif
    return (Pages){mapping + (HUGE_PAGE - (uintptr_t)mapping % HUGE_PAGE) % HUGE_PAGE, mapping,
                   size};
}

void pages_free(Pages *pages) {
    if (pages->mapping)
        munmap(pages->mapping, pages->mapped);
    *pages = (Pages){0};
}
