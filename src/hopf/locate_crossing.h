/* Pinning down the crossings of one root between two scan points. */
#ifndef TC_HOPF_LOCATE_CROSSING_H
#define TC_HOPF_LOCATE_CROSSING_H

#include "hopf/crossing_test.h"
#include "hopf/crossings.h"
#include "spectrum/scan_point.h"

/* One root, and the equilibrium that it belongs to. */
typedef struct tc_root_sample {
    double value;
    double *state, *tangent;
    tc_root root;
} tc_root_sample;

/* Scratch memory for one thread. */
typedef struct tc_locator {
    tc_path *path;
    tc_scan_point point;
    tc_root_sample low, high, middle, turn;
} tc_locator;

/* Allocates from the solver's arena, and leaves failure to show there. */
tc_locator tc_locator_new(tc_solver *solver);

/* Adds the crossings of a root whose motion from a to b CROSSES, TURNS, LEAVES or ARRIVES.
 * TC_UNCERTAIN if it does not behave as that promised. */
tc_status tc_locate_crossings(tc_locator *locator, tc_root_motion motion, const tc_root_sample *a,
                              const tc_root_sample *b, tc_crossings *list);

#endif
