/* The options of every command that can draw its result. */
#ifndef TC_COMMAND_JOB_FIGURE_OPTIONS_H
#define TC_COMMAND_JOB_FIGURE_OPTIONS_H

#include "command/job/arguments.h"

enum { TC_FIGURE_OPTIONS = 8 };
extern const tc_option_info tc_figure_option_list[TC_FIGURE_OPTIONS];

bool tc_is_figure_option(const char *name);

/* Reads all of them but --plot. The texts stay the job's. */
tc_status tc_job_figure_options(tc_job *job, tc_figure_options *options);

/* Gives a finished figure the values of the parameters that the job holds fixed. */
void tc_job_state_parameters(const tc_job *job, tc_figure *figure);

#endif
