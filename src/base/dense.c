/* Small matrices are factored by Gaussian elimination with partial pivoting, P A = L U, and
 * inverted by Gauss-Jordan elimination. Larger ones go to LAPACK's dgetrf, zgetrf and zgetri, which
 * compute the same; tests/base/test_dense.c holds the two together. */
#include "base/dense.h"

#include <assert.h>
#include <cblas.h>
#include <lapacke.h>
#include <pthread.h>

#include "base/openblas.h"

enum {
    LARGEST_SMALL = 12, /* above this order, LAPACK is worth the cost of calling it */
    WORK_PER_ROW = 40,  /* of LAPACK's work arrays; well above the least that each routine needs */
    LARGEST_UNBLOCKED = 75, /* above this order, LAPACK's QR algorithm sweeps in blocks, */
    BLOCKED_WORK = 5000,    /* and can use this much more */
};

/* A difference that is this small, relative to what it was taken from, is rounding error. */
static const double CANCELLATION = 16 * DBL_EPSILON;

/* It guards OpenBLAS's own state, and holds none of ours. */
static pthread_mutex_t lapack_lock = PTHREAD_MUTEX_INITIALIZER;

void tc_lapack_enter(void)
{
    if (tc_openblas_is_sequential())
        pthread_mutex_lock(&lapack_lock);
}

void tc_lapack_leave(void)
{
    if (tc_openblas_is_sequential())
        pthread_mutex_unlock(&lapack_lock);
}

/* Pivots count from 1, as LAPACK's do. */
static void factor_small(int n, double *a, int *pivots)
{
    for (int k = 0; k < n; k++) {
        int pivot = k;
        for (int i = k + 1; i < n; i++)
            if (fabs(a[i + n * k]) > fabs(a[pivot + n * k]))
                pivot = i;
        pivots[k] = pivot + 1;
        for (int j = 0; pivot != k && j < n; j++)
            TC_SWAP(double, a[k + n * j], a[pivot + n * j]);
        if (a[k + n * k] == 0)
            continue;
        for (int i = k + 1; i < n; i++) {
            double multiplier = a[i + n * k] /= a[k + n * k];
            for (int j = k + 1; j < n; j++)
                a[i + n * j] -= multiplier * a[k + n * j];
        }
    }
}

double tc_lu_factor(int n, double *a, int *pivots)
{
    if (n <= LARGEST_SMALL) {
        factor_small(n, a, pivots);
    } else {
        tc_lapack_enter();
        LAPACKE_dgetrf_work(LAPACK_COL_MAJOR, n, n, a, n, pivots);
        tc_lapack_leave();
    }
    double smallest = INFINITY;
    for (int k = 0; k < n; k++)
        smallest = isfinite(a[k + n * k]) ? tc_min(smallest, fabs(a[k + n * k])) : 0;
    return smallest;
}

void tc_lu_solve(int n, const double *lu, const int *pivots, double *b)
{
    for (int k = 0; k < n; k++)
        TC_SWAP(double, b[k], b[pivots[k] - 1]);
    for (int k = 0; k < n; k++)
        for (int i = k + 1; i < n; i++)
            b[i] -= lu[i + n * k] * b[k];
    for (int k = n - 1; k >= 0; k--) {
        b[k] /= lu[k + n * k];
        for (int i = 0; i < k; i++)
            b[i] -= lu[i + n * k] * b[k];
    }
}

int tc_lu_sign(int n, const double *lu, const int *pivots)
{
    int sign = 1;
    for (int k = 0; k < n; k++)
        sign *= pivots[k] == k + 1 ? tc_sign(lu[k + n * k]) : -tc_sign(lu[k + n * k]);
    return sign;
}

/* One step of Gauss-Jordan elimination in place, on the pivot a[k, k]. Returns the pivot scaled to
 * about unit size. */
static inline __attribute__((always_inline)) tc_complex eliminate_column(int n, tc_complex *a,
                                                                         int k)
{
    tc_complex *column = a + n * k;
    double shrink = 1 / tc_abs1(column[k]);
    tc_complex unit = column[k] * shrink;
    tc_complex reciprocal = conj(unit) * (shrink / tc_abs_squared(unit));
    for (int j = 0; j < n; j++) {
        if (j == k)
            continue;
        tc_complex factor = tc_times(a[k + n * j], reciprocal);
        for (int i = 0; i < n; i++)
            if (i != k)
                a[i + n * j] -= tc_times(column[i], factor);
        a[k + n * j] = factor;
    }
    for (int i = 0; i < n; i++)
        column[i] = tc_times(column[i], -reciprocal);
    column[k] = reciprocal;
    return unit;
}

