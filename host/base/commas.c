#include "base/commas.h"

#include <string.h>
#include <strings.h>

static bool is_in_word(char c) {
    return is_letter(c) || is_digit(c) || c == '_';
}

/* A whole number before the comma, and after it either another or thousands, as in 1,234.5. */
static Word joined_digits(const char *text, const char *comma) {
    const char *first = comma;
    while (first > text && is_digit(first[-1]))
        first--;
    const size_t after = strspn(comma + 1, "0123456789");
    const bool continues = first > text && (is_in_word(first[-1]) || first[-1] == '.');
    const bool is_exponent = first > text + 2 && strchr("+-", first[-1]) &&
                             to_lower(first[-2]) == 'e' && is_digit(first[-3]);
    if (first == comma || after == 0 || continues || is_exponent ||
        (comma[1 + after] == '.' && after != 3))
        return (Word){{0}};
    const char *end = comma + 1 + after;
    if (to_lower(*end) == 'e')
        end += 1 + strspn(end + 1, "+-0123456789");
    return word_shown(first, (size_t)(end - first));
}

void commas_add(Commas *commas, const char *text, const char *comma) {
    const Word joined = joined_digits(text, comma);
    /* Nobody writes the second half of 1,0e-3 as a number of its own. */
    const bool is_certain = *joined.text && strncasecmp(comma, ",0e", 3) == 0;
    commas->telling |=
        is_certain || skip_spaces(comma + 1) > comma + 1 || strchr(" \t\n", comma[-1]);
    if (is_certain || !*commas->joined.text)
        commas->joined = joined;
}

bool commas_are_doubtful(const Commas *commas) {
    return commas->telling && *commas->joined.text;
}
