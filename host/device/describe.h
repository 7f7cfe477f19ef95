/* What a driver says of a device, and whether the program can work with that. */
#ifndef ALFVEN_DEVICE_DESCRIBE_H
#define ALFVEN_DEVICE_DESCRIBE_H

#include "device/device.h"

/* Fails only on a bad ALFVEN_RESERVE. */
Status describe_device(cl_platform_id platform, cl_device_id id, DeviceInfo *info);

#endif
