/* Evaluating Delta. A change E in it changes log det Delta by trace(Delta^-1 E), so one inverse
 * gives the slope in lambda, the rate along the parameters, and the effect of rounding. */
#include "spectrum/characteristic.h"

#include "base/random.h"

static const double CANCELLED = 1e-6;      /* the least norm, over the terms that were summed */
static const double ZERO_PIVOT = 1e-100;   /* of the norm: stands in for an exact zero */
static const double LARGEST_EXPONENT = 30; /* of a term that has no entries */

static tc_leading_part new_leading_part(int n, tc_arena *arena)
{
    tc_leading_part made = {.orders = TC_NEW(arena, double, n),
                            .quotient = TC_NEW(arena, tc_complex, (n * n)),
                            .dense.arena = arena};
    double **matrices[] = {&made.inverse, &made.resolvent, &made.power, &made.product,
                           &made.scratch};
    for (size_t k = 0; k < sizeof matrices / sizeof *matrices; k++)
        *matrices[k] = TC_NEW(arena, double, (n * n));
    return made;
}

static tc_complex *new_probes(int n, tc_arena *arena)
{
    tc_complex *probes = TC_NEW(arena, tc_complex, (TC_PROBES * n));
    tc_random random = {0};
    for (int k = 0; probes && k < TC_PROBES * n; k++)
        probes[k] = tc_exp(tc_complex_of(0, tc_random_uniform(&random, 0, 2 * TC_PI)));
    return probes;
}

tc_characteristic *tc_characteristic_new(const tc_model *model, tc_arena *arena)
{
    int n = model->states;
    int slots = model->pattern.count;
    int places = model->sparse ? slots : n * n;
    tc_characteristic made = {
        .states = n,
        .terms = model->terms,
        .most_evaluations = INFINITY,
        .coefficients = TC_NEW(arena, tc_coefficient, model->entries),
        .scale = TC_NEW(arena, double, n),
        .longest_lags = TC_NEW(arena, double, model->terms),
        .transfers = TC_NEW(arena, tc_transfer, model->terms),
        .inverse = TC_NEW(arena, tc_complex, places),
        .weights = TC_NEW(arena, double, model->terms),
        .sums = TC_NEW(arena, double, places + 3 * n),
        .column = TC_NEW(arena, tc_complex, n),
        .lu = model->sparse ? tc_sparse_lu_new(&model->pattern, arena) : NULL,
        .probes = model->sparse ? new_probes(n, arena) : NULL,
        .present = TC_NEW(arena, bool, slots),
        .components = TC_NEW(arena, int, n),
        .scratch = TC_NEW(arena, int, slots + 7 * n + 2),
        .pivots = TC_NEW(arena, int, n),
        .has_lag = TC_NEW(arena, bool, model->terms),
        .growths = TC_NEW(arena, double, model->terms),
    };
    if (!model->discrete && !model->sparse)
        made.leading = new_leading_part(n, arena);
    for (int k = 1; made.has_lag && k < model->terms; k++)
        made.has_lag[k] = model->term_list[k].op->lags || made.has_lag[model->term_list[k].inner];
    return arena->failed ? NULL : TC_COPY(arena, tc_characteristic, &made, 1);
}

/* Two states are in one feedback loop if they are in one strongly connected component. */
static void find_loops(tc_characteristic *delta)
{
    const tc_linearization *system = delta->system;
    const tc_model *model = system->model;
    memset(delta->present, 0, (size_t)model->pattern.count * sizeof *delta->present);
    for (int e = 0; e < model->entries; e++)
        delta->present[model->entry_list[e].slot] |=
            system->values[e] != 0 || system->rates[e] != 0;
    tc_pattern_components(&model->pattern, delta->present, delta->components, delta->scratch);
}

static void copy_coefficients(tc_characteristic *delta, bool whole)
{
    const tc_linearization *system = delta->system;
    delta->whole = whole;
    delta->count = 0;
    delta->longest_delay = 0;
    for (int e = 0; e < system->model->entries; e++) {
        tc_entry at = system->model->entry_list[e];
        if (!whole && delta->components[at.row] != delta->components[at.column])
            continue;
        double factor = delta->scale[at.column] / delta->scale[at.row];
        delta->coefficients[delta->count++] = (tc_coefficient){at.row,
                                                               at.column,
                                                               at.term,
                                                               at.slot,
                                                               system->values[e] * factor,
                                                               system->sizes[e] * factor,
                                                               system->rates[e] * factor};
        if (system->values[e] != 0 || system->rates[e] != 0)
            delta->longest_delay = tc_max(delta->longest_delay, delta->longest_lags[at.term]);
    }
}

