#include "run/size_limit.h"

#include "system/descriptor.h"

enum { COMPILER_FILE_BYTES = 4 << 20 };

bool size_limit_is_low(void) {
    return descriptor_size_limit() < COMPILER_FILE_BYTES;
}

Status size_limit_explain(Status status) {
    if (status != STATUS_DEVICE || !size_limit_is_low())
        return status;
    return FAIL(STATUS_IO, "the OpenCL compiler cannot write its files under the file-size limit. "
                           "Raise it (ulimit -f) to 4 MB or more.");
}
