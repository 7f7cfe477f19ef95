#include "device/programs.h"

#include "base/memory.h"

#include <stdlib.h>
#include <string.h>

enum { KEPT_PROGRAMS = 48 };

struct Programs {
    char *sources[KEPT_PROGRAMS];
    cl_program built[KEPT_PROGRAMS];
    int oldest;
};

static void forget(Programs *programs, int index) {
    if (programs->built[index])
        clReleaseProgram(programs->built[index]);
    free(programs->sources[index]);
}

Programs *programs_create(void) {
    return memory_new(1, sizeof(Programs));
}

void programs_free(Programs *programs) {
    for (int i = 0; programs && i < KEPT_PROGRAMS; i++)
        forget(programs, i);
    free(programs);
}

cl_program programs_find(const Programs *programs, const char *source) {
    for (int i = 0; i < KEPT_PROGRAMS && programs->sources[i]; i++) {
        if (strcmp(programs->sources[i], source) == 0) {
            clRetainProgram(programs->built[i]);
            return programs->built[i];
        }
    }
    return NULL;
}

void programs_keep(Programs *programs, const char *source, cl_program program) {
    const int index = programs->oldest;
    programs->oldest = (index + 1) % KEPT_PROGRAMS;
    forget(programs, index);
    programs->sources[index] = memory_copy_string(source);
    programs->built[index] = program;
    clRetainProgram(program);
}
