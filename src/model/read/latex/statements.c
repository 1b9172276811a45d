/* Where one statement ends and the next begins. Punctuation and prose end one. A new row or a wide
 * space does so only if a relation such as = follows it, since long equations are broken there too.
 */
#include "model/read/latex/tokens.h"

static bool is_separator(const tc_latex_token *token)
{
    return token->kind == TC_LATEX_END || token->kind == TC_LATEX_STOP ||
           token->kind == TC_LATEX_PROSE || tc_latex_is_sign(token, ", ; . :");
}

static bool is_operator(const tc_latex_token *token)
{
    return tc_latex_is_sign(token, "+ - * / " TC_LATEX_RELATIONS);
}

static const tc_latex_token *after_spaces(const tc_latex_token *token)
{
    while (token->kind == TC_LATEX_SPACE)
        token++;
    return token;
}

/* Whether a relation comes before the next separator or space. In x' & = f, the space is no end. */
static bool has_relation(const tc_latex_token *token)
{
    for (int depth = 0; token->kind != TC_LATEX_END && token->kind != TC_LATEX_STOP; token++) {
        depth += tc_latex_nesting(token);
        if (depth > 0)
            continue;
        if (depth < 0 || is_separator(token))
            return false;
        if (token->kind == TC_LATEX_SPACE || tc_latex_is_sign(token, TC_LATEX_RELATIONS))
            return tc_latex_is_sign(after_spaces(token), TC_LATEX_RELATIONS);
    }
    return false;
}

/* Such as (3) or (2.1), at the end of a row. */
static bool is_equation_number(const tc_latex_token *token)
{
    return tc_latex_is(token, "(") && token[1].kind == TC_LATEX_NUMBER &&
           tc_latex_is(&token[2], ")") &&
           (is_separator(&token[3]) || token[3].kind == TC_LATEX_SPACE);
}

typedef struct splitter {
    tc_latex_tokens *out;
    tc_arena *arena;
    int depth;
    bool in_choice; /* whose rows and columns are kept */
    int choice_depth;
    bool has_relation;
} splitter;

static void add(splitter *s, tc_latex_token token, tc_latex_kind kind)
{
    tc_latex_tokens *out = s->out;
    bool is_open = out->count > 0 && out->items[out->count - 1].kind != TC_LATEX_END;
    if (kind == TC_LATEX_END) {
        *s = (splitter){out, s->arena, .depth = 0};
        token.text = "";
    }
    token.kind = kind;
    if ((kind != TC_LATEX_END || is_open) &&
        TC_RESERVE(s->arena, out->items, out->capacity, out->count + 1))
        out->items[out->count++] = token;
}

static void cross_space(splitter *s, const tc_latex_token *space, const tc_latex_token *next)
{
    const tc_latex_token *last = s->out->count > 0 ? &s->out->items[s->out->count - 1] : NULL;
    if (!last || last->kind == TC_LATEX_END || is_separator(next) ||
        tc_latex_is_sign(next, TC_LATEX_RELATIONS))
        return;
    bool is_joined = is_operator(last) || is_operator(next);
    if (s->has_relation ? has_relation(next) || is_equation_number(next) : !is_joined)
        add(s, *space, TC_LATEX_END);
    else if (!is_joined)
        add(s, *space, TC_LATEX_GAP);
}

static void take(splitter *s, const tc_latex_token *token)
{
    if (tc_latex_is(token, "\\cases") && !s->in_choice) {
        s->in_choice = true;
        s->choice_depth = s->depth;
    }
    s->depth += tc_latex_nesting(token);
    s->in_choice &= s->depth > s->choice_depth || tc_latex_is(token, "\\cases");
    s->has_relation |= s->depth == 0 && tc_latex_is_sign(token, TC_LATEX_RELATIONS);
    add(s, *token, token->kind);
}

void tc_latex_split(const tc_latex_tokens *tokens, tc_latex_tokens *statements, tc_arena *arena)
{
    splitter s = {statements, arena, .depth = 0};
    for (int k = 0; k < tokens->count; k++) {
        const tc_latex_token *token = &tokens->items[k];
        bool is_last = token->kind == TC_LATEX_END || token->kind == TC_LATEX_STOP;
        if (token->kind == TC_LATEX_SPACE && !s.in_choice) {
            const tc_latex_token *next = after_spaces(token);
            k = (int)(next - tokens->items) - 1;
            if (s.depth <= 0)
                cross_space(&s, token, next);
        } else if (!is_last && (s.depth > 0 || !is_separator(token))) {
            take(&s, token);
        } else if (!is_last && s.has_relation && token->kind == TC_LATEX_SIGN &&
                   !is_separator(&token[1]) && token[1].kind != TC_LATEX_SPACE &&
                   !has_relation(&token[1]) &&
                   (token->text[0] == '.' || token[1].kind == TC_LATEX_NUMBER)) {
            add(&s, *token, TC_LATEX_GAP); /* as in 0,5 or a.x */
        } else {
            add(&s, *token, TC_LATEX_END);
        }
    }
}
