/* The pieces of the states that have no derivative, and those of the history. */
#ifndef TC_SIMULATION_INTEGRATOR_ALGEBRAIC_H
#define TC_SIMULATION_INTEGRATOR_ALGEBRAIC_H

#include "simulation/integrator/step.h"

/* Both are in units of the allowed error. The first is NaN if a value is not finite. */
typedef struct tc_fit {
    double error, moved;
} tc_fit;

/* After a method has fitted the trial piece of the other states: fits these, and sets their `next`.
 * Changes `worst` if the error exceeds `error`, and returns the larger. */
tc_fit tc_algebraic_fit(tc_stepper *stepper, double error);

/* At t = 0: stores as much of the history as kernels and constraints will read, and solves the
 * constraints. Leaves its messages in the context. */
tc_status tc_algebraic_start(tc_stepper *stepper, tc_context *context);

#endif
