/* A stretch of a branch of equilibria x(p), with its linearization, enclosed in balls.
 *
 * A state is "held" if it starts at zero and its equation keeps it there, as an absent species'
 * does. Held states are exact, and are left out of the Jacobian that must be regular, so the branch
 * can be followed through a point where another one meets it. */
#ifndef TC_PROOF_STRETCH_H
#define TC_PROOF_STRETCH_H

#include "proof/ball_tape.h"
#include "proof/majorant.h"

/* One number for each of model->entry_list, and one for each term. */
typedef struct tc_ball_system {
    arb_ptr entries, delays;
} tc_ball_system;

typedef struct tc_stretch {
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
    tc_majorant majorant; /* free for others between calls */
    acb_ptr right_side, solution;
    arb_ptr step, trial, middle, offset;
} tc_stretch;

/* Failure shows in the arena of `balls`. */
tc_stretch tc_stretch_new(const tc_proof_request *request, tc_balls *balls);

/* Proves that there is an equilibrium near `guess` at p = value, and encloses it in x. */
bool tc_stretch_begin(tc_stretch *s, double value, const double *guess, arb_ptr x);

/* Proves that the equilibrium in x, at p = value, goes on as one smooth branch over an interval
 * that holds `value`, and makes that the stretch. */
bool tc_stretch_extend(tc_stretch *s, double value, arb_srcptr x, tc_interval interval);

/* Shrinks the stretch to a part of its range. */
bool tc_stretch_narrow(tc_stretch *s, const arb_t range, int bits);

/* Encloses x(value), for an exact value in the range, to that many bits if it can. */
bool tc_stretch_pin(tc_stretch *s, const arb_t value, int bits, arb_ptr x);

/* Whether no delay is negative in `interval`, which is in the range. */
bool tc_stretch_is_causal(tc_stretch *s, tc_interval interval);

/* Fills block 0 of the inputs. */
void tc_stretch_load(tc_stretch *s, const arb_t value, arb_srcptr x);

#endif
