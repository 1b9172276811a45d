/* Whether a cell has just one equilibrium to take. */
#ifndef TC_SWEEP_FAST_MULTISTART_H
#define TC_SWEEP_FAST_MULTISTART_H

#include "spectrum/solver.h"
#include "sweep/plan.h"

/* Scratch memory for one thread. */
typedef struct tc_multistart tc_multistart;

/* Lives in the solver's arena, which shows any later lack of memory; NULL if memory is short. */
tc_multistart *tc_multistart_new(const tc_plan *plan, tc_solver *solver);

/* Sets x to the only feasible equilibrium or, if none is feasible, to the only one. False if there
 * are none or several. The result depends on the plan and the parameters alone. */
bool tc_multistart_find_only(tc_multistart *search, const double *parameters, double *x);

#endif
