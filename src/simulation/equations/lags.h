/* Reading the past: the arguments of f at a point of a step, and those of each tangent.
 *
 * A point has `width` components: the states, and then each tangent vector in turn. */
#ifndef TC_SIMULATION_EQUATIONS_LAGS_H
#define TC_SIMULATION_EQUATIONS_LAGS_H

#include "simulation/equations/history.h"
#include "simulation/equations/kernel.h"

/* Where a term is read during one step. */
typedef enum tc_lag_source {
    TC_SOURCE_HISTORY,
    TC_SOURCE_PAST,
    TC_SOURCE_TRIAL,   /* the delay is shorter than the step, so partly from the step's own piece */
    TC_SOURCE_NEAR,    /* it is far shorter: from the stage, moved back along that piece */
    TC_SOURCE_PRESENT, /* it is zero */
    TC_SOURCE_VARYING, /* it changes along the run, and may lead anywhere */
    TC_SOURCE_KERNEL,
} tc_lag_source;

typedef struct tc_lag {
    double delay;   /* if it varies, its value at the last reading; a kernel's shortest lag */
    double longest; /* that it has been; a kernel's, as its operator gives it */
    tc_lag_source source;
    long cursor;                /* the piece that was read last */
    tc_lag_input *inputs, *end; /* `count` for f, then as many for each tangent */
    int count;
    bool of_slope;     /* it reads the derivative: the term is neutral */
    tc_kernel *kernel; /* or NULL */

    /* A delay that varies is held between two breakpoints, and reads past them by extrapolation. So
     * f is smooth in the step that crosses one. */
    double earliest, latest;
} tc_lag;

/* How a reading `offset` into a step changes with the point there, if the step's piece is tilted to
 * pass through that. A kernel gives it for its last reading. */
static inline double tc_lag_share(const tc_lag *lag, double offset)
{
    if (lag->kernel)
        return lag->kernel->share;
    if (lag->delay >= offset)
        return 0;
    return lag->of_slope ? 1 / offset : 1 - lag->delay / offset;
}

typedef struct tc_rhs tc_rhs;

/* Needs the tapes and the inputs of `rhs`. */
tc_status tc_lags_init(tc_rhs *rhs, double tolerance, tc_arena *arena);

/* Keeps only the first tangents. */
void tc_lags_drop_tangents(tc_rhs *rhs, int kept);

/* Gets ready for a step, which must not pass over a breakpoint of a constant delay. */
void tc_lags_begin(tc_rhs *rhs, double time, double length);

/* Sets t and the arguments, for the point y at `offset` into the step. */
void tc_lags_read(tc_rhs *rhs, double offset, const double *y);

/* After a reading: sets the rates at which t and the delayed arguments move. */
void tc_lags_read_rates(tc_rhs *rhs);

/* Raises the longest delays so far to the present and the longest ones of `lags`, which are these
 * or those of another run. */
void tc_lags_keep_longest(tc_rhs *rhs, const tc_lag *lags);

/* The longest step from `time` in which no delay brings more than so many earlier steps. */
double tc_lags_longest_step(const tc_rhs *rhs, double time, int pieces);

#endif
