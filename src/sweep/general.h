/* One cell by the solvers that a single run uses. */
#ifndef TC_SWEEP_GENERAL_H
#define TC_SWEEP_GENERAL_H

#include "hopf/critical.h"
#include "sweep/cell.h"
#include "sweep/plan.h"

/* Scratch memory for one thread. Lack of memory shows in the solver's arena. */
typedef struct tc_general {
    const tc_plan *plan;
    tc_solver *solver;
    tc_critical_work *critical;
    tc_crossings crossings;
    tc_roots roots;
    double *parameters, *state;
    double *behind, *ahead, *trial; /* the ends of a step along the scan, and a state */
    double *registers;              /* of model->jacobian, behind */
} tc_general;

tc_general tc_general_new(const tc_plan *plan, tc_arena *arena);

/* Continues the equilibrium from the base point to the parameters, into x. False if its branch ends
 * on the way. */
bool tc_general_follow(tc_general *general, const double *parameters, double *x);

/* tc_is_feasible, but a state within rounding of zero counts as zero: a round grid may hold the
 * very point at which a species dies out. */
bool tc_general_is_feasible(tc_general *general, const double *parameters, const double *x);

/* The plan's quantity at the equilibrium x. For a scan, x is the one at its start or, with
 * `inside`, at the base point's value of the scanned parameter: the branch may be degenerate or
 * missing at the start. */
tc_cell tc_general_answer(tc_general *general, const double *parameters, const double *x,
                          bool inside);

/* The same where the base point's branch does not reach the cell at that value, but perhaps at
 * another. */
tc_cell tc_general_answer_from_elsewhere(tc_general *general, const double *parameters);

#endif
