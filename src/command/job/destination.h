/* The files that a job is to write, checked before the work starts. */
#ifndef TC_COMMAND_JOB_DESTINATION_H
#define TC_COMMAND_JOB_DESTINATION_H

#include "command/job/arguments.h"

/* Sets job->output and job->format. Fails if --output or --plot names an input, a file that cannot
 * be written, or the same file as the other. */
tc_status tc_job_choose_destinations(tc_job *job);

#endif
