/* The functions of alfven.h that take no simulation. */
#include "device/pool.h"
#include "library/request.h"

_Static_assert((int)ALFVEN_INVALID == STATUS_USAGE && (int)ALFVEN_NO_RESOURCE == STATUS_DEVICE &&
                   (int)ALFVEN_DIVERGED == STATUS_DIVERGED && (int)ALFVEN_IO == STATUS_IO &&
                   (int)ALFVEN_STOPPED == STATUS_SIGNAL,
               "a Status is returned as it is");

const char *alfven_message(void) {
    return error_message();
}

const char *alfven_version(void) {
    return ALFVEN_VERSION;
}

void alfven_release_devices(void) {
    pool_empty();
}

typedef struct {
    Status (*action)(const RunOptions *options);
    Request request;
} Command;

static Status act(void *context) {
    const Command *command = context;
    return command->action(&command->request.run);
}

static Status perform(Status (*action)(const RunOptions *options), const char *source,
                      const alfven_options *options) {
    Command command = {.action = action};
    TRY(request_read(source, options, &command.request));
    if (action == run_resume)
        command.request.run.folder = source;
    return caller_serve(&command.request.caller, act, &command);
}

int alfven_run(const char *source, const alfven_options *options) {
    return (int)perform(run_case, source, options);
}

int alfven_resume(const char *folder, const alfven_options *options) {
    return (int)perform(run_resume, folder, options);
}

int alfven_check(const char *source, const alfven_options *options) {
    return (int)perform(run_check, source, options);
}
