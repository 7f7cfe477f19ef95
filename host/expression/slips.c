#include "expression/slips.h"

#include "base/commas.h"
#include "expression/token.h"

#include <strings.h>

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
