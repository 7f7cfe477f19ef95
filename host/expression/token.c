#include "expression/token.h"

#include "base/memory.h"
#include "base/words.h"

#include <string.h>

enum { LETTER_PI = 0x3c0, RAISED_MINUS = 0x207b };

/* Latin, Greek and Cyrillic letters, and lowered digits as in B₀. */
static bool is_name_character(uint32_t c) {
    return is_letter(c) || is_digit(c) || c == '_' || c == 0xb5 || (c >= 0xc0 && c <= 0x24f) ||
           (c >= 0x386 && c <= 0x4ff && c != LETTER_PI) || (c >= 0x2080 && c <= 0x2089);
}

/* -1 if it is none. */
static int raised_digit(uint32_t character) {
    static const uint32_t digits[] = {0x2070, 0xb9,   0xb2,   0xb3,   0x2074,
                                      0x2075, 0x2076, 0x2077, 0x2078, 0x2079};
    for (int digit = 0; digit < 10; digit++)
        if (digits[digit] == character)
            return digit;
    return -1;
}

static size_t scan_superscript(const char *text, double *value) {
    uint32_t character = 0;
    const size_t sign_bytes = (size_t)character_plain(text, &character);
    const int sign = character == RAISED_MINUS ? -1 : 1;
    const size_t start = sign < 0 ? sign_bytes : 0;
    for (size_t length = start;;) {
        const size_t bytes = (size_t)character_plain(text + length, &character);
        if (raised_digit(character) < 0)
            return length > start ? length : 0;
        *value = 10 * *value + sign * raised_digit(character);
        length += bytes;
    }
}

static size_t scan_name(const char *text) {
    for (size_t length = 0;;) {
        uint32_t character = 0;
        const size_t bytes = (size_t)character_plain(text + length, &character);
        if (!is_name_character(character))
            return length;
        length += bytes;
    }
}

static size_t scan_symbol(const char *text, char symbol[3]) {
    static const char forms[][2][4] = {
        {"**", "^"},  {"<=", "<="}, {">=", ">="}, {"==", "=="}, {"!=", "!="},
        {"&&", "&&"}, {"||", "||"}, {"≤", "<="},  {"≥", ">="},  {"≠", "!="},
    };
    for (size_t i = 0; i < COUNT_OF(forms); i++) {
        if (strncmp(text, forms[i][0], strlen(forms[i][0])) == 0) {
            memcpy(symbol, forms[i][1], 3);
            return strlen(forms[i][0]);
        }
    }
    uint32_t character = 0;
    const size_t bytes = (size_t)character_plain(text, &character);
    symbol[0] = (char)(character < 0x80 ? character : '?');
    return bytes;
}

Token token_read(const char *text) {
    text = skip_spaces(text);
    Token token = {.start = text};
    uint32_t first = 0;
    const size_t bytes = (size_t)character_plain(text, &first);
    if (first == 0) {
        token.kind = TOKEN_END;
    } else if (first == LETTER_PI) {
        token.kind = TOKEN_PI;
        token.length = bytes;
    } else if ((token.length = number_scan(text, &token.value)) > 0) {
        token.kind = TOKEN_NUMBER;
    } else if ((token.length = scan_superscript(text, &token.value)) > 0) {
        token.kind = TOKEN_SUPERSCRIPT;
    } else if ((token.length = scan_name(text)) > 0) {
        token.kind = TOKEN_NAME;
    } else {
        token.kind = TOKEN_SYMBOL;
        token.length = scan_symbol(text, token.symbol);
    }
    return token;
}
