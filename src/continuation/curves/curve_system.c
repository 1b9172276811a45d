/* The residual and the exact Jacobian of the defining systems in curve_system.h. With g(i omega)
 * = c - i omega s for each term's transfer function,
 *
 *     E = -sum M c,        O = J + sum M s,
 *
 * where the diagonal matrix J has a 1 for each equation that gives a first derivative.
 *
 * The Jacobian is dense. It is scaled by columns and by rows, and factored by LU. */
#include "continuation/curves/curve_system.h"

#include "equilibrium/totals.h"

static const double SINGULAR_PIVOT = 1e-14;
static const double MULTIPLE_RANK =
    1e-7; /* the least singular value that counts, at a multiple root */
static const double DIFFERENCE = 1e-5; /* over the scale of an unknown */
static const double SOLVED = 1e-12;    /* the backward error of an accurate equilibrium */

/* The residual that a least-squares solution may leave. */
static const double CONSISTENT = 1e-2; /* over the right-hand side */
static const double RESIDUAL_ROUNDING = 1e-13;

tc_status tc_curve_system_init(tc_curve_system *cs, tc_continuer *co, tc_branch_kind kind, int mode)
{
    const tc_model *model = co->model;
    int n = model->states;
    int x = co->window.count;
    int vectors = kind == TC_HOPF_CURVE ? 2 : kind != TC_EQUILIBRIA;
    int size = vectors == 2 || kind == TC_BRANCH_POINT_CURVE ? x + 3 * n + 1 : x + n + vectors * n;
    *cs = (tc_curve_system){.continuer = co,
                            .steady = co->solver->steady,
                            .kind = kind,
                            .mode = mode,
                            .vectors = vectors,
                            .x = x,
                            .a = x + n,
                            .b = x + 2 * n,
                            .k = x + 3 * n,
                            .peaks = TC_NEW(co->arena, double, n + 1),
                            .system = tc_linearization_new(model, co->arena),
                            .transfers = TC_NEW(co->arena, tc_even_odd, model->terms),
                            .matrix = TC_NEW(co->arena, double, (size_t)size *(size_t)size),
                            .factors = TC_NEW(co->arena, double, (size_t)size *(size_t)size),
                            .row_factors = TC_NEW(co->arena, double, size),
                            .left = TC_NEW(co->arena, double, size),
                            .shifted = TC_NEW(co->arena, double, size),
                            .sides = TC_NEW(co->arena, double, size),
                            .direction = TC_NEW(co->arena, double, model->parameters + n),
                            .pivots = TC_NEW(co->arena, int, size)};
    co->frequency = vectors == 2 ? cs->k : 0;
    if (kind == TC_BRANCH_POINT_CURVE)
        tc_branch_point_init(cs, size);
    return tc_continuer_resize(co, size);
}

static tc_even_odd transfer_at(const tc_curve_system *cs, const tc_linearization *system, int term,
                               const double *u)
{
    return cs->vectors == 2 ? tc_even_odd_at(system, term, cs->mode, u[cs->k])
                            : tc_even_odd_at_zero(system, term, cs->mode);
}

static double mass(const tc_curve_system *cs, int row)
{
    return cs->steady->model->left_sides[row] == TC_FIRST_DERIVATIVE;
}

/* With a Dirichlet boundary there is no uniform mode, and the equilibrium's equation is x = 0. */
static bool is_pinned(const tc_curve_system *cs)
{
    return cs->steady->model->boundary == TC_DIRICHLET;
}

bool tc_curve_system_evaluate(tc_curve_system *cs, const double *u, tc_linearization *system)
{
    const tc_model *model = cs->steady->model;
    double error =
        tc_steady_evaluate(cs->steady, tc_continuer_parameters(cs->continuer, u), u + cs->x);
    bool finite = tc_linearization_read(cs->steady, system) && isfinite(error);
    for (int t = 0; cs->vectors > 0 && t < model->terms; t++)
        cs->transfers[t] = transfer_at(cs, system, t, u);
    return finite && !(is_pinned(cs) && error > SOLVED);
}

double tc_curve_system_margin(void *curve, const double *u, int term)
{
    tc_curve_system *cs = curve;
    tc_continuer *co = cs->continuer;
    if (co->model->discrete)
        return tc_term_margin_at(co->model, tc_continuer_parameters(co, u), term, co->registers);
    tc_curve_system_evaluate(cs, u, cs->system);
    return tc_term_margin(cs->system, term);
}

