#include "json/slips.h"

#include "base/memory.h"

#include <string.h>
#include <strings.h>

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
