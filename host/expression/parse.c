/* Text to instructions, by recursive descent. From the loosest binding to the tightest:
 *   || or   && and   not   < <= > >= == !=   + -   * /   the signs - + !   ^ (from the right)   */
#include "expression/code.h"

#include "base/memory.h"
#include "base/text.h"
#include "base/words.h"
#include "expression/token.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    const char *text;
    const Scope *scope;
    Token token, previous;
    int depth;
    Expression *out;
} Parser;

static void advance(Parser *p) {
    p->previous = p->token;
    p->token = token_read(p->token.start + p->token.length);
}

static bool is_symbol(const Token *token, const char *symbol) {
    return strcmp(token->symbol, symbol) == 0;
}

static bool accept(Parser *p, const char *symbol) {
    const bool found = is_symbol(&p->token, symbol);
    if (found)
        advance(p);
    return found;
}

static Word shown(const Token *token) {
    return word_shown(token->start, token->length);
}

static PRINTF_LIKE(3, 4) void report(const Parser *p, const Token *at, const char *format, ...) {
    char cause[1024];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    int column = 1;
    uint32_t character = 0;
    for (const char *c = p->text; c < at->start; column++)
        c += character_plain(c, &character);
    error_set("in \"%s\", at character %d: %s", word_shown(p->text, SIZE_MAX).text, column, cause);
}

#define REFUSE(p, at, ...) (report(p, at, __VA_ARGS__), STATUS_USAGE)

/* Explains a token that follows a whole value and cannot continue it. */
static Status refuse_leftover(const Parser *p) {
    const Token *token = &p->token;
    const bool after_number = p->previous.kind == TOKEN_NUMBER;
    if (token->kind == TOKEN_END)
        return REFUSE(p, token, "a bracket is never closed. Add \")\".");
    if (is_symbol(token, ",") && after_number && is_digit(token->start[1]))
        return REFUSE(p, token,
                      "this looks like a decimal comma. Write a point, as in 0.5, and no "
                      "separator between thousands. A list needs brackets: [64, 32].");
    if (is_symbol(token, ")"))
        return REFUSE(p, token, "this \")\" closes nothing. Remove it, or add \"(\".");
    if (is_symbol(token, "="))
        return REFUSE(p, token, "\"=\" is not an operator. To compare, write \"==\".");
    if (after_number && token->kind == TOKEN_NUMBER)
        return REFUSE(p, token, "two numbers in a row. Join them, or put an operator between.");
    if (token->kind != TOKEN_SYMBOL || is_symbol(token, "("))
        return REFUSE(p, token, "an operator is missing. To multiply, write \"%s*%s\".",
                      shown(&p->previous).text, shown(token).text);
    return REFUSE(p, token,
                  "unexpected \"%s\". The operators are + - * / ^ < <= > >= == != && || and !.",
                  shown(token).text);
}

static Status check_size(const Parser *p) {
    if (p->out->count > EXPRESSION_MAX_OPERATIONS)
        return REFUSE(p, &p->previous,
                      "with its parameters written out, the expression passes the limit of %d "
                      "operations. Simplify it, or give the field as initial.file.",
                      EXPRESSION_MAX_OPERATIONS);
    return STATUS_OK;
}

/* Refuses the variables that the scope lacks. `name` brought them in. */
static Status check_variables(const Parser *p, const Token *name, unsigned used) {
    const unsigned missing = used & ~p->scope->variables;
    if (!missing)
        return STATUS_OK;
    Text allowed = {0};
    for (int variable = 0; variable < VARIABLE_COUNT; variable++)
        if (p->scope->variables & VARIABLE_BIT(variable))
            text_printf(&allowed, ", %s", code_variable_name(variable));
    report(p, name, "this value cannot depend on %s. It may use numbers, parameters%s.",
           code_variable_name((Variable)__builtin_ctz(missing)), allowed.data ? allowed.data : "");
    text_free(&allowed);
    return STATUS_USAGE;
}

static Status push_parameter(Parser *p, const Token *name, int index) {
    if (p->scope->prepare)
        TRY(p->scope->prepare(p->scope->context, index));
    const Expression *value = p->scope->parameters[index].value;
    TRY(check_variables(p, name, code_top(value, 0)->uses));
    for (int i = 0; i < value->count; i++)
        code_push(p->out, value->code[i]);
    return STATUS_OK;
}

static bool is_named(const Token *token, const char *name) {
    return strncmp(token->start, name, token->length) == 0 && name[token->length] == '\0';
}

