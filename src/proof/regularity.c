/* The test of proof/regularity.h, which shows that I - E is an M-matrix. Its Gaussian elimination
 * must round each operation in a known direction, so neither LAPACK nor base/dense.c can do it. */
#include "proof/regularity.h"

#include <float.h>
#include <lapacke.h>

#include "base/dense.h"

enum {
    REFINEMENTS = 3, /* steps of iterative refinement, each of which gains a double's digits */
    DOT_WORK = 4     /* the fixed cost of a dot product, in multiplications */
};
static const double LARGEST_ENTRY = DBL_MAX / 1e9; /* leaves room for growth in the inversion */

tc_regularity tc_regularity_new(int n, tc_balls *balls)
{
    return (tc_regularity){
        .n = n,
        .balls = balls,
        .matrix = tc_balls_complex(balls, n * n),
        .inverse = tc_balls_complex(balls, n * n),
        .moduli = tc_balls_magnitudes(balls, n * n),
        .majorant = tc_balls_magnitudes(balls, n * n),
        .pivot_error = tc_balls_magnitudes(balls, 1),
        .scale = TC_NEW(&balls->arena, double, n),
        .residual = tc_balls_complex(balls, n),
        .correction = tc_balls_complex(balls, n),
        .errors = tc_balls_magnitudes(balls, n),
        .floats = TC_NEW(&balls->arena, tc_complex, n * n),
        .column = TC_NEW(&balls->arena, tc_complex, n),
        .pivots = TC_NEW(&balls->arena, int, n),
    };
}

/* Inverts the midpoints in floating point. Nothing rests on the accuracy of this. */
static bool choose_inverse(tc_regularity *m)
{
    int n = m->n;
    for (int k = 0; k < n * n; k++) {
        m->floats[k] =
            tc_complex_of(arf_get_d(arb_midref(acb_realref(m->matrix + k)), ARF_RND_DOWN),
                          arf_get_d(arb_midref(acb_imagref(m->matrix + k)), ARF_RND_DOWN));
        if (!acb_is_finite(m->matrix + k) || !(tc_abs1(m->floats[k]) < LARGEST_ENTRY))
            return false;
    }
    lapack_int first = 0;
    lapack_int last = 0;
    LAPACKE_zgebal_work(LAPACK_COL_MAJOR, 'S', n, m->floats, n, &first, &last, m->scale);
    double largest = sqrt(DBL_MIN);
    for (int k = 0; k < n * n; k++)
        largest = tc_max(largest, tc_abs1(m->floats[k]));
    tc_complex_invert(n, m->floats, DBL_EPSILON * DBL_EPSILON * largest, m->pivots, m->column);
    for (int k = 0; k < n * n; k++) {
        tc_complex y = m->floats[k] * (m->scale[k % n] / m->scale[k / n]);
        if (!isfinite(tc_abs1(y)))
            return false;
        acb_set_d_d(m->inverse + k, creal(y), cimag(y));
        acb_get_mag(m->moduli + k, m->inverse + k);
    }
    return true;
}

/* Bounds |Y column - e|, where e is the unit vector number `unit`, or zero if that is -1. */
static void bound_column(tc_regularity *m, acb_srcptr column, int unit, slong precision,
                         mag_ptr bounds)
{
    int n = m->n;
    int first = 0;
    int end = n;
    while (first < end && acb_is_zero(column + first))
        first++;
    while (first < end && acb_is_zero(column + end - 1))
        end--;
    if (end - first <= 1 && unit < 0) {
        acb_get_mag(m->errors, column + first % n);
        for (int i = 0; i < n; i++)
            mag_mul(bounds + i, m->moduli + i + n * (first % n), m->errors);
        return;
    }
    m->balls->work_left -= n * (DOT_WORK + end - first);
    acb_ptr sum = m->residual;
    for (int i = 0; i < n; i++) {
        acb_dot(sum, NULL, 0, m->inverse + i + n * (first % n), n, column + first, 1, end - first,
                precision);
        if (i == unit)
            acb_sub_ui(sum, sum, 1, precision);
        acb_get_mag(bounds + i, sum);
    }
}

