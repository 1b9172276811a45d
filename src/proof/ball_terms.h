/* The terms of a model in balls. A term is a chain of operators, whose functions g multiply. */
#ifndef TC_PROOF_BALL_TERMS_H
#define TC_PROOF_BALL_TERMS_H

#include "proof/ball.h"

/* A linearization, or its rate: a number for each of model->entry_list, and for each term what the
 * ball entry of its own operator takes. */
typedef struct tc_ball_system {
    arb_ptr entries, *operands;
} tc_ball_system;

/* Failure shows in the arena of `balls`. */
tc_ball_system tc_ball_system_new(const tc_model *model, tc_balls *balls);

/* g(i omega) of a term. */
void tc_ball_term_value(acb_t g, const tc_model *model, const tc_ball_system *linear, int term,
                        const arb_t omega);

/* Its derivatives in lambda and along the rates. */
void tc_ball_term_derivatives(acb_t slope, acb_t rate, const tc_model *model,
                              const tc_ball_system *linear, const tc_ball_system *rates, int term,
                              const arb_t omega);

/* Multiplies `size` by a bound on |g| for Re lambda >= 0, given that no operand is negative. */
void tc_ball_term_bound(mag_t size, const tc_model *model, const tc_ball_system *linear, int term);

/* Fills the table of a kernel but for its window, from the tape of its density or of that density's
 * rate. Input number `time` is u, and is left at 0. A table that is not `fine` has about ten
 * digits. False if the density is not analytic all over its range. */
bool tc_ball_density_expand(tc_ball_tape *density, acb_ptr inputs, int time, bool fine,
                            arb_ptr table);

#endif