/* Finds what kind of equation the coefficients make. */
static void classify(tc_characteristic *delta)
{
    delta->retarded = true;
    delta->has_cut = false;
    delta->essential = -INFINITY;
    if (delta->system->model->discrete)
        return;
    for (int k = 1; k < delta->terms; k++)
        delta->growths[k] = tc_term_growth(delta->system, k);
    for (int i = 0; i < delta->states; i++)
        delta->retarded &= tc_has_first_derivative(delta, i);
    for (const tc_coefficient *c = delta->coefficients; c < delta->coefficients + delta->count;
         c++) {
        if (c->value == 0 && c->rate == 0)
            continue;
        delta->retarded &= delta->growths[c->term] == 0;
        delta->has_cut |= delta->growths[c->term] != floor(delta->growths[c->term]);
        delta->essential = tc_max(delta->essential, tc_term_abscissa(delta->system, c->term));
    }
}

/* Where everything cancels, the roots are still no sharper than the terms that did. */
static void find_norm(tc_characteristic *delta)
{
    double line = delta->essential < 0 ? 0 : delta->essential + 1 / delta->longest_delay;
    delta->norm = 0;
    tc_root_box range = delta->lu ? tc_numerical_range(delta, line) : (tc_root_box){0};
    delta->norm =
        delta->lu ? tc_max(fabs(range.right), range.top) : tc_characteristic_radius(delta, line);
    for (const tc_coefficient *c = delta->coefficients; c < delta->coefficients + delta->count; c++)
        if (c->row == c->column && tc_has_first_derivative(delta, c->row))
            delta->norm = tc_max(delta->norm, CANCELLED * c->size);
    if (delta->norm == 0 || !isfinite(delta->norm))
        delta->norm = 1;
}

void tc_characteristic_load(tc_characteristic *delta, const tc_linearization *system)
{
    delta->system = system;
    delta->mode = tc_first_mode(system->model);
    for (int i = 0; i < delta->states; i++)
        delta->scale[i] = 1;
    for (int k = 1; k < delta->terms; k++)
        delta->longest_lags[k] = tc_term_lags(system, k).longest;
    delta->transfers[0] = (tc_transfer){.value = 1};
    delta->pivoting = TC_NEW_PIVOTS; /* so that no result depends on what was loaded before */
    find_loops(delta);
    copy_coefficients(delta, false);
    classify(delta);
    tc_characteristic_balance(delta, 0);
    if (delta->lu && !tc_model_is_retarded(system->model)) {
        delta->essential = INFINITY; /* see tc_spectrum_check_size */
        delta->has_cut = false;
        return;
    }
    if (!delta->retarded) {
        tc_leading_part_load(delta);
        delta->essential = tc_max(delta->essential, delta->leading.abscissa);
    }
    find_norm(delta);
    if (system->model->boundary != TC_NO_DOMAIN) {
        double spacing = delta->longest_delay > 0 ? 1 / delta->longest_delay : delta->norm;
        delta->essential = tc_max(delta->essential, tc_modes_abscissa(delta, spacing));
    }
}

void tc_characteristic_load_whole(tc_characteristic *delta, const tc_linearization *system)
{
    tc_characteristic_load(delta, system);
    copy_coefficients(delta, true);
    tc_characteristic_balance(delta, 0);
}

void tc_characteristic_add_term(const tc_characteristic *delta, int term, double factor,
                                double *matrix, int stride)
{
    for (const tc_coefficient *c = delta->coefficients; c < delta->coefficients + delta->count; c++)
        if (c->term == term && c->value != 0)
            matrix[c->row + stride * c->column] += factor * c->value;
}

