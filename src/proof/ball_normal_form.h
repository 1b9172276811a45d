/* An enclosure of the first Lyapunov coefficient. */
#ifndef TC_PROOF_BALL_NORMAL_FORM_H
#define TC_PROOF_BALL_NORMAL_FORM_H

#include "proof/crossing_proof.h"

/* Straight after tc_crossing_prove. False at a resonance (a root at 0 or 2 i omega), where f has no
 * third derivative, or if memory is short. */
bool tc_ball_normal_form(const tc_crossing_proof *crossing, arb_t l1);

#endif
