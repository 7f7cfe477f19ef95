#include "json/json.h"

#include "base/memory.h"
#include "base/text.h"
#include "base/words.h"

#include <stdio.h>
#include <stdlib.h>

static void *checked(void *block) {
    if (block)
        return block;
    fprintf(stderr, "alfven: out of host memory while reading the case.\n");
    exit(STATUS_DEVICE);
}

/* The origin lives in `valueint`, a truncated copy of the number that nothing else reads. */
int json_origin(const cJSON *value) {
    return value->valueint;
}

cJSON *json_from(int origin, cJSON *value) {
    value = checked(value);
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
    if (json_member(object, key))
        cJSON_ReplaceItemInObjectCaseSensitive(object, key, value);
    else
        cJSON_AddItemToObject(object, key, value);
    return value;
}

static void write_string(Text *text, const char *string) {
    const cJSON item = {.type = cJSON_String, .valuestring = (char *)string};
    char *quoted = checked(cJSON_PrintUnformatted(&item));
    text_printf(text, "%s", quoted);
    cJSON_free(quoted);
}

static void write_value(Text *text, const cJSON *value, int indent);

/* An object has a line per member, and a list is one line. */
static void write_container(Text *text, const cJSON *container, int indent) {
    const bool object = cJSON_IsObject(container);
    text_printf(text, object ? "{" : "[");
    for (const cJSON *item = container->child; item; item = item->next) {
        if (object) {
            text_printf(text, "\n%*s", indent + 2, "");
            write_string(text, item->string);
            text_printf(text, ": ");
        }
        write_value(text, item, object ? indent + 2 : indent);
        if (item->next)
            text_printf(text, object ? "," : ", ");
    }
    if (object && container->child)
        text_printf(text, "\n%*s", indent, "");
    text_printf(text, object ? "}" : "]");
}

static void write_value(Text *text, const cJSON *value, int indent) {
    if (cJSON_IsObject(value) || cJSON_IsArray(value))
        write_container(text, value, indent);
    else if (cJSON_IsString(value))
        write_string(text, value->valuestring);
    else if (cJSON_IsNumber(value))
        text_printf(text, "%s", number_text(value->valuedouble).text);
    else
        text_printf(text, cJSON_IsNull(value) ? "null" : cJSON_IsTrue(value) ? "true" : "false");
}

char *json_write(const cJSON *root) {
    Text text = {0};
    write_value(&text, root, 0);
    text_printf(&text, "\n");
    return text.data;
}
