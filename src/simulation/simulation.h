/* A whole run: rows on a grid of times, a summary, and plot samples for figures. */
#ifndef TC_SIMULATION_SIMULATION_H
#define TC_SIMULATION_SIMULATION_H

#include "simulation/control_run.h"
#include "simulation/plot_samples.h"

/* Takes the rows as they come: the time, then the states. Any status but TC_OK stops the run. */
typedef struct tc_row_sink {
    tc_status (*take)(void *user, const double *row);
    void *user;
} tc_row_sink;

/* Rows are at from, from + every, ..., and at `until`. */
typedef struct tc_schedule {
    double from, every, until; /* `every` and `until` are NaN to have them chosen */
} tc_schedule;

/* It points into itself, so it must stay where it is. */
typedef struct tc_simulation {
    tc_schedule schedule;
    tc_integrator integrator; /* its stepper has the time reached, and the state there */
    tc_statistics stats;      /* has the summary */
    tc_plot_samples samples;  /* has no bins unless quantities were given */
    tc_control_run *control;  /* NULL unless errors are estimated */
    double *row;
    double *row_errors; /* of each number in the row; 0 unless errors are estimated */
    long rows;          /* given so far */
    double last_row_time;
} tc_simulation;

/* `quantities` may be NULL. The history must outlive the simulation. */
tc_status tc_simulation_init(tc_simulation *simulation, tc_history *history, tc_schedule schedule,
                             tc_accuracy accuracy, const tc_quantities *quantities,
                             tc_context *context);

/* Before the run: has it estimate its global errors, which as a rule takes a third longer. */
tc_status tc_simulation_estimate_errors(tc_simulation *simulation);

/* After a failure the last row is at the time reached, and the behaviour is TC_BEHAVIOUR_FAILED. */
tc_status tc_simulation_run(tc_simulation *simulation, tc_solver *solver, tc_row_sink sink,
                            tc_progress progress);

#endif
