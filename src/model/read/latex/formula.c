/* Recursive descent on
 *
 *     sum     = ["+" | "-"] product {("+" | "-") product}
 *     product = factor {["*" | "/"] factor}
 *     factor  = atom ["^" argument]
 *
 * Each rule returns the text of an expression of the model's grammar. */
#include "model/read/latex/converter.h"

const char *tc_latex_bound(const tc_latex_converter *c, tc_latex_part part, unsigned binding)
{
    return part.binding < binding ? tc_arena_printf(c->arena, "(%s)", part.text) : part.text;
}

static bool starts_factor(const tc_latex_converter *c)
{
    tc_latex_kind kind = c->at->kind;
    return (kind >= TC_LATEX_LETTER && kind <= TC_LATEX_NUMBER) || kind == TC_LATEX_COMMAND ||
           tc_latex_is_sign(c->at, c->bars > 0 ? "(" : "( |");
}

tc_latex_part tc_latex_bracket(tc_latex_converter *c)
{
    bool is_argument = !tc_latex_accept(c, "(");
    int bars = c->bars;
    c->bars = 0;
    if (is_argument)
        tc_latex_expect(c, "{");
    tc_latex_part part = tc_latex_sum(c);
    tc_buffer list = {.arena = c->arena};
    while (!is_argument && tc_latex_accept(c, ",")) {
        tc_buffer_add(&list, ", ");
        tc_buffer_add(&list, tc_latex_sum(c).text);
    }
    if (list.length > 0)
        part =
            (tc_latex_part){tc_arena_printf(c->arena, "%s%s", part.text, list.text), TC_LATEX_SUM};
    tc_latex_expect(c, is_argument ? "}" : ")");
    c->bars = bars;
    return part;
}

static tc_latex_part call(const tc_latex_converter *c, const char *name, tc_latex_part argument)
{
    return (tc_latex_part){tc_arena_printf(c->arena, "%s(%s)", name, argument.text), TC_LATEX_ATOM};
}

static tc_latex_part combine(const tc_latex_converter *c, tc_latex_part a, char sign,
                             tc_latex_part b)
{
    bool is_power = sign == '^';
    const char *left = tc_latex_bound(c, a, is_power ? TC_LATEX_ATOM : TC_LATEX_PRODUCT);
    const char *right = tc_latex_bound(c, b, is_power ? TC_LATEX_ATOM : TC_LATEX_POWER);
    return (tc_latex_part){tc_arena_printf(c->arena, "%s%c%s", left, sign, right),
                           is_power ? TC_LATEX_POWER : TC_LATEX_PRODUCT};
}

/* \sin x, \sin^2(x), \log_{10} x. */
static tc_latex_part convert_function(tc_latex_converter *c)
{
    const tc_latex_token *first = c->at++;
    bool is_log = tc_latex_is(first, "log");
    tc_latex_part base =
        is_log && tc_latex_accept(c, "_") ? tc_latex_bracket(c) : (tc_latex_part){0};
    tc_latex_part power = tc_latex_accept(c, "^") ? tc_latex_bracket(c) : (tc_latex_part){0};
    bool has_bracket = tc_latex_is(c->at, "(");
    tc_latex_part argument = has_bracket ? tc_latex_bracket(c) : tc_latex_factor(c);
    if (!has_bracket && (tc_latex_is(c->at, "/") || starts_factor(c)) &&
        c->at->kind != TC_LATEX_FUNCTION) {
        tc_latex_remark(c, &c->doubts, first,
                        "has no brackets, so what follows may be in the argument or after it");
        argument.text = tc_arena_printf(c->arena, "%s ?", argument.text);
    }
    tc_latex_part part = call(c, first->text, argument);
    if (base.text && strcmp(base.text, "e") != 0)
        part = combine(c, part, '/', call(c, "log", base));
    else if (is_log && !base.text)
        tc_latex_remark(c, &c->readings, first, "is read as the natural logarithm");
    if (power.text && strcmp(power.text, "-1") == 0) {
        tc_latex_remark(c, &c->doubts, first, "may be the inverse function or the reciprocal");
        power.text = "?";
    }
    return power.text ? combine(c, part, '^', power) : part;
}

