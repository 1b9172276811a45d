/* Following a curve, and recording it with its special points. */
#ifndef TC_CONTINUATION_CURVES_TRACER_H
#define TC_CONTINUATION_CURVES_TRACER_H

#include "continuation/arc.h"
#include "continuation/curves/curves.h"
#include "continuation/curves/monitor.h"

typedef struct tc_tracer {
    tc_curve_system curve; /* first: the continuer passes us to its functions */
    tc_continuer continuer;
    tc_monitor monitor;
    tc_context *context;
    tc_branch *branch;
    int first;        /* the index of this step's first point */
    double reference; /* the logarithm of a determinant at `here` */

    /* Totals for the current direction. */
    long infeasible_cost; /* the part of the monitor's that went on infeasible states */
    double travelled[2];  /* by each free parameter, to and fro */
    int most_roots;       /* near the axis or right of it, at any point */

    double *origin;       /* one of the starts */
    double *least_scales; /* on this branch */
    double *starts;       /* of the curves that are wanted, each like a vector u */
    bool *covered;        /* whether a curve has passed through it */
    int start_count;
} tc_tracer;

/* Adds a point to the branch, in its place on the current step. */
tc_status tc_tracer_record(tc_tracer *tracer, const tc_point *point, tc_special special);

/* Locates and records the special points of the current step. */
tc_status tc_tracer_find_special(tc_tracer *tracer);

/* Where a branch of equilibria is flat, as p = x^n is at zero, rounding decides which way the
 * parameter moves. This takes back the folds of a finished branch that are due to that. */
void tc_tracer_drop_false_folds(tc_tracer *tracer);

#endif
