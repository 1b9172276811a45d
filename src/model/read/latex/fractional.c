/* A fractional derivative, which is the whole left side of its equation: D^q x, with any labels
 * round the D, or \frac{d^q x}{dt^q}. */
#include "model/read/latex/converter.h"

static void skip_labels(tc_latex_converter *c, const char *signs)
{
    while (tc_latex_is_sign(c->at, signs))
        c->at = tc_latex_after(c->at + 1);
}

/* Returns the order, or NULL if there is no fractional derivative here. */
static const char *read_operator(tc_latex_converter *c, bool is_fraction)
{
    if (is_fraction)
        c->at += 2;
    else
        skip_labels(c, "^ _");
    if (!tc_latex_accept(c, is_fraction ? "d" : "D"))
        return NULL;
    skip_labels(c, "_");
    if (!tc_latex_accept(c, "^"))
        return NULL;
    const char *order = tc_latex_bound(c, tc_latex_bracket(c), TC_LATEX_ATOM);
    skip_labels(c, "_");
    return order[strspn(order, "0123456789")] ? order : NULL;
}

static bool accept_all(tc_latex_converter *c, const char *signs)
{
    while (*signs && tc_latex_accept(c, (char[]){*signs, '\0'}))
        signs++;
    return !*signs;
}

const char *tc_latex_fractional(tc_latex_converter *c)
{
    const tc_latex_token *first = c->at;
    bool is_fraction = tc_latex_is(first, "\\frac");
    const char *order = read_operator(c, is_fraction);
    if (!order || !tc_latex_starts_symbol(c->at))
        return NULL;
    tc_latex_symbol state = tc_latex_read_symbol(c, true);
    if (state.dots + state.primes > 0 || (tc_latex_is(c->at, "(") && !accept_all(c, "(t)")))
        return NULL;
    if (is_fraction &&
        !(accept_all(c, "}{dt^") &&
          strcmp(order, tc_latex_bound(c, tc_latex_bracket(c), TC_LATEX_ATOM)) == 0 &&
          tc_latex_accept(c, "}")))
        return NULL;
    if (!tc_latex_is_sign(c->at, "="))
        return NULL;
    c->has_derivative = true;
    tc_latex_learn(c, state.name, TC_LATEX_STATE);
    tc_latex_remark(c, &c->readings, first, "is read as a Caputo derivative");
    return tc_arena_printf(c->arena, "D^%s %s", order, state.name);
}
