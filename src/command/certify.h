#ifndef TC_COMMAND_CERTIFY_H
#define TC_COMMAND_CERTIFY_H

#include "command/setup.h"
#include "hopf/crossings.h"

extern const tc_option_info tc_option_certify;

/* Makes the section with the proof of the first loss of stability. */
tc_status tc_job_certify(tc_job *job, const tc_scan_start *start, const tc_crossings *crossings,
                         tc_section *section);

#endif