static tc_latex_part convert_root(tc_latex_converter *c)
{
    if (!tc_latex_is(c->at, "("))
        return call(c, "sqrt", tc_latex_bracket(c));
    tc_latex_part power = combine(c, (tc_latex_part){"1", TC_LATEX_ATOM}, '/', tc_latex_bracket(c));
    return combine(c, tc_latex_bracket(c), '^', power);
}

static void refuse_atom(tc_latex_converter *c)
{
    static const struct {
        const char *commands, *advice;
    } refusals[] = {
        {"\\int", "put a symbol in its place, and define that by hand in the model file"},
        {"\\sum \\prod \\dots \\cdots \\ldots", "write the terms out"},
        {"\\matrix \\mathbf \\boldsymbol \\bm \\vec \\bf", "write an equation for each component"},
        {"\\unmarked", "it stands in the prose, so put it between $ and $"},
        {"\\pm \\mp", "choose one sign"},
    };
    const char *advice = "if it is a macro, write what it stands for";
    for (size_t k = 0; k < sizeof refusals / sizeof *refusals; k++)
        if (tc_latex_is_among(c->at->text, refusals[k].commands))
            advice = refusals[k].advice;
    if (c->at->kind == TC_LATEX_COMMAND)
        tc_latex_fail(c, "'%s' cannot be converted; %s",
                      tc_latex_excerpt(c->arena, c->at, c->at + 1), advice);
    else if (c->at->kind == TC_LATEX_END)
        tc_latex_fail(c, "the formula ends too early; complete it");
    else
        tc_latex_fail(c, "a number, a symbol or a bracket is missing before '%s'; add it",
                      tc_latex_is_sign(c->at, "}") ? "}"
                                                   : tc_latex_excerpt(c->arena, c->at, c->at + 1));
}

static tc_latex_part convert_bracket(tc_latex_converter *c)
{
    const tc_latex_token *end = tc_latex_after(c->at);
    for (const tc_latex_token *token = c->at + 1; token < end; token = tc_latex_after(token))
        if (tc_latex_is_sign(token, ","))
            tc_latex_fail(c, "a bracket has a comma, but follows no function; rewrite it");
    return call(c, "", tc_latex_bracket(c));
}

static tc_latex_part convert_atom(tc_latex_converter *c)
{
    tc_latex_part part = tc_latex_derivative(c);
    if (part.text)
        return part;
    if (c->at->kind == TC_LATEX_NUMBER)
        return (tc_latex_part){(c->at++)->text, TC_LATEX_ATOM};
    if (c->at->kind == TC_LATEX_FUNCTION)
        return convert_function(c);
    if (tc_latex_starts_symbol(c->at))
        return tc_latex_variable(c);
    if (tc_latex_is(c->at, "("))
        return convert_bracket(c);
    if (tc_latex_accept(c, "\\frac")) {
        part = tc_latex_bracket(c);
        return combine(c, part, '/', tc_latex_bracket(c));
    }
    if (tc_latex_accept(c, "\\sqrt"))
        return convert_root(c);
    if (tc_latex_accept(c, "\\cases"))
        return tc_latex_choice(c);
    if (!tc_latex_accept(c, "|")) {
        refuse_atom(c);
        return (tc_latex_part){"?", TC_LATEX_ATOM};
    }
    c->bars++;
    part = call(c, "abs", tc_latex_sum(c));
    c->bars--;
    tc_latex_expect(c, "|");
    return part;
}

