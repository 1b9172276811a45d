#include "hopf/critical.h"

#include "equilibrium/totals.h"

/* Parts of root tracking's span. */
static const double AT_THE_END = 1e-8, PAST_THE_END = 1e-4;

tc_critical_work *tc_critical_work_new(tc_solver *solver)
{
    tc_critical_work made = {solver, tc_critical_delays_new(solver), tc_tracking_new(solver),
                             tc_normal_work_new(solver),
                             TC_NEW(solver->arena, double, solver->model->parameters)};
    return solver->arena->failed ? NULL : TC_COPY(solver->arena, tc_critical_work, &made, 1);
}

static void add_normal_forms(tc_critical_work *w, unsigned flags, tc_crossings *list)
{
    for (int k = 0; k < list->count; k++) {
        tc_crossing *c = &list->items[k];
        if (c->omega == 0 || c->multiplicity > 1 || (flags & TC_FIRST_ONLY && k != list->critical))
            continue;
        w->parameters[list->scan.parameter] = c->value;
        c->form = tc_normal_form_at(w->normal, w->parameters, tc_crossing_state(list, c), c->omega,
                                    c->mode, c->dlambda);
    }
}

static tc_status track(tc_critical_work *w, const double *x, tc_scan scan, unsigned flags,
                       tc_crossings *list)
{
    tc_crossings_reset(list, scan);
    return tc_tracking_run(w->tracking, w->parameters, x, flags, list);
}

/* Root tracking cannot land on a point where two equilibria meet, though it can pass one. A scan
 * often ends at just such a value: go a little past it, and trim the result. */
static tc_status track_past_end(tc_critical_work *w, const double *x, tc_scan scan, unsigned flags,
                                tc_crossings *list)
{
    double span = tc_tracking_span(w->tracking);
    tc_scan longer = {scan.parameter, scan.from, scan.to + PAST_THE_END * span};
    if (track(w, x, longer, flags, list) != TC_OK || list->branch_ends)
        return track(w, x, scan, flags, list);
    while (list->count > 0 && list->items[list->count - 1].value > scan.to + AT_THE_END * span)
        list->count--;
    for (int k = 0; k < list->count; k++)
        list->items[k].value = tc_min(list->items[k].value, scan.to);
    list->scan = scan;
    list->reached = tc_min(list->reached, scan.to);
    while (list->infeasible_count > 0 &&
           list->infeasible[list->infeasible_count - 1].from > scan.to - AT_THE_END * span)
        list->infeasible_count--;
    for (int k = 0; k < list->infeasible_count; k++)
        list->infeasible[k].to = tc_min(list->infeasible[k].to, scan.to);
    tc_crossings_tally(list);
    return TC_OK;
}

tc_status tc_crossings_find(tc_critical_work *w, const double *parameters, const double *x,
                            tc_scan scan, unsigned flags, tc_crossings *list)
{
    assert(scan.parameter >= 0 && scan.parameter < w->solver->model->parameters);
    tc_vector_copy(w->solver->model->parameters, parameters, w->parameters);
    w->parameters[scan.parameter] = scan.from;
    tc_crossings_reset(list, scan);
    tc_status status =
        flags & TC_ALWAYS_TRACK
            ? TC_UNCERTAIN
            : tc_critical_delays_prepare(w->sequences, w->parameters, scan.parameter, x);
    if (status == TC_OK)
        status = tc_critical_delays_list(w->sequences, flags, list);
    if (status == TC_UNCERTAIN) { /* the frequencies do not apply, or no count confirms them */
        status = track(w, x, scan, flags, list);
        if (status == TC_UNCERTAIN &&
            scan.to - list->reached < AT_THE_END * tc_tracking_span(w->tracking))
            status = track_past_end(w, x, scan, flags, list);
    } else if (status == TC_OK && list->reached < scan.to &&
               !(flags & TC_FIRST_ONLY && list->critical >= 0)) {
        status = TC_UNCERTAIN; /* there were too many to list */
    }
    if ((status == TC_OK || status == TC_UNCERTAIN) && !(flags & TC_NO_NORMAL_FORM))
        add_normal_forms(w, flags, list);
    return status;
}

