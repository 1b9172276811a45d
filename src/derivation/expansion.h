/* det Delta, multiplied out as a polynomial in lambda and in unknowns w_k, such as
 * exp(-lambda d_k); see factors.h.
 *
 * Its coefficients cancel heavily, so they are found in long arithmetic, where only the rounding of
 * the matrices themselves matters. To learn what that does, the work is repeated on a few copies of
 * the matrices, perturbed by somewhat more than their rounding. */
#ifndef TC_DERIVATION_EXPANSION_H
#define TC_DERIVATION_EXPANSION_H

#ifdef TC_ARB_IN_FLINT
#include <flint/acb_poly.h>
#include <flint/arb_mat.h>
#include <flint/arb_poly.h>
#else
#include <acb_poly.h>
#include <arb_mat.h>
#include <arb_poly.h>
#endif

#include "derivation/factors.h"

enum { TC_SAMPLES = 4 };

/* One polynomial: sample 0 is from the matrices as they are, the others from the perturbed ones. */
typedef struct tc_sampled {
    arb_poly_struct samples[TC_SAMPLES];
} tc_sampled;

/* Zero polynomials, which must be cleared; or NULL. */
tc_sampled *tc_sampled_new(int count, tc_arena *arena);
void tc_sampled_clear(tc_sampled *p, int count);

/* The sign of the first of TC_SAMPLES numbers, or 0 if the others lie so far from it that they hide
 * that. *spread, if wanted, is how far they lie. */
int tc_samples_sign(arb_srcptr values, double *spread);

static inline double tc_nearest_double(const arb_t x)
{
    return arf_get_d(arb_midref(x), ARF_RND_NEAR);
}

/* Sets to zero the coefficients that are lost in rounding, and writes all degree + 1, highest power
 * first, and their errors, each if wanted. False if one is beyond the range of doubles. */
bool tc_sampled_read(tc_sampled *p, int degree, double *values, double *errors);

typedef struct tc_expansion {
    tc_sampled *monomials; /* the polynomial in lambda beside each product of powers of the w_k */
    int count;
    int *power_counts; /* for each term, its highest possible power plus one */
    int degree;        /* the highest possible power of lambda */
    slong precision;
} tc_expansion;

/* A rational factor is cleared by multiplying through with its denominator, and is then no unknown.
 * The result is divided by the leading coefficient of monomial 0, if it has one. There are no
 * monomials if the work would take too long. On success the caller must clear the result. */
tc_status tc_expand(const tc_linearization *system, const tc_factor *factors,
                    tc_expansion *expansion, tc_arena *arena);

/* The power of w_term in a monomial. Monomial 0 has none. */
int tc_expansion_power(const tc_expansion *expansion, int monomial, int term);

void tc_expansion_clear(tc_expansion *expansion);

#endif
