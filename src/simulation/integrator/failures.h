/* The checks before each step, which end a run that cannot go on or should not. */
#ifndef TC_SIMULATION_INTEGRATOR_FAILURES_H
#define TC_SIMULATION_INTEGRATOR_FAILURES_H

#include "simulation/integrator/integrator.h"

/* Also makes room for the step's piece. */
tc_status tc_integrator_check(tc_integrator *integrator);

#endif
