#include "continuation/curves/curve_system.h"

#include "equilibrium/totals.h"

static const double SINGULAR_PIVOT = 1e-14;
static const double SOLVED = 1e-12;     /* the backward error of an accurate equilibrium */
static const double STATE_WEIGHT = 0.1; /* a state may change three times as fast as a parameter */

/* Below this value of |k| times the square of the lag, the formulas for s would cancel. */
static const double SMALL_PHASE = 1e-7;

/* The even and odd parts of a transfer function, g(i omega) = c - i omega s, which are entire in k.
 * For a delay d they are cos(omega d) and sin(omega d) / omega. With them come their slopes in k,
 * and their rates along the system's. */
typedef struct tc_wave {
    double c, s, dc, ds, c_rate, s_rate;
} wave;

static wave split_transfer(const tc_linearization *system, int term, double k)
{
    double root = sqrt(fabs(k));
    tc_transfer g = tc_term_transfer(system, term, k > 0 ? tc_complex_of(0, root) : root);
    if (k > 0) {
        double s = -cimag(g.value) / root;
        return (wave){creal(g.value),
                      s,
                      -cimag(g.slope) / (2 * root),
                      -(creal(g.slope) + s) / (2 * k),
                      creal(g.rate),
                      -cimag(g.rate) / root};
    }
    tc_transfer h = tc_term_transfer(system, term, -root);
    double s = creal(h.value - g.value) / (2 * root);
    return (wave){creal(h.value + g.value) / 2,
                  s,
                  creal(h.slope - g.slope) / (4 * root),
                  -(creal(h.slope + g.slope) / 2 + s) / (2 * k),
                  creal(h.rate + g.rate) / 2,
                  creal(h.rate - g.rate) / (2 * root)};
}

/* Near k = 0, a straight line from the values there serves. */
static wave wave_at(const tc_linearization *system, int term, double k)
{
    tc_lags lags = tc_term_lags(system, term);
    double small = SMALL_PHASE / (lags.longest * lags.longest);
    if (fabs(k) >= small)
        return split_transfer(system, term, k);
    wave w = isfinite(small) ? split_transfer(system, term, small) : (wave){0};
    return (wave){1 + k * w.dc, lags.mean + k * w.ds, w.dc,
                  w.ds,         k / small * w.c_rate, lags.mean_rate};
}

tc_status tc_curve_system_init(tc_curve_system *l, tc_continuer *st, tc_steady *steady,
                               tc_branch_kind kind)
{
    const tc_model *model = st->model;
    int n = model->states;
    int x = st->window.count;
    int vectors = kind == TC_HOPF_CURVE ? 2 : kind == TC_FOLD_CURVE;
    int size = x + n + vectors * n + (vectors == 2);
    *l = (tc_curve_system){.stepper = st,
                           .steady = steady,
                           .vectors = vectors,
                           .x = x,
                           .a = x + n,
                           .b = x + 2 * n,
                           .k = x + 3 * n,
                           .peaks = TC_NEW(st->arena, double, n + 1),
                           .system = tc_linearization_new(model, st->arena),
                           .waves = TC_NEW(st->arena, wave, model->terms),
                           .matrix = TC_NEW(st->arena, double, (size_t)size *(size_t)size),
                           .factors = TC_NEW(st->arena, double, (size_t)size *(size_t)size),
                           .row_factors = TC_NEW(st->arena, double, size),
                           .left = TC_NEW(st->arena, double, size),
                           .direction = TC_NEW(st->arena, double, model->parameters + n),
                           .pivots = TC_NEW(st->arena, int, size)};
    st->frequency = vectors == 2 ? l->k : 0;
    return tc_continuer_resize(st, size);
}

/* Unlike tc_linearize this allows a negative delay, so that a step can straddle zero. */
static bool evaluate(tc_curve_system *l, const double *u, tc_linearization *system)
{
    const tc_model *model = l->steady->model;
    double error = tc_steady_evaluate(l->steady, tc_continuer_parameters(l->stepper, u), u + l->x);
    bool finite = tc_linearization_read(l->steady, system) && isfinite(error);
    for (int t = 0; l->vectors > 0 && t < model->terms; t++)
        l->waves[t] = wave_at(system, t, l->vectors == 2 ? u[l->k] : 0);
    return finite;
}

