/* The keys that a case may have. A test compares them with the JSON Schema. */
#ifndef ALFVEN_CASE_KEYS_H
#define ALFVEN_CASE_KEYS_H

#include "case/node.h"

typedef struct {
    const char
        *section; /* "initial.random"; "" at the top; "wall", "solid", "probe" or "profile" */
    const char *name;
    const char *alias; /* another name that a user would guess, or NULL */
} Key;

/* Ends with a NULL name. */
const Key *case_keys(void);

/* A key's own name, for its name or its alias; NULL when the section has no such key. */
const char *key_name(const char *section, const char *name);

/* Requires an object or nothing, refuses an unknown key with the nearest known one, renames
 * aliases, and removes notes and the members that are null. */
Status keys_check(const Node *object, const char *section);
/* Only the removal. */
void keys_prune(cJSON *object);

#endif
