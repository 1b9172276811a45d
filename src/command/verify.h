#ifndef TC_COMMAND_VERIFY_H
#define TC_COMMAND_VERIFY_H

#include "command/job/setup.h"
#include "verify/verdict.h"

/* Adds to the list the verdicts on the claims of the job's model, which may have none. Heeds --set,
 * --scan, --near, --claim and --certify. A refuted or inconclusive claim is no failure; a malformed
 * one is TC_BAD_INPUT. */
tc_status tc_job_verify(tc_job *job, tc_verdicts *verdicts);

#endif
