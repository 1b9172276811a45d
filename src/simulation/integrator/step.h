/* One step of Tsitouras's Runge-Kutta pair of orders 5 and 4, with its quartic piece. */
#ifndef TC_SIMULATION_INTEGRATOR_STEP_H
#define TC_SIMULATION_INTEGRATOR_STEP_H

#include "simulation/integrator/right_hand_side.h"

enum { TC_STAGES = 7 };

#define TC_TIGHTEST_TOLERANCE 1e-14

/* Doubles lose their relative accuracy, or overflow, a little beyond these. */
#define TC_SMALLEST_STATE 1e-290
#define TC_LARGEST_STATE 1e290

/* The error allowed in a state is `tolerance` times its own size, so units do not matter. Only
 * rounding sets a lower limit. A tangent is judged as a whole, with its states in units of `scale`.
 */
typedef struct tc_stepper {
    tc_rhs rhs;
    double tolerance;
    double time, *y;
    double *slopes[TC_STAGES]; /* the first is at y, if `has_slope` */
    bool has_slope;

    double *next, *stage; /* the end of the step, and the stage before it */
    double *allowed;      /* error of each component */
    int worst;            /* the component that decided the last try */

    double *noise;     /* rounding error of each f[i] */
    double *last_zero; /* when each state was last exactly zero */
    double instant;    /* a time too short to matter */
    double *scale;
} tc_stepper;

/* At t = 0, with tangents of zero. */
tc_status tc_stepper_init(tc_stepper *stepper, tc_history *history, int tangents, double tolerance,
                          tc_arena *arena);

/* Tries a step, into the trial piece, which must exist. Returns its error over the allowed error,
 * or NaN if it met a value that is not finite. */
double tc_stepper_try(tc_stepper *stepper, double length);

/* The error of a state that rounding alone may cause in a step. */
static inline double tc_stepper_rounding_error(const tc_stepper *stepper, int state, double length)
{
    return 16 * length * stepper->noise[state] + TC_SMALLEST_STATE * stepper->tolerance;
}

/* After a try: whether it is stability, and not accuracy, that keeps the step short. */
bool tc_stepper_is_stiff(const tc_stepper *stepper, double length);

/* Moves to the end of the last try. */
void tc_stepper_accept(tc_stepper *stepper, double end);

#endif
