/* What a symbol and the bracket after it mean: a state at some time, a call, or a product. */
#include "model/read/latex/converter.h"

enum { HIGHEST_ORDER = 9 };

/* What a bracket holds, outside any brackets within it. */
typedef struct contents {
    bool is_moment; /* t, alone or as the first term */
    bool has_time, has_comma;
    bool is_sum; /* or for another reason a factor would need this bracket */
} contents;

static contents look_into(const tc_latex_token *open)
{
    const tc_latex_token *end = tc_latex_after(open);
    contents found = {tc_latex_is(&open[1], "t") && tc_latex_is_sign(&open[2], ") + -"),
                      .is_sum = tc_latex_is(end, "^")};
    for (const tc_latex_token *token = open + 1; token < end; token = tc_latex_after(token)) {
        found.has_time |= tc_latex_is(token, "t") && !tc_latex_is(&token[1], "_");
        found.has_comma |= tc_latex_is_sign(token, ",");
        found.is_sum |= tc_latex_is_sign(token, "+ - /") || tc_latex_is(token, "\\frac");
    }
    return found;
}

static const char *with_primes(const tc_latex_converter *c, const char *name, int order)
{
    return tc_arena_printf(c->arena, "%s%.*s", name, order, "'''''''''");
}

static const char *with_bracket(tc_latex_converter *c, const char *name, const char *joint)
{
    const char *inside = tc_latex_bracket(c).text;
    return tc_arena_printf(c->arena, "%s%s(%s)", name, joint, inside);
}

/* A state or a definition that varies, with the time that may follow it. */
static const char *at_time(tc_latex_converter *c, const tc_latex_token *first, const char *name)
{
    c->varies = true;
    if (!tc_latex_is(c->at, "("))
        return name;
    contents found = look_into(c->at);
    if (found.has_comma)
        tc_latex_fail(c,
                      "'%s' has several arguments, and only the time can be converted; write "
                      "this equation by hand",
                      name);
    if (c->error || (!found.has_time && found.is_sum))
        return name;
    if (found.is_moment && tc_latex_is(&c->at[2], ")")) {
        c->at += 3;
        return name;
    }
    const char *text = with_bracket(c, name, found.is_moment ? "" : " ? ");
    if (!found.is_moment)
        tc_latex_remark(c, &c->doubts, first, "may be %s at that time, or a product", name);
    return text;
}

/* A symbol that nothing defines. Before a bracket it is a factor if it is one elsewhere, or if the
 * bracket is one that a product needs and its letter is not a usual one for a function. */
static const char *as_parameter(tc_latex_converter *c, const tc_latex_token *first,
                                const char *name)
{
    unsigned facts = tc_latex_facts(c, name);
    if (!tc_latex_is(c->at, "(")) {
        tc_latex_learn(c, name, TC_LATEX_FACTOR);
    } else {
        contents found = look_into(c->at);
        bool is_factor = facts & (TC_LATEX_FACTOR | TC_LATEX_DEFINED);
        bool looks_like_call = !found.is_sum || tc_latex_is_among(first->text, "f g F G H Theta");
        if (found.has_comma || found.is_moment || (!is_factor && looks_like_call)) {
            const char *text = with_bracket(c, name, " ? ");
            tc_latex_remark(c, &c->doubts, first,
                            "may be a product, or a function %s that needs a definition", name);
            return text;
        }
        if (!is_factor)
            tc_latex_remark(c, &c->readings, first, "is read as a factor of the bracket after it");
    }
    if (strcmp(name, "pi") == 0 && !(facts & TC_LATEX_DEFINED))
        tc_latex_remark(c, &c->readings, first,
                        "is read as 3.14159..., unless you give pi a value");
    else
        tc_settings_add(&c->used, (tc_setting){name, "?", first->line}, c->arena);
    return name;
}

