/* Evaluating Delta. A change E in it changes log det Delta by trace(Delta^-1 E), so one inverse
 * gives the slope in lambda, the rate along the parameters, and the effect of rounding. */
#include "spectrum/characteristic.h"

static const double CANCELLED = 1e-6;      /* the least norm, over the terms that were summed */
static const double ZERO_PIVOT = 1e-100;   /* of the norm: stands in for an exact zero */
static const double LARGEST_EXPONENT = 30; /* of a term that has no entries */

static int words_for(int states)
{
    return (states + 63) / 64;
}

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

tc_characteristic *tc_characteristic_new(const tc_model *model, tc_arena *arena)
{
    int n = model->states;
    tc_characteristic made = {
        .states = n,
        .terms = model->terms,
        .most_evaluations = INFINITY,
        .coefficients = TC_NEW(arena, tc_coefficient, model->entries),
        .scale = TC_NEW(arena, double, n),
        .longest_lags = TC_NEW(arena, double, model->terms),
        .transfers = TC_NEW(arena, tc_transfer, model->terms),
        .inverse = TC_NEW(arena, tc_complex, (n * n)),
        .weights = TC_NEW(arena, double, model->terms),
        .sums = TC_NEW(arena, double, (n * n + 3 * n)),
        .column = TC_NEW(arena, tc_complex, n),
        .reaches = TC_NEW(arena, uint64_t, (n * words_for(n))),
        .pivots = TC_NEW(arena, int, n),
        .has_lag = TC_NEW(arena, bool, model->terms),
        .growths = TC_NEW(arena, double, model->terms),
    };
    if (!model->discrete)
        made.leading = new_leading_part(n, arena);
    for (int k = 1; made.has_lag && k < model->terms; k++)
        made.has_lag[k] = model->term_list[k].op->lags || made.has_lag[model->term_list[k].inner];
    return arena->failed ? NULL : TC_COPY(arena, tc_characteristic, &made, 1);
}

static bool reaches(const tc_characteristic *delta, int from, int to)
{
    return delta->reaches[from * words_for(delta->states) + to / 64] >> to % 64 & 1;
}

/* Warshall's closure of "state j acts on state i". */
static void find_reaches(tc_characteristic *delta)
{
    const tc_linearization *system = delta->system;
    int n = delta->states;
    int words = words_for(n);
    memset(delta->reaches, 0, (size_t)n * (size_t)words * sizeof *delta->reaches);
    for (int e = 0; e < system->model->entries; e++) {
        tc_entry entry = system->model->entry_list[e];
        if (system->values[e] != 0 || system->rates[e] != 0)
            delta->reaches[entry.column * words + entry.row / 64] |= (uint64_t)1 << entry.row % 64;
    }
    for (int via = 0; via < n; via++)
        for (int from = 0; from < n; from++)
            for (int k = 0; k < words && reaches(delta, from, via); k++)
                delta->reaches[from * words + k] |= delta->reaches[via * words + k];
}

static void copy_coefficients(tc_characteristic *delta, bool whole)
{
    const tc_linearization *system = delta->system;
    delta->whole = whole;
    delta->count = 0;
    delta->longest_delay = 0;
    for (int e = 0; e < system->model->entries; e++) {
        tc_entry at = system->model->entry_list[e];
        bool in_loop = reaches(delta, at.row, at.column) && reaches(delta, at.column, at.row);
        if (!whole && !in_loop && at.row != at.column)
            continue;
        double factor = delta->scale[at.column] / delta->scale[at.row];
        delta->coefficients[delta->count++] = (tc_coefficient){at.row,
                                                               at.column,
                                                               at.term,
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
    delta->norm = tc_characteristic_radius(delta, line);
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
    find_reaches(delta);
    copy_coefficients(delta, false);
    classify(delta);
    tc_characteristic_balance(delta, 0);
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
        delta->transfers[k] = tc_term_transfer(delta->system, k, tc_complex_of(re, cimag(lambda)), delta->mode);
    }
    memset(delta->inverse, 0, (size_t)n * (size_t)n * sizeof *delta->inverse);
    for (int i = 0; i < n; i++)
        delta->inverse[i + n * i] = tc_has_first_derivative(delta, i) ? lambda : 0;
    for (const tc_coefficient *c = delta->coefficients; c < delta->coefficients + delta->count; c++)
        delta->inverse[c->row + n * c->column] -= c->value * delta->transfers[c->term].value;
}

tc_evaluation tc_characteristic_evaluate(tc_characteristic *delta, tc_complex lambda)
{
    int n = delta->states;
    double tiny = ZERO_PIVOT * delta->norm;
    double modulus = tc_abs1(lambda);
    delta->evaluations++;
    tc_characteristic_assemble(delta, lambda);
    tc_evaluation at = {
        .determinant = tc_complex_invert(n, delta->inverse, tiny, delta->pivots, delta->column)};
    for (int i = 0; i < n; i++) {
        double mass = tc_has_first_derivative(delta, i);
        at.log_slope += mass * delta->inverse[i + n * i];
        at.rounding_error +=
            tc_abs1(delta->inverse[i + n * i]) * (mass * modulus + tiny / DBL_EPSILON);
    }
    for (const tc_coefficient *c = delta->coefficients; c < delta->coefficients + delta->count;
         c++) {
        const tc_transfer *g = &delta->transfers[c->term];
        tc_complex entry = delta->inverse[c->column + n * c->row];
        tc_complex weight = tc_times(entry, g->value);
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
