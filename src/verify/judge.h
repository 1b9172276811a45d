/* Judging claims. */
#ifndef TC_VERIFY_JUDGE_H
#define TC_VERIFY_JUDGE_H

#include "choice/choice.h"
#include "verify/claim.h"

/* How to find what the claims are about. */
typedef struct tc_verifier {
    tc_solver *solver;
    tc_context *context;
    tc_guess guess;
    tc_scan scan; /* its parameter may be -1; its end is NaN if the user gave no scan */
    bool certify;
    tc_progress_function progress; /* may be NULL */
    void *user;
} tc_verifier;

/* Adds a verdict for each claim, in the context's arena. Numerics that fail make a claim
 * inconclusive, so the only failures are TC_NO_MEMORY, TC_INTERRUPTED, and TC_BAD_INPUT for a range
 * in which a delay is negative. */
tc_status tc_claims_judge(const tc_verifier *verifier, const tc_claims *claims,
                          tc_verdicts *verdicts);

#endif
