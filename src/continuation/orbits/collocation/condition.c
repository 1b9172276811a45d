/* A minimally extended system. With w the solution of the adjoint bordered system,
 *
 *     dg = -w^H dA v.
 *
 * Its gradient would need the second derivatives of the equations, but Newton's method needs it
 * only along a few directions, where a difference of two linearizations gives it. So the Jacobian
 * is factored with arbitrary rows in the place of the condition's. The solutions for those rows are
 * the directions that the other equations leave free, and a combination of them meets the
 * condition. A complex matrix is factored as a real one of twice the size. */
#include "continuation/orbits/collocation/condition.h"

#include "base/random.h"

enum { COMPLEX_VECTORS = 4, REAL_VECTORS = 11 };

/* Lengths in the scales of u. */
static const double DIFFERENCE_STEP = 3e-7;
static const double SAME_ORBIT = 1e-7; /* within it, the null vectors need not be found again */

tc_condition tc_condition_new(tc_collocation *orbit, tc_condition_kind kind)
{
    int parts = kind == TC_TORUS_CONDITION ? 2 : kind != TC_NO_CONDITION;
    assert(orbit->drifts == parts + 1);
    return (tc_condition){orbit, kind, parts, .matrix.arena = orbit->matrix.arena};
}

tc_status tc_condition_fit(tc_condition *k)
{
    TC_TRY(tc_collocation_fit(k->orbit));
    if (k->parts == 0)
        return TC_OK;
    int size = tc_collocation_size(k->orbit);
    if (!TC_RESERVE(k->matrix.arena, k->complex_room, k->complex_capacity,
                    COMPLEX_VECTORS * size) ||
        !TC_RESERVE(k->matrix.arena, k->real_room, k->real_capacity, REAL_VECTORS * size))
        return TC_NO_MEMORY;
    tc_complex **complexes[] = {&k->right, &k->left, &k->row_border, &k->column_border};
    for (int j = 0; j < COMPLEX_VECTORS; j++)
        *complexes[j] = k->complex_room + j * size;
    double **reals[] = {
        &k->evaluated,          &k->factored,           &k->filler[0], &k->filler[1],
        &k->free_directions[0], &k->free_directions[1], &k->moved,     &k->packed};
    for (size_t j = 0; j < sizeof reals / sizeof *reals; j++)
        *reals[j] = k->real_room + j * (size_t)size;
    k->packed_scale = k->packed + 2 * size;
    k->has_vectors = k->has_borders = false;
    return TC_OK;
}

/* Whether an unknown, and the row of the same number, belong to A. */
static bool is_active(const tc_condition *k, int i)
{
    return i >= (k->kind == TC_FOLD_CONDITION ? k->orbit->drifts : k->orbit->profile);
}

/* mu^periods. Neighbouring couplings mostly ask for the same power. */
typedef struct twist {
    int periods;
    tc_complex factor;
} twist;

/* A coupling as an entry of A, whose column goes to *column. */
static tc_complex entry_of(const tc_condition *k, const double *u, tc_coupling at, twist *last,
                           int *column)
{
    int periods = 0;
    *column = tc_collocation_wrap(k->orbit, at.column, &periods);
    if (periods != last->periods && k->kind == TC_TORUS_CONDITION)
        *last = (twist){periods, tc_exp(tc_complex_of(0, periods * u[TC_ANGLE]))};
    else if (periods != last->periods && k->kind == TC_DOUBLING_CONDITION)
        *last = (twist){periods, periods % 2 ? -1 : 1};
    return at.value * last->factor;
}

/* Adds to the real or the imaginary part of a row. */
static void add_entry(tc_condition *k, int part, int column, tc_complex value)
{
    tc_sparse_add(&k->matrix, k->parts * column, part ? cimag(value) : creal(value));
    if (k->parts == 2)
        tc_sparse_add(&k->matrix, 2 * column + 1, part ? creal(value) : -cimag(value));
}

static void add_row(tc_condition *k, const double *u, int i, int part)
{
    const tc_collocation *c = k->orbit;
    int row = i - c->profile;
    if (i > 0 && !is_active(k, i)) {
        add_entry(k, part, i, 1);
        return;
    }
    if (row < 0) {
        for (int j = c->drifts; j < tc_collocation_size(c); j++)
            add_entry(k, part, j,
                      i == 0 ? conj(k->row_border[j]) : tc_collocation_mean_row(c, i)[j]);
        return;
    }
    add_entry(k, part, 0, k->column_border[i]);
    for (int j = c->drifts; j < c->profile && is_active(k, j); j++)
        add_entry(k, part, j, c->by_scalars[row * c->profile + j]);
    twist last = {0, 1};
    for (int e = c->coupling_starts[row], column = 0; e < c->coupling_starts[row + 1]; e++) {
        tc_complex value = entry_of(k, u, c->couplings[e], &last, &column);
        add_entry(k, part, column, value);
    }
}

