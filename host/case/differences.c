#include "case/case.h"

#include "base/memory.h"
#include "base/text.h"
#include "json/json.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    Text keys; /* each ends in a zero byte */
    size_t count;
} Found;

/* cJSON_Compare takes numbers that differ in the last bit as equal. */
static bool same_value(const cJSON *a, const cJSON *b) {
    if (!a || !b)
        return false;
    char *first = json_write(a), *second = json_write(b);
    const bool same = strcmp(first, second) == 0;
    free(first);
    free(second);
    return same;
}

static void compare(const char *key, const cJSON *a, const cJSON *b, Found *found);

static void compare_member(const char *key, const char *name, const cJSON *a, const cJSON *b,
                           Found *found) {
    char *inner = text_format("%s%s%s", key, *key ? "." : "", name);
    compare(inner, json_member(a, name), json_member(b, name), found);
    free(inner);
}

static void compare(const char *key, const cJSON *a, const cJSON *b, Found *found) {
    if ((a && !cJSON_IsObject(a)) || (b && !cJSON_IsObject(b))) {
        if (!same_value(a, b)) {
            text_append(&found->keys, key, strlen(key) + 1);
            found->count++;
        }
        return;
    }
    for (const cJSON *item = a ? a->child : NULL; item; item = item->next)
        compare_member(key, item->string, a, b, found);
    for (const cJSON *item = b ? b->child : NULL; item; item = item->next)
        if (!json_member(a, item->string))
            compare_member(key, item->string, a, b, found);
}

char **case_differences(const Case *a, const Case *b) {
    /* The loader wrote both texts, so they parse. */
    cJSON *first = NULL, *second = NULL;
    json_read(a->json, &first);
    json_read(b->json, &second);
    Found found = {0};
    compare("", first, second, &found);
    cJSON_Delete(first);
    cJSON_Delete(second);

    char **keys = memory_new((found.count + 1) * sizeof *keys + found.keys.length, 1);
    char *key = (char *)(keys + found.count + 1);
    if (found.keys.data)
        memcpy(key, found.keys.data, found.keys.length);
    for (size_t i = 0; i < found.count; i++, key += strlen(key) + 1)
        keys[i] = key;
    text_free(&found.keys);
    return keys;
}
