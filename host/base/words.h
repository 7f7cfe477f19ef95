/* Characters, numbers and names in a user's text. Nothing here depends on the locale. */
#ifndef ALFVEN_BASE_WORDS_H
#define ALFVEN_BASE_WORDS_H

#include "base/text.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

static inline bool is_digit(uint32_t c) {
    return c >= '0' && c <= '9';
}

static inline bool is_letter(uint32_t c) {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
}

static inline char to_lower(char c) {
    return (char)(c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c);
}

/* The bytes of the UTF-8 character that starts a string, or 0 if it is malformed or the end. */
int character_decode(const char *text, uint32_t *character);
/* The same, but typeset forms come back as what they stand for: the minus sign and dashes as '-',
 * × and · as '*', ÷ as '/', every kind of space as ' '. A malformed byte comes back as '?'. */
int character_plain(const char *text, uint32_t *character);
const char *skip_spaces(const char *text);

typedef enum { ESCAPE_JSON, ESCAPE_XML } Escape;
/* Appends valid UTF-8. The ASCII characters of `special` are escaped by their number, and so are
 * control characters in XML, and U+FFFD in place of each malformed byte. */
void text_append_escaped(Text *text, const char *string, const char *special, Escape escape);

/* Reads an unsigned decimal number, and returns its bytes: 0 if there is none. */
size_t number_scan(const char *text, double *value);

/* For use as an argument: number_text(x).text lasts until the end of the statement. */
typedef struct {
    char text[96];
} Word;

/* The fewest digits that read back as the same double. */
Word number_text(double value);
/* As %g, with up to 17 significant digits. */
Word number_rounded(double value, int digits);
/* At most `bytes` of a user's text, made safe for a terminal and cut short with "...". */
Word word_shown(const char *text, size_t bytes);

/* Lower case, without surrounding spaces, and with plain hyphens. For free(). */
char *word_plain(const char *text);
/* Equal but for letter case, spaces, hyphens and underscores. */
bool words_match(const char *a, const char *b);

/* The best guess at what a misspelt word meant. Start from `Guess guess = {.word = word}`. */
typedef struct {
    const char *word;
    const char *best; /* NULL while no candidate is close */
    int distance;
} Guess;

/* True if the candidate is the best so far. */
bool guess_consider(Guess *guess, const char *candidate);
/* ` Did you mean "best"?`, or nothing. */
Word guess_hint(const Guess *guess);

#endif
