/* Crossings along any parameter: follow the equilibrium, and all the roots near the axis or right
 * of it, in steps short enough that what each root did is beyond doubt. */
#ifndef TC_HOPF_TRACKING_H
#define TC_HOPF_TRACKING_H

#include "hopf/tracking_step.h"

/* Fills the list, which has been reset to the scan; x is the equilibrium at its start. Of the
 * flags, TC_FIRST_ONLY and TC_BRIEF apply. On TC_UNCERTAIN the list holds up to `reached`. On
 * TC_BAD_INPUT a delay is negative at tracking->path.parameters. */
tc_status tc_tracking_run(tc_tracking *tracking, const double *parameters, const double *x,
                          unsigned flags, tc_crossings *list);

#endif
