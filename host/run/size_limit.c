#include "run/size_limit.h"

#include "system/descriptor.h"

#include <stdio.h>
#include <stdlib.h>

enum { COMPILER_FILE_BYTES = 4 << 20 };

#define MESSAGE                                                                                    \
    "the OpenCL compiler cannot write its files under the file-size limit. Raise it (ulimit -f) "  \
    "to 4 MB or more."

static bool guarding;

static bool limit_is_low(void) {
    return descriptor_size_limit() < COMPILER_FILE_BYTES;
}

static void explain_exit(void) {
    if (!guarding)
        return;
    fputs("alfven: " MESSAGE "\n", stderr);
    _Exit(STATUS_IO);
}

void size_limit_guard(bool on) {
    guarding = on && limit_is_low() && atexit(explain_exit) == 0;
}

Status size_limit_explain(Status status) {
    return status == STATUS_DEVICE && limit_is_low() ? FAIL(STATUS_IO, MESSAGE) : status;
}