static Status refuse_name(const Parser *p, const Token *name) {
    const Word word = shown(name);
    if (words_match(word.text, "nan") || words_match(word.text, "inf") ||
        words_match(word.text, "infinity"))
        return REFUSE(p, name, "%s is not a finite number. Give one that is.", word.text);
    if (code_function(word.text))
        return REFUSE(p, name, "a function needs brackets, as in %s(x).", word.text);
    Guess guess = {.word = word.text};
    for (int i = 0; i < p->scope->parameter_count; i++)
        guess_consider(&guess, p->scope->parameters[i].name);
    for (int variable = 0; variable < VARIABLE_NODE; variable++)
        if (p->scope->variables & VARIABLE_BIT(variable))
            guess_consider(&guess, code_variable_name(variable));
    return REFUSE(p, name, "unknown name \"%s\".%s Names are defined under \"parameters\".",
                  word.text, guess_hint(&guess).text);
}

/* The scope's variables hide parameters, which hide the constants. */
static Status push_name(Parser *p, const Token *name) {
    int variable = 0;
    while (variable < VARIABLE_NODE && !is_named(name, code_variable_name(variable)))
        variable++;
    if (variable < VARIABLE_NODE && (p->scope->variables & VARIABLE_BIT(variable))) {
        code_push(p->out, (Instruction){.op = OP_VARIABLE, .variable = (Variable)variable});
        return STATUS_OK;
    }
    for (int i = 0; i < p->scope->parameter_count; i++)
        if (is_named(name, p->scope->parameters[i].name))
            return push_parameter(p, name, i);
    if (is_named(name, "pi") || is_named(name, "Pi") || is_named(name, "PI"))
        code_push_constant(p->out, M_PI);
    else if (is_named(name, "e"))
        code_push_constant(p->out, M_E);
    else if (is_named(name, "mu0"))
        code_push_constant(p->out, 4e-7 * M_PI);
    else if (variable < VARIABLE_NODE && variable != VARIABLE_K && variable != VARIABLE_S)
        return check_variables(p, name, VARIABLE_BIT(variable));
    else
        return refuse_name(p, name);
    return STATUS_OK;
}

static void push_function(Parser *p, const Function *function) {
    code_push(p->out, (Instruction){.op = OP_CALL, .function = function});
    if (function->reciprocal)
        code_push(p->out, (Instruction){.op = OP_WHOLE_POWER, .exponent = -1});
}

static Status push_noise(Parser *p, const Token *name) {
    TRY(check_variables(p, name, VARIABLE_BIT(VARIABLE_NODE)));
    const Instruction *top = code_top(p->out, 0);
    const double seed = top->value;
    if (top->op != OP_CONSTANT || seed != round(seed) || seed < INT32_MIN || seed > UINT32_MAX)
        return REFUSE(p, name, "the seed must be a whole 32-bit constant, as in noise(1).");
    p->out->count--;
    code_push(p->out, (Instruction){.op = OP_NOISE, .seed = (uint32_t)(int64_t)seed});
    return STATUS_OK;
}

/* a - b floor(a/b), which has the sign of b. */
static void push_modulo(Parser *p) {
    code_push_copy(p->out, 1);
    code_push_copy(p->out, 1);
    code_push_op(p->out, OP_DIVIDE);
    push_function(p, code_function("floor"));
    code_push_op(p->out, OP_MULTIPLY);
    code_push_op(p->out, OP_SUBTRACT);
}

static Status parse_binary(Parser *p, int level);

/* Up to the closing bracket. A `chain`, such as min, folds its arguments into one as they come. */
static Status parse_arguments(Parser *p, const Function *chain, int *count) {
    if (accept(p, ")"))
        return STATUS_OK;
    do {
        TRY(parse_binary(p, 0));
        if (++*count > 1 && chain)
            push_function(p, chain);
    } while (accept(p, ","));
    return accept(p, ")") ? STATUS_OK : refuse_leftover(p);
}

static Status refuse_function(const Parser *p, const Token *name) {
    const Word word = shown(name);
    Guess guess = {.word = word.text};
    for (const Function *function = code_functions; function->name; function++)
        guess_consider(&guess, function->name);
    guess_consider(&guess, "noise");
    return REFUSE(p, name, "unknown function \"%s\".%s To multiply, write \"%s*(\".", word.text,
                  guess_hint(&guess).text, word.text);
}

