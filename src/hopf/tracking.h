/* Crossings along any parameter: follow the equilibrium, and all the roots near the axis or right
 * of it, in steps short enough that what each root did is beyond doubt. */
#ifndef TC_HOPF_TRACKING_H
#define TC_HOPF_TRACKING_H

#include "hopf/crossing_test.h"
#include "hopf/crossings.h"

/* One root, and the equilibrium that it belongs to. */
typedef struct tc_root_sample {
    tc_scan_point at;
    tc_root root;
} tc_root_sample;

/* Scratch memory for one thread. */
typedef struct tc_tracking {
    tc_path path;
    tc_scan_point here, next;
    tc_crossings *list;
    tc_crossings step; /* the crossings of one step, until it is accepted */
    bool feasible;     /* the equilibrium is, at `here` */
    bool affine;       /* the equations do not read the parameter, and the delays do so affinely */
    double longest_step; /* that has been accepted */
    double first_step;   /* that was proposed */
    double branch_end;   /* where the branch is known to end, or NaN */

    tc_root_sample low, high, middle, trial, extremum; /* for locating a crossing */
    double *scratch, *registers;
    int *degrees;
} tc_tracking;

/* Lives in the solver's arena; NULL if memory is short. */
tc_tracking *tc_tracking_new(tc_solver *solver);

/* Fills the list, which has been reset to the scan; x is the equilibrium at its start. Of the
 * flags, TC_FIRST_ONLY and TC_BRIEF apply. On TC_UNCERTAIN the list holds up to `reached`. On
 * TC_BAD_INPUT a delay is negative at tracking->path.parameters. */
tc_status tc_tracking_run(tc_tracking *tracking, const double *parameters, const double *x,
                          unsigned flags, tc_crossings *list);

/* ---- One step, which is kept only if nothing is in doubt: tracking_step.c ---- */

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

/* ---- What lies within that step: smoothness.c, locate_crossing.c and branch_point.c ---- */

/* Whether it is short enough to resolve every function in the equations. The roots' rates at its
 * ends say nothing of a narrow bump in a coefficient between them. */
bool tc_step_is_smooth(tc_tracking *tracking);

/* Adds to tracking->step the crossings of root k of `here`, which has a partner. TC_UNCERTAIN if it
 * does not behave as its motion promised. */
tc_status tc_locate_crossings(tc_tracking *tracking, int k, tc_root_motion motion);

/* Adds the steady crossings of a fractional equation, and takes the change that they make in the
 * number of unstable roots from *unexplained. */
tc_status tc_locate_branch_point_crossings(tc_tracking *tracking, int *unexplained);

/* Corrects the equilibrium at the sample's value, loads it, and polishes the root within `radius`.
 */
bool tc_root_sample_correct(tc_root_sample *sample, tc_path *path, double radius);

#endif
