/* The parser of expressions. */
#ifndef TC_MODEL_EXPRESSION_EXPRESSION_H
#define TC_MODEL_EXPRESSION_EXPRESSION_H

#include "model/expression/scope.h"

/* Adds the setting's expression to the scope's graph. It may depend on the kinds of input in
 * `allowed` (TC_USES_...). A message gives the place in the text and, unless the setting's line is
 * 0, the file and the line. */
tc_status tc_expression_parse(tc_scope *scope, const tc_setting *setting, unsigned allowed,
                              int *node, tc_error *error);

/* The node of the scope's definition number `index`, parsed when it is first needed. */
tc_status tc_expression_definition(tc_scope *scope, int index, int *node, tc_error *error);

/* The tape, with one output and no input, of a constant expression such as "1/70". Messages name
 * no place: the caller knows where the text came from. */
tc_status tc_constant_compile(const char *text, tc_tape *tape, tc_arena *arena, tc_error *error);

/* Its value, which must be finite. */
tc_status tc_constant_value(const char *text, double *value, tc_error *error);

#endif
