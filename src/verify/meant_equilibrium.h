/* Which equilibrium each claim is about.
 *
 * The rule of choice/choice.h chooses one at the claim's own parameters. With no guess, the paper
 * may mean another of the feasible ones, and only its numbers can tell. So each precise number is
 * a vote for the branches on which it holds, and claims are judged on the branch with the most. But
 * a whole vector is judged at the equilibrium that it is near, and a precise claim that is not
 * confirmed there is judged on any branch where it holds. A claim such as "stable" has no vote,
 * since it may hold anywhere by chance. */
#ifndef TC_VERIFY_MEANT_EQUILIBRIUM_H
#define TC_VERIFY_MEANT_EQUILIBRIUM_H

#include "verify/check.h"

/* Fills `checks`, which has room for all the claims, with the check of each at the equilibrium that
 * it is about. Fails as tc_claims_judge does. */
tc_status tc_claims_check(const tc_verifier *verifier, const tc_claims *claims, tc_check *checks);

#endif
