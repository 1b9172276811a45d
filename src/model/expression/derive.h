/* Exact derivatives, as new nodes of the graph. One set of rules serves every kind of number. */
#ifndef TC_MODEL_EXPRESSION_DERIVE_H
#define TC_MODEL_EXPRESSION_DERIVE_H

#include "model/expression/tape.h"

/* Reverse mode. Fills `used` with the nodes of the formula that depend on a state, and for each
 * such node k sets adjoints[k] to the node of d(root)/d(node k). `in_piece` is scratch. Both have
 * more than `root` entries. */
void tc_graph_gradient(tc_graph *graph, int root, tc_node_set *used, int *adjoints, bool *in_piece);

/* Forward mode. Builds the tape of the derivatives of `tape`'s outputs along a direction: each
 * input i of the given kinds moves at the rate inputs[i + offset]. */
tc_status tc_tape_differentiate(tc_tape *derivative, const tc_tape *tape, unsigned kinds,
                                int offset, tc_arena *arena);

#endif
