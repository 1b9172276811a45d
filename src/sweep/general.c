/* Any cell that the fast path leaves is answered here, by tc_steady_follow, tc_spectrum_find and
 * tc_crossings_find. Nothing in this file depends on the kind of delay. */
#include "sweep/general.h"

#include "choice/scan_start.h"

/* Other values of the scanned parameter at which the base point's branch may reach a cell, in units
 * of tc_plan_scan_unit from the start of the scan. None is round, since special values tend to be.
 */
static const double OTHER_PLACES[] = {1.03e-4, 0.507, 2.03, 10.3, INFINITY};

/* An infeasible branch is followed in steps that start at this part of tc_plan_scan_unit and grow
 * by a fixed factor. A scan with no end is followed for so many units. */
static const double FIRST_STEP = 0.0103, STEP_GROWTH = 1.31, OPEN_LENGTH = 1e3;

static const double ROUNDING = 1e-14; /* of a state, as a part of its value at the base point */

tc_general tc_general_new(const tc_plan *plan, tc_arena *arena)
{
    tc_solver *solver = tc_solver_new(plan->model, arena);
    return (tc_general){.plan = plan,
                        .solver = solver,
                        .critical = solver ? tc_critical_work_new(solver) : NULL,
                        .parameters = TC_NEW(arena, double, plan->model->parameters),
                        .state = TC_NEW(arena, double, plan->model->states),
                        .behind = TC_NEW(arena, double, plan->model->parameters),
                        .ahead = TC_NEW(arena, double, plan->model->parameters),
                        .registers = TC_NEW(arena, double, plan->model->jacobian.length),
                        .trial = TC_NEW(arena, double, plan->model->states)};
}

bool tc_general_follow(tc_general *g, const double *parameters, double *x)
{
    tc_vector_copy(g->plan->model->states, g->plan->base_state, x);
    return tc_steady_follow(g->solver->steady, g->plan->base_parameters, parameters, x, NULL) ==
           TC_OK;
}

bool tc_general_is_feasible(tc_general *g, const double *parameters, const double *x)
{
    for (int j = 0; j < g->plan->model->states; j++)
        g->trial[j] = fabs(x[j]) > ROUNDING * fabs(g->plan->base_state[j]) ? x[j] : 0;
    return tc_is_feasible(g->solver->feasibility, parameters, g->trial);
}

static tc_cell failure(tc_status status, bool infeasible)
{
    tc_outcome outcome = status == TC_BAD_INPUT ? TC_CELL_BAD_DELAY : TC_CELL_NO_CONVERGENCE;
    return tc_cell_at_equilibrium(outcome, infeasible);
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
        if (status == TC_OK)
            cell.value = tc_spectrum_abscissa(g->solver->spectrum, &g->roots);
    }
    return status == TC_OK && !isnan(cell.value) ? cell : failure(status, false);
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
    tc_outcome outcome = list->unstable_at_start > 0 ? TC_CELL_UNSTABLE_AT_START
                         : list->branch_ends         ? TC_CELL_EQUILIBRIUM_ENDS
                                                     : TC_CELL_NO_CROSSING;
    return tc_cell_at_equilibrium(outcome, tc_crossings_all_infeasible(list));
}

/* det Delta(0) = det(-J), and for a discrete model det Delta is positive for large real lambda. */
static bool has_positive_root(tc_steady *steady, const double *parameters, const double *x)
{
    if (!steady->model->discrete || !isfinite(tc_steady_evaluate(steady, parameters, x)))
        return false;
    tc_steady_factor(steady);
    return tc_steady_is_saddle(steady);
}

/* Whether a divisor has changed its sign between g->registers and the last evaluation. */
static bool has_passed_pole(const tc_general *g)
{
    const tc_tape *tape = &g->plan->model->jacobian;
    for (const tc_node *step = tape->steps; step < tape->steps + tape->length; step++)
        if (step->op == TC_OP_DIVIDE &&
            g->registers[step->b] * g->solver->steady->registers[step->b] < 0)
            return true;
    return false;
}

/* Whether g->state stays infeasible to the end of the scan or of its branch, and has a positive
 * real root up to there or to a pole of the equations, past which roots mean nothing. That is the
 * usual case past the point where a species dies out. There is then no stability to lose, and the
 * complex roots, which may grow very many, need not be followed. */
