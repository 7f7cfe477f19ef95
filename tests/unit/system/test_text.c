/* Encodings, and numbers under any locale. */
#include "support.h"

#include "system/charset.h"
#include "system/decimal.h"

#include <locale.h>

#define BYTES(literal) literal, sizeof(literal) - 1

static void encodings_become_utf8_or_are_refused(void **state) {
    (void)state;
    static const struct {
        const char *encoding, *bytes;
        size_t size;
        const char *text;
    } rows[] = {
        {"UTF-8", BYTES(FOREIGN), FOREIGN},
        {"UTF-8", BYTES(""), ""},
        {"UTF-8", BYTES("\xe9t"), NULL},
        {"UTF-16LE", BYTES("\xe9\0\x35\xd8\x01\xdc"), "é𝐁"},
        {"UTF-16BE", BYTES("\0\xe9\xd8\x35\xdc\x01"), "é𝐁"},
        {"UTF-16LE", BYTES("a\0b"), NULL},
        {"UTF-16LE", BYTES("\x35\xd8z\0"), NULL},
        {"UTF-32LE", BYTES("\xe9\0\0\0\x01\xd4\x01\0"), "é𝐁"},
        {"UTF-32BE", BYTES("\0\0\0\xe9\0\x01\xd4\x01"), "é𝐁"},
        {"UTF-32BE", BYTES("\0\x11\0\0"), NULL},
        {"CP1252", BYTES("\x80\x93\xe9"), "€“é"},
        {"CP1252", BYTES("\x81"), NULL},
        {"CP932", BYTES("\x8e\xa5\x8f\xea\x95\x5c"), "磁場表"},
        {"CP932", BYTES("a\x8e"), NULL},
        {"ISO-2022-JP", BYTES("a\x1b$B<'>lI=$\"%`\x1b(Bz"), "a磁場表あムz"},
        {"ISO-2022-JP", BYTES("\x1b$B<"), NULL},
        {"ISO-2022-JP", BYTES("\xe9"), NULL},
#ifndef _WIN32 /* Wine 8 lacks this code page */
        {"GB18030", BYTES("\xb4\xc5\xb3\xa1"), "磁场"},
#endif
        {"BIG5", BYTES("\xba\xcf\xb3\xf5"), "磁場"},
        {"no such encoding", BYTES("a"), NULL},
    };
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        char text[128] = "";
        size_t length = 0;
        const bool converted =
            charset_to_utf8(rows[i].encoding, rows[i].bytes, rows[i].size, text, &length);
        if (converted != (rows[i].text != NULL))
            fail_msg("row %d, of %s, is %s", (int)i, rows[i].encoding,
                     converted ? "read" : "refused");
        if (rows[i].text) {
            assert_string_equal(text, rows[i].text);
            assert_int_equal(length, strlen(text));
        }
    }
}

static void numbers_have_a_point(void **state) {
    (void)state;
    char text[32];
    decimal_write(text, sizeof text, 17, -0.1e-5);
    assert_string_equal(text, "-9.9999999999999995e-07");
    assert_near(decimal_read(text), -0.1e-5, 0);
    assert_near(decimal_read(".5"), 0.5, 0);
    assert_near(decimal_read("12"), 12, 0);
    assert_near(decimal_read("4.9406564584124654e-324"), 0x1p-1074, 0);
}

static void also_where_the_locale_has_a_comma(void **state) {
    if (!setlocale(LC_ALL, ON_WINDOWS ? "German" : "de_DE.UTF-8"))
        skip();
    assert_string_equal(localeconv()->decimal_point, ",");
    numbers_have_a_point(state);
    setlocale(LC_ALL, "C");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(encodings_become_utf8_or_are_refused),
        cmocka_unit_test(numbers_have_a_point),
        cmocka_unit_test(also_where_the_locale_has_a_comma),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
