/* The times at which a solution is not smooth. The history need not solve the equation, so x' jumps
 * at t = 0, as it may at a switch. Each delay propagates a jump, one derivative higher. */
#ifndef TC_SIMULATION_INTEGRATOR_BREAKPOINTS_H
#define TC_SIMULATION_INTEGRATOR_BREAKPOINTS_H

#include "simulation/equations/lags.h"

typedef struct tc_breakpoint {
    double time;
    int depth; /* through how many more delays it is followed */
} tc_breakpoint;

/* Starts as {.arena, .delays, .delay_count, .varying}. The arena remembers a lack of memory. */
typedef struct tc_breakpoints {
    tc_arena *arena;
    const double *delays; /* the constant ones */
    int delay_count, varying;
    double roughness; /* 1 less the lowest order of a derivative, by which a delay smooths a jump */
    tc_breakpoint *ahead; /* a heap, with the earliest first */
    int count, capacity;
    tc_breakpoint *passed; /* increasing; kept only for the delays that vary */
    int passed_count, passed_capacity;
} tc_breakpoints;

/* How deep to follow a jump in the derivative of this order, so that it leads to at most `most`
 * breakpoints. The deeper ones are left to the error control. */
int tc_breakpoints_depth(const tc_breakpoints *breakpoints, int order, double most);

static inline double tc_breakpoints_next(const tc_breakpoints *breakpoints)
{
    return breakpoints->count > 0 ? breakpoints->ahead[0].time : INFINITY;
}

/* Removes those up to a time. Returns their greatest depth, or -1 if there were none. */
int tc_breakpoints_reach(tc_breakpoints *breakpoints, double time);

/* Records one at the present time, and adds those that the constant delays make of it. The ones
 * before `oldest` may be forgotten. */
void tc_breakpoints_pass(tc_breakpoints *breakpoints, tc_breakpoint present, double oldest);

/* Holds a varying delay between the breakpoints on either side of the time that it now reads.
 * Returns the depth of the breakpoint that this makes at the present, or -1. */
int tc_breakpoints_cross(const tc_breakpoints *breakpoints, tc_lag *lag, double time);

/* Whether two times >= 0 differ by rounding alone, as 0.1 + 0.2 and 0.3 do. */
static inline bool tc_same_time(double a, double b)
{
    return fabs(a - b) <= 16 * DBL_EPSILON * tc_min(a, b);
}

#endif
