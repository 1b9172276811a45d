/* A rigorous count of roots, by the argument principle. */
#ifndef TC_PROOF_WINDING_H
#define TC_PROOF_WINDING_H

#include "proof/axis.h"

/* For a stretch of next to no length, with no negative delay: the number of roots to the right of
 * the axis, with the proof that none is on it; or -1. No such root lies beyond *radius. */
int tc_winding_count(tc_axis *axis, double *radius);

#endif
