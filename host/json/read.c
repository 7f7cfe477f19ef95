#include "json/json.h"

#include "base/commas.h"
#include "base/log.h"
#include "base/memory.h"
#include "base/text.h"
#include "json/slips.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    const char *text, *at;
    int line;
    bool is_argument;
    const char *key; /* the innermost one, for messages */
} Scanner;

static PRINTF_LIKE(2, 3) void report(const Scanner *s, const char *format, ...) {
    char cause[1024];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    if (s->is_argument)
        error_set("%s", cause);
    else if (s->key)
        error_set("line %d, in \"%s\": %s", s->line, word_shown(s->key, SIZE_MAX).text, cause);
    else
        error_set("line %d: %s", s->line, cause);
}

#define REFUSE(s, ...) (report(s, __VA_ARGS__), STATUS_USAGE)

static void move_to(Scanner *s, const char *place) {
    for (; s->at < place; s->at++)
        s->line += *s->at == '\n';
}

static bool starts_with(const char *text, const char *prefix) {
    return strncmp(text, prefix, strlen(prefix)) == 0;
}

static Status skip_blanks(Scanner *s) {
    for (;;) {
        move_to(s, skip_spaces(s->at));
        if (s->is_argument)
            return STATUS_OK;
        if (*s->at == '#' || starts_with(s->at, "//")) {
            s->at += strcspn(s->at, "\n");
        } else if (starts_with(s->at, "/*")) {
            const char *end = strstr(s->at + 2, "*/");
            if (!end)
                return REFUSE(s, "this comment is never closed. End it with */.");
            move_to(s, end + 2);
        } else {
            return STATUS_OK;
        }
    }
}

static cJSON *mark(const Scanner *s, cJSON *value) {
    return json_from(s->is_argument ? ORIGIN_OVERRIDE : s->line, value);
}

/* Up to a comma or closing bracket outside round brackets, or one of `stops`; less end spaces. */
static size_t bare_length(const char *text, const char *stops) {
    size_t length = 0;
    for (int open = 0; text[length] && !strchr(stops, text[length]); length++) {
        open += (text[length] == '(') - (text[length] == ')');
        if (open <= 0 && strchr(",]}", text[length]))
            break;
    }
    while (length > 0 && text[length - 1] == ' ')
        length--;
    return length;
}

static Word bare_shown(const Scanner *s) {
    const size_t length = bare_length(s->at, "\n");
    return word_shown(s->at, length ? length : 1);
}

static Status refuse_semicolon(const Scanner *s) {
    return REFUSE(s, "found a semicolon. Put commas between entries, and write a point in place "
                     "of any decimal comma, as in [0.5, 1].");
}

static Status refuse_unexpected(const Scanner *s, const char *expected) {
    uint32_t character = 0;
    character_decode(s->at, &character);
    if (character == '\'' || (character >= 0x2018 && character <= 0x201f))
        return REFUSE(s, "%s is in single or curly quotes. Use straight double quotes (\").",
                      bare_shown(s).text);
    if (character == ';')
        return refuse_semicolon(s);
    if (!*s->at)
        return REFUSE(s, "the text is cut short. Expected %s.", expected);
    return REFUSE(s, "found `%s`, but expected %s.", bare_shown(s).text, expected);
}

#define BACKSLASH_ADVICE                                                                           \
    "In a path or in LaTeX, write each backslash twice (\\\\); a path may use /."

static void warn_of_backslash(const Scanner *s, const char *end) {
    const Word slip = slip_in_string(s->at, end);
    if (!*slip.text)
        return;
    report(s, "JSON reads the backslash in `%s` as the control character \\%c. " BACKSLASH_ADVICE,
           slip.text, slip.text[1]);
    log_warning("%s, %s", s->is_argument ? "in --set" : "in the case", error_message());
}

static Status read_string(Scanner *s, cJSON **value) {
    const char *end = s->at + 1;
    bool holds_quote = false;
    for (; *end != '"'; end++) {
        if (starts_with(end, "\\u0000"))
            return REFUSE(s, "a string holds the character \\u0000. Remove it.");
        const bool escaped = *end == '\\';
        end += escaped;
        holds_quote |= *end == '"';
        if (!*end || *end == '\n')
            return REFUSE(s, "a string is not closed on its line. %s",
                          holds_quote
                              ? "A quote after a backslash does not close it. " BACKSLASH_ADVICE
                              : "Add a straight quote (\").");
        if (escaped && (*end == 'u' ? strspn(end + 1, "0123456789abcdefABCDEF") < 4
                                    : !strchr("\"\\/bfnrt", *end)))
            return REFUSE(s, "the backslash in `%s` starts no valid escape. " BACKSLASH_ADVICE,
                          word_shown(end - 1, 1 + strcspn(end, "\\\" \n")).text);
    }
    cJSON *string = cJSON_ParseWithLength(s->at, (size_t)(end + 1 - s->at));
    if (!string)
        return REFUSE(s,
                      "a \\u escape in this string is half of a pair. Write the character itself.");
    warn_of_backslash(s, end);
    *value = mark(s, string);
    s->at = end + 1;
    return STATUS_OK;
}

