/* Each crossing frequency omega, with its phase, gives the critical delays
 *
 *     d_j = (phase + 2 pi j) / omega,        j = 0, 1, ...
 *
 * all of which cross in one direction. Each is confirmed on Delta, and root counts near both ends
 * of the scan confirm their total. sweep/fast/switches.c does the same on the expanded determinant,
 * and tests/sweep/test_sweep_cells.c holds the two together. */
#include "hopf/critical_delays.h"

/* So many crossings are listed of a scan that has too many, or of which only the start is wanted.
 */
enum { FIRST_CROSSINGS = 1000 };
static const double MOST_CROWDING = 1e5; /* at the delay of a confirming count */

/* The finite problem is dense, and beyond so many states tracking is the cheaper. */
enum { MOST_STATES = 200 };

static bool applies(const tc_model *model)
{
    return model->discrete && model->states <= MOST_STATES;
}

tc_critical_delays *tc_critical_delays_new(tc_solver *solver)
{
    tc_critical_delays made = {
        .path = tc_path_new(solver),
        .point = tc_scan_point_new(solver),
        .frequencies =
            tc_frequencies_new(applies(solver->model) ? solver->model->states : 0, solver->arena),
        .degrees = TC_NEW(solver->arena, int, tc_term_registers(solver->model))};
    return solver->arena->failed ? NULL : TC_COPY(solver->arena, tc_critical_delays, &made, 1);
}

/* Sorts the terms into the undelayed matrix and the delayed one. False if some term is neither. */
static bool split_terms(tc_critical_delays *sequences)
{
    const tc_characteristic *delta = sequences->path.solver->spectrum->delta;
    const double *delays = tc_discrete_delays(sequences->point.system);
    const double *rates = tc_discrete_delay_rates(sequences->point.system);
    tc_frequencies *f = sequences->frequencies;
    int n = delta->states;
    tc_vector_zero(n * n, f->undelayed);
    tc_vector_zero(n * n, f->delayed);
    sequences->term = 0;
    for (const tc_coefficient *c = delta->coefficients; c < delta->coefficients + delta->count;
         c++) {
        int degree = sequences->degrees[c->term];
        if (c->value == 0 || (degree == 0 && delays[c->term] == 0)) {
            f->undelayed[c->row + n * c->column] += c->value;
            continue;
        }
        if (sequences->term == 0)
            sequences->term = c->term;
        if (degree != 1 || !(rates[c->term] > 0) || delays[c->term] != delays[sequences->term] ||
            rates[c->term] != rates[sequences->term])
            return false;
        f->delayed[c->row + n * c->column] += c->value;
    }
    return true;
}

tc_status tc_critical_delays_prepare(tc_critical_delays *sequences, const double *parameters,
                                     int parameter, const double *x)
{
    const tc_model *model = sequences->path.solver->model;
    if (!applies(model) || tc_parameter_in_equations(model, parameter))
        return TC_UNCERTAIN;
    tc_term_degrees(model, parameter, sequences->degrees);
    tc_path_aim(&sequences->path, parameters, parameter);
    tc_vector_copy(model->states, x, sequences->point.state);
    sequences->point.value = sequences->origin = parameters[parameter];
    if (tc_scan_point_load(&sequences->point, &sequences->path) != TC_OK || !split_terms(sequences))
        return TC_UNCERTAIN;
    sequences->delay_at_origin = tc_discrete_delays(sequences->point.system)[sequences->term];
    sequences->rate = tc_discrete_delay_rates(sequences->point.system)[sequences->term];
    tc_status status = tc_frequencies_find(sequences->frequencies);
    return status == TC_TOO_LARGE ? TC_UNCERTAIN : status;
}

/* Delta itself must confirm the critical delay, and gives its multiplicity and rate. */
static tc_status add_critical_delay(tc_critical_delays *sequences, tc_frequency frequency,
                                    double value, tc_crossings *list)
{
    tc_solver *solver = sequences->path.solver;
    tc_root root = {.value = tc_complex_of(0, frequency.omega)};
    sequences->point.value = value;
    if (tc_scan_point_load(&sequences->point, &sequences->path) != TC_OK ||
        tc_root_polish(solver->spectrum->delta, 1e-9 * frequency.omega, &root) != TC_OK ||
        tc_sign(creal(root.rate)) != frequency.direction)
        return TC_UNCERTAIN;
    tc_crossing crossing = {.value = value,
                            .omega = frequency.omega,
                            .error = root.error / fabs(creal(root.rate)),
                            .kind = TC_HOPF,
                            .multiplicity = root.multiplicity,
                            .direction = frequency.direction,
                            .feasible = list->infeasible_count == 0,
                            .dlambda = root.rate};
    return tc_crossings_add(list, crossing, solver->model->states, sequences->point.state,
                            solver->arena);
}

