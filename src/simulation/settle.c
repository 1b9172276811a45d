#include "simulation/settle.h"

#include "equilibrium/totals.h"
#include "simulation/equations/formulas.h"
#include "simulation/integrator/integrator.h"

enum { STEPS = 2000, PANELS = 64 };
static const double TOLERANCE = 1e-7;
static const double LONGEST_RUN =
    1e6; /* in units of the longest delay plus the fastest time scale */

static bool has_start(const tc_model *model)
{
    for (int i = 0; i < model->states; i++)
        if (model->has_history[i] || !isnan(model->initial[i]))
            return true;
    return false;
}

/* Averages over the second half of the steps, by the trapezoidal rule. */
static tc_status average(tc_integrator *integrator, double *mean, double *before)
{
    const tc_stepper *stepper = &integrator->stepper;
    int n = stepper->rhs.model->states;
    double span = 0;
    tc_status status = TC_OK;
    for (int step = 0; status == TC_OK && step < STEPS && stepper->time < integrator->goal;
         step++) {
        double time = stepper->time;
        tc_vector_copy(n, stepper->y, before);
        status = tc_integrator_step(integrator);
        double length = stepper->time - time;
        span = step <= STEPS / 2 ? length : span + length;
        for (int i = 0; status == TC_OK && i < n; i++)
            mean[i] += length / span * ((before[i] + stepper->y[i]) / 2 - mean[i]);
    }
    return status;
}

/* A start that is zero throughout is XPPAUT's default, and says nothing. */
static tc_status run(tc_history *history, double *x, tc_context *context)
{
    int n = history->model->states;
    tc_integrator integrator;
    double *before = TC_NEW(context->arena, double, n);
    if (!before)
        return TC_NO_MEMORY;
    tc_history_at(history, 0, before);
    if (!history->varies &&
        tc_vector_largest(n, before) + tc_vector_largest(n, history->initial) == 0)
        return TC_NO_CONVERGENCE;
    tc_vector_copy(n, history->initial, x);
    if (!history->model->discrete)
        return TC_OK;
    tc_status status = tc_integrator_init(
        &integrator, history, 0, (tc_accuracy){TOLERANCE, INFINITY, TC_METHOD_EXPLICIT}, context);
    if (status != TC_OK)
        return status;
    integrator.goal = LONGEST_RUN * (integrator.memory + integrator.time_scale);
    status = average(&integrator, x, before);
    if (status != TC_OK)
        tc_vector_copy(n, history->initial, x);
    return status == TC_NO_MEMORY ? status : TC_OK;
}

/* What is in transit at t = 0 is an integral over the history, here by two-point Gauss panels. */
static tc_status find_content(tc_history *history, tc_steady *steady, double *content,
                              tc_arena *arena)
{
    const tc_model *model = history->model;
    int n = model->states;
    int points = history->varies ? 2 * PANELS : 1;
    double *registers = TC_NEW(arena, double, tc_term_registers(model));
    double *inputs = TC_NEW(arena, double, model->block);
    double *x = TC_NEW(arena, double, n);
    double *flux = TC_NEW(arena, double, n);
    if (arena->failed)
        return TC_NO_MEMORY;
    tc_vector_copy(n, history->initial, content);
    tc_model_steady_inputs(model, history->parameters, history->initial, inputs);
    for (int term = 1; term < model->terms; term++) {
        double lag = tc_term_lags_at(model, inputs, term, registers).mean;
        for (int k = 0; k < points; k++) {
            double place = (k | 1) + (k % 2 ? 1 : -1) / sqrt(3);
            tc_history_at(history, -lag * place / (2 * PANELS), x);
            tc_transit_flux(steady, history->parameters, x, term, flux);
            for (int i = 0; i < n; i++)
                content[i] += lag * flux[i] / points;
        }
    }
    return TC_OK;
}

tc_status tc_history_settle(tc_solver *solver, const double *parameters, const double *fill,
                            double *x, double *content, tc_arena *arena)
{
    if (!has_start(solver->model))
        return TC_NO_CONVERGENCE;
    tc_arena scratch = {0};
    tc_context quiet = {.arena = &scratch, .error = &(tc_error){""}};
    tc_history_source source = tc_history_source_of(solver->model);
    tc_history history;
    source.guess = tc_guess_at(fill, parameters);
    tc_status status = tc_history_make(&history, &source, parameters, solver, &quiet);
    if (status == TC_OK)
        status = run(&history, x, &quiet);
    if (status == TC_OK)
        status = find_content(&history, solver->steady, content, &scratch);
    arena->failed |= scratch.failed || status == TC_NO_MEMORY;
    tc_arena_release(&scratch);
    return status;
}
