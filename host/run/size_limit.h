/* OpenCL compilers write files of a megabyte or two. Under a lower file-size limit they fail
 * without saying why; these functions make that a write error like any other. */
#ifndef ALFVEN_RUN_SIZE_LIMIT_H
#define ALFVEN_RUN_SIZE_LIMIT_H

#include "base/status.h"

#include <stdbool.h>

bool size_limit_is_low(void);
/* Puts a failure to build the solver down to a low limit, if there is one. */
Status size_limit_explain(Status status);

#endif
