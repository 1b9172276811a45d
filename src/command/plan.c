/* The scan and the anchor of a map or a batch. */
#include "command/sweep.h"

/* tc_job_scan suits the start and the end to one set of parameters. Each cell needs its own. */
static tc_status find_scan_asked_for(tc_job *job, const tc_scan_start *start, tc_plan *plan)
{
    const tc_model *model = job->model;
    int scanned = start->scan.parameter;
    double *parameters = TC_COPY(job->context.arena, double, job->parameters, model->parameters);
    plan->scan = model->scan;
    plan->parameters = parameters;
    plan->scanned_value = job->parameters[scanned];
    tc_status status = parameters ? tc_job_range(job, "scan", &plan->scan) : TC_NO_MEMORY;
    if (status != TC_OK)
        return status;
    if (plan->scan.parameter < 0) {
        parameters[scanned] = 0;
        bool allowed = tc_model_check_delays(model, parameters, NULL) == TC_OK;
        plan->scan = (tc_scan){scanned, allowed ? 0 : plan->scanned_value, NAN};
        tc_note(&job->context, "no scan was given; each set scans %s from %g, as far as it needs",
                model->parameter_names[scanned], plan->scan.from);
    }
    parameters[scanned] = plan->scan.from;
    return TC_OK;
}

/* The start of a scan is often degenerate, and then no branch can be followed from it. */
static void step_inside(tc_job *job, tc_scan_start *start)
{
    tc_scan scan = start->scan;
    if (tc_tape_reads(&job->model->rhs, scan.parameter))
        tc_job_move_start(job, start->parameters[scan.parameter] + 0.0137 * (scan.to - scan.from),
                          start);
}

static tc_status plan_scan(tc_job *job, tc_plan *plan)
{
    tc_scan_start start;
    int notes = job->context.note_count;
    tc_status status = tc_job_scan(job, &start);
    if (status != TC_OK)
        return status;
    /* Of its notes, only those on the choice of an equilibrium hold for every cell. */
    bool chose_scan = job->model->scan.parameter < 0 && !tc_job_text(job, "scan");
    job->context.note_count = plan->guessed ? notes : job->context.note_count - chose_scan;
    if (!plan->guessed) {
        step_inside(job, &start);
        plan->anchor_parameters = start.parameters;
        plan->anchor = start.state;
    }
    return find_scan_asked_for(job, &start, plan);
}

tc_status tc_job_plan(tc_job *job, tc_quantity quantity, tc_plan *plan)
{
    tc_guess guess;
    tc_status status = tc_job_guess(job, &guess);
    if (status == TC_OK)
        status = tc_spectrum_check_size(job->solver->spectrum, job->context.error);
    tc_agreement agreement = guess.state ? TC_AGREES : TC_MUST_SEARCH;
    *plan = (tc_plan){.model = job->model,
                      .quantity = quantity,
                      .parameters = job->parameters,
                      .scan = {.parameter = -1},
                      .anchor_parameters = guess.state ? guess.parameters : job->parameters,
                      .guessed = guess.state,
                      .agreement = {agreement, agreement}};
    if (status == TC_OK && tc_quantity_needs_scan(quantity))
        status = plan_scan(job, plan);
    if (status != TC_OK || plan->anchor)
        return status;
    double *x = NULL;
    status = tc_job_equilibrium(job, plan->anchor_parameters, &x);
    plan->anchor = x;
    return status;
}
