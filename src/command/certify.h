#ifndef TC_COMMAND_CERTIFY_H
#define TC_COMMAND_CERTIFY_H

#include "command/job/setup.h"
#include "report/views/critical.h"

extern const tc_option_info tc_option_certify;

/* Adds the proof of the first loss of stability to the report. The model's terms must have passed
 * tc_proof_check_terms. */
tc_status tc_job_certify(tc_job *job, const tc_scan_start *start, tc_critical_report *report);

#endif
