/* One period of the cycle on which a simulation settles, as a first guess of an orbit. */
#ifndef TC_CONTINUATION_ORBITS_SIMULATED_CYCLE_H
#define TC_CONTINUATION_ORBITS_SIMULATED_CYCLE_H

#include "continuation/orbits/collocation/mesh.h"
#include "simulation/simulation.h"

typedef struct tc_simulated_cycle {
    double period;
    tc_mesh mesh; /* has an interval for each step */
    double *states;
    double *mean, *min, *max; /* of each state; all are 0 for one that dies out */
} tc_simulated_cycle;

/* Runs until that time or, if it is NaN, for as long as the solution needs, within reason.
 * TC_NO_CONVERGENCE, saying what the solution does instead, if it is not periodic by then. */
tc_status tc_simulate_cycle(tc_history *history, double until, tc_accuracy accuracy,
                            tc_solver *solver, tc_progress progress, tc_simulated_cycle *cycle,
                            tc_context *context);

#endif
