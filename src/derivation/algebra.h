/* The algebra that papers do by hand: the characteristic quasi-polynomial, the Routh-Hurwitz test,
 * and h(z). Coefficients are listed from the highest power down, degree + 1 of them. One that is
 * lost in the rounding of the matrices is exactly 0. */
#ifndef TC_DERIVATION_ALGEBRA_H
#define TC_DERIVATION_ALGEBRA_H

#include "derivation/factors.h"

/* A polynomial in lambda, times the product of the exponentials and transforms w_k^powers[k]. */
typedef struct tc_quasi_term {
    double *coefficients, *errors;
    int *powers; /* for each term of the model */
} tc_quasi_term;

/* A sum of real powers of omega, the highest first. */
typedef struct tc_power_sum {
    double *coefficients, *exponents;
    int count;
} tc_power_sum;

/* i omega is a root when the delay is (phase + 2 pi j) / omega, for j = 0, 1, ... */
typedef struct tc_axis_root {
    double omega;
    double phase;  /* in [0, 2 pi); NaN if i omega is a root at every delay */
    double slope;  /* h'(omega^2); NaN where there is no h */
    int direction; /* of the root as the delay grows; 0 at a multiple root of h */
    int mode;      /* in space */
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
    const tc_factor *factors;
    int mode;             /* in space */
    int degree;           /* one less than the number of coefficients of each term */
    double *exponents;    /* the power of lambda that each of them has */
    bool fractional;      /* else those are degree, degree - 1, ..., 0 */
    tc_quasi_term *terms; /* the first has no w_k, and its leading coefficient is 1 */
    int term_count;       /* 0 if the model is too large, or a coefficient is past doubles */
    bool has_transform;   /* some w_k that occurs is no exponential */

    /* With two terms, P + Q exp(-lambda d): h(omega^2) = |P(i omega)|^2 - |Q(i omega)|^2. */
    double *h, *h_errors;      /* NULL where there is none, or it is no polynomial */
    tc_power_sum fractional_h; /* in its place, as a function of omega */
    tc_axis_root *roots;       /* one for each positive root of h, in increasing order */
    int root_count;
} tc_algebra;

static inline bool tc_algebra_has_h(const tc_algebra *algebra)
{
    return algebra->h || algebra->fractional_h.count > 0;
}

/* Why there is none, as a clause. */
const char *tc_algebra_lack_of_h(const tc_algebra *algebra);

/* The arguments are those of tc_factors_find. Fails only for lack of memory. */
tc_status tc_algebra_find(const tc_linearization *system, int mode, const bool *undelayed,
                          tc_algebra *algebra, tc_arena *arena);

/* The test of the polynomial that is left when every delay is zero, and every kernel that is not
 * rational is replaced by its mass. */
typedef struct tc_hurwitz {
    int mode, degree;
    double *coefficients; /* NULL if the model is too large, or leaves no polynomial */
    double *minors;       /* the Hurwitz determinants; NaN for one that is past doubles */
    int *signs;
    int count; /* the list ends with the first that is not positive */
    bool stable;
} tc_hurwitz;

tc_status tc_hurwitz_test(const tc_linearization *system, int mode, tc_hurwitz *test,
                          tc_arena *arena);

#endif
