/* The devices that the process keeps open, so that one simulation finds the programs of another. */
#ifndef ALFVEN_DEVICE_POOL_H
#define ALFVEN_DEVICE_POOL_H

#include "device/device.h"

/* As device_open, with a queue of its own but the pool's context and programs. */
Status pool_open(const DeviceInfo *info, Device *device);
/* As device_close. A lost device also leaves the pool, so that it is next opened afresh. */
void pool_close(Device *device);
/* What is still open lives on until it is closed. */
void pool_empty(void);

#endif
