/* A device's latest programs. Even with its own cache on disk, a driver can take longer to load a
 * program than a small run takes. */
#ifndef ALFVEN_DEVICE_PROGRAMS_H
#define ALFVEN_DEVICE_PROGRAMS_H

#include "base/status.h"
#include "system/opencl.h"

typedef struct Programs Programs;

/* Threads may share them. Each of these two is matched by a programs_free, which takes NULL. */
Programs *programs_create(void);
Programs *programs_share(Programs *programs);
void programs_free(Programs *programs);

typedef Status (*Compiler)(const void *context, const char *source, cl_program *program);

/* The program of this source, for clReleaseProgram. It is compiled unless it is among the latest.
 */
Status programs_get(Programs *programs, const char *source, Compiler compile, const void *context,
                    cl_program *program);

#endif
