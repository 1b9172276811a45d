/* The options of the commands that integrate in time. */
#ifndef TC_COMMAND_TRAJECTORY_H
#define TC_COMMAND_TRAJECTORY_H

#include "command/job/setup.h"
#include "simulation/plot_samples.h"

extern const tc_option_info tc_option_history, tc_option_initial, tc_option_kick,
    tc_option_max_steps, tc_option_series, tc_option_phase;

/* The file's history, with --history, --initial, --kick and --near applied. */
tc_status tc_job_history(tc_job *job, tc_history_source *source);

/* --tolerance, or the given default, and --max-steps. */
tc_status tc_job_accuracy(tc_job *job, double tolerance, tc_accuracy *accuracy);

/* A time that may be zero, and not negative. */
tc_status tc_job_time(tc_job *job, const char *option, double *time);

/* --series and --phase, or what suits the model. */
tc_status tc_job_quantities(tc_job *job, tc_quantities *quantities);

#endif
