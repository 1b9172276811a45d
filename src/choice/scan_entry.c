/* Takes a known equilibrium to the start of a scan, or as near to it as the branch allows. */
#include "choice/scan_start.h"
#include "equilibrium/totals.h"

/* A start that cannot be used moves inside by this part of the way that the branch was followed.
 * The gap shrinks by the same factor for as long as the stability changes across it. */
static const double GAP = 1e-4;
enum { APPROACH_STEPS = 12, MOST_GAP_REDUCTIONS = 3 };
static const double CONSISTENT = 1e-6; /* a relative residual of the tangent's equations */
/* Near a singular value the matrices may grow by this factor, or until the roots are this crowded.
 */
static const double MOST_STIFFENING = 10, MANY_ROOTS = 100;

typedef struct entry {
    tc_solver *solver;
    int parameter, states;
    double *parameters;
    double *trial, *back, *inside;
} entry;

/* The tangent t must solve J t + df/dp = 0, which a least-squares solution need not. */
static bool has_tangent(tc_steady *steady, const double *direction, const double *tangent)
{
    const tc_model *model = steady->model;
    int n = model->states;
    tc_steady_vary(steady, direction, NULL);
    const tc_pattern *p = steady->factors.pattern;
    const double *partial = steady->f_rate;
    double largest = tc_vector_largest(n, partial);
    for (int i = 0; i < n; i++) {
        double sum = partial[i];
        double size = fabs(partial[i]);
        for (int k = p->row_starts[i]; k < p->row_starts[i + 1]; k++) {
            double term = steady->jacobian[p->by_rows[k]] * tangent[p->columns[p->by_rows[k]]];
            sum += term;
            size += fabs(term);
        }
        if (fabs(sum) > CONSISTENT * size && fabs(sum) > CONSISTENT * largest)
            return false;
    }
    return true;
}

bool tc_lies_on_branch(tc_solver *solver, const double *parameters, const double *x, int parameter)
{
    double *direction = TC_NEW(solver->arena, double, solver->model->parameters);
    double *tangent = TC_NEW(solver->arena, double, solver->model->states);
    if (!direction || !tangent)
        return false;
    direction[parameter] = 1;
    tc_steady *steady = solver->steady;
    bool began = tc_totals_hold(steady, parameters, x, direction);
    bool on_branch =
        tc_linearize_along(steady, parameters, x, direction, tangent, solver->system) == TC_OK &&
        (!steady->singular || has_tangent(steady, direction, tangent));
    tc_totals_release(steady, began);
    return on_branch;
}

/* Moves x from one value towards another, and returns the value that it reaches. */
static double follow(entry *e, double from, double to, double *x)
{
    e->parameters[e->parameter] = from;
    tc_steady_follow_to(e->solver->steady, e->parameters, e->parameter, to, x);
    return e->parameters[e->parameter];
}

static bool load(entry *e, double value, const double *x)
{
    e->parameters[e->parameter] = value;
    return tc_solver_load(e->solver, e->parameters, x) == TC_OK;
}

/* Both counts are -1 if they cannot be found. */
static tc_stability stability_at(entry *e, double value, const double *x)
{
    tc_stability stability;
    if (load(e, value, x) && tc_spectrum_stability(e->solver->spectrum, &stability) == TC_OK)
        return stability;
    return (tc_stability){-1, -1};
}

/* Whether a scan could set out from `start`, where the equilibrium is e->trial, along the branch
 * that has x at `inside`. At a singular start it must find its way back to that branch, and roots
 * that meet on the axis there could not be told apart as they leave it. */
static bool can_start(entry *e, double start, double inside, const double *x)
{
    e->parameters[e->parameter] = start;
    if (!tc_lies_on_branch(e->solver, e->parameters, e->trial, e->parameter))
        return false;
    if (!e->solver->steady->singular)
        return true;
    int on_axis = stability_at(e, start, e->trial).on_axis;
    if (on_axis < 0 || (on_axis > 1 && on_axis > stability_at(e, inside, x).on_axis))
        return false;
    tc_vector_copy(e->states, e->trial, e->back);
    if (follow(e, start, inside, e->back) != inside)
        return false;
    for (int j = 0; j < e->states; j++)
        if (fabs(e->back[j] - x[j]) > 1e-8 * fabs(x[j]))
            return false;
    return true;
}

/* Moves x from `inside` closer to the singular value `end` if a crossing lies between them, and
 * returns where it is. Towards a pole the roots grow too many to count, and it stays. */
