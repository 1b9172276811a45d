/* The right-hand side along a run: f and its variational equations, fed from the past.
 *
 * A point has `width` components: the states, and then each tangent vector in turn. */
#ifndef TC_SIMULATION_INTEGRATOR_RIGHT_HAND_SIDE_H
#define TC_SIMULATION_INTEGRATOR_RIGHT_HAND_SIDE_H

#include "simulation/integrator/history.h"
#include "simulation/integrator/past.h"

/* Where a delayed term is read during one step. */
typedef enum tc_lag_source {
    TC_SOURCE_HISTORY,
    TC_SOURCE_PAST,
    TC_SOURCE_TRIAL,   /* the delay is shorter than the step, so partly from the step's own piece */
    TC_SOURCE_NEAR,    /* it is far shorter: from the stage, moved back along that piece */
    TC_SOURCE_PRESENT, /* it is zero */
} tc_lag_source;

/* A component of the solution, and the place where the equations take it from. */
typedef struct tc_lag_input {
    int component;
    double *place;
} tc_lag_input;

typedef struct tc_lag {
    double delay;
    tc_lag_source source;
    long cursor; /* the piece that was read last */
    tc_lag_input
        *inputs; /* what is read with this delay: `count` for f, then as many for each tangent */
    int count;
} tc_lag;

typedef struct tc_rhs {
    const tc_model *model;
    tc_history *history;
    int tangents, width; /* tangents may be dropped from the end */
    tc_past past;        /* before t = 0 it holds tangents only */
    tc_lag *lags;        /* for each term */
    double *delays, longest_delay;
    double time;        /* at which the step starts */
    double read_offset; /* for which the delays were last read; NaN if not since the step began */

    tc_tape tape;
    double *registers;
    double *inputs;    /* these are registers too */
    double *arguments; /* their part of the inputs */
    double *varied;    /* [k * arguments + argument]: the arguments of tangent k */
    double *early;     /* a value of the history */
    double *jacobian;  /* registers of model->jacobian, for the functions at the end */
    double *sizes;     /* and their sizes */
    double *scratch;   /* two states */
    long evaluations;
} tc_rhs;

tc_status tc_rhs_init(tc_rhs *rhs, tc_history *history, int tangents, tc_arena *arena);

/* Gets ready for a step, which must not pass over a delay. Returns how much the step depends on its
 * own trial piece: from 0, not at all, to 1. */
double tc_rhs_begin(tc_rhs *rhs, double time, double length);

/* The slope at the point y, `offset` into the step. */
void tc_rhs_evaluate(tc_rhs *rhs, double offset, const double *y, double *slope);

/* The longest step from `time` that cannot pass over a brief event in what the delays bring. */
double tc_rhs_longest_step(tc_rhs *rhs, double time);

/* At the last evaluation: the fastest rate at which the states act on each other. It is the
 * spectral radius of the sum of the |Mk|, roughly, and so free of their units. */
double tc_rhs_rate(tc_rhs *rhs);

/* At the last evaluation: whether f[state] would be zero if each state that has a time in
 * `vanished_time` were. */
bool tc_rhs_vanishes_with(tc_rhs *rhs, int state, const double *vanished_time);

/* At the last evaluation: the rounding error of each f[i], with what it inherits from the other
 * states in a step of this length. */
void tc_rhs_rounding_error(tc_rhs *rhs, double length, double *noise);

#endif