bool tc_regularity_start(tc_regularity *m, slong precision)
{
    m->balls->work_left -= (DOT_WORK + m->n / 8.0) * m->n * m->n;
    if (!choose_inverse(m))
        return false;
    for (int j = 0; j < m->n; j++)
        bound_column(m, m->matrix + m->n * j, j, precision, m->majorant + m->n * j);
    return true;
}

void tc_regularity_product(tc_regularity *m, acb_srcptr a, mag_ptr product)
{
    m->balls->work_left -= m->n * m->n;
    for (int j = 0; j < m->n; j++)
        bound_column(m, a + m->n * j, -1, TC_LOW_PRECISION, product + m->n * j);
}

/* Eliminating an unknown of x = E x + z only adds to the rest of E, so rounding upward is safe. The
 * pivots 1 - E[k][k], rounded down, replace the diagonal, and the multipliers what is below it. */
bool tc_regularity_factor(tc_regularity *m)
{
    int n = m->n;
    mag_ptr e = m->majorant;
    mag_ptr one = m->errors;
    mag_one(one);
    mag_zero(m->pivot_error);
    for (int k = 0; k < n; k++) {
        mag_ptr pivot = e + k + n * k;
        mag_add(m->pivot_error, m->pivot_error, pivot);
        mag_sub_lower(pivot, one, pivot);
        if (mag_is_zero(pivot))
            return false;
        for (int i = k + 1; i < n; i++)
            mag_div(e + i + n * k, e + i + n * k, pivot);
        for (int j = k + 1; j < n; j++)
            for (int i = k + 1; i < n; i++)
                mag_addmul(e + i + n * j, e + i + n * k, e + k + n * j);
    }
    return true;
}

bool tc_regularity_prepare(tc_regularity *m)
{
    if (!tc_regularity_start(m, TC_PRECISION))
        return false;
    for (int k = 0; k < m->n * m->n; k++)
        mag_mul_2exp_si(m->majorant + k, m->majorant + k, 1);
    return tc_regularity_factor(m);
}

/* Replaces z >= 0 by an upper bound of (I - E)^-1 z. */
static void substitute(const tc_regularity *m, mag_ptr z)
{
    int n = m->n;
    for (int k = 0; k < n; k++)
        for (int i = k + 1; i < n; i++)
            mag_addmul(z + i, m->majorant + i + n * k, z + k);
    for (int k = n - 1; k >= 0; k--) {
        mag_div(z + k, z + k, m->majorant + k + n * k);
        for (int i = 0; i < k; i++)
            mag_addmul(z + i, m->majorant + i + n * k, z + k);
    }
}

/* correction = Y (b - A x) */
static void correct(tc_regularity *m, acb_srcptr b, acb_srcptr x)
{
    int n = m->n;
    m->balls->work_left -= 2 * n * (DOT_WORK + n);
    for (int i = 0; i < n; i++)
        acb_dot(m->residual + i, b + i, 1, m->matrix + i, n, x, 1, n, TC_PRECISION);
    for (int i = 0; i < n; i++)
        acb_dot(m->correction + i, NULL, 0, m->inverse + i, n, m->residual, 1, n, TC_PRECISION);
}

void tc_regularity_solve(tc_regularity *m, acb_srcptr b, acb_ptr x)
{
    assert(x != b);
    _acb_vec_zero(x, m->n);
    if (_acb_vec_is_zero(b, m->n))
        return;
    for (int round = 0; round < REFINEMENTS; round++) {
        correct(m, b, x);
        for (int i = 0; i < m->n; i++) {
            acb_add(x + i, x + i, m->correction + i, TC_PRECISION);
            acb_get_mid(x + i, x + i);
        }
    }
    correct(m, b, x);
    for (int i = 0; i < m->n; i++)
        acb_get_mag(m->errors + i, m->correction + i);
    substitute(m, m->errors);
    for (int i = 0; i < m->n; i++)
        acb_add_error_mag(x + i, m->errors + i);
}
