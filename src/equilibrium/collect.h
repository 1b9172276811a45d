/* Deciding whether a solution of f = 0 is a new, true equilibrium. */
#ifndef TC_EQUILIBRIUM_COLLECT_H
#define TC_EQUILIBRIUM_COLLECT_H

#include "equilibrium/search.h"

/* Adds the solution x, in order, unless it is known, outside the box, or only a place where f has
 * underflowed or levelled off. May tidy x. Failure shows in the arena. */
void tc_equilibria_collect(tc_steady *work, const double *parameters, tc_box box, double *x,
                           tc_equilibria *found, tc_arena *arena);

#endif