static inline __attribute__((always_inline)) tc_complex invert_small(int n, tc_complex *a,
                                                                     double tiny, int *pivots)
{
    tc_complex determinant = 1;
#pragma GCC unroll 4
    for (int k = 0; k < n; k++) {
        int pivot = k;
        for (int i = k + 1; i < n; i++)
            if (tc_abs1(a[i + n * k]) > tc_abs1(a[pivot + n * k]))
                pivot = i;
        pivots[k] = pivot;
        for (int j = 0; pivot != k && j < n; j++)
            TC_SWAP(tc_complex, a[k + n * j], a[pivot + n * j]);
        if (tc_abs1(a[k + n * k]) < DBL_MIN)
            a[k + n * k] = tiny;
        determinant = tc_times(pivot == k ? determinant : -determinant, eliminate_column(n, a, k));
    }
    for (int k = n - 1; k >= 0; k--)
        for (int i = 0; pivots[k] != k && i < n; i++)
            TC_SWAP(tc_complex, a[i + n * k], a[i + n * pivots[k]]);
    return determinant;
}

tc_complex tc_complex_invert(int n, tc_complex *a, double tiny, int *pivots, tc_complex *scratch)
{
    /* A root count spends a quarter of its time here, and a constant size unrolls the loops. */
    if (n == 2)
        return invert_small(2, a, tiny, pivots);
    if (n == 3)
        return invert_small(3, a, tiny, pivots);
    if (n == 4)
        return invert_small(4, a, tiny, pivots);
    if (n <= LARGEST_SMALL)
        return invert_small(n, a, tiny, pivots);
    tc_lapack_enter();
    LAPACKE_zgetrf_work(LAPACK_COL_MAJOR, n, n, a, n, pivots);
    tc_lapack_leave();
    tc_complex determinant = 1;
    for (int k = 0; k < n; k++) {
        if (tc_abs1(a[k + n * k]) < DBL_MIN)
            a[k + n * k] = tiny;
        determinant *= pivots[k] == k + 1 ? a[k + n * k] : -a[k + n * k];
        determinant /= tc_abs1(determinant);
    }
    tc_lapack_enter();
    LAPACKE_zgetri_work(LAPACK_COL_MAJOR, n, a, n, pivots, scratch, n);
    tc_lapack_leave();
    return determinant;
}

static bool reserve(tc_dense_work *work, int reals, int integers)
{
    return TC_RESERVE(work->arena, work->reals, work->real_capacity, reals) &&
           TC_RESERVE(work->arena, work->integers, work->integer_capacity, integers);
}

tc_status tc_least_squares(tc_dense_work *work, int n, double *a, double *b, double rcond)
{
    assert(n > 0 && rcond >= 0);
    if (!tc_vector_finite(n * n, a) || !tc_vector_finite(n, b))
        return TC_NO_CONVERGENCE;
    if (!reserve(work, WORK_PER_ROW * n, n))
        return TC_NO_MEMORY;
    int rank = 0;
    memset(work->integers, 0, (size_t)n * sizeof *work->integers);
    tc_lapack_enter();
    int info = LAPACKE_dgelsy_work(LAPACK_COL_MAJOR, n, n, 1, a, n, b, n, work->integers, rcond,
                                   &rank, work->reals, WORK_PER_ROW * n);
    tc_lapack_leave();
    return info == 0 ? TC_OK : TC_NO_CONVERGENCE;
}

tc_status tc_left_null_space(tc_dense_work *work, int n, double *a, double rcond, double *basis,
                             int *count)
{
    assert(n > 0 && rcond >= 0);
    if (!tc_vector_finite(n * n, a))
        return TC_NO_CONVERGENCE;
    if (!reserve(work, n + WORK_PER_ROW * n, 0))
        return TC_NO_MEMORY;
    double *values = work->reals;
    tc_lapack_enter();
    int info = LAPACKE_dgesvd_work(LAPACK_COL_MAJOR, 'O', 'N', n, n, a, n, values, NULL, 1, NULL, 1,
                                   values + n, WORK_PER_ROW * n);
    tc_lapack_leave();
    for (*count = 0; *count < n && values[n - 1 - *count] <= rcond * values[0];)
        ++*count;
    tc_vector_copy(n * *count, a + n * (n - *count), basis);
    return info == 0 ? TC_OK : TC_NO_CONVERGENCE;
}

