/* Whoever called the library on this thread: where remarks and progress go, and where settings and
 * requests to stop come from. Without one, remarks are dropped and nothing is set. */
#ifndef ALFVEN_BASE_CALLER_H
#define ALFVEN_BASE_CALLER_H

#include "base/status.h"
#include "include/alfven.h"

#include <stdbool.h>

typedef struct {
    alfven_listener listener; /* or NULL */
    void *user;
    const char *const *settings; /* "NAME=VALUE", ending in NULL; or NULL */
} Caller;

/* Runs the task for the caller, with a decimal point and under a memory_guard. Calls may nest. */
Status caller_serve(const Caller *caller, Status (*task)(void *context), void *context);

/* The value of a setting such as "ALFVEN_PATH", or NULL. */
const char *caller_setting(const char *name);

void caller_tell(const alfven_event *event);
void caller_say(int kind, const char *text);
/* While muted, the caller is told nothing. Returns the previous state. */
bool caller_mute(bool muted);

/* Asks the listener. STATUS_SIGNAL or more if it has ever replied so, and else STATUS_OK. */
Status caller_poll(void);
/* Whether it has asked for a checkpoint since the last call. */
bool caller_take_checkpoint_request(void);

#endif
