/* The equilibria from which one is chosen, and their order of preference. */
#ifndef TC_CHOICE_CANDIDATES_H
#define TC_CHOICE_CANDIDATES_H

#include "spectrum/solver.h"

/* The most equilibria, besides the chosen one, that are followed along a scan. */
enum { TC_MOST_OTHERS = 16 };

/* Lists, in rank, the feasible equilibria that a search finds or, if there is none, all that it
 * finds. The list may be empty. */
tc_status tc_candidates_find(tc_solver *solver, const double *parameters, tc_equilibria *found,
                             tc_arena *arena);

/* Adds to the list by a search in which every state that can be negative takes both signs. Does
 * nothing if there is no such state. */
tc_status tc_candidates_add_signed(tc_solver *solver, const double *parameters,
                                   tc_equilibria *found, tc_arena *arena);

/* Sorts by the number of populations that are present, most first; a state that has both signs is
 * no population. Then the regular come before the degenerate, saddles other than the origin come
 * last, and the small before the large. */
void tc_candidates_rank(tc_solver *solver, tc_equilibria *found);

/* How far x is from the states that `guess` names: the sum of their relative differences. */
double tc_state_distance(int states, const double *guess, const double *x);

/* The one nearest to the guess, and the first of those; the list is not empty. */
int tc_candidates_nearest(const tc_equilibria *found, int states, const double *guess);

/* Sets the message for a search that found nothing, with the reason if one shows from `start`, and
 * returns TC_NO_CONVERGENCE. `start` may be NULL, and may have NaN. */
tc_status tc_explain_no_equilibrium(tc_solver *solver, const double *parameters,
                                    const double *start, tc_context *context);

#endif
