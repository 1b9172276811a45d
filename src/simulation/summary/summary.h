/* What a run came to: an equilibrium, a cycle, or neither yet. */
#ifndef TC_SIMULATION_SUMMARY_SUMMARY_H
#define TC_SIMULATION_SUMMARY_SUMMARY_H

#include "simulation/integrator/integrator.h"
#include "simulation/summary/returns.h"

typedef enum tc_behaviour {
    TC_BEHAVIOUR_EQUILIBRIUM,
    TC_BEHAVIOUR_PERIODIC,  /* each state repeats, is steady or dies out */
    TC_BEHAVIOUR_SHRINKING, /* an oscillation, smaller in each cycle */
    TC_BEHAVIOUR_GROWING,
    TC_BEHAVIOUR_IRREGULAR,
    TC_BEHAVIOUR_DRIFTING, /* a state moves one way, or there are too few cycles to judge */
    TC_BEHAVIOUR_FAILED,   /* the run stopped early */
} tc_behaviour;

/* What one state does. */
typedef enum tc_trend {
    TC_TREND_MOVING, /* in none of the other ways */
    TC_TREND_STEADY,
    TC_TREND_REPEATING,
    TC_TREND_DYING,
    TC_TREND_GROWING, /* in its size, or in that of its oscillation */
    TC_TREND_SHRINKING,
    TC_TREND_RISING,
    TC_TREND_FALLING,
} tc_trend;

const char *tc_behaviour_name(tc_behaviour behaviour);
const char *tc_trend_name(tc_trend trend);

/* A change in the range of a state from cycle to cycle. Where the state repeats, it is so slow that
 * the steps may have caused it. */
typedef struct tc_creep {
    double rate; /* relative to the range; NaN if there are too few cycles */
    bool is_steady;
} tc_creep;

/* Estimates of how far the figures of the same names in a summary may be off. */
typedef struct tc_summary_errors {
    double period;
    double *min, *max, *equilibrium, *negative_time;
} tc_summary_errors;

typedef struct tc_summary {
    tc_behaviour behaviour;
    tc_trend *trends;    /* of each state */
    bool has_loops;      /* whether it oscillates often enough to judge by that */
    double period;       /* of a cycle, or of the last one of an oscillation; else NaN */
    double from, to;     /* the stretch that the ranges cover: the last period, if there is one */
    double *min, *max;   /* of each state */
    double *equilibrium; /* that it settled at, or that it is closing in on; else NULL */
    tc_stability stability; /* of that; -1 if not known */

    tc_creep *creep; /* of each state that oscillates */

    double *negative_time; /* when each state that started positive went negative; else NaN */
    tc_summary_errors errors;
} tc_summary;

/* The second half of a run is cut into windows of equal length. A quarter is a quarter of that
 * half. The quarter before it is watched too, and has the windows with negative numbers. */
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

/* Completes stats->summary for a run that reached its goal. Reloads the solver. */
tc_status tc_summarize(tc_statistics *stats, tc_solver *solver);

/* When a window starts. */
double tc_statistics_time(const tc_statistics *stats, int window);

/* Of a state, from the start of one window to the start of another. */
tc_range tc_statistics_range(const tc_statistics *stats, int state, int first, int end);

/* What the errors of the steps add up to, relative to a state. */
double tc_statistics_noise(const tc_statistics *stats);

/* The least change of a state within this range that is not put down to errors. */
double tc_statistics_threshold(const tc_statistics *stats, int state, tc_range range);

/* The section was chosen half-way. This repeats the run to find the returns to another one. */
tc_status tc_statistics_rerun(tc_statistics *stats, tc_poincare_section section);

#endif
