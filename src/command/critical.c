#include "hopf/critical.h"

#include "choice/candidates.h"
#include "choice/scan_entry.h"
#include "command/certify.h"
#include "command/sensitivity.h"
#include "command/track.h"
#include "report/views/critical.h"

static tc_status scan_others(tc_job *job, const tc_scan_start *start, tc_critical_report *report)
{
    const tc_equilibria *others = &start->choice.others;
    int count = others->count < TC_MOST_OTHERS ? others->count : TC_MOST_OTHERS;
    if (!(report->others = TC_NEW(job->context.arena, tc_other_equilibrium, count)))
        return TC_NO_MEMORY;
    for (int k = 0; k < count; k++) {
        tc_other_equilibrium *other = &report->others[report->other_count++];
        other->state = others->items[k].state;
        if (tc_scan_other(job->solver, start->choice.parameters, other->state, start->asked, 0,
                          &other->crossings) == TC_NO_MEMORY)
            return TC_NO_MEMORY;
    }
    if (others->count > count)
        tc_note(&job->context, "of the %d other equilibria, only the first %d were scanned",
                others->count, count);
    return tc_arena_status(job->context.arena);
}

static tc_status run(tc_job *job)
{
    tc_scan_start start;
    tc_critical_report *report = TC_NEW(job->context.arena, tc_critical_report, 1);
    tc_status status = report ? TC_OK : TC_NO_MEMORY;
    if (status == TC_OK && tc_job_flag(job, "certify"))
        status = tc_proof_check_terms(job->model, job->context.error);
    if (status == TC_OK)
        status = tc_job_scan(job, &start);
    if (status != TC_OK)
        return status;
    *report =
        (tc_critical_report){.model = job->model, .start = start.state, .choice = start.choice};
    report->chosen_text =
        tc_model_describe_state(job->model, start.choice.state, job->context.arena);
    if (scan_others(job, &start, report) != TC_OK)
        return TC_NO_MEMORY;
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
    .any_operator = true,
    .run = run,
};
