/* What a paper's own printed numbers lead to, when it goes on from them and not from exact ones. */
#ifndef TC_VERIFY_ROUNDING_H
#define TC_VERIFY_ROUNDING_H

#include "verify/check.h"

/* omega itself, its square or its period, as the quantity asks. */
double tc_frequency_as(tc_claim_quantity quantity, double omega);

/* Whether a claimed frequency comes from a root of h(z) as claimed; if so, the reason says it. */
bool tc_follows_from_claimed_h(tc_check *check, const tc_check *all, int count);

/* Adds to the reason if the miss is no larger than rounding the earlier claims can make it. */
void tc_explain_near_miss(tc_check *check, const tc_check *all, int count);

#endif
