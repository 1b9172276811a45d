/* What became of each claim. Every text lives in the caller's arena, so a list may outlast the
 * models that it speaks of. Texts are plain, and may hold anything that a user typed. */
#ifndef TC_VERIFY_VERDICT_H
#define TC_VERIFY_VERDICT_H

#include "base/arena.h"

typedef enum tc_verdict_kind {
    TC_CLAIM_CONFIRMED,
    TC_CLAIM_REFUTED,
    TC_CLAIM_INCONCLUSIVE
} tc_verdict_kind;

static inline tc_verdict_kind tc_verdict_of(bool holds)
{
    return holds ? TC_CLAIM_CONFIRMED : TC_CLAIM_REFUTED;
}

static inline const char *tc_verdict_name(tc_verdict_kind kind)
{
    static const char *const names[] = {"confirmed", "refuted", "inconclusive"};
    return names[kind];
}

/* The equilibrium at which a claim was judged. */
typedef struct tc_verdict_state {
    int count; /* 0 if none was found */
    const char *const *names;
    const double *values;
    const char *text;    /* for a reader, with the scanned parameter if the equations read it */
    const char *in_full; /* "x = 1.5, y = 2", with every state and every digit; or "" */
    bool feasible;
} tc_verdict_state;

typedef struct tc_verdict {
    const char *file, *title; /* of the model */
    int line;                 /* 0 for a claim from the command line */
    const char *quantity;     /* "critical", "equilibrium[N1]" */
    const char *condition;    /* "tau = 2", or "" */
    const char *where;        /* in the paper, or "" */
    const char *claimed;      /* as typed */
    const char *computed;     /* for a reader: "2.259857284", "true", "supercritical", or "" */
    double number;            /* the same in full, or NaN if it is not a number */
    tc_verdict_kind kind;
    const char *reason;
    tc_verdict_state equilibrium;
    tc_verdict_state witness; /* a point at which a claim about a box fails */
    double factor;     /* by which it is ours, if it holds under another scaling of q; else NaN */
    bool first_wrong;  /* it belongs to the earliest step of the derivation that is refuted */
    const char *step;  /* that step, in words: "h(z)"; else NULL */
    bool proved;       /* the verdict rests on a certificate */
    bool proof_failed; /* one was sought in vain */
} tc_verdict;

/* Starts as {0}. */
typedef struct tc_verdicts {
    tc_verdict *items;
    int count, capacity;
} tc_verdicts;

static inline int tc_verdicts_count(const tc_verdicts *list, tc_verdict_kind kind)
{
    int count = 0;
    for (int k = 0; k < list->count; k++)
        count += list->items[k].kind == kind;
    return count;
}

#endif
