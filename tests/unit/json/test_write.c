#include "tests/unit/common.h"
#include "json/json.h"

#include <float.h>

static void assert_written(char *(*write)(const cJSON *), cJSON *root, const char *expected) {
    char *text = write(root);
    assert_string_equal(text, expected);
    free(text);
    cJSON_Delete(root);
}

static void objects_are_indented_and_lists_are_one_line(void **state) {
    (void)state;
    static const char text[] = "{\n"
                               "  \"a\\\"{\": [1, [true, null], \"],\\\\\", [], {}],\n"
                               "  \"b\": {\n"
                               "    \"c\": [{\n"
                               "      \"d\": \"x < é\\n\"\n"
                               "    }, -0.1]\n"
                               "  }\n"
                               "}\n";
    cJSON *root = NULL;
    assert_int_equal(json_read(text, &root), STATUS_OK);
    assert_written(json_write, root, text);
}

static void numbers_read_back_to_the_bit(void **state) {
    (void)state;
    const double values[] = {0.1 + 0.2, 1 + DBL_EPSILON, 1.0 / 3, -0.0,
                             DBL_MAX,   DBL_TRUE_MIN,    0x1p53,  -1e-300};
    for (size_t i = 0; i < COUNT_OF(values); i++) {
        cJSON *number = json_number(values[i]);
        char *text = json_write(number);
        const double read = strtod(text, NULL);
        assert_memory_equal(&read, &values[i], sizeof read);
        free(text);
        cJSON_Delete(number);
    }
}

static void what_json_cannot_hold_is_null(void **state) {
    (void)state;
    cJSON *list = json_list();
    json_append(list, json_number(NAN));
    json_append(list, json_rounded(-INFINITY, 3));
    json_append(list, cJSON_CreateDoubleArray((double[]){INFINITY}, 1));
    json_append(list, json_string(NULL));
    json_append(list, json_rounded(M_PI, 3));
    assert_written(json_write, list, "[null, null, [null], null, 3.14]\n");
}

static void text_stays_text(void **state) {
    (void)state;
    assert_written(json_write, json_string("a\xff\xed\xa0\x80 é\xc3"),
                   "\"a\\ufffd\\ufffd\\ufffd\\ufffd é\\ufffd\"\n");
    cJSON *object = json_object();
    json_put(object, "<!--", json_string("</script>&\\<"));
    assert_written(json_write_for_html, object,
                   "{\"\\u003c!--\":\"\\u003c/script\\u003e\\u0026\\\\\\u003c\"}");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(objects_are_indented_and_lists_are_one_line),
        cmocka_unit_test(numbers_read_back_to_the_bit),
        cmocka_unit_test(what_json_cannot_hold_is_null),
        cmocka_unit_test(text_stays_text),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
