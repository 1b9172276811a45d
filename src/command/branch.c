#include "command/continuation.h"
#include "continuation/curves/curves.h"

static const tc_option_info option_switch = {
    "switch", NULL, "also follow the branches that cross at branch points"};

static tc_status run(tc_job *job)
{
    tc_step_options stepping;
    tc_diagram_report *report = NULL;
    TC_TRY(tc_job_step_options(job, &stepping));
    tc_status status = tc_job_equilibria(job, stepping, NAN, &report);
    if (status != TC_OK && status != TC_INTERRUPTED)
        return status;
    if (status == TC_OK && tc_job_flag(job, "switch"))
        status = tc_switch_branches(&report->equilibria, stepping, &job->context);
    if (status == TC_NO_MEMORY)
        return status;
    report->diagram = report->equilibria;
    job->data = report;
    return status == TC_OK ? tc_job_check_ends(job, &report->diagram) : status;
}

const tc_command tc_command_branch = {
    .info = {"branch", "follow the equilibrium along the scan, through folds", "MODEL", NULL, true},
    .options = {&tc_option_scan, &tc_option_near, &option_switch, &tc_option_step,
                &tc_option_max_points},
    .view = &tc_diagram_view,
    .any_operator = true,
    .run = run,
};