static double close_gap(entry *e, double end, double inside, double *x)
{
    const tc_characteristic *delta = e->solver->spectrum->delta;
    for (int k = 0; k < MOST_GAP_REDUCTIONS; k++) {
        double closer = end + GAP * (inside - end);
        tc_vector_copy(e->states, x, e->trial);
        if (follow(e, inside, closer, e->trial) != closer ||
            !tc_is_feasible(e->solver->feasibility, e->parameters, e->trial) || !load(e, inside, x))
            break;
        double norm = delta->norm;
        if (!load(e, closer, e->trial) || delta->norm > MOST_STIFFENING * norm)
            break;
        tc_stability there = stability_at(e, closer, e->trial);
        if (there.on_axis != 0 || there.unstable == stability_at(e, inside, x).unstable)
            break;
        tc_vector_copy(e->states, e->trial, x);
        inside = closer;
    }
    return inside;
}

static double crowding_at(entry *e, double value, const double *x)
{
    return load(e, value, x) ? tc_characteristic_crowding(e->solver->spectrum->delta) : INFINITY;
}

/* Follows x from `value` to near the singular value `end`, and returns where it is. Towards a pole
 * the roots multiply without limit, so it closes in geometrically and stops before they are many.
 */
static double approach(entry *e, double value, double end, double *x)
{
    double most = tc_max(MOST_STIFFENING * crowding_at(e, value, x), MANY_ROOTS);
    double distance = value - end;
    for (int k = 1; k <= APPROACH_STEPS; k++) {
        double closer = end + distance * pow(GAP, (double)k / APPROACH_STEPS);
        tc_vector_copy(e->states, x, e->trial);
        if (follow(e, value, closer, e->trial) != closer || crowding_at(e, closer, e->trial) > most)
            return value;
        tc_vector_copy(e->states, e->trial, x);
        value = closer;
    }
    return close_gap(e, end, value, x);
}

/* Follows x from `value` down to `start`, or as near as serves. Returns where it is. */
static double follow_down(entry *e, double value, double start, double *x)
{
    double inside = start + GAP * (value - start);
    tc_vector_copy(e->states, x, e->inside);
    double end = follow(e, value, inside, e->inside);
    if (end != inside)
        return approach(e, value, end, x);
    tc_vector_copy(e->states, e->inside, e->trial);
    if (follow(e, inside, start, e->trial) != start || !can_start(e, start, inside, e->inside))
        return approach(e, value, start, x);
    tc_vector_copy(e->states, e->trial, x);
    return start;
}

tc_status tc_scan_enter(tc_solver *solver, const double *parameters, tc_scan *scan, double *x)
{
    const tc_model *model = solver->model;
    assert(scan->parameter >= 0);
    if (!tc_equilibrium_moves_with(solver->steady, parameters, x, scan->parameter))
        return TC_OK;
    entry e = {solver,
               scan->parameter,
               model->states,
               TC_COPY(solver->arena, double, parameters, model->parameters),
               TC_NEW(solver->arena, double, model->states),
               TC_NEW(solver->arena, double, model->states),
               TC_NEW(solver->arena, double, model->states)};
    if (solver->arena->failed)
        return TC_NO_MEMORY;
    double given = parameters[scan->parameter];
    double value = tc_max(tc_min(scan->to, given), scan->from);
    if (follow(&e, given, value, x) != value)
        return TC_NO_CONVERGENCE;
    if (value > scan->from)
        scan->from = follow_down(&e, value, scan->from, x);
    return scan->from >= scan->to ? TC_NO_CONVERGENCE : tc_arena_status(solver->arena);
}

tc_status tc_scan_other(tc_solver *solver, const double *parameters, const double *x, tc_scan scan,
                        unsigned flags, tc_crossings *list)
{
    const tc_model *model = solver->model;
    double *start = TC_COPY(solver->arena, double, parameters, model->parameters);
    double *state = TC_COPY(solver->arena, double, x, model->states);
    tc_critical_work *work = tc_critical_work_new(solver);
    tc_crossings_reset(list, scan);
    if (!work)
        return TC_NO_MEMORY;
    TC_TRY(tc_scan_enter(solver, parameters, &scan, state));
    start[scan.parameter] = scan.from;
    if (isnan(scan.to))
        scan.to =
            tc_default_scan_end(solver, start, state, scan.parameter, parameters[scan.parameter]);
    return tc_crossings_find(work, start, state, scan, flags | TC_NO_NORMAL_FORM | TC_BRIEF, list);
}
