/* The claims of one model, from their text to their verdicts. */
#ifndef TC_VERIFY_CASES_H
#define TC_VERIFY_CASES_H

#include "verify/claim.h"

/* A claim as it was typed: in the model's file, or else as the value of --claim. */
typedef struct tc_typed_claim {
    tc_claim_source source;
    const char *option; /* that value, or NULL */
} tc_typed_claim;

/* Splits QUANTITY=VALUE. */
tc_status tc_typed_claim_of(const char *assignment, tc_typed_claim *typed, tc_context *context);

/* Reads the claims, and adds their verdicts in order. Those that share a case are judged together.
 * `common` holds no claims, and verifier->scan is that of a claim which gives none. Fails with
 * TC_BAD_INPUT for a malformed claim, and otherwise as tc_claims_judge does. */
tc_status tc_verify(const tc_verifier *verifier, const tc_claims *common,
                    const tc_typed_claim *typed, int count, tc_verdicts *verdicts);

#endif