tc_status tc_curve_system_polish(tc_curve_system *cs, tc_point *point)
{
    tc_continuer *co = cs->continuer;
    int n = co->model->states;
    const double *parameters = tc_continuer_parameters(co, point->u);
    double *x = point->u + cs->x;
    double *solved = co->f;
    if (cs->kind == TC_BRANCH_POINT_CURVE) { /* Newton's method for x alone is singular there */
        tc_branch_point_keep_zeros(cs, point);
        return TC_OK;
    }
    tc_vector_copy(n, x, solved);
    bool in_doubt = cs->steady->totals.count > 0 && tc_least_component(n, x) < 0; /* of its sign */
    if ((tc_steady_evaluate(cs->steady, parameters, x) <= SOLVED && !in_doubt) ||
        tc_steady_solve(cs->steady, parameters, solved) != TC_OK)
        return TC_OK;
    for (int j = 0; j < n; j++)
        if (fabs(solved[j] - x[j]) > co->type->rounding * co->scale[cs->x + j])
            return TC_OK;
    tc_vector_copy(n, solved, x);
    return tc_continuer_tangent(co, point);
}

/* The entry for a parameter or a state of u in cs->direction, which has all the parameters and then
 * the states. */
static double *direction_of(tc_curve_system *cs, int unknown)
{
    return cs->direction + (unknown < cs->x ? cs->continuer->window.ranges[unknown].parameter
                                            : cs->steady->model->parameters + unknown - cs->x);
}

const double *tc_curve_system_f_rate(tc_curve_system *cs, const double *along)
{
    const tc_model *model = cs->steady->model;
    for (int i = 0; i < cs->a; i++)
        *direction_of(cs, i) = along[i];
    tc_steady_vary(cs->steady, cs->direction, cs->direction + model->parameters);
    tc_vector_zero(model->parameters + model->states, cs->direction);
    return cs->steady->f_rate;
}

void tc_curve_system_hold_totals(tc_curve_system *cs, const double *u)
{
    for (int i = 0; i < cs->x; i++)
        *direction_of(cs, i) = 1;
    tc_totals_hold(cs->steady, tc_continuer_parameters(cs->continuer, u), u + cs->x, cs->direction);
    tc_vector_zero(cs->steady->model->parameters, cs->direction);
}

tc_status tc_curve_system_linearize(tc_curve_system *cs, const tc_point *point,
                                    tc_linearization *system)
{
    const tc_model *model = cs->steady->model;
    if (!tc_curve_system_evaluate(cs, point->u, system))
        return TC_NO_CONVERGENCE;
    tc_curve_system_f_rate(cs, point->tangent);
    tc_linearization_read_rates(cs->steady, system);
    tc_linearization_clip(system);
    return tc_vector_finite(model->entries, system->rates) ? TC_OK : TC_NO_CONVERGENCE;
}

/* Adds the part of one entry of a matrix to the two vector equations, which start at rows[0] and
 * rows[n]. It is linear in mc, kms and ms: the entry times c, k s and s, or a rate of those. */
static void add_entry(const tc_curve_system *cs, tc_entry at, const double *u,
                      const double parts[3], double *rows)
{
    double a = u[cs->a + at.column];
    rows[at.row] -= parts[0] * a;
    if (cs->vectors < 2)
        return;
    double b = u[cs->b + at.column];
    rows[at.row] -= parts[1] * b;
    rows[cs->steady->model->states + at.row] += parts[2] * a - parts[0] * b;
}

/* With a conserved total, Delta(0) always has a null vector. At a fold that vector also keeps the
 * total, and this condition takes the place of the equation that the total makes redundant. */
static int totals_of_fold(const tc_curve_system *cs)
{
    return cs->kind == TC_FOLD_CURVE ? cs->steady->totals.count : 0;
}

static double change_of_total(const tc_curve_system *cs, int m, const double *u)
{
    int n = cs->steady->model->states;
    double sum = 0;
    for (int j = 0; j < n; j++)
        sum += cs->steady->jacobian[cs->steady->totals.rows[m] + n * j] * u[cs->a + j];
    return sum;
}

