/* The first derivatives of a model's equations in its arguments. */
#ifndef TC_MODEL_JACOBIAN_H
#define TC_MODEL_JACOBIAN_H

#include "model/model.h"

/* Makes model->jacobian and the entries in `arena`, from the node of each equation and operand. */
tc_status tc_jacobian_compile(tc_model *model, tc_graph *graph, const int *equations,
                              const int *operands, tc_arena *arena);

#endif