static Status parse_call(Parser *p, const Token *name) {
    Word word = shown(name);
    for (char *c = word.text; *c; c++)
        *c = to_lower(*c);
    const Function *function = code_function(word.text);
    const bool is_if = !strcmp(word.text, "if"), is_modulo = !strcmp(word.text, "mod"),
               is_noise = !strcmp(word.text, "noise"),
               is_chain = !strcmp(word.text, "min") || !strcmp(word.text, "max");
    if (!function && !is_if && !is_modulo && !is_noise)
        return refuse_function(p, name);

    const int wanted = is_if ? 3 : is_modulo || (function && function->binary) ? 2 : 1;
    int count = 0;
    TRY(parse_arguments(p, is_chain ? function : NULL, &count));
    if (is_chain ? count < wanted : count != wanted)
        return REFUSE(p, name, "%s takes %d argument%s%s, not %d.%s", word.text, wanted,
                      wanted > 1 ? "s" : "", is_chain ? " or more" : "", count,
                      count > wanted ? " If one holds a decimal comma, write a point." : "");
    if (is_noise)
        return push_noise(p, name);
    if (is_if)
        code_push_op(p->out, OP_IF);
    else if (is_modulo)
        push_modulo(p);
    else if (!is_chain)
        push_function(p, function);
    return STATUS_OK;
}

static Status parse_atom(Parser *p) {
    const Token token = p->token;
    advance(p);
    if (token.kind == TOKEN_NUMBER && !isfinite(token.value))
        return REFUSE(p, &token, "the number is too large to be finite. The limit is 1.8e308.");
    if (token.kind == TOKEN_NUMBER || token.kind == TOKEN_PI) {
        code_push_constant(p->out, token.kind == TOKEN_PI ? M_PI : token.value);
        return STATUS_OK;
    }
    if (token.kind == TOKEN_NAME)
        return accept(p, "(") ? parse_call(p, &token) : push_name(p, &token);
    if (is_symbol(&token, "(")) {
        TRY(parse_binary(p, 0));
        return accept(p, ")") ? STATUS_OK : refuse_leftover(p);
    }
    if (token.kind == TOKEN_END)
        return REFUSE(p, &token, "a value is missing. Add a number, a name or a bracket.");
    return REFUSE(p, &token, "expected a number, a name or \"(\", not \"%s\".", shown(&token).text);
}

static Status parse_signed(Parser *p);

static Status parse_power(Parser *p) {
    const bool divides_or_raises = is_symbol(&p->previous, "/") || is_symbol(&p->previous, "^");
    TRY(parse_atom(p));
    TRY(check_size(p));
    if (p->previous.kind == TOKEN_NUMBER && p->token.kind == TOKEN_PI) {
        /* 2π, as papers print it. */
        if (divides_or_raises)
            return REFUSE(p, &p->token, "this can be read in two ways. Write \"(%s*π)\".",
                          shown(&p->previous).text);
        TRY(parse_power(p));
        code_push_op(p->out, OP_MULTIPLY);
        return STATUS_OK;
    }
    if (p->token.kind == TOKEN_SUPERSCRIPT) {
        code_push_constant(p->out, p->token.value);
        advance(p);
    } else if (accept(p, "^")) {
        TRY(parse_signed(p));
    } else {
        return STATUS_OK;
    }
    push_function(p, code_function("pow"));
    return STATUS_OK;
}

static void push_compared_with_zero(Parser *p, Op comparison) {
    code_push_constant(p->out, 0);
    code_push_op(p->out, comparison);
}

static Status parse_signed(Parser *p) {
    if (++p->depth > EXPRESSION_MAX_DEPTH)
        return REFUSE(p, &p->token, "nested deeper than the limit of %d levels. Simplify it.",
                      EXPRESSION_MAX_DEPTH);
    const Token sign = p->token;
    const bool has_sign = accept(p, "-") || accept(p, "+") || accept(p, "!");
    TRY(has_sign ? parse_signed(p) : parse_power(p));
    if (is_symbol(&sign, "-"))
        code_push_op(p->out, OP_NEGATE);
    if (is_symbol(&sign, "!"))
        push_compared_with_zero(p, OP_EQUAL);
    p->depth--;
    return STATUS_OK;
}

enum { LEVEL_OR, LEVEL_AND, LEVEL_COMPARISON, LEVEL_SUM, LEVEL_PRODUCT, LEVEL_COUNT };

typedef struct {
    const char *symbol;
    int level;
    Op op;
} Operator;

static bool accept_word(Parser *p, const char *word) {
    const bool found = p->token.kind == TOKEN_NAME && p->token.length == strlen(word) &&
                       words_match(shown(&p->token).text, word);
    if (found)
        advance(p);
    return found;
}

