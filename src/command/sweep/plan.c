/* The scan and the base point of a map or a batch. */
#include "base/suggest.h"
#include "choice/scan_start.h"
#include "command/sweep/sweep.h"

/* The scan as it was asked for: each cell suits its start and its end to its own equilibrium. */
static tc_status plan_scan(tc_job *job, tc_plan *plan)
{
    TC_TRY(tc_job_scan_asked(job, &plan->scan));
    int scanned = plan->scan.parameter;
    plan->scanned_value = job->parameters[scanned];
    plan->parameters = tc_job_parameters_with(job, scanned, plan->scan.from);
    if (isnan(plan->scan.to))
        tc_note(&job->context, "no scan was given; each set scans %s from %g, as far as it needs",
                job->model->parameter_names[scanned], plan->scan.from);
    return tc_arena_status(job->context.arena);
}

static tc_status refuse_quantity(tc_job *job, const char *name)
{
    const tc_source *source = &job->model->source;
    const tc_settings *groups[] = {&source->definitions, &source->equations};
    const char **names =
        TC_NEW(job->context.arena, const char *, TC_DERIVED + groups[0]->count + groups[1]->count);
    if (!names)
        return TC_NO_MEMORY;
    int count = TC_DERIVED;
    memcpy(names, tc_map_quantity_names, sizeof tc_map_quantity_names);
    for (int g = 0; g < 2; g++)
        for (int k = 0; k < groups[g]->count; k++)
            names[count++] = groups[g]->items[k].name;
    tc_error_set(job->context.error, "not known here");
    tc_error_suggest(job->context.error, name, names, count);
    return TC_BAD_INPUT;
}

/* The model's own omega or period wins over ours. The four other quantities always win. */
tc_status tc_job_quantity(tc_job *job, const char *name, tc_plan *plan)
{
    int own = tc_name_index(name, tc_map_quantity_names, TC_DERIVED);
    tc_status status = TC_OK;
    if (own < 0 || own >= TC_OMEGA)
        status = tc_derived_find(job->model, name, &plan->derived, &job->context);
    if (status == TC_OK && own < 0 && !plan->derived)
        status = refuse_quantity(job, name);
    plan->quantity = plan->derived || own < 0 ? TC_DERIVED : (tc_map_quantity)own;
    return tc_job_blame(job, "quantity", name, status);
}

tc_status tc_job_plan(tc_job *job, tc_plan *plan)
{
    plan->model = job->model;
    plan->parameters = job->parameters;
    plan->scan.parameter = -1;
    if (!plan->derived)
        TC_TRY(tc_spectrum_check_size(job->solver->model, job->context.error));
    return tc_map_quantity_needs_scan(plan->quantity) ? plan_scan(job, plan) : TC_OK;
}

/* A later start of the base point's scan gets no note, since each cell finds its own start. */
static tc_status choose_base_point(tc_job *job, tc_guess guess, const double *parameters,
                                   tc_plan *plan)
{
    tc_choice choice = {0};
    tc_scan scan = plan->scan;
    double *start = TC_NEW(job->context.arena, double, job->model->states);
    if (!start)
        return TC_NO_MEMORY;
    tc_status status =
        scan.parameter < 0
            ? tc_choose(job->solver, guess, parameters, &choice, &job->context)
            : tc_scan_choose(job->solver, guess, parameters, &scan, start, &choice, &job->context);
    plan->base_parameters = choice.parameters;
    plan->base_state = choice.state;
    return status;
}

/* The values of --set need not have an equilibrium for the cells to have one. */
tc_status tc_job_base_point(tc_job *job, tc_plan *plan)
{
    tc_guess guess;
    TC_TRY(tc_job_guess(job, &guess));
    tc_status status = choose_base_point(job, guess, job->parameters, plan);
    if (status != TC_NO_CONVERGENCE || !guess.state || guess.parameters == job->parameters)
        return status;
    *job->context.error = (tc_error){0};
    return choose_base_point(job, guess, guess.parameters, plan);
}
