/* The predictor-corrector loop of a continuation, and the choice of its steps. */
#ifndef TC_CONTINUATION_STEP_CONTROL_H
#define TC_CONTINUATION_STEP_CONTROL_H

#include "continuation/continuer.h"

/* Whether a step is so short that the signs at its ends must be taken at their word. */
bool tc_continuer_is_short(const tc_continuer *continuer);

/* Steps on from `here`, which has been prepared, until continuer->end says why not. Fails only for
 * lack of memory, or when interrupted. */
tc_status tc_continuer_run(tc_continuer *continuer, double first_step);

#endif