static tc_status add_sequence(tc_critical_delays *sequences, tc_frequency frequency,
                              tc_crossings *list)
{
    tc_scan scan = list->scan;
    double spacing = 2 * TC_PI / frequency.omega / sequences->rate;
    double base =
        sequences->origin +
        (frequency.phase / frequency.omega - sequences->delay_at_origin) / sequences->rate;
    double slack =
        1e-14 * (spacing + fabs(scan.from)); /* a critical delay this near an end is on it */
    double first = ceil((scan.from - slack - base) / spacing);
    double count = floor((scan.to + slack - base) / spacing) - first + 1;
    tc_status status = TC_OK;
    for (int j = 0; status == TC_OK && j < count; j++) {
        double value = base + (first + j) * spacing;
        status = add_critical_delay(sequences, frequency,
                                    value <= scan.from + slack ? scan.from : tc_min(value, scan.to),
                                    list);
    }
    return status;
}

static tc_status count_at(tc_critical_delays *sequences, double value, int *count)
{
    sequences->point.value = value;
    if (tc_scan_point_load(&sequences->point, &sequences->path) != TC_OK)
        return TC_UNCERTAIN;
    tc_status status = tc_spectrum_count(sequences->path.solver->spectrum, 0, count);
    return status == TC_TOO_LARGE ? TC_UNCERTAIN : status;
}

/* Counts the roots between the start and the first critical delay after it. */
static tc_status count_at_start(tc_critical_delays *sequences, tc_crossings *list)
{
    int k = 0;
    int gained = 0;
    for (; k < list->count && list->items[k].value == list->scan.from; k++)
        gained += list->items[k].direction > 0 ? tc_crossing_change(&list->items[k]) : 0;
    double next = k < list->count ? list->items[k].value : list->scan.to;
    double value = list->scan.from + (k > 0 ? 0.4 * (next - list->scan.from) : 0);
    tc_status status = count_at(sequences, value, &list->unstable_at_start);
    list->unstable_at_start -= gained;
    return status;
}

/* Counts them again between the last critical delay and the end, or before a critical delay that is
 * on the end. */
static tc_status confirm_at_end(tc_critical_delays *sequences, const tc_crossings *list,
                                int expected)
{
    int k = list->count;
    for (; k > 0 && list->items[k - 1].value == list->scan.to; k--)
        expected = list->items[k - 1].unstable_before;
    double previous = k > 0 ? list->items[k - 1].value : list->scan.from;
    int counted = 0;
    double way =
        tc_min(MOST_CROWDING / (sequences->path.solver->spectrum->delta->norm * sequences->rate),
               0.8 * (list->scan.to - previous));
    tc_status status = count_at(sequences, previous + way, &counted);
    return status == TC_OK && counted != expected ? TC_UNCERTAIN : status;
}

/* The end of the scan or, if that has too many crossings, of its part that is listed. */
static double end_of_list(const tc_critical_delays *sequences, unsigned flags, tc_scan scan)
{
    const tc_frequencies *f = sequences->frequencies;
    double density = 0;
    for (int k = 0; k < f->count; k++)
        density += f->items[k].omega * sequences->rate / (2 * TC_PI);
    double most = flags & TC_BRIEF ? FIRST_CROSSINGS : TC_MOST_CROSSINGS - f->count;
    return density * (scan.to - scan.from) > most ? scan.from + FIRST_CROSSINGS / density : scan.to;
}

tc_status tc_critical_delays_list(tc_critical_delays *sequences, unsigned flags, tc_crossings *list)
{
    const tc_frequencies *f = sequences->frequencies;
    tc_solver *solver = sequences->path.solver;
    double end = list->scan.to;
    list->reached = list->scan.to = end_of_list(sequences, flags, list->scan);
    tc_status status = TC_OK;
    if (!tc_is_feasible(solver->feasibility, sequences->path.parameters, sequences->point.state))
        status = tc_crossings_add_infeasible(list, list->scan.from, list->reached, solver->arena);
    for (int k = 0; status == TC_OK && k < f->count; k++)
        status = add_sequence(sequences, f->items[k], list);
    if (status == TC_OK)
        status = count_at_start(sequences, list);
    if (status == TC_OK)
        status = confirm_at_end(sequences, list, tc_crossings_tally(list));
    list->scan.to = end;
    list->by_frequencies = true;
    list->every_delay = f->count == 0 && tc_parameter_sets_lag(solver->model, list->scan.parameter);
    return status;
}
