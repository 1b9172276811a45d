/* Names, as \hat{x}_{12} gives x_hat_12, and the steps that all rules of the converter take. */
#include "model/read/latex/converter.h"

unsigned tc_latex_facts(const tc_latex_converter *c, const char *name)
{
    int facts = tc_names_find(&c->facts, name, strlen(name));
    return facts < 0 ? 0 : (unsigned)facts;
}

void tc_latex_learn(tc_latex_converter *c, const char *name, unsigned facts)
{
    if (!c->error)
        tc_names_set(&c->facts, name, (int)(tc_latex_facts(c, name) | facts), c->arena);
}

const char *tc_latex_excerpt(tc_arena *arena, const tc_latex_token *first,
                             const tc_latex_token *end)
{
    const char *last = end > first && end[-1].end > first->end ? end[-1].end : first->end;
    int length = tc_excerpt_length(first->start, last);
    tc_buffer text = {.arena = arena};
    for (const char *c = first->start; c < first->start + length; c++) {
        bool is_blank = (unsigned char)*c <= ' ';
        if (!is_blank || (text.length > 0 && text.text[text.length - 1] != ' '))
            tc_buffer_append(&text, is_blank ? " " : c, 1);
    }
    tc_buffer_add(&text, first->start + length < last ? "..." : "");
    return tc_buffer_text(&text);
}

void tc_latex_fail(tc_latex_converter *c, const char *format, ...)
{
    if (c->error)
        return;
    va_list values;
    va_start(values, format);
    c->error = tc_arena_vprintf(c->arena, format, values);
    va_end(values);
    c->error_line = c->at[c->at->kind == TC_LATEX_END ? -1 : 0].line;
    while (c->at->kind != TC_LATEX_END)
        c->at++;
}

void tc_latex_remark(tc_latex_converter *c, tc_settings *list, const tc_latex_token *first,
                     const char *format, ...)
{
    va_list values;
    va_start(values, format);
    const tc_setting remark = {tc_latex_excerpt(c->arena, first, c->at),
                               tc_arena_vprintf(c->arena, format, values), first->line};
    va_end(values);
    tc_settings_add(list, remark, c->arena);
}

bool tc_latex_accept(tc_latex_converter *c, const char *sign)
{
    bool found = c->at->kind != TC_LATEX_GAP && tc_latex_is(c->at, sign);
    c->at += found;
    return found;
}

void tc_latex_expect(tc_latex_converter *c, const char *sign)
{
    if (tc_latex_accept(c, sign))
        return;
    if (*sign == ')' && (c->at->kind == TC_LATEX_END || tc_latex_is_sign(c->at, "} =")))
        tc_latex_fail(c, "a bracket is never closed; close it");
    else if (c->at->kind == TC_LATEX_END)
        tc_latex_fail(c, "a '%s' is missing; add it", sign);
    else
        tc_latex_fail(c, "'%s' cannot be converted here; rewrite it",
                      tc_latex_excerpt(c->arena, c->at, c->at + 1));
}

const tc_latex_token *tc_latex_after(const tc_latex_token *open)
{
    for (int depth = 0; open->kind != TC_LATEX_END;)
        if ((depth += tc_latex_nesting(open++)) <= 0)
            break;
    return open;
}

static bool is_accent(const tc_latex_token *token)
{
    return token->kind == TC_LATEX_COMMAND &&
           tc_latex_is_among(token->text, "\\dot \\ddot \\dddot \\bar \\hat \\tilde \\cal");
}

bool tc_latex_starts_symbol(const tc_latex_token *token)
{
    return token->kind == TC_LATEX_LETTER || token->kind == TC_LATEX_NAME ||
           token->kind == TC_LATEX_WORD || is_accent(token);
}

/* TeX takes each letter for a symbol. Several are one only as the name of a state. */
static const char *read_letters(tc_latex_converter *c, bool is_word)
{
    enum { LONGEST = 30 };
    char word[LONGEST + 1] = "";
    const tc_latex_token *first = c->at;
    size_t length = 1;
    for (size_t k = 0; k < LONGEST && first[k].kind == TC_LATEX_LETTER; k++) {
        if (k > 0 && first[k].start != first[k - 1].start + 1)
            break;
        word[k] = first[k].text[0];
        length = is_word || tc_latex_facts(c, word) & TC_LATEX_STATE ? k + 1 : length;
    }
    c->at += length;
    return tc_arena_text(c->arena, word, length);
}

