/* The equilibrium that a guess stands for. */
#ifndef TC_CHOICE_GUESS_H
#define TC_CHOICE_GUESS_H

#include "choice/choice.h"

/* Solves at the guess's own parameters, and follows that branch to `parameters`, into x. If the
 * branch ends on the way, or turns infeasible, takes the nearest feasible equilibrium, with a note.
 */
tc_status tc_guess_resolve(tc_solver *solver, tc_guess guess, const double *parameters, double *x,
                           tc_context *context);

#endif
