/* Chooses the method for a cell whose characteristic function is sum Pm(lambda) exp(-lambda dm).
 * With one delayed polynomial, or a scan that moves delays at one rate, the stability switches are
 * known in closed form (switches.h). Otherwise the roots are counted (quasipolynomial.h). */
#include "sweep/fast/fast_cell.h"

#include <assert.h>

#include "model/terms.h"

enum { MOST_SWEPT_FREQUENCIES = 256 };

/* A delay that grows by less than this part along the scan gives its rate too inexactly. */
static const double LEAST_GROWTH = 1e-3;

tc_quasi_coefficients tc_quasi_coefficients_new(const tc_plan *plan, tc_arena *arena)
{
    int n = plan->model->states;
    int count = plan->expansion.polynomials;
    return (tc_quasi_coefficients){
        .polynomials = TC_NEW(arena, tc_polynomial, count),
        .origins = TC_NEW(arena, int, count),
        .numbers = TC_NEW(arena, double, 2 * count * (n + 1)),
        .switches = {.capacity = n, .items = TC_NEW(arena, tc_frequency, n)}};
}

/* Where a delayed matrix has low rank by its values and not by its pattern, whole polynomials
 * cancel to rounding. */
void tc_quasi_coefficients_read(tc_quasi_coefficients *r, const tc_plan *plan,
                                const tc_lane_tape *expansion, int lane)
{
    int width = plan->model->states + 1;
    double total = 0;
    r->terms = 0;
    for (int m = 0; m < plan->expansion.polynomials; m++) {
        double *coefficients = r->numbers + 2 * m * width;
        double *sizes = coefficients + width;
        int degree = -1;
        bool vanishes = true;
        for (int j = 0; j < width; j++) {
            coefficients[j] = tc_lane_output(expansion, m * width + j)->at[lane];
            total += sizes[j] = tc_lane_size(expansion, m * width + j)->at[lane];
            degree = sizes[j] > 0 ? j : degree;
            vanishes &= fabs(coefficients[j]) <= 2 * DBL_EPSILON * sizes[j];
        }
        r->origins[r->terms] = m;
        r->polynomials[r->terms] = (tc_polynomial){degree, coefficients, sizes};
        r->terms += !vanishes;
    }
    if (!isfinite(total))
        r->terms = 0;
    r->switches.unstable = TC_IN_DOUBT;
    if (r->terms == 2 && plan->quantity != TC_ABSCISSA)
        tc_switches_of_polynomials(&r->switches, r->polynomials[0], r->polynomials[1]);
}

tc_fast_cell tc_fast_cell_new(const tc_plan *plan, tc_arena *arena)
{
    const tc_model *model = plan->model;
    int count = plan->expansion.polynomials;
    tc_fast_cell made = {
        .plan = plan,
        .registers = TC_NEW(arena, double, tc_term_registers(model)),
        .moved = TC_NEW(arena, double, model->parameters),
        .delays = TC_NEW(arena, double, count),
        .rates = TC_NEW(arena, double, count),
        .sorted = TC_NEW(arena, tc_polynomial, count),
        .sorted_delays = TC_NEW(arena, double, 2 * count),
        .switches = {.capacity = MOST_SWEPT_FREQUENCIES,
                     .items = TC_NEW(arena, tc_frequency, MOST_SWEPT_FREQUENCIES)}};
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
    *f = (tc_quasi){count, w->sorted, w->sorted_delays};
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

static bool find_critical(tc_fast_cell *w, const tc_quasi_coefficients *r, tc_cell *cell)
{
    tc_scan scan = w->plan->scan;
    const tc_switches *switches = &r->switches;
    double rate = common_rate(w, r);
    double start = 0;
    if (isnan(rate) || w->plan->moves[scan.parameter])
        return false;
    if (r->terms == 2 && rate > 0) {
        start = w->delays[r->origins[1]];
    } else {
        tc_quasi f;
        int fixed = sort_terms(w, r, &f);
        w->switches.count = 0;
        if (rate > 0)
            tc_switches_by_sweep(&w->switches, f, fixed);
        else
            w->switches.unstable = tc_quasi_unstable(f);
        switches = &w->switches;
    }
    double end = isnan(scan.to) ? INFINITY : start + rate * (scan.to - scan.from);
    tc_loss loss = tc_switches_first_loss(switches, start, end);
    /* A scan with no end is sure to reach the first critical delay of a stable model with one
     * delayed polynomial. In any other case only the general solver knows where it ends. */
    bool needs_end = loss.unstable_at_start > 0 || switches != &r->switches;
    if (loss.unstable_at_start == TC_IN_DOUBT ||
        (isnan(scan.to) && !isnan(loss.delay) && needs_end))
        return false;
    cell->value = scan.from + (loss.delay - start) / rate;
    cell->omega = loss.omega;
    if (isnan(loss.delay))
        cell->outcome = loss.unstable_at_start ? TC_CELL_UNSTABLE_AT_START : TC_CELL_NO_CROSSING;
    return true;
}

bool tc_fast_cell_answer(tc_fast_cell *w, const tc_quasi_coefficients *r, const double *parameters,
                         tc_cell *cell)
{
    assert(w->plan->expansion.polynomials > 0);
    if (w->delays_vary || !w->delays_known)
        w->delays_valid = find_delays(w, parameters);
    w->delays_known = true;
    if (!w->delays_valid || r->terms == 0)
        return false;
    *cell = tc_cell_without_value(TC_CELL_OK);
    if (tc_map_quantity_needs_scan(w->plan->quantity))
        return find_critical(w, r, cell);
    int count =
        r->terms == 2 ? tc_switches_unstable(&r->switches, w->delays[r->origins[1]]) : TC_IN_DOUBT;
    if (count == TC_IN_DOUBT) {
        tc_quasi f;
        sort_terms(w, r, &f);
        if (w->plan->quantity == TC_ABSCISSA)
            return !isnan(cell->value = tc_quasi_abscissa(f));
        count = tc_quasi_unstable(f);
    }
    cell->value = count;
    return count != TC_IN_DOUBT;
}
