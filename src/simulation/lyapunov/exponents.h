/* Lyapunov exponents as statistics: the mean growth of the tangents, and how far to trust it. */
#ifndef TC_SIMULATION_LYAPUNOV_EXPONENTS_H
#define TC_SIMULATION_LYAPUNOV_EXPONENTS_H

#include "base/arena.h"
#include "base/scalar.h"

enum { TC_GROWTH_BLOCKS = 21 };

/* The logarithmic growth S(t) of each tangent since `from`, and its mean over each of the equal
 * blocks of time up to `to`. */
typedef struct tc_growth {
    int count;
    double from, to, time;
    double *total; /* S(time) */
    double *means; /* [k * TC_GROWTH_BLOCKS + block] */
} tc_growth;

tc_status tc_growth_init(tc_growth *growth, int count, double from, double to, tc_arena *arena);

/* S grew by these amounts, evenly, from the last time to this one. */
void tc_growth_add(tc_growth *growth, double time, const double *amounts);

typedef struct tc_exponent {
    double value;
    double uncertainty; /* half the width of a 95% interval */
    bool drifting;      /* the halves of the run differ by more than chance explains */
} tc_exponent;

/* The first `count`, largest first. `bias` is what the errors of the steps may add. */
void tc_growth_exponents(const tc_growth *growth, int count, double bias, tc_exponent *exponents);

/* 1, -1, or 0 if zero lies within its uncertainty. */
static inline int tc_exponent_sign(tc_exponent exponent)
{
    return fabs(exponent.value) > exponent.uncertainty ? tc_sign(exponent.value) : 0;
}

/* j + (the sum of the first j) / |the next|, for the most j whose sum is not negative. An exponent
 * that may be zero counts as zero. NaN if it needs more of them, unless these are `all`. */
double tc_kaplan_yorke(const tc_exponent *exponents, int count, bool all);

#endif
