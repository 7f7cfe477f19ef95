/* cmocka, and what the tests of any layer may use. */
#ifndef ALFVEN_TESTS_COMMON_H
#define ALFVEN_TESTS_COMMON_H

#include "base/memory.h"
#include "base/status.h"
#include "base/text.h"

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

static inline void assert_message(const char *expected) {
    if (!strstr(error_message(), expected))
        fail_msg("`%s` is not in: %s", expected, error_message());
}

static inline void assert_near(double value, double expected, double tolerance) {
    if (!(fabs(value - expected) <= tolerance))
        fail_msg("%.17g is not within %g of %.17g", value, tolerance, expected);
}

/* A seeded stream of numbers below `limit`. */
static inline unsigned draw(uint64_t *state, unsigned limit) {
    *state = *state * 6364136223846793005U + 1442695040888963407U;
    return (unsigned)(*state >> 33) % limit;
}

#endif
