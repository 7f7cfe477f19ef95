/* Makes the processes that an MPI launcher started the ranks of base/ranks.h. Without a launcher
 * MPI is never started. This is the program's, and no part of the library. */
#ifndef ALFVEN_MPI_WORLD_H
#define ALFVEN_MPI_WORLD_H

#include "base/status.h"

/* Fails when a launcher started several copies of a build without MPI, or with another MPI. */
Status world_start(void);
void world_stop(void);

#endif
