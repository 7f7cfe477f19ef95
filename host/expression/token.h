/* The pieces of an expression's text. */
#ifndef ALFVEN_EXPRESSION_TOKEN_H
#define ALFVEN_EXPRESSION_TOKEN_H

#include <stddef.h>

typedef enum {
    TOKEN_END,
    TOKEN_NUMBER,
    TOKEN_NAME,
    TOKEN_PI,          /* the letter π, which is never part of a name */
    TOKEN_SUPERSCRIPT, /* a raised whole number, as in x² or 10⁻³ */
    TOKEN_SYMBOL,
} TokenKind;

typedef struct {
    TokenKind kind;
    const char *start;
    size_t length;
    double value;   /* TOKEN_NUMBER and TOKEN_SUPERSCRIPT */
    char symbol[3]; /* TOKEN_SYMBOL, in its plain form: "^" for **, "<=" for ≤; else "" */
} Token;

/* The first token of `text`. A character that means nothing comes back as the symbol "?". */
Token token_read(const char *text);

#endif
