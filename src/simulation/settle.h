/* A short run from the file's history, for the choice of an equilibrium. */
#ifndef TC_SIMULATION_SETTLE_H
#define TC_SIMULATION_SETTLE_H

#include "choice/choice.h"

/* Gives the mean of the solution over the later part of the run: the equilibrium if it has
 * settled, and a point inside the cycle if it oscillates. If it blows up, or the model is one that
 * the integrator does not take, the state at t = 0 is given instead. */
tc_history_runner tc_history_settle;

#endif
