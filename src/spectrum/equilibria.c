#include "spectrum/equilibria.h"

tc_solver *tc_solver_new(const tc_model *model, tc_arena *arena)
{
    tc_solver made = {model,
                      arena,
                      tc_steady_new(model, arena),
                      tc_linearization_new(model, arena),
                      tc_spectrum_new(model, arena),
                      tc_feasibility_new(model, arena)};
    return arena->failed ? NULL : TC_COPY(arena, tc_solver, &made, 1);
}

tc_status tc_solver_load(tc_solver *solver, const double *parameters, const double *x)
{
    tc_status status = tc_linearize(solver->steady, parameters, x, solver->system);
    if (status == TC_OK)
        tc_spectrum_load(solver->spectrum, solver->system);
    return status;
}

tc_status tc_solver_load_or_explain(tc_solver *solver, const double *parameters, const double *x,
                                    tc_context *context)
{
    tc_status status = tc_solver_load(solver, parameters, x);
    if (status == TC_BAD_INPUT)
        tc_model_check_delays(solver->model, parameters, context->error);
    if (status == TC_NO_CONVERGENCE)
        tc_error_set(context->error, "the equations have no derivative at the equilibrium %s",
                     tc_model_describe_state(solver->model, x, context->arena));
    return status;
}

tc_status tc_equilibria_classify(tc_solver *solver, const double *parameters,
                                 tc_equilibria *equilibria)
{
    for (tc_equilibrium *e = equilibria->items; e && e < equilibria->items + equilibria->count;
         e++) {
        tc_stability stability;
        tc_status status = tc_solver_load(solver, parameters, e->state);
        if (status == TC_OK)
            status = tc_spectrum_stability(solver->spectrum, &stability);
        if (status == TC_NO_MEMORY)
            return status;
        e->unstable = status == TC_OK ? stability.unstable : -1;
        e->on_axis = status == TC_OK ? stability.on_axis : -1;
    }
    return TC_OK;
}

static bool is_positive(int n, const double *x)
{
    return tc_least_component(n, x) > 0;
}

/* Positive counts most, then stable, then how many states are present. */
static double merit(int n, const tc_equilibrium *e)
{
    double present = 0;
    for (int j = 0; j < n; j++)
        present += e->state[j] != 0;
    return 8 * is_positive(n, e->state) + 4 * (e->unstable == 0 && e->on_axis == 0) +
           2 * !e->singular + present / n;
}

/* How far the states that the guess names are from it, each in relative terms. */
static double distance(int n, const double *guess, const double *x)
{
    double sum = 0;
    for (int j = 0; j < n; j++)
        if (!isnan(guess[j]) && guess[j] != x[j])
            sum += fabs(guess[j] - x[j]) / (fabs(guess[j]) + fabs(x[j]));
    return sum;
}

static void note_choice(const tc_model *model, const tc_equilibria *found, const double *x,
                        tc_context *context)
{
    int n = model->states;
    int positive = -is_positive(n, x);
    for (int k = 0; k < found->count; k++)
        positive += is_positive(n, found->items[k].state);
    const char *state = tc_model_describe_state(model, x, context->arena);
    if (found->count == 1)
        tc_note(context, "chose the equilibrium %s, the only %sone found", state,
                tc_least_component(n, x) < 0 ? "" : "non-negative ");
    else
        tc_note(context,
                "chose the equilibrium %s; found %d other%s (%d positive): list them with "
                "'equilibria', and pick one with --near",
                state, found->count - 1, found->count == 2 ? "" : "s", positive);
}

void tc_note_negative_equilibria(tc_solver *solver, const double *parameters, tc_context *context)
{
    int n = solver->model->states;
    tc_equilibria found;
    tc_box box = tc_box_new(n, -INFINITY, context->arena);
    if (context->arena->failed || tc_stays_non_negative(solver->steady, parameters) ||
        tc_equilibria_search(solver->steady, parameters, box, NULL, &found, context->arena) !=
            TC_OK)
        return;
    int negative = 0;
    for (int k = 0; k < found.count; k++)
        if (tc_least_component(n, found.items[k].state) < 0)
            found.items[negative++] = found.items[k];
    found.count = negative;
    if (negative == 0 || tc_equilibria_classify(solver, parameters, &found) != TC_OK)
        return;
    const tc_equilibrium *best = found.items;
    for (int k = 0; k < negative; k++)
        best = merit(n, &found.items[k]) >= merit(n, best) ? &found.items[k] : best;
    tc_note(context,
            "left out %d equilibri%s with a negative state, such as %s (%s); 'equilibria --box' "
            "lists them, and --near picks one",
            negative, negative == 1 ? "um" : "a",
            tc_model_describe_state(solver->model, best->state, context->arena),
            best->unstable == 0 ? "stable" : "not stable");
}

