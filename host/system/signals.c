#include "system/signals.h"

#include "base/clock.h"
#include "base/ranks.h"

#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <unistd.h>

/* The signals are blocked everywhere and taken by one thread, not by handlers: the LLVM inside
 * OpenCL drivers installs handlers of its own over ours, and swallows SIGUSR1. */

static sigset_t watched;
static atomic_int stop_signal;
static atomic_bool checkpoint_requested;

static void *listen_for_signals(void *unused) {
    double stop_time = 0;
    int number = 0;
    while (sigwait(&watched, &number) == 0) {
        if (number == SIGUSR1) {
            checkpoint_requested = true;
        } else if (stop_signal == 0) {
            stop_signal = number;
            stop_time = clock_seconds();
        } else if (number == SIGINT && clock_seconds() - stop_time > 1) {
            _exit(STATUS_SIGNAL + SIGINT);
        }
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

int signals_stop_requested(void) {
    double number = stop_signal;
    ranks_max(&number, 1);
    return (int)number;
}

bool signals_take_checkpoint_request(void) {
    return atomic_exchange(&checkpoint_requested, false);
}

const char *signals_name(int number) {
    return number == SIGINT ? "SIGINT" : number == SIGTERM ? "SIGTERM" : "SIGHUP";
}
