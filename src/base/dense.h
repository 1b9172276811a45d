/* Dense linear algebra on square matrices stored by columns: a[i + n * j].
 *
 * Large matrices go to LAPACK. Small ones are eliminated here, because the call would cost more
 * than the arithmetic. Non-finite matrices never reach the LAPACK routines that print about them.
 */
#ifndef TC_BASE_DENSE_H
#define TC_BASE_DENSE_H

#include "base/arena.h"
#include "base/scalar.h"

#define TC_SWAP(type, a, b)                                                                        \
    do {                                                                                           \
        type swapped = (a);                                                                        \
        (a) = (b);                                                                                 \
        (b) = swapped;                                                                             \
    } while (0)

/* Go round every call of LAPACK. The single-threaded build of OpenBLAS has no locks, and gives
 * wrong results when threads call it at once; with that build, these make them take turns. */
void tc_lapack_enter(void);
void tc_lapack_leave(void);

/* LU with partial pivoting, in place. Returns the smallest |pivot|; if that is 0, do not solve. */
double tc_lu_factor(int n, double *a, int *pivots);
void tc_lu_solve(int n, const double *lu, const int *pivots, double *b);
int tc_lu_sign(int n, const double *lu, const int *pivots); /* of the determinant */

/* Whether a matrix with no negative entry has a spectral radius below 1. Destroys it. */
bool tc_is_contraction(int n, double *a);

/* Inverts in place, and returns the determinant up to a positive factor. A zero pivot is replaced
 * by `tiny`, so a singular matrix yields a huge multiple of (right null vector)(left null vector).
 * `scratch` holds n numbers. */
tc_complex tc_complex_invert(int n, tc_complex *a, double tiny, int *pivots, tc_complex *scratch);

/* Writes a = b c^T with as few columns in b and c as elimination with complete pivoting allows, and
 * returns their number. Destroys `a`; b and c have room for n columns. */
int tc_low_rank(int n, double *a, double *b, double *c);

/* LAPACK's work arrays. Starts as {.arena = arena}, and grows to the largest problem it meets. */
typedef struct tc_dense_work {
    tc_arena *arena;
    double *reals;
    int *integers;
    int real_capacity, integer_capacity;
} tc_dense_work;

/* The shortest x that minimizes |a x - b|, taking a to have the rank at which its condition number
 * stays below 1 / rcond. Destroys `a`, and leaves x in `b`. */
tc_status tc_least_squares(tc_dense_work *work, int n, double *a, double *b, double rcond);

/* Leaves in the first columns of `basis` an orthonormal basis of the vectors u with u^T a = 0, to
 * within `rcond`, and their number in *count. Destroys `a`. */
tc_status tc_left_null_space(tc_dense_work *work, int n, double *a, double rcond, double *basis,
                             int *count);

/* All eigenvalues and, unless `vectors` is NULL, their right eigenvectors, of length 1. These
 * destroy `a`. */
tc_status tc_eigenvalues(tc_dense_work *work, int n, double *a, tc_complex *values);
tc_status tc_complex_eigenvectors(tc_dense_work *work, int n, tc_complex *a, tc_complex *values,
                                  tc_complex *vectors);

static inline tc_status tc_complex_eigenvalues(tc_dense_work *work, int n, tc_complex *a,
                                               tc_complex *values)
{
    return tc_complex_eigenvectors(work, n, a, values, NULL);
}

/* Replaces a symmetric matrix by its orthonormal eigenvectors, in the order of the eigenvalues. */
tc_status tc_symmetric_eigenvectors(tc_dense_work *work, int n, double *a);

/* The index of the first value that is nearest to the target; 0 if there is none. */
int tc_nearest_value(int count, const tc_complex *values, tc_complex target);

#endif
