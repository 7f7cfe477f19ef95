/* OpenCL compilers write files of a megabyte or two. Under a lower file-size limit they fail, or
 * call exit(1), without saying why; these functions make that a write error like any other. */
#ifndef ALFVEN_RUN_SIZE_LIMIT_H
#define ALFVEN_RUN_SIZE_LIMIT_H

#include "base/status.h"

#include <stdbool.h>

/* While the guard is on and the limit is low, an exit() gives STATUS_IO and a message. */
void size_limit_guard(bool on);
/* Puts a failure to build the solver down to a low limit, if there is one. */
Status size_limit_explain(Status status);

#endif
