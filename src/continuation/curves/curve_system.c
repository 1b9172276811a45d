/* The residual and the exact Jacobian of the defining systems in curve_system.h. With g(i omega)
 * = c - i omega s for each term's transfer function,
 *
 *     E = -sum M c,        O = I + sum M s.
 *
 * The Jacobian is dense. It is scaled by columns and by rows, and factored by LU. */
#include "continuation/curves/curve_system.h"

#include "equilibrium/totals.h"

static const double SINGULAR_PIVOT = 1e-14;
static const double SOLVED = 1e-12;     /* the backward error of an accurate equilibrium */
static const double STATE_WEIGHT = 0.1; /* a state may change three times as fast as a parameter */

/* Below this value of |k| times the square of the lag, the formulas for s would cancel. */
static const double SMALL_PHASE = 1e-7;

/* The residual that a least-squares solution may leave. */
static const double CONSISTENT = 1e-2; /* over the right-hand side */
static const double RESIDUAL_ROUNDING = 1e-13;

/* The scale of a state. */
static const double OF_NATURAL = 3;     /* divides the change that alters an equation */
static const double MOST_OF_PEAK = 100; /* its bounds, over the largest value so far */
static const double LEAST_OF_PEAK = 0.1;
static const double OF_TANGENT = 0.05;  /* at zero, times its rate in the parameters */
static const double LEAST_SPEED = 1e-6; /* of the parameters, for that to mean anything */

/* The even and odd parts of a transfer function, g(i omega) = c - i omega s, which are entire in k.
 * For a delay d they are cos(omega d) and sin(omega d) / omega. With them come their slopes in k,
 * and their rates along the system's. */
typedef struct tc_even_odd {
    double c, s, dc, ds, c_rate, s_rate;
} even_odd;

static even_odd split_transfer(const tc_linearization *system, int term, double k)
{
    double root = sqrt(fabs(k));
    tc_transfer g = tc_term_transfer(system, term, k > 0 ? tc_complex_of(0, root) : root, 0);
    if (k > 0) {
        double s = -cimag(g.value) / root;
        return (even_odd){creal(g.value),
                          s,
                          -cimag(g.slope) / (2 * root),
                          -(creal(g.slope) + s) / (2 * k),
                          creal(g.rate),
                          -cimag(g.rate) / root};
    }
    tc_transfer h = tc_term_transfer(system, term, -root, 0);
    double s = creal(h.value - g.value) / (2 * root);
    return (even_odd){creal(h.value + g.value) / 2,
                      s,
                      creal(h.slope - g.slope) / (4 * root),
                      -(creal(h.slope + g.slope) / 2 + s) / (2 * k),
                      creal(h.rate + g.rate) / 2,
                      creal(h.rate - g.rate) / (2 * root)};
}

/* Near k = 0, a straight line from the values there serves. */
static even_odd even_odd_at(const tc_linearization *system, int term, double k)
{
    tc_lags lags = tc_term_lags(system, term);
    double small = SMALL_PHASE / (lags.longest * lags.longest);
    if (fabs(k) >= small)
        return split_transfer(system, term, k);
    even_odd w = isfinite(small) ? split_transfer(system, term, small) : (even_odd){0};
    return (even_odd){1 + k * w.dc, lags.mean + k * w.ds, w.dc,
                      w.ds,         k / small * w.c_rate, lags.mean_rate};
}

tc_status tc_curve_system_init(tc_curve_system *cs, tc_continuer *co, tc_branch_kind kind)
{
    const tc_model *model = co->model;
    int n = model->states;
    int x = co->window.count;
    int vectors = kind == TC_HOPF_CURVE ? 2 : kind == TC_FOLD_CURVE;
    int size = x + n + vectors * n + (vectors == 2);
    *cs = (tc_curve_system){.continuer = co,
                            .steady = co->solver->steady,
                            .vectors = vectors,
                            .x = x,
                            .a = x + n,
                            .b = x + 2 * n,
                            .k = x + 3 * n,
                            .peaks = TC_NEW(co->arena, double, n + 1),
                            .system = tc_linearization_new(model, co->arena),
                            .transfers = TC_NEW(co->arena, even_odd, model->terms),
                            .matrix = TC_NEW(co->arena, double, (size_t)size *(size_t)size),
                            .factors = TC_NEW(co->arena, double, (size_t)size *(size_t)size),
                            .row_factors = TC_NEW(co->arena, double, size),
                            .left = TC_NEW(co->arena, double, size),
                            .direction = TC_NEW(co->arena, double, model->parameters + n),
                            .pivots = TC_NEW(co->arena, int, size)};
    co->frequency = vectors == 2 ? cs->k : 0;
    return tc_continuer_resize(co, size);
}

