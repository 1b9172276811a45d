/* Statements about a model: reading them, and judging them. docs/claims.md gives the language. */
#ifndef TC_VERIFY_CLAIM_H
#define TC_VERIFY_CLAIM_H

#include "choice/choice.h"
#include "model/derived.h"
#include "verify/printed.h"

/* In the order of a derivation. */
typedef enum tc_claim_quantity {
    TC_Q_DEFINITION, /* of the model, such as R0; no other step depends on it */
    TC_Q_EQUILIBRIUM,
    TC_Q_CHARACTERISTIC,
    TC_Q_H,
    TC_Q_Z,
    TC_Q_OMEGA,
    TC_Q_PERIOD,
    TC_Q_CRITICAL,
    TC_Q_CROSSING,
    TC_Q_MODE,
    TC_Q_DIRECTION,
    TC_Q_RE_DLAMBDA,
    TC_Q_IM_DLAMBDA,
    TC_Q_RE_C1,
    TC_Q_IM_C1,
    TC_Q_L1,
    TC_Q_MU2,
    TC_Q_BETA2,
    TC_Q_T2,
    TC_Q_CRITICALITY,
    TC_Q_STABLE,
    TC_Q_ALWAYS_STABLE,
    TC_Q_SWITCHES,
    TC_Q_DULAC,
    TC_Q_LYAPUNOV
} tc_claim_quantity;

typedef enum tc_normalization { TC_ANY_FORM, TC_OWN_FORM, TC_PAPER_FORM } tc_normalization;

enum { TC_ANY_CROSSING = -1 };

/* One end of an interval of the scanned parameter. */
typedef struct tc_claim_end {
    const char *text; /* NULL for the scan's own end */
    tc_printed printed;
} tc_claim_end;

/* lambda^power exp(-lambda delay). The delay is taken with each parameter that the claim names at
 * its probe value, so that two delays are equal only if they are the same formula. */
typedef struct tc_claimed_term {
    double power, delay;
} tc_claimed_term;

static inline double tc_probe_value(int parameter)
{
    return log(parameter + TC_PI);
}

static inline bool tc_claimed_terms_agree(tc_claimed_term a, tc_claimed_term b)
{
    return fabs(a.power - b.power) <= TC_USUAL_ERROR * a.power &&
           fabs(a.delay - b.delay) <= TC_USUAL_ERROR * fabs(a.delay);
}

/* A characteristic equation. Each of its coefficients is a claim, whose index is its term's. The
 * claim after those says that there are no other terms. */
typedef struct tc_claimed_equation {
    const tc_claimed_term *terms;
    int count;
    double degree;         /* the highest power that has no delay */
    bool *names_parameter; /* in a delay */
    bool partial;          /* dots stand for more terms */
} tc_claimed_equation;

/* A function on a box of states. */
typedef struct tc_claimed_region {
    const tc_model *model; /* with one more parameter for each eq(x) */
    const tc_derived *function;
    bool names_equilibrium;
    const char *const *ends; /* two for each state */
    const char *box;         /* in words */
    const char *unsettled;   /* a parameter whose value without delay is not clear, or NULL */
} tc_claimed_region;

typedef struct tc_claim {
    tc_claim_quantity quantity;
    const char *name, *text, *where, *condition; /* for the verdict */
    const tc_derived *definition;                /* for TC_Q_DEFINITION */
    const tc_claimed_equation *equation;         /* for TC_Q_CHARACTERISTIC */
    const tc_claimed_region *region;             /* for TC_Q_DULAC and TC_Q_LYAPUNOV */
    int line;
    bool whole; /* it is one of a run of claims, one for each state in order */

    /* The state; the power of z; or the crossing, from 1, with 0 for the critical one, or
     * TC_ANY_CROSSING. */
    int index;
    bool same_frequency; /* count only crossings at the critical frequency, from that one on */
    int sign;   /* of omega_+ or tau_0^-: count only the Hopf points with this direction; else 0 */
    int mode;   /* count only the crossings of this mode in space; else -1 */
    int degree; /* of the whole h(z) that this coefficient is from; else 0 */
    bool any_frequency;   /* as in omega_2 or tau_2^0: the frequency that fits best is meant */
    int frequency_number; /* and there must be so many */
    tc_normalization normalization;

    /* What else its symbol means in some papers. A claim that holds so is not refuted. */
    bool has_other_ranks; /* a crossing of any frequency, with one of these numbers from 0 */
    int other_ranks[2];
    bool may_be_bound;         /* the end of the equilibrium, as tau_max does */
    bool may_mean_other_delay; /* as omega_2 does in a scan of tau1 */

    bool indexed;      /* its name or a field gave the index, so the value is no list */
    bool complex_pair; /* the value is complex: its imaginary part is the next quantity */

    tc_printed printed;
    int word;     /* for a quantity that is no number: stable or not, a sign, a tc_criticality */
    bool negated; /* the quantity was typed as "unstable" */
    bool denial;  /* the value was typed as "false" */

    bool interval;
    bool unbounded; /* it goes on to infinity */
    tc_claim_end from, to;
    double *parameters; /* with its `set` applied */
    const char **parameter_texts;
    bool sets_scanned;
} tc_claim;

/* What sets the claims of one case of a paper apart from the others. */
typedef struct tc_case {
    tc_scan scan;     /* its parameter is -1 for the common scan; its end may be NaN */
    tc_settings ties; /* each gives a parameter as a formula of others */
} tc_case;

/* The caller sets the first group, and the rest starts as zero. */
typedef struct tc_claims {
    const tc_model *model;
    const double *parameters;
    const char *const *parameter_texts;
    int scanned;        /* the parameter, or -1 */
    const char *box;    /* for a claim that gives none; may be NULL */
    const tc_case *own; /* the case of these claims, for which `model` is made */
    tc_arena *arena;

    tc_claim *items;
    int count, capacity;
} tc_claims;

/* Whether it is about the parameters alone, and so the same at every equilibrium. */
static inline bool tc_claim_is_stateless(const tc_claim *claim)
{
    if (claim->quantity == TC_Q_DULAC)
        return !claim->region->names_equilibrium;
    return claim->definition && !claim->definition->reads_states;
}

/* Whether it is a number with so many digits that it would rarely hold by chance. */
static inline bool tc_claim_is_precise(const tc_claim *claim)
{
    return claim->printed.value != 0 && tc_printed_matches(&claim->printed, claim->printed.value);
}

/* Whether they have the same parameters, the scanned one apart. */
static inline bool tc_claims_share_scan(const tc_claims *claims, const tc_claim *a,
                                        const tc_claim *b)
{
    for (int k = 0; k < claims->model->parameters; k++)
        if (k != claims->scanned && a->parameters[k] != b->parameters[k])
            return false;
    return true;
}

/* Which case a claim belongs to. `claims` are those of the common case. Like the next function, it
 * gives the file and line in a message. */
tc_status tc_claim_read_case(const tc_claims *claims, const tc_claim_source *source, tc_case *found,
                             tc_error *error);

/* Adds one claim for each number given, to the claims of its case. */
tc_status tc_claims_add(tc_claims *claims, const tc_claim_source *source, tc_error *error);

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
