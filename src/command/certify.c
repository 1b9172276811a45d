#include "command/certify.h"

const tc_option_info tc_option_certify = {"certify", NULL, "prove the result in ball arithmetic"};

tc_status tc_job_certify(tc_job *job, const tc_scan_start *start, const tc_crossings *crossings,
                         tc_section *section)
{
    (void)start, (void)crossings, (void)section;
    return TC_FAIL(job->context.error, TC_BAD_INPUT, "--certify is not available yet");
}