tc_status tc_curve_system_residual(void *curve, const double *u, double *f)
{
    tc_curve_system *cs = curve;
    const tc_model *model = cs->steady->model;
    int n = model->states;
    if (!tc_curve_system_evaluate(cs, u, cs->system))
        return TC_NO_CONVERGENCE;
    double k = cs->vectors == 2 ? u[cs->k] : 0;
    tc_vector_zero(cs->continuer->size - 1, f + 1);
    tc_vector_copy(n, is_pinned(cs) ? u + cs->x : cs->steady->f, f + 1);
    if (cs->kind == TC_BRANCH_POINT_CURVE) {
        tc_branch_point_residual(cs, u, f);
        return TC_OK;
    }
    for (int i = 0; cs->vectors == 2 && i < n; i++) {
        f[1 + n + i] = -mass(cs, i) * k * u[cs->b + i];
        f[1 + 2 * n + i] = mass(cs, i) * u[cs->a + i];
    }
    for (int e = 0; cs->vectors > 0 && e < model->entries; e++) {
        tc_even_odd w = cs->transfers[model->entry_list[e].term];
        double m = cs->system->values[e];
        add_entry(cs, model->entry_list[e], u, (double[]){m * w.c, k * m * w.s, m * w.s},
                  f + 1 + n);
    }
    for (int m = 0; m < totals_of_fold(cs); m++)
        f[1 + n + cs->steady->totals.rows[m]] = change_of_total(cs, m, u);
    return TC_OK;
}

/* The column of a parameter or a state. */
static void fill_varied_column(tc_curve_system *cs, const double *u, int unknown, double *column)
{
    const tc_model *model = cs->steady->model;
    const tc_linearization *system = cs->system;
    double k = cs->vectors == 2 ? u[cs->k] : 0;
    *direction_of(cs, unknown) = 1;
    tc_steady_vary(cs->steady, cs->direction, cs->direction + model->parameters);
    tc_linearization_read_rates(cs->steady, cs->system);
    *direction_of(cs, unknown) = 0;
    tc_vector_copy(model->states, cs->steady->f_rate, column + 1);
    for (int t = 0; cs->vectors > 0 && t < model->terms; t++) {
        if (!model->discrete || tc_term_lags(system, t).speed > 0)
            cs->transfers[t] = transfer_at(cs, system, t, u);
        else
            cs->transfers[t].c_rate = cs->transfers[t].s_rate = 0;
    }
    for (int e = 0; cs->vectors > 0 && e < model->entries; e++) {
        tc_entry at = model->entry_list[e];
        tc_even_odd w = cs->transfers[at.term];
        double mc = system->rates[e] * w.c + system->values[e] * w.c_rate;
        double ms = system->rates[e] * w.s + system->values[e] * w.s_rate;
        add_entry(cs, at, u, (double[]){mc, k * ms, ms}, column + 1 + model->states);
    }
}

static void fill_vector_columns(tc_curve_system *cs, const double *u)
{
    const tc_model *model = cs->steady->model;
    int n = model->states;
    int size = cs->continuer->size;
    double *by_a = cs->matrix + size * cs->a + 1 + n;
    by_a[size * cs->held + cs->vectors * n] = 1;
    for (int e = 0; e < model->entries; e++) {
        tc_entry at = model->entry_list[e];
        by_a[size * at.column + at.row] -= cs->system->values[e] * cs->transfers[at.term].c;
    }
    if (cs->vectors < 2)
        return;
    double k = u[cs->k];
    double *by_b = by_a + size * n;
    double *by_k = by_b + size * n;
    by_b[size * cs->held + 2 * n + 1] = 1;
    for (int i = 0; i < n; i++) {
        by_a[size * i + n + i] = mass(cs, i);
        by_b[size * i + i] = -mass(cs, i) * k;
        by_k[i] = -mass(cs, i) * u[cs->b + i];
    }
    for (int e = 0; e < model->entries; e++) {
        tc_entry at = model->entry_list[e];
        tc_even_odd w = cs->transfers[at.term];
        double m = cs->system->values[e];
        by_a[size * at.column + n + at.row] += m * w.s;
        by_b[size * at.column + at.row] -= k * m * w.s;
        by_b[size * at.column + n + at.row] -= m * w.c;
        add_entry(cs, at, u, (double[]){m * w.dc, m * (w.s + k * w.ds), m * w.ds}, by_k);
    }
}

