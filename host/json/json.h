/* JSON, read as people write it and written strictly. cJSON holds the tree, prints it and handles
 * the escapes in strings. The structure is read here, because cJSON keeps no line numbers, gives no
 * cause for an error, and passes duplicate keys, trailing text and infinite numbers. */
#ifndef ALFVEN_JSON_JSON_H
#define ALFVEN_JSON_JSON_H

#include "base/status.h"

#include <cJSON.h>
#include <stdbool.h>

enum {
    JSON_MAX_DEPTH = 32,   /* lists and objects inside one another */
    JSON_MAX_ITEMS = 1024, /* entries of one list or object */
};

/* Takes comments, trailing commas and a typeset minus. A failure's message starts "line N". */
Status json_read(const char *text, cJSON **root);
/* The VALUE of an override. Inside brackets, keys and strings need no quotes, which a shell would
 * remove. Text that starts with no bracket and is no JSON value is a string. */
Status json_read_argument(const char *text, cJSON **value);

/* Where a value comes from: its line in the file, from 1, or one of these. */
enum { ORIGIN_DEFAULT = 0, ORIGIN_OVERRIDE = -1 };
int json_origin(const cJSON *value);
/* Both return their pointer, and call memory_run_out if it is NULL, as cJSON's then are. */
void *json_checked(void *block) __attribute__((returns_nonnull));
cJSON *json_from(int origin, cJSON *value) __attribute__((returns_nonnull));

/* The digits in a list that may be one number with a decimal comma, as "0,1" in [0,1, 0]; or NULL.
 * Only the list's reader knows whether it would then have enough entries. */
const char *json_doubt(const cJSON *list);
void json_set_doubt(cJSON *list, const char *digits);

/* Keys are compared exactly. NULL when `object` is not an object or lacks the key. */
cJSON *json_member(const cJSON *object, const char *key);
/* Add or replace a member, and add an entry. Both take ownership of `value`, and return it. */
cJSON *json_put(cJSON *object, const char *key, cJSON *value);
cJSON *json_append(cJSON *list, cJSON *value);

/* New values. A NULL string and a number that is not finite give null. */
cJSON *json_object(void);
cJSON *json_list(void);
cJSON *json_string(const char *string);
cJSON *json_first_line(const char *string);
cJSON *json_number(double value);
/* To so many significant digits; only for writing. */
cJSON *json_rounded(double value, int digits);

/* Strict JSON in valid UTF-8, whose numbers read back exactly, for free(). An object has a line for
 * each member, and a list is one line. */
char *json_write(const cJSON *root);
/* The same without the layout, and safe inside an HTML script element. */
char *json_write_for_html(const cJSON *root);

#endif
