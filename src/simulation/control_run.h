/* The global error of a run, from a second run beside it at another tolerance. */
#ifndef TC_SIMULATION_CONTROL_RUN_H
#define TC_SIMULATION_CONTROL_RUN_H

#include "simulation/summary/statistics.h"

/* The runs have diverged when a state differs by this fraction of its largest value. */
#define TC_DIVERGED 0.01

/* It points into itself, so it must stay where it is. */
typedef struct tc_control_run {
    tc_statistics *checked; /* of the run whose error is wanted */
    tc_integrator integrator;
    tc_statistics stats;
    tc_context context; /* its messages are not the user's concern */
    tc_error error;
    tc_status status; /* of its last step */
    bool is_coarse;
    double error_factor; /* from a difference between the runs to the checked run's error */
    /* Of each state, the fading maxima of the error, of the value, and of its change in a step. */
    double *gap, *size, *increment;
    double parting_time;    /* when the runs were first far apart; NaN if they never were */
    double time_apart;      /* for how long in all */
    double divergence_time; /* the parting time, once they have been apart for long; else NaN */
    double end_error;       /* of the time at which the checked run stopped early; else 0 */
} tc_control_run;

/* Before the checked run's first step. */
tc_status tc_control_run_init(tc_control_run *control, tc_statistics *checked);

/* The errors of the checked run's states x at a time in its last step. Times must not go back.
 * Once the runs have diverged, a large error is not known, and counts as infinite. */
void tc_control_run_errors(tc_control_run *control, double time, const double *x, double *errors);

/* Call it after each step of the checked run, and after asking for the errors within that step. */
tc_status tc_control_run_step(tc_control_run *control);

/* After the checked run's solution ended: finds the error of that time, and rewrites the message.
 */
void tc_control_run_explain_halt(tc_control_run *control);

/* The same for a run that had no control run beside it. */
tc_status tc_check_halt(const tc_integrator *halted);

/* After the checked run's summary is complete, or it failed: adds to the errors in the summary, and
 * tells a slow change in a cycle from numerical dissipation. */
tc_status tc_control_run_judge(tc_control_run *control, tc_solver *solver);

#endif
