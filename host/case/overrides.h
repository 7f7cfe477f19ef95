/* Changes to the JSON tree before it is read. */
#ifndef ALFVEN_CASE_OVERRIDES_H
#define ALFVEN_CASE_OVERRIDES_H

#include "case/case.h"
#include "json/json.h"

/* Applies the overrides, and writes out the short forms, such as "model": "hybrid". A key that is
 * set to null stays in the tree as null, so that its spelling is still checked. */
Status overrides_apply(cJSON *root, Overrides overrides);

#endif
