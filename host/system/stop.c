#include "system/stop.h"

#include "system/clock.h"
#include "system/signals.h"

#include <stdatomic.h>
#include <stdlib.h>

static atomic_int stop_signal;
static _Atomic double stop_time;

void stop_request(int number) {
    if (stop_signal == 0) {
        stop_time = clock_seconds();
        stop_signal = number;
    } else if (number == SIGNAL_INTERRUPT && clock_seconds() - stop_time > 1) {
        _Exit(128 + SIGNAL_INTERRUPT);
    }
}

int signals_stop_number(void) {
    return stop_signal;
}
