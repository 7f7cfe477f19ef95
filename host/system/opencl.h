/* OpenCL's header, wherever the system keeps it. */
#ifndef ALFVEN_SYSTEM_OPENCL_H
#define ALFVEN_SYSTEM_OPENCL_H

#ifdef __APPLE__
#define CL_SILENCE_DEPRECATION
#include <OpenCL/cl.h>
#else
#include <CL/cl.h>
#endif

#endif
