/* How the critical value s depends on the other parameters. Re lambda(s, p) = 0 gives
 *
 *     ds/dp = -Re(d lambda / dp) / Re(d lambda / ds),
 *
 * with total derivatives: the equilibrium moves too. */
#ifndef TC_HOPF_SENSITIVITY_H
#define TC_HOPF_SENSITIVITY_H

#include "hopf/crossings.h"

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