void tc_characteristic_assemble(tc_characteristic *delta, tc_complex lambda)
{
    int n = delta->states;
    for (int k = 1; k < delta->terms; k++) {
        /* A term longer than any that matters has no entry but zeros, and must not overflow. */
        double lag = delta->longest_lags[k];
        double re = lag > delta->longest_delay ? tc_max(creal(lambda), -LARGEST_EXPONENT / lag)
                                               : creal(lambda);
        delta->transfers[k] =
            tc_term_transfer(delta->system, k, tc_complex_of(re, cimag(lambda)), delta->mode);
    }
    const tc_pattern *pattern = &delta->system->model->pattern;
    memset(delta->inverse, 0,
           (size_t)(delta->lu ? pattern->count : n * n) * sizeof *delta->inverse);
    for (int i = 0; i < n; i++)
        delta->inverse[delta->lu ? pattern->diagonal[i] : i + n * i] =
            tc_has_first_derivative(delta, i) ? lambda : 0;
    for (const tc_coefficient *c = delta->coefficients; c < delta->coefficients + delta->count; c++)
        delta->inverse[delta->lu ? c->slot : c->row + n * c->column] -=
            c->value * delta->transfers[c->term].value;
}

/* A matrix that is exactly singular is moved off that by a rounding error. Returns the determinant,
 * up to a positive factor, or NaN. */
static tc_complex invert_sparse(tc_characteristic *delta)
{
    const int *diagonal = delta->system->model->pattern.diagonal;
    if (!tc_sparse_lu_factor(delta->lu, delta->inverse, delta->pivoting)) {
        for (int i = 0; i < delta->states; i++)
            delta->inverse[diagonal[i]] +=
                DBL_EPSILON * tc_abs1(delta->inverse[diagonal[i]]) + ZERO_PIVOT * delta->norm;
        if (!tc_sparse_lu_factor(delta->lu, delta->inverse, TC_NEW_PIVOTS))
            return NAN;
    }
    delta->pivoting = TC_KEEP_PIVOTS;
    tc_sparse_lu_invert(delta->lu, delta->inverse);
    return tc_sparse_lu_determinant(delta->lu);
}

void tc_characteristic_solve(tc_characteristic *delta, bool transposed, int count, tc_complex *b)
{
    int n = delta->states;
    if (delta->lu) {
        tc_sparse_lu_solve(delta->lu, transposed, count, b);
        return;
    }
    for (tc_complex *x = b; x < b + count * n; x += n) {
        memcpy(delta->column, x, (size_t)n * sizeof *x);
        for (int i = 0; i < n; i++) {
            x[i] = 0;
            for (int j = 0; j < n; j++)
                x[i] +=
                    tc_times(delta->inverse[transposed ? j + n * i : i + n * j], delta->column[j]);
        }
    }
}

tc_evaluation tc_characteristic_evaluate(tc_characteristic *delta, tc_complex lambda)
{
    int n = delta->states;
    double tiny = ZERO_PIVOT * delta->norm;
    double modulus = tc_abs1(lambda);
    delta->evaluations++;
    tc_characteristic_assemble(delta, lambda);
    tc_evaluation at = {.determinant = delta->lu ? invert_sparse(delta)
                                                 : tc_complex_invert(n, delta->inverse, tiny,
                                                                     delta->pivots, delta->column)};
    if (delta->lu && isnan(creal(at.determinant)))
        return (tc_evaluation){NAN, NAN, NAN, NAN};
    for (int i = 0; i < n; i++) {
        double mass = tc_has_first_derivative(delta, i);
        at.log_slope += mass * tc_inverse_diagonal(delta, i);
        at.rounding_error +=
            tc_abs1(tc_inverse_diagonal(delta, i)) * (mass * modulus + tiny / DBL_EPSILON);
    }
    for (const tc_coefficient *c = delta->coefficients; c < delta->coefficients + delta->count;
         c++) {
        const tc_transfer *g = &delta->transfers[c->term];
        tc_complex entry = tc_inverse_at(delta, c->row, c->column, c->slot);
        tc_complex weight = c->term == 0 ? entry : tc_times(entry, g->value);
        at.log_rate -= weight * c->rate;
        at.rounding_error += tc_abs1(weight) * c->size;
        if (c->term == 0)
            continue;
        tc_complex slope = tc_times(entry, g->slope) * c->value;
        at.log_slope -= slope;
        at.log_rate -= tc_times(entry, g->rate) * c->value;
        at.rounding_error += modulus > 0 ? tc_abs1(slope) * modulus : 0;
    }
    at.rounding_error *= DBL_EPSILON;
    return at;
}
