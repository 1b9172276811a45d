/* The equations of a curve of branch points. A symmetry or an invariant plane, such as the absence
 * of a species, lets those persist in two parameters. The equations of a fold are singular there,
 * so this system, after Moore (1980), takes their place. With A the Jacobian of f in the states,
 *
 *     f + beta w = 0,        A a = 0,        A y + (df/dp) v = 0.
 *
 * The fixed vector w lies outside the range of A, and v is a direction across the curve in the
 * plane of the parameters. The last equation says that the equilibrium goes on in that direction,
 * as it does not at a fold. The unknowns y and beta stand in the places of b and k, and beta stays
 * zero.
 *
 * The residual is exact. Its derivatives in the parameters and the states are central differences,
 * which bear only on the speed of Newton's method and on the tangent. */
#include "continuation/curves/curve_system.h"

static const double SHIFT = 1.3e-12;      /* of the scaled A, for inverse iteration */
static const double MOST_DEFECT = 1e-6;   /* in units of w, which has the size of the terms of f */
static const double SECOND_NULL = 1e-6;   /* a pivot of the scaled A, with w in its held column */
static const double STILL_ZERO = 1e-11;   /* a state, over its scale */
static const double FIRST_ANGLE = 0.9371; /* of v: no simple curve runs in this direction */

void tc_branch_point_init(tc_curve_system *cs, int size)
{
    double **vectors[] = {&cs->slant, &cs->unfolding, &cs->row_sizes};
    for (size_t k = 0; k < sizeof vectors / sizeof *vectors; k++)
        *vectors[k] = TC_NEW(cs->continuer->arena, double, size);
    cs->across[0] = cos(FIRST_ANGLE);
    cs->across[1] = sin(FIRST_ANGLE);
}

void tc_branch_point_residual(tc_curve_system *cs, const double *u, double *f)
{
    int n = cs->steady->model->states;
    tc_vector_copy(n, u + cs->b, cs->slant + cs->x);
    tc_vector_copy(n, tc_curve_system_f_rate(cs, cs->slant), f + 1 + 2 * n);
    for (int i = 0; i < n; i++) {
        f[1 + i] += u[cs->k] * cs->unfolding[i];
        for (int j = 0; j < n; j++)
            f[1 + n + i] += cs->steady->jacobian[i + n * j] * u[cs->a + j];
    }
}

tc_status tc_branch_point_jacobian(tc_curve_system *cs, const double *u)
{
    int size = cs->continuer->size;
    int n = cs->steady->model->states;
    for (int k = 0; k < cs->x; k++) {
        tc_vector_zero(cs->a, cs->shifted);
        cs->shifted[k] = 1;
        tc_vector_copy(n, tc_curve_system_f_rate(cs, cs->shifted), cs->matrix + size * k + 1);
    }
    for (int block = 0; block < 3; block++)
        for (int j = 0; j < n; j++)
            tc_vector_copy(n, cs->steady->jacobian + n * j,
                           cs->matrix + size * (cs->x + block * n + j) + 1 + block * n);
    tc_vector_copy(n, cs->unfolding, cs->matrix + size * cs->k + 1);
    cs->matrix[size * (cs->a + cs->held) + 1 + 3 * n] = 1;
    cs->matrix[size * (cs->b + cs->held) + 2 + 3 * n] = 1;
    for (int j = 0; j < cs->a; j++)
        TC_TRY(tc_curve_system_difference(cs, u, j));
    return TC_OK;
}

static double scaled_entry(const tc_curve_system *cs, int i, int j)
{
    return cs->steady->jacobian[i + cs->steady->model->states * j] *
           cs->continuer->scale[cs->x + j] / cs->row_sizes[i];
}

/* A step of inverse iteration with the scaled A or its transpose, which turns v into a null vector.
 */
static tc_status iterate_inversely(tc_curve_system *cs, bool transposed, double *v)
{
    int n = cs->steady->model->states;
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++)
            cs->factors[transposed ? j + n * i : i + n * j] =
                scaled_entry(cs, i, j) + (i == j) * SHIFT;
    if (!(tc_lu_factor(n, cs->factors, cs->pivots) > 0))
        return TC_NO_CONVERGENCE;
    tc_lu_solve(n, cs->factors, cs->pivots, v);
    double largest = tc_vector_largest(n, v);
    for (int i = 0; i < n; i++)
        v[i] /= largest;
    return TC_OK;
}

