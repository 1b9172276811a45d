/* The functions that an expression may call. */
#ifndef TC_MODEL_EXPRESSION_FUNCTIONS_H
#define TC_MODEL_EXPRESSION_FUNCTIONS_H

#include "model/expression/corners.h"
#include "operator/operator.h"

/* The number of the function named by the first `length` characters of `name`, or -1. */
int tc_function_find(const char *name, size_t length, bool any_case);

int tc_function_arity(int number);

/* The node of a call. */
int tc_function_call(tc_graph *graph, int number, const int *arguments);

/* The tc_corner_function of that name, or -1. A model may use these names for its own. */
int tc_function_corner(const char *name, size_t length, bool any_case);

/* The operator that is called by the first `length` characters of `name`, or NULL. */
const tc_operator *tc_function_operator(const char *name, size_t length, bool any_case);

/* Why a well-known function, in any letter case, is not offered; or NULL. */
const char *tc_function_refusal(const char *name);

/* The function or operator nearest to a mistyped name, or NULL. */
const char *tc_function_nearest(const char *name);

#endif
