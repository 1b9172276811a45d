/* Starting values for the roots of a large sparse model. Near a shift s,
 *
 *     Delta(lambda) = Delta(s) + (lambda - s) Delta'(s) + ...,
 *
 * so a large eigenvalue theta of Delta(s)^-1 Delta'(s) points at a root near s - 1 / theta.
 * Arnoldi's method finds those from one factorization. Each eigenvector v then corrects its value,
 * through the scalar equation v* Delta(lambda) v = 0. The shifts are points where a count passed
 * close to a root, or else a grid, whose cells are small
 * enough beside the longest delay for the first-order term to serve. Newton's method polishes the
 * seeds, and the count decides whether any root is missing. */
#include <cblas.h>

#include "spectrum/spectrum.h"

enum { FIRST_DIMENSION = 12, MOST_LEVELS = 4, MOST_SHIFTS = 24, SCALAR_STEPS = 8 };
static const double CELL = 1.3;           /* its side, in spacings of the roots */
static const double OVERLAP = 0.55;       /* of that: how far from its shift a seed is kept */
static const double MOST_RESIDUAL = 0.05; /* relative, of a Ritz pair */
static const double INVARIANT = 1e-10;    /* a new vector's length, over its length before */

typedef struct krylov {
    tc_spectrum *work;
    int states, most, dimension;
    tc_complex *basis, *ritz; /* most + 1 columns; one */
    tc_complex *hessenberg;   /* most + 1 rows and `most` columns */
    tc_complex *square, *vectors, *values;
} krylov;

static const tc_complex ONE = 1, MINUS_ONE = -1, NONE = 0;

/* Classical Gram-Schmidt, twice. Returns the length of what was left of column k. */
static double orthonormalize(krylov *a, int k, tc_complex *shares)
{
    int n = a->states;
    tc_complex *v = a->basis + (size_t)n * k;
    for (int pass = 0; pass < 2 && k > 0; pass++) {
        cblas_zgemv(CblasColMajor, CblasConjTrans, n, k, &ONE, a->basis, n, v, 1, &NONE, a->values,
                    1);
        cblas_zgemv(CblasColMajor, CblasNoTrans, n, k, &MINUS_ONE, a->basis, n, a->values, 1, &ONE,
                    v, 1);
        for (int i = 0; i < k; i++)
            shares[i] += a->values[i];
    }
    double length = cblas_dznrm2(n, v, 1);
    cblas_zdscal(n, 1 / length, v, 1);
    return length;
}

/* The last evaluation was at the shift. */
static void expand(krylov *a)
{
    tc_characteristic *delta = a->work->delta;
    int n = a->states;
    memset(a->hessenberg, 0, (size_t)a->most * (size_t)(a->most + 1) * sizeof *a->hessenberg);
    memcpy(a->basis, delta->probes, (size_t)n * sizeof *a->basis);
    tc_characteristic_solve(delta, false, 1, a->basis);
    tc_lapack_enter();
    orthonormalize(a, 0, NULL);
    bool invariant = false;
    for (a->dimension = 0; a->dimension < a->most && !invariant; a->dimension++) {
        const tc_complex *v = a->basis + (size_t)n * a->dimension;
        tc_complex *next = memcpy((tc_complex *)v + n, v, (size_t)n * sizeof *v);
        tc_complex *column = a->hessenberg + (a->most + 1) * a->dimension;
        for (const tc_coefficient *c = delta->coefficients; c < delta->coefficients + delta->count;
             c++)
            if (c->term > 0)
                next[c->row] -= c->value * tc_times(delta->transfers[c->term].slope, v[c->column]);
        tc_characteristic_solve(delta, false, 1, next);
        double length = cblas_dznrm2(n, next, 1);
        column[a->dimension + 1] = orthonormalize(a, a->dimension + 1, column);
        invariant = !(creal(column[a->dimension + 1]) > INVARIANT * length);
    }
    tc_lapack_leave();
}

/* Newton's method on lambda - sum gk(lambda) v* Mk v, where v = a->ritz has length 1. */
static tc_complex correct(krylov *a, tc_complex lambda)
{
    const tc_characteristic *delta = a->work->delta;
    tc_complex *quotients = a->work->term_weights;
    memset(quotients, 0, (size_t)delta->terms * sizeof *quotients);
    for (const tc_coefficient *c = delta->coefficients; c < delta->coefficients + delta->count; c++)
        quotients[c->term] += c->value * tc_times(conj(a->ritz[c->row]), a->ritz[c->column]);
    for (int step = 0; step < SCALAR_STEPS; step++) {
        tc_complex value = lambda;
        tc_complex slope = 1;
        for (int k = 0; k < delta->terms; k++) {
            tc_transfer g = tc_term_transfer(delta->system, k, lambda, 0);
            value -= quotients[k] == 0 ? 0 : quotients[k] * g.value;
            slope -= quotients[k] == 0 ? 0 : quotients[k] * g.slope;
        }
        lambda -= value / slope;
    }
    return lambda;
}

