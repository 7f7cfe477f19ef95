/* Case files as people save them, and as they get them wrong. */
#include "support.h"

#include <iconv.h>
#include <locale.h>
#include <stdio.h>
#include <unistd.h>

static void assert_same(const Case *a, const Case *b) {
    char **keys = case_differences(a, b);
    if (keys[0])
        fail_msg("%s differs", keys[0]);
    free(keys);
}

static void assert_reads_as(const char *bytes, size_t size, const Case *expected) {
    Case *c = NULL;
    if (case_load_text("test.json", bytes, size, (Overrides){0}, &c) != STATUS_OK)
        fail_msg("%s", error_message());
    assert_same(c, expected);
    case_free(c);
}

static void every_encoding_reads_alike(void **state) {
    (void)state;
    char *text = replaced(plain_case, "Plain", "Alfvén – “café” €");
    Case *expected = load(text, NULL);
    assert_string_equal(expected->title, "Alfvén – “café” €");
    static const char *const encodings[] = {"CP1252",   "UTF-8",    "UTF-16LE",
                                            "UTF-16BE", "UTF-32LE", "UTF-32BE"};
    for (size_t i = 0; i < 2 * COUNT_OF(encodings) - 1; i++) {
        char *marked = text_format("%s%s", i % 2 ? "\ufeff" : "", text);
        char bytes[4096], *in = marked, *out = bytes;
        size_t left = strlen(marked), room = sizeof bytes;
        iconv_t converter = iconv_open(encodings[(i + 1) / 2], "UTF-8");
        assert_int_equal(iconv(converter, &in, &left, &out, &room), 0);
        iconv_close(converter);
        assert_reads_as(bytes, sizeof bytes - room, expected);
        free(marked);
    }
    case_free(expected);
    free(text);

    Case *c = NULL;
    assert_int_equal(case_load_text("a", "\xff\xfe{\0}", 5, (Overrides){0}, &c), STATUS_USAGE);
    assert_message("UTF-16LE");
    assert_int_equal(case_load_text("a", "\x89HDF\0\0", 6, (Overrides){0}, &c), STATUS_USAGE);
    assert_message("not text");
}

static void harmless_edits_change_nothing(void **state) {
    (void)state;
    static const char *const edits[][2] = {
        {"\n", " // a \"quote, and }\r"},
        {"\n", "\r\n/* two\nlines */"},
        {"{", "# note\n{"},
        {"16}", "16,}"},
        {"[2, 1]", "[2, 1, ]"},
        {"0.02", "+.02"},
        {"0.03", "3E−2"},
        {"4}", "4.// end\n}"},
        {": 16", "\u00a0:\t16.0"},
        {"Plain", "Pl\\u0061in"},
        {"{", "{\"$schema\": \"a\", \"units\": \"ALFVEN\", \"force\": null,"},
        {"{", "{\"model\": {\"name\": \"Vector \", \"precision\": \"Single\"},"},
    };
    Case *expected = load(plain_case, NULL);
    for (size_t i = 0; i < COUNT_OF(edits); i++) {
        char *text = replaced(plain_case, edits[i][0], edits[i][1]);
        assert_reads_as(text, strlen(text), expected);
        free(text);
    }
    case_free(expected);

    char *text = replaced(plain_case, "Plain\"", "a // b /* c */ # \\\\u\", \"force\": [−1.5, 0]");
    Case *c = load(text, NULL);
    assert_string_equal(c->title, "a // b /* c */ # \\u");
    assert_near(expression_value(c->force[0], NULL), -1.5, 0);
    case_free(c);
    free(text);
}