tc_status tc_eigenvalues(tc_dense_work *work, int n, double *a, tc_complex *values)
{
    if (!tc_vector_finite(n * n, a))
        return TC_NO_CONVERGENCE;
    int length = WORK_PER_ROW * n + (n > LARGEST_UNBLOCKED ? BLOCKED_WORK : 0);
    if (!reserve(work, 2 * n + length, 0))
        return TC_NO_MEMORY;
    double *re = work->reals;
    double *im = re + n;
    tc_lapack_enter();
    int info = LAPACKE_dgeev_work(LAPACK_COL_MAJOR, 'N', 'N', n, a, n, re, im, NULL, 1, NULL, 1,
                                  im + n, length);
    tc_lapack_leave();
    for (int k = 0; k < n; k++)
        values[k] = tc_complex_of(re[k], im[k]);
    return info == 0 ? TC_OK : TC_NO_CONVERGENCE;
}

tc_status tc_complex_eigenvectors(tc_dense_work *work, int n, tc_complex *a, tc_complex *values,
                                  tc_complex *vectors)
{
    if (!tc_vector_finite(2 * n * n, (const double *)a))
        return TC_NO_CONVERGENCE;
    if (n == 1 && !vectors) {
        values[0] = a[0];
        return TC_OK;
    }
    if (!reserve(work, 2 * n + 2 * WORK_PER_ROW * n, 0))
        return TC_NO_MEMORY;
    tc_lapack_enter();
    int info = LAPACKE_zgeev_work(LAPACK_COL_MAJOR, 'N', vectors ? 'V' : 'N', n, a, n, values, NULL,
                                  1, vectors, n, (tc_complex *)work->reals + n, WORK_PER_ROW * n,
                                  work->reals);
    tc_lapack_leave();
    return info == 0 ? TC_OK : TC_NO_CONVERGENCE;
}

tc_status tc_symmetric_eigenvectors(tc_dense_work *work, int n, double *a)
{
    if (!tc_vector_finite(n * n, a))
        return TC_NO_CONVERGENCE;
    if (!reserve(work, n + WORK_PER_ROW * n, 0))
        return TC_NO_MEMORY;
    tc_lapack_enter();
    int info = LAPACKE_dsyev_work(LAPACK_COL_MAJOR, 'V', 'L', n, a, n, work->reals, work->reals + n,
                                  WORK_PER_ROW * n);
    tc_lapack_leave();
    return info == 0 ? TC_OK : TC_NO_CONVERGENCE;
}

int tc_nearest_value(int count, const tc_complex *values, tc_complex target)
{
    int nearest = 0;
    for (int k = 1; k < count; k++)
        if (tc_abs_squared(values[k] - target) < tc_abs_squared(values[nearest] - target))
            nearest = k;
    return nearest;
}

int tc_low_rank(int n, double *a, double *b, double *c)
{
    int rank = 0;
    for (; rank < n; rank++, b += n, c += n) {
        int pivot = (int)cblas_idamax(n * n, a, 1);
        if (a[pivot] == 0)
            break;
        double root = sqrt(fabs(a[pivot]));
        for (int i = 0; i < n; i++) {
            b[i] = a[i + pivot / n * n] / root;
            c[i] = a[pivot % n + n * i] / copysign(root, a[pivot]);
        }
        for (int j = 0; j < n; j++) {
            for (int i = 0; c[j] != 0 && i < n; i++) {
                double rest = a[i + n * j] - b[i] * c[j];
                a[i + n * j] = fabs(rest) > CANCELLATION * fabs(a[i + n * j]) ? rest : 0;
            }
        }
    }
    return rank;
}

/* That holds just when I - a is an M-matrix, whose elimination meets only positive pivots. */
bool tc_is_contraction(int n, double *a)
{
    for (int k = 0; k < n; k++) {
        double pivot = 1 - a[k + n * k];
        if (!(pivot > 0))
            return false;
        for (int j = k + 1; j < n; j++)
            for (int i = k + 1; i < n; i++)
                a[i + n * j] += a[i + n * k] * a[k + n * j] / pivot;
    }
    return true;
}
