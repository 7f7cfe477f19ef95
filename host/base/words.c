#include "base/words.h"

#include "base/integers.h"
#include "base/memory.h"
#include "system/decimal.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int character_decode(const char *text, uint32_t *character) {
    static const uint32_t least[] = {0, 1, 0x80, 0x800, 0x10000};
    const unsigned char *bytes = (const unsigned char *)text;
    const int count = bytes[0] < 0x80 ? 1 : bytes[0] < 0xe0 ? 2 : bytes[0] < 0xf0 ? 3 : 4;
    *character = bytes[0];
    if (count > 1 && (bytes[0] < 0xc0 || bytes[0] > 0xf4))
        return 0;
    uint32_t value = count == 1 ? bytes[0] : bytes[0] & (0xffU >> (count + 1));
    for (int i = 1; i < count; i++) {
        if ((bytes[i] & 0xc0) != 0x80)
            return 0;
        value = value << 6 | (bytes[i] & 0x3fU);
    }
    if (value < least[count] || value > 0x10ffff || (value >= 0xd800 && value <= 0xdfff))
        return 0;
    *character = value;
    return count;
}

int character_plain(const char *text, uint32_t *character) {
    static const struct {
        uint32_t first, last, plain;
    } forms[] = {
        {'\t', '\r', ' '},     {0x85, 0x85, ' '},     {0xa0, 0xa0, ' '},
        {0x2000, 0x200b, ' '}, {0x2028, 0x2029, ' '}, {0x202f, 0x202f, ' '},
        {0x3000, 0x3000, ' '}, {0xfeff, 0xfeff, ' '}, {0x2010, 0x2014, '-'},
        {0x2212, 0x2212, '-'}, {0xb7, 0xb7, '*'},     {0xd7, 0xd7, '*'},
        {0x2217, 0x2217, '*'}, {0x2219, 0x2219, '*'}, {0x22c5, 0x22c5, '*'},
        {0xf7, 0xf7, '/'},     {0x2215, 0x2215, '/'}, {0x1d70b, 0x1d70b, 0x3c0}, /* italic π */
    };
    const int count = character_decode(text, character);
    if (count == 0 && *text) {
        *character = '?';
        return 1;
    }
    for (size_t i = 0; i < COUNT_OF(forms); i++)
        if (*character >= forms[i].first && *character <= forms[i].last)
            *character = forms[i].plain;
    return count;
}

void text_append_escaped(Text *text, const char *string, const char *special, Escape escape) {
    const char *pending = string;
    while (*string) {
        uint32_t character = 0;
        const int count = character_decode(string, &character);
        const bool control = escape == ESCAPE_XML && character < ' ';
        if (count > 1 || (count == 1 && !control && !strchr(special, *string))) {
            string += count;
            continue;
        }
        text_append(text, pending, (size_t)(string - pending));
        text_printf(text, escape == ESCAPE_JSON ? "\\u%04x" : "&#%u;", count ? character : 0xfffd);
        pending = ++string;
    }
    text_append(text, pending, (size_t)(string - pending));
}

const char *skip_spaces(const char *text) {
    for (;;) {
        uint32_t character = 0;
        const int count = character_plain(text, &character);
        if (character != ' ')
            return text;
        text += count;
    }
}

static size_t count_digits(const char *text) {
    return strspn(text, "0123456789");
}

size_t number_scan(const char *text, double *value) {
    size_t length = count_digits(text);
    if (text[length] == '.' && (length > 0 || is_digit(text[1])))
        length += 1 + count_digits(text + length + 1);
    if (length == 0)
        return 0;
    Text plain = {0};
    text_append(&plain, text, length);
    if (to_lower(text[length]) == 'e') {
        uint32_t sign = 0;
        const int sign_bytes = character_plain(text + length + 1, &sign);
        const char *digits = text + length + 1 + (sign == '-' || sign == '+' ? sign_bytes : 0);
        const size_t count = count_digits(digits);
        if (count > 0) {
            text_printf(&plain, "e%c%.*s", sign == '-' ? '-' : '+', (int)count, digits);
            length = (size_t)(digits - text) + count;
        }
    }
    *value = decimal_read(plain.data);
    text_free(&plain);
    return length;
}

