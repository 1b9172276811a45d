/* The value of a claim. Several numbers become several claims, since each has its own digits. */
#include <stdlib.h>

#include "model/read/reader.h"
#include "verify/read/words.h"

enum { HIGHEST_DEGREE = 200 }; /* of h, where the number of states does not give it */

static tc_status append(tc_claims *claims, tc_claim claim)
{
    if (!TC_RESERVE(claims->arena, claims->items, claims->capacity, claims->count + 1))
        return TC_NO_MEMORY;
    claims->items[claims->count++] = claim;
    return TC_OK;
}

tc_status tc_claims_add_number(tc_claims *claims, tc_claim claim, const char *text, tc_error *error)
{
    if (*text == '+' || *text == '-')
        text = tc_arena_printf(claims->arena, "%c%s", *text, tc_skip_spaces(text + 1));
    claim.text = text;
    TC_TRY(tc_printed_read(text, &claim.printed, error));
    if (claim.printed.form == TC_PRINTED_NONE &&
        (claim.quantity < TC_Q_Z || claim.quantity > TC_Q_CROSSING))
        return TC_FAIL(error, TC_BAD_INPUT, "only a crossing or its frequency can be '%s'", text);
    bool counts = claim.quantity == TC_Q_SWITCHES || claim.quantity == TC_Q_MODE;
    if (counts && claim.printed.value != floor(claim.printed.value))
        return TC_FAIL(error, TC_BAD_INPUT, "'%.40s' is no whole number", text);
    if (counts && tc_printed_is_number(&claim.printed))
        claim.printed = (tc_printed){TC_PRINTED_EXACT,
                                     claim.printed.value,
                                     claim.printed.value,
                                     claim.printed.value,
                                     0,
                                     false};
    else if (counts && text[1] != '=') /* a strict bound on a whole number */
        *(claim.printed.form == TC_PRINTED_ABOVE ? &claim.printed.low : &claim.printed.high) +=
            claim.printed.form == TC_PRINTED_ABOVE ? 1 : -1;
    if (claim.index == TC_ANY_CROSSING && !tc_printed_is_number(&claim.printed))
        claim.index = 1;
    return append(claims, claim);
}

static tc_status add_element(tc_claims *claims, tc_claim claim, int index, const char *text,
                             tc_error *error)
{
    claim.index = index;
    if (claim.quantity == TC_Q_EQUILIBRIUM)
        claim.name =
            tc_arena_printf(claims->arena, "%s[%s]", claim.name, claims->model->state_names[index]);
    else
        claim.name = tc_arena_printf(claims->arena, "%s[%d]", claim.name, index);
    return tc_claims_add_number(claims, claim, text, error);
}

/* `texts` has the claim's degree + 1 coefficients, from the highest power down. They are divided by
 * the first. */
static tc_status add_coefficients(tc_claims *claims, tc_claim claim, const char *const *texts,
                                  tc_error *error)
{
    int n = claim.degree;
    tc_printed leading;
    TC_TRY(tc_printed_read(texts[0], &leading, error));
    if (!tc_printed_is_number(&leading) || leading.value == 0)
        return TC_FAIL(error, TC_BAD_INPUT,
                       "h(z) of degree %d needs a leading coefficient that is not 0", n);
    for (int k = 1; k <= n; k++) {
        const char *text = leading.value == 1
                               ? texts[k]
                               : tc_arena_printf(claims->arena, "(%s)/(%s)", texts[k], texts[0]);
        TC_TRY(add_element(claims, claim, n - k, text, error));
    }
    return TC_OK;
}

/* "^3" or "^(3)". Moves *cursor past it, if it is there. */
static long read_power(const char **cursor)
{
    const char *c = *cursor;
    bool bracket = c[0] == '^' && c[1] == '(';
    if (*c != '^' || !tc_is_digit(c[1 + bracket]))
        return 1;
    char *end = NULL;
    long power = strtol(c + 1 + bracket, &end, 10);
    *cursor = bracket && *end != ')' ? c : end + bracket;
    return power;
}

