/* Every crossing along a scan, by whichever method applies. */
#ifndef TC_HOPF_CRITICAL_H
#define TC_HOPF_CRITICAL_H

#include "hopf/critical_delays.h"
#include "hopf/tracking.h"

/* Scratch memory for one thread. */
typedef struct tc_critical_work {
    tc_solver *solver;
    tc_critical_delays *sequences;
    tc_tracking *tracking;
    tc_normal_work *normal;
    double *parameters;
} tc_critical_work;

/* Lives in the solver's arena; NULL if memory is short. */
tc_critical_work *tc_critical_work_new(tc_solver *solver);

/* Fills the list, which grows in the solver's arena. x is the equilibrium at the start of the scan;
 * the scanned entry of `parameters` is ignored. On TC_UNCERTAIN the list holds up to `reached`. */
tc_status tc_crossings_find(tc_critical_work *work, const double *parameters, const double *x,
                            tc_scan scan, unsigned flags, tc_crossings *list);

/* The same for a user, who gets a message on failure, and notes on what needs care. */
tc_status tc_critical(tc_solver *solver, const double *parameters, const double *x, tc_scan scan,
                      unsigned flags, tc_crossings *list, tc_context *context);

/* The parameter to scan when the user names none, or -1: one that sets the longest delay. */
int tc_default_scan_parameter(const tc_model *model, const double *parameters, tc_arena *arena);

/* The scan of that parameter from 0 or, if a delay would be negative there, from its present value.
 * Its end is NaN, for tc_default_scan_end to choose. */
tc_scan tc_default_scan(const tc_model *model, const double *parameters, tc_arena *arena);

/* A round upper end for the scan of that parameter from its value in `parameters`, where the
 * equilibrium is x. It takes in `current`, and the first crossings if it can foresee them. */
double tc_default_scan_end(tc_solver *solver, const double *parameters, const double *x,
                           int parameter, double current);

/* ---- How the critical value s depends on another parameter p: sensitivity.c ---- */

typedef struct tc_sensitivity {
    int parameter;
    double value;
    double derivative, elasticity; /* ds/dp, and (p / s) ds/dp; NaN where there is none */
} tc_sensitivity;

typedef struct tc_sensitivities {
    tc_sensitivity *items; /* the largest |elasticity| first; NULL if nothing is critical */
    int count;
} tc_sensitivities;

/* For a list that has a critical crossing. x is the equilibrium at `parameters`, the start of the
 * scan. Notes say why a derivative is missing. */
tc_status tc_sensitivities_find(tc_solver *solver, const double *parameters, const double *x,
                                const tc_crossings *crossings, tc_sensitivities *list,
                                tc_context *context);

#endif
