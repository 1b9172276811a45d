#include "sweep/general.h"

#include "base/random.h"
#include "choice/scan_start.h"

enum { PROBES = 24, FEW_SETS = 200 };

tc_general tc_general_new(const tc_plan *plan, tc_arena *arena)
{
    tc_solver *solver = tc_solver_new(plan->model, arena);
    return (tc_general){.plan = plan,
                        .solver = solver,
                        .critical = solver ? tc_critical_work_new(solver) : NULL,
                        .parameters = TC_NEW(arena, double, plan->model->parameters),
                        .state = TC_NEW(arena, double, plan->model->states),
                        .chosen = TC_NEW(arena, double, plan->model->states)};
}

bool tc_general_follow(tc_general *g, const double *parameters, double *x)
{
    tc_vector_copy(g->plan->model->states, g->plan->anchor, x);
    return tc_steady_follow(g->solver->steady, g->plan->anchor_parameters, parameters, x, NULL) ==
           TC_OK;
}

bool tc_general_turned_negative(const tc_plan *plan, const double *x)
{
    for (int j = 0; j < plan->model->states; j++)
        if (plan->anchor[j] > 0 && x[j] < 0)
            return true;
    return false;
}

/* Chooses as a single run does, into x, and moves the start of the scan as it would. The choice
 * keeps what it allocates, so it gets a solver of its own. */
static bool choose(tc_general *g, tc_guess guess, const double *parameters, tc_scan *scan,
                   double *x)
{
    const tc_plan *plan = g->plan;
    tc_arena scratch = {0};
    tc_context quiet = {.arena = &scratch};
    tc_solver *solver = tc_solver_new(plan->model, &scratch);
    double *given = TC_COPY(&scratch, double, parameters, plan->model->parameters);
    tc_status status = TC_NO_MEMORY;
    *scan = plan->scan;
    if (solver && given && scan->parameter >= 0) {
        given[scan->parameter] = plan->scanned_value;
        status = tc_scan_begin(solver, guess, given, scan, x, &(tc_choice){0}, &quiet);
    } else if (solver && given) {
        status = tc_equilibrium_choose(solver, guess, given, x, &quiet);
    }
    g->solver->arena->failed |= scratch.failed;
    tc_arena_release(&scratch);
    return status == TC_OK;
}

static bool search_gives(tc_general *g, const double *parameters, tc_scan scan, const double *x)
{
    tc_scan its_scan;
    bool same = choose(g, (tc_guess){0}, parameters, &its_scan, g->chosen) &&
                fabs(its_scan.from - scan.from) <= 1e-6 * fabs(scan.from);
    for (int j = 0; same && j < g->plan->model->states; j++)
        same = fabs(g->chosen[j] - x[j]) <= 1e-6 * fabs(x[j]) + 1e-12 * fabs(g->plan->anchor[j]);
    return same;
}

