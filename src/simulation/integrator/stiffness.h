/* The choice between explicit and implicit steps, as a run goes on. */
#ifndef TC_SIMULATION_INTEGRATOR_STIFFNESS_H
#define TC_SIMULATION_INTEGRATOR_STIFFNESS_H

#include "simulation/integrator/step.h"

typedef enum tc_method { TC_METHOD_AUTO, TC_METHOD_EXPLICIT, TC_METHOD_STIFF } tc_method;

typedef struct tc_stiffness {
    tc_method method;
    bool implicit;
    int evidence, patience; /* samples in favour of a change, and how many it takes */
    double cost;            /* of an implicit step, in explicit ones */
    double explicit_length; /* of the steps before the change to implicit ones */
    double since;           /* that change */
    long samples;           /* since then */
} tc_stiffness;

tc_stiffness tc_stiffness_start(tc_method method, const tc_rhs *rhs);

/* Takes a sample: a step's length, its product with the fastest rate of the equations, and the time
 * that is left. May change `implicit`. */
void tc_stiffness_sample(tc_stiffness *stiffness, const tc_stepper *stepper, double length,
                         double product, double left);

#endif