static bool stays_infeasible_and_unstable(tc_general *g)
{
    const tc_plan *plan = g->plan;
    tc_solver *solver = g->solver;
    double unit = tc_plan_scan_unit(plan);
    double end = isnan(plan->scan.to) ? plan->scan.from + OPEN_LENGTH * unit : plan->scan.to;
    double *value = &g->ahead[plan->scan.parameter];
    double step = FIRST_STEP * unit;
    bool ended = false;
    bool past_pole = false;
    tc_vector_zero(plan->model->jacobian.length, g->registers);
    tc_vector_copy(plan->model->parameters, g->parameters, g->ahead);
    tc_vector_copy(plan->model->states, g->state, g->trial);
    while (!ended) {
        bool unstable = has_positive_root(solver->steady, g->ahead, g->trial);
        past_pole |= has_passed_pole(g);
        tc_vector_copy(plan->model->jacobian.length, solver->steady->registers, g->registers);
        if (!(unstable || past_pole) || tc_is_feasible(solver->feasibility, g->ahead, g->trial) ||
            tc_model_check_delays(plan->model, g->ahead, NULL) != TC_OK)
            return false;
        if (*value >= end)
            return true;
        tc_vector_copy(plan->model->parameters, g->ahead, g->behind);
        *value = tc_min(*value + step, end);
        step *= STEP_GROWTH;
        ended = tc_steady_follow(solver->steady, g->behind, g->ahead, g->trial, NULL) != TC_OK;
    }
    return !tc_is_feasible(solver->feasibility, g->behind, g->trial);
}

/* From g->state, at the start of the scan. With `brief`, a scan that turns out to be infeasible
 * throughout gets little effort. */
static tc_status find_first_loss(tc_general *g, tc_scan scan, bool brief)
{
    unsigned flags = TC_FIRST_ONLY | (g->plan->quantity == TC_L1 ? 0 : TC_NO_NORMAL_FORM);
    if (brief) {
        tc_status status = tc_crossings_find(g->critical, g->parameters, g->state, scan,
                                             flags | TC_BRIEF, &g->crossings);
        if (status != TC_UNCERTAIN || tc_crossings_all_infeasible(&g->crossings))
            return status;
    }
    return tc_crossings_find(g->critical, g->parameters, g->state, scan, flags, &g->crossings);
}

/* From g->state at g->parameters. The start of the scan may move, and its end is chosen, as in a
 * single run, by the `spare` solver. Infeasible states get the full effort only if the base point
 * is one. */
static tc_cell scan_from_state(tc_general *g, tc_solver *spare)
{
    const tc_plan *plan = g->plan;
    tc_scan scan = plan->scan;
    if (g->parameters[scan.parameter] != scan.from &&
        tc_scan_enter(spare, g->parameters, &scan, g->state) != TC_OK)
        return tc_cell_without_value(TC_CELL_NO_EQUILIBRIUM);
    g->parameters[scan.parameter] = scan.from;
    bool infeasible = !tc_general_is_feasible(g, g->parameters, g->state);
    bool brief = infeasible && tc_general_is_feasible(g, plan->base_parameters, plan->base_state);
    if (brief && stays_infeasible_and_unstable(g))
        return tc_cell_at_equilibrium(TC_CELL_UNSTABLE_AT_START, true);
    if (isnan(scan.to))
        scan.to = tc_default_scan_end(spare, g->parameters, g->state, scan.parameter,
                                      plan->scanned_value);
    tc_status status = isnan(scan.to) ? TC_NO_MEMORY : find_first_loss(g, scan, brief);
    return status == TC_OK ? cell_of(&g->crossings) : failure(status, infeasible);
}

/* x is the equilibrium where the scanned parameter has this value. The steps that suit a scan to an
 * equilibrium keep what they allocate, so they get a solver of their own. */
static tc_cell answer_by_scan(tc_general *g, const double *parameters, double value,
                              const double *x)
{
    const tc_plan *plan = g->plan;
    tc_vector_copy(plan->model->parameters, parameters, g->parameters);
    tc_vector_copy(plan->model->states, x, g->state);
    g->parameters[plan->scan.parameter] = value;
    if (value == plan->scan.from && !isnan(plan->scan.to))
        return scan_from_state(g, NULL);
    tc_arena scratch = {0};
    tc_solver *spare = tc_solver_new(plan->model, &scratch);
    if (spare)
        spare->feasibility = g->solver->feasibility;
    tc_cell cell = spare ? scan_from_state(g, spare) : failure(TC_NO_MEMORY, false);
    g->solver->arena->failed |= scratch.failed;
    tc_arena_release(&scratch);
    return cell;
}

tc_cell tc_general_answer(tc_general *g, const double *parameters, const double *x, bool inside)
{
    const tc_plan *plan = g->plan;
    if (!tc_map_quantity_needs_scan(plan->quantity))
        return answer_by_roots(g, parameters, x);
    double value = inside ? plan->base_parameters[plan->scan.parameter] : plan->scan.from;
    return answer_by_scan(g, parameters, value, x);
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
