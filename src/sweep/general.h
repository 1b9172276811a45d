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
    double *parameters, *state, *chosen;
} tc_general;

tc_general tc_general_new(const tc_plan *plan, tc_arena *arena);

/* Carries the anchor to the parameters, into x. False if its branch ends on the way. */
bool tc_general_follow(tc_general *general, const double *parameters, double *x);

/* Whether some state that is positive at the anchor is negative in x. */
bool tc_general_turned_negative(const tc_plan *plan, const double *x);

/* Whether a single run with no guess would choose the equilibrium x. */
bool tc_general_would_choose(tc_general *general, const double *parameters, const double *x);

/* The plan's quantity at the equilibrium x. */
tc_cell tc_general_answer(tc_general *general, const double *parameters, const double *x);

/* The same where the equilibrium is degenerate or missing at the start of the scan, but perhaps not
 * further on. */
tc_cell tc_general_answer_from_inside(tc_general *general, const double *parameters);

/* Sets plan->agreement, from the choices of single runs on a sample of the sets. */
tc_status tc_plan_probe(tc_plan *plan, tc_arena *arena);

#endif
