/* Real polynomials whose coefficients are known to within rounding. Nothing here guesses: where
 * rounding could change an answer, there is none. */
#ifndef TC_SWEEP_FAST_POLYNOMIAL_H
#define TC_SWEEP_FAST_POLYNOMIAL_H

#include "base/scalar.h"
#include "sweep/fast/determinant.h"

enum { TC_MOST_COEFFICIENTS = TC_MOST_EXPANDED_STATES + 1, TC_IN_DOUBT = -1 };

/* A number is known to differ from zero if it exceeds this part of its size. */
#define TC_SURE 1e-12

/* Lowest power first. Each coefficient is wrong by a few eps times its size. */
typedef struct tc_polynomial {
    int degree;
    const double *coefficients, *sizes;
} tc_polynomial;

static inline double tc_horner(int degree, const double *coefficients, double x)
{
    double sum = coefficients[degree];
    for (int j = degree - 1; j >= 0; j--)
        sum = sum * x + coefficients[j];
    return sum;
}

/* The sum of the powers below x^degree, as a share of that power. */
static inline double tc_lower_share(int degree, const double *coefficients, double x)
{
    double sum = 0;
    double inverse = 1 / x;
    for (int j = 0; j < degree; j++)
        sum = (sum + coefficients[j]) * inverse;
    return sum;
}

/* The number of roots with a positive real part, by Routh's array; or TC_IN_DOUBT. */
int tc_polynomial_unstable(tc_polynomial p);

/* The same in quadruple precision, taking the coefficients to be exact. The array's rounding errors
 * can grow severalfold with each degree, even where no root is near the axis. */
int tc_polynomial_unstable_exactly(tc_polynomial p);

/* The positive roots, in increasing order and to about six digits at least, with the slopes there.
 * Returns their number, or TC_IN_DOUBT. The leading coefficient must be positive. */
int tc_polynomial_positive_roots(tc_polynomial p, double *roots, double *slopes);

#endif
