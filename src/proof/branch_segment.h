/* A segment of a branch of equilibria x(p), with its linearization, enclosed in balls.
 *
 * A state is held at zero if it starts there and its equation keeps it there, as an absent species'
 * does. Such states are exact, and are left out of the Jacobian that must be regular, so the branch
 * can be followed through a point where another one meets it. */
#ifndef TC_PROOF_BRANCH_SEGMENT_H
#define TC_PROOF_BRANCH_SEGMENT_H

#include "proof/regularity.h"

/* One number for each of model->entry_list, and one for each operand of the model's terms. */
typedef struct tc_ball_system {
    arb_ptr entries, operands;
} tc_ball_system;

typedef struct tc_segment {
    const tc_model *model;
    int parameter;
    tc_balls *balls;

    arb_ptr range, tube, tangent; /* x(p) and x'(p) for every p in the range */
    tc_ball_system whole, rates;  /* the linearization and its total derivative, likewise */
    arb_ptr centre, point;        /* an exact p in the range, and x(p) there */
    tc_ball_system central;       /* the linearization there */

    bool *held;
    acb_ptr inputs; /* four blocks, for any of the model's tapes */
    tc_ball_tape jacobian, variation;
    tc_regularity regularity; /* free for others between calls */
    tc_ball_system at_end;    /* scratch, as is all that follows */
    acb_ptr right_side, solution;
    arb_ptr step, trial, middle, next_centre, offset, margin, margin_rate;
} tc_segment;

/* Failure shows in the arena of `balls`. */
tc_segment tc_segment_new(const tc_proof_request *request, tc_balls *balls);

/* Proves that there is an equilibrium near `guess` at p = value, and encloses it in x. */
bool tc_segment_begin(tc_segment *s, double value, const double *guess, arb_ptr x);

/* Proves that the equilibrium in x, at p = value, goes on as one smooth branch over an interval
 * that holds `value`, and makes that the segment. */
bool tc_segment_extend(tc_segment *s, double value, arb_srcptr x, tc_interval interval);

/* Shrinks the segment to a part of its range. */
bool tc_segment_narrow(tc_segment *s, const arb_t range, int bits);

/* Encloses x(value), for an exact value in the range, to that many bits if it can. */
bool tc_segment_state_at(tc_segment *s, const arb_t value, int bits, arb_ptr x);

/* Proves that every term meets its operator's requirement, so that no delay is negative, on an
 * interval within the range. */
bool tc_segment_has_valid_lags(tc_segment *s, tc_interval interval);

/* Fills block 0 of the inputs. */
void tc_segment_load(tc_segment *s, const arb_t value, arb_srcptr x);

#endif