void tc_curve_system_factor_matrix(tc_curve_system *cs, int size, const double *scales)
{
    for (int i = 0; i < size; i++) {
        double largest = 0;
        for (int j = 0; j < size; j++)
            largest = tc_max(largest, fabs(cs->matrix[i + size * j] *= scales[j]));
        cs->row_factors[i] = largest > DBL_MIN ? 1 / largest : 1;
        for (int j = 0; j < size; j++)
            cs->matrix[i + size * j] *= cs->row_factors[i];
    }
    tc_vector_copy(size * size, cs->matrix, cs->factors);
    cs->singular = !(tc_lu_factor(size, cs->factors, cs->pivots) > SINGULAR_PIVOT);
    tc_log_determinant determinant = {tc_lu_sign(size, cs->factors, cs->pivots), 0};
    for (int i = 0; i < size; i++)
        determinant.log += log(fabs(cs->factors[i + size * i]) / cs->row_factors[i]);
    cs->determinant = cs->singular ? (tc_log_determinant){0, 0} : determinant;
}

static void fill_jacobian(tc_curve_system *cs, const double *u)
{
    int size = cs->continuer->size;
    int n = cs->steady->model->states;
    for (int j = 0; j < cs->a; j++) {
        double *column = cs->matrix + size * j;
        if (j < cs->x || cs->vectors > 0)
            fill_varied_column(cs, u, j, column);
        else
            tc_vector_copy(n, cs->steady->jacobian + n * (j - cs->x), column + 1);
        for (int i = 0; is_pinned(cs) && i < n; i++)
            column[1 + i] = j == cs->x + i;
    }
    if (cs->vectors > 0)
        fill_vector_columns(cs, u);
}

tc_status tc_curve_system_difference(tc_curve_system *cs, const double *u, int unknown)
{
    int size = cs->continuer->size;
    double *column = cs->matrix + size * unknown;
    double h = DIFFERENCE * cs->continuer->scale[unknown];
    tc_vector_copy(size, u, cs->shifted);
    for (int side = -1; side <= 1; side += 2) {
        cs->shifted[unknown] = u[unknown] + side * h;
        TC_TRY(tc_curve_system_residual(cs, cs->shifted, cs->sides));
        for (int i = 1 + cs->steady->model->states; i < size; i++)
            column[i] = (side > 0 ? column[i] : 0) + side * cs->sides[i] / (2 * h);
    }
    return TC_OK;
}

static tc_status fill_rows_of_totals(tc_curve_system *cs, const double *u)
{
    int size = cs->continuer->size;
    int n = cs->steady->model->states;
    for (int m = 0; m < totals_of_fold(cs); m++) {
        int row = cs->steady->totals.rows[m];
        for (int j = 0; j < n; j++)
            cs->matrix[1 + n + row + size * (cs->a + j)] = cs->steady->jacobian[row + n * j];
    }
    for (int j = 0; totals_of_fold(cs) > 0 && j < cs->a; j++)
        TC_TRY(tc_curve_system_difference(cs, u, j));
    return TC_OK;
}

tc_status tc_curve_system_factor(void *curve, const double *u, const double *border)
{
    tc_curve_system *cs = curve;
    int size = cs->continuer->size;
    if (!tc_curve_system_evaluate(cs, u, cs->system))
        return TC_NO_CONVERGENCE;
    tc_vector_zero(size * size, cs->matrix);
    if (cs->kind == TC_BRANCH_POINT_CURVE)
        TC_TRY(tc_branch_point_jacobian(cs, u));
    else
        fill_jacobian(cs, u);
    TC_TRY(fill_rows_of_totals(cs, u));
    for (int j = 0; j < size; j++)
        cs->matrix[size * j] = border[j];
    if (!tc_vector_finite(size * size, cs->matrix))
        return TC_NO_CONVERGENCE;
    tc_curve_system_factor_matrix(cs, size, cs->continuer->scale);
    return TC_OK;
}

/* On a continuum that no total explains, or at a multiple root, the matrix is singular everywhere:
 * take the shortest solution, if it is one. */