/* One term of "z^3-1.6*z^2+5.5z-0.95", which has no spaces. Moves *cursor past it. The first name
 * that is met becomes the *variable. */
static bool read_term(const char **cursor, const char **variable, const char **coefficient,
                      long *power, tc_arena *arena)
{
    const char *c = *cursor;
    size_t length = tc_decimal_length(c);
    bool plus = *c == '+';
    *coefficient = length ? tc_arena_text(arena, c + plus, length - plus) : *c == '-' ? "-1" : "1";
    c += length ? length + (c[length] == '*') : (size_t)(plus || *c == '-');
    size_t name = tc_name_length(c);
    if (name && !*variable)
        *variable = tc_arena_text(arena, c, name);
    if (name && (strncmp(c, *variable, name) != 0 || (*variable)[name]))
        return false;
    c += name;
    *power = name ? read_power(&c) : 0;
    *cursor = strcmp(c, "=0") == 0 ? "" : c;
    return (length || name) && (!**cursor || *c == '+' || *c == '-');
}

/* A power that is left out is claimed to have the coefficient 0. A polynomial in omega has only
 * even powers, up to 2 n. */
static tc_status add_polynomial(tc_claims *claims, tc_claim claim, tc_error *error)
{
    bool discrete = claims->model->discrete;
    int n = discrete ? claims->model->states : HIGHEST_DEGREE;
    const char **texts = TC_NEW(claims->arena, const char *, 2 * n + 1);
    const char *variable = NULL;
    if (!texts)
        return TC_NO_MEMORY;
    long degree = 0;
    bool even = true;
    for (const char *c = tc_claim_simplify(claim.text, true, claims->arena); *c;) {
        const char *coefficient = NULL;
        long power = 0;
        if (!read_term(&c, &variable, &coefficient, &power, claims->arena))
            return TC_FAIL(error, TC_BAD_INPUT, "write the polynomial as in z^2 - 1.25 z + 0.5");
        degree = power > degree ? power : degree;
        even &= power % 2 == 0;
        if (power > 2 * n)
            break;
        if (texts[power])
            return TC_FAIL(error, TC_BAD_INPUT, "the power z^%ld appears twice", power);
        texts[power] = coefficient;
    }
    bool in_omega =
        variable && (discrete ? degree == 2 * n && strcmp(variable, "z") != 0
                              : strcmp(variable, "omega") == 0 || strcmp(variable, "w") == 0);
    int stride = even && in_omega ? 2 : 1;
    if (discrete && degree != stride * n)
        return TC_FAIL(error, TC_BAD_INPUT, "h(z) has degree %d, one for each state", n);
    if (degree == 0 || degree > n * stride || (in_omega && !even))
        return TC_FAIL(error, TC_BAD_INPUT,
                       "write h as a polynomial in z, or an even one in omega");
    n = claim.degree = (int)degree / stride;
    const char **falling = TC_NEW(claims->arena, const char *, n + 1);
    for (int k = 0; falling && k <= n; k++)
        falling[n - k] = texts[stride * k] ? texts[stride * k] : "0";
    return falling ? add_coefficients(claims, claim, falling, error) : TC_NO_MEMORY;
}

/* Splits at commas, inside any one pair of brackets. Returns the count. */
static int split_list(const char *text, const char **items, tc_arena *arena)
{
    size_t length = strlen(text);
    if (strchr(text, ',') && strchr("([", *text) && strchr(")]", text[length - 1]))
        text = tc_arena_text(arena, text + 1, length - 2);
    for (int count = 0;; text++) {
        length = strcspn(text, ",");
        items[count++] = tc_claim_trim(text, length, arena);
        text += length;
        if (!*text)
            return count;
    }
}

