/* A characteristic equation as a paper prints it, with numbers for its coefficients. It is
 * multiplied out by recursive descent. The text of each coefficient is kept, since its digits
 * count. */
#include <stdlib.h>

#include "model/expression/plain.h"
#include "model/read/reader.h"
#include "verify/read/symbols.h"
#include "verify/read/words.h"

enum { MOST_TERMS = 80, DEEPEST = 12, LONGEST_COEFFICIENT = 300, HIGHEST_WHOLE_POWER = 20 };

/* In a coefficient a name is refused. In a power it has its value, and in a delay its probe. */
typedef enum place { COEFFICIENT, POWER, DELAY } place;

typedef struct term {
    tc_claimed_term key;
    double value;
    const char *text; /* of its modulus, or NULL for an unwritten 1; `negative` is its sign */
    const char *exponential; /* as typed */
    bool negative;
} term;

typedef struct sum {
    term *terms;
    int count;
} sum;

typedef struct parser {
    const tc_claims *claims;
    const tc_claim *claim;
    tc_claimed_equation *equation;
    const char *at, *failure;
    int depth;
} parser;

static const char USAGE[] = "write it with numbers, as in lambda^2 + 1.2 lambda + 0.5 + (0.3 "
                            "lambda - 0.1) exp(-lambda tau)";

static sum fail(parser *p, const char *reason)
{
    p->failure = p->failure ? p->failure : reason;
    return (sum){0};
}

static bool accept(parser *p, const char *text)
{
    p->at = tc_skip_spaces(p->at);
    bool found = strncmp(p->at, text, strlen(text)) == 0;
    p->at += found ? strlen(text) : 0;
    return found;
}

static const char *signed_text(const term *t, tc_arena *arena)
{
    const char *text = t->text ? t->text : "1";
    return !t->negative
               ? text
               : tc_arena_printf(arena, text[tc_decimal_length(text)] ? "-(%s)" : "-%s", text);
}

static void add_term(parser *p, sum *s, term t)
{
    tc_arena *arena = p->claims->arena;
    term *same = s->terms;
    while (same && same < s->terms + s->count && !tc_claimed_terms_agree(same->key, t.key))
        same++;
    if (!same || same == s->terms + MOST_TERMS ||
        (t.text && strlen(t.text) > LONGEST_COEFFICIENT)) {
        fail(p, "it is too long");
    } else if (same == s->terms + s->count) {
        s->terms[s->count++] = t;
    } else {
        same->text =
            tc_arena_printf(arena, "%s + (%s)", signed_text(same, arena), signed_text(&t, arena));
        same->negative = false;
        same->value += t.value;
    }
}

static sum new_sum(parser *p)
{
    return (sum){p->failure ? NULL : TC_NEW(p->claims->arena, term, MOST_TERMS), 0};
}

static sum single(parser *p, term t)
{
    t.exponential = t.exponential ? t.exponential : "";
    term *terms = TC_COPY(p->claims->arena, term, &t, 1);
    return (sum){terms, terms != NULL};
}

static sum multiply(parser *p, sum a, sum b)
{
    tc_arena *arena = p->claims->arena;
    sum product = new_sum(p);
    for (int k = 0; !p->failure && k < a.count * b.count; k++) {
        term x = a.terms[k / b.count];
        term y = b.terms[k % b.count];
        add_term(p, &product,
                 (term){{x.key.power + y.key.power, x.key.delay + y.key.delay},
                        x.value * y.value,
                        x.text && y.text ? tc_arena_printf(arena, "(%s)*(%s)", x.text, y.text)
                        : x.text         ? x.text
                                         : y.text,
                        tc_arena_printf(arena, "%s%s", x.exponential, y.exponential),
                        x.negative != y.negative});
    }
    return product;
}

static sum parse_sum(parser *p, place where);
static sum parse_factor(parser *p, place where);

/* The longest name of a parameter that starts here. A bare tau stands for a scanned tau1. */
static int match_parameter(const parser *p, size_t *length)
{
    const tc_model *model = p->claims->model;
    int best = -1;
    *length = 0;
    for (int k = 0; k < model->parameters; k++) {
        size_t own = tc_spelled_length(p->at, model->parameter_names[k]);
        best = own > *length ? k : best;
        *length = own > *length ? own : *length;
    }
    const char *scanned = p->claims->scanned < 0 ? "" : model->parameter_names[p->claims->scanned];
    size_t stem = tc_stem_length(scanned);
    if (stem > *length && strncmp(p->at, scanned, stem) == 0) {
        best = p->claims->scanned;
        *length = stem;
    }
    return tc_is_digit(p->at[*length]) || p->at[*length] == '_' ? -1 : best;
}

