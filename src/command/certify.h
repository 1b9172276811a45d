#ifndef TC_COMMAND_CERTIFY_H
#define TC_COMMAND_CERTIFY_H

#include "command/job/setup.h"
#include "proof/certify.h"

extern const tc_option_info tc_option_certify;

/* The request for a proof of what the job's scan found, with every number as it was typed. */
tc_proof_request tc_job_proof_request(tc_job *job, const tc_scan_start *start,
                                      const tc_crossings *crossings);

/* Makes the section with the proof of the first loss of stability. Refuses, by name, a term that
 * cannot be evaluated in balls. */
tc_status tc_job_certify(tc_job *job, const tc_scan_start *start, const tc_crossings *crossings,
                         tc_section *section);

#endif
