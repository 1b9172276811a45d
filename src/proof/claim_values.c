/* The value of a claim. Several numbers become several claims, since each has its own digits. */
#include <ctype.h>
#include <stdlib.h>

#include "proof/claim_words.h"

const char *tc_claim_trim(const char *text, size_t length, tc_arena *arena)
{
    while (length > 0 && isspace((unsigned char)*text))
        text++, length--;
    while (length > 0 && isspace((unsigned char)text[length - 1]))
        length--;
    return tc_arena_text(arena, text, length);
}

/* With the minus signs and crosses of a PDF made ASCII, and without its spaces if asked. */
static const char *simplify(const char *text, bool squeeze, tc_arena *arena)
{
    static const char *const typeset[][2] = {{"\u2212", "-"}, {"\u2013", "-"}, {"\u00d7", "*"}};
    char *plain = TC_NEW(arena, char, strlen(text) + 1);
    for (char *out = plain; plain && *text; out += !(squeeze && *out == ' ')) {
        *out = *text++;
        for (size_t k = 0; k < sizeof typeset / sizeof *typeset; k++) {
            if (strncmp(text - 1, typeset[k][0], strlen(typeset[k][0])) == 0) {
                *out = *typeset[k][1];
                text += strlen(typeset[k][0]) - 1;
            }
        }
    }
    return plain ? plain : "";
}

static tc_status append(tc_claims *claims, tc_claim claim)
{
    if (!TC_RESERVE(claims->arena, claims->items, claims->capacity, claims->count + 1))
        return TC_NO_MEMORY;
    claims->items[claims->count++] = claim;
    return TC_OK;
}

static tc_status add_number(tc_claims *claims, tc_claim claim, const char *text, tc_error *error)
{
    claim.text = text;
    tc_status status = tc_printed_read(text, &claim.printed, error);
    if (status == TC_OK && claim.printed.form == TC_PRINTED_NONE &&
        (claim.quantity < TC_Q_Z || claim.quantity > TC_Q_CROSSING))
        return TC_FAIL(error, TC_BAD_INPUT, "only a crossing or its frequency can be '%s'", text);
    return status == TC_OK ? append(claims, claim) : status;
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
    return add_number(claims, claim, text, error);
}

/* h is monic, so a leading 1 claims nothing. */
static tc_status add_coefficient(tc_claims *claims, tc_claim claim, int power, const char *text,
                                 tc_error *error)
{
    if (power == claims->model->states && strcmp(text, "1") == 0)
        return TC_OK;
    return add_element(claims, claim, power, text, error);
}

/* One term of "z^3-1.6*z^2+5.5z-0.95", which has no spaces. Moves *cursor past it. */
static bool read_term(const char **cursor, const char **coefficient, long *power, tc_arena *arena)
{
    const char *c = *cursor;
    size_t length = tc_decimal_length(c);
    bool plus = *c == '+';
    *coefficient = length ? tc_arena_text(arena, c + plus, length - plus) : *c == '-' ? "-1" : "1";
    c += length ? length + (c[length] == '*') : (size_t)(plus || *c == '-');
    *power = *c == 'z';
    c += *power;
    if (*power && *c == '^' && isdigit((unsigned char)c[1])) {
        char *end = NULL;
        *power = strtol(c + 1, &end, 10);
        c = end;
    }
    *cursor = c;
    return (length || *power) && (!*c || *c == '+' || *c == '-');
}