static const Operator *accept_operator(Parser *p, int level) {
    static const Operator operators[] = {
        {"||", LEVEL_OR, OP_ADD},
        {"or", LEVEL_OR, OP_ADD},
        {"&&", LEVEL_AND, OP_MULTIPLY},
        {"and", LEVEL_AND, OP_MULTIPLY},
        {"<", LEVEL_COMPARISON, OP_LESS},
        {"<=", LEVEL_COMPARISON, OP_LESS_EQUAL},
        {">", LEVEL_COMPARISON, OP_GREATER},
        {">=", LEVEL_COMPARISON, OP_GREATER_EQUAL},
        {"==", LEVEL_COMPARISON, OP_EQUAL},
        {"!=", LEVEL_COMPARISON, OP_UNEQUAL},
        {"+", LEVEL_SUM, OP_ADD},
        {"-", LEVEL_SUM, OP_SUBTRACT},
        {"*", LEVEL_PRODUCT, OP_MULTIPLY},
        {"/", LEVEL_PRODUCT, OP_DIVIDE},
    };
    for (size_t i = 0; i < COUNT_OF(operators); i++)
        if (operators[i].level == level &&
            (accept(p, operators[i].symbol) || accept_word(p, operators[i].symbol)))
            return &operators[i];
    return NULL;
}

/* A parameter may be named "not" too. */
static bool accept_not(Parser *p) {
    for (int i = 0; i < p->scope->parameter_count; i++)
        if (is_named(&p->token, p->scope->parameters[i].name))
            return false;
    return accept_word(p, "not");
}

/* Unlike "!", it takes a whole comparison: not x < 1. */
static Status parse_negations(Parser *p) {
    bool odd = true;
    while (accept_not(p))
        odd = !odd;
    TRY(parse_binary(p, LEVEL_COMPARISON));
    push_compared_with_zero(p, odd ? OP_EQUAL : OP_UNEQUAL);
    return STATUS_OK;
}

static Status parse_binary(Parser *p, int level) {
    if (level == LEVEL_COUNT)
        return parse_signed(p);
    if (level == LEVEL_COMPARISON && accept_not(p))
        return parse_negations(p);
    TRY(parse_binary(p, level + 1));
    for (bool first = true;; first = false) {
        const Operator *found = accept_operator(p, level);
        if (!found)
            return STATUS_OK;
        if (level == LEVEL_COMPARISON && !first)
            return REFUSE(p, &p->previous, "comparisons do not chain. Write a < b && b < c.");
        /* "And" and "or" are the product and the clipped sum of ones and zeros. */
        if (level <= LEVEL_AND)
            push_compared_with_zero(p, OP_UNEQUAL);
        TRY(parse_binary(p, level + 1));
        if (level <= LEVEL_AND)
            push_compared_with_zero(p, OP_UNEQUAL);
        code_push_op(p->out, found->op);
        if (level == LEVEL_OR)
            push_compared_with_zero(p, OP_UNEQUAL);
    }
}

static Status parse_all(Parser *p) {
    if (strlen(p->text) > EXPRESSION_MAX_LENGTH)
        return FAIL(STATUS_USAGE,
                    "the expression is longer than the limit of %d bytes. Shorten it, or give the "
                    "field as initial.file.",
                    EXPRESSION_MAX_LENGTH);
    p->token = token_read(p->text);
    TRY(parse_binary(p, 0));
    if (p->token.kind != TOKEN_END)
        return refuse_leftover(p);
    if (code_top(p->out, 0)->stack > CODE_MAX_STACK - 8)
        return REFUSE(p, &p->token, "with its parameters written out, this is nested too deeply.");
    return check_size(p);
}

Status expression_parse(const char *text, const Scope *scope, Expression **expression) {
    Parser parser = {.text = text, .scope = scope, .out = memory_new(1, sizeof(Expression))};
    Status status = parse_all(&parser);
    if (status == STATUS_OK && !expression_is_finite(parser.out))
        status = FAIL(STATUS_USAGE,
                      "\"%s\" is not finite. Look for a division by zero, an overflow, or the root "
                      "or logarithm of a negative number.",
                      word_shown(text, SIZE_MAX).text);
    if (status != STATUS_OK)
        expression_free(parser.out);
    *expression = status == STATUS_OK ? parser.out : NULL;
    return status;
}

bool expression_name_is_free(const char *name) {
    const Token token = token_read(name);
    if (token.kind != TOKEN_NAME || token.length != strlen(name) || is_named(&token, "pi"))
        return false;
    /* k and s are everyday names, and are variables in one key each. */
    for (int variable = 0; variable < VARIABLE_NODE; variable++)
        if (variable != VARIABLE_K && variable != VARIABLE_S &&
            is_named(&token, code_variable_name(variable)))
            return false;
    return true;
}
