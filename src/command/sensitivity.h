#ifndef TC_COMMAND_SENSITIVITY_H
#define TC_COMMAND_SENSITIVITY_H

#include "command/job/setup.h"
#include "hopf/crossings.h"

extern const tc_option_info tc_option_sensitivity;

/* Makes the section with the derivatives of the critical value. */
tc_status tc_job_sensitivity(tc_job *job, const tc_scan_start *start, const tc_crossings *crossings,
                             tc_section *section);

#endif