static cJSON *read_bare_string(Scanner *s, size_t length) {
    char *text = text_format("%.*s", (int)length, s->at);
    cJSON *string = mark(s, cJSON_CreateString(text));
    free(text);
    s->at += length;
    return string;
}

static bool ends_value(const Scanner *s, const char *place) {
    place = skip_spaces(place);
    return !*place || strchr(",]}", *place) ||
           (!s->is_argument && (strchr("\"#", *place) || starts_with(place, "//") ||
                                starts_with(place, "/*") || memchr(s->at, '\n', place - s->at)));
}

/* A number, true, false or null, or NULL when the text up to the next separator is none. */
static cJSON *read_literal(Scanner *s) {
    static const struct {
        const char *word;
        cJSON *(*create)(void);
    } words[] = {
        {"null", cJSON_CreateNull}, {"true", cJSON_CreateTrue}, {"false", cJSON_CreateFalse}};
    for (size_t i = 0; i < COUNT_OF(words); i++) {
        if (starts_with(s->at, words[i].word) && ends_value(s, s->at + strlen(words[i].word))) {
            s->at += strlen(words[i].word);
            return mark(s, words[i].create());
        }
    }
    uint32_t sign = 0;
    const int sign_bytes = character_plain(s->at, &sign);
    const char *digits = s->at + (sign == '-' || sign == '+' ? sign_bytes : 0);
    double value = 0;
    const size_t length = number_scan(digits, &value);
    if (!length || !isfinite(value) || !ends_value(s, digits + length) ||
        (digits[0] == '0' && is_digit(digits[1])))
        return NULL;
    s->at = digits + length;
    return mark(s, cJSON_CreateNumber(sign == '-' ? -value : value));
}

static bool follows_digit_and_comma(const Scanner *s) {
    return s->at >= s->text + 2 && is_digit(s->at[0]) && s->at[-1] == ',' && is_digit(s->at[-2]);
}

static Status refuse_decimal_comma(const Scanner *s) {
    return REFUSE(s,
                  "`%c,%s` looks like a number with a decimal comma. Write a point, as in 0.5, "
                  "and no separator between thousands.",
                  s->at[-2], bare_shown(s).text);
}

static Status refuse_bare(const Scanner *s) {
    const Word word = bare_shown(s);
    const char *digits = word.text + strspn(word.text, "+-");
    double value = 0;
    const size_t length = number_scan(digits, &value);
    if (!isfinite(value) || words_match(digits, "nan") || words_match(digits, "inf") ||
        words_match(digits, "infinity"))
        return REFUSE(s, "%s is not a finite number. Give one that is, up to 1.8e308.", word.text);
    if (strchr(word.text, ';'))
        return refuse_semicolon(s);
    if (length && follows_digit_and_comma(s))
        return refuse_decimal_comma(s);
    if (length && !digits[length])
        return REFUSE(s, "%s starts with a zero. Remove it, or add the decimal point.", word.text);
    if (length && digits[length] == ' ' && is_digit(digits[length + 1]))
        return REFUSE(s, "`%s` is two numbers. Put a comma between, or join them.", word.text);
    if (words_match(digits, "true") || words_match(digits, "false") ||
        words_match(digits, "null") || words_match(digits, "none"))
        return REFUSE(s, "%s is not JSON. Write true, false or null.", word.text);
    return refuse_unexpected(s,
                             "a value. Expressions and names go in double quotes, as in \"2*pi\"");
}

static Status read_value(Scanner *s, int depth, cJSON **value);

static Status read_key(Scanner *s, const cJSON *object, cJSON **key) {
    if (*s->at == '"')
        TRY(read_string(s, key));
    else if (follows_digit_and_comma(s))
        return refuse_decimal_comma(s);
    else if (s->is_argument && bare_length(s->at, ":") > 0)
        *key = read_bare_string(s, bare_length(s->at, ":"));
    else
        return refuse_unexpected(s, "a key in double quotes, or }");

    s->key = NULL;
    const Word name = word_shown((*key)->valuestring, SIZE_MAX);
    const cJSON *earlier = json_member(object, (*key)->valuestring);
    if (earlier)
        return REFUSE(s, "duplicate key \"%s\", first given on line %d. Keep one of the two.",
                      name.text, s->is_argument ? 1 : json_origin(earlier));
    s->key = (*key)->valuestring;
    TRY(skip_blanks(s));
    if (*s->at != ':')
        return refuse_unexpected(s, "a colon after the key");
    s->at++;
    return STATUS_OK;
}

