/* A device's latest programs. Even with its own cache on disk, a driver can take longer to load a
 * program than a small run takes. */
#ifndef ALFVEN_DEVICE_PROGRAMS_H
#define ALFVEN_DEVICE_PROGRAMS_H

#include "system/opencl.h"

typedef struct Programs Programs;

Programs *programs_create(void);
void programs_free(Programs *programs);

/* The program of this source, for clReleaseProgram; or NULL. */
cl_program programs_find(const Programs *programs, const char *source);
/* Takes a reference of its own, and may forget the oldest program. */
void programs_keep(Programs *programs, const char *source, cl_program program);

#endif
