/* The equations as they were typed have two things that ordinary derivatives cannot pass: operators
 * on whole formulas, and delays that move with the states. These functions rewrite them for an
 * analysis near a constant solution. A model with neither is left as it is. */
#ifndef TC_MODEL_REWRITE_H
#define TC_MODEL_REWRITE_H

#include "model/expression/scope.h"

/* Both return, for each of the first `count` nodes, the node that takes its place; or NULL if
 * memory is short. They add terms and arguments to the model, and a failure to the graph's status.
 */

/* A function of the arguments alone, with the same value and first derivative. This lays out the
 * model's inputs and its terms' values, so no argument may be added after it. */
const int *tc_rewrite_to_first_order(tc_scope *scope, int count);

/* One with the same derivatives up to the third, in which every delay is constant. */
const int *tc_rewrite_to_third_order(tc_scope *scope, int count);

#endif
