/* What the checks of claims share. */
#ifndef TC_VERIFY_CHECK_H
#define TC_VERIFY_CHECK_H

#include "derivation/derivation.h"
#include "proof/certify.h"
#include "verify/claim.h"

/* What is known of one equilibrium, and of its branch along the scan. Claims share it. */
typedef struct tc_facts {
    const double *parameters, *state; /* the state is NULL if no equilibrium was found */
    tc_context context;               /* its notes are passed on only if a verdict rests on it */
    bool arbitrary; /* a search took it from a continuum, where any other would do as well */
    tc_derivation derivation;
    bool derived;
    const char *failure;          /* why there is no state or no derivation, or NULL */
    tc_certificate *certificate;  /* the last that was sought, */
    const tc_crossing *certified; /* and for which crossing */
} tc_facts;

/* The normalizations of the normal form that papers use. Ours is the first. */
enum { TC_NO_FORM = -1, TC_FORMS = 4 };
const char *tc_form_name(int form);

/* One claim at one equilibrium. The caller of tc_check_run sets the first group. */
typedef struct tc_check {
    const tc_verifier *verifier;
    const tc_claims *claims;
    const tc_claim *claim;
    tc_facts *facts;

    tc_verdict *verdict;
    int group;                        /* the same for all claims about one branch along one scan */
    const tc_crossing *crossing;      /* that it speaks of, or NULL */
    const double *state, *parameters; /* where on the branch it was judged, or NULL */
    bool elsewhere;                   /* that state is not on the branch of `facts` */
    bool wants_digits;              /* only the last digits of the computed number leave it open */
    const tc_crossing *witness_end; /* the crossing at which they end, or NULL */
    const double *point;            /* at which a claim about a box fails, or NULL */

    /* For a number of the normal form. */
    int form; /* in which it was judged */
    double form_values[TC_FORMS];
    int unit_state, unit_term; /* whose entry of q, and whose delay, papers set to 1 */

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

/* The scan of just these parameters' value of the scanned one, or of the first if none is scanned.
 */
static inline tc_scan tc_check_point(const tc_check *check, const double *parameters)
{
    int k = check->claims->scanned < 0 ? 0 : check->claims->scanned;
    return (tc_scan){k, parameters[k], parameters[k]};
}

/* Adds a clause to the reason. */
void tc_check_say(tc_check *check, const char *format, ...) TC_PRINTF(2, 3);

/* Adds the clause that the equilibrium is infeasible in that stretch of the scan. */
void tc_check_say_infeasible(tc_check *check, const tc_infeasible *stretch);

#define TC_DECIDE(check, result, ...)                                                              \
    ((check)->verdict->kind = (result), tc_check_say(check, __VA_ARGS__))

/* Judges the claim's number, and starts the reason. */
void tc_check_compare(tc_check *check, double value, double error);

/* Sets check->verdict. Numerics that fail leave it inconclusive, and are no failure. */
tc_status tc_check_run(tc_check *check);

/* Continues check->state and check->parameters along their branch to that value of a parameter. If
 * the branch does not get there, they stay as they are. */
tc_status tc_check_move(tc_check *check, int parameter, double value);

/* Makes check->facts->derivation, if it is not there yet. */
tc_status tc_check_derive(const tc_check *check);

/* The same for a claim that needs a scan. */
tc_status tc_check_derive_scan(const tc_check *check);

/* The crossings of a scan of its own, at whose start it leaves check->state. With `reach`, the scan
 * is first widened to take in the first crossing, if that can be predicted. TC_UNCERTAIN leaves a
 * list that holds as far as it goes. list->scan starts later if the branch does. */
tc_status tc_check_scan(tc_check *check, tc_scan scan, bool reach, tc_crossings *list);

/* The rightmost root at check->state, which stays loaded in the solver. */
tc_status tc_check_root(const tc_check *check, tc_root *root);

/* "0.01 +- 0.4i" */
const char *tc_root_text(const tc_root *root, tc_arena *arena);

/* One for each kind of quantity. A failure leaves its message in the context. */
tc_status tc_check_definition(tc_check *check);
tc_status tc_check_state(tc_check *check);
tc_status tc_check_coefficient(tc_check *check);
tc_status tc_check_crossing(tc_check *check);
tc_status tc_check_stability(tc_check *check);
tc_status tc_check_equation(tc_check *check);
tc_status tc_check_switches(tc_check *check);
tc_status tc_check_region(tc_check *check);

/* The part of tc_check_crossing for lambda' and the normal form. */
tc_status tc_check_form(tc_check *check);

/* Fills `checks`, which has room for all the claims, with the check of each at the equilibrium that
 * it is about. Fails as tc_claims_judge does. */
tc_status tc_claims_check(const tc_verifier *verifier, const tc_claims *claims, tc_check *checks);

/* Once all are checked: lifts the refutations of a normal form that holds for another length of q.
 */
tc_status tc_allow_for_scaling(tc_check *all, int count);

/* After that, adds to each refutation what is likely to have gone wrong. */
void tc_diagnose(tc_check *all, int count);

/* Whether a claimed frequency comes from a root of h(z) as claimed; if so, the reason says it. */
bool tc_follows_from_claimed_h(tc_check *check, const tc_check *all, int count);

/* Adds to the reason if the miss is no larger than rounding the earlier claims can make it. */
void tc_explain_near_miss(tc_check *check, const tc_check *all, int count);

/* Decides a claim that wants digits, if ball arithmetic can enclose its quantity. */
tc_status tc_check_digits(tc_check *check);

/* Proves the verdict, if it is of a kind that a certificate can decide. */
tc_status tc_check_certify(tc_check *check);

#endif
