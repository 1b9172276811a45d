/* Chooses the method for a cell whose determinant has factors sum Pm(lambda) exp(-lambda dm).
 * With one delayed polynomial, or a scan that moves delays at one rate, the stability switches are
 * known in closed form (switches.h). Otherwise the roots are counted (quasipolynomial.h). */
#include "sweep/fast/fast_cell.h"

#include <assert.h>

#include "model/terms.h"

enum { MOST_SWEPT_FREQUENCIES = 256 };

/* A delay that grows by less than this part along the scan gives its rate too inexactly. */
static const double LEAST_GROWTH = 1e-3;

tc_quasi_coefficients *tc_quasi_coefficients_new(const tc_plan *plan, tc_arena *arena)
{
    tc_quasi_coefficients *list = TC_NEW(arena, tc_quasi_coefficients, plan->expansion.factors);
    for (int k = 0; list && k < plan->expansion.factors; k++) {
        int n = plan->expansion.factor_list[k].degree;
        int count = plan->expansion.factor_list[k].polynomials;
        list[k] = (tc_quasi_coefficients){
            .polynomials = TC_NEW(arena, tc_polynomial, count),
            .origins = TC_NEW(arena, int, count),
            .numbers = TC_NEW(arena, double, 2 * count * (n + 1)),
            .switches = {.capacity = n, .items = TC_NEW(arena, tc_frequency, n)}};
    }
    return list;
}

/* Where a delayed matrix has low rank by its values and not by its pattern, whole polynomials
 * cancel to rounding. */
static void read_factor(tc_quasi_coefficients *r, const tc_factor *factor,
                        const tc_lane_tape *expansion, int lane)
{
    int width = factor->degree + 1;
    double total = 0;
    r->terms = 0;
    r->centre = tc_lane_output(expansion, 0)->at[lane];
    for (int m = 0; m < factor->polynomials; m++) {
        int first = factor->first_output + m * width;
        double *coefficients = r->numbers + 2 * m * width;
        double *sizes = coefficients + width;
        int degree = -1;
        bool vanishes = true;
        for (int j = 0; j < width; j++) {
            coefficients[j] = tc_lane_output(expansion, first + j)->at[lane];
            total += sizes[j] = tc_lane_size(expansion, first + j)->at[lane];
            degree = sizes[j] > 0 ? j : degree;
            vanishes &= fabs(coefficients[j]) <= 2 * DBL_EPSILON * sizes[j];
        }
        r->origins[r->terms] = factor->first_polynomial + m;
        r->polynomials[r->terms] = (tc_polynomial){degree, coefficients, sizes};
        r->terms += !vanishes;
    }
    if (!isfinite(total))
        r->terms = 0;
}

void tc_quasi_coefficients_read(tc_quasi_coefficients *list, const tc_plan *plan,
                                const tc_lane_tape *expansion, int lane)
{
    bool holds = tc_determinant_holds(&plan->expansion, expansion, lane);
    for (int k = 0; k < plan->expansion.factors; k++) {
        tc_quasi_coefficients *r = &list[k];
        read_factor(r, &plan->expansion.factor_list[k], expansion, lane);
        r->terms = holds ? r->terms : 0;
        r->switches.unstable = TC_IN_DOUBT;
        if (r->terms == 2 && plan->quantity != TC_ABSCISSA)
            tc_switches_of_polynomials(&r->switches, r->polynomials[0], r->polynomials[1]);
    }
}

tc_fast_cell tc_fast_cell_new(const tc_plan *plan, tc_arena *arena)
{
    const tc_model *model = plan->model;
    int count = plan->expansion.polynomials;
    tc_fast_cell made = {.plan = plan,
                         .registers = TC_NEW(arena, double, tc_term_registers(model)),
                         .moved = TC_NEW(arena, double, model->parameters),
                         .delays = TC_NEW(arena, double, count),
                         .rates = TC_NEW(arena, double, count),
                         .sorted = TC_NEW(arena, tc_polynomial, count),
                         .sorted_delays = TC_NEW(arena, double, 2 * count),
                         .swept = TC_NEW(arena, tc_switches, plan->expansion.factors),
                         .scanned = TC_NEW(arena, tc_scanned_switches, plan->expansion.factors)};
    for (int k = 0; made.swept && k < plan->expansion.factors; k++)
        made.swept[k] = (tc_switches){.capacity = MOST_SWEPT_FREQUENCIES,
                                      .items = TC_NEW(arena, tc_frequency, MOST_SWEPT_FREQUENCIES)};
    for (int k = 0; k < model->parameters; k++)
        made.delays_vary |= plan->sets.varies[k] && tc_parameter_sets_lag(model, k);
    return made;
}

/* The delay of each polynomial. False if one of the model's is not a delay at all. */
static bool sum_delays(tc_fast_cell *w, const double *parameters, double *sums)
{
    const tc_model *model = w->plan->model;
    const tc_determinant_expansion *expansion = &w->plan->expansion;
    bool valid = true;
    tc_tape_run(tc_discrete_delay_tape(model), parameters, w->registers);
    for (int m = 0; m < expansion->polynomials; m++) {
        double sum = 0;
        for (int k = 1; k < model->terms; k++) {
            double delay = w->registers[tc_discrete_delay_tape(model)->outputs[k]];
            valid &= delay >= 0 && delay < INFINITY;
            sum += expansion->multiples[m * model->terms + k] * delay;
        }
        sums[m] = sum;
    }
    return valid;
}

