/* A number as a paper prints it. Its digits matter: "0.40" says more than "0.4". */
#ifndef TC_VERIFY_PRINTED_H
#define TC_VERIFY_PRINTED_H

#include "base/message.h"
#include "verify/verdict.h"

/* The relative error that is assumed of a computed number for which there is no estimate. */
static const double TC_USUAL_ERROR = 1e-12;

typedef enum tc_printed_form {
    TC_PRINTED_DECIMAL, /* holds for what rounds, or cuts off, to its digits */
    TC_PRINTED_EXACT,   /* an expression such as pi/2, or a bare 0 */
    TC_PRINTED_RANGE,   /* 2.26 +- 0.01, or an expression of rounded decimals such as 0.72*pi */
    TC_PRINTED_ABOVE,   /* "> value", or "positive" */
    TC_PRINTED_BELOW,
    TC_PRINTED_NONE /* there is no such thing */
} tc_printed_form;

typedef struct tc_printed {
    tc_printed_form form;
    double value;
    double low, high; /* it holds between these */
    double unit;      /* of a decimal's last place, or half the width of a range; else 0 */
    bool vague;       /* a wide range from short decimals, which may have been meant as exact */
} tc_printed;

/* Reads ASCII. Messages name no place. */
tc_status tc_printed_read(const char *text, tc_printed *printed, tc_error *error);

/* The length of the decimal, with its sign and exponent, that starts here; 0 if none does. */
size_t tc_decimal_length(const char *text);

/* Whether it holds for every number from `lower` to `upper`, for none, or for some. */
tc_verdict_kind tc_printed_covers(const tc_printed *printed, double lower, double upper);

/* The same for a computed number. One within a small error of a round figure is taken to be that
 * figure, so that a true 0.5 confirms "0.5" and "1", and refutes "0.4". */
tc_verdict_kind tc_printed_judge(const tc_printed *printed, double value, double error);

static inline bool tc_printed_is_number(const tc_printed *printed)
{
    return printed->form <= TC_PRINTED_RANGE;
}

static inline bool tc_printed_may_be_exact(const tc_printed *printed)
{
    return printed->form == TC_PRINTED_EXACT || printed->vague;
}

/* Whether a decimal of three digits or more holds for `value`: fewer would often match by chance.
 */
bool tc_printed_matches(const tc_printed *printed, double value);

#endif
