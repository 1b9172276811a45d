/* The option --plot. */
#ifndef TC_COMMAND_JOB_PLOT_H
#define TC_COMMAND_JOB_PLOT_H

#include "command/job/arguments.h"

/* TC_BAD_INPUT unless the name ends in a format that can be drawn. */
tc_status tc_plot_check_name(const char *path, tc_error *error);

/* Draws job->data into each file that --plot names, and reports the first that fails. */
tc_status tc_job_plot(tc_job *job, tc_error *error);

#endif
