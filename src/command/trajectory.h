/* The options of the commands that integrate in time. */
#ifndef TC_COMMAND_TRAJECTORY_H
#define TC_COMMAND_TRAJECTORY_H

#include "command/job/setup.h"
#include "simulation/plot_samples.h"
#include "simulation/point_scan.h"

extern const tc_option_info tc_option_history, tc_option_initial, tc_option_kick,
    tc_option_max_steps, tc_option_method, tc_option_series, tc_option_phase;

/* The file's history, with --history, --initial, --kick and --near applied. */
tc_status tc_job_history(tc_job *job, tc_history_source *source);

/* --tolerance, or the given default, and --max-steps. */
tc_status tc_job_accuracy(tc_job *job, double tolerance, tc_accuracy *accuracy);

/* --method, or else the automatic choice. */
tc_status tc_job_method(tc_job *job, tc_method *method);

/* The points of the grid for diffusion, from an option or by default. */
tc_status tc_job_grid_points(tc_job *job, const char *option, int *points);

/* Given scan->scan and the default count: reads --points and --threads, checks the delays at both
 * ends, and opens the output. */
tc_status tc_job_begin_points(tc_job *job, tc_point_scan *scan);

/* The status of the first point that failed, with a message that counts them all. */
tc_status tc_job_report_failed_points(tc_job *job, const tc_point_scan *scan);

/* A time that may be zero, and not negative. */
tc_status tc_job_time(tc_job *job, const char *option, double *time);

/* --series and --phase, or what suits the model. */
tc_status tc_job_quantities(tc_job *job, tc_quantities *quantities);

#endif
