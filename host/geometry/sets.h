/* Disjoint sets of the numbers below a count. A set is named by its least member. */
#ifndef ALFVEN_GEOMETRY_SETS_H
#define ALFVEN_GEOMETRY_SETS_H

#include "base/memory.h"

/* Each number alone; for free(). */
static inline size_t *sets_create(size_t count) {
    size_t *sets = memory_new(count, sizeof *sets);
    for (size_t i = 0; i < count; i++)
        sets[i] = i;
    return sets;
}

static inline size_t sets_find(size_t *sets, size_t member) {
    for (; sets[member] != member; member = sets[member])
        sets[member] = sets[sets[member]];
    return member;
}

static inline void sets_join(size_t *sets, size_t a, size_t b) {
    a = sets_find(sets, a);
    b = sets_find(sets, b);
    sets[a > b ? a : b] = a > b ? b : a;
}

#endif