static tc_status add_list(tc_claims *claims, tc_claim claim, tc_error *error)
{
    int n = claims->model->states;
    const char **items = TC_NEW(claims->arena, const char *, strlen(claim.text) + 2);
    if (!items)
        return TC_NO_MEMORY;
    *items++ = "1"; /* the leading coefficient of h may be left out */
    int count = split_list(claim.text, items, claims->arena);
    if (claim.quantity == TC_Q_EQUILIBRIUM && count != n)
        return TC_FAIL(error, TC_BAD_INPUT,
                       "the equilibrium has %d number%s, not %d; part them with commas, or name "
                       "one as in equilibrium[%s]",
                       n, n == 1 ? "" : "s", count, claims->model->state_names[0]);
    if (claim.quantity == TC_Q_H && !claims->model->discrete)
        n = count > 1 ? count - 1 : 1;
    claim.degree = n;
    if (claim.quantity == TC_Q_H && count != n && count != n + 1)
        return TC_FAIL(error, TC_BAD_INPUT,
                       "h(z) has %d coefficients, not %d; name that of z^k as h[k]", n + 1, count);
    if (claim.quantity == TC_Q_H)
        return add_coefficients(claims, claim, items - (count == n), error);
    if (claim.quantity == TC_Q_CROSSING && count == 1) {
        claim.index = TC_ANY_CROSSING;
        return tc_claims_add_number(claims, claim, items[0], error);
    }
    claim.whole = claim.quantity == TC_Q_EQUILIBRIUM;
    for (int k = 0; k < count; k++)
        TC_TRY(add_element(claims, claim, k + !claim.whole, items[k], error));
    return TC_OK;
}

/* "a + bi" or "a, b". Anything else is about the real part. */
static tc_status add_complex(tc_claims *claims, tc_claim claim, tc_error *error)
{
    tc_arena *arena = claims->arena;
    const char *text = tc_claim_simplify(claim.text, true, arena);
    const char *real = text + (strchr(text, ',') && strchr("([", *text));
    size_t length = tc_decimal_length(real);
    const char *imaginary = real + length + (real[length] == ',' || real[length] == '+');
    size_t imaginary_length = tc_decimal_length(imaginary);
    const char *rest = imaginary + imaginary_length;
    rest += *rest == '*';
    bool listed = real[length] == ',';
    if (!length || !imaginary_length || strlen(rest) > 1 || (!listed && !*rest) ||
        !strchr(listed ? ")]" : "ijI", *rest))
        return tc_claims_add_number(claims, claim, claim.text, error);
    const char *name = claim.name;
    claim.name = tc_arena_printf(arena, "re_%s", name);
    TC_TRY(tc_claims_add_number(claims, claim, tc_arena_text(arena, real, length), error));
    claim.name = tc_arena_printf(arena, "im_%s", name);
    claim.quantity++;
    return tc_claims_add_number(claims, claim, tc_arena_text(arena, imaginary, imaginary_length),
                                error);
}

tc_status tc_claims_add_values(tc_claims *claims, tc_claim claim, tc_error *error)
{
    if (claim.region)
        return append(claims, claim);
    if (claim.quantity == TC_Q_CHARACTERISTIC)
        return tc_claims_add_equation(claims, claim, error);
    claim.text = tc_claim_simplify(claim.text, false, claims->arena);
    if (!*claim.text)
        return TC_FAIL(error, TC_BAD_INPUT, "the value is empty");
    if (tc_quantity_is_word(claim.quantity)) {
        TC_TRY(tc_claim_read_word(&claim, error));
        return append(claims, claim);
    }
    if (claim.complex_pair)
        return add_complex(claims, claim, error);
    tc_printed number;
    if (!claim.indexed && claim.quantity == TC_Q_H && !strchr(claim.text, ',') &&
        tc_printed_read(claim.text, &number, NULL) != TC_OK)
        return add_polynomial(claims, claim, error);
    if (!claim.indexed && (claim.quantity <= TC_Q_H || claim.quantity == TC_Q_CROSSING))
        return add_list(claims, claim, error);
    return tc_claims_add_number(claims, claim, claim.text, error);
}
