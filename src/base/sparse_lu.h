/* The LU factors of a complex matrix on a pattern, by KLU. */
#ifndef TC_BASE_SPARSE_LU_H
#define TC_BASE_SPARSE_LU_H

#include "base/pattern.h"
#include "base/scalar.h"

typedef struct tc_sparse_lu tc_sparse_lu;

typedef enum tc_pivoting {
    TC_NEW_PIVOTS,
    TC_KEEP_PIVOTS,    /* those of the last factors, unless they have become unstable */
    TC_DIAGONAL_PIVOTS /* for a matrix that needs no others; it fails if one is zero */
} tc_pivoting;

/* Lives in the arena, which also shows any later shortage of memory. NULL if memory is short. */
tc_sparse_lu *tc_sparse_lu_new(const tc_pattern *pattern, tc_arena *arena);

/* False if the matrix is singular or not finite. The functions below need factors. */
bool tc_sparse_lu_factor(tc_sparse_lu *lu, const tc_complex *values, tc_pivoting pivoting);

/* Replaces the `count` columns of b by the solutions of A x = b, or of A^T x = b. */
void tc_sparse_lu_solve(tc_sparse_lu *lu, bool transposed, int count, tc_complex *b);

/* The determinant, up to a positive factor. */
tc_complex tc_sparse_lu_determinant(const tc_sparse_lu *lu);

/* The sum of the principal arguments of the pivots. */
double tc_sparse_lu_argument(const tc_sparse_lu *lu);

/* Gives the slot in row i and column j the entry (j, i) of the inverse. */
void tc_sparse_lu_invert(tc_sparse_lu *lu, tc_complex *values);

/* For a real matrix, as tc_lu_factor, tc_lu_solve and tc_lu_sign do for a dense one. */
double tc_sparse_lu_factor_real(tc_sparse_lu *lu, const double *values);
void tc_sparse_lu_solve_real(tc_sparse_lu *lu, double *b);

#endif
