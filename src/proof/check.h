/* What the checks of claims share. */
#ifndef TC_PROOF_CHECK_H
#define TC_PROOF_CHECK_H

#include "proof/certify.h"
#include "proof/derivation.h"
#include "proof/judge.h"

/* What is known at one set of parameters, the scanned one apart. Claims share it. */
typedef struct tc_facts {
    tc_derivation derivation;
    double farthest; /* the largest value that is claimed for a crossing, or 0 */
    bool derived;
    const char *failure; /* why there is no derivation, or NULL */
    tc_certificate *certificate;
} tc_facts;

/* One claim on its way to a verdict. */
typedef struct tc_check {
    const tc_verifier *verifier;
    const tc_claim *claim;
    tc_facts *facts;
    tc_verdict *verdict;

    const tc_crossing *crossing; /* that it speaks of, or NULL */
    const double *state;         /* the equilibrium that it was held against, or NULL */
    bool elsewhere;              /* that is not the one at which other claims are judged */
    bool wants_digits;           /* only the last digits of the computed number leave it open */
    bool in_own_form;            /* its number is in our normalization */
    tc_scan witness; /* values that are all stable, or all unstable, and so decide the claim */
} tc_check;

static inline tc_arena *tc_check_arena(const tc_check *check)
{
    return check->verifier->context->arena;
}

static inline const char *tc_check_scanned(const tc_check *check)
{
    return check->verifier->solver->model->parameter_names[check->verifier->scan.parameter];
}

/* Adds a clause to the reason. */
void tc_check_say(tc_check *check, const char *format, ...) TC_PRINTF(2, 3);

#define TC_DECIDE(check, result, ...)                                                              \
    ((check)->verdict->kind = (result), tc_check_say(check, __VA_ARGS__))

/* Judges the claim's number, and starts the reason. */
void tc_check_compare(tc_check *check, double value, double error);

/* The equilibrium that the user means at any parameters. *x is new. */
tc_status tc_check_equilibrium(const tc_check *check, const double *parameters, double **x);

/* Makes check->facts->derivation, if it is not there yet. */
tc_status tc_check_derive(const tc_check *check);

/* The crossings of a scan of its own. With `reach`, that is first widened to take in the first
 * crossing, if it can be foreseen. TC_UNCERTAIN leaves a list that holds as far as it goes. */
tc_status tc_check_survey(tc_check *check, tc_scan scan, bool reach, tc_crossings *list);

/* The rightmost root at those parameters. */
tc_status tc_check_root(const tc_check *check, const double *parameters, const double **x,
                        tc_root *root);

/* "0.01 +- 0.4i" */
const char *tc_root_text(const tc_root *root, tc_arena *arena);

/* One for each kind of quantity. A failure leaves its message in the context. */
tc_status tc_check_state(tc_check *check);
tc_status tc_check_coefficient(tc_check *check);
tc_status tc_check_crossing(tc_check *check);
tc_status tc_check_stability(tc_check *check);

/* Once all are checked: adds to each refutation what is likely to have gone wrong. */
void tc_diagnose(tc_check *all, int count);

/* Proves the verdict, if it is of a kind that a certificate can decide. */
tc_status tc_check_certify(tc_check *check);

#endif
