#define _GNU_SOURCE // NOLINT(bugprone-reserved-identifier, cert-dcl*): for dladdr
#include "system/handlers.h"

#include "system/threads.h"

#include <dlfcn.h>
#include <signal.h>
#include <string.h>

enum { SIGNALS = 32 };

static Mutex mutex = MUTEX_INIT;
static int open_pairs;
static struct sigaction noted[SIGNALS];

void handlers_note(void) {
    mutex_lock(&mutex);
    for (int number = 1; open_pairs == 0 && number < SIGNALS; number++)
        sigaction(number, NULL, &noted[number]);
    open_pairs++;
    mutex_unlock(&mutex);
}

/* The program or shared library that holds the handler; NULL for SIG_DFL and SIG_IGN. */
static const void *home_of(const struct sigaction *action) {
    void *address = NULL;
    memcpy((void *)&address, (const void *)&action->sa_handler, sizeof address);
    Dl_info info;
    return dladdr(address, &info) ? info.dli_fbase : NULL;
}

/* Another thread may have set a handler meanwhile. It is no driver's if its home had one before. */
static bool is_newcomer(const struct sigaction *action) {
    const void *home = home_of(action);
    for (int number = 1; home && number < SIGNALS; number++)
        if (home_of(&noted[number]) == home)
            return false;
    return home != NULL;
}

void handlers_restore(void) {
    mutex_lock(&mutex);
    for (int number = 1; number < SIGNALS; number++) {
        struct sigaction now;
        if (sigaction(number, NULL, &now) == 0 && now.sa_handler != noted[number].sa_handler &&
            is_newcomer(&now))
            sigaction(number, &noted[number], NULL);
    }
    open_pairs--;
    mutex_unlock(&mutex);
}
