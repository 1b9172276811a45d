/* KLU orders, factors and solves: P A Q = L U. The entries of the inverse on the pattern are the
 * gradient of log det A = sum log Ujj. So they come from running the elimination backwards, at
 * about its own cost, as in the method of Erisman and Tinney. */
#include "base/sparse_lu.h"

#include <assert.h>

#include <suitesparse/klu.h>

static const double PIVOT_TOLERANCE = 0.05;   /* a diagonal pivot, over the largest in its column */
static const double LARGEST_MULTIPLIER = 200; /* in L, with pivots that were kept */

/* A copy of L or of U, by columns. Rows are in order, so that the diagonal is first or last. */
typedef struct factor {
    int *starts, *rows;
    double *re, *im;
    int row_capacity, re_capacity, im_capacity;
} factor;

struct tc_sparse_lu {
    const tc_pattern *pattern;
    tc_arena *arena;
    klu_common common;
    klu_symbolic *symbolic;
    klu_numeric *numeric;
    factor lower, upper;
    int *row_order, *column_order, *row_places; /* P, Q and the inverse of P */
    int sign;                                   /* of P Q */
    tc_complex *adjoints;                       /* of the entries of L */
    int adjoint_capacity;
    tc_complex *column, *values;
};

static void release(void *object)
{
    tc_sparse_lu *lu = object;
    klu_z_free_numeric(&lu->numeric, &lu->common);
    klu_free_symbolic(&lu->symbolic, &lu->common);
}

tc_sparse_lu *tc_sparse_lu_new(const tc_pattern *pattern, tc_arena *arena)
{
    int n = pattern->size;
    tc_sparse_lu *lu = tc_arena_alloc_with(arena, sizeof *lu, release);
    if (!lu)
        return NULL;
    *lu = (tc_sparse_lu){.pattern = pattern,
                         .arena = arena,
                         .lower.starts = TC_NEW(arena, int, n + 1),
                         .upper.starts = TC_NEW(arena, int, n + 1),
                         .row_order = TC_NEW(arena, int, n),
                         .column_order = TC_NEW(arena, int, n),
                         .row_places = TC_NEW(arena, int, n),
                         .column = TC_NEW(arena, tc_complex, n),
                         .values = TC_NEW(arena, tc_complex, pattern->count)};
    klu_defaults(&lu->common);
    lu->common.btf = 0;
    lu->common.scale = -1; /* callers balance their matrices */
    return arena->failed ? NULL : lu;
}

static tc_complex entry(const factor *f, int k)
{
    return tc_complex_of(f->re[k], f->im[k]);
}

static tc_complex pivot(const tc_sparse_lu *lu, int column)
{
    return entry(&lu->upper, lu->upper.starts[column + 1] - 1);
}

static bool reserve(factor *f, int count, tc_arena *arena)
{
    return TC_RESERVE(arena, f->rows, f->row_capacity, count) &&
           TC_RESERVE(arena, f->re, f->re_capacity, count) &&
           TC_RESERVE(arena, f->im, f->im_capacity, count);
}

/* Returns whether the factors are finite, and no multiplier is larger than the limit. */
static bool copy_factors(tc_sparse_lu *lu, double limit)
{
    factor *l = &lu->lower;
    factor *u = &lu->upper;
    if (!reserve(l, lu->numeric->lnz, lu->arena) || !reserve(u, lu->numeric->unz, lu->arena) ||
        !TC_RESERVE(lu->arena, lu->adjoints, lu->adjoint_capacity, lu->numeric->lnz))
        return false;
    klu_z_extract(lu->numeric, lu->symbolic, l->starts, l->rows, l->re, l->im, u->starts, u->rows,
                  u->re, u->im, NULL, NULL, NULL, NULL, lu->row_order, lu->column_order, NULL, NULL,
                  &lu->common);
    bool sound = true;
    for (int k = 0; k < lu->numeric->lnz; k++)
        sound &= fabs(l->re[k]) + fabs(l->im[k]) < limit;
    for (int j = 0; j < lu->pattern->size; j++)
        sound &= tc_abs1(pivot(lu, j)) > 0 && tc_abs1(pivot(lu, j)) < INFINITY;
    return sound;
}

/* Each cycle of even length changes the sign of a permutation. Spoils lu->column. */
static void record_pivots(tc_sparse_lu *lu)
{
    int n = lu->pattern->size;
    for (int k = 0; k < n; k++) {
        lu->row_places[lu->row_order[k]] = k;
        lu->column[k] = 0;
    }
    lu->sign = 1;
    for (int first = 0; first < n; first++) {
        for (int k = first; lu->column[k] == 0; k = lu->row_places[lu->column_order[k]]) {
            lu->column[k] = 1;
            lu->sign *= k == first ? 1 : -1;
        }
    }
}

