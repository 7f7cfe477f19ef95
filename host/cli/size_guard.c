#include "cli/size_guard.h"

#include "run/size_limit.h"

#include <stdio.h>
#include <stdlib.h>

static bool guarding;

static void explain_exit(void) {
    if (!guarding)
        return;
    const Status status = size_limit_explain(STATUS_DEVICE);
    fprintf(stderr, "alfven: %s\n", error_message());
    _Exit((int)status);
}

void size_guard(bool on) {
    guarding = on && size_limit_is_low() && atexit(explain_exit) == 0;
}
