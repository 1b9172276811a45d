#include "choice/choice.h"

#include "choice/candidates.h"
#include "choice/scan_start.h"
#include "equilibrium/totals.h"

static const double SAME_STATE = 1e-7; /* in the measure of tc_state_distance, for each state */

static bool is_stable_here(tc_solver *solver, const double *parameters, const double *x)
{
    tc_stability stability;
    return tc_solver_load(solver, parameters, x) == TC_OK &&
           tc_spectrum_stability(solver->spectrum, &stability) == TC_OK &&
           stability.unstable == 0 && stability.on_axis == 0;
}

static bool is_stable_in_scan(tc_solver *solver, const double *parameters, const double *x,
                              tc_scan scan)
{
    tc_crossings list = {0};
    double from = 0;
    double to = 0;
    tc_scan_other(solver, parameters, x, scan, TC_FIRST_ONLY, &list);
    return !list.marginal && tc_crossings_next_stable(&list, &(int){0}, &from, &to);
}

/* The first candidate that is stable somewhere in the scan, or else the first. */
static int prefer_stable(tc_solver *solver, tc_scan scan, const double *parameters,
                         const tc_equilibria *found)
{
    if (scan.parameter < 0)
        scan = tc_default_scan(solver->model, parameters, solver->arena);
    for (int k = 0; found->count > 1 && k < found->count; k++) {
        const double *x = found->items[k].state;
        bool worth_a_scan = scan.parameter >= 0 && k <= TC_MOST_OTHERS;
        if (is_stable_here(solver, parameters, x) ||
            (worth_a_scan && is_stable_in_scan(solver, parameters, x, scan)))
            return k;
    }
    return 0;
}

/* If the model conserves totals, the candidates become the equilibria that have the history's, and
 * x, if given, becomes the nearest of them. Returns false if that fails. */
static bool impose_totals(tc_solver *solver, const double *content, tc_choice *choice, double *x,
                          tc_arena *arena)
{
    const double *member = x ? x : choice->others.items[0].state;
    tc_equilibria found = {0};
    if (!tc_totals_hold(solver->steady, choice->parameters, member, NULL))
        return true;
    tc_totals_set(solver->steady, content);
    bool solved = !x || tc_steady_solve(solver->steady, choice->parameters, x) == TC_OK;
    if (tc_candidates_find(solver, choice->parameters, &found, arena) == TC_OK && found.count > 0)
        choice->others = found;
    tc_totals_release(solver->steady, true);
    return solved;
}

/* Sets choice->state to the feasible equilibrium that the history leads to. If there is none, the
 * history still sets the totals, and `start` is left at where the solution went, or at NaN. */
static bool follow_history(tc_solver *solver, tc_guess guess, tc_choice *choice, double *start,
                           tc_arena *arena)
{
    int n = solver->model->states;
    const double *fill = choice->others.count > 0 ? choice->others.items[0].state : NULL;
    double *content = TC_NEW(arena, double, n);
    for (int j = 0; j < n; j++)
        start[j] = NAN;
    if (!guess.run_history || !content ||
        guess.run_history(solver, choice->parameters, fill, start, content, arena) != TC_OK)
        return false;
    tc_vector_copy(n, start, choice->state);
    if (tc_steady_relax(solver->steady, choice->parameters, choice->state, arena) == TC_OK &&
        (!fill || tc_is_feasible(solver->feasibility, choice->parameters, choice->state)))
        return impose_totals(solver, content, choice, choice->state, arena);
    if (fill)
        impose_totals(solver, content, choice, NULL, arena);
    return false;
}

/* Leaves in `others` those that differ from the chosen one. Members of a continuum are left out: a
 * sample of them says nothing. Returns whether there is a continuum. */
static bool keep_others(int n, tc_choice *choice)
{
    tc_equilibria *others = &choice->others;
    bool continuum = false;
    int kept = 0;
    for (int k = 0; k < others->count; k++) {
        tc_equilibrium other = others->items[k];
        continuum |= others->partial && other.singular;
        if (!(others->partial && other.singular) &&
            tc_state_distance(n, other.state, choice->state) > n * SAME_STATE)
            others->items[kept++] = other;
    }
    others->count = kept;
    return continuum;
}

static void note_choice(const tc_choice *choice, bool continuum, const tc_model *model,
                        tc_context *context)
{
    int others = choice->others.count;
    const char *state = tc_model_describe_state(model, choice->state, context->arena);
    const char *why = choice->basis == TC_BY_HISTORY ? ", to which the history leads" : "";
    if (others > 0)
        tc_note(context,
                "chose the equilibrium %s%s; found %d other%s: list them with 'equilibria', and "
                "pick one with --near",
                state, why, others, others == 1 ? "" : "s");
    else
        tc_note(context, "chose the equilibrium %s%s%s", state, why,
                continuum ? "" : "; found no other feasible one");
    if (continuum && choice->basis == TC_BY_SEARCH)
        tc_note(context,
                "the equilibria may form a continuum, as a conserved total makes them. The answer "
                "then depends on which is taken: give a 'history', or choose with --near");
}

static tc_status choose_without_guess(tc_solver *solver, tc_guess guess, tc_choice *choice,
                                      tc_context *context)
{
    int n = solver->model->states;
    tc_arena *arena = context->arena;
    const tc_equilibria *found = &choice->others;
    double *start = TC_NEW(arena, double, n);
    if (!start || tc_candidates_find(solver, choice->parameters, &choice->others, arena) != TC_OK)
        return TC_NO_MEMORY;
    bool unique = found->count == 1 && !found->items[0].singular;
    choice->basis = TC_BY_SEARCH;
    if (!unique && follow_history(solver, guess, choice, start, arena)) {
        choice->basis = TC_BY_HISTORY;
    } else if (found->count == 0) {
        return tc_explain_no_equilibrium(solver, choice->parameters, start, context);
    } else {
        if (!unique && !isnan(start[0]))
            tc_note(context, "the history leads to no feasible equilibrium, so a search chose one");
        int best = prefer_stable(solver, guess.scan, choice->parameters, found);
        tc_vector_copy(n, found->items[best].state, choice->state);
    }
    note_choice(choice, keep_others(n, choice), solver->model, context);
    return solver->arena->failed ? TC_NO_MEMORY : tc_arena_status(arena);
}

tc_status tc_choose(tc_solver *solver, tc_guess guess, const double *parameters, tc_choice *choice,
                    tc_context *context)
{
    const tc_model *model = solver->model;
    *choice =
        (tc_choice){.basis = TC_BY_GUESS,
                    .parameters = TC_COPY(context->arena, double, parameters, model->parameters),
                    .state = TC_NEW(context->arena, double, model->states)};
    if (context->arena->failed)
        return TC_NO_MEMORY;
    tc_status status = guess.state
                           ? tc_guess_resolve(solver, guess, parameters, choice->state, context)
                           : choose_without_guess(solver, guess, choice, context);
    if (status == TC_OK && !tc_is_feasible(solver->feasibility, parameters, choice->state))
        tc_note(context,
                "the equilibrium %s is infeasible: it is negative in a state that the flow keeps "
                "non-negative",
                tc_model_describe_state(model, choice->state, context->arena));
    return status;
}

tc_status tc_equilibrium_choose(tc_solver *solver, tc_guess guess, const double *parameters,
                                double *x, tc_context *context)
{
    tc_choice choice;
    tc_status status = tc_choose(solver, guess, parameters, &choice, context);
    if (status == TC_OK)
        tc_vector_copy(solver->model->states, choice.state, x);
    return status;
}
