/* What makes a model other than an ordinary delay equation, apart from its expressions: a domain,
 * Caputo orders and constraints. */
#ifndef TC_MODEL_KINDS_H
#define TC_MODEL_KINDS_H

#include "model/expression/scope.h"

/* Parses the domain's length and the orders. It comes before the equations, which may need them. */
tc_status tc_kinds_parse(tc_scope *scope, tc_error *error);

/* Once the entries are known: refuses by name the combinations that no analysis takes. */
tc_status tc_kinds_check(const tc_model *model, tc_error *error);

#endif
