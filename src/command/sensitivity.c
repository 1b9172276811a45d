#include "command/sensitivity.h"

const tc_option_info tc_option_sensitivity = {"sensitivity", NULL,
                                              "how the critical value depends on each parameter"};

tc_status tc_job_sensitivity(tc_job *job, const tc_scan_start *start, const tc_crossings *crossings,
                             tc_section *section)
{
    (void)start, (void)crossings, (void)section;
    return TC_FAIL(job->context.error, TC_BAD_INPUT, "--sensitivity is not available yet");
}
