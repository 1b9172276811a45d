#include "verify/printed.h"

#include <assert.h>
#include <ctype.h>
#include <stdlib.h>
#include <strings.h>

#include "base/scalar.h"
#include "model/expression/expression.h"
#include "model/expression/plain.h"

#define DIGITS "0123456789"

enum { LONGEST_FORMULA = 400 };
static const double VAGUE_WIDTH = 0.05; /* the relative width from which a range is vague */
static const double EQUALITY_ERROR =
    1e-8; /* the largest relative error that confirms an equality */
static const double TIE_MARGIN =
    1e4; /* an error this far below the last place leaves an exact tie */
static const double THREE_DIGITS = 99.5; /* units of the last place: 100, less some rounding */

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

/* A decimal holds from half a unit nearer to zero, for rounding, to a whole unit further away, for
 * cutting off. */
static bool read_decimal(const char *text, tc_printed *printed)
{
    char plain[160];
    long exponent = 0;
    int length = (int)mantissa_length(text);
    read_exponent(text + length, &exponent);
    const char *point = memchr(text, '.', (size_t)length);
    double places = point ? text + length - point - 1 : 0;
    bool fits =
        (size_t)snprintf(plain, sizeof plain, "%.*se%ld", length, text, exponent) < sizeof plain;
    double value = strtod(plain, NULL);
    double unit = pow(10, (double)exponent - places);
    *printed = (tc_printed){.form = TC_PRINTED_DECIMAL,
                            .value = value,
                            .low = value - unit * (value > 0 ? 0.5 : 1),
                            .high = value + unit * (value < 0 ? 0.5 : 1),
                            .unit = unit};
    if (value == 0 && !point)
        *printed = (tc_printed){.form = TC_PRINTED_EXACT};
    return fits && isfinite(value) && isnormal(unit);
}

/* Widens the range of a formula by what the rounding of the decimal at `token` does to it. */
static void add_rounding(const char *formula, const char *token, tc_printed *printed)
{
    char changed[LONGEST_FORMULA + 32];
    size_t length = tc_number_length(token);
    tc_printed decimal;
    snprintf(changed, sizeof changed, "%.*s", (int)length, token);
    if (!strchr(changed, '.') || !read_decimal(changed, &decimal))
        return;
    double moves[2];
    for (int side = 0; side < 2; side++) {
        double value = printed->value;
        snprintf(changed, sizeof changed, "%.*s(%.17g)%s", (int)(token - formula), formula,
                 side ? decimal.high : decimal.low, token + length);
        moves[side] =
            tc_constant_value(changed, &value, NULL) == TC_OK ? value - printed->value : 0;
    }
    printed->low += tc_min(0, tc_min(moves[0], moves[1]));
    printed->high += tc_max(0, tc_max(moves[0], moves[1]));
}

static bool read_formula(const char *text, tc_printed *printed)
{
    if (tc_constant_value(text, &printed->value, NULL) != TC_OK)
        return false;
    printed->low = printed->high = printed->value;
    for (const char *token = text; *token; token += tc_token_length(token))
        add_rounding(text, token, printed);
    printed->unit = (printed->high - printed->low) / 2;
    printed->form = printed->unit > 0 ? TC_PRINTED_RANGE : TC_PRINTED_EXACT;
    printed->vague = 2 * printed->unit > VAGUE_WIDTH * fabs(printed->value);
    return isfinite(printed->unit);
}

/* `sign` is the "+-" in the text. */
static bool read_tolerance(const char *text, const char *sign, tc_printed *printed)
{
    char centre[LONGEST_FORMULA + 1];
    snprintf(centre, sizeof centre, "%.*s", (int)(sign - text), text);
    if (tc_constant_value(centre, &printed->value, NULL) != TC_OK ||
        tc_constant_value(sign + 2, &printed->unit, NULL) != TC_OK)
        return false;
    printed->form = TC_PRINTED_RANGE;
    printed->low = printed->value - printed->unit;
    printed->high = printed->value + printed->unit;
    return printed->unit > 0;
}