/* Unlike tc_linearize this allows a negative delay, so that a step can straddle zero. */
static bool evaluate(tc_curve_system *cs, const double *u, tc_linearization *system)
{
    const tc_model *model = cs->steady->model;
    double error =
        tc_steady_evaluate(cs->steady, tc_continuer_parameters(cs->continuer, u), u + cs->x);
    bool finite = tc_linearization_read(cs->steady, system) && isfinite(error);
    for (int t = 0; cs->vectors > 0 && t < model->terms; t++)
        cs->transfers[t] = even_odd_at(system, t, cs->vectors == 2 ? u[cs->k] : 0);
    return finite;
}

tc_status tc_curve_system_polish(tc_curve_system *cs, tc_point *point)
{
    tc_continuer *co = cs->continuer;
    int n = co->model->states;
    const double *parameters = tc_continuer_parameters(co, point->u);
    double *x = point->u + cs->x;
    double *solved = co->f;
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

/* Sets the rates along cs->direction, which holds the parameters and then the states. */
static void vary(tc_curve_system *cs, tc_linearization *system)
{
    const tc_model *model = cs->steady->model;
    tc_steady_vary(cs->steady, cs->direction, cs->direction + model->parameters);
    tc_linearization_read_rates(cs->steady, system);
}

/* The entry of cs->direction for a parameter or a state of u. */
static double *direction_of(tc_curve_system *cs, int unknown)
{
    return cs->direction + (unknown < cs->x ? cs->continuer->window.ranges[unknown].parameter
                                            : cs->steady->model->parameters + unknown - cs->x);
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
    if (!evaluate(cs, point->u, system))
        return TC_NO_CONVERGENCE;
    for (int i = 0; i < cs->a; i++)
        *direction_of(cs, i) = point->tangent[i];
    vary(cs, system);
    tc_vector_zero(model->parameters + model->states, cs->direction);
    tc_linearization_clip(system);
    return tc_vector_finite(model->entries, system->rates) ? TC_OK : TC_NO_CONVERGENCE;
}

/* Adds the part of one entry of a matrix to the two vector equations, which start at rows[0] and
 * rows[n]. It is linear in mc, kms and ms: the entry times c, k s and s, or a rate of those. */
static void add_entry(const tc_curve_system *cs, tc_entry at, const double *u,
                      const double parts[3], double *rows)
{
    double a = u[cs->a + at.column];
    double b = cs->vectors == 2 ? u[cs->b + at.column] : 0;
    rows[at.row] -= parts[0] * a + parts[1] * b;
    if (cs->vectors == 2)
        rows[cs->steady->model->states + at.row] += parts[2] * a - parts[0] * b;
}

tc_status tc_curve_system_residual(void *curve, const double *u, double *f)
{
    tc_curve_system *cs = curve;
    const tc_model *model = cs->steady->model;
    int n = model->states;
    if (!evaluate(cs, u, cs->system))
        return TC_NO_CONVERGENCE;
    double k = cs->vectors == 2 ? u[cs->k] : 0;
    tc_vector_zero(cs->continuer->size - 1, f + 1);
    tc_vector_copy(n, cs->steady->f, f + 1);
    for (int i = 0; cs->vectors == 2 && i < n; i++) {
        f[1 + n + i] = -k * u[cs->b + i];
        f[1 + 2 * n + i] = u[cs->a + i];
    }
    for (int e = 0; cs->vectors > 0 && e < model->entries; e++) {
        even_odd w = cs->transfers[model->entry_list[e].term];
        double m = cs->system->values[e];
        add_entry(cs, model->entry_list[e], u, (double[]){m * w.c, k * m * w.s, m * w.s},
                  f + 1 + n);
    }
    return TC_OK;
}

/* The column of a parameter or a state. */
static void fill_varied_column(tc_curve_system *cs, const double *u, int unknown, double *column)
{
    const tc_model *model = cs->steady->model;
    const tc_linearization *system = cs->system;
    double k = cs->vectors == 2 ? u[cs->k] : 0;
    *direction_of(cs, unknown) = 1;
    vary(cs, cs->system);
    *direction_of(cs, unknown) = 0;
    tc_vector_copy(model->states, cs->steady->f_rate, column + 1);
    for (int t = 0; cs->vectors > 0 && t < model->terms; t++) {
        if (tc_term_lags(system, t).speed > 0)
            cs->transfers[t] = even_odd_at(system, t, k);
        else
            cs->transfers[t].c_rate = cs->transfers[t].s_rate = 0;
    }
    for (int e = 0; cs->vectors > 0 && e < model->entries; e++) {
        tc_entry at = model->entry_list[e];
        even_odd w = cs->transfers[at.term];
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
        by_a[size * i + n + i] = 1;
        by_b[size * i + i] = -k;
        by_k[i] = -u[cs->b + i];
    }
    for (int e = 0; e < model->entries; e++) {
        tc_entry at = model->entry_list[e];
        even_odd w = cs->transfers[at.term];
        double m = cs->system->values[e];
        by_a[size * at.column + n + at.row] += m * w.s;
        by_b[size * at.column + at.row] -= k * m * w.s;
        by_b[size * at.column + n + at.row] -= m * w.c;
        add_entry(cs, at, u, (double[]){m * w.dc, m * (w.s + k * w.ds), m * w.ds}, by_k);
    }
}

/* Equilibrates cs->matrix, given the scales of its columns, and factors a copy. The determinant is
 * that of the matrix with its rows as they were. */
static void equilibrate_and_factor(tc_curve_system *cs, int size, const double *scales)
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

tc_status tc_curve_system_factor(void *curve, const double *u, const double *border)
{
    tc_curve_system *cs = curve;
    int size = cs->continuer->size;
    int n = cs->steady->model->states;
    if (!evaluate(cs, u, cs->system))
        return TC_NO_CONVERGENCE;
    tc_vector_zero(size * size, cs->matrix);
    for (int j = 0; j < cs->a; j++) {
        if (j < cs->x || cs->vectors > 0)
            fill_varied_column(cs, u, j, cs->matrix + size * j);
        else
            tc_vector_copy(n, cs->steady->jacobian + n * (j - cs->x), cs->matrix + size * j + 1);
    }
    if (cs->vectors > 0)
        fill_vector_columns(cs, u);
    for (int j = 0; j < size; j++)
        cs->matrix[size * j] = border[j];
    if (!tc_vector_finite(size * size, cs->matrix))
        return TC_NO_CONVERGENCE;
    equilibrate_and_factor(cs, size, cs->continuer->scale);
    return TC_OK;
}

/* On a continuum that no total explains, the matrix is singular everywhere: take the shortest
 * solution, if it is one. */
static bool solve_singular(tc_curve_system *cs, int size, double *b)
{
    double *left = cs->left;
    double given = tc_vector_largest(size, b);
    tc_vector_copy(size, b, left);
    tc_vector_copy(size * size, cs->matrix, cs->factors);
    if (tc_least_squares(&cs->steady->dense, size, cs->factors, b, SINGULAR_PIVOT) != TC_OK)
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
    if (!cs->singular)
        tc_lu_solve(size, cs->factors, cs->pivots, b);
    else if (!solve_singular(cs, size, b))
        b[0] = NAN;
    for (int i = 0; i < size; i++)
        b[i] *= cs->continuer->scale[i];
}

/* On a fold curve the held column of Delta(0) depends on the others. With Delta'(0) a in its
 * place, the determinant is a multiple of p Delta'(0) a. */
tc_log_determinant tc_curve_system_zero_root(tc_curve_system *cs, const double *u)
{
    const tc_model *model = cs->steady->model;
    int n = model->states;
    if (!evaluate(cs, u, cs->system))
        return (tc_log_determinant){0, NAN};
    tc_vector_copy(n * n, cs->steady->jacobian, cs->matrix);
    if (cs->vectors == 1) {
        double *column = cs->matrix + n * cs->held;
        double per_unit = 1 / u[cs->a + cs->held];
        for (int i = 0; i < n; i++)
            column[i] = u[cs->a + i] * per_unit;
        for (int e = 0; e < model->entries; e++) {
            tc_entry at = model->entry_list[e];
            column[at.row] +=
                cs->system->values[e] * cs->transfers[at.term].s * u[cs->a + at.column] * per_unit;
        }
    }
    equilibrate_and_factor(cs, n, cs->continuer->scale + cs->x);
    return cs->determinant;
}

/* A state is measured against the change in it that alters some equation by its own size. Where
 * all of those vanish, its past or its tangent must do. */
static void scale_states(tc_curve_system *cs)
{
    tc_continuer *co = cs->continuer;
    const tc_model *model = co->model;
    double *scale = co->scale + cs->x;
    double speed = 0;
    for (int k = 0; k < cs->x; k++)
        speed += fabs(co->here.tangent[k]) / tc_window_scale(&co->window, k, co->here.u[k]);
    for (int j = 0; j < model->states; j++)
        scale[j] = INFINITY;
    for (int e = 0; e < model->entries; e++) {
        tc_entry at = model->entry_list[e];
        double change = cs->steady->row_scale[at.row] / cs->system->sizes[e];
        if (change > 0)
            scale[at.column] = tc_min(change, scale[at.column]);
    }
    for (int j = 0; j < model->states; j++) {
        double size = fabs(co->here.u[cs->x + j]);
        double natural = isfinite(scale[j]) ? scale[j] / OF_NATURAL : 0;
        if (cs->peaks[j] == 0 && natural == 0 && speed > LEAST_SPEED)
            cs->peaks[j] = OF_TANGENT * fabs(co->here.tangent[cs->x + j]) / speed;
        cs->peaks[j] = tc_max(cs->peaks[j], size);
        if (cs->peaks[j] > 0)
            natural = tc_min(natural, MOST_OF_PEAK * cs->peaks[j]);
        scale[j] = tc_max(tc_max(size, natural), LEAST_OF_PEAK * cs->peaks[j]);
        scale[j] = scale[j] > 0 ? scale[j] : 1;
        co->weight[cs->x + j] = STATE_WEIGHT / sqrt(model->states);
    }
}

/* Divides q by its largest entry, which is then the one to hold. */
static void normalize_vectors(tc_curve_system *cs)
{
    tc_continuer *co = cs->continuer;
    int n = co->model->states;
    double *a = co->here.u + cs->a;
    double *b = co->here.u + cs->b;
    double omega = tc_curve_system_omega(cs, co->here.u);
    const double *scale = co->scale + cs->x;
    tc_complex largest = 0;
    for (int j = 0; j < n; j++) {
        tc_complex entry = tc_complex_of(a[j], omega > 0 ? omega * b[j] : 0) / scale[j];
        if (tc_abs_squared(entry) > tc_abs_squared(largest)) {
            largest = entry;
            cs->held = j;
        }
    }
    for (int j = 0; j < n; j++) {
        tc_complex q = tc_complex_of(a[j], omega > 0 ? omega * b[j] : 0) / largest;
        a[j] = creal(q);
        co->scale[cs->a + j] = scale[j];
        if (omega > 0) {
            b[j] = cimag(q) / omega;
            co->scale[cs->b + j] = tc_max(fabs(b[j]), scale[j] / sqrt(co->scale[cs->k]));
        }
    }
}

tc_status tc_curve_system_rescale(tc_curve_system *cs)
{
    tc_continuer *co = cs->continuer;
    if (!evaluate(cs, co->here.u, cs->system))
        return TC_NO_CONVERGENCE;
    scale_states(cs);
    if (cs->vectors == 2) {
        double *peak = &cs->peaks[co->model->states];
        *peak = tc_max(*peak, co->here.u[cs->k]);
        co->scale[cs->k] = tc_max(co->here.u[cs->k], LEAST_OF_PEAK * *peak);
        co->weight[cs->k] = STATE_WEIGHT / 4;
    }
    if (cs->vectors > 0)
        normalize_vectors(cs);
    return TC_OK;
}
