/* The equilibrium that a guess stands for. */
#include "choice/candidates.h"
#include "choice/choice.h"

static const double FAR = 0.5; /* in the measure of tc_state_distance: a factor of 3 */

static bool is_far(int n, const double *guess, const double *x)
{
    for (int j = 0; j < n; j++)
        if (guess[j] != 0 && tc_state_distance(1, guess + j, x + j) > FAR)
            return true;
    return false;
}

/* Whether the user asks for an infeasible equilibrium, by guessing a negative population. */
static bool is_meant_infeasible(tc_solver *solver, const double *guess)
{
    for (int j = 0; j < solver->model->states; j++)
        if (guess[j] < 0 && tc_keeps_non_negative(solver->feasibility, j))
            return true;
    return false;
}

static bool is_acceptable(tc_solver *solver, const double *guess, const double *parameters,
                          const double *x)
{
    return tc_is_feasible(solver->feasibility, parameters, x) || is_meant_infeasible(solver, guess);
}

/* TC_NO_CONVERGENCE, with no message and x as it was, if the search finds none. */
static tc_status search_nearest(tc_solver *solver, const double *guess, const double *parameters,
                                double *x, tc_arena *arena)
{
    int n = solver->model->states;
    tc_equilibria found = {0};
    tc_box everywhere = tc_box_new(n, -INFINITY, arena);
    tc_status status = tc_candidates_find(solver, parameters, &found, arena);
    if (status == TC_OK && is_meant_infeasible(solver, guess))
        status = tc_equilibria_search(solver->steady, parameters, everywhere, guess, &found, arena);
    if (status == TC_OK && found.count > 0)
        tc_vector_copy(n, found.items[tc_candidates_nearest(&found, n, guess)].state, x);
    return status == TC_OK && found.count == 0 ? TC_NO_CONVERGENCE : status;
}

/* Newton's method may run far from a rough guess, past a nearer equilibrium or into infeasible
 * states. Only then is a search worth its cost. */
static tc_status solve_near(tc_solver *solver, const double *guess, const double *parameters,
                            double *x, tc_arena *arena)
{
    int n = solver->model->states;
    double *reached = TC_COPY(arena, double, guess, n);
    if (!reached)
        return TC_NO_MEMORY;
    if (!tc_vector_finite(n, guess) ||
        tc_steady_solve(solver->steady, parameters, reached) != TC_OK)
        return search_nearest(solver, guess, parameters, x, arena);
    bool acceptable = is_acceptable(solver, guess, parameters, reached);
    if ((acceptable && !is_far(n, guess, reached)) ||
        search_nearest(solver, guess, parameters, x, arena) != TC_OK ||
        (acceptable && tc_state_distance(n, guess, reached) <= tc_state_distance(n, guess, x)))
        tc_vector_copy(n, reached, x);
    return tc_arena_status(arena);
}

/* The branch has arrived at the infeasible x, which stays only if nothing is feasible there. */
static tc_status return_to_feasible(tc_solver *solver, const double *guess,
                                    const double *parameters, double *x, tc_context *context)
{
    const tc_model *model = solver->model;
    double *other = TC_COPY(context->arena, double, x, model->states);
    if (!other || search_nearest(solver, guess, parameters, other, context->arena) == TC_NO_MEMORY)
        return TC_NO_MEMORY;
    if (!tc_is_feasible(solver->feasibility, parameters, other))
        return TC_OK;
    tc_note(context,
            "at these parameter values the branch through the guess is infeasible (%s); took the "
            "nearest feasible equilibrium instead: %s",
            tc_model_describe_state(model, x, context->arena),
            tc_model_describe_state(model, other, context->arena));
    tc_vector_copy(model->states, other, x);
    return TC_OK;
}

tc_status tc_guess_resolve(tc_solver *solver, tc_guess guess, const double *parameters, double *x,
                           tc_context *context)
{
    const tc_model *model = solver->model;
    tc_arena *arena = context->arena;
    tc_status status = solve_near(solver, guess.state, guess.parameters, x, arena);
    if (status == TC_OK && is_far(model->states, guess.state, x))
        tc_note(context, "the equilibrium nearest to the guess is far from it: %s",
                tc_model_describe_state(model, x, arena));
    bool was_feasible = status == TC_OK && tc_is_feasible(solver->feasibility, guess.parameters, x);
    if (status == TC_OK)
        status = tc_steady_follow(solver->steady, guess.parameters, parameters, x, NULL);
    if (status == TC_OK && was_feasible && !tc_is_feasible(solver->feasibility, parameters, x))
        return return_to_feasible(solver, guess.state, parameters, x, context);
    if (status != TC_NO_CONVERGENCE)
        return status;
    status = solve_near(solver, guess.state, parameters, x, arena);
    if (status == TC_NO_CONVERGENCE)
        return tc_explain_no_equilibrium(solver, parameters, guess.state, context);
    if (status == TC_OK)
        tc_note(context,
                "the branch of equilibria through the guess does not reach these parameter "
                "values; took the nearest one instead: %s",
                tc_model_describe_state(model, x, arena));
    return status;
}
