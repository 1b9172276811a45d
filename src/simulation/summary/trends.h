/* What each state does over the second half of a run. */
#ifndef TC_SIMULATION_SUMMARY_TRENDS_H
#define TC_SIMULATION_SUMMARY_TRENDS_H

#include "simulation/summary/statistics.h"

/* A state is at rest within this fraction of its size, and on its cycle within this fraction of its
 * range.
 */
#define TC_NEAR_EQUILIBRIUM 1e-4
#define TC_NEAR_CYCLE 1e-3

/* From the windows alone: steady, growing or shrinking several times over, rising, falling, or else
 * moving. */
tc_trend tc_trend_of_windows(const tc_statistics *stats, int state);

/* Whether the state moves one way by more than it oscillates. */
bool tc_moves_one_way(const tc_statistics *stats, int state);

/* From the loops, of which there must be two: growing, shrinking, rising or falling, however slowly
 * but throughout; or else moving. */
tc_trend tc_trend_of_loops(const tc_statistics *stats, int state);

/* Changes the trend of each state that dies out from shrinking to dying. */
tc_status tc_find_dying(tc_statistics *stats);

#endif