/* Equality cannot be told from a near miss, so "<=" is read as "<". */
static bool read_bound(const char *text, tc_printed *printed)
{
    bool above = *text == '>';
    if (tc_constant_value(text + 1 + (text[1] == '='), &printed->value, NULL) != TC_OK)
        return false;
    printed->form = above ? TC_PRINTED_ABOVE : TC_PRINTED_BELOW;
    printed->low = above ? printed->value : -INFINITY;
    printed->high = above ? INFINITY : printed->value;
    return true;
}

tc_status tc_printed_read(const char *text, tc_printed *printed, tc_error *error)
{
    static const char *const words[][2] = {{"positive", ">0"}, {"+", ">0"},   {"negative", "<0"},
                                           {"-", "<0"},        {"zero", "0"}, {"null", "none"}};
    for (size_t k = 0; k < sizeof words / sizeof *words; k++)
        if (strcasecmp(text, words[k][0]) == 0)
            text = words[k][1];
    *printed = (tc_printed){.form = TC_PRINTED_NONE};
    if (strcasecmp(text, "none") == 0)
        return TC_OK;
    bool decimal = *text && tc_decimal_length(text) == strlen(text);
    if (strlen(text) > LONGEST_FORMULA || (decimal && !read_decimal(text, printed)))
        return TC_FAIL(error, TC_BAD_INPUT, "'%.40s' is too long, too large or too small", text);
    const char *tolerance = strstr(text, "+-");
    if (decimal || (*text == '<' || *text == '>' ? read_bound(text, printed)
                    : tolerance                  ? read_tolerance(text, tolerance, printed)
                                                 : read_formula(text, printed)))
        return TC_OK;
    return TC_FAIL(error, TC_BAD_INPUT,
                   "'%.60s' is not a number; write it as printed (2.4533, 1.2e-3, 2.45 +- 0.01), "
                   "exactly (pi/2), or as a sign or bound (positive, < 3)",
                   text);
}

tc_verdict_kind tc_printed_covers(const tc_printed *printed, double lower, double upper)
{
    double low = printed->low;
    double high = printed->high;
    double margin = 2 * DBL_EPSILON * (fabs(printed->value) + printed->unit);
    if (printed->form == TC_PRINTED_NONE || upper < low - margin || lower > high + margin)
        return TC_CLAIM_REFUTED;
    bool inside = lower > low + margin && upper < high - margin;
    return inside && !printed->vague ? TC_CLAIM_CONFIRMED : TC_CLAIM_INCONCLUSIVE;
}

tc_verdict_kind tc_printed_judge(const tc_printed *printed, double value, double error)
{
    assert(!(error < 0));
    tc_verdict_kind kind = tc_printed_covers(printed, value - error, value + error);
    if (kind != TC_CLAIM_INCONCLUSIVE)
        return kind;
    bool equal = fabs(value - printed->value) <= error + 4 * DBL_EPSILON * fabs(value);
    if (tc_printed_may_be_exact(printed) && equal &&
        (value == printed->value || error < EQUALITY_ERROR * fabs(printed->value)))
        return TC_CLAIM_CONFIRMED;
    /* On an edge: the inner one is a tie in rounding, and the outer one is the next figure. */
    if (printed->form == TC_PRINTED_DECIMAL &&
        printed->unit > TIE_MARGIN * (error + DBL_EPSILON * fabs(value)))
        return tc_verdict_of(fabs(value) < fabs(printed->value));
    return TC_CLAIM_INCONCLUSIVE;
}

bool tc_printed_matches(const tc_printed *printed, double value)
{
    if (!tc_printed_is_number(printed) || !isfinite(value))
        return false;
    tc_verdict_kind kind = tc_printed_judge(printed, value, TC_USUAL_ERROR * fabs(value));
    return printed->vague
               ? kind == TC_CLAIM_CONFIRMED
               : kind != TC_CLAIM_REFUTED && fabs(printed->value) > THREE_DIGITS * printed->unit;
}
