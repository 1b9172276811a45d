/* What a run came to: an equilibrium, a cycle, or neither yet. */
#ifndef TC_SIMULATION_SUMMARY_SUMMARY_H
#define TC_SIMULATION_SUMMARY_SUMMARY_H

#include "spectrum/solver.h"

typedef enum tc_behaviour {
    TC_BEHAVIOUR_EQUILIBRIUM,
    TC_BEHAVIOUR_STEADY,    /* at rest, though the model is forced, or the state is on a switch */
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
typedef struct tc_amplitude_drift {
    double rate; /* relative to the range; NaN if there are too few cycles */
    bool is_steady;
} tc_amplitude_drift;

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

    tc_amplitude_drift *drift; /* of each state that oscillates */

    double *negative_time; /* when each state that started positive went negative; else NaN */
    tc_summary_errors errors;
} tc_summary;

#endif
