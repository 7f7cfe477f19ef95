#ifndef ALFVEN_SOLVER_BANDWIDTH_H
#define ALFVEN_SOLVER_BANDWIDTH_H

#include "device/device.h"

/* The bytes read and written per second by a kernel that scales a buffer in place. The buffer is
 * allocated as a solver's state is, and has 1 GiB unless the device cannot spare that. */
Status bandwidth_measure(Device *device, double *bytes_per_second);

#endif
