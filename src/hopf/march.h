/* Crossings along any parameter: follow the equilibrium, and all the roots near the axis or right
 * of it, in steps short enough that what each root did is beyond doubt. */
#ifndef TC_HOPF_MARCH_H
#define TC_HOPF_MARCH_H

#include "hopf/locate.h"

/* Scratch memory for one thread. */
typedef struct tc_march {
    tc_path path;
    tc_station here, next;
    tc_locator locator;
    tc_crossings *list;
    tc_crossings step; /* the crossings of one step, until it is accepted */
    double *start, *scratch;
    int *degrees;
    double survey_spacing;
    double wall; /* where the branch is known to end, or NaN */
} tc_march;

/* Lives in the solver's arena; NULL if memory is short. */
tc_march *tc_march_new(tc_solver *solver);

/* Fills the list, which has been reset to the scan; x is the equilibrium at its start. With
 * `first_only`, stops once stability is lost. On TC_UNCERTAIN the list holds up to `reached`. On
 * TC_BAD_INPUT a delay is negative at march->path.parameters. */
tc_status tc_march_scan(tc_march *march, const double *parameters, const double *x, bool first_only,
                        tc_crossings *list);

#endif
