/* A segment of a branch of equilibria x(p), with its linearization, enclosed in balls.
 *
 * A state is held at zero if it starts there and its equation keeps it there, as an absent species'
 * does. Such states are exact, and are left out of the Jacobian that must be regular, so the branch
 * can be followed through a point where another one meets it. For a species that is present,
 * steady_system.h does the same. */
#ifndef TC_PROOF_BRANCH_SEGMENT_H
#define TC_PROOF_BRANCH_SEGMENT_H

#include "proof/ball_terms.h"
#include "proof/regularity.h"
#include "proof/steady_system.h"

/* The kernels that the model writes out, or their rates, as they were last expanded. */
typedef struct tc_ball_kernels {
    tc_ball_tape *densities; /* for each term */
    tc_ball_system tables;
    arb_ptr value; /* of the parameter */
    bool known, fine, valid;
} tc_ball_kernels;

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
    tc_steady_system *system;
    tc_ball_tape steady, steady_rate; /* of that */
    tc_ball_tape jacobian, variation; /* the model's */
    tc_ball_kernels kernels[2];       /* the second has the rates */
    bool fine;                        /* they are wanted to full precision */
    tc_regularity regularity;         /* free for others between calls */
    tc_ball_system at_end;            /* scratch, as is all that follows */
    acb_ptr right_side, solution;
    arb_ptr step, trial, middle, next_centre, offset;
    acb_ptr gain;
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

/* Proves that no delay, or other operand, is negative on an interval within the range. */
bool tc_segment_has_valid_lags(tc_segment *s, tc_interval interval);

/* Fills block 0 of the inputs. False if a kernel cannot be enclosed. */
bool tc_segment_load(tc_segment *s, const arb_t value, arb_srcptr x);

#endif
