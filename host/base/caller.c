#include "base/caller.h"

#include "base/memory.h"
#include "system/decimal.h"

#include <string.h>

enum { SIGNAL_COUNT = 128 };

typedef struct {
    const Caller *caller;
    Locale locale; /* the caller's */
    bool muted, wants_checkpoint;
    Status stop;
} Service;

static _Thread_local Service current;

Status caller_serve(const Caller *caller, Status (*task)(void *context), void *context) {
    const Service outer = current;
    current = (Service){.caller = caller, .locale = decimal_enter()};
    const Status status = memory_guard(task, context);
    decimal_leave(current.locale);
    current = outer;
    return status;
}

const char *caller_setting(const char *name) {
    const size_t length = strlen(name);
    const char *const *setting = current.caller ? current.caller->settings : NULL;
    for (; setting && *setting; setting++)
        if (strncmp(*setting, name, length) == 0 && (*setting)[length] == '=')
            return *setting + length + 1;
    return NULL;
}

void caller_tell(const alfven_event *event) {
    const Caller *caller = current.caller;
    if (!caller || !caller->listener || current.muted)
        return;
    decimal_leave(current.locale);
    const int reply = caller->listener(event, caller->user);
    current.locale = decimal_enter();
    const bool names_signal = reply > ALFVEN_STOP && reply < ALFVEN_STOP + SIGNAL_COUNT;
    if (reply == ALFVEN_CHECKPOINT)
        current.wants_checkpoint = true;
    else if (reply != ALFVEN_GO_ON && current.stop == STATUS_OK)
        current.stop = names_signal ? (Status)reply : STATUS_SIGNAL;
}

void caller_say(int kind, const char *text) {
    caller_tell(&(alfven_event){.kind = kind, .text = text});
}

bool caller_mute(bool muted) {
    const bool previous = current.muted;
    current.muted = muted;
    return previous;
}

Status caller_poll(void) {
    caller_say(ALFVEN_EVENT_POLL, "");
    return current.stop;
}

bool caller_take_checkpoint_request(void) {
    const bool wanted = current.wants_checkpoint;
    current.wants_checkpoint = false;
    return wanted;
}
