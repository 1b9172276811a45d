/* The algebra that papers do by hand: the characteristic quasi-polynomial, the Routh-Hurwitz test,
 * and h(z). Coefficients are listed from the highest power down, degree + 1 of them. One that is
 * lost in the rounding of the matrices is exactly 0. */
#ifndef TC_DERIVATION_ALGEBRA_H
#define TC_DERIVATION_ALGEBRA_H

#include "equilibrium/linearize.h"

/* A polynomial in lambda, times exp(-lambda sum powers[k] d_k). */
typedef struct tc_quasi_term {
    double *coefficients;
    int *powers; /* for each term of the model */
} tc_quasi_term;

/* i omega is a root when the delay is (phase + 2 pi j) / omega, for j = 0, 1, ... */
typedef struct tc_axis_root {
    double omega;
    double phase;  /* in [0, 2 pi); NaN if i omega is a root at every delay */
    double slope;  /* h'(omega^2); NaN where there is no h */
    int direction; /* of the root as the delay grows; 0 at a multiple root of h */
} tc_axis_root;

static inline double tc_axis_root_delay(const tc_axis_root *root, double j)
{
    return (root->phase + 2 * TC_PI * j) / root->omega;
}

/* Whether a frequency that was found in another way is this one. */
bool tc_axis_root_has_frequency(const tc_axis_root *root, double omega);

/* The value and the slope of a polynomial, by Horner's rule. */
tc_complex tc_polynomial_at(int degree, const double *coefficients, tc_complex x,
                            tc_complex *slope);

typedef struct tc_algebra {
    int degree;
    tc_quasi_term *terms; /* the first has no exponential */
    int term_count;       /* 0 if the model is too large, or a coefficient is past doubles */

    /* With two terms, P + Q exp(-lambda d): h(omega^2) = |P(i omega)|^2 - |Q(i omega)|^2. */
    double *h, *h_errors; /* NULL where there is none */
    tc_axis_root *roots;  /* one for each positive root of h, in increasing order */
    int root_count;
} tc_algebra;

/* Terms marked `undelayed`, as term 0 must be, count as undelayed. Fails only for lack of memory.
 */
tc_status tc_algebra_find(const tc_linearization *system, const bool *undelayed,
                          tc_algebra *algebra, tc_arena *arena);

/* The test of the polynomial that is left when every delay is zero. */
typedef struct tc_hurwitz {
    double *coefficients; /* NULL if the model is too large */
    double *minors;       /* the Hurwitz determinants; NaN for one that is past doubles */
    int *signs;
    int count; /* the list ends with the first that is not positive */
    bool stable;
} tc_hurwitz;

tc_status tc_hurwitz_test(const tc_linearization *system, tc_hurwitz *test, tc_arena *arena);

#endif