static bool solve_singular(tc_curve_system *cs, int size, double *b)
{
    double *left = cs->left;
    double given = tc_vector_largest(size, b);
    tc_vector_copy(size, b, left);
    tc_vector_copy(size * size, cs->matrix, cs->factors);
    if (tc_least_squares(&cs->steady->dense, size, cs->factors, b,
                         cs->is_multiple ? MULTIPLE_RANK : SINGULAR_PIVOT) != TC_OK)
        return false;
    for (int i = 0; i < size; i++) {
        for (int j = 0; j < size; j++)
            left[i] -= cs->matrix[i + size * j] * b[j];
        if (fabs(left[i]) > CONSISTENT * given + RESIDUAL_ROUNDING)
            return false;
    }
    return true;
}

void tc_curve_system_solve(void *curve, double *b)
{
    tc_curve_system *cs = curve;
    int size = cs->continuer->size;
    for (int i = 0; i < size; i++)
        b[i] *= cs->row_factors[i];
    if (!cs->singular && !cs->is_multiple)
        tc_lu_solve(size, cs->factors, cs->pivots, b);
    else if (!solve_singular(cs, size, b))
        b[0] = NAN;
    for (int i = 0; i < size; i++)
        b[i] *= cs->continuer->scale[i];
}

/* Sets cs->matrix to -Delta(0) of a mode. In mode 0 that is the equilibrium's own Jacobian, in
 * which conserved totals replace some rows. */
static void assemble_at_zero(tc_curve_system *cs, int mode)
{
    const tc_model *model = cs->steady->model;
    int n = model->states;
    tc_vector_copy(n * n, cs->steady->jacobian, cs->matrix);
    if (mode == 0)
        return;
    tc_vector_zero(n * n, cs->matrix);
    for (int e = 0; e < model->entries; e++) {
        tc_entry at = model->entry_list[e];
        cs->matrix[at.row + n * at.column] +=
            cs->system->values[e] * tc_even_odd_at_zero(cs->system, at.term, mode).c;
    }
}

/* Where the curve has a zero root, the held column of Delta(0) depends on the others. With
 * Delta'(0) a in its place, the determinant is a multiple of p Delta'(0) a. */
static void deflate(tc_curve_system *cs, const double *u)
{
    const tc_model *model = cs->steady->model;
    const tc_totals *totals = &cs->steady->totals;
    double *column = cs->matrix + model->states * cs->held;
    double per_unit = 1 / u[cs->a + cs->held];
    for (int i = 0; i < model->states; i++)
        column[i] = mass(cs, i) * u[cs->a + i] * per_unit;
    for (int e = 0; e < model->entries; e++) {
        tc_entry at = model->entry_list[e];
        column[at.row] +=
            cs->system->values[e] * cs->transfers[at.term].s * u[cs->a + at.column] * per_unit;
    }
    /* The row of a total with the law l stands for l Delta / lambda, whose slope is l Delta'' / 2.
     */
    for (int m = 0; cs->mode == 0 && m < totals->count; m++) {
        column[totals->rows[m]] = 0;
        for (int e = 0; e < model->entries; e++) {
            tc_entry at = model->entry_list[e];
            column[totals->rows[m]] +=
                totals->laws[at.row + model->states * m] * cs->system->values[e] *
                tc_even_odd_at(cs->system, at.term, 0, 0).dc * u[cs->a + at.column] * per_unit;
        }
    }
}

tc_log_determinant tc_curve_system_zero_root(tc_curve_system *cs, const double *u, int mode)
{
    if (!tc_curve_system_evaluate(cs, u, cs->system))
        return cs->determinant = (tc_log_determinant){0, NAN};
    assemble_at_zero(cs, mode);
    if (cs->vectors == 1 && mode == cs->mode)
        deflate(cs, u);
    tc_curve_system_factor_matrix(cs, cs->steady->model->states, cs->continuer->scale + cs->x);
    return cs->determinant;
}

tc_log_determinant tc_curve_system_constraints(tc_curve_system *cs, const double *u)
{
    if (!tc_curve_system_evaluate(cs, u, cs->system))
        return cs->determinant = (tc_log_determinant){0, NAN};
    tc_constraint_matrix(cs->system, cs->matrix);
    tc_curve_system_factor_matrix(cs, cs->steady->model->states, cs->continuer->scale + cs->x);
    return cs->determinant;
}