static sum parse_name(parser *p, place where)
{
    size_t length = 0;
    int k = match_parameter(p, &length);
    if (accept(p, "lambda") ||
        ((k < 0 || where == COEFFICIENT) && !tc_is_letter(p->at[*p->at != 0]) && accept(p, "s")))
        return single(p, (term){.key.power = 1, .value = 1});
    if (k < 0 || where == COEFFICIENT)
        return fail(p, USAGE);
    p->at += length;
    p->equation->names_parameter[k] |= where == DELAY;
    return single(p, (term){.value = where == DELAY ? tc_probe_value(k) : p->claim->parameters[k]});
}

static sum parse_exponential(parser *p)
{
    const char *start = p->at;
    sum exponent = parse_factor(p, DELAY);
    if (exponent.count != 1 || exponent.terms->key.power != 1 || exponent.terms->key.delay != 0)
        return fail(p,
                    "an exponent must be lambda times a delay, as in exp(-lambda (tau1 + tau2))");
    tc_buffer typed = {.arena = p->claims->arena};
    for (const char *c = start; c < p->at; c++) /* with a space only between two names */
        tc_buffer_append(&typed, c,
                         !tc_is_space(*c) || (tc_is_in_name(c[1]) && typed.length > 0 &&
                                              tc_is_in_name(typed.text[typed.length - 1])));
    const char *text = tc_arena_printf(typed.arena, " exp%s", tc_buffer_text(&typed));
    return single(p, (term){.key.delay = -exponent.terms->value, .value = 1, .exponential = text});
}

static sum parse_primary(parser *p, place where)
{
    if (accept(p, "(") || accept(p, "[")) {
        sum inner = parse_sum(p, where);
        return accept(p, ")") || accept(p, "]") ? inner : fail(p, "a bracket is not closed");
    }
    if (where == COEFFICIENT && (accept(p, "exp") || accept(p, "e^") || accept(p, "(e)^")))
        return parse_exponential(p);
    size_t length = *p->at == '+' || *p->at == '-' ? 0 : tc_decimal_length(p->at);
    if (length == 0)
        return parse_name(p, where);
    tc_printed number = {0};
    const char *text = tc_arena_text(p->claims->arena, p->at, length);
    p->at += length;
    return tc_printed_read(text, &number, NULL) == TC_OK
               ? single(p, (term){.value = number.value, .text = text})
               : fail(p, "a number is out of range");
}

static sum raise(parser *p, sum base, sum exponent)
{
    bool constant =
        exponent.count == 1 && tc_claimed_terms_agree(exponent.terms->key, (tc_claimed_term){0});
    double power = constant ? exponent.terms->value : NAN;
    if (base.count == 1 && base.terms->value == 1 && !base.terms->text &&
        base.terms->key.delay == 0 && power >= 0) {
        base.terms->key.power *= power;
        return base;
    }
    if (!(power >= 1 && power <= HIGHEST_WHOLE_POWER && power == floor(power)))
        return fail(p, "only lambda may have a power that is not a small whole number");
    sum result = base;
    for (int k = 1; k < (int)power; k++)
        result = multiply(p, result, base);
    return result;
}

static sum parse_factor(parser *p, place where)
{
    if (++p->depth > DEEPEST)
        return fail(p, "its brackets are too deep");
    sum factor = parse_primary(p, where);
    if (!p->failure && accept(p, "^"))
        factor = raise(p, factor, parse_factor(p, POWER));
    p->depth--;
    return factor;
}

static bool ends_product(parser *p)
{
    p->at = tc_skip_spaces(p->at);
    return p->failure || strchr("+-)]=", *p->at);
}

static sum parse_sum(parser *p, place where)
{
    sum total = new_sum(p);
    do {
        bool negative = !accept(p, "+") && accept(p, "-");
        if (p->equation->partial && ends_product(p))
            continue; /* dots stood here */
        sum product = parse_factor(p, where);
        while (!ends_product(p)) {
            accept(p, "*");
            product = multiply(p, product, parse_factor(p, where));
        }
        for (term *t = product.terms; !p->failure && t && t < product.terms + product.count; t++) {
            t->negative ^= negative;
            t->value *= negative ? -1 : 1;
            add_term(p, &total, *t);
        }
    } while (!p->failure && (*p->at == '+' || *p->at == '-'));
    return total;
}