static void mistakes_name_the_line_and_the_cause(void **state) {
    (void)state;
    static const char *const edits[][3] = {
        {"0.02", "0,02",
         "line 5, in \"viscosity\": `0,02` looks like a number with a decimal comma"},
        {"0.02", "\"0,02\"", "decimal comma"},
        {"[2, 1]", "[2,05, 1]", "decimal comma"},
        {"[2, 1]", "[2,5, 1,5]", "decimal comma"},
        {"\"end\": 4", "\"end\": 4, \"end\": 5", "line 6: duplicate key \"end\""},
        {"\n}", "\n}\n{}", "line 9: trailing text"},
        {"\n}", "", "bracket from line 1 is open"},
        {"0.02", "1e999", "not a finite number"},
        {"0.02", "NaN", "not a finite number"},
        {"0.02", "-Infinity", "not a finite number"},
        {"16", "1 6", "two numbers"},
        {"16", "016", "starts with a zero"},
        {"[2, 1]", "[2π, 1]", "double quotes"},
        {"\"Plain\"", "“Plain”", "curly quotes"},
        {"\"Plain\"", "'Plain'", "single or curly"},
        {"\"Plain\",", "\"Plain\"", "comma or } after the value on line 2"},
        {"\"Plain\"", "\"Plain", "line 2, in \"title\": a string is not closed"},
        {"Plain", "C:\\data", "backslash"},
        {"Plain", "C:\\users", "In a path"},
        {"Plain", "a\\u0000b", "\\u0000"},
        {"\"time\"", "time", "key in double quotes"},
        {"\n", "/*", "comment is never closed"},
        {"viscosity", "viscocity",
         "line 5: fluid.viscocity: unknown key. Did you mean \"viscosity\"?"},
        {"\"time\"", "\"Time\"", "Did you mean \"time\"?"},
        {"\"title\"", "\"viscosity\"", "Did you mean \"fluid.viscosity\"?"},
        {"u0*", "u1*", "line 7: initial.velocity[0]: in \"-u1*sin(y)\", at character 2"},
        {"\"u0\": 2", "\"u0\": \"2*u0\"", "parameters.u0: is defined in terms of itself"},
        {"\"Ha\"", "\"x\"", "cannot name a parameter"},
        {"\"viscosity\": 0.02,", "", "line 5: fluid.viscosity: missing"},
        {"\"end\": 4", "\"end\": 4, \"steps\": 9", "cannot be given together with time.end"},
    };
    for (size_t i = 0; i < COUNT_OF(edits); i++) {
        char *text = replaced(plain_case, edits[i][0], edits[i][1]);
        assert_refused(text, NULL, edits[i][2]);
        free(text);
    }
    assert_refused(" \n", NULL, "the file is empty");
    assert_refused("[1]", NULL, "does not start with {");
    assert_refused("{\r\r\n\n\"a\": 1}", NULL, "line 4: a: unknown key");
}

static void a_list_that_reads_two_ways_is_refused(void **state) {
    (void)state;
    static const char *const doubtful[] = {
        "force=[0,1, 0]",         "force=[1,5, 0]",           "force=[0, 0,1]",
        "force=[-2,5e-3, 0]",     "force=[1,0e-3, 0]",        "force=[1,0e-3,0]",
        "force=[0,5; 1]",         "force=[0,1, 0,2]",         "domain.size=[1,5, 1]",
        "domain.origin=[0,5, 0]", "output.probes=[[0,5, 0]]", "boundaries.y.velocity=[0,1, 0]"};
    for (size_t i = 0; i < COUNT_OF(doubtful); i++)
        assert_refused(plain_case, SET(doubtful[i]), "decimal comma");
    char *text = replaced(plain_case, "Plain\"", "Plain\", \"force\": [0,1, 0]");
    assert_refused(text, NULL, "line 2: force: can be read in two ways. `0,1`");
    free(text);

    static const char *const plain[] = {"force=[0, 1, 0]", "force=[0,1,0]", "force=[0,1]",
                                        "force=[0, 1,0]", "force=[0.0,1, 0]"};
    for (size_t i = 0; i < COUNT_OF(plain); i++) {
        Case *c = load(plain_case, SET(plain[i]));
        assert_near(expression_value(c->force[1], NULL), 1, 0);
        case_free(c);
    }
}

static void assert_too_much(const char *start, const char *piece, int count, const char *expected) {
    Text text = {0};
    text_printf(&text, "%s", start);
    for (int i = 0; i < count; i++)
        text_append(&text, piece, strlen(piece));
    assert_refused(text.data, NULL, expected);
    text_free(&text);
}

static void limits_are_stated(void **state) {
    (void)state;
    assert_too_much(plain_case, " ", CASE_MAX_BYTES, "limit of 1 MiB");
    assert_too_much("{\"force\":", "[", 100000, "limit of 32");
    assert_too_much("{\"force\":[", "1,", 2000, "limit of 1024");
    assert_refused(plain_case, SET("domain.grid=1e9"), "limit of 16777216");
    assert_refused(plain_case, SET("domain.grid=2e6"), "limit of 1e+12");
    assert_refused(plain_case, SET("domain.size=[1,1e20]"), "limit of 16777216");
}

static void locale_does_not_matter(void **state) {
    (void)state;
    Case *expected = load(plain_case, NULL);
    if (!setlocale(LC_ALL, "de_DE.UTF-8") && !setlocale(LC_ALL, "fr_FR.UTF-8")) {
        case_free(expected);
        skip();
        return;
    }
    Case *c = load(plain_case, SET("force=[0.5*x,0]"));
    char *source = expression_opencl(c->force[0]);
    assert_reads_as(plain_case, strlen(plain_case), expected);
    setlocale(LC_ALL, "C");
    assert_string_equal(source, "(REAL(0.5e0) * x)");
    assert_non_null(strstr(c->json, "0.02"));
    free(source);
    case_free(c);
    case_free(expected);
}

