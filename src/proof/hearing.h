/* What the parts of the judge share. */
#ifndef TC_PROOF_HEARING_H
#define TC_PROOF_HEARING_H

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
typedef struct tc_hearing {
    const tc_court *court;
    const tc_claim *claim;
    tc_facts *facts;
    tc_verdict *verdict;

    const tc_crossing *crossing; /* that it speaks of, or NULL */
    const double *state;         /* the equilibrium that it was held against, or NULL */
    bool elsewhere;              /* that is not the one at which other claims are judged */
    bool wants_digits;           /* only the last digits of the computed number leave it open */
    bool in_own_form;            /* its number is in our normalization */
    tc_scan witness; /* values that are all stable, or all unstable, and so decide the claim */
} tc_hearing;

static inline tc_arena *tc_hearing_arena(const tc_hearing *h)
{
    return h->court->context->arena;
}

static inline const char *tc_hearing_scanned(const tc_hearing *h)
{
    return h->court->solver->model->parameter_names[h->court->scan.parameter];
}

/* Adds a clause to the reason. */
void tc_hearing_say(tc_hearing *h, const char *format, ...) TC_PRINTF(2, 3);

#define TC_RULE(h, result, ...) ((h)->verdict->ruling = (result), tc_hearing_say(h, __VA_ARGS__))

/* Rules on the claim's number, and starts the reason. */
void tc_hearing_compare(tc_hearing *h, double value, double error);

/* The equilibrium that the user means at any parameters. *x is new. */
tc_status tc_hearing_equilibrium(const tc_hearing *h, const double *parameters, double **x);

/* Makes h->facts->derivation, if it is not there yet. */
tc_status tc_hearing_derive(const tc_hearing *h);

/* The crossings of a scan of its own. With `reach`, that is first widened to take in the first
 * crossing, if it can be foreseen. TC_UNCERTAIN leaves a list that holds as far as it goes. */
tc_status tc_hearing_survey(tc_hearing *h, tc_scan scan, bool reach, tc_crossings *list);

/* The rightmost root at those parameters. */
tc_status tc_hearing_root(const tc_hearing *h, const double *parameters, const double **x,
                          tc_root *root);

/* "0.01 +- 0.4i" */
const char *tc_root_text(const tc_root *root, tc_arena *arena);

/* One for each kind of quantity. A failure leaves its message in the context. */
tc_status tc_hear_equilibrium(tc_hearing *h);
tc_status tc_hear_coefficient(tc_hearing *h);
tc_status tc_hear_crossing(tc_hearing *h);
tc_status tc_hear_stability(tc_hearing *h);

/* Once all are heard: adds to each refutation what is likely to have gone wrong. */
void tc_diagnose(tc_hearing *all, int count);

/* Proves the ruling, if it is of a kind that a certificate can decide. */
tc_status tc_hearing_certify(tc_hearing *h);

#endif