/* A space parts \lambda from \tau, and the braces of a subscript go. */
static const char *prepare(const char *text, tc_arena *arena)
{
    tc_buffer spaced = {.arena = arena};
    for (bool lowered = false; *text; text++) {
        bool opens = *text == '{' && spaced.length > 0 && spaced.text[spaced.length - 1] == '_';
        bool closes = *text == '}' && lowered;
        lowered = opens || (lowered && !closes);
        tc_buffer_append(&spaced, " ", *text == '\\');
        tc_buffer_append(&spaced, text, !opens && !closes);
    }
    return tc_claim_simplify(tc_buffer_text(&spaced), false, arena);
}

static const char *name_of(const term *t, const char *quantity, tc_arena *arena)
{
    const char *power = t->key.power == 0   ? ""
                        : t->key.power == 1 ? "lambda"
                                            : tc_arena_printf(arena, "lambda^%g", t->key.power);
    const char *whole = tc_arena_printf(arena, "%s%s", power, t->exponential);
    return tc_arena_printf(arena, "%s[%s]", quantity, *whole ? tc_skip_spaces(whole) : "1");
}

/* Each coefficient is divided by the leading one, as ours are. */
static tc_status add_claim(tc_claims *claims, tc_claim claim, const term *t, const term *lead,
                           tc_error *error)
{
    tc_arena *arena = claims->arena;
    const char *text = signed_text(t, arena);
    if (lead->value != 1)
        text = tc_arena_printf(arena, "(%s)/(%s)", text, signed_text(lead, arena));
    claim.name = name_of(t, claim.name, arena);
    TC_TRY(tc_claims_add_number(claims, claim, text, error));
    if (!t->text && lead->value == 1)
        claims->items[claims->count - 1].printed =
            (tc_printed){TC_PRINTED_EXACT, t->value, t->value, t->value, 0, false};
    return TC_OK;
}

tc_status tc_claims_add_equation(tc_claims *claims, tc_claim claim, tc_error *error)
{
    tc_arena *arena = claims->arena;
    tc_claimed_equation *equation = TC_NEW(arena, tc_claimed_equation, 1);
    tc_claimed_term *keys = TC_NEW(arena, tc_claimed_term, MOST_TERMS);
    bool *named = TC_NEW(arena, bool, claims->model->parameters);
    TC_TRY(tc_arena_status(arena));
    *equation =
        (tc_claimed_equation){.terms = keys,
                              .names_parameter = named,
                              .partial = strstr(claim.text, "...") || strstr(claim.text, "dots") ||
                                         strstr(claim.text, "\u2026")};
    parser p = {claims, &claim, equation, prepare(claim.text, arena), NULL, 0};
    sum whole = parse_sum(&p, COEFFICIENT);
    const term *lead = NULL;
    for (const term *t = whole.terms; t && t < whole.terms + whole.count; t++) {
        keys[equation->count++] = t->key;
        lead = t->key.delay == 0 && t->value != 0 && t->key.power > (lead ? lead->key.power : 0)
                   ? t
                   : lead;
    }
    TC_TRY(tc_arena_status(arena));
    if (p.failure || !lead || (accept(&p, "=") && !accept(&p, "0")) || *tc_skip_spaces(p.at))
        return TC_FAIL(error, TC_BAD_INPUT,
                       "the characteristic equation cannot be read at '%.20s': %s", p.at,
                       p.failure ? p.failure : USAGE);
    equation->degree = lead->key.power;
    claim.equation = equation;
    for (claim.index = 0; claim.index < whole.count; claim.index++)
        if (&whole.terms[claim.index] != lead)
            TC_TRY(add_claim(claims, claim, &whole.terms[claim.index], lead, error));
    if (equation->partial)
        return whole.count > 1
                   ? TC_OK
                   : TC_FAIL(error, TC_BAD_INPUT, "the equation has no coefficient to judge");
    claim.name = tc_arena_printf(arena, "%s[other terms]", claim.name);
    return tc_claims_add_number(claims, claim, "0", error);
}
