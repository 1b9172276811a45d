/* The hand derivation for discrete delays. Where the characteristic equation is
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
    d->root_count = critical->frequencies->count;
    for (int k = 0; k < d->root_count; k++) {
        tc_frequency f = critical->frequencies->items[k];
        d->roots[k] =
            (tc_axis_root){f.omega, f.phase + (f.phase < 0 ? 2 * TC_PI : 0), NAN, f.direction};
    }
    qsort(d->roots, (size_t)d->root_count, sizeof *d->roots, by_frequency);
    return TC_OK;
}

/* The delay that acts, at a value of the scanned parameter; NaN unless it is affine in that. */
static double delay_at(const tc_derivation *d, const int *degrees, double value, tc_arena *arena)
{
    const tc_tape *tape = tc_discrete_delay_tape(d->model);
    double *registers = TC_NEW(arena, double, tape->length);
    const double *parameters = tc_derivation_parameters(d, value, arena);
    if (!registers || !parameters)
        return NAN;
    tc_tape_run(tape, parameters, registers);
    double sum = 0;
    for (int k = 0; k < d->model->terms; k++)
        if (d->powers[k] > 0)
            sum += degrees[tape->outputs[k]] > 1 ? NAN : d->powers[k] * registers[tape->outputs[k]];
    return sum;
}

static tc_status do_algebra(tc_solver *solver, tc_derivation *d)
{
    const tc_tape *delays = tc_discrete_delay_tape(d->model);
    tc_arena *arena = solver->arena;
    int *degrees = TC_NEW(arena, int, delays->length);
    d->undelayed = TC_NEW(arena, bool, d->model->terms);
    if (!degrees || !d->undelayed)
        return TC_NO_MEMORY;
    if (d->scan.parameter >= 0)
        tc_tape_degrees(delays, d->scan.parameter, degrees);
    for (int k = 0; k < d->model->terms; k++)
        d->undelayed[k] = tc_discrete_delays(d->system)[k] == 0 && degrees[delays->outputs[k]] == 0;
    TC_TRY(tc_algebra_find(d->system, d->undelayed, &d->algebra, arena));
    if (d->algebra.h) {
        d->powers = d->algebra.terms[1].powers;
        d->roots = d->algebra.roots;
        d->root_count = d->algebra.root_count;
    } else if (d->crossings.by_frequencies) {
        TC_TRY(frequencies_without_h(solver, d));
    }
    d->offset = d->rate = NAN;
    if (d->powers && d->fixed && d->scan.parameter >= 0) {
        d->offset = delay_at(d, degrees, 0, arena);
        d->rate = (delay_at(d, degrees, FAR_VALUE, arena) - d->offset) / FAR_VALUE;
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
        bool found = c->omega == 0 || (!d->fixed && c != d->selected);
        for (int r = 0; !found && r < d->root_count; r++)
            found = tc_axis_root_has_frequency(&d->roots[r], c->omega);
        if (!found)
            return c->omega;
    }
    for (int r = 0; r < d->root_count; r++) {
        const tc_axis_root *root = &d->roots[r];
        double margin = END_ANGLE / (root->omega * d->rate);
        double next = tc_derivation_next_crossing(d, root, list->scan.from + margin);
        bool found = root->direction == 0 || !(next < list->reached - margin);
        for (int k = 0; !found && k < list->count; k++)
            found = tc_axis_root_has_frequency(root, list->items[k].omega);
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
    TC_TRY(choose_point(solver, d));
    TC_TRY(do_algebra(solver, d));
    if (selected)
        TC_TRY(
            tc_scaled_forms_at(solver, &d->crossings, selected, d->parameters, &d->own, &d->paper));
    double disputed = d->algebra.h ? compare_with_h(d) : 0;
    d->contradicted = disputed > 0;
    if (d->contradicted)
        d->doubt = tc_arena_printf(
            solver->arena, "h(z) and the scan disagree about the frequency %.10g", disputed);
    return tc_arena_status(solver->arena);
}

tc_status tc_derive(tc_solver *solver, tc_derivation *d, tc_context *context)
{
    const tc_crossings *list = &d->crossings;
    assert(solver->model->discrete);
    d->model = solver->model;
    d->fixed =
        d->scan.parameter < 0 || !tc_equilibrium_moves_with(solver->steady, d->start_parameters,
                                                            d->start, d->scan.parameter);
    TC_TRY(tc_solver_load_or_explain(solver, d->start_parameters, d->start, context));
    TC_TRY(tc_hurwitz_test(solver->system, &d->hurwitz, solver->arena));
    TC_TRY(find_crossings(solver, d, context));
    const tc_crossing *first = tc_scan_first(list);
    return tc_derivation_select(solver, d,
                                list->critical < 0 ? first : &list->items[list->critical]);
}
