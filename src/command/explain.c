#include "command/job/setup.h"

#include "hopf/critical.h"
#include "report/views/derivation/derivation.h"

/* As tc_job_scan, but a model with nothing to scan gets the parameter -1, and its equilibrium. */
static tc_status scan_if_any(tc_job *job, tc_scan_start *start)
{
    if (tc_job_text(job, "scan") || job->model->scan.parameter >= 0 ||
        tc_default_scan_parameter(job->model, job->parameters, job->context.arena) >= 0)
        return tc_job_scan(job, start);
    *start = (tc_scan_start){.scan.parameter = -1, .parameters = job->parameters};
    return tc_job_equilibrium(job, job->parameters, &start->state);
}

static tc_status run(tc_job *job)
{
    tc_scan_start start;
    tc_derivation_report *report = tc_derivation_report_new(job->model, job->context.arena);
    TC_TRY(report ? scan_if_any(job, &start) : TC_NO_MEMORY);
    int parameter = start.scan.parameter;
    tc_derivation *d = &report->derivation;
    *d = (tc_derivation){.scan = start.scan,
                         .start_parameters = start.parameters,
                         .start = start.state,
                         .current = parameter < 0 ? NAN : job->parameters[parameter]};
    if (parameter < 0)
        tc_note(&job->context, "no parameter sets a delay; --scan NAME=FROM:TO adds the crossings "
                               "and the normal form");
    TC_TRY(tc_derive(job->solver, d, &job->context));
    job->data = report;
    return d->doubt ? TC_FAIL(job->context.error, TC_UNCERTAIN, "%s", d->doubt) : TC_OK;
}

const tc_command tc_command_explain = {
    .info = {"explain", "show the derivation that a paper would print (also --format latex)",
             "MODEL", NULL, true},
    .options = {&tc_option_scan, &tc_option_near},
    .view = &tc_derivation_view,
    .any_operator = true,
    .run = run,
};
