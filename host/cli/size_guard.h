/* Under a low file-size limit an OpenCL compiler may call exit(1), without saying why. */
#ifndef ALFVEN_CLI_SIZE_GUARD_H
#define ALFVEN_CLI_SIZE_GUARD_H

#include <stdbool.h>

/* While the guard is on and the limit is low, an exit() gives STATUS_IO and a message. */
void size_guard(bool on);

#endif
