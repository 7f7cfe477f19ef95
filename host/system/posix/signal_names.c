/* Apart from signals.c, which the library must not bring along. */
#include "system/signals.h"

const char *signals_name(int number) {
    return number == SIGNAL_INTERRUPT   ? "SIGINT"
           : number == SIGNAL_TERMINATE ? "SIGTERM"
                                        : "SIGHUP";
}
