#include "hopf/critical.h"

#include "command/certify.h"
#include "command/sensitivity.h"
#include "command/track.h"
#include "report/critical.h"

static tc_status run(tc_job *job)
{
    tc_scan_start start;
    tc_critical_report *report = TC_NEW(job->context.arena, tc_critical_report, 1);
    tc_status status = report ? tc_job_scan(job, &start) : TC_NO_MEMORY;
    if (status != TC_OK)
        return status;
    *report = (tc_critical_report){.model = job->model, .start = start.state};
    status = tc_critical(job->solver, start.parameters, start.state, start.scan, 0,
                         &report->crossings, &job->context);
    if (status == TC_OK || status == TC_UNCERTAIN)
        job->data = report;
    if (status == TC_OK && tc_job_flag(job, "sensitivity"))
        status = tc_job_sensitivity(job, &start, &report->crossings, &report->sensitivity);
    if (job->data && tc_job_flag(job, "certify")) {
        tc_status proof = tc_job_certify(job, &start, &report->crossings, &report->certificate);
        status = status == TC_OK ? proof : status;
    }
    if (job->data && tc_job_text(job, "plot"))
        tc_job_track_crossings(job, &start, report);
    return status;
}

const tc_command tc_command_critical = {
    .info = {"critical", "find where stability changes, and what is born there", "MODEL", NULL,
             true},
    .options = (const tc_option_info *const[]){&tc_option_scan, &tc_option_near, &tc_option_certify,
                                               &tc_option_sensitivity, NULL},
    .view = &tc_critical_view,
    .run = run,
};
