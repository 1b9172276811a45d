/* What a proof needs of an operator: its g on the imaginary axis, in Arb's ball arithmetic. Each
 * result must hold the true value at every point of the arguments. `operands` and `rates` are those
 * of operator/operator.h, and `bits` is the working precision. */
#ifndef TC_OPERATOR_BALL_OPERATOR_H
#define TC_OPERATOR_BALL_OPERATOR_H

/* MPFR declares its printing, and Arb its conversions, only after these. */
#include <stdio.h>

#include <mpfr.h>

#ifdef TC_ARB_IN_FLINT
#include <flint/acb.h>
#else
#include <acb.h>
#endif

#include "operator/operator.h"

struct tc_ball_operator {
    /* The margin, and its derivative along the rates. Wherever the margin is not negative, g must
     * be analytic with |g| <= 1 on Re lambda >= 0, since the proof bounds the roots by that. */
    void (*margin)(arb_t margin, arb_t rate, arb_srcptr operands, arb_srcptr rates);

    /* g(i omega). */
    void (*value)(acb_t g, arb_srcptr operands, const arb_t omega, slong bits);

    /* The derivatives of g at i omega, in lambda and along the rates. */
    void (*derivatives)(acb_t slope, acb_t rate, arb_srcptr operands, arb_srcptr rates,
                        const arb_t omega, slong bits);

    /* A disc that holds g(i omega) for a wide ball of omega. Returns an estimate of the share of
     * its radius that is due to omega and not to the operands, which only guides the bisection. */
    double (*disc)(acb_t centre, mag_t radius, arb_srcptr operands, const arb_t omega, slong bits);
};

#endif
