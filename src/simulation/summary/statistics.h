/* What is gathered for the summary while a run goes on. */
#ifndef TC_SIMULATION_SUMMARY_STATISTICS_H
#define TC_SIMULATION_SUMMARY_STATISTICS_H

#include "simulation/integrator/integrator.h"
#include "simulation/summary/returns.h"
#include "simulation/summary/summary.h"

/* The second half of a run is cut into windows of equal length. A quarter is a quarter of that
 * half. The quarter before it is recorded too, and has the windows with negative numbers. */
enum { TC_WINDOWS = 20, TC_QUARTER = TC_WINDOWS / 4 };

/* Follows a run. It keeps no steps, so what it sees does not depend on how many there are. */
typedef struct tc_statistics {
    const tc_integrator *integrator;
    tc_arena *arena;
    int states;
    double *peak;      /* the largest |x[i]| of the run */
    double *scale;     /* beside which a change may be negligible: as a rule, the peak */
    tc_range *windows; /* of each state in each window */
    int window;        /* the one that is being filled */
    tc_returns returns;
    tc_progress progress; /* may be set, so that a repetition of the run can be interrupted */
    bool skips_roots;     /* may be set, to leave the stability of an equilibrium unknown */
    tc_summary summary;
} tc_statistics;

/* The integrator's goal must be set. */
tc_status tc_statistics_init(tc_statistics *stats, const tc_integrator *integrator,
                             tc_arena *arena);

/* Call it after each step. */
tc_status tc_statistics_step(tc_statistics *stats);

/* When a window starts. */
double tc_statistics_time(const tc_statistics *stats, int window);

/* Of a state, from the start of one window to the start of another. */
tc_range tc_statistics_range(const tc_statistics *stats, int state, int first, int end);

/* What the errors of the steps add up to, relative to a state. */
double tc_statistics_error(const tc_statistics *stats);

/* The least change of a state within this range that is not put down to errors. */
double tc_statistics_threshold(const tc_statistics *stats, int state, tc_range range);

/* The section was chosen half-way. This repeats the run to find the returns to another one. */
tc_status tc_statistics_rerun(tc_statistics *stats, tc_poincare_section section);

/* Completes stats->summary for a run that reached its goal. Reloads the solver. */
tc_status tc_summarize(tc_statistics *stats, tc_solver *solver);

#endif