tc_status tc_curve_system_polish(tc_curve_system *l, tc_point *point)
{
    tc_continuer *st = l->stepper;
    int n = st->model->states;
    const double *parameters = tc_continuer_parameters(st, point->u);
    double *x = point->u + l->x;
    double *solved = st->f;
    tc_vector_copy(n, x, solved);
    bool in_doubt = l->steady->totals.count > 0 && tc_least_component(n, x) < 0; /* of its sign */
    if ((tc_steady_evaluate(l->steady, parameters, x) <= SOLVED && !in_doubt) ||
        tc_steady_solve(l->steady, parameters, solved) != TC_OK)
        return TC_OK;
    for (int j = 0; j < n; j++)
        if (fabs(solved[j] - x[j]) > st->type->noise * st->scale[l->x + j])
            return TC_OK;
    tc_vector_copy(n, solved, x);
    return tc_continuer_tangent(st, point);
}

/* Sets the rates along l->direction, which holds the parameters and then the states. */
static void vary(tc_curve_system *l, tc_linearization *system)
{
    const tc_model *model = l->steady->model;
    tc_steady_vary(l->steady, l->direction, l->direction + model->parameters);
    tc_linearization_read_rates(l->steady, system);
}

/* The entry of l->direction for a parameter or a state of u. */
static double *direction_of(tc_curve_system *l, int unknown)
{
    return l->direction + (unknown < l->x ? l->stepper->window.ranges[unknown].parameter
                                          : l->steady->model->parameters + unknown - l->x);
}

void tc_curve_system_hold_totals(tc_curve_system *l, const double *u)
{
    for (int i = 0; i < l->x; i++)
        *direction_of(l, i) = 1;
    tc_totals_hold(l->steady, tc_continuer_parameters(l->stepper, u), u + l->x, l->direction);
    tc_vector_zero(l->steady->model->parameters, l->direction);
}

tc_status tc_curve_system_linearize(tc_curve_system *l, const tc_point *point,
                                    tc_linearization *system)
{
    const tc_model *model = l->steady->model;
    if (!evaluate(l, point->u, system))
        return TC_NO_CONVERGENCE;
    for (int i = 0; i < l->a; i++)
        *direction_of(l, i) = point->tangent[i];
    vary(l, system);
    tc_vector_zero(model->parameters + model->states, l->direction);
    tc_linearization_clip(system);
    return tc_vector_finite(model->entries, system->rates) ? TC_OK : TC_NO_CONVERGENCE;
}

/* Adds the part of one entry of a matrix to the two vector equations, which start at rows[0] and
 * rows[n]. It is linear in mc, kms and ms: the entry times c, k s and s, or a rate of those. */
static void add_entry(const tc_curve_system *l, tc_entry at, const double *u, const double parts[3],
                      double *rows)
{
    double a = u[l->a + at.column];
    double b = l->vectors == 2 ? u[l->b + at.column] : 0;
    rows[at.row] -= parts[0] * a + parts[1] * b;
    if (l->vectors == 2)
        rows[l->steady->model->states + at.row] += parts[2] * a - parts[0] * b;
}

tc_status tc_curve_system_residual(void *locus, const double *u, double *f)
{
    tc_curve_system *l = locus;
    const tc_model *model = l->steady->model;
    int n = model->states;
    if (!evaluate(l, u, l->system))
        return TC_NO_CONVERGENCE;
    double k = l->vectors == 2 ? u[l->k] : 0;
    tc_vector_zero(l->stepper->size - 1, f + 1);
    tc_vector_copy(n, l->steady->f, f + 1);
    for (int i = 0; l->vectors == 2 && i < n; i++) {
        f[1 + n + i] = -k * u[l->b + i];
        f[1 + 2 * n + i] = u[l->a + i];
    }
    for (int e = 0; l->vectors > 0 && e < model->entries; e++) {
        wave w = l->waves[model->entry_list[e].term];
        double m = l->system->values[e];
        add_entry(l, model->entry_list[e], u, (double[]){m * w.c, k * m * w.s, m * w.s}, f + 1 + n);
    }
    return TC_OK;
}

/* The column of a parameter or a state. */
static void fill_varied_column(tc_curve_system *l, const double *u, int unknown, double *column)
{
    const tc_model *model = l->steady->model;
    const tc_linearization *system = l->system;
    double k = l->vectors == 2 ? u[l->k] : 0;
    *direction_of(l, unknown) = 1;
    vary(l, l->system);
    *direction_of(l, unknown) = 0;
    tc_vector_copy(model->states, l->steady->f_rate, column + 1);
    for (int t = 0; l->vectors > 0 && t < model->terms; t++) {
        if (tc_term_lags(system, t).speed > 0)
            l->waves[t] = wave_at(system, t, k);
        else
            l->waves[t].c_rate = l->waves[t].s_rate = 0;
    }
    for (int e = 0; l->vectors > 0 && e < model->entries; e++) {
        tc_entry at = model->entry_list[e];
        wave w = l->waves[at.term];
        double mc = system->rates[e] * w.c + system->values[e] * w.c_rate;
        double ms = system->rates[e] * w.s + system->values[e] * w.s_rate;
        add_entry(l, at, u, (double[]){mc, k * ms, ms}, column + 1 + model->states);
    }
}

