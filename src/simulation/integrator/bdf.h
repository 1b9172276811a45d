/* Steps of the backward differentiation formulas, on SUNDIALS's CVODE, for stiff equations. */
#ifndef TC_SIMULATION_INTEGRATOR_BDF_H
#define TC_SIMULATION_INTEGRATOR_BDF_H

#include "simulation/integrator/step.h"

typedef struct tc_bdf tc_bdf;

/* For a stepper with no tangents, which must stay where it is. NULL if memory is short. */
tc_bdf *tc_bdf_new(tc_stepper *stepper, tc_arena *arena);

/* The formulas use several earlier steps. This forgets them, as a breakpoint requires. */
void tc_bdf_restart(tc_bdf *bdf);

/* Takes a step into the stepper's trial piece, of at most `longest` and not past `stop`. Returns
 * its end, or NaN if none was accurate. Adds the steps that it rejected to *rejected. */
double tc_bdf_step(tc_bdf *bdf, double longest, double stop, long *rejected);

#endif
