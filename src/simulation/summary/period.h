/* Whether the loops of a run repeat, and with what period. A cycle is a whole number of loops. */
#ifndef TC_SIMULATION_SUMMARY_PERIOD_H
#define TC_SIMULATION_SUMMARY_PERIOD_H

#include "simulation/summary/statistics.h"

/* Whether a state repeats in cycles of this many loops, with little change still to come. */
bool tc_state_repeats(const tc_statistics *stats, int state, int loops);

/* The fewest loops after which the section's state, and each state that is `wanted`, repeat; or 0.
 */
int tc_period_find(const tc_statistics *stats, const bool *wanted);

/* Puts the period and the ranges of the last cycle in the summary. */
void tc_period_measure(tc_statistics *stats, int loops);

/* For a cycle that repeats, takes the change that is still to come as the error of each figure. */
void tc_period_extrapolate(tc_statistics *stats, int loops);

/* Puts the drift of each state in the summary. */
void tc_period_find_drift(tc_statistics *stats, int loops);

/* What is still to come of a geometric series, after the terms `first` and `second`. */
static inline double tc_series_remainder(double first, double second)
{
    return first > second ? second * (second / (first - second)) : INFINITY;
}

#endif
