/* The request to stop, as both versions of signals.c keep it. */
#ifndef ALFVEN_SYSTEM_STOP_H
#define ALFVEN_SYSTEM_STOP_H

/* Records the first request; ends the process if the user insists. */
void stop_request(int number);

#endif