static void fill_vector_columns(tc_curve_system *l, const double *u)
{
    const tc_model *model = l->steady->model;
    int n = model->states;
    int size = l->stepper->size;
    double *by_a = l->matrix + size * l->a + 1 + n;
    by_a[size * l->held + l->vectors * n] = 1;
    for (int e = 0; e < model->entries; e++) {
        tc_entry at = model->entry_list[e];
        by_a[size * at.column + at.row] -= l->system->values[e] * l->waves[at.term].c;
    }
    if (l->vectors < 2)
        return;
    double k = u[l->k];
    double *by_b = by_a + size * n;
    double *by_k = by_b + size * n;
    by_b[size * l->held + 2 * n + 1] = 1;
    for (int i = 0; i < n; i++) {
        by_a[size * i + n + i] = 1;
        by_b[size * i + i] = -k;
        by_k[i] = -u[l->b + i];
    }
    for (int e = 0; e < model->entries; e++) {
        tc_entry at = model->entry_list[e];
        wave w = l->waves[at.term];
        double m = l->system->values[e];
        by_a[size * at.column + n + at.row] += m * w.s;
        by_b[size * at.column + at.row] -= k * m * w.s;
        by_b[size * at.column + n + at.row] -= m * w.c;
        add_entry(l, at, u, (double[]){m * w.dc, m * (w.s + k * w.ds), m * w.ds}, by_k);
    }
}

/* Equilibrates l->matrix, given the scales of its columns, and factors a copy. The determinant is
 * that of the matrix with its rows as they were. */
static void equilibrate_and_factor(tc_curve_system *l, int size, const double *scales)
{
    tc_determinant determinant = {1, 0};
    for (int i = 0; i < size; i++) {
        double largest = 0;
        for (int j = 0; j < size; j++)
            largest = tc_max(largest, fabs(l->matrix[i + size * j] *= scales[j]));
        l->row_factors[i] = largest > DBL_MIN ? 1 / largest : 1;
        for (int j = 0; j < size; j++)
            l->matrix[i + size * j] *= l->row_factors[i];
    }
    tc_vector_copy(size * size, l->matrix, l->factors);
    l->singular = !(tc_lu_factor(size, l->factors, l->pivots) > SINGULAR_PIVOT);
    for (int i = 0; i < size; i++) {
        double pivot = l->factors[i + size * i];
        determinant.sign *= l->pivots[i] == i + 1 ? tc_sign(pivot) : -tc_sign(pivot);
        determinant.log += log(fabs(pivot) / l->row_factors[i]);
    }
    l->determinant = l->singular ? (tc_determinant){0, 0} : determinant;
}

tc_status tc_curve_system_factor(void *locus, const double *u, const double *border)
{
    tc_curve_system *l = locus;
    int size = l->stepper->size;
    int n = l->steady->model->states;
    if (!evaluate(l, u, l->system))
        return TC_NO_CONVERGENCE;
    tc_vector_zero(size * size, l->matrix);
    for (int j = 0; j < l->a; j++) {
        if (j < l->x || l->vectors > 0)
            fill_varied_column(l, u, j, l->matrix + size * j);
        else
            tc_vector_copy(n, l->steady->jacobian + n * (j - l->x), l->matrix + size * j + 1);
    }
    if (l->vectors > 0)
        fill_vector_columns(l, u);
    for (int j = 0; j < size; j++)
        l->matrix[size * j] = border[j];
    if (!tc_vector_finite(size * size, l->matrix))
        return TC_NO_CONVERGENCE;
    equilibrate_and_factor(l, size, l->stepper->scale);
    return TC_OK;
}

/* On a continuum that no total explains, the matrix is singular everywhere: take the shortest
 * solution, if it is one. */
static bool solve_singular(tc_curve_system *l, int size, double *b)
{
    double *left = l->left;
    double given = 0;
    tc_vector_copy(size, b, left);
    tc_vector_copy(size * size, l->matrix, l->factors);
    if (tc_least_squares(&l->steady->dense, size, l->factors, b, SINGULAR_PIVOT) != TC_OK)
        return false;
    for (int i = 0; i < size; i++)
        given = tc_max(given, fabs(left[i]));
    for (int i = 0; i < size; i++) {
        for (int j = 0; j < size; j++)
            left[i] -= l->matrix[i + size * j] * b[j];
        if (fabs(left[i]) > 1e-2 * given + 1e-13)
            return false;
    }
    return true;
}

