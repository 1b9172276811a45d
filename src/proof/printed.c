#include "proof/printed.h"

#include <ctype.h>
#include <stdlib.h>
#include <strings.h>

#include "base/scalar.h"
#include "model/expression.h"

#define DIGITS "0123456789"

static size_t sign_length(const char *text)
{
    return *text == '+' || *text == '-';
}

static size_t mantissa_length(const char *text)
{
    size_t length = sign_length(text);
    size_t digits = strspn(text + length, DIGITS);
    length += digits;
    if (text[length] == '.') {
        size_t places = strspn(text + length + 1, DIGITS);
        digits += places;
        length += 1 + places;
    }
    return digits > 0 ? length : 0;
}

/* "e-3" or "*10^-3", the latter perhaps with a cross, spaces or brackets. Returns its length. */
static size_t read_exponent(const char *text, long *exponent)
{
    const char *c = text + strspn(text, " ");
    int skipped = 0;
    if (*text == 'e' || *text == 'E')
        c = text + 1;
    else if ((*c == '*' || *c == 'x') && sscanf(c + 1, " 10 ^%n", &skipped) == 0 && skipped)
        c += 1 + skipped;
    else
        return 0;
    bool bracket = skipped && (*c == '(' || *c == '{');
    c += bracket;
    if (!isdigit((unsigned char)c[sign_length(c)]))
        return 0;
    char *end = NULL;
    *exponent = strtol(c, &end, 10);
    return bracket && *end != ')' && *end != '}' ? 0 : (size_t)(end + bracket - text);
}

size_t tc_decimal_length(const char *text)
{
    long exponent = 0;
    size_t length = mantissa_length(text);
    return length ? length + read_exponent(text + length, &exponent) : 0;
}

static tc_status read_decimal(const char *text, tc_printed *printed, tc_error *error)
{
    char plain[160];
    long exponent = 0;
    int length = (int)mantissa_length(text);
    read_exponent(text + length, &exponent);
    const char *point = memchr(text, '.', (size_t)length);
    double places = point ? text + length - point - 1 : 0;
    bool fits =
        (size_t)snprintf(plain, sizeof plain, "%.*se%ld", length, text, exponent) < sizeof plain;
    *printed =
        (tc_printed){TC_PRINTED_DECIMAL, strtod(plain, NULL), pow(10, (double)exponent - places)};
    if (!fits || !isfinite(printed->value) || !isnormal(printed->unit))
        return TC_FAIL(error, TC_BAD_INPUT, "'%.40s' is too long, too large or too small", text);
    if (printed->value == 0 && !point)
        *printed = (tc_printed){TC_PRINTED_EXACT, 0, 0};
    return TC_OK;
}

tc_status tc_printed_read(const char *text, tc_printed *printed, tc_error *error)
{
    static const struct {
        const char *word;
        tc_printed_form form;
    } words[] = {{"positive", TC_PRINTED_ABOVE}, {"+", TC_PRINTED_ABOVE},
                 {"negative", TC_PRINTED_BELOW}, {"-", TC_PRINTED_BELOW},
                 {"zero", TC_PRINTED_EXACT},     {"none", TC_PRINTED_NONE},
                 {"null", TC_PRINTED_NONE}};
    *printed = (tc_printed){TC_PRINTED_EXACT, 0, 0};
    for (size_t k = 0; k < sizeof words / sizeof *words; k++) {
        if (strcasecmp(text, words[k].word) == 0) {
            printed->form = words[k].form;
            return TC_OK;
        }
    }
    if (*text && tc_decimal_length(text) == strlen(text))
        return read_decimal(text, printed, error);
    bool bound = *text == '<' || *text == '>';
    if (bound)
        printed->form = *text == '>' ? TC_PRINTED_ABOVE : TC_PRINTED_BELOW;
    if (tc_constant_value(text + bound, &printed->value, NULL) == TC_OK)
        return TC_OK;
    return TC_FAIL(error, TC_BAD_INPUT,
                   "'%.60s' is not a number; write it as printed (2.4533, 1.2e-3), exactly (pi/2), "
                   "or as a sign or bound (positive, < 3)",
                   text);
}

/* A decimal holds from half a unit nearer to zero, for rounding, to a whole unit further away, for
 * cutting off. */
static void find_edges(const tc_printed *p, double *low, double *high)
{
    *low = p->form == TC_PRINTED_BELOW ? -INFINITY : p->value - p->unit * (p->value > 0 ? 0.5 : 1);
    *high = p->form == TC_PRINTED_ABOVE ? INFINITY : p->value + p->unit * (p->value < 0 ? 0.5 : 1);
}

tc_ruling tc_printed_covers(const tc_printed *printed, double lower, double upper)
{
    double low = 0;
    double high = 0;
    find_edges(printed, &low, &high);
    double margin = 2 * DBL_EPSILON * (fabs(printed->value) + printed->unit);
    if (printed->form == TC_PRINTED_NONE || upper < low - margin || lower > high + margin)
        return TC_CLAIM_REFUTED;
    return lower > low + margin && upper < high - margin ? TC_CLAIM_CONFIRMED
                                                         : TC_CLAIM_INCONCLUSIVE;
}

tc_ruling tc_printed_judge(const tc_printed *printed, double value, double error)
{
    tc_ruling ruling = tc_printed_covers(printed, value - error, value + error);
    if (ruling != TC_CLAIM_INCONCLUSIVE)
        return ruling;
    if (printed->form == TC_PRINTED_EXACT &&
        (value == printed->value || error < 1e-8 * fabs(printed->value)))
        return TC_CLAIM_CONFIRMED;
    /* On an edge: the inner one is a tie in rounding, and the outer one is the next figure. */
    if (printed->unit > 1e4 * (error + DBL_EPSILON * fabs(value)))
        return fabs(value) < fabs(printed->value) ? TC_CLAIM_CONFIRMED : TC_CLAIM_REFUTED;
    return TC_CLAIM_INCONCLUSIVE;
}

bool tc_printed_matches(const tc_printed *printed, double value)
{
    return tc_printed_is_number(printed) && fabs(printed->value) > 99.5 * printed->unit &&
           isfinite(value) &&
           tc_printed_judge(printed, value, 1e-12 * fabs(value)) != TC_CLAIM_REFUTED;
}
