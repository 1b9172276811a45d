/* The proof that a box of values and frequencies holds exactly one root on the axis, and that this
 * root is simple and crosses with a speed that is not zero. */
#ifndef TC_PROOF_CROSSING_PROOF_H
#define TC_PROOF_CROSSING_PROOF_H

#include "proof/axis_cover.h"

typedef struct tc_crossing_proof {
    tc_ball_delta *delta;
    tc_axis_box box;
    arb_ptr value, omega;
    acb_ptr dlambda;
    acb_ptr right, left; /* Delta right = 0 = left Delta; both have a 1 at `pivot` */
    acb_ptr slope;       /* left Delta' right */

    int pivot;
    acb_ptr row, column, residual, rate, g_slope, g_rate, weight, change;
    arb_ptr middle, next_value, next_omega, determinant;
} tc_crossing_proof;

/* Failure shows in the arena of the segment's balls. */
tc_crossing_proof tc_crossing_proof_new(tc_ball_delta *delta);

/* `state` encloses the equilibrium at guess->value; the box stays within `reach` of that value.
 * Leaves the segment narrowed to the crossing. */
bool tc_crossing_prove(tc_crossing_proof *proof, const tc_crossing *guess, arb_srcptr state,
                       double reach);

/* Straight after that, encloses c1, and each |q_i|^2 for |q| = 1. False at a resonance (a root at 0
 * or 2 i omega), where f has no third derivative, or if memory is short. */
bool tc_ball_normal_form(const tc_crossing_proof *crossing, acb_t c1, arb_ptr squares);

#endif