/* Searches the non-negative states, and then, if need be, all of them. */
static tc_status search(tc_solver *solver, const double *guess, const double *parameters,
                        tc_equilibria *found, tc_context *context)
{
    int n = solver->model->states;
    bool negative = false;
    for (int j = 0; guess && j < n; j++)
        negative |= guess[j] < 0;
    tc_status status = TC_OK;
    for (int pass = negative; status == TC_OK && pass < 2 && found->count == 0; pass++) {
        tc_box box = tc_box_new(n, pass ? -INFINITY : 0, context->arena);
        status = tc_equilibria_search(solver->steady, parameters, box, NULL, found, context->arena);
    }
    if (status == TC_OK && found->count == 0)
        return TC_FAIL(context->error, TC_NO_CONVERGENCE,
                       "found no equilibrium. If there is one, give a guess with --near "
                       "STATE=VALUE,... or in the file's 'equilibrium'");
    return status == TC_OK ? tc_equilibria_classify(solver, parameters, found) : status;
}

static tc_status choose_by_search(tc_solver *solver, const double *guess, const double *parameters,
                                  double *x, tc_context *context)
{
    int n = solver->model->states;
    tc_equilibria found = {0};
    tc_status status = search(solver, guess, parameters, &found, context);
    if (status != TC_OK)
        return status;
    double best = -INFINITY;
    bool singular = false;
    for (int k = 0; k < found.count; k++) {
        const tc_equilibrium *e = &found.items[k];
        double score = 1e-6 * merit(n, e) - (guess ? distance(n, guess, e->state) : 0);
        if (score > best)
            tc_vector_copy(n, e->state, x);
        best = tc_max(best, score);
        singular |= e->singular;
    }
    note_choice(solver->model, &found, x, context);
    if (found.partial && singular)
        tc_note(context, "the equilibria may form a continuum, as a conserved total makes them. "
                         "The answer then depends on which is taken: choose with --near");
    if (!guess && tc_least_component(n, x) >= 0)
        tc_note_negative_equilibria(solver, parameters, context);
    return TC_OK;
}

static bool is_far(int n, const double *guess, const double *x)
{
    for (int j = 0; j < n; j++)
        if (guess[j] != 0 && distance(1, guess + j, x + j) > 0.5)
            return true;
    return false;
}

/* Newton's method may run far from a rough guess, past a nearer equilibrium. */
static tc_status solve_near(tc_solver *solver, const double *guess, const double *parameters,
                            double *x, tc_context *context)
{
    int n = solver->model->states;
    double *reached = TC_COPY(context->arena, double, guess, n);
    if (!reached)
        return TC_NO_MEMORY;
    bool solved =
        tc_vector_finite(n, guess) && tc_steady_solve(solver->steady, parameters, reached) == TC_OK;
    if (!solved)
        return choose_by_search(solver, guess, parameters, x, context);
    tc_context quiet = {.arena = context->arena};
    if (!is_far(n, guess, reached) ||
        choose_by_search(solver, guess, parameters, x, &quiet) != TC_OK ||
        distance(n, guess, reached) <= distance(n, guess, x))
        tc_vector_copy(n, reached, x);
    if (is_far(n, guess, x))
        tc_note(context, "the equilibrium nearest to the guess is far from it: %s",
                tc_model_describe_state(solver->model, x, context->arena));
    return tc_arena_status(context->arena);
}

tc_status tc_equilibrium_through(tc_solver *solver, tc_guess guess, const double *parameters,
                                 double *x, tc_context *context)
{
    tc_status status = solve_near(solver, guess.state, guess.parameters, x, context);
    return status == TC_OK ? tc_steady_follow(solver->steady, guess.parameters, parameters, x, NULL)
                           : status;
}

tc_status tc_equilibrium_choose(tc_solver *solver, tc_guess guess, const double *parameters,
                                double *x, tc_context *context)
{
    if (!guess.state)
        return choose_by_search(solver, NULL, parameters, x, context);
    tc_status status = tc_equilibrium_through(solver, guess, parameters, x, context);
    if (status != TC_NO_CONVERGENCE)
        return status;
    status = solve_near(solver, guess.state, parameters, x, context);
    if (status == TC_OK)
        tc_note(context,
                "the branch of equilibria through the guess does not reach these parameter "
                "values; took the nearest one instead: %s",
                tc_model_describe_state(solver->model, x, context->arena));
    return status;
}