/* The orbit has been linearized at u. */
static tc_status factor_bordered(tc_condition *k, const double *u)
{
    const tc_collocation *c = k->orbit;
    int size = tc_collocation_size(c);
    int most = 2 * c->profile * size + c->coupling_starts[tc_collocation_rows(c)];
    for (int i = 0; i < k->parts * size; i++)
        k->packed_scale[i] = is_active(k, i / k->parts) ? k->scale[i / k->parts] : 1;
    TC_TRY(
        tc_sparse_begin(&k->matrix, k->parts * size, k->parts * k->parts * most, k->packed_scale));
    for (int i = 0; i < k->parts * size; i++) {
        add_row(k, u, i / k->parts, i % k->parts);
        tc_sparse_end_row(&k->matrix);
    }
    tc_vector_copy(size, u, k->evaluated);
    return tc_sparse_factor(&k->matrix);
}

/* Solves the bordered system or its adjoint, and returns g. `vector` may be NULL. */
static tc_complex solve_bordered(tc_condition *k, bool adjoint, tc_complex *vector)
{
    double *x = k->packed;
    tc_vector_zero(k->matrix.size, x);
    x[0] = 1;
    (adjoint ? tc_sparse_solve_transposed : tc_sparse_solve)(&k->matrix, x);
    for (int i = 0; vector && i < tc_collocation_size(k->orbit); i++)
        vector[i] = !is_active(k, i) ? 0
                    : k->parts == 1  ? x[i]
                                     : tc_complex_of(x[2 * i], x[2 * i + 1]);
    return tc_complex_of(x[0], k->parts == 2 ? x[1] : 0);
}

/* The largest term of a row at the points, for a perturbation as large as the scales. */
static double row_size(const tc_condition *k, int row)
{
    const tc_collocation *c = k->orbit;
    double size = DBL_MIN;
    for (int e = c->coupling_starts[row], periods = 0; e < c->coupling_starts[row + 1]; e++)
        size = tc_max(size, fabs(c->couplings[e].value) *
                                k->scale[tc_collocation_wrap(c, c->couplings[e].column, &periods)]);
    return size;
}

/* Takes the borders from the null vectors, or at random, with entries of about 1 once scaled. */
static void choose_borders(tc_condition *k)
{
    const tc_collocation *c = k->orbit;
    int size = tc_collocation_size(c);
    tc_random random = {1};
    double right = DBL_MIN;
    double left = DBL_MIN;
    for (int i = c->drifts; i < size; i++) {
        double row = i < c->profile ? 0 : row_size(k, i - c->profile);
        tc_complex v =
            k->has_vectors ? k->right[i] / k->scale[i] : tc_random_uniform(&random, -1, 1);
        tc_complex w = k->has_vectors ? k->left[i] * row : tc_random_uniform(&random, -1, 1);
        right = tc_max(right, tc_abs1(v));
        left = tc_max(left, tc_abs1(w));
        k->row_border[i] = is_active(k, i) ? v / k->scale[i] : 0;
        k->column_border[i] = w * row;
        for (int part = 0; part < k->parts; part++)
            k->filler[part][i] = tc_random_uniform(&random, -1, 1) / size / k->scale[i];
    }
    for (int i = c->drifts; i < size; i++) {
        k->row_border[i] /= right;
        k->column_border[i] /= left;
    }
    for (int i = 0; i < c->drifts; i++)
        for (int part = 0; part < k->parts; part++)
            k->filler[part][i] = tc_random_uniform(&random, -1, 1) / k->scale[i];
}

static void find_null_vectors(tc_condition *k)
{
    solve_bordered(k, false, k->right);
    solve_bordered(k, true, k->left);
    int reals = 2 * tc_collocation_size(k->orbit);
    k->has_vectors = tc_vector_finite(reals, (const double *)k->right) &&
                     tc_vector_finite(reals, (const double *)k->left);
}

static tc_status evaluate(tc_condition *k, const double *u)
{
    TC_TRY(tc_collocation_linearize(k->orbit, u));
    if (!k->has_vectors) {
        choose_borders(k);
        TC_TRY(factor_bordered(k, u));
        find_null_vectors(k);
        k->has_borders = false;
    }
    if (!k->has_borders)
        choose_borders(k);
    k->has_borders = true;
    return factor_bordered(k, u);
}