bool tc_general_would_choose(tc_general *g, const double *parameters, const double *x)
{
    return search_gives(g, parameters, g->plan->scan, x);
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

static tc_scan scan_for(tc_general *g, const double *parameters, const double *x, tc_scan scan)
{
    if (!isnan(scan.to))
        return scan;
    tc_arena scratch = {0};
    tc_solver *solver = tc_solver_new(g->plan->model, &scratch);
    if (solver)
        scan.to =
            tc_default_scan_end(solver, parameters, x, scan.parameter, g->plan->scanned_value);
    g->solver->arena->failed |= scratch.failed;
    tc_arena_release(&scratch);
    return scan;
}

static tc_cell answer_by_scan(tc_general *g, const double *parameters, const double *x,
                              tc_scan scan)
{
    const tc_crossings *list = &g->crossings;
    unsigned flags = TC_FIRST_ONLY | (g->plan->quantity == TC_L1 ? 0 : TC_NO_NORMAL_FORM);
    scan = scan_for(g, parameters, x, scan);
    tc_status status =
        isnan(scan.to) ? TC_NO_MEMORY
                       : tc_crossings_find(g->critical, parameters, x, scan, flags, &g->crossings);
    if (status != TC_OK)
        return failure(status);
    if (list->critical >= 0) {
        const tc_crossing *c = &list->items[list->critical];
        return (tc_cell){.value = c->value,
                         .omega = c->omega,
                         .l1 = c->form.l1,
                         .criticality = c->form.criticality};
    }
    if (list->unstable_at_start > 0)
        return tc_cell_without_value(TC_CELL_UNSTABLE_AT_START);
    return tc_cell_without_value(list->branch_ends ? TC_CELL_EQUILIBRIUM_ENDS
                                                   : TC_CELL_NO_CROSSING);
}

tc_cell tc_general_answer(tc_general *g, const double *parameters, const double *x)
{
    return tc_quantity_needs_scan(g->plan->quantity)
               ? answer_by_scan(g, parameters, x, g->plan->scan)
               : answer_by_roots(g, parameters, x);
}

/* Whether the anchor's branch reaches one of the places where tc_scan_begin looks for it. If not,
 * that would take another branch. */
static bool reaches_scan(tc_general *g, const double *parameters)
{
    const tc_plan *plan = g->plan;
    double from = plan->scan.from;
    double present = plan->scanned_value;
    double to = isnan(plan->scan.to) ? tc_max(present, from) : plan->scan.to;
    const double values[] = {from, present > from && present < to ? present : (from + to) / 2, to,
                             from + 1e-4 * (to - from)};
    tc_vector_copy(plan->model->parameters, parameters, g->parameters);
    for (size_t k = 0; k < sizeof values / sizeof *values; k++) {
        g->parameters[plan->scan.parameter] = values[k];
        if (tc_general_follow(g, g->parameters, g->state))
            return true;
    }
    return false;
}

tc_cell tc_general_answer_from_inside(tc_general *g, const double *parameters)
{
    const tc_plan *plan = g->plan;
    tc_scan scan;
    if (!reaches_scan(g, parameters))
        return tc_cell_without_value(TC_CELL_NO_EQUILIBRIUM);
    if (!choose(g, tc_guess_at(plan->anchor, plan->anchor_parameters), parameters, &scan, g->state))
        return failure(tc_model_check_delays(plan->model, parameters, NULL));
    if (!plan->guessed && !search_gives(g, parameters, scan, g->state))
        return tc_cell_without_value(TC_CELL_OTHER_EQUILIBRIUM);
    g->parameters[scan.parameter] = scan.from;
    tc_cell cell = answer_by_scan(g, g->parameters, g->state, scan);
    cell.negative = tc_general_turned_negative(plan, g->state);
    return cell;
}

/* A search costs as much as thousands of cells. It is left out only for a kind of cell on which all
 * the probes tell the same story. */
tc_status tc_plan_probe(tc_plan *plan, tc_arena *arena)
{
    tc_general g = tc_general_new(plan, arena);
    double *parameters = TC_COPY(arena, double, plan->parameters, plan->model->parameters);
    double *x = TC_NEW(arena, double, plan->model->states);
    int votes[2][2] = {{0}};
    long count = plan->sets.count;
    tc_random random = {0};
    for (int k = 0; !arena->failed && count > FEW_SETS && k < PROBES; k++) {
        long index = (long)(tc_random_uniform(&random, k, k + 1) / PROBES * (double)(count - 1));
        index = k == 0 ? 0 : k == PROBES - 1 ? count - 1 : index;
        if (plan->sets.read(plan->sets.source, index, parameters) &&
            tc_general_follow(&g, parameters, x))
            votes[tc_general_turned_negative(plan, x)]
                 [tc_general_would_choose(&g, parameters, x)]++;
    }
    for (int negative = 0; negative < 2; negative++) {
        plan->agreement[negative] = TC_MUST_SEARCH;
        if (votes[negative][true] > 0 && votes[negative][false] == 0)
            plan->agreement[negative] = TC_AGREES;
    }
    if (votes[true][false] > 0 && votes[true][true] == 0)
        plan->agreement[true] = TC_DIFFERS;
    return tc_arena_status(arena);
}