Word number_rounded(double value, int digits) {
    Word word;
    decimal_write(word.text, sizeof word.text, digits, value);
    return word;
}

Word number_text(double value) {
    for (int digits = 15;; digits++) {
        const Word word = number_rounded(value, digits);
        if (digits == 17 || decimal_read(word.text) == value)
            return word;
    }
}

Word word_shown(const char *text, size_t bytes) {
    Word word = {{0}};
    size_t length = 0;
    while (length < bytes && text[length] && length < 60) {
        uint32_t character = 0;
        const int count = character_decode(text + length, &character);
        const size_t taken = count ? (size_t)count : 1;
        if (count == 0 || character < ' ' || (character >= 0x7f && character < 0xa0))
            memset(word.text + length, '?', taken);
        else
            memcpy(word.text + length, text + length, taken);
        length += taken;
    }
    if (length < bytes && text[length])
        memset(word.text + length, '.', 3);
    return word;
}

char *word_plain(const char *text) {
    char *plain = memory_new(strlen(text) + 1, 1);
    size_t length = 0;
    for (text = skip_spaces(text); *text;) {
        uint32_t character = 0;
        const int count = character_plain(text, &character);
        if (character < 0x80) {
            plain[length++] = to_lower((char)character);
        } else {
            memcpy(plain + length, text, (size_t)count);
            length += (size_t)count;
        }
        text += count;
    }
    while (length > 0 && plain[length - 1] == ' ')
        plain[--length] = '\0';
    return plain;
}

static uint32_t next_significant(const char **text) {
    uint32_t character = 0;
    do
        *text += character_plain(*text, &character);
    while (character == ' ' || character == '-' || character == '_');
    return character < 0x80 ? (uint32_t)to_lower((char)character) : character;
}

bool words_match(const char *a, const char *b) {
    for (;;) {
        const uint32_t character = next_significant(&a);
        if (character != next_significant(&b))
            return false;
        if (character == 0)
            return true;
    }
}

enum { LONGEST_GUESS = 40 };

/* Insertions, deletions, changes and swaps of neighbours, ignoring case. */
static int edit_distance(const char *a, int m, const char *b, int n) {
    int cost[LONGEST_GUESS + 1][LONGEST_GUESS + 1] = {{0}};
    for (int i = 0; i <= m; i++) {
        for (int j = 0; j <= n; j++) {
            int best = i + j;
            if (i > 0 && j > 0)
                best = int_min(int_min(cost[i - 1][j], cost[i][j - 1]) + 1,
                               cost[i - 1][j - 1] + (to_lower(a[i - 1]) != to_lower(b[j - 1])));
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                best = int_min(best, cost[i - 2][j - 2] + 1);
            cost[i][j] = best;
        }
    }
    return cost[m][n];
}

bool guess_consider(Guess *guess, const char *candidate) {
    const int m = (int)strnlen(guess->word, LONGEST_GUESS);
    const int n = (int)strnlen(candidate, LONGEST_GUESS);
    const int distance = edit_distance(guess->word, m, candidate, n);
    const bool contained = int_min(m, n) >= 3 && distance == abs(m - n);
    if (!contained && 2 * distance > int_max(m, n))
        return false;
    if (guess->best && distance >= guess->distance)
        return false;
    guess->best = candidate;
    guess->distance = distance;
    return true;
}

Word guess_hint(const Guess *guess) {
    Word hint = {{0}};
    if (guess->best)
        snprintf(hint.text, sizeof hint.text, " Did you mean \"%.70s\"?", guess->best);
    return hint;
}