static const char *read_subscript(tc_latex_converter *c)
{
    tc_buffer text = {.arena = c->arena};
    tc_latex_expect(c, "{");
    for (int depth = 1; !c->error && (depth += tc_latex_nesting(c->at)) > 0;) {
        const tc_latex_token *token = c->at;
        bool is_word = token->kind <= TC_LATEX_NUMBER && token->kind != TC_LATEX_END;
        if (is_word && !strpbrk(token->text, ".+-"))
            tc_buffer_add(&text, token->text);
        else if (tc_latex_is_sign(token, ", _ *") || tc_latex_is(token, "\\infty"))
            tc_buffer_add(&text, *token->text == '*' ? "star" : token->text[1] ? "inf" : "_");
        else if (!tc_latex_is_sign(token, "{ }"))
            tc_latex_fail(c, "a subscript becomes part of a name, so it can have only letters and "
                             "digits; write a network's equations out, or by hand as u[j+1]");
        c->at += !c->error;
    }
    tc_latex_expect(c, "}");
    return tc_buffer_text(&text);
}

/* A superscript that is no power: a star, or primes. */
static bool read_mark(tc_latex_converter *c, tc_latex_symbol *symbol, bool *has_star)
{
    if (!tc_latex_is_sign(c->at, "^") || !tc_latex_is_sign(&c->at[2], "* '"))
        return false;
    c->at += 2;
    *has_star |= tc_latex_accept(c, "*");
    while (tc_latex_accept(c, "'"))
        symbol->primes++;
    tc_latex_expect(c, "}");
    return true;
}

static tc_latex_symbol read_stem(tc_latex_converter *c, bool is_word)
{
    tc_latex_symbol symbol = {.name = "?"};
    const char *text = c->at->text;
    if (!tc_latex_starts_symbol(c->at)) {
        tc_latex_fail(c, "a dot, a derivative or an accent must be on a single symbol; expand it");
    } else if (c->at->kind == TC_LATEX_LETTER) {
        symbol.name = read_letters(c, is_word);
    } else if (!is_accent(c->at++)) {
        symbol.name = text;
    } else {
        c->at++;
        symbol = tc_latex_read_symbol(c, true);
        if (tc_latex_is(c->at, "(") && tc_latex_is(&c->at[1], "t") && tc_latex_is(&c->at[2], ")"))
            c->at += 3;
        tc_latex_expect(c, "}");
        if (text[1] == 'd')
            symbol.dots += (int)strspn(text + 1, "d");
        else
            symbol.name = tc_arena_printf(c->arena, "%s_%s", symbol.name, text + 1);
    }
    return symbol;
}

/* A subscript may stand after a power, as in x^2_1; it is read here, and skipped there. */
tc_latex_symbol tc_latex_read_symbol(tc_latex_converter *c, bool is_word)
{
    tc_latex_symbol symbol = read_stem(c, is_word);
    const char *subscript = NULL;
    bool has_star = false;
    for (bool more = true; more;) {
        if (!subscript && tc_latex_accept(c, "_"))
            subscript = read_subscript(c);
        else if (tc_latex_accept(c, "'"))
            symbol.primes++;
        else
            more = read_mark(c, &symbol, &has_star);
    }
    const tc_latex_token *power = c->at;
    if (!subscript && tc_latex_is(power, "^") && tc_latex_is(tc_latex_after(power + 1), "_")) {
        c->at = tc_latex_after(power + 1) + 1;
        subscript = read_subscript(c);
        c->at = c->error ? c->at : power;
    }
    symbol.name = tc_arena_printf(c->arena, "%s%s%s%s", symbol.name, subscript ? "_" : "",
                                  subscript ? subscript : "", has_star ? "_star" : "");
    if (strlen(symbol.name) > TC_MAX_NAME)
        tc_latex_fail(c, "a name may have at most %d characters; shorten it", TC_MAX_NAME);
    return symbol;
}
