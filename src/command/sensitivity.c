#include "command/sensitivity.h"

#include "report/views/sensitivity.h"

const tc_option_info tc_option_sensitivity = {"sensitivity", NULL,
                                              "how the critical value depends on each parameter"};

tc_status tc_job_sensitivity(tc_job *job, const tc_scan_start *start, const tc_crossings *crossings,
                             tc_section *section)
{
    tc_sensitivity_report *report = TC_NEW(job->context.arena, tc_sensitivity_report, 1);
    if (!report)
        return TC_NO_MEMORY;
    *report = (tc_sensitivity_report){.model = job->model, .scanned = start->scan.parameter};
    *section = (tc_section){&tc_sensitivity_view, report};
    if (strcmp(job->format, "csv") == 0)
        tc_note(&job->context,
                "CSV lists only the crossings; the sensitivities are in text and JSON");
    if (crossings->critical < 0) {
        tc_note(&job->context, "stability is not lost in the scan, so there are no sensitivities");
        return TC_OK;
    }
    return tc_sensitivities_find(job->solver, start->parameters, start->state, crossings,
                                 &report->list, &job->context);
}
