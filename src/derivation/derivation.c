/* The hand derivation. Where the characteristic equation is
 * P(lambda) + Q(lambda) exp(-lambda d) = 0, each positive root z = omega^2 of h gives the critical
 * delays d = (phase + 2 pi j) / omega. The crossings themselves come from hopf/critical.h, which
 * does not use h, so the two results are checked against each other. */
#include "derivation/derivation.h"

#include <stdlib.h>

#include "equilibrium/totals.h"
#include "hopf/critical.h"

/* The slope of an affine delay is taken so far out that its offset costs no digits. */
static const double FAR_VALUE = 0x1p100;
/* A crossing within this angle, omega times the delay, of an end of the scan may be on either side.
 */
static const double END_ANGLE = 1e-6;

enum { MOST_MODES = 64 }; /* in space, for which the algebra is done */

double *tc_derivation_parameters(const tc_derivation *d, double value, tc_arena *arena)
{
    double *parameters = TC_COPY(arena, double, d->start_parameters, d->model->parameters);
    if (parameters && d->scan.parameter >= 0)
        parameters[d->scan.parameter] = value;
    return parameters;
}

static tc_status find_crossings(tc_solver *solver, tc_derivation *d, tc_context *context)
{
    tc_crossings *list = &d->crossings;
    tc_crossings_reset(list, d->scan);
    if (d->scan.parameter < 0)
        return TC_OK;
    tc_status status =
        tc_critical(solver, d->start_parameters, d->start, d->scan, 0, list, context);
    if (status != TC_UNCERTAIN)
        return status;
    d->doubt = tc_arena_printf(solver->arena, "%s", context->error->message);
    tc_error_set(context->error, "%s", "");
    return TC_OK;
}

static bool follow_from_start(tc_solver *solver, tc_derivation *d, double value)
{
    d->parameters[d->scan.parameter] = value;
    tc_vector_copy(d->model->states, d->start, d->state);
    return tc_steady_follow(solver->steady, d->start_parameters, d->parameters, d->state, NULL) ==
           TC_OK;
}

/* With no crossing: the parameter's own value or, if that is out of reach or infeasible, the first
 * value of the scan that counts. */
static void choose_plain_point(tc_solver *solver, tc_derivation *d)
{
    const tc_infeasible *gap = tc_scan_excluded(&d->crossings, d->scan.from, INFINITY);
    if (follow_from_start(solver, d, d->current) &&
        (tc_crossings_all_infeasible(&d->crossings) ||
         tc_is_feasible(solver->feasibility, d->parameters, d->state)))
        return;
    if (gap && gap->from == d->scan.from && follow_from_start(solver, d, gap->to))
        return;
    d->parameters[d->scan.parameter] = d->scan.from;
    tc_vector_copy(d->model->states, d->start, d->state);
}

static tc_status choose_point(tc_solver *solver, tc_derivation *d)
{
    const double *x = d->selected ? tc_crossing_state(&d->crossings, d->selected) : d->start;
    d->parameters =
        tc_derivation_parameters(d, d->selected ? d->selected->value : d->current, solver->arena);
    d->state = TC_COPY(solver->arena, double, x, d->model->states);
    d->system = tc_linearization_new(d->model, solver->arena);
    if (solver->arena->failed)
        return TC_NO_MEMORY;
    if (!d->selected && !d->fixed)
        choose_plain_point(solver, d);
    return tc_linearize(solver->steady, d->parameters, d->state, d->system);
}

static int by_frequency(const void *a, const void *b)
{
    return tc_sign(((const tc_axis_root *)a)->omega - ((const tc_axis_root *)b)->omega);
}

/* A delayed matrix of higher rank has no h(z), but it has frequencies all the same. */
static tc_status frequencies_without_h(tc_solver *solver, tc_derivation *d)
{
    tc_critical_delays *critical = tc_critical_delays_new(solver);
    if (!critical)
        return TC_NO_MEMORY;
    if (tc_critical_delays_prepare(critical, d->start_parameters, d->scan.parameter, d->start) !=
            TC_OK ||
        critical->term == 0)
        return tc_arena_status(solver->arena);
    int *powers = TC_NEW(solver->arena, int, d->model->terms);
    d->roots = TC_NEW(solver->arena, tc_axis_root, critical->frequencies->count);
    if (!powers || !d->roots)
        return TC_NO_MEMORY;
    powers[critical->term] = 1;
    d->powers = powers;
    d->all_frequencies = true;
    d->root_count = critical->frequencies->count;
    for (int k = 0; k < d->root_count; k++) {
        tc_frequency f = critical->frequencies->items[k];
        d->roots[k] =
            (tc_axis_root){f.omega, f.phase + (f.phase < 0 ? 2 * TC_PI : 0), NAN, f.direction, 0};
    }
    qsort(d->roots, (size_t)d->root_count, sizeof *d->roots, by_frequency);
    return TC_OK;
}

