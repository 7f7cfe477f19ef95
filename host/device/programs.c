#include "device/programs.h"

#include "base/memory.h"
#include "system/threads.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

enum { KEPT_PROGRAMS = 48 };

struct Programs {
    char *sources[KEPT_PROGRAMS];
    cl_program built[KEPT_PROGRAMS];
    int oldest;
    Mutex mutex;
    atomic_int owners;
};

static void forget(Programs *programs, int index) {
    if (programs->built[index])
        clReleaseProgram(programs->built[index]);
    free(programs->sources[index]);
}

Programs *programs_create(void) {
    Programs *programs = memory_new(1, sizeof *programs);
    *programs = (Programs){.mutex = MUTEX_INIT, .owners = 1};
    return programs;
}

Programs *programs_share(Programs *programs) {
    programs->owners++;
    return programs;
}

void programs_free(Programs *programs) {
    if (!programs || --programs->owners > 0)
        return;
    for (int i = 0; i < KEPT_PROGRAMS; i++)
        forget(programs, i);
    free(programs);
}

typedef struct {
    Programs *programs;
    const char *source;
    Compiler compile;
    const void *context;
    char *copy; /* of the source, until it is kept */
    cl_program program;
} Search;

static Status find_or_compile(void *context) {
    Search *search = context;
    Programs *programs = search->programs;
    for (int i = 0; i < KEPT_PROGRAMS && programs->sources[i]; i++) {
        if (strcmp(programs->sources[i], search->source) == 0) {
            search->program = programs->built[i];
            return STATUS_OK;
        }
    }
    search->copy = memory_copy_string(search->source);
    TRY(search->compile(search->context, search->source, &search->program));
    const int index = programs->oldest;
    programs->oldest = (index + 1) % KEPT_PROGRAMS;
    forget(programs, index);
    programs->sources[index] = search->copy;
    programs->built[index] = search->program;
    search->copy = NULL;
    return STATUS_OK;
}

Status programs_get(Programs *programs, const char *source, Compiler compile, const void *context,
                    cl_program *program) {
    Search search = {programs, source, compile, context, NULL, NULL};
    mutex_lock(&programs->mutex);
    const Status status = memory_guard(find_or_compile, &search);
    *program = status == STATUS_OK ? search.program : NULL;
    if (*program)
        clRetainProgram(*program);
    mutex_unlock(&programs->mutex);
    free(search.copy);
    return status;
}
