/* The equations of an equilibrium, as a proof solves them. */
#ifndef TC_PROOF_STEADY_SYSTEM_H
#define TC_PROOF_STEADY_SYSTEM_H

#include "model/model.h"

/* Sets partials[j] to the derivative of a node in input number first + j, for j < count. */
void tc_graph_partials(tc_graph *graph, int node, int first, int count, int *partials);

/* The tapes read the model's inputs, and of its arguments only the present states. */
typedef struct tc_steady_system {
    tc_tape jacobian; /* f at a constant solution, and then df/dx by rows */
    tc_tape rate;     /* the derivative of f along block 1, in the parameters and masses alone */
} tc_steady_system;

/* Equation i is divided by state i if `present` has it, and it is plainly a factor. Such a branch
 * stays regular where the state passes through zero, although another branch meets it there.
 * `present` may be NULL. */
tc_status tc_steady_system_compile(const tc_model *model, const bool *present,
                                   tc_steady_system *system, tc_arena *arena);

#endif
