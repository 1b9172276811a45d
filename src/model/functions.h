/* The functions that an expression may call. */
#ifndef TC_MODEL_FUNCTIONS_H
#define TC_MODEL_FUNCTIONS_H

#include "model/graph.h"

/* The number of arguments, or 0 if there is no such function. */
int tc_function_arity(const char *name);

/* The node of a call to a function that exists. */
int tc_function_call(tc_graph *graph, const char *name, const int *arguments);

/* Why a well-known function is not offered, or NULL. */
const char *tc_function_refusal(const char *name);

/* The function nearest to a mistyped name, or NULL. */
const char *tc_function_nearest(const char *name);

#endif
