/* Exact derivatives, as new nodes of the graph. One set of rules serves every kind of number. */
#ifndef TC_MODEL_EXPRESSION_DERIVE_H
#define TC_MODEL_EXPRESSION_DERIVE_H

#include "model/expression/tape.h"

/* Reverse mode. Sets adjoints[k] to the node of d(root)/d(node k), for each k <= root that depends
 * on a state, and to TC_ZERO for the others. `in_piece` is scratch of the same length. */
void tc_graph_gradient(tc_graph *graph, int root, int *adjoints, bool *in_piece);

/* Forward mode. Builds the tape of the derivatives of `tape`'s outputs along a direction: each
 * input i of the given kinds moves at the rate inputs[i + offset]. */
tc_status tc_tape_differentiate(tc_tape *derivative, const tc_tape *tape, unsigned kinds,
                                int offset, tc_arena *arena);

#endif
