#include "json/json.h"

#include "base/memory.h"
#include "base/words.h"

#include <math.h>
#include <string.h>

void *json_checked(void *block) {
    if (!block)
        memory_run_out(0);
    return block;
}

/* The origin lives in `valueint`, a truncated copy of the number that nothing else reads. */
int json_origin(const cJSON *value) {
    return value->valueint;
}

cJSON *json_from(int origin, cJSON *value) {
    value = json_checked(value);
    value->valueint = origin;
    return value;
}

/* A list has no other use for `valuestring`, which cJSON copies and frees with it. */
const char *json_doubt(const cJSON *list) {
    return cJSON_IsArray(list) ? list->valuestring : NULL;
}

void json_set_doubt(cJSON *list, const char *digits) {
    list->valuestring = memory_copy_string(digits);
}

cJSON *json_member(const cJSON *object, const char *key) {
    return cJSON_IsObject(object) ? cJSON_GetObjectItemCaseSensitive(object, key) : NULL;
}

cJSON *json_put(cJSON *object, const char *key, cJSON *value) {
    json_checked(value);
    if (json_member(object, key))
        cJSON_ReplaceItemInObjectCaseSensitive(object, key, value);
    else
        cJSON_AddItemToObject(object, key, value);
    return value;
}

cJSON *json_append(cJSON *list, cJSON *value) {
    cJSON_AddItemToArray(list, json_checked(value));
    return value;
}

cJSON *json_object(void) {
    return json_checked(cJSON_CreateObject());
}

cJSON *json_list(void) {
    return json_checked(cJSON_CreateArray());
}

cJSON *json_string(const char *string) {
    return json_checked(string ? cJSON_CreateString(string) : cJSON_CreateNull());
}

cJSON *json_first_line(const char *string) {
    cJSON *value = json_string(string);
    value->valuestring[strcspn(string, "\n")] = '\0';
    return value;
}

cJSON *json_number(double value) {
    return json_checked(isfinite(value) ? cJSON_CreateNumber(value) : cJSON_CreateNull());
}

cJSON *json_rounded(double value, int digits) {
    return isfinite(value) ? json_checked(cJSON_CreateRaw(number_rounded(value, digits).text))
                           : json_number(value);
}
