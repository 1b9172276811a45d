/* Following the branch from the start of the scan, with the proof that no root meets the axis. */
#ifndef TC_PROOF_AXIS_COVER_H
#define TC_PROOF_AXIS_COVER_H

#include "proof/ball_characteristic.h"

typedef struct tc_axis_box {
    tc_interval values, band; /* of the parameter, and of omega */
} tc_axis_box;

typedef enum tc_obstacle {
    TC_NO_OBSTACLE,
    TC_BRANCH_IN_DOUBT,
    TC_DELAY_IN_DOUBT,
    TC_ROOT_IN_DOUBT,
    TC_WORK_SPENT,
    TC_STOPPED /* by the caller's progress function, or for want of memory */
} tc_obstacle;

typedef struct tc_cover {
    tc_ball_delta *delta;
    const tc_proof_request *request;
    double reached;        /* all is proved up to here */
    arb_ptr state;         /* the equilibrium there */
    tc_axis_box exempt[2]; /* left to the proofs of the next crossing and the last; start empty */

    arb_ptr end, next_state;
    tc_interval *bands; /* a stack of those that are still in doubt */
    int band_count, band_capacity;
} tc_cover;

/* Failure shows in the arena of the segment's balls. */
tc_cover tc_cover_new(tc_ball_delta *delta, const tc_proof_request *request);

/* Continues `state` from `reached` to `goal` along one smooth branch, with valid lags. */
tc_obstacle tc_cover_follow(tc_cover *cover, double goal);

/* The same, and proves that i omega is no root on the way, outside the exempt boxes. `radius` is a
 * positive guess of a bound on the roots. */
tc_obstacle tc_cover_exclude_roots(tc_cover *cover, double goal, double radius);

#endif
