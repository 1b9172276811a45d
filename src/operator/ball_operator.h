/* What a proof needs of an operator: its g on the imaginary axis, in Arb's ball arithmetic. Each
 * result must hold the true value at every point of the arguments. `operands` and `rates` are those
 * of operator/operator.h, and `bits` is the working precision.
 *
 * Where no operand is negative, g must be analytic on Re lambda >= 0. There |g| must be at most 1
 * or, for a kernel with a table, its modulus, since the proof bounds the roots by that. */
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
    /* g(i omega). */
    void (*value)(acb_t g, arb_srcptr operands, const arb_t omega, slong bits);

    /* The derivatives of g at i omega, in lambda and along the rates. */
    void (*derivatives)(acb_t slope, acb_t rate, arb_srcptr operands, arb_srcptr rates,
                        const arb_t omega, slong bits);

    /* A disc that holds g(i omega) for a wide ball of omega. Returns an estimate of the share of
     * its radius that is due to omega and not to the operands, which only guides the bisection. */
    double (*disc)(acb_t centre, mag_t radius, arb_srcptr operands, const arb_t omega, slong bits);
};

/* A kernel that the model writes out has a table of balls in place of its operands; compare
 * general_kernel.h. After the window it has these, and then the Taylor coefficients of the density
 * W on each of some equal panels, in a variable that runs from -1 to 1 there. */
enum {
    TC_BALL_PANELS = TC_MOST_OPERANDS, /* their number, which is a power of 2 */
    TC_BALL_TERMS,                     /* the number of coefficients on each */
    TC_BALL_ERROR,                     /* a bound on the integral of |W less those polynomials| */
    TC_BALL_MODULUS,                   /* and one on that of |W| */
    TC_BALL_COEFFICIENTS
};
enum { TC_MOST_BALL_PANELS = 32, TC_MOST_BALL_TERMS = 32 };
enum { TC_BALL_TABLE_LENGTH = TC_BALL_COEFFICIENTS + TC_MOST_BALL_PANELS * TC_MOST_BALL_TERMS };

extern const tc_ball_operator tc_ball_uniform_kernel, tc_ball_gamma_kernel, tc_ball_general_kernel;

#endif