/* x_\tau and x_t often stand for the past of the state x, and \Delta x for its Laplacian. */
static const char *doubt_on_name(const tc_latex_converter *c, const char *name)
{
    const char *mark = strchr(name, '_');
    const char *stem = mark ? tc_arena_text(c->arena, name, (size_t)(mark - name)) : "";
    if (tc_latex_facts(c, name) & TC_LATEX_DEFINED)
        return NULL;
    if (mark && tc_latex_facts(c, stem) & TC_LATEX_STATE &&
        (strncmp(mark, "_tau", 4) == 0 || tc_latex_is_among(mark, "_t _xx")))
        return "may be a parameter, or short for a delayed state or a derivative";
    if (strcmp(name, "Delta") == 0 && tc_latex_starts_symbol(c->at))
        return "may be a parameter, a difference or the Laplacian";
    return NULL;
}

static tc_latex_part convert_exponential(tc_latex_converter *c, const tc_latex_token *first)
{
    const char *power = tc_latex_bracket(c).text;
    unsigned facts = first->kind == TC_LATEX_WORD ? 0 : tc_latex_facts(c, "e");
    if (!(facts & (TC_LATEX_FACTOR | TC_LATEX_DEFINED | TC_LATEX_STATE)) &&
        !tc_is_number(power, strchr(power, '\0')))
        return (tc_latex_part){tc_arena_printf(c->arena, "exp(%s)", power), TC_LATEX_ATOM};
    tc_latex_remark(c, &c->doubts, first, "may be exp(%s), or a power of a symbol e", power);
    return (tc_latex_part){tc_arena_printf(c->arena, "?^(%s)", power), TC_LATEX_POWER};
}

static const char *convert_state(tc_latex_converter *c, const tc_latex_token *first,
                                 const char *name, int order)
{
    if (order > HIGHEST_ORDER)
        tc_latex_fail(c, "the order of a derivative may be at most %d", HIGHEST_ORDER);
    if (order > 0 && c->on_left) {
        tc_latex_learn(c, name, TC_LATEX_STATE);
        c->has_derivative = true;
    } else if (!(tc_latex_facts(c, name) & (TC_LATEX_STATE | TC_LATEX_VARIES))) {
        tc_latex_remark(c, &c->doubts, first, "is a derivative of %s, which has no equation", name);
        name = tc_arena_printf(c->arena, "?%s", name);
    }
    return at_time(c, first, with_primes(c, name, order));
}

/* A prime on anything but a state is a part of its name. */
static const char *convert_symbol(tc_latex_converter *c, const tc_latex_token *first,
                                  tc_latex_symbol symbol)
{
    const char *name = symbol.name;
    if (symbol.primes > 0 && !c->on_left && !(tc_latex_facts(c, name) & TC_LATEX_STATE)) {
        name =
            tc_arena_printf(c->arena, "%s_prime%.0d", name, symbol.primes > 1 ? symbol.primes : 0);
        symbol.primes = 0;
    }
    int order = symbol.dots + symbol.primes;
    unsigned facts = tc_latex_facts(c, name);
    if (order == 0 && tc_settings_find(&c->formals, name))
        return name;
    if (order > 0 || facts & (TC_LATEX_STATE | TC_LATEX_VARIES))
        return convert_state(c, first, name, order);
    if (strcmp(name, "t") == 0) {
        c->varies = true;
        return name;
    }
    if (facts & TC_LATEX_CALLABLE && tc_latex_is(c->at, "("))
        return with_bracket(c, name, "");
    const char *doubt = doubt_on_name(c, name);
    if (!doubt)
        return as_parameter(c, first, name);
    tc_latex_remark(c, &c->doubts, first, "%s", doubt);
    return tc_arena_printf(c->arena, "?%s", name);
}

/* A superscript in brackets, as in x^{(3)}, is a label or a derivative as often as a power. */
static const char *convert_power(tc_latex_converter *c, const tc_latex_token *first)
{
    const tc_latex_token *inside = c->at + 1;
    bool is_label = tc_latex_is(inside, "(") && inside[1].kind != TC_LATEX_END &&
                    tc_latex_is(&inside[2], ")") && tc_latex_is(&inside[3], "}");
    const char *power = tc_latex_bound(c, tc_latex_bracket(c), TC_LATEX_ATOM);
    if (tc_latex_accept(c, "_")) /* it is in the name already */
        c->at = tc_latex_after(c->at);
    if (is_label)
        tc_latex_remark(c, &c->doubts, first, "may be a power, a derivative or a label");
    return is_label ? tc_arena_printf(c->arena, "?%s", power) : power;
}

