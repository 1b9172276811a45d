/* Where, and for how long, to simulate so that a loss of stability shows. */
#ifndef TC_COMMAND_PAGE_SIDES_H
#define TC_COMMAND_PAGE_SIDES_H

#include "hopf/crossings.h"

/* A simulation shorter than this many periods does not show where an oscillation goes. */
enum { TC_FEWEST_PERIODS = 15 };

/* Both are short decimals. */
typedef struct tc_side {
    double value; /* of the scanned parameter */
    double until;
} tc_side;

/* Below (side -1) or above (side 1) the critical value, which the list must have, and before the
 * next crossing; a smaller `side` goes closer. `until` is NaN if the crossing gives no time scale.
 */
tc_side tc_side_choose(const tc_crossings *list, double side);

/* The first crossing after the critical one at which stability returns, or NULL. One at an
 * infeasible state counts only if the whole scan is infeasible. */
const tc_crossing *tc_side_regained(const tc_crossings *list);

/* Where a diagram may end, as a short decimal. It is about as far above the critical value as that
 * is from zero, or from the start of the scan if that is further. If stability returns, it is
 * beyond that too, by half the length of the unstable stretch. */
double tc_side_far_end(const tc_crossings *list);

#endif
