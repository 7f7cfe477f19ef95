#include "support.h"

#include <stdio.h>

const char plain_case[] = "{\n"
                          "\"title\": \"Plain\",\n"
                          "\"parameters\": {\"u0\": 2, \"Ha\": 5},\n"
                          "\"domain\": {\"size\": [2, 1], \"grid\": 16},\n"
                          "\"fluid\": {\"viscosity\": 0.02, \"resistivity\": 0.03},\n"
                          "\"time\": {\"end\": 4},\n"
                          "\"initial\": {\"velocity\": [\"-u0*sin(y)\", 0]}\n"
                          "}\n";

static Status try_load(const char *text, const char *const *set, Case **c) {
    Overrides overrides = {.items = set};
    while (set && set[overrides.count])
        overrides.count++;
    return case_load_text("test.json", text, strlen(text), overrides, c);
}

Case *load(const char *text, const char *const *set) {
    Case *c = NULL;
    if (try_load(text, set, &c) == STATUS_OK)
        return c;
    fail_msg("refused: %s", error_message());
    abort();
}

void assert_refused(const char *text, const char *const *set, const char *expected) {
    Case *c = NULL;
    if (try_load(text, set, &c) != STATUS_USAGE)
        fail_msg("not refused with `%s`", expected);
    assert_null(c);
    assert_message("test.json");
    assert_message(expected);
}

char *replaced(const char *text, const char *old, const char *replacement) {
    const char *place = strstr(text, old);
    assert_non_null(place);
    return text_format("%.*s%s%s", (int)(place - text), text, replacement, place + strlen(old));
}

char *source_file(const char *path) {
    char *whole = text_format("%s/%s", ALFVEN_SOURCE_DIR, path);
    FILE *file = fopen(whole, "rb");
    free(whole);
    assert_non_null(file);
    char *text = memory_new(CASE_MAX_BYTES + 1, 1);
    assert_true(fread(text, 1, CASE_MAX_BYTES, file) > 0);
    fclose(file);
    return text;
}