/* A power that is left out is claimed to have the coefficient 0. */
static tc_status add_polynomial(tc_claims *claims, tc_claim claim, tc_error *error)
{
    int n = claims->model->states;
    const char **texts = TC_NEW(claims->arena, const char *, n + 1);
    if (!texts)
        return TC_NO_MEMORY;
    for (const char *c = simplify(claim.text, true, claims->arena); *c;) {
        const char *coefficient = NULL;
        long power = 0;
        if (!read_term(&c, &coefficient, &power, claims->arena))
            return TC_FAIL(error, TC_BAD_INPUT, "write the polynomial as in z^2 - 1.25 z + 0.5");
        if (power > n)
            return TC_FAIL(error, TC_BAD_INPUT, "h(z) has degree %d, one for each state", n);
        if (texts[power])
            return TC_FAIL(error, TC_BAD_INPUT, "the power z^%ld appears twice", power);
        texts[power] = coefficient;
    }
    if (!texts[n])
        return TC_FAIL(error, TC_BAD_INPUT, "h(z) has degree %d, one for each state", n);
    tc_status status = TC_OK;
    for (int power = n; status == TC_OK && power >= 0; power--)
        status = add_coefficient(claims, claim, power, texts[power] ? texts[power] : "0", error);
    return status;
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
    const char **items = TC_NEW(claims->arena, const char *, strlen(claim.text) + 1);
    if (!items)
        return TC_NO_MEMORY;
    int count = split_list(claim.text, items, claims->arena);
    if (claim.quantity == TC_Q_EQUILIBRIUM && count != n)
        return TC_FAIL(error, TC_BAD_INPUT,
                       "the equilibrium has %d number%s, not %d; name one as in equilibrium[%s]", n,
                       n == 1 ? "" : "s", count, claims->model->state_names[0]);
    if (claim.quantity == TC_Q_H && count != n && count != n + 1)
        return TC_FAIL(error, TC_BAD_INPUT,
                       "h(z) has %d coefficients, not %d; name that of z^k as h[k]", n + 1, count);
    claim.whole = claim.quantity == TC_Q_EQUILIBRIUM;
    tc_status status = TC_OK;
    for (int k = 0; status == TC_OK && k < count; k++) {
        status = claim.quantity == TC_Q_H
                     ? add_coefficient(claims, claim, count - 1 - k, items[k], error)
                     : add_element(claims, claim, k + (claim.quantity == TC_Q_CROSSING), items[k],
                                   error);
    }
    return status;
}

/* "a + bi" or "a, b". Anything else is about the real part. */
static tc_status add_complex(tc_claims *claims, tc_claim claim, tc_error *error)
{
    tc_arena *arena = claims->arena;
    const char *text = simplify(claim.text, true, arena);
    const char *real = text + (strchr(text, ',') && strchr("([", *text));
    size_t length = tc_decimal_length(real);
    const char *imaginary = real + length + (real[length] == ',' || real[length] == '+');
    size_t imaginary_length = tc_decimal_length(imaginary);
    const char *rest = imaginary + imaginary_length;
    rest += *rest == '*';
    bool listed = real[length] == ',';
    if (!length || !imaginary_length || strlen(rest) > 1 || (!listed && !*rest) ||
        !strchr(listed ? ")]" : "ijI", *rest))
        return add_number(claims, claim, claim.text, error);
    const char *name = claim.name;
    claim.name = tc_arena_printf(arena, "re_%s", name);
    tc_status status = add_number(claims, claim, tc_arena_text(arena, real, length), error);
    claim.name = tc_arena_printf(arena, "im_%s", name);
    claim.quantity++;
    return status == TC_OK
               ? add_number(claims, claim, tc_arena_text(arena, imaginary, imaginary_length), error)
               : status;
}

tc_status tc_claims_add_values(tc_claims *claims, tc_claim claim, tc_claim_shape shape,
                               tc_error *error)
{
    claim.text = simplify(claim.text, false, claims->arena);
    if (!*claim.text)
        return TC_FAIL(error, TC_BAD_INPUT, "the value is empty");
    if (tc_quantity_is_word(claim.quantity)) {
        tc_status status = tc_claim_read_word(&claim, error);
        return status == TC_OK ? append(claims, claim) : status;
    }
    if (shape.complex_pair)
        return add_complex(claims, claim, error);
    if (!shape.indexed && claim.quantity == TC_Q_H && strchr(claim.text, 'z'))
        return add_polynomial(claims, claim, error);
    if (!shape.indexed && (claim.quantity <= TC_Q_H || claim.quantity == TC_Q_CROSSING))
        return add_list(claims, claim, error);
    return add_number(claims, claim, claim.text, error);
}
