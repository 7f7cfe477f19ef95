/* Compiles programs, and keeps a device's latest ones. Even with its own cache on disk, a driver
 * can take longer to load a program than a small run takes. */
#ifndef ALFVEN_DEVICE_PROGRAMS_H
#define ALFVEN_DEVICE_PROGRAMS_H

#include "device/device.h"

/* The program of this source, for clReleaseProgram. */
Status programs_find(Device *device, const char *name, const char *source, cl_program *program);
void programs_free(Device *device);

#endif
