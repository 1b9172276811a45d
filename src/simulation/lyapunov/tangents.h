/* The tangent vectors of a run, kept orthonormal.
 *
 * A tangent is a present value together with its past. The inner product is the sum of the products
 * of the present values, and of the mean products over each state's longest delay, with each state
 * in units of its own size. */
#ifndef TC_SIMULATION_LYAPUNOV_TANGENTS_H
#define TC_SIMULATION_LYAPUNOV_TANGENTS_H

#include "simulation/integrator/step.h"

typedef struct tc_tangents {
    tc_stepper *stepper;
    double *windows; /* the longest delay of each state */
    double *samples; /* by rows, one column for each tangent; their dot product is the inner one */
    int sample_count, sample_capacity;
    double *triangle; /* R of the last factorization, by rows */
} tc_tangents;

/* Gives the stepper, which is at t = 0 and has its `scale`, tangents that are seeded noise. */
tc_status tc_tangents_init(tc_tangents *tangents, tc_stepper *stepper);

/* Replaces the tangents V by Q, where V = Q R, and gives log R[k][k]. A tangent that has become a
 * combination of those before it has no finite exponent: it is dropped, with all after it. */
tc_status tc_tangents_orthonormalize(tc_tangents *tangents, double *growth);

#endif