static void note_infeasible(const tc_infeasible *stretch, const char *name, tc_context *context)
{
    const char *skipped =
        stretch->skipped_from < stretch->skipped_to
            ? tc_arena_printf(context->arena, "; its crossings from %.8g to %.8g were not sought",
                              stretch->skipped_from, stretch->skipped_to)
            : "";
    tc_note(context, "the equilibrium is infeasible for %s from %.8g to %.8g%s", name,
            stretch->from, stretch->to, skipped);
}

static void leave_notes(const tc_model *model, const tc_crossings *list, tc_context *context)
{
    const char *name = model->parameter_names[list->scan.parameter];
    if (model->source.orders.count > 0 && model->fractional)
        tc_note(context, "a fractional equation has no exactly periodic solution and no centre "
                         "manifold of the usual kind, so its crossings have no normal form");
    if (model->boundary == TC_DIRICHLET && list->unstable_at_start > 0)
        tc_note(context,
                "this is the zero state. If the model has another, it varies in space: to study "
                "that, write the model on a grid as an indexed network, u[1..N]");
    if (list->corner)
        tc_note(
            context,
            "the equilibrium reaches the corner of %s at %s = %.8g, and the scan ends there: the "
            "equations have no derivative on a corner. To go on, start a scan beyond it",
            list->corner, name, list->reached);
    else if (list->branch_ends)
        tc_note(context,
                "the equilibrium ends at %s = %.8g (it folds, meets another, or runs off to "
                "infinity), and the scan with it; 'branch' follows it round a fold",
                name, list->reached);
    if (list->marginal)
        tc_note(context, "a root stays on the imaginary axis (a conserved quantity, perhaps), so "
                         "\"stable\" means only that no root is to the right of it");
    if (list->marginal && !tc_transit_is_counted(model))
        tc_note(context,
                "a conserved total is held as the sum of the states alone, without what the "
                "delays hold in transit. To hold another, eliminate one state");
    for (int k = 0; k < list->infeasible_count; k++)
        note_infeasible(&list->infeasible[k], name, context);
}

static void explain_failure(const tc_critical_work *w, const tc_crossings *list, tc_status status,
                            tc_context *context)
{
    tc_error *error = context->error;
    const char *obstacle =
        status == TC_UNCERTAIN ? tc_spectrum_obstacle(w->solver->spectrum, context->arena) : NULL;
    const tc_model *model = w->solver->model;
    const char *name = model->parameter_names[list->scan.parameter];
    const double *parameters = w->tracking->path.parameters;
    if (status == TC_BAD_INPUT) {
        tc_linearize_explain(w->solver->steady, status, context);
        tc_error_append(error, " (at %s = %g, in the scan)", name,
                        parameters[list->scan.parameter]);
    } else if (status == TC_TOO_LARGE || (status == TC_UNCERTAIN && list->by_frequencies)) {
        tc_error_set(error,
                     "the scan has more than %d crossings. The result holds up to %s = %.10g",
                     TC_MOST_CROSSINGS, name, list->reached);
    } else if (status == TC_NO_CONVERGENCE) {
        tc_linearize_explain(w->solver->steady, status, context);
        if (tc_parameter_in_equations(model, list->scan.parameter))
            tc_error_append(error, " (at %s = %.10g); start the scan a little further on", name,
                            list->scan.from);
    } else if (obstacle) {
        tc_error_set(error, "the scan cannot go beyond %s = %.10g: %s", name, list->reached,
                     obstacle);
    } else if (status == TC_UNCERTAIN && list->out_of_range) {
        tc_error_set(error, "the result holds only up to %s = %.8g: %s", name, list->reached,
                     TC_OUT_OF_RANGE_ADVICE);
    } else if (status == TC_UNCERTAIN) {
        tc_error_set(error,
                     "cannot be sure of the roots beyond %s = %.10g: they meet on the imaginary "
                     "axis, lie within rounding of it, or are too many. The result holds up to "
                     "there",
                     name, list->reached);
        if (list->reached - list->scan.from < PAST_THE_END * (list->scan.to - list->scan.from))
            tc_error_append(
                error, "; if the start is a special value, start the scan a little further on");
    }
}

tc_status tc_critical(tc_solver *solver, const double *parameters, const double *x, tc_scan scan,
                      unsigned flags, tc_crossings *list, tc_context *context)
{
    tc_critical_work *work = tc_critical_work_new(solver);
    if (!work)
        return TC_NO_MEMORY;
    tc_status status = tc_crossings_find(work, parameters, x, scan, flags, list);
    leave_notes(solver->model, list, context);
    explain_failure(work, list, status, context);
    return status;
}
