/* Apart from signals.c, which the library must not bring along. */
#include "system/signals.h"

const char *signals_name(int number) {
    return number == SIGNAL_INTERRUPT   ? "Ctrl-C"
           : number == SIGNAL_TERMINATE ? "Ctrl-Break"
                                        : "the closing of the console";
}
