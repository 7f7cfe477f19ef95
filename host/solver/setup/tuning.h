/* The rules that fill in a Tuning for a device. docs/performance.md states them. */
#ifndef ALFVEN_SOLVER_TUNING_H
#define ALFVEN_SOLVER_TUNING_H

#include "solver/setup/layout.h"

/* Sets `path`, `width` and `group`, which the layout depends on. Returns the alignment of rows. */
int tuning_choose_path(const DeviceInfo *device, Precision precision, int nx, Tuning *tuning);
/* Nodes per vector, for the kernels that serve any grid. */
int tuning_natural_width(const DeviceInfo *device, Precision precision, Path path);

/* Sets `depth` and `tile` for buffers of `planes` planes or more. Returns the number of parts that
 * a buffer is cut into, for the threads. */
int tuning_choose_blocking(const DeviceInfo *device, const Layout *layout, int planes,
                           Tuning *tuning);

/* Whether one work-group should take the whole grid. `chosen` is `asked` with its choices made. */
bool tuning_fits_one_group(const Tuning *asked, const Tuning *chosen, size_t nodes);

#endif