static void paths_are_relative_to_the_case(void **state) {
    (void)state;
    char folder[] = "/tmp/données d'été XXXXXX";
    assert_non_null(mkdtemp(folder));
    char *path = text_format("%s/mon cas.v2.json", folder);
    char *text =
        replaced(plain_case, "\"velocity\": [\"-u0*sin(y)\", 0]", "\"file\": \"a\\\\é.h5\"");
    FILE *file = fopen(path, "w");
    fputs(text, file);
    fclose(file);
    Case *c = NULL, *again = NULL;
    assert_int_equal(case_load(path, (Overrides){0}, &c), STATUS_OK);
    assert_int_equal(case_load(folder, (Overrides){0}, &again), STATUS_USAGE);
    assert_message("is a folder");
    assert_int_equal(remove(path) + remove(folder), 0);

    assert_string_equal(c->name, "mon cas.v2");
    assert_int_equal(c->initial.density_kind, DENSITY_FILE);
    char *snapshot = text_format("%s/a/é.h5", c->folder);
    again = load(c->json, NULL);
    assert_string_equal(again->initial.file, snapshot);
    assert_string_equal(strrchr(c->folder, '/'), strrchr(folder, '/'));
    case_free(again);
    case_free(c);
    free(snapshot);
    free(text);
    free(path);
}

static void bundled_cases_load_again_from_their_resolved_text(void **state) {
    (void)state;
    int count = 0;
    for (char *name = NULL; (name = case_bundled_name(count)) != NULL; count++) {
        Case *c = NULL;
        if (case_load_bundled(name, (Overrides){0}, &c) != STATUS_OK)
            fail_msg("%s", error_message());
        assert_string_equal(c->name, name);
        assert_string_not_equal(c->title, name);
        assert_reads_as(c->json, strlen(c->json), c);
        case_free(c);
        free(name);
    }
    assert_true(count >= 18);
    Case *c = NULL;
    assert_int_equal(case_load("orzag-tang", (Overrides){0}, &c), STATUS_USAGE);
    assert_message("Did you mean \"orszag-tang\"?");
}

/* Whatever a few random edits make of a case, it is refused by name, or survives a round trip. */
static void damaged_cases_are_refused_or_sound(void **state) {
    (void)state;
    char *original = source_file("tests/unit/case/every-key.json");
    const unsigned size = (unsigned)strlen(original);
    int loaded = 0;
    for (uint64_t seed = 0; seed < 5000; seed++) {
        uint64_t stream = seed;
        char *text = memory_copy_string(original);
        for (unsigned edits = 1 + draw(&stream, 2); edits > 0; edits--)
            text[draw(&stream, size)] = original[draw(&stream, size)];
        Case *c = NULL;
        if (case_load_text("test.json", text, size, (Overrides){0}, &c) == STATUS_OK) {
            assert_reads_as(c->json, strlen(c->json), c);
            loaded++;
        } else {
            assert_message("test.json");
        }
        case_free(c);
        free(text);
    }
    assert_in_range(loaded, 100, 4000);
    free(original);
}

static void any_double_survives_the_resolved_text(void **state) {
    (void)state;
    uint64_t seed = 1;
    for (int i = 0; i < 1000; i++) {
        const double digits = (1 + draw(&seed, 1U << 30)) * 0x1p23 + draw(&seed, 1U << 23);
        const double value = ldexp(digits, (int)draw(&seed, 1800) - 1000);
        char *set = text_format("fluid.viscosity=%.17g", value);
        Case *c = load(plain_case, SET(set)), *again = load(c->json, NULL);
        assert_near(again->fluid.viscosity, value, 0);
        case_free(again);
        case_free(c);
        free(set);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_encoding_reads_alike),
        cmocka_unit_test(harmless_edits_change_nothing),
        cmocka_unit_test(mistakes_name_the_line_and_the_cause),
        cmocka_unit_test(a_list_that_reads_two_ways_is_refused),
        cmocka_unit_test(limits_are_stated),
        cmocka_unit_test(locale_does_not_matter),
        cmocka_unit_test(paths_are_relative_to_the_case),
        cmocka_unit_test(bundled_cases_load_again_from_their_resolved_text),
        cmocka_unit_test(damaged_cases_are_refused_or_sound),
        cmocka_unit_test(any_double_survives_the_resolved_text),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