tc_latex_part tc_latex_variable(tc_latex_converter *c)
{
    const tc_latex_token *first = c->at;
    tc_latex_symbol symbol = tc_latex_read_symbol(c, false);
    if (!tc_latex_accept(c, "^"))
        return (tc_latex_part){convert_symbol(c, first, symbol), TC_LATEX_ATOM};
    if (strcmp(symbol.name, "e") == 0 && symbol.dots + symbol.primes == 0)
        return convert_exponential(c, first);
    const char *power = convert_power(c, first);
    const char *base = convert_symbol(c, first, symbol);
    return (tc_latex_part){tc_arena_printf(c->arena, "%s^%s", base, power), TC_LATEX_POWER};
}

/* Moves past an exponent of one digit, and returns it; or 1 if there is none. */
static int read_order(const tc_latex_token **token)
{
    const tc_latex_token *at = *token;
    if (!tc_latex_is(at, "^") || at[2].kind != TC_LATEX_NUMBER || at[2].text[1] ||
        !tc_latex_is(&at[3], "}"))
        return 1;
    *token += 4;
    return at[2].text[0] - '0';
}

/* Where the dt of \frac{d...}{dt}, or on the left of d.../dt, would start; or NULL. */
static const tc_latex_token *find_denominator(const tc_latex_converter *c)
{
    enum { LONGEST = 40 };
    const tc_latex_token *token = c->at;
    if (tc_latex_is(token, "\\frac") && tc_latex_is(&token[2], "d")) {
        token = tc_latex_after(token + 1);
        return tc_latex_is(token, "{") ? token + 1 : NULL;
    }
    if (!c->on_left || !tc_latex_is(token, "d"))
        return NULL;
    for (; token - c->at < LONGEST && token->kind != TC_LATEX_END; token = tc_latex_after(token))
        if (tc_latex_is_sign(token, "/ + - ="))
            return tc_latex_is(token, "/") ? token + 1 : NULL;
    return NULL;
}

tc_latex_part tc_latex_derivative(tc_latex_converter *c)
{
    const tc_latex_token *first = c->at;
    const tc_latex_token *below = find_denominator(c);
    if (!below || !tc_latex_is(below, "d"))
        return (tc_latex_part){0};
    if (!tc_latex_is(&below[1], "t")) {
        if (c->on_left) {
            c->has_derivative = true;
            tc_latex_fail(c, "a derivative must be with respect to t; rename the time");
        }
        return (tc_latex_part){0};
    }
    bool is_fraction = tc_latex_is(first, "\\frac");
    const tc_latex_token *above = first + (is_fraction ? 3 : 1);
    const tc_latex_token *end = below + 2;
    const tc_latex_token *line = below - (is_fraction ? 2 : 1);
    int order = read_order(&above);
    c->has_derivative |= c->on_left;
    if (read_order(&end) != order || order == 0 || tc_latex_is(above, "^") ||
        (is_fraction && !tc_latex_is(end, "}"))) {
        tc_latex_fail(c, "write a derivative as \\frac{d^2x}{dt^2}, with one whole order above and "
                         "below");
        return (tc_latex_part){"?", TC_LATEX_ATOM};
    }
    end += is_fraction;
    c->at = above == line ? end : above;
    tc_latex_symbol symbol = tc_latex_read_symbol(c, true);
    const char *text = convert_state(c, first, symbol.name, order + symbol.dots + symbol.primes);
    if (above != line && c->at != line)
        tc_latex_fail(c, "a derivative must be of a single symbol; expand it");
    c->at = above == line || c->error ? c->at : end;
    return (tc_latex_part){text, TC_LATEX_ATOM};
}
