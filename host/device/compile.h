/* OpenCL source to a program. */
#ifndef ALFVEN_DEVICE_COMPILE_H
#define ALFVEN_DEVICE_COMPILE_H

#include "device/device.h"

/* The program of this source, for clReleaseProgram. The device keeps its latest ones. */
Status compile_program(Device *device, const char *name, const char *source, cl_program *program);

#endif
