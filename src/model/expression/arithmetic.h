/* Short forms of tc_graph_binary, for code that writes long formulas into a graph. */
#ifndef TC_MODEL_EXPRESSION_ARITHMETIC_H
#define TC_MODEL_EXPRESSION_ARITHMETIC_H

#include "model/expression/graph.h"

static inline int tc_graph_plus(tc_graph *graph, int a, int b)
{
    return tc_graph_binary(graph, TC_OP_ADD, a, b);
}

static inline int tc_graph_minus(tc_graph *graph, int a, int b)
{
    return tc_graph_binary(graph, TC_OP_SUBTRACT, a, b);
}

static inline int tc_graph_times(tc_graph *graph, int a, int b)
{
    return tc_graph_binary(graph, TC_OP_MULTIPLY, a, b);
}

#endif
