#include "choice/candidates.h"

static const double SAME_SIZE = 1e-9; /* a relative difference that the order overlooks */

tc_status tc_candidates_add_signed(tc_solver *solver, const double *parameters,
                                   tc_equilibria *found, tc_arena *arena)
{
    tc_box box = tc_box_new(solver->model->states, 0, arena);
    bool any = false;
    if (arena->failed)
        return TC_NO_MEMORY;
    for (int j = 0; j < solver->model->states; j++) {
        box.lower[j] = tc_keeps_non_negative(solver->feasibility, j) ? 0 : -INFINITY;
        any |= box.lower[j] < 0;
    }
    return any ? tc_equilibria_search(solver->steady, parameters, box, NULL, found, arena) : TC_OK;
}

static void keep_feasible_if_any(tc_solver *solver, const double *parameters, tc_equilibria *found)
{
    int feasible = 0;
    for (int k = 0; k < found->count; k++)
        if (tc_is_feasible(solver->feasibility, parameters, found->items[k].state))
            found->items[feasible++] = found->items[k];
    found->count = feasible > 0 ? feasible : found->count;
}

/* The states that are not negative get a search of their own, since few starts with random signs
 * would lie among them. */
tc_status tc_candidates_find(tc_solver *solver, const double *parameters, tc_equilibria *found,
                             tc_arena *arena)
{
    int n = solver->model->states;
    *found = (tc_equilibria){0};
    tc_status status = tc_equilibria_search(solver->steady, parameters, tc_box_new(n, 0, arena),
                                            NULL, found, arena);
    if (status == TC_OK && found->count > 0)
        status = tc_candidates_add_signed(solver, parameters, found, arena);
    else if (status == TC_OK)
        status = tc_equilibria_search(solver->steady, parameters, tc_box_new(n, -INFINITY, arena),
                                      NULL, found, arena);
    keep_feasible_if_any(solver, parameters, found);
    tc_candidates_rank(solver, found);
    return status;
}

static int populations_present(tc_solver *solver, const double *x)
{
    int present = 0;
    for (int j = 0; j < solver->model->states; j++)
        present += x[j] > 0 && !tc_has_both_signs(solver->feasibility, j);
    return present;
}

/* Sizes are compared state by state, so that the order does not depend on the units. Of two mirror
 * images, the one whose first state is positive comes first. */
static bool is_smaller(int n, const double *a, const double *b)
{
    for (int j = 0; j < n; j++)
        if (fabs(fabs(a[j]) - fabs(b[j])) > SAME_SIZE * fabs(a[j]))
            return fabs(a[j]) < fabs(b[j]);
    for (int j = 0; j < n; j++)
        if (a[j] * b[j] < 0)
            return a[j] > 0;
    return false;
}

/* A saddle parts the basins of others. Only at the origin is it what a model is usually about. */
static bool is_nonzero_saddle(int n, const tc_equilibrium *e)
{
    return e->saddle && tc_vector_largest(n, e->state) > 0;
}

static bool ranks_before(tc_solver *solver, const tc_equilibrium *a, const tc_equilibrium *b)
{
    int more = populations_present(solver, a->state) - populations_present(solver, b->state);
    if (more != 0)
        return more > 0;
    if (a->singular != b->singular)
        return b->singular;
    if (is_nonzero_saddle(solver->model->states, a) != is_nonzero_saddle(solver->model->states, b))
        return is_nonzero_saddle(solver->model->states, b);
    return is_smaller(solver->model->states, a->state, b->state);
}

void tc_candidates_rank(tc_solver *solver, tc_equilibria *found)
{
    for (int sorted = 1; sorted < found->count; sorted++) {
        tc_equilibrium next = found->items[sorted];
        int k = sorted;
        for (; k > 0 && ranks_before(solver, &next, &found->items[k - 1]); k--)
            found->items[k] = found->items[k - 1];
        found->items[k] = next;
    }
}

double tc_state_distance(int states, const double *guess, const double *x)
{
    double sum = 0;
    for (int j = 0; j < states; j++)
        if (!isnan(guess[j]) && guess[j] != x[j])
            sum += fabs(guess[j] - x[j]) / (fabs(guess[j]) + fabs(x[j]));
    return sum;
}

int tc_candidates_nearest(const tc_equilibria *found, int states, const double *guess)
{
    int nearest = 0;
    for (int k = 1; k < found->count; k++)
        if (tc_state_distance(states, guess, found->items[k].state) + SAME_SIZE <
            tc_state_distance(states, guess, found->items[nearest].state))
            nearest = k;
    return nearest;
}

tc_status tc_explain_no_equilibrium(tc_solver *solver, const double *parameters,
                                    const double *start, tc_context *context)
{
    const tc_model *model = solver->model;
    double *x = TC_NEW(context->arena, double, model->states);
    if (!x)
        return TC_NO_MEMORY;
    for (int j = 0; j < model->states; j++)
        x[j] = start && !isnan(start[j]) ? start[j] : 1;
    tc_steady_evaluate(solver->steady, parameters, x);
    if (tc_steady_is_out_of_range(solver->steady))
        return TC_FAIL(context->error, TC_NO_CONVERGENCE, "found no equilibrium: %s",
                       TC_OUT_OF_RANGE_ADVICE);
    double rate = 0;
    int drifting = tc_steady_find_drift(solver->steady, parameters, x, &rate, context->arena);
    if (context->arena->failed)
        return TC_NO_MEMORY;
    if (drifting < 0)
        return TC_FAIL(context->error, TC_NO_CONVERGENCE,
                       "found no equilibrium. If there is one, give a guess with --near "
                       "STATE=VALUE,... or in the file's 'equilibrium'");
    const char *name = model->state_names[drifting];
    return TC_FAIL(context->error, TC_NO_CONVERGENCE,
                   "found no equilibrium: %s drifts at a constant rate (%.3g with the delays at "
                   "zero) when the other states have settled, and its level acts on none of them. "
                   "If it is a phase, write the model in a frame that turns with it; if it only "
                   "keeps a count, leave its equation out",
                   name, rate);
}
