#ifndef ALFVEN_TESTS_STORE_SUPPORT_H
#define ALFVEN_TESTS_STORE_SUPPORT_H

#include "tests/unit/common.h"

/* A group's setup and teardown: its tests work in a temporary folder. */
int scratch_enter(void **state);
int scratch_leave(void **state);

#endif