double tc_delay_of_powers(const tc_linearization *system, const int *powers)
{
    double sum = 0;
    for (int k = 0; k < system->model->terms; k++)
        if (powers[k] > 0 && system->model->term_list[k].op == &tc_discrete_delay)
            sum += powers[k] * *tc_term_operands(system, k);
    return sum;
}

/* The delay that acts, at a value of the scanned parameter; NaN unless it is affine in that. */
static double delay_at(tc_solver *solver, const tc_derivation *d, const int *degrees, double value)
{
    const double *parameters = tc_derivation_parameters(d, value, solver->arena);
    for (int k = 0; k < d->model->terms; k++)
        if (!parameters || (d->powers[k] > 0 && degrees[k] > 1))
            return NAN;
    tc_steady_evaluate(solver->steady, parameters, d->state);
    tc_linearization_read(solver->steady, solver->system);
    return tc_delay_of_powers(solver->system, d->powers);
}

/* How the operands of each term depend on the scanned parameter; NULL if memory is short. */
static int *find_degrees(const tc_derivation *d, tc_arena *arena)
{
    int *degrees = TC_NEW(arena, int, tc_term_registers(d->model));
    if (degrees && d->scan.parameter >= 0)
        tc_term_degrees(d->model, d->scan.parameter, degrees);
    return degrees;
}

/* The number of modes, from the first, that may have a root on or right of the axis; MOST_MODES if
 * no fewer will do. The bound does not depend on the discrete delays. */
static int count_modes(tc_solver *solver, const tc_linearization *system)
{
    if (solver->model->boundary == TC_NO_DOMAIN)
        return 1;
    tc_spectrum_load(solver->spectrum, system);
    int count = 1;
    while (count < MOST_MODES &&
           !tc_mode_is_free_of_roots(solver->spectrum->delta, 0,
                                     tc_first_mode(solver->model) + count, true))
        count++;
    return count;
}

static tc_status expand_modes(tc_solver *solver, tc_derivation *d)
{
    int first = tc_first_mode(d->model);
    int own = d->selected ? d->selected->mode : first;
    d->mode_count = count_modes(solver, d->system);
    d->all_modes = d->mode_count < MOST_MODES;
    d->modes = TC_NEW(solver->arena, tc_algebra, d->mode_count);
    TC_TRY(tc_arena_status(solver->arena));
    for (int k = 0; k < d->mode_count; k++)
        TC_TRY(tc_algebra_find(d->system, first + k, d->undelayed, &d->modes[k], solver->arena));
    if (own >= first + d->mode_count)
        return tc_algebra_find(d->system, own, d->undelayed, &d->algebra, solver->arena);
    d->algebra = d->modes[own - first];
    return TC_OK;
}

/* Lists the roots of every mode's h, if each mode has either no delay, or an h for the same one. */
static tc_status gather_roots(tc_derivation *d, tc_arena *arena)
{
    const int *powers = NULL;
    int count = 0;
    for (const tc_algebra *a = d->modes; a < d->modes + d->mode_count; a++) {
        if (a->term_count == 1)
            continue;
        if (!tc_algebra_has_h(a) ||
            (powers &&
             memcmp(powers, a->terms[1].powers, (size_t)d->model->terms * sizeof *powers) != 0))
            return TC_OK;
        powers = a->terms[1].powers;
        count += a->root_count;
    }
    d->powers = powers;
    d->all_frequencies = d->all_modes;
    d->roots = TC_NEW(arena, tc_axis_root, count);
    TC_TRY(tc_arena_status(arena));
    for (const tc_algebra *a = d->modes; a < d->modes + d->mode_count; a++)
        for (int k = 0; k < a->root_count; k++)
            d->roots[d->root_count++] = a->roots[k];
    return TC_OK;
}

static tc_status do_algebra(tc_solver *solver, tc_derivation *d)
{
    const int *degrees = find_degrees(d, solver->arena);
    d->undelayed = TC_NEW(solver->arena, bool, d->model->terms);
    TC_TRY(tc_arena_status(solver->arena));
    for (int k = 0; k < d->model->terms; k++) {
        const tc_term *term = &d->model->term_list[k];
        d->undelayed[k] = term->op == &tc_discrete_delay && *tc_term_operands(d->system, k) == 0 &&
                          degrees[k] == 0 && (d->fixed || !term->state_dependent);
    }
    TC_TRY(expand_modes(solver, d));
    TC_TRY(gather_roots(d, solver->arena));
    if (!d->powers && d->crossings.by_frequencies && d->model->boundary == TC_NO_DOMAIN)
        TC_TRY(frequencies_without_h(solver, d));
    d->offset = d->rate = NAN;
    if (d->powers && d->all_frequencies && d->fixed && d->scan.parameter >= 0) {
        d->offset = delay_at(solver, d, degrees, 0);
        d->rate = (delay_at(solver, d, degrees, FAR_VALUE) - d->offset) / FAR_VALUE;
        d->rate = d->rate != 0 ? d->rate : NAN;
    }
    return TC_OK;
}

