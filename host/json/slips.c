#include "json/slips.h"

#include "base/memory.h"
#include "expression/token.h"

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

static Token token_after(Token token) {
    return token_read(token.start + token.length);
}

/* Two bare numbers in a row are doubtful however they are spaced: one of them has no effect. */
static Word slip_in_arguments(const char *text, Token bracket) {
    Commas commas = {0};
    int count = 1, depth = 1, bare_in_a_row = 0;
    bool bare = true, redundant = false;
    for (Token token = token_after(bracket); depth > 0 && token.kind != TOKEN_END;
         token = token_after(token)) {
        depth += (*token.symbol == '(') - (*token.symbol == ')');
        if (depth > 1 || (depth == 1 && *token.symbol != ',')) {
            bare &= token.kind == TOKEN_NUMBER || *token.symbol == '-';
            continue;
        }
        bare_in_a_row = bare ? bare_in_a_row + 1 : 0;
        redundant |= bare_in_a_row > 1;
        bare = true;
        count += depth;
        if (depth == 1)
            commas_add(&commas, text, token.start);
    }
    return count > 2 && (redundant || commas.telling) ? commas.joined : (Word){{0}};
}

Word slip_in_call(const char *expression) {
    Word slip = {{0}};
    for (Token name = token_read(expression); name.kind != TOKEN_END && !*slip.text;
         name = token_after(name)) {
        const bool is_chain = name.length == 3 && (strncasecmp(name.start, "min", 3) == 0 ||
                                                   strncasecmp(name.start, "max", 3) == 0);
        if (is_chain && *token_after(name).symbol == '(')
            slip = slip_in_arguments(expression, token_after(name));
    }
    return slip;
}

/* Those that start like a new line or a tab, which people do put before a word. */
static bool is_latex_command(const char *name, size_t length) {
    static const char *const commands[] = {
        "nabla",    "ne",    "neg",    "neq",    "newline", "ni",     "nolimits",
        "nonumber", "norm",  "not",    "notin",  "nu",      "tan",    "tanh",
        "tau",      "text",  "textbf", "textit", "textrm",  "textsf", "texttt",
        "tfrac",    "theta", "tilde",  "times",  "to",      "top",    "triangle"};
    for (size_t i = 0; i < COUNT_OF(commands); i++)
        if (strlen(commands[i]) == length && strncmp(commands[i], name, length) == 0)
            return true;
    return false;
}

/* After a drive or "..", or in a word that ends like a file's name. */
static bool is_in_path(const char *start, const char *backslash, const char *end) {
    const char *first = backslash, *last = backslash;
    while (first > start + 1 && first[-1] != ' ')
        first--;
    while (last < end && *last != ' ')
        last++;
    if ((is_letter(first[0]) && strncmp(first + 1, ":\\", 2) == 0 && to_lower(first[0]) >= 'c' &&
         !(first[4] >= 'A' && first[4] <= 'Z')) ||
        strncmp(first, ".\\", 2) == 0 || strncmp(first, "..\\", 3) == 0)
        return true;
    static const char *const endings[] = {".h5", ".hdf", ".json", ".csv", ".xdmf", ".png"};
    for (const char *dot = backslash; dot < last; dot++)
        for (size_t i = 0; *dot == '.' && i < COUNT_OF(endings); i++)
            if (strncasecmp(dot, endings[i], strlen(endings[i])) == 0)
                return true;
    return false;
}

Word slip_in_string(const char *start, const char *end) {
    for (const char *c = start + 1; c < end; c += *c == '\\' ? 2 : 1) {
        if (*c != '\\' || !strchr("bfnrt", c[1]))
            continue;
        size_t length = 0;
        while (is_letter(c[1 + length]))
            length++;
        /* Nobody means a backspace, a form feed or a carriage return on its own. */
        const bool is_layout = c[1] == 'n' || c[1] == 't' || strncmp(c, "\\r\\n", 4) == 0;
        if (!is_layout || is_latex_command(c + 1, length) || is_in_path(start, c, end))
            return word_shown(c, 1 + length);
    }
    return (Word){{0}};
}