void tc_curve_system_solve(void *locus, double *b)
{
    tc_curve_system *l = locus;
    int size = l->stepper->size;
    for (int i = 0; i < size; i++)
        b[i] *= l->row_factors[i];
    if (!l->singular)
        tc_lu_solve(size, l->factors, l->pivots, b);
    else if (!solve_singular(l, size, b))
        b[0] = NAN;
    for (int i = 0; i < size; i++)
        b[i] *= l->stepper->scale[i];
}

/* On a fold curve the held column of Delta(0) depends on the others. With Delta'(0) a in its
 * place, the determinant is a multiple of p Delta'(0) a. */
tc_determinant tc_curve_system_zero_root(tc_curve_system *l, const double *u)
{
    const tc_model *model = l->steady->model;
    int n = model->states;
    if (!evaluate(l, u, l->system))
        return (tc_determinant){0, NAN};
    tc_vector_copy(n * n, l->steady->jacobian, l->matrix);
    if (l->vectors == 1) {
        double *column = l->matrix + n * l->held;
        double per_unit = 1 / u[l->a + l->held];
        for (int i = 0; i < n; i++)
            column[i] = u[l->a + i] * per_unit;
        for (int e = 0; e < model->entries; e++) {
            tc_entry at = model->entry_list[e];
            column[at.row] +=
                l->system->values[e] * l->waves[at.term].s * u[l->a + at.column] * per_unit;
        }
    }
    equilibrate_and_factor(l, n, l->stepper->scale + l->x);
    return l->determinant;
}

/* A state is measured against the change in it that alters some equation by its own size. Where
 * all of those vanish, its past or its tangent must do. */
static void scale_states(tc_curve_system *l)
{
    tc_continuer *st = l->stepper;
    const tc_model *model = st->model;
    double *scale = st->scale + l->x;
    double speed = 0;
    for (int k = 0; k < l->x; k++)
        speed += fabs(st->here.tangent[k]) / tc_window_scale(&st->window, k, st->here.u[k]);
    for (int j = 0; j < model->states; j++)
        scale[j] = INFINITY;
    for (int e = 0; e < model->entries; e++) {
        tc_entry at = model->entry_list[e];
        double change = l->steady->row_scale[at.row] / l->system->sizes[e];
        if (change > 0)
            scale[at.column] = tc_min(change, scale[at.column]);
    }
    for (int j = 0; j < model->states; j++) {
        double size = fabs(st->here.u[l->x + j]);
        double natural = isfinite(scale[j]) ? scale[j] / 3 : 0;
        if (l->peaks[j] == 0 && natural == 0 && speed > 1e-6)
            l->peaks[j] = 0.05 * fabs(st->here.tangent[l->x + j]) / speed;
        l->peaks[j] = tc_max(l->peaks[j], size);
        if (l->peaks[j] > 0)
            natural = tc_min(natural, 100 * l->peaks[j]);
        scale[j] = tc_max(tc_max(size, natural), 0.1 * l->peaks[j]);
        scale[j] = scale[j] > 0 ? scale[j] : 1;
        st->weight[l->x + j] = STATE_WEIGHT / sqrt(model->states);
    }
}

/* Divides q by its largest entry, which is then the one to hold. */
static void normalize_vectors(tc_curve_system *l)
{
    tc_continuer *st = l->stepper;
    int n = st->model->states;
    double *a = st->here.u + l->a;
    double *b = st->here.u + l->b;
    double omega = tc_curve_system_omega(l, st->here.u);
    const double *scale = st->scale + l->x;
    tc_complex largest = 0;
    for (int j = 0; j < n; j++) {
        tc_complex entry = tc_complex_of(a[j], omega > 0 ? omega * b[j] : 0) / scale[j];
        if (tc_abs_squared(entry) > tc_abs_squared(largest)) {
            largest = entry;
            l->held = j;
        }
    }
    for (int j = 0; j < n; j++) {
        tc_complex q = tc_complex_of(a[j], omega > 0 ? omega * b[j] : 0) / largest;
        a[j] = creal(q);
        st->scale[l->a + j] = scale[j];
        if (omega > 0) {
            b[j] = cimag(q) / omega;
            st->scale[l->b + j] = tc_max(fabs(b[j]), scale[j] / sqrt(st->scale[l->k]));
        }
    }
}

tc_status tc_curve_system_rescale(tc_curve_system *l)
{
    tc_continuer *st = l->stepper;
    if (!evaluate(l, st->here.u, l->system))
        return TC_NO_CONVERGENCE;
    scale_states(l);
    if (l->vectors == 2) {
        double *peak = &l->peaks[st->model->states];
        *peak = tc_max(*peak, st->here.u[l->k]);
        st->scale[l->k] = tc_max(st->here.u[l->k], 0.1 * *peak);
        st->weight[l->k] = STATE_WEIGHT / 4;
    }
    if (l->vectors > 0)
        normalize_vectors(l);
    return TC_OK;
}