static bool choose_pivots(tc_sparse_lu *lu, double *values, tc_pivoting pivoting)
{
    const tc_pattern *p = lu->pattern;
    klu_z_free_numeric(&lu->numeric, &lu->common);
    lu->common.tol = pivoting == TC_DIAGONAL_PIVOTS ? DBL_MIN : PIVOT_TOLERANCE;
    if (!lu->symbolic)
        lu->symbolic = klu_analyze(p->size, p->starts, p->rows, &lu->common);
    if (lu->symbolic)
        lu->numeric = klu_z_factor(p->starts, p->rows, values, lu->symbolic, &lu->common);
    if (lu->numeric && !klu_z_sort(lu->symbolic, lu->numeric, &lu->common))
        klu_z_free_numeric(&lu->numeric, &lu->common);
    lu->arena->failed |= !lu->symbolic || lu->common.status == KLU_OUT_OF_MEMORY;
    if (!lu->numeric || !copy_factors(lu, INFINITY)) {
        klu_z_free_numeric(&lu->numeric, &lu->common);
        return false;
    }
    record_pivots(lu);
    return pivoting != TC_DIAGONAL_PIVOTS ||
           memcmp(lu->row_order, lu->column_order, (size_t)p->size * sizeof(int)) == 0;
}

bool tc_sparse_lu_factor(tc_sparse_lu *lu, const tc_complex *values, tc_pivoting pivoting)
{
    const tc_pattern *p = lu->pattern;
    double *parts = (double *)values; /* KLU only reads them */
    return (pivoting == TC_KEEP_PIVOTS && lu->numeric &&
            klu_z_refactor(p->starts, p->rows, parts, lu->symbolic, lu->numeric, &lu->common) &&
            copy_factors(lu, LARGEST_MULTIPLIER)) ||
           choose_pivots(lu, parts, pivoting);
}

void tc_sparse_lu_solve(tc_sparse_lu *lu, bool transposed, int count, tc_complex *b)
{
    assert(lu->numeric);
    int n = lu->pattern->size;
    if (transposed)
        klu_z_tsolve(lu->symbolic, lu->numeric, n, count, (double *)b, 0, &lu->common);
    else
        klu_z_solve(lu->symbolic, lu->numeric, n, count, (double *)b, &lu->common);
}

tc_complex tc_sparse_lu_determinant(const tc_sparse_lu *lu)
{
    tc_complex product = lu->sign;
    for (int j = 0; j < lu->pattern->size; j++) {
        product = tc_times(product, pivot(lu, j) / tc_abs1(pivot(lu, j)));
        product = j % 64 ? product : product / tc_abs1(product);
    }
    return product;
}

double tc_sparse_lu_argument(const tc_sparse_lu *lu)
{
    double sum = 0;
    for (int j = 0; j < lu->pattern->size; j++)
        sum += carg(pivot(lu, j));
    return sum;
}

/* Column j of the factors came from x = A[:, j] by x -= L[:, k] x[k] for each earlier k, and then
 * L[:, j] = x / x[j]. This undoes those steps, and leaves d log det / dx in lu->column. */
static void reverse_column(tc_sparse_lu *lu, int j)
{
    const factor *l = &lu->lower;
    const factor *u = &lu->upper;
    tc_complex *x = lu->column;
    tc_complex unit = pivot(lu, j) / tc_abs1(pivot(lu, j));
    tc_complex reciprocal = conj(unit) / (tc_abs_squared(unit) * tc_abs1(pivot(lu, j)));
    x[j] = reciprocal;
    for (int m = l->starts[j] + 1; m < l->starts[j + 1]; m++) {
        x[l->rows[m]] = tc_times(lu->adjoints[m], reciprocal);
        x[j] -= tc_times(x[l->rows[m]], entry(l, m));
    }
    for (int place = u->starts[j + 1] - 2; place >= u->starts[j]; place--) {
        int k = u->rows[place];
        x[k] = 0;
        for (int m = l->starts[k] + 1; m < l->starts[k + 1]; m++) {
            x[k] -= tc_times(entry(l, m), x[l->rows[m]]);
            lu->adjoints[m] -= tc_times(x[l->rows[m]], entry(u, place));
        }
    }
}

void tc_sparse_lu_invert(tc_sparse_lu *lu, tc_complex *values)
{
    const tc_pattern *p = lu->pattern;
    memset(lu->adjoints, 0, (size_t)lu->numeric->lnz * sizeof *lu->adjoints);
    for (int j = p->size - 1; j >= 0; j--) {
        int column = lu->column_order[j];
        reverse_column(lu, j);
        for (int slot = p->starts[column]; slot < p->starts[column + 1]; slot++)
            values[slot] = lu->column[lu->row_places[p->rows[slot]]];
    }
}

double tc_sparse_lu_factor_real(tc_sparse_lu *lu, const double *values)
{
    for (int slot = 0; slot < lu->pattern->count; slot++)
        lu->values[slot] = values[slot];
    if (!tc_sparse_lu_factor(lu, lu->values, TC_NEW_PIVOTS))
        return 0;
    double least = INFINITY;
    for (int j = 0; j < lu->pattern->size; j++)
        least = tc_min(least, tc_abs1(pivot(lu, j)));
    return least;
}

void tc_sparse_lu_solve_real(tc_sparse_lu *lu, double *b)
{
    for (int i = 0; i < lu->pattern->size; i++)
        lu->column[i] = b[i];
    tc_sparse_lu_solve(lu, false, 1, lu->column);
    for (int i = 0; i < lu->pattern->size; i++)
        b[i] = creal(lu->column[i]);
}