tc_status tc_condition_residual(tc_condition *k, const double *u, const double *scale, double *f)
{
    k->scale = scale;
    TC_TRY(tc_collocation_residual(k->orbit, u, f));
    if (k->parts == 0)
        return TC_OK;
    TC_TRY(evaluate(k, u));
    solve_bordered(k, false, NULL);
    tc_vector_copy(k->parts, k->packed, f + 1);
    return tc_vector_finite(k->parts, f + 1) ? TC_OK : TC_NO_CONVERGENCE;
}

/* w^H A v, for the orbit as linearized at u. The rows of the means do not depend on u. */
static tc_complex bilinear_form(const tc_condition *k, const double *u)
{
    const tc_collocation *c = k->orbit;
    tc_complex form = 0;
    twist last = {0, 1};
    for (int row = 0; row < tc_collocation_rows(c); row++) {
        tc_complex sum = 0;
        for (int j = c->drifts; j < c->profile; j++)
            sum += c->by_scalars[row * c->profile + j] * k->right[j];
        for (int e = c->coupling_starts[row], column = 0; e < c->coupling_starts[row + 1]; e++) {
            tc_complex value = entry_of(k, u, c->couplings[e], &last, &column);
            sum += tc_times(value, k->right[column]);
        }
        form += tc_times(conj(k->left[c->profile + row]), sum);
    }
    return form;
}

static double scaled_length(const tc_condition *k, const double *v)
{
    double length = 0;
    for (int i = 0; i < tc_collocation_size(k->orbit); i++)
        length = tc_max(length, fabs(v[i]) / k->scale[i]);
    return length;
}

/* dg along a direction, at the u of the factors. NaN on failure. */
static tc_complex slope_along(tc_condition *k, const double *direction)
{
    int size = tc_collocation_size(k->orbit);
    double length = scaled_length(k, direction);
    if (length == 0)
        return 0;
    for (int i = 0; i < size; i++)
        k->moved[i] = k->factored[i] + DIFFERENCE_STEP * (direction[i] / length);
    if (!tc_vector_finite(size, k->moved) || tc_collocation_linearize(k->orbit, k->moved) != TC_OK)
        return NAN;
    return (k->base - bilinear_form(k, k->moved)) * (length / DIFFERENCE_STEP);
}

static bool is_evaluated(tc_condition *k, const double *u)
{
    for (int i = 0; k->has_borders && i < tc_collocation_size(k->orbit); i++)
        k->moved[i] = u[i] - k->evaluated[i];
    return k->has_borders && k->matrix.is_factored && scaled_length(k, k->moved) < SAME_ORBIT;
}

tc_status tc_condition_factor(tc_condition *k, const double *u, const double *border,
                              const double *scale)
{
    const double *borders[] = {border, k->filler[0], k->filler[1]};
    int size = tc_collocation_size(k->orbit);
    k->scale = scale;
    if (k->parts > 0 && !is_evaluated(k, u))
        TC_TRY(evaluate(k, u));
    TC_TRY(tc_collocation_factor(k->orbit, u, borders, scale));
    if (k->parts == 0)
        return TC_OK;
    find_null_vectors(k);
    tc_vector_copy(size, u, k->factored);
    k->base = bilinear_form(k, u);
    for (int part = 0; part < k->parts; part++) {
        tc_vector_zero(size, k->free_directions[part]);
        k->free_directions[part][1 + part] = 1;
        tc_sparse_solve(&k->orbit->matrix, k->free_directions[part]);
        k->slopes[part] = slope_along(k, k->free_directions[part]);
    }
    return tc_arena_status(k->matrix.arena);
}

void tc_condition_solve(tc_condition *k, double *b)
{
    tc_complex wanted = tc_complex_of(k->parts > 0 ? b[1] : 0, k->parts > 1 ? b[2] : 0);
    tc_vector_zero(k->parts, b + 1);
    tc_sparse_solve(&k->orbit->matrix, b);
    if (k->parts == 0)
        return;
    tc_complex missing = wanted - slope_along(k, b);
    double amounts[] = {creal(missing) / creal(k->slopes[0]), 0};
    if (k->parts == 2) { /* Cramer's rule */
        double determinant = cimag(conj(k->slopes[0]) * k->slopes[1]);
        amounts[0] = cimag(conj(missing) * k->slopes[1]) / determinant;
        amounts[1] = cimag(conj(k->slopes[0]) * missing) / determinant;
    }
    for (int part = 0; part < k->parts; part++)
        for (int i = 0; i < tc_collocation_size(k->orbit); i++)
            b[i] += amounts[part] * k->free_directions[part][i];
}
