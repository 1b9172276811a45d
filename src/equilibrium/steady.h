/* Equilibria: f(x, x, ...; p) = 0. Every test here is relative to the terms that were summed, so
 * nothing depends on the units of the states or of time. */
#ifndef TC_EQUILIBRIUM_STEADY_H
#define TC_EQUILIBRIUM_STEADY_H

#include <assert.h>

#include "equilibrium/factors.h"

/* The backward error up to which a state counts as an equilibrium. */
#define TC_SOLVED 1e-13

/* Below this size underflow makes rounding errors absolute, where they are otherwise relative. */
#define TC_UNDERFLOW_SCALE (DBL_MIN / DBL_EPSILON)

/* The conserved totals that are being held; see totals.h. */
typedef struct tc_totals {
    int count;
    double *laws;   /* a vector l for each */
    double *values; /* of l . P */
    int *rows;      /* the equation that each replaces */
    double *content, *flux, *parameters, *inputs, *registers;
} tc_totals;

/* Scratch memory for one thread. The first group describes the point evaluated last. */
typedef struct tc_steady {
    const tc_model *model;
    double *inputs, *registers, *sizes; /* of model->jacobian */
    double *f, *f_rate;                 /* the second is set by tc_steady_vary */
    double *jacobian;    /* the sum of all the terms' matrices, on the pattern of `factors` */
    double *row_scale;   /* the size of the terms of f[i] */
    double *state_scale; /* the change in x[j] that alters some equation by its own size */
    bool singular;       /* set, with state_scale, by tc_steady_factor */

    bool factored; /* else solves are by least squares */
    tc_factors factors;
    double *scaled, *laws, *row_factor, *varied;
    int *marks;                                                     /* scratch, for each register */
    double *step, *trial, *correction, *start, *peak;               /* Newton's method */
    double *goal, *direction, *between, *next, *slope, *next_slope; /* following a branch */
    double *halfway, *last_scale, *last_registers, *origin, *shortest_step_state, *returned;
    tc_totals totals;
    tc_dense_work dense;
} tc_steady;

/* Lives in the arena; NULL if memory is short. */
tc_steady *tc_steady_new(const tc_model *model, tc_arena *arena);

/* Evaluates f and its Jacobian, and returns the backward error max |f[i]| / row_scale[i], which is
 * infinite if anything is not finite. */
double tc_steady_evaluate(tc_steady *work, const double *parameters, const double *x);

/* Whether the last evaluation was about to leave the range of doubles in a way that matters, as a
 * Hill term does whose K^n underflows. */
bool tc_steady_is_out_of_range(const tc_steady *work);
#define TC_OUT_OF_RANGE_ADVICE                                                                     \
    "a power in the equations leaves the range of doubles. Write it as the power of a ratio, as "  \
    "in 1/(1 + (x/K)^n)"

/* Equilibrates and factors the Jacobian of the last evaluation. */
void tc_steady_factor(tc_steady *work);

/* After that: whether J is regular and det(-J) < 0, which gives a retarded equation a positive
 * root. */
static inline bool tc_steady_is_saddle(const tc_steady *work)
{
    return !work->singular && tc_factors_sign(&work->factors) == (work->model->states % 2 ? 1 : -1);
}

/* Evaluates and factors, and returns the backward error. */
double tc_steady_factor_at(tc_steady *work, const double *parameters, const double *x);

/* Replaces b by the solution of J y = -b, and if J is singular by one that keeps conserved totals.
 * For a large model, a singular J gives TC_NO_CONVERGENCE unless b is zero.
 */
tc_status tc_steady_backsolve(tc_steady *work, double *b);

/* Damped Newton from x. A component that tends to zero ends exactly at zero. On success the
 * workspace describes the solution; on failure x is spoiled. */
tc_status tc_steady_solve(tc_steady *work, const double *parameters, double *x);

/* Replaces x by work->trial if that differs and is an equilibrium. The workspace describes x,
 * before and after; *error, if given, is its backward error. */
void tc_steady_try(tc_steady *work, const double *parameters, double *x, double *error);

/* dx/ds at an equilibrium, when the parameters move as p + s direction. */
tc_status tc_steady_tangent(tc_steady *work, const double *parameters, const double *x,
                            const double *direction, double *tangent);

/* Runs model->variation into work->varied, at the last evaluation. A NULL tangent is zero. */
void tc_steady_vary(tc_steady *work, const double *direction, const double *tangent);

/* Carries the equilibrium x along the straight line from one set of parameters to another, never
 * leaving its branch, and keeping its conserved totals. If the branch ends first, returns
 * TC_NO_CONVERGENCE with x at the end. *reached, if given, is the part of the way that was gone. */
tc_status tc_steady_follow(tc_steady *work, const double *from, const double *to, double *x,
                           double *reached);

/* The same as one parameter moves to `value`. Returns whether x arrives, and leaves that parameter
 * at the value that was reached. */
bool tc_steady_follow_to(tc_steady *work, double *parameters, int parameter, double value,
                         double *x);

/* With the delays taken as zero, moves x to the equilibrium that attracts it, or that its
 * oscillation surrounds, and keeps every linear total that the flow conserves. TC_NO_CONVERGENCE,
 * with x spoiled, if there is none. */
tc_status tc_steady_relax(tc_steady *work, const double *parameters, double *x, tc_arena *arena);

/* A model can lack an equilibrium because one state, such as a phase, goes on changing at a
 * constant rate when the others have settled. Returns that state, with its rate in *rate, or -1.
 * Starts from x, and spoils it. */
int tc_steady_find_drift(tc_steady *work, const double *parameters, double *x, double *rate,
                         tc_arena *arena);

#endif
