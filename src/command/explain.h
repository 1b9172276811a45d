#ifndef TC_COMMAND_EXPLAIN_H
#define TC_COMMAND_EXPLAIN_H

#include "command/setup.h"

/* As tc_job_scan, but a model with nothing to vary is no failure: its scan has parameter -1. */
tc_status tc_job_scan_if_any(tc_job *job, tc_scan_start *start);

#endif