static Status read_item(Scanner *s, int depth, cJSON *container) {
    cJSON *key = NULL, *item = NULL;
    Status status = cJSON_IsObject(container) ? read_key(s, container, &key) : STATUS_OK;
    if (status == STATUS_OK)
        status = read_value(s, depth, &item);
    if (status != STATUS_OK)
        cJSON_Delete(item);
    else if (key)
        s->key = json_put(container, key->valuestring, json_from(json_origin(key), item))->string;
    else
        cJSON_AddItemToArray(container, item);
    cJSON_Delete(key);
    return status;
}

static Status read_container(Scanner *s, int depth, cJSON **container) {
    if (depth > JSON_MAX_DEPTH)
        return REFUSE(s, "brackets are nested deeper than the limit of %d. Remove some.",
                      JSON_MAX_DEPTH);
    const char closer = *s->at++ == '{' ? '}' : ']';
    const int first_line = s->line;
    *container = mark(s, closer == '}' ? cJSON_CreateObject() : cJSON_CreateArray());
    Commas commas = {0};
    TRY(skip_blanks(s));
    for (int count = 1; *s->at != closer; count++) {
        if (count > JSON_MAX_ITEMS)
            return REFUSE(s, "this list or object passes the limit of %d entries. Shorten it.",
                          JSON_MAX_ITEMS);
        if (!*s->at)
            return REFUSE(s, "the text ends while the bracket from line %d is open. Add %c.",
                          first_line, closer);
        TRY(read_item(s, depth, *container));
        const int last_line = s->line;
        TRY(skip_blanks(s));
        if (*s->at == ',') {
            const char *comma = s->at++;
            TRY(skip_blanks(s));
            if (*s->at != closer)
                commas_add(&commas, s->text, comma);
        } else if (*s->at == ';') {
            return refuse_semicolon(s);
        } else if (*s->at && *s->at != closer) {
            return REFUSE(s, "found `%s`, but expected a comma or %c after the value on line %d.",
                          bare_shown(s).text, closer, last_line);
        }
    }
    if (closer == ']' && commas_are_doubtful(&commas))
        json_set_doubt(*container, commas.joined.text);
    s->at++;
    return STATUS_OK;
}

/* In an override, what is no literal is an expression; but not the end of `0,05` or of `0,5; 1`. */
static bool starts_bare_string(const Scanner *s, int depth) {
    const size_t length = bare_length(s->at, "");
    return s->is_argument && length > 0 && !(depth > 0 && bare_length(s->at, ";") < length) &&
           !(follows_digit_and_comma(s) && s->at[0] == '0' && is_digit(s->at[1]));
}

/* On failure *value may hold the part that was read. */
static Status read_value(Scanner *s, int depth, cJSON **value) {
    TRY(skip_blanks(s));
    if (*s->at == '{' || *s->at == '[')
        return read_container(s, depth + 1, value);
    if (*s->at == '"')
        return read_string(s, value);
    *value = read_literal(s);
    if (!*value && starts_bare_string(s, depth))
        *value = read_bare_string(s, bare_length(s->at, ""));
    return *value ? STATUS_OK : refuse_bare(s);
}

static Status read_whole(Scanner *s, cJSON **root) {
    *root = NULL;
    Status status = read_value(s, 0, root);
    s->key = NULL;
    if (status == STATUS_OK)
        status = skip_blanks(s);
    if (status == STATUS_OK && *s->at)
        status = REFUSE(s,
                        "trailing text `%s` after the closing bracket. Remove it, or look for a "
                        "bracket that closes too early.",
                        bare_shown(s).text);
    if (status != STATUS_OK) {
        cJSON_Delete(*root);
        *root = NULL;
    }
    return status;
}

Status json_read(const char *text, cJSON **root) {
    Scanner s = {.text = text, .at = text, .line = 1};
    TRY(skip_blanks(&s));
    if (*s.at != '{')
        return REFUSE(&s,
                      "%s. A case is a JSON object, in { }; `alfven cases orszag-tang` prints one.",
                      *s.at ? "the file does not start with {" : "the file is empty");
    return read_whole(&s, root);
}

Status json_read_argument(const char *text, cJSON **value) {
    Scanner s = {.text = text, .at = skip_spaces(text), .line = 1, .is_argument = true};
    const bool bracketed = *s.at == '{' || *s.at == '[';
    const Status status = read_whole(&s, value);
    if (status == STATUS_OK || bracketed)
        return status;
    *value = mark(&s, cJSON_CreateString(text));
    return STATUS_OK;
}
