/* A formula in lambda, multiplied out into a sum of terms c lambda^p exp(-lambda d). In the graph,
 * lambda takes the place of t. */
#ifndef TC_MODEL_EXPRESSION_QUASIPOLYNOMIAL_H
#define TC_MODEL_EXPRESSION_QUASIPOLYNOMIAL_H

#include "model/expression/graph.h"

/* Nodes that depend on parameters alone. */
typedef struct tc_monomial {
    int coefficient, power, delay;
} tc_monomial;

typedef struct tc_monomials {
    tc_monomial *items; /* no two have the same nodes as their power and delay */
    int count, capacity;
} tc_monomials;

/* The sum lives in the graph's arena. Returns NULL, or why the formula is no such sum. */
const char *tc_graph_multiply_out(tc_graph *graph, int formula, tc_monomials *sum);

#endif
