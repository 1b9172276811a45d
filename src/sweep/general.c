#include "sweep/general.h"

#include "choice/scan_entry.h"

/* Other values of the scanned parameter at which the anchor's branch may reach a cell, in units of
 * tc_plan_scan_unit from the start of the scan. None is round, since special values tend to be. */
static const double OTHER_PLACES[] = {1.03e-4, 0.507, 2.03, 10.3, INFINITY};

tc_general tc_general_new(const tc_plan *plan, tc_arena *arena)
{
    tc_solver *solver = tc_solver_new(plan->model, arena);
    return (tc_general){.plan = plan,
                        .solver = solver,
                        .critical = solver ? tc_critical_work_new(solver) : NULL,
                        .parameters = TC_NEW(arena, double, plan->model->parameters),
                        .state = TC_NEW(arena, double, plan->model->states)};
}

bool tc_general_follow(tc_general *g, const double *parameters, double *x)
{
    tc_vector_copy(g->plan->model->states, g->plan->anchor, x);
    return tc_steady_follow(g->solver->steady, g->plan->anchor_parameters, parameters, x, NULL) ==
           TC_OK;
}

static tc_cell failure(tc_status status)
{
    return tc_cell_without_value(status == TC_BAD_INPUT ? TC_CELL_BAD_DELAY
                                                        : TC_CELL_NO_CONVERGENCE);
}

static tc_cell answer_by_roots(tc_general *g, const double *parameters, const double *x)
{
    tc_cell cell = tc_cell_without_value(TC_CELL_OK);
    tc_status status = tc_solver_load(g->solver, parameters, x);
    if (status == TC_OK && g->plan->quantity == TC_UNSTABLE) {
        tc_stability stability = {0};
        status = tc_spectrum_stability(g->solver->spectrum, &stability);
        cell.value = stability.unstable;
    } else if (status == TC_OK) {
        g->roots.count = 0;
        status = tc_spectrum_find(g->solver->spectrum, 1, INFINITY, &g->roots);
        if (status == TC_OK && g->roots.count > 0)
            cell.value = creal(g->roots.items[0].value);
    }
    return status == TC_OK && !isnan(cell.value) ? cell : failure(status);
}

/* Suits the scan to the equilibrium x as a single run does, and takes x and the parameters to its
 * start. Those steps keep what they allocate, so they get a solver of their own. */
static tc_status enter_scan(tc_general *g, double *parameters, double *x, tc_scan *scan)
{
    tc_arena scratch = {0};
    tc_solver *solver = tc_solver_new(g->plan->model, &scratch);
    tc_status status = solver ? TC_OK : TC_NO_MEMORY;
    if (solver)
        solver->feasibility = g->solver->feasibility;
    if (solver && parameters[scan->parameter] != scan->from)
        status = tc_scan_enter(solver, parameters, scan, x);
    parameters[scan->parameter] = scan->from;
    if (status == TC_OK && isnan(scan->to))
        scan->to =
            tc_default_scan_end(solver, parameters, x, scan->parameter, g->plan->scanned_value);
    g->solver->arena->failed |= scratch.failed;
    tc_arena_release(&scratch);
    return status;
}

static tc_cell cell_of(const tc_crossings *list)
{
    if (list->critical >= 0) {
        const tc_crossing *c = &list->items[list->critical];
        return (tc_cell){.value = c->value,
                         .omega = c->omega,
                         .l1 = c->form.l1,
                         .criticality = c->form.criticality,
                         .infeasible = !c->feasible};
    }
    tc_cell cell = tc_cell_without_value(list->unstable_at_start > 0 ? TC_CELL_UNSTABLE_AT_START
                                         : list->branch_ends         ? TC_CELL_EQUILIBRIUM_ENDS
                                                                     : TC_CELL_NO_CROSSING);
    cell.infeasible = tc_crossings_all_infeasible(list);
    return cell;
}

/* x is the equilibrium where the scanned parameter has this value. */
static tc_cell answer_by_scan(tc_general *g, const double *parameters, double value,
                              const double *x)
{
    const tc_plan *plan = g->plan;
    unsigned flags = TC_FIRST_ONLY | (plan->quantity == TC_L1 ? 0 : TC_NO_NORMAL_FORM);
    tc_scan scan = plan->scan;
    memmove(g->parameters, parameters, (size_t)plan->model->parameters * sizeof *parameters);
    memmove(g->state, x, (size_t)plan->model->states * sizeof *x);
    g->parameters[scan.parameter] = value;
    tc_status status = value != scan.from || isnan(scan.to)
                           ? enter_scan(g, g->parameters, g->state, &scan)
                           : TC_OK;
    if (status != TC_OK)
        return tc_cell_without_value(TC_CELL_NO_EQUILIBRIUM);
    status = tc_crossings_find(g->critical, g->parameters, g->state, scan, flags, &g->crossings);
    if (status == TC_OK)
        return cell_of(&g->crossings);
    tc_cell cell = failure(status);
    cell.infeasible = !tc_is_feasible(g->solver->feasibility, g->parameters, g->state);
    return cell;
}

tc_cell tc_general_answer(tc_general *g, const double *parameters, const double *x)
{
    return tc_quantity_needs_scan(g->plan->quantity)
               ? answer_by_scan(g, parameters, g->plan->scan.from, x)
               : answer_by_roots(g, parameters, x);
}

tc_cell tc_general_answer_from_inside(tc_general *g, const double *parameters, const double *x)
{
    return answer_by_scan(g, parameters, g->plan->anchor_parameters[g->plan->scan.parameter], x);
}

tc_cell tc_general_answer_from_elsewhere(tc_general *g, const double *parameters)
{
    const tc_plan *plan = g->plan;
    tc_scan scan = plan->scan;
    double value = scan.from;
    tc_vector_copy(plan->model->parameters, parameters, g->parameters);
    for (size_t k = 0; k < sizeof OTHER_PLACES / sizeof *OTHER_PLACES && value != scan.to; k++) {
        value = tc_min(scan.to, scan.from + OTHER_PLACES[k] * tc_plan_scan_unit(plan));
        g->parameters[scan.parameter] = value;
        if (isfinite(value) && tc_general_follow(g, g->parameters, g->state))
            return answer_by_scan(g, g->parameters, value, g->state);
    }
    return tc_cell_without_value(TC_CELL_NO_EQUILIBRIUM);
}
