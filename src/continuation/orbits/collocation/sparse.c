/* KLU reads columns, so it factors the transpose, and we solve with the transpose of that. */
#include "continuation/orbits/collocation/sparse.h"

#include <assert.h>
#include <lapacke.h>

#include "base/dense.h"

/* Dense elimination is the faster one for a matrix with rows this long, and this full. */
enum { LONG_ROW = 40, FULL_ONE_IN = 12, LARGEST_DENSE = 4000 };

static const double MOST_GROWTH = 1e11; /* of the entries, with pivots on the diagonal */
static const double RCOND_DECAY = 0.1;  /* the fall in rcond that calls for new pivots */

tc_status tc_sparse_begin(tc_sparse *a, int size, int most_entries, const double *scales)
{
    if (!TC_RESERVE(a->arena, a->starts, a->start_capacity, size + 1) ||
        !TC_RESERVE(a->arena, a->slots, a->slot_capacity, size) ||
        !TC_RESERVE(a->arena, a->row_factors, a->factor_capacity, size) ||
        !TC_RESERVE(a->arena, a->columns, a->column_capacity, most_entries) ||
        !TC_RESERVE(a->arena, a->values, a->value_capacity, most_entries))
        return TC_NO_MEMORY;
    a->same_pattern = a->numeric && a->size == size;
    a->size = size;
    a->scales = scales;
    a->rows = a->count = 0;
    for (int j = 0; j < size; j++)
        a->slots[j] = -1;
    return TC_OK;
}

void tc_sparse_end_row(tc_sparse *a)
{
    double largest = DBL_MIN;
    for (int k = a->starts[a->rows]; k < a->count; k++)
        largest = tc_max(largest, fabs(a->values[k] *= a->scales[a->columns[k]]));
    double factor = a->row_factors[a->rows] = 1 / largest;
    for (int k = a->starts[a->rows]; k < a->count; k++)
        a->values[k] *= factor;
    a->rows++;
    a->same_pattern &= a->starts[a->rows] == a->count;
    a->starts[a->rows] = a->count;
}

/* With the pivots of the last factors, unless they have become much worse. */
static bool refactor(tc_sparse *a)
{
    double before = a->common.rcond;
    bool kept =
        klu_refactor(a->starts, a->columns, a->values, a->symbolic, a->numeric, &a->common) &&
        klu_rcond(a->symbolic, a->numeric, &a->common) && a->common.rcond > RCOND_DECAY * before;
    a->common.rcond = before;
    return kept;
}

/* Pivots on the diagonal keep the factors sparse, but amount to shooting: round a very unstable
 * orbit the entries grow as its perturbations do. Then we take the largest pivots instead. */
static void choose_pivots(tc_sparse *a)
{
    a->numeric = klu_factor(a->starts, a->columns, a->values, a->symbolic, &a->common);
    if (a->common.status == KLU_OUT_OF_MEMORY)
        return;
    if (a->numeric &&
        klu_rgrowth(a->starts, a->columns, a->values, a->symbolic, a->numeric, &a->common) &&
        a->common.rgrowth * MOST_GROWTH > 1)
        return;
    klu_free_numeric(&a->numeric, &a->common);
    a->common.tol = 1;
    a->numeric = klu_factor(a->starts, a->columns, a->values, a->symbolic, &a->common);
}

static tc_status factor_dense(tc_sparse *a)
{
    int n = a->size;
    tc_sparse_release(a);
    if (!TC_RESERVE(a->arena, a->dense, a->dense_capacity, n * n) ||
        !TC_RESERVE(a->arena, a->pivots, a->pivot_capacity, n))
        return TC_NO_MEMORY;
    tc_vector_zero(n * n, a->dense);
    for (int i = 0; i < n; i++)
        for (int k = a->starts[i]; k < a->starts[i + 1]; k++)
            a->dense[i + n * a->columns[k]] = a->values[k];
    return tc_lu_factor(n, a->dense, a->pivots) > 0 ? TC_OK : TC_NO_CONVERGENCE;
}

static tc_status factor_sparse(tc_sparse *a)
{
    if (a->same_pattern && refactor(a))
        return TC_OK;
    tc_sparse_release(a);
    klu_defaults(&a->common);
    a->common.btf = 0;    /* a periodic problem is one block */
    a->common.scale = -1; /* it is scaled already */
    a->symbolic = klu_analyze(a->size, a->starts, a->columns, &a->common);
    if (a->symbolic)
        choose_pivots(a);
    a->arena->failed |= a->common.status == KLU_OUT_OF_MEMORY;
    if (!a->numeric)
        return a->common.status == KLU_OUT_OF_MEMORY ? TC_NO_MEMORY : TC_NO_CONVERGENCE;
    klu_rcond(a->symbolic, a->numeric, &a->common);
    return TC_OK;
}

tc_status tc_sparse_factor(tc_sparse *a)
{
    assert(a->rows == a->size);
    int mean_row = a->count / a->size;
    a->is_dense =
        mean_row > LONG_ROW && mean_row > a->size / FULL_ONE_IN && a->size <= LARGEST_DENSE;
    tc_status status = TC_NO_CONVERGENCE;
    if (tc_vector_finite(a->count, a->values))
        status = a->is_dense ? factor_dense(a) : factor_sparse(a);
    else
        tc_sparse_release(a);
    a->is_factored = status == TC_OK;
    return status;
}

static void solve(tc_sparse *a, bool transposed, double *b)
{
    assert(a->is_factored);
    const double *before = transposed ? a->scales : a->row_factors;
    const double *after = transposed ? a->row_factors : a->scales;
    int n = a->size;
    for (int i = 0; i < n; i++)
        b[i] *= before[i];
    if (a->is_dense) {
        tc_lapack_enter();
        LAPACKE_dgetrs_work(LAPACK_COL_MAJOR, transposed ? 'T' : 'N', n, 1, a->dense, n, a->pivots,
                            b, n);
        tc_lapack_leave();
    } else {
        (transposed ? klu_solve : klu_tsolve)(a->symbolic, a->numeric, n, 1, b, &a->common);
    }
    for (int i = 0; i < n; i++)
        b[i] *= after[i];
}

void tc_sparse_solve(tc_sparse *a, double *b)
{
    solve(a, false, b);
}

void tc_sparse_solve_transposed(tc_sparse *a, double *b)
{
    solve(a, true, b);
}

void tc_sparse_release(tc_sparse *a)
{
    klu_free_numeric(&a->numeric, &a->common);
    klu_free_symbolic(&a->symbolic, &a->common);
}
