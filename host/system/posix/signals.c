#include "system/signals.h"

#include "system/stop.h"

#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>

/* The signals are blocked everywhere and taken by one thread, not by handlers: the LLVM inside
 * OpenCL drivers installs handlers of its own over ours, and swallows SIGUSR1. */

static sigset_t watched;
static atomic_bool checkpoint_requested;

static void *listen_for_signals(void *unused) {
    int number = 0;
    while (sigwait(&watched, &number) == 0) {
        if (number == SIGUSR1)
            checkpoint_requested = true;
        else
            stop_request(number);
    }
    return unused;
}

void signals_watch(void) {
    sigemptyset(&watched);
    sigaddset(&watched, SIGINT);
    sigaddset(&watched, SIGTERM);
    sigaddset(&watched, SIGUSR1);
    /* Under nohup a hang-up stays ignored. */
    struct sigaction hangup;
    if (sigaction(SIGHUP, NULL, &hangup) == 0 && hangup.sa_handler != SIG_IGN)
        sigaddset(&watched, SIGHUP);
    sigset_t blocked = watched;
    sigaddset(&blocked, SIGPIPE);
    sigaddset(&blocked, SIGXFSZ);
    pthread_sigmask(SIG_BLOCK, &blocked, NULL);

    pthread_t thread;
    if (pthread_create(&thread, NULL, listen_for_signals, NULL) == 0)
        pthread_detach(thread);
    else
        pthread_sigmask(SIG_UNBLOCK, &watched, NULL);
}

bool signals_take_checkpoint_request(void) {
    return atomic_exchange(&checkpoint_requested, false);
}