double tc_derivation_next_crossing(const tc_derivation *d, const tc_axis_root *root, double after)
{
    double turns = floor((root->omega * (d->offset + d->rate * after) - root->phase) / (2 * TC_PI));
    return d->rate > 0 ? tc_derivation_value(d, root->omega, root->phase + 2 * TC_PI * (turns + 1))
                       : NAN;
}

/* Returns a frequency that only one of h(z) and the scan has, or 0. */
static double compare_with_h(const tc_derivation *d)
{
    const tc_crossings *list = &d->crossings;
    for (int k = 0; k < list->count; k++) {
        const tc_crossing *c = &list->items[k];
        bool found = c->omega == 0 || (!d->fixed && c != d->selected) ||
                     c->mode >= d->modes->mode + d->mode_count;
        for (int r = 0; !found && r < d->root_count; r++)
            found = tc_axis_root_causes(&d->roots[r], c);
        if (!found)
            return c->omega;
    }
    for (int r = 0; r < d->root_count; r++) {
        const tc_axis_root *root = &d->roots[r];
        double margin = END_ANGLE / (root->omega * d->rate);
        double next = tc_derivation_next_crossing(d, root, list->scan.from + margin);
        bool found = root->direction == 0 || !(next < list->reached - margin);
        for (int k = 0; !found && k < list->count; k++)
            found = tc_axis_root_causes(root, &list->items[k]);
        if (!found)
            return root->omega;
    }
    return 0;
}

tc_status tc_derivation_select(tc_solver *solver, tc_derivation *d, const tc_crossing *selected)
{
    assert(!selected ||
           (selected >= d->crossings.items && selected < d->crossings.items + d->crossings.count));
    d->selected = selected;
    d->powers = NULL;
    d->root_count = 0;
    d->all_frequencies = false;
    TC_TRY(choose_point(solver, d));
    TC_TRY(do_algebra(solver, d));
    if (selected)
        TC_TRY(
            tc_scaled_forms_at(solver, &d->crossings, selected, d->parameters, &d->own, &d->paper));
    double disputed = d->powers && tc_algebra_has_h(&d->algebra) ? compare_with_h(d) : 0;
    d->contradicted = disputed > 0;
    if (d->contradicted)
        d->doubt = tc_arena_printf(
            solver->arena, "h(z) and the scan disagree about the frequency %.10g", disputed);
    return tc_arena_status(solver->arena);
}

static bool moves_only_delays(tc_solver *solver, const tc_derivation *d)
{
    const int *degrees = find_degrees(d, solver->arena);
    for (int k = 0; degrees && k < d->model->terms; k++)
        if (degrees[k] > 0 && d->model->term_list[k].op != &tc_discrete_delay)
            return false;
    return !tc_equilibrium_moves_with(solver->steady, d->start_parameters, d->start,
                                      d->scan.parameter);
}

static tc_status test_without_delay(tc_solver *solver, tc_derivation *d)
{
    int first = tc_first_mode(d->model);
    int count = count_modes(solver, solver->system);
    TC_TRY(tc_hurwitz_test(solver->system, first, &d->hurwitz, solver->arena));
    for (int k = 1; k < count && d->hurwitz.stable; k++) {
        tc_hurwitz later;
        TC_TRY(tc_hurwitz_test(solver->system, first + k, &later, solver->arena));
        if (!later.stable)
            d->hurwitz = later;
    }
    return tc_matignon_test(solver->system, &d->matignon, solver->arena);
}

tc_status tc_derive(tc_solver *solver, tc_derivation *d, tc_context *context)
{
    const tc_crossings *list = &d->crossings;
    d->model = solver->model;
    d->fixed = d->scan.parameter < 0 || moves_only_delays(solver, d);
    TC_TRY(tc_solver_load_or_explain(solver, d->start_parameters, d->start, context));
    TC_TRY(test_without_delay(solver, d));
    TC_TRY(find_crossings(solver, d, context));
    const tc_crossing *first = tc_scan_first(list);
    return tc_derivation_select(solver, d,
                                list->critical < 0 ? first : &list->items[list->critical]);
}
