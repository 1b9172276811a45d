/* The roots of F(lambda) = sum Pm(lambda) exp(-lambda dm), where P0 is monic, has no delay, and has
 * the highest degree. One evaluation costs far less than a factorization of Delta. */
#ifndef TC_SWEEP_FAST_QUASIPOLYNOMIAL_H
#define TC_SWEEP_FAST_QUASIPOLYNOMIAL_H

#include "sweep/fast/polynomial.h"

typedef struct tc_quasi {
    int terms;
    const tc_polynomial *polynomials;
    const double *delays;
    double centre; /* the polynomials are in powers of lambda less this */
} tc_quasi;

/* F(lambda), and F'(lambda) in *slope. */
tc_complex tc_quasi_evaluate(tc_quasi f, tc_complex lambda, tc_complex *slope);

/* Polynomials in |lambda - centre| that bound F on a line Re lambda = constant. */
typedef struct tc_quasi_bounds {
    int degree;
    double lower[TC_MOST_COEFFICIENTS];     /* all of F but its leading power */
    double curvature[TC_MOST_COEFFICIENTS]; /* |F''| */
    double size[TC_MOST_COEFFICIENTS];      /* the terms summed into F */
} tc_quasi_bounds;

/* `degree` is that of the leading power, which `f` may lack. */
void tc_quasi_bounds_find(tc_quasi_bounds *bound, tc_quasi f, int degree, double line);

/* A bound on all of F but its leading power, as a share of that power, at that modulus. */
static inline double tc_quasi_lower_share(const tc_quasi_bounds *bound, double modulus)
{
    return tc_lower_share(bound->degree, bound->lower, modulus);
}

/* A count fails unless |F| stays above this part of the size of its terms. */
#define TC_COUNT_CLEARANCE (10 * TC_SURE)

/* The number of roots with a positive real part, or TC_IN_DOUBT. */
int tc_quasi_unstable(tc_quasi f);

/* The number of roots right of a line a little left of the axis: the nearest, of a few, on which
 * a count succeeds. TC_IN_DOUBT if there is none. */
int tc_quasi_near_axis(tc_quasi f);

/* The largest real part of a root, confirmed by a count; or NaN. */
double tc_quasi_abscissa(tc_quasi f);

#endif
