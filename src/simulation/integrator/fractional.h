/* Steps for equations with Caputo derivatives. */
#ifndef TC_SIMULATION_INTEGRATOR_FRACTIONAL_H
#define TC_SIMULATION_INTEGRATOR_FRACTIONAL_H

#include "simulation/integrator/step.h"

typedef struct tc_fractional tc_fractional;

/* At t = 0, once the stepper has its `instant`, for a run that ends at `goal`. The stepper must
 * stay where it is. NULL if memory is short. */
tc_fractional *tc_fractional_new(tc_stepper *stepper, double goal, tc_arena *arena);

/* As tc_stepper_try. `age` is the time since the last breakpoint. */
double tc_fractional_try(tc_fractional *fractional, double length, double age);

/* Before tc_stepper_accept: remembers the last try, as far as its piece now goes. */
void tc_fractional_accept(tc_fractional *fractional);

#endif