/* Along the scan the delays are affine, so two points give their rates. */
static bool find_delays(tc_fast_cell *w, const double *parameters)
{
    tc_scan scan = w->plan->scan;
    if (!sum_delays(w, parameters, w->delays))
        return false;
    if (!tc_map_quantity_needs_scan(w->plan->quantity))
        return true;
    tc_vector_copy(w->plan->model->parameters, parameters, w->moved);
    w->moved[scan.parameter] = isnan(scan.to) ? scan.from + fabs(scan.from) + 1 : scan.to;
    bool valid = sum_delays(w, w->moved, w->rates);
    for (int m = 0; m < w->plan->expansion.polynomials; m++) {
        double growth = w->rates[m] - w->delays[m];
        valid &= growth == 0 || growth > LEAST_GROWTH * w->delays[m];
        w->rates[m] = growth / (w->moved[scan.parameter] - scan.from);
    }
    return valid;
}

/* With the terms that the scan leaves alone first; returns how many those are. */
static int sort_terms(tc_fast_cell *w, const tc_quasi_coefficients *r, tc_quasi *f)
{
    int count = 0;
    int fixed = 0;
    for (int pass = 0; pass < 2; pass++) {
        fixed = count;
        for (int k = 0; k < r->terms; k++) {
            if ((w->rates[r->origins[k]] != 0) != pass)
                continue;
            w->sorted[count] = r->polynomials[k];
            w->sorted_delays[count++] = w->delays[r->origins[k]];
        }
    }
    *f = (tc_quasi){count, w->sorted, w->sorted_delays, r->centre};
    return fixed;
}

/* The one rate at which the scan moves the delays that it moves: 0 for none, NaN for several. */
static double common_rate(const tc_fast_cell *w, const tc_quasi_coefficients *r)
{
    double common = 0;
    for (int k = 1; k < r->terms; k++) {
        double rate = w->rates[r->origins[k]];
        if (rate != 0 && common != 0 && !(fabs(rate - common) <= 8 * DBL_EPSILON * rate))
            return NAN;
        common = rate != 0 ? rate : common;
    }
    return common;
}

/* False if the scan moves the factor's delays at several rates. */
static bool find_switches(tc_fast_cell *w, const tc_quasi_coefficients *r, int factor)
{
    tc_scanned_switches *s = &w->scanned[factor];
    tc_switches *swept = &w->swept[factor];
    *s = (tc_scanned_switches){swept, 0, common_rate(w, r),
                               w->plan->expansion.factor_list[factor].multiplicity};
    if (r->terms == 2 && s->rate > 0) {
        s->switches = &r->switches;
        s->start = w->delays[r->origins[1]];
    } else if (!isnan(s->rate)) {
        tc_quasi f;
        int fixed = sort_terms(w, r, &f);
        swept->count = 0;
        if (s->rate > 0)
            tc_switches_by_sweep(swept, f, fixed);
        else
            swept->unstable = tc_quasi_unstable(f);
    }
    return !isnan(s->rate);
}

static bool find_critical(tc_fast_cell *w, const tc_quasi_coefficients *list, tc_cell *cell)
{
    tc_scan scan = w->plan->scan;
    int factors = w->plan->expansion.factors;
    if (w->plan->moves[scan.parameter])
        return false;
    for (int k = 0; k < factors; k++)
        if (list[k].terms == 0 || !find_switches(w, &list[k], k))
            return false;
    tc_loss loss = tc_switches_first_loss(w->scanned, factors,
                                          isnan(scan.to) ? INFINITY : scan.to - scan.from);
    /* A scan with no end is sure to reach the first critical delay of a stable model with one
     * delayed polynomial in each factor. In any other case only the general solver knows where it
     * ends. */
    bool needs_end = loss.unstable_at_start > 0;
    for (int k = 0; k < factors; k++)
        needs_end |= w->scanned[k].switches != &list[k].switches;
    if (loss.unstable_at_start == TC_IN_DOUBT ||
        (isnan(scan.to) && !isnan(loss.distance) && needs_end))
        return false;
    cell->value = scan.from + loss.distance;
    cell->omega = loss.omega;
    cell->multiple = loss.multiplicity > 1;
    if (isnan(loss.distance))
        cell->outcome = loss.unstable_at_start ? TC_CELL_UNSTABLE_AT_START : TC_CELL_NO_CROSSING;
    return true;
}

/* The abscissa of one factor, or its number of unstable roots; or NaN. */
static double quantity_of(tc_fast_cell *w, const tc_quasi_coefficients *r)
{
    int count =
        r->terms == 2 ? tc_switches_unstable(&r->switches, w->delays[r->origins[1]]) : TC_IN_DOUBT;
    if (count == TC_IN_DOUBT && r->terms > 0) {
        tc_quasi f;
        sort_terms(w, r, &f);
        if (w->plan->quantity == TC_ABSCISSA)
            return tc_quasi_abscissa(f);
        count = tc_quasi_unstable(f);
    }
    return count == TC_IN_DOUBT ? NAN : (double)count;
}

bool tc_fast_cell_answer(tc_fast_cell *w, const tc_quasi_coefficients *list,
                         const double *parameters, tc_cell *cell)
{
    const tc_determinant_expansion *expansion = &w->plan->expansion;
    assert(expansion->factors > 0);
    if (w->delays_vary || !w->delays_known)
        w->delays_valid = find_delays(w, parameters);
    w->delays_known = true;
    if (!w->delays_valid)
        return false;
    *cell = tc_cell_without_value(TC_CELL_OK);
    if (tc_map_quantity_needs_scan(w->plan->quantity))
        return find_critical(w, list, cell);
    bool counts = w->plan->quantity == TC_UNSTABLE;
    cell->value = counts ? 0 : -INFINITY;
    for (int k = 0; k < expansion->factors; k++) {
        double own = quantity_of(w, &list[k]);
        if (isnan(own))
            return false;
        cell->value = counts ? cell->value + expansion->factor_list[k].multiplicity * own
                             : tc_max(cell->value, own);
    }
    return true;
}
