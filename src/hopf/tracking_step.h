/* One step of root tracking along a scan: try it, and keep it only if nothing is in doubt. */
#ifndef TC_HOPF_TRACKING_STEP_H
#define TC_HOPF_TRACKING_STEP_H

#include "hopf/locate_crossing.h"
#include "hopf/smoothness.h"

/* Scratch memory for one thread. */
typedef struct tc_tracking {
    tc_path path;
    tc_scan_point here, next;
    tc_locator locator;
    tc_smoothness smoothness;
    tc_crossings *list;
    tc_crossings step; /* the crossings of one step, until it is accepted */
    double *scratch;
    bool feasible;       /* the equilibrium is, at `here` */
    double longest_step; /* that has been accepted */
    double first_step;   /* that was proposed */
    double branch_end;   /* where the branch is known to end, or NaN */
} tc_tracking;

/* Lives in the solver's arena; NULL if memory is short. */
tc_tracking *tc_tracking_new(tc_solver *solver);

/* The length beside which a step counts as short or as nothing. It comes from the parameter's size
 * and from the steps that the model has allowed, so a wider scan does not change it. */
double tc_tracking_span(const tc_tracking *tracking);

/* Over a step this short, the signs of a root at its two ends decide whether it has crossed. */
double tc_tracking_short_step(const tc_tracking *tracking);

/* Loads tracking->here, whose value and state are set, and finds its roots afresh. */
tc_status tc_tracking_restart(tc_tracking *tracking);

/* Tries the step to `value`, into tracking->next. TC_NO_CONVERGENCE if the equilibrium does not get
 * there, and TC_UNCERTAIN if the step is too long to judge. *factor says by how much to change the
 * length of the next try. */
tc_status tc_tracking_try(tc_tracking *tracking, double value, double *factor);

/* Adds the crossings of the step that was tried to the list, and moves on to its end. */
tc_status tc_tracking_accept(tc_tracking *tracking);

#endif
