/* Signals as requests that the run answers between steps. */
#ifndef ALFVEN_SYSTEM_SIGNALS_H
#define ALFVEN_SYSTEM_SIGNALS_H

#include <stdbool.h>

/* Numbered as POSIX does. On Windows they stand for closing the console, Ctrl-C and Ctrl-Break. */
enum { SIGNAL_HANG_UP = 1, SIGNAL_INTERRUPT = 2, SIGNAL_TERMINATE = 15 };

/* Call it before any thread starts. From then on SIGINT, SIGTERM and SIGHUP ask for a stop, and
 * SIGUSR1 for a checkpoint; a write to a closed pipe or past a size limit fails without a signal.
 * A SIGINT that comes a second or more after a request to stop ends the process at once. */
void signals_watch(void);

/* The signal that asked this process to stop, or 0. */
int signals_stop_number(void);
/* Whether a SIGUSR1 has come to this process since the last call. Windows has none. */
bool signals_take_checkpoint_request(void);

const char *signals_name(int number);

#endif
