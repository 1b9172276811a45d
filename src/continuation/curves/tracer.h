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

    bool from_feasible;   /* see tc_branch */
    double *origin;       /* a vector u */
    double *least_scales; /* on this branch */
    double *registers;    /* of model->jacobian */
} tc_tracer;

/* Prepares a tracer, of which only the context is set, for the curve through a point. */
tc_status tc_tracer_set_up(tc_tracer *tracer, const tc_diagram *diagram,
                           const tc_branch_point *start, tc_step_options stepping,
                           tc_arena *scratch);

/* Adds the curve through the origin to the diagram, unless it has it. */
tc_status tc_tracer_follow(tc_tracer *tracer, tc_diagram *diagram);

/* The distance of a recorded point from u. Leaves the difference in continuer->f. */
double tc_tracer_distance(tc_tracer *tracer, const tc_branch_point *point, const double *u);

/* ---- points.c ---- */

/* The first Lyapunov coefficient at u, for the root i omega of a mode. The second gives NaN where
 * the normal form does not exist: at a 1:1 resonance, where i omega is a multiple root, and at a
 * 1:2 resonance that quadratic terms drive. */
double tc_tracer_l1(tc_tracer *tracer, const double *u, double omega, int mode);
double tc_tracer_existing_l1(tc_tracer *tracer, const double *u, double omega, int mode);

/* A lack of memory shows in the arena, and so when the point is inserted. */
tc_branch_point tc_tracer_describe(tc_tracer *tracer, const tc_point *point, tc_special special);

/* Adds a point to the branch, in its place on the current step. */
tc_status tc_tracer_record(tc_tracer *tracer, const tc_point *point, tc_special special);

/* ---- codimension_two.c ---- */

/* Sets the normal form of a special point that lies at u, if it has one. */
tc_status tc_tracer_unfold(tc_tracer *tracer, const double *u, tc_branch_point *point);

/* ---- special.c ---- */

/* Locates and records the special points of the current step. */
tc_status tc_tracer_find_special(tc_tracer *tracer);

/* Where a branch of equilibria is flat, as p = x^n is at zero, rounding decides which way the
 * parameter moves. This takes back the folds of a finished branch that are due to that. */
void tc_tracer_drop_false_folds(tc_tracer *tracer);

/* ---- ends.c ---- */

/* Why the step that has just been recorded is the last, if it is. */
tc_end tc_tracer_end_after_step(const tc_tracer *tracer, bool infeasible);

/* The text of a corner of the equations on the way from `here` to u, or NULL. Spoils continuer->f.
 */
const char *tc_tracer_corner_before(tc_tracer *tracer, const double *u);

/* When no step can be taken, gives continuer->end the reason, if one is found. Returns more about
 * it, or NULL. */
const char *tc_tracer_explain_halt(tc_tracer *tracer);

#endif
