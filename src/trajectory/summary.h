/* What a run came to: an equilibrium, a cycle, or neither yet. */
#ifndef TC_TRAJECTORY_SUMMARY_H
#define TC_TRAJECTORY_SUMMARY_H

#include "trajectory/integrator.h"

typedef enum tc_fate {
    TC_FATE_EQUILIBRIUM,
    TC_FATE_PERIODIC,
    TC_FATE_SHRINKING, /* an oscillation, smaller in each cycle */
    TC_FATE_GROWING,
    TC_FATE_IRREGULAR,
    TC_FATE_DRIFTING, /* it moves, but makes too few cycles to judge */
    TC_FATE_FAILED,   /* the run stopped early */
} tc_fate;

const char *tc_fate_name(tc_fate fate);

typedef struct tc_summary {
    tc_fate fate;
    double period;       /* of a cycle, or of the last one of an oscillation; else NaN */
    double from, to;     /* the stretch that the ranges cover: the last period, if there is one */
    double *min, *max;   /* of each state */
    double *equilibrium; /* that it settled at, or that it is closing in on; else NULL */
    tc_stability stability; /* of that; -1 if not known */

    double *negative_time; /* when each state that started positive went negative; else NaN */
} tc_summary;

/* Follows a run, and keeps its second half, or as much of the end as fits in a few megabytes. */
typedef struct tc_watch {
    const tc_integrator *integrator;
    tc_past tail;
    long most_pieces;
    double *peak; /* the largest |x[i]| of the run */
    tc_summary summary;
} tc_watch;

/* The integrator's goal must be set. */
tc_status tc_watch_init(tc_watch *watch, const tc_integrator *integrator, tc_arena *arena);

/* Call it after each step. */
tc_status tc_watch_step(tc_watch *watch);

/* Completes watch->summary for a run that reached its goal. Reloads the solver. */
tc_status tc_watch_judge(tc_watch *watch, tc_solver *solver);

#endif
