/* The times at which a solution is not smooth. The history need not solve the equation, so x' jumps
 * at t = 0; each delay propagates a jump, one derivative higher. */
#ifndef TC_SIMULATION_INTEGRATOR_BREAKPOINTS_H
#define TC_SIMULATION_INTEGRATOR_BREAKPOINTS_H

#include "base/arena.h"
#include "base/scalar.h"

typedef struct tc_breakpoints {
    double *times; /* increasing */
    int count;
} tc_breakpoints;

/* The positive sums of at most `depth` delays. If those are very many, the deepest are left to the
 * error control. */
tc_status tc_breakpoints_find(tc_breakpoints *breakpoints, const double *delays, int count,
                              int depth, tc_arena *arena);

/* Whether two times >= 0 differ by rounding alone, as 0.1 + 0.2 and 0.3 do. */
static inline bool tc_same_time(double a, double b)
{
    return fabs(a - b) <= 16 * DBL_EPSILON * tc_min(a, b);
}

#endif
