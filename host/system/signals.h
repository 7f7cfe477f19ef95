/* Signals as requests that the run answers between steps. */
#ifndef ALFVEN_SYSTEM_SIGNALS_H
#define ALFVEN_SYSTEM_SIGNALS_H

#include <stdbool.h>

/* Call it before any thread starts. From then on SIGINT, SIGTERM and SIGHUP ask for a stop, and
 * SIGUSR1 for a checkpoint; a write to a closed pipe or past a size limit fails without a signal.
 * A SIGINT that comes a second or more after a request to stop ends the process at once. */
void signals_watch(void);

/* Collective. The signal that asked any rank to stop, or 0. */
int signals_stop_requested(void);
/* Whether a SIGUSR1 has come to this rank since the last call. */
bool signals_take_checkpoint_request(void);

const char *signals_name(int number);

#endif
