/* The base point of an unfinished run in resume format 1. Its remaining rows must belong to the
 * same equilibrium as those on disk, so this keeps the rule that chose it, and never changes. */
#include "command/sweep/sweep.h"

#include "choice/candidates.h"

static const double JUST_INSIDE = 1e-4; /* as a part of the scan */

/* How well a choice served a scan, from worst to best. */
typedef enum grade { MISSING, SINGULAR, REGULAR, POSITIVE } grade;

/* Positive counted most, then stable, then regular, then how many states are present. */
static double merit(int n, const tc_equilibrium *e)
{
    double present = 0;
    for (int j = 0; j < n; j++)
        present += e->state[j] != 0;
    return 8 * (tc_least_component(n, e->state) > 0) + 4 * (e->unstable == 0 && e->on_axis == 0) +
           2 * !e->singular + present / n;
}

/* The first of the highest merit among the non-negative equilibria, or else among all; or NULL. */
static const double *search(tc_solver *solver, const double *parameters, tc_arena *arena)
{
    int n = solver->model->states;
    tc_equilibria found = {0};
    for (int pass = 0; pass < 2 && found.count == 0; pass++) {
        tc_box box = tc_box_new(n, pass ? -INFINITY : 0, arena);
        if (arena->failed ||
            tc_equilibria_search(solver->steady, parameters, box, NULL, &found, arena) != TC_OK)
            return NULL;
    }
    if (found.count == 0 || tc_equilibria_classify(solver, parameters, &found) != TC_OK)
        return NULL;
    const tc_equilibrium *best = found.items;
    for (int k = 1; k < found.count; k++)
        best = merit(n, &found.items[k]) > merit(n, best) ? &found.items[k] : best;
    return best->state;
}

static grade grade_of(tc_solver *solver, const double *parameters, const double *x)
{
    if (!x || tc_linearize(solver->steady, parameters, x, solver->system) != TC_OK)
        return MISSING;
    tc_steady_factor(solver->steady);
    if (solver->steady->singular)
        return SINGULAR;
    return tc_least_component(solver->model->states, x) > 0 ? POSITIVE : REGULAR;
}

/* The choice was made at the first of four values in the scan that gave the best grade. */
static void search_along_scan(tc_job *job, tc_plan *plan)
{
    tc_arena *arena = job->context.arena;
    double from = plan->scan.from;
    double given = plan->scanned_value;
    double to = isnan(plan->scan.to) ? tc_max(given, from) : plan->scan.to;
    const double values[] = {from, from + JUST_INSIDE * (to - from),
                             given > from && given < to ? given : (from + to) / 2, to};
    grade best = MISSING;
    for (size_t k = 0; k < sizeof values / sizeof *values && best < POSITIVE; k++) {
        double *parameters = tc_job_parameters_with(job, plan->scan.parameter, values[k]);
        if (!parameters)
            return;
        const double *x = search(job->solver, parameters, arena);
        grade found = grade_of(job->solver, parameters, x);
        if (found > best) {
            best = found;
            plan->base_parameters = parameters;
            plan->base_state = x;
        }
    }
}

/* A guess was solved at its own parameters, whatever --set said. */
tc_status tc_job_format1_base_point(tc_job *job, tc_plan *plan)
{
    tc_guess guess;
    TC_TRY(tc_job_guess(job, &guess));
    plan->base_parameters = guess.state ? guess.parameters : job->parameters;
    if (guess.state) {
        double *x = NULL;
        tc_status status = tc_job_equilibrium(job, guess.parameters, &x);
        plan->base_state = x;
        return status;
    }
    if (plan->scan.parameter >= 0)
        search_along_scan(job, plan);
    else
        plan->base_state = search(job->solver, job->parameters, job->context.arena);
    if (job->context.arena->failed || job->solver->arena->failed)
        return TC_NO_MEMORY;
    if (!plan->base_state)
        return tc_explain_no_equilibrium(job->solver, job->parameters, NULL, &job->context);
    tc_note(&job->context, "the unfinished run keeps its equilibrium, %s",
            tc_model_describe_state(job->model, plan->base_state, job->context.arena));
    return TC_OK;
}
