/* The sign of a formula on a box of states. */
#ifndef TC_PROOF_REGION_SIGN_H
#define TC_PROOF_REGION_SIGN_H

#include "proof/ball.h"

/* The graph's inputs are the n states, and then the n numbers of the equilibrium. */
typedef struct tc_domain {
    tc_graph *graph;
    tc_balls *balls;
    int n;
    const tc_interval *box;
    arb_ptr equilibrium;
    double *stuck; /* the middle of the last part of the box on which a proof failed */
} tc_domain;

/* Proves that the formula is finite and smooth all over the box. */
bool tc_prove_defined(const tc_domain *domain, int formula);

/* Proves that it is positive there. With `flat`, the caller knows that it is zero at the
 * equilibrium, which is then excepted, and in which states its slope is exactly zero there. */
bool tc_prove_positive(const tc_domain *domain, int formula, const bool *flat);

/* Seeks a point of the box, with few digits, at which the formula is proved to be positive. It
 * tries `stuck` first. */
bool tc_find_positive(const tc_domain *domain, int formula, double *point, double *value);

#endif
