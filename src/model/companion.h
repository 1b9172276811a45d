/* A model that is given by its characteristic equation. It becomes a linear system with the same
 * roots, so that every analysis of roots takes it as it takes any other model. */
#ifndef TC_MODEL_COMPANION_H
#define TC_MODEL_COMPANION_H

#include "model/expression/scope.h"

/* Adds the states of that system to model->source. It comes before anything else is compiled. */
tc_status tc_companion_add_states(tc_model *model, tc_error *error);

/* Gives the node of each of its equations. */
tc_status tc_companion_parse(tc_scope *scope, int *equations, tc_error *error);

#endif