tc_latex_part tc_latex_factor(tc_latex_converter *c)
{
    if (++c->depth > TC_LATEX_MAX_DEPTH)
        tc_latex_fail(c, "brackets may nest at most %d deep", TC_LATEX_MAX_DEPTH);
    tc_latex_part part = convert_atom(c);
    if (tc_latex_accept(c, "^"))
        part = combine(c, part, '^', tc_latex_bracket(c));
    c->depth--;
    return part;
}

/* Why two factors with no sign between them may not be a product, or NULL. `token` starts the
 * second. */
static const char *doubt_on_product(const tc_latex_token *token, bool in_divisor)
{
    bool follows_number = token[-1].kind == TC_LATEX_NUMBER;
    bool is_upright = token->kind == TC_LATEX_WORD || *token->start == '\\' || *token->start == '{';
    if (token[-1].kind == TC_LATEX_GAP)
        return "has no operator where it is broken; join the parts, or remove what is no part of "
               "it";
    if (in_divisor)
        return "may have the last factor above the line or below it";
    if (token->kind == TC_LATEX_NUMBER && !tc_latex_is_sign(&token[-1], ")"))
        return "ends in a number that may be a factor, a subscript or more digits";
    if (follows_number && token->kind <= TC_LATEX_WORD && token->kind != TC_LATEX_NAME &&
        is_upright && !tc_latex_is(token, "e"))
        return "may be a product, or a number with its unit";
    return NULL;
}

static tc_latex_part convert_product(tc_latex_converter *c)
{
    const tc_latex_token *first = c->at;
    tc_latex_part part = tc_latex_factor(c);
    tc_buffer text = {.arena = c->arena};
    for (bool in_divisor = false; !c->error;) {
        const char *doubt = NULL;
        const char *sign = tc_latex_accept(c, "/") ? "/" : tc_latex_accept(c, "*") ? "*" : NULL;
        c->at += !sign && c->at->kind == TC_LATEX_GAP;
        if (!sign && !starts_factor(c) && c->at[-1].kind != TC_LATEX_GAP)
            break;
        if (!sign)
            doubt = doubt_on_product(c->at, in_divisor);
        in_divisor = sign && *sign == '/';
        bool is_negative = sign && tc_latex_accept(c, "-");
        const char *factor =
            tc_latex_bound(c, tc_latex_factor(c), in_divisor ? TC_LATEX_POWER : TC_LATEX_PRODUCT);
        if (doubt)
            tc_latex_remark(c, &c->doubts, first, "%s", doubt);
        tc_buffer_add(&text, text.length > 0 ? "" : part.text);
        tc_buffer_add(&text, doubt ? " ? " : in_divisor ? "/" : "*");
        tc_buffer_add(&text, is_negative ? "-" : "");
        tc_buffer_add(&text, factor);
    }
    return text.length > 0 ? (tc_latex_part){text.text, TC_LATEX_PRODUCT} : part;
}

tc_latex_part tc_latex_sum(tc_latex_converter *c)
{
    tc_buffer text = {.arena = c->arena};
    do {
        bool is_negative = false;
        while (tc_latex_is_sign(c->at, "+ -")) {
            /* Some journals repeat the sign on both sides of a line break. */
            const tc_latex_token *sign = c->at++;
            is_negative ^= *sign->text == '-';
            if (tc_latex_is(sign, "-") && tc_latex_is_sign(c->at, "-")) {
                c->at++;
                tc_latex_remark(c, &c->doubts, sign, "may be one minus, repeated, or two");
                tc_buffer_add(&text, " ?");
            }
        }
        tc_latex_part term = convert_product(c);
        if (text.length == 0 && !is_negative && !tc_latex_is_sign(c->at, "+ -"))
            return term;
        if (text.length > 0)
            tc_buffer_add(&text, is_negative ? " - " : " + ");
        else
            tc_buffer_add(&text, is_negative ? "-" : "");
        tc_buffer_add(&text, term.text);
    } while (tc_latex_is_sign(c->at, "+ -"));
    return (tc_latex_part){tc_buffer_text(&text), TC_LATEX_SUM};
}
