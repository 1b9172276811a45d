/* Proofs in ball arithmetic of what a scan found; docs/proof.md states the theorem. Floating-point
 * results serve only as guesses: a wrong one makes the proof fail, and cannot make it wrong. */
#ifndef TC_PROOF_CERTIFY_H
#define TC_PROOF_CERTIFY_H

#include "hopf/crossings.h"

enum { TC_BOUND_SIZE = 48 };

/* An interval that holds a number. The doubles and the decimals are each rounded outward. */
typedef struct tc_enclosure {
    bool known; /* if not, the rest means nothing */
    double lower, upper;
    char lower_text[TC_BOUND_SIZE], upper_text[TC_BOUND_SIZE];
} tc_enclosure;

typedef enum tc_statement {
    TC_FIRST_HOPF,          /* stable up to `value`, where one simple pair crosses to the right */
    TC_FIRST_STEADY,        /* the same, with one simple real root */
    TC_STABLE_THROUGHOUT,   /* at every value of the scan, both ends included */
    TC_UNSTABLE_THROUGHOUT, /* with `unstable_at_start` roots to the right, and none on the axis */
    TC_HOPF_CROSSING,    /* one simple pair crosses, and all the crossings before it are listed */
    TC_STEADY_CROSSING,  /* the same, with one simple real root */
    TC_MULTIPLE_CROSSING /* the same, but only the counts at the two ends of `value` are known */
} tc_statement;

/* A simple, transversal crossing. Of a multiple one, only the value and the counts are known. */
typedef struct tc_crossing_bounds {
    tc_enclosure value, omega;
    tc_enclosure speed, drift; /* the real and imaginary parts of d(lambda)/d(parameter) */
    tc_enclosure l1, re_c1, im_c1;
    tc_enclosure *squares;               /* |q_i|^2 for each state; these three go with l1 */
    tc_enclosure *delays, *delay_rates;  /* for each term that is a delay */
    int unstable_before, unstable_after; /* -1 if not proved */
} tc_crossing_bounds;

/* Whatever is `known` here is rigorous, even if the statement as a whole is not proved. */
typedef struct tc_certificate {
    tc_statement statement; /* what was attempted */
    bool proved;
    const char *failed_step; /* NULL if proved; else one of the words in docs/proof.md */
    const char *reason;      /* NULL if proved; else a clause for the user, with no full stop */

    int unstable_at_start;     /* -1 if not proved */
    tc_enclosure stable_up_to; /* stable from the start to `lower`; known only if not proved */

    bool every_delay; /* no value of the parameter, in the scan or past it, changes that count */

    /* From the start on, with no root on the axis between them. */
    tc_crossing_bounds *crossings;
    int crossing_count;
    bool complete; /* nor is one there after the last, up to the end of the scan */

    tc_crossing_bounds at; /* the crossing that was asked for; its rank is known only if `proved` */
    tc_enclosure *equilibrium; /* one for each state: at the crossing or, if none is sought, at the
                                  start */
} tc_certificate;

typedef struct tc_proof_request {
    const tc_model *model;
    const char *const *parameter_texts; /* constant expressions; the scanned one is ignored */
    tc_scan scan;                       /* from == to asks about one value */
    const char *from_text, *to_text;    /* as typed; NULL for the shortest decimal of the double */
    const double *state;                /* near the equilibrium at the start */

    /* The crossing to be proved; its value, omega, dlambda, kind and multiplicity are read. With
     * NULL, the statement is that no root meets the axis in the scan. */
    const tc_crossing *crossing;
    int earlier; /* so many items before it in its array are all the crossings before it */
    /* With `go_on`, so many items after it, and then the rest of the scan, are proved as far as a
     * little more work allows. The statement does not depend on them. */
    int later;
    bool go_on;
    bool every_delay; /* with no crossing: try to prove that too; the statement does not need it */

    /* Encloses the equilibrium at scan.from and, if there is one, the crossing at that value, to
     * more digits. It proves nothing about the other roots, so the status is TC_UNCERTAIN. */
    bool enclose_only;

    double effort; /* the limit on the work, as a multiple of the usual one; 0 means 1 */
    tc_progress_function progress; /* may be NULL */
    void *user;
} tc_proof_request;

/* TC_BAD_INPUT, naming the cause, unless the linear equation is retarded: neutral terms,
 * constraints, fractional orders and diffusion need other bounds on the roots. */
tc_status tc_proof_check_terms(const tc_model *model, tc_error *error);

/* TC_OK if proved, and TC_UNCERTAIN if not; the certificate, which lives in the arena, is then
 * filled in either way. Else TC_NO_MEMORY, TC_INTERRUPTED, or TC_BAD_INPUT for a model that fails
 * the check above. Threads may call it at once. */
tc_status tc_certify(const tc_proof_request *request, tc_certificate *certificate, tc_arena *arena);

#endif