/* With a conserved total, a is a null vector of A, and not just any of Delta(0). */
tc_status tc_branch_point_find_vectors(tc_curve_system *cs)
{
    int n = cs->steady->model->states;
    double *a = cs->continuer->here.u + cs->a;
    tc_curve_system_row_sizes(cs, cs->row_sizes);
    for (int i = 0; i < n; i++)
        a[i] = sqrt(i + TC_PI);
    TC_TRY(iterate_inversely(cs, false, a));
    tc_vector_copy(n, a, cs->unfolding);
    TC_TRY(iterate_inversely(cs, true, cs->unfolding));
    for (int i = 0; i < n; i++) {
        a[i] *= cs->continuer->scale[cs->x + i];
        cs->unfolding[i] *= cs->row_sizes[i];
    }
    return TC_OK;
}

/* Factors the scaled A with w in its held column, and returns the least pivot. */
static double factor_bordered(tc_curve_system *cs)
{
    int n = cs->steady->model->states;
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++)
            cs->factors[i + n * j] =
                j == cs->held ? cs->unfolding[i] / cs->row_sizes[i] : scaled_entry(cs, i, j);
    return tc_lu_factor(n, cs->factors, cs->pivots);
}

/* In units of the scales, with the factors of the bordered matrix. */
static void solve_for_y(tc_curve_system *cs, double *y)
{
    int n = cs->steady->model->states;
    const double *rate = tc_curve_system_f_rate(cs, cs->slant);
    for (int i = 0; i < n; i++)
        y[i] = -rate[i] / cs->row_sizes[i];
    tc_lu_solve(n, cs->factors, cs->pivots, y);
    cs->defect = fabs(y[cs->held]);
    y[cs->held] = 0;
}

tc_status tc_branch_point_rescale(tc_curve_system *cs)
{
    tc_continuer *co = cs->continuer;
    int n = co->model->states;
    double *y = co->here.u + cs->b;
    if (!cs->is_multiple && !(factor_bordered(cs) > 0))
        return TC_NO_CONVERGENCE;
    tc_vector_zero(cs->a, cs->slant);
    for (int k = 0; k < cs->x; k++)
        cs->slant[k] = cs->across[k] * tc_window_scale(&co->window, k, co->here.u[k]);
    if (cs->is_multiple)
        tc_vector_zero(n, y); /* Newton's method will find it */
    else
        solve_for_y(cs, y);
    double stretch = tc_max(tc_vector_largest(n, y), 1);
    for (int j = 0; j < n; j++) {
        y[j] *= co->scale[cs->x + j];
        co->scale[cs->b + j] = stretch * co->scale[cs->x + j];
    }
    co->scale[cs->k] = 1;
    return TC_OK;
}

void tc_branch_point_turn(tc_curve_system *cs)
{
    const tc_continuer *co = cs->continuer;
    double angle = atan2(co->here.tangent[1] / co->scale[1], co->here.tangent[0] / co->scale[0]);
    cs->across[0] = -sin(angle);
    cs->across[1] = cos(angle);
}

void tc_branch_point_keep_zeros(const tc_curve_system *cs, tc_point *point)
{
    const tc_continuer *co = cs->continuer;
    for (int i = cs->x; i < cs->a; i++)
        if (co->here.u[i] == 0 && fabs(point->u[i]) < STILL_ZERO * co->scale[i])
            point->u[i] = point->tangent[i] = 0;
}

bool tc_branch_point_persists(const tc_curve_system *cs, const double *u)
{
    return tc_max(fabs(u[cs->k]), cs->defect) < MOST_DEFECT;
}

bool tc_branch_point_is_double(tc_curve_system *cs, const double *u)
{
    return tc_curve_system_evaluate(cs, u, cs->system) && factor_bordered(cs) < SECOND_NULL;
}
