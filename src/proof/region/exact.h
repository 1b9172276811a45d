/* Exact algebra on a formula of a graph, as a quotient of polynomials with rational coefficients.
 * The graph's inputs are the n states, and then n unknowns for the equilibrium. */
#ifndef TC_PROOF_REGION_EXACT_H
#define TC_PROOF_REGION_EXACT_H

#include "proof/ball.h"

/* Whether the formula is plainly zero wherever it is defined. With `states`, those nodes take the
 * place of the states. */
bool tc_exact_is_zero(tc_graph *graph, int formula, int n, const int *states);

/* A formula is `sign` times the product of these nodes, times squares. */
typedef struct tc_odd_factors {
    int *nodes;
    int count;
    int sign; /* 0 if the formula is zero */
} tc_odd_factors;

/* False if the formula is too large to factor. The list lives in the graph's arena. */
bool tc_exact_odd_factors(tc_graph *graph, int formula, int n, tc_odd_factors *factors);

/* The node of the simplest fraction in a finite ball. */
int tc_simplest_fraction(tc_graph *graph, const arb_t ball);

#endif
