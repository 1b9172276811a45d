/* What happens to the roots along a scan. */
#ifndef TC_HOPF_CROSSINGS_H
#define TC_HOPF_CROSSINGS_H

#include "hopf/normal_form.h"

typedef enum tc_crossing_kind { TC_HOPF, TC_STEADY, TC_TANGENT } tc_crossing_kind;

const char *tc_crossing_kind_name(tc_crossing_kind kind);

typedef struct tc_crossing {
    double value, omega;
    double error; /* an estimate of that of `value` */
    tc_crossing_kind kind;
    int multiplicity, direction;
    int mode; /* in space */
    tc_complex dlambda;
    int unstable_before, unstable_after;
    bool feasible; /* its equilibrium is; see equilibrium/feasible.h */
    int state;     /* where its equilibrium starts in the list's `states` */
    tc_normal_form form;
} tc_crossing;

/* A part of the scan in which the equilibrium is infeasible. The roots are followed into it only
 * while that is cheap: the list has no crossings from `skipped_from` to `skipped_to`. */
typedef struct tc_infeasible {
    double from, to;
    double skipped_from, skipped_to; /* NaN if nothing was skipped */
    int unstable_after_skip;
} tc_infeasible;

/* Starts as {0}. A list that is used again keeps its memory. */
typedef struct tc_crossings {
    tc_scan scan;
    tc_crossing *items; /* in increasing order */
    int count, capacity;
    double *states;
    int state_count, state_capacity;
    tc_infeasible *infeasible; /* in increasing order */
    int infeasible_count, infeasible_capacity;

    int unstable_at_start;
    int critical;       /* the index of the first crossing that counts and loses stability, or -1 */
    double reached;     /* the list is complete up to here */
    bool branch_ends;   /* the equilibrium ends at `reached` */
    const char *corner; /* the text of the corner at which it does, or NULL */
    bool out_of_range;  /* the equations cannot be evaluated in doubles beyond `reached` */
    bool marginal;      /* a root stays on the axis, so linearization does not decide stability */
    bool every_delay;   /* there is no crossing at any value of the delay, in the scan or past it */
    bool by_frequencies; /* it came from the finite problem, and not from tracking */
} tc_crossings;

enum { TC_MOST_CROSSINGS = 100000 };

/* Flags for a search for crossings. */
enum {
    TC_FIRST_ONLY = 1,     /* the list may stop at the first loss of stability */
    TC_NO_NORMAL_FORM = 2, /* leave each crossing's form as tc_normal_form_none */
    TC_ALWAYS_TRACK = 4,   /* do not use the finite problem */
    TC_BRIEF = 8,          /* give up, as TC_UNCERTAIN, after a fraction of a second */
};

void tc_crossings_reset(tc_crossings *list, tc_scan scan);

/* Inserts a crossing, with a copy of its equilibrium x. One that is there already, with the same
 * value, frequency and direction, gains its multiplicity instead. */
tc_status tc_crossings_add(tc_crossings *list, tc_crossing crossing, int states, const double *x,
                           tc_arena *arena);

/* Appends an infeasible stretch. */
tc_status tc_crossings_add_infeasible(tc_crossings *list, double from, double to, tc_arena *arena);

/* Sets the counts on both sides of each crossing, and `critical`, from unstable_at_start. Returns
 * the count after the last crossing. */
int tc_crossings_tally(tc_crossings *list);

/* Results at infeasible states count only if there are no others: if the equilibrium is infeasible
 * all through the scan, the user has asked for it, or the model has no other. */
bool tc_crossings_all_infeasible(const tc_crossings *list);

/* By how much a crossing changes the number of unstable roots. */
static inline int tc_crossing_change(const tc_crossing *crossing)
{
    return crossing->direction * crossing->multiplicity * (crossing->omega > 0 ? 2 : 1);
}

static inline const double *tc_crossing_state(const tc_crossings *list, const tc_crossing *crossing)
{
    return list->states + crossing->state;
}

/* The stretches that count and have no unstable root, one at a time. *cursor starts at 0. */
bool tc_crossings_next_stable(const tc_crossings *list, int *cursor, double *from, double *to);

#endif