static bool is_within(tc_complex offset, double distance)
{
    return fabs(creal(offset)) <= distance && fabs(cimag(offset)) <= distance;
}

static tc_status seek_near(krylov *a, tc_complex shift, double cell)
{
    tc_spectrum *w = a->work;
    if (!isfinite(tc_characteristic_evaluate(w->delta, shift).rounding_error))
        return TC_OK;
    expand(a);
    int m = a->dimension;
    w->delta->evaluations += m;
    for (int k = 0; k < m * m; k++)
        a->square[k] = a->hessenberg[k % m + (a->most + 1) * (k / m)];
    tc_status status = tc_complex_eigenvectors(&w->dense, m, a->square, a->values, a->vectors);
    if (status != TC_OK || !TC_RESERVE(w->arena, w->seeds, w->seed_capacity, w->seed_count + m))
        return w->arena->failed ? TC_NO_MEMORY : TC_OK;
    double remainder = creal(a->hessenberg[m + (a->most + 1) * (m - 1)]);
    for (int k = 0; k < m; k++) {
        const tc_complex *y = a->vectors + m * k;
        if (remainder * cabs(y[m - 1]) > MOST_RESIDUAL * cabs(a->values[k]) ||
            !is_within(1 / a->values[k], 2 * cell))
            continue;
        tc_lapack_enter();
        cblas_zgemv(CblasColMajor, CblasNoTrans, a->states, m, &ONE, a->basis, a->states, y, 1,
                    &NONE, a->ritz, 1);
        tc_lapack_leave();
        tc_complex seed = correct(a, shift - 1 / a->values[k]);
        if (is_within(seed - shift, OVERLAP * cell))
            w->seeds[w->seed_count++] = seed;
    }
    return TC_OK;
}

static krylov krylov_new(tc_spectrum *w, int level, tc_arena *scratch)
{
    int n = w->delta->states;
    int m = (int)tc_min(FIRST_DIMENSION << level, n);
    return (krylov){.work = w,
                    .states = n,
                    .most = m,
                    .basis = TC_NEW(scratch, tc_complex, (size_t)n * (size_t)(m + 1)),
                    .ritz = TC_NEW(scratch, tc_complex, n),
                    .hessenberg = TC_NEW(scratch, tc_complex, (m * (m + 1))),
                    .square = TC_NEW(scratch, tc_complex, (m * m)),
                    .vectors = TC_NEW(scratch, tc_complex, (m * m)),
                    .values = TC_NEW(scratch, tc_complex, m + 1)};
}

static tc_status seek_on_grid(krylov *a, double line, tc_root_box range, double cell)
{
    for (int i = 0; i == 0 || line + i * cell < range.right; i++) {
        double left = line + i * cell;
        double top = i == 0 ? range.top : tc_numerical_range(a->work->delta, left).top;
        if (i > 0 && tc_numerical_range(a->work->delta, left).right < left)
            break;
        for (int j = 0; j == 0 || j * cell < top; j++)
            TC_TRY(seek_near(a, tc_complex_of(left + cell / 2, (j + 0.493) * cell), cell));
    }
    return TC_OK;
}

tc_status tc_spectrum_shift_and_invert(tc_spectrum *w, double line, int level)
{
    tc_root_box range = tc_numerical_range(w->delta, line);
    double extent = tc_max(range.right - line, range.top);
    double cell = tc_min(CELL / w->delta->longest_delay, extent) / (level < 2 ? 1 : 2);
    w->seed_count = 0;
    if (level >= MOST_LEVELS || !(range.top <= MOST_SHIFTS * cell))
        return TC_TOO_LARGE;
    tc_arena scratch = {0};
    krylov a = krylov_new(w, level, &scratch);
    tc_status status = scratch.failed ? TC_NO_MEMORY : seek_on_grid(&a, line, range, cell);
    tc_arena_release(&scratch);
    return status;
}

tc_status tc_spectrum_seek_at_seeds(tc_spectrum *w)
{
    tc_arena scratch = {0};
    krylov a = krylov_new(w, 1, &scratch);
    int count = w->seed_count;
    const tc_complex *shifts = TC_COPY(&scratch, tc_complex, w->seeds, count);
    double cell = CELL * tc_spectrum_spacing(w);
    tc_status status = tc_arena_status(&scratch);
    w->seed_count = 0;
    for (int k = 0; status == TC_OK && k < count; k++)
        status = seek_near(&a, shifts[k], cell);
    tc_arena_release(&scratch);
    return status;
}
