/* Trees to text. cJSON prints them; what it lacks is added before and after: numbers that read back
 * exactly (its own may lose the last bit), valid UTF-8, and the layout. */
#include "json/json.h"

#include "base/text.h"
#include "base/words.h"

#include <math.h>
#include <string.h>

static void spell_numbers(cJSON *value) {
    if (cJSON_IsNumber(value) && isfinite(value->valuedouble)) {
        const Word digits = number_text(value->valuedouble);
        const size_t size = strlen(digits.text) + 1;
        value->valuestring = memcpy(json_checked(cJSON_malloc(size)), digits.text, size);
        value->type = cJSON_Raw | (value->type & cJSON_StringIsConst);
    }
    for (cJSON *item = value->child; item; item = item->next)
        spell_numbers(item);
}

/* Without white space, and with the characters of `escaped`, which only strings can hold, as \u
 * escapes. Paths and device names need not be UTF-8, and one stray byte would spoil a whole file.
 */
static Text print_compact(const cJSON *root, const char *escaped) {
    cJSON *copy = json_checked(cJSON_Duplicate(root, true));
    spell_numbers(copy);
    char *printed = json_checked(cJSON_PrintUnformatted(copy));
    cJSON_Delete(copy);
    Text text = {0};
    text_append_escaped(&text, printed, escaped, ESCAPE_JSON);
    cJSON_free(printed);
    return text;
}

char *json_write_for_html(const cJSON *root) {
    return print_compact(root, "<>&").data;
}

static const char *after_string(const char *quote) {
    for (quote++; *quote != '"'; quote++)
        quote += *quote == '\\';
    return quote + 1;
}

/* Copies the compact value at `at`, with a line for each member of an object, and returns its end.
 */
static const char *lay_out(Text *text, const char *at, int indent) {
    if (*at != '{' && *at != '[') {
        const char *end = *at == '"' ? after_string(at) : at + strcspn(at, ",]}");
        text_append(text, at, (size_t)(end - at));
        return end;
    }
    const bool object = *at == '{', empty = at[1] == '}' || at[1] == ']';
    text_append(text, at++, 1);
    while (*at != '}' && *at != ']') {
        if (object) {
            text_printf(text, "\n%*s", indent + 2, "");
            at = lay_out(text, at, 0) + 1;
            text_printf(text, ": ");
        }
        at = lay_out(text, at, object ? indent + 2 : indent);
        if (*at == ',') {
            text_printf(text, object ? "," : ", ");
            at++;
        }
    }
    if (object && !empty)
        text_printf(text, "\n%*s", indent, "");
    text_append(text, at, 1);
    return at + 1;
}

char *json_write(const cJSON *root) {
    Text compact = print_compact(root, ""), text = {0};
    lay_out(&text, compact.data, 0);
    text_free(&compact);
    text_printf(&text, "\n");
    return text.data;
}
