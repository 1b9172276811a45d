/* One step of Tsitouras's Runge-Kutta pair of orders 5 and 4, with its quartic piece. */
#ifndef TC_SIMULATION_INTEGRATOR_STEP_H
#define TC_SIMULATION_INTEGRATOR_STEP_H

#include "simulation/equations/right_hand_side.h"

enum { TC_STAGES = 7 };
enum { TC_SAMPLE_STEPS = 16 }; /* between estimates of rounding and stiffness */

/* The method is stable up to |h lambda| = 3.5. Accuracy alone would keep that well under this. */
#define TC_STIFF_PRODUCT 2.0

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
    double *samples;      /* scratch for algebraic.c */
    int worst;            /* the component that decided the last try */

    double *noise;     /* rounding error of each f[i] */
    double *lasting;   /* the most by which that is multiplied in an error of the state */
    double *last_zero; /* when each state was last exactly zero */
    double instant;    /* a time too short to matter */
    double *scale;
} tc_stepper;

/* At t = 0, with tangents of zero. */
tc_status tc_stepper_init(tc_stepper *stepper, tc_history *history, int tangents, double tolerance,
                          tc_arena *arena);

static inline tc_piece *tc_stepper_trial(const tc_stepper *stepper)
{
    return tc_past_piece(&stepper->rhs.past, stepper->rhs.past.end);
}

/* The shortest step that moves the time on by several roundings. */
static inline double tc_stepper_shortest(const tc_stepper *stepper)
{
    return tc_max(8 * DBL_EPSILON * stepper->time, DBL_MIN);
}

/* Gets ready for a step of any method. If it may read its own piece, that is predicted. */
void tc_stepper_begin(tc_stepper *stepper, double length);

static inline bool tc_stepper_reads_trial(const tc_stepper *stepper)
{
    return stepper->rhs.dependence > 0 ||
           stepper->rhs.varying + stepper->rhs.kernel_count + stepper->rhs.constraints.count > 0;
}

/* Tries a step, into the trial piece, which must exist. Returns its error over the allowed error,
 * or NaN if it met a value that is not finite. */
double tc_stepper_try(tc_stepper *stepper, double length);

/* The error of a state that rounding alone may cause in a step. */
static inline double tc_stepper_rounding_error(const tc_stepper *stepper, int state, double length)
{
    return 16 * tc_min(length, stepper->lasting[state]) * stepper->noise[state] +
           TC_SMALLEST_STATE * stepper->tolerance;
}

/* After a try: estimates `noise`. `rate` is 0, or that of the equations if the step was implicit.
 */
void tc_stepper_estimate_noise(tc_stepper *stepper, double length, double rate);

/* After an explicit try: the fastest rate of the equations that showed in it. */
double tc_stepper_rate(const tc_stepper *stepper);

/* Whether a state was zero an instant ago, and is so no longer. */
bool tc_stepper_is_leaving_zero(const tc_stepper *stepper);

/* Cuts the last try short, to end at `point`. A state that is within `resolution` of the time at
 * which it is zero is made zero. */
void tc_stepper_cut(tc_stepper *stepper, double length, const double *point, double resolution);

/* Moves to the end of the last try. */
void tc_stepper_accept(tc_stepper *stepper, double end);

#endif
