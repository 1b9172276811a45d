/* The right-hand side along a run: f and its variational equations, fed from the past. */
#ifndef TC_SIMULATION_EQUATIONS_RIGHT_HAND_SIDE_H
#define TC_SIMULATION_EQUATIONS_RIGHT_HAND_SIDE_H

#include "simulation/equations/constraints.h"
#include "simulation/equations/switches.h"

struct tc_rhs {
    const tc_model *model;
    tc_history *history;
    int tangents, width; /* tangents may be dropped from the end */
    tc_past past;        /* before t = 0 it holds tangents, or what tc_algebraic_start stored */
    tc_switching switching;
    tc_constraints constraints;
    bool solves_history;   /* of the states that have constraints */
    bool follows_switches; /* they are not held, as before the first step */

    tc_lag *lags; /* for each term */
    int varying;  /* how many of their delays change along the run */
    int kernel_count;
    bool is_neutral;
    bool skips_kernels;    /* may be set, for a reading that needs none */
    double reach;          /* the furthest back that a term reads at first */
    double longest_delay;  /* so far */
    double shortest_delay; /* of those that are constant and positive */

    double time, length; /* of the step */
    double read_offset;  /* at which the delays were last read; NaN if not since the step began */
    double dependence;   /* of the step on its own trial piece: from 0, none, to 1 */

    /* In these tapes the switches are inputs. */
    tc_tape tape;  /* f and, if there are tangents, the entries */
    tc_tape piece; /* the outputs of model->jacobian */
    tc_tape delays, delay_rates;
    double *registers, *delay_registers, *rate_registers;

    double *inputs;    /* these are registers of `tape` too */
    double *arguments; /* their part of the inputs */
    double *rates;     /* of the inputs; only where there are switches */
    double *varied;    /* [k * arguments + argument]: the arguments of tangent k */
    double *early;     /* a value of the history */
    double *jacobian;  /* registers of `piece`, for the functions at the end */
    double *sizes;     /* and their sizes */
    double *scratch;   /* two states, or the arguments */
    long evaluations;
};

tc_status tc_rhs_init(tc_rhs *rhs, tc_history *history, int tangents, double tolerance,
                      tc_arena *arena);

/* The slope at the point y, `offset` into the step that tc_lags_begin set. It is 0 for a state
 * that has no derivative, whose place in y is not read. */
void tc_rhs_evaluate(tc_rhs *rhs, double offset, const double *y, double *slope);

/* Fills in the states of y that have no derivative. */
void tc_rhs_complete(tc_rhs *rhs, double offset, double *y);

static inline bool tc_rhs_is_algebraic(const tc_rhs *rhs, int component)
{
    return rhs->constraints.count > 0 && rhs->model->left_sides[component] < 0;
}

/* Of a state's derivative; 0 if it has none. */
double tc_rhs_order(const tc_rhs *rhs, int state);

/* ---- At the last reading ---- */

/* f on one side of a surface. Returns the rate at which it moves that surface's g. */
double tc_rhs_beside(tc_rhs *rhs, int surface, double side, double *f);

/* How much a tangent changes a surface's g. */
double tc_rhs_displacement(tc_rhs *rhs, int surface, int tangent);

/* Evaluates the entries of the matrices Mk, and gives one of them. One that is not finite counts as
 * 0. */
void tc_rhs_linearize(tc_rhs *rhs);
double tc_rhs_entry(const tc_rhs *rhs, int entry);

/* The fastest rate at which the states act on each other. It is the spectral radius of the sum of
 * the |Mk|, roughly, and so free of their units. */
double tc_rhs_rate(tc_rhs *rhs);

/* Whether f[state] would be zero if each state that has a time in `vanished_time` were. */
bool tc_rhs_vanishes_with(const tc_rhs *rhs, int state, const double *vanished_time);

/* The rounding error of each f[i], with what it inherits from the other states in a step of this
 * length. */
void tc_rhs_rounding_error(tc_rhs *rhs, double length, double *noise);

#endif
