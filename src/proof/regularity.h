/* The proof that every matrix A of a set is regular.
 *
 * Take any Y, and any majorant E with |I - Y A| <= E entry by entry. If Gaussian elimination of I -
 * E meets only positive pivots 1 - e[k], then E has spectral radius below 1, the pivots of Y A lie
 * within e[k] of 1, and so
 *
 *     A is regular,    |A^-1 r| <= (I - E)^-1 |Y r|,    |arg det(Y A)| <= (pi / 2) sum e[k].
 *
 * Unlike a test of norms, this does not depend on the units of the states. Matrices are n by n,
 * stored by columns. */
#ifndef TC_PROOF_REGULARITY_H
#define TC_PROOF_REGULARITY_H

#include "proof/ball.h"

typedef struct tc_regularity {
    int n;
    tc_balls *balls;
    acb_ptr matrix;      /* A, which the caller fills */
    acb_ptr inverse;     /* Y, which is exact */
    mag_ptr moduli;      /* |Y| */
    mag_ptr majorant;    /* E, and after tc_regularity_factor its factors */
    mag_ptr pivot_error; /* sum e[k], rounded up */
    double *scale;       /* the diagonal D that balances D^-1 A D */

    acb_ptr residual, correction;
    mag_ptr errors;
    tc_complex *floats, *column;
    int *pivots;
} tc_regularity;

/* Failure shows in the arena of `balls`. */
tc_regularity tc_regularity_new(int n, tc_balls *balls);

/* Chooses Y near the inverse of `matrix`, and sets E to |I - Y matrix|. The caller may add to E. */
bool tc_regularity_start(tc_regularity *m, slong precision);

/* Bounds |Y a|. */
void tc_regularity_product(tc_regularity *m, acb_srcptr a, mag_ptr product);

/* Whether the spectral radius of E is proved to be below 1. */
bool tc_regularity_factor(tc_regularity *m);

/* Proves `matrix` regular, with a margin that lets Newton's method contract. */
bool tc_regularity_prepare(tc_regularity *m);

/* After tc_regularity_prepare, encloses A^-1 b for every A in `matrix`. x is not b. */
void tc_regularity_solve(tc_regularity *m, acb_srcptr b, acb_ptr x);

#endif
