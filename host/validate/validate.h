/* Runs cases whose answers are known, on the user's own device, and prints how they compare. */
#ifndef ALFVEN_VALIDATE_VALIDATE_H
#define ALFVEN_VALIDATE_VALIDATE_H

#include "device/device.h"
#include "models/scheme.h"
#include "json/json.h"

#include <stdbool.h>

typedef struct {
    /* Without names, every check. A named check that has no quick form runs in full. */
    const char *const *names;
    int name_count;
    bool full;
    const char *scheme; /* only the schemes whose name holds this text; NULL for all */
    const char *device; /* as for device_find */
    /* Only the schemes that this accepts; may be NULL. */
    bool (*accepts)(const void *context, const SchemeChoice *choice);
    const void *context;
    cJSON *record; /* an object that gets the counts and every figure; may be NULL */
} ValidateOptions;

/* Collective. Gives STATUS_VALIDATION, after running everything, if any figure missed. */
Status validate_run(const ValidateOptions *options);
/* The same on an open device. */
Status validate_device(const ValidateOptions *options, Device *device);

/* Prints the checks' names and what each shows. Fails if a row names a scheme that does not exist.
 */
Status validate_list(void);

#endif
