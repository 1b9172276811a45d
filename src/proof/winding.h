/* A rigorous count of roots, by the argument principle. */
#ifndef TC_PROOF_WINDING_H
#define TC_PROOF_WINDING_H

#include "proof/ball_characteristic.h"

/* For a segment of next to no length, with valid lags: the number of roots to the right of
 * the axis, with the proof that none is on it; or -1. No such root lies beyond *radius. */
int tc_winding_count(tc_ball_delta *delta, double *radius);

#endif
