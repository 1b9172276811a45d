#include "model/functions.h"

#include <string.h>

#include "base/suggest.h"

/* A function is a primitive, or a short formula in one. */
typedef enum formula { PRIMITIVE, RECIPROCAL, OVER_LOG_2, OVER_LOG_10, COMPLEMENT } formula;

typedef struct function {
    const char *name;
    tc_op op;
    formula formula;
} function;

#define PRIMITIVE_ROW(op, name) {#name, op, PRIMITIVE},
static const function functions[] = {
    TC_FUNCTION_LIST(PRIMITIVE_ROW) /* and, in their terms: */
    {"pow", TC_OP_POWER, PRIMITIVE},
    {"ln", TC_OP_LOG, PRIMITIVE},
    {"log2", TC_OP_LOG, OVER_LOG_2},
    {"log10", TC_OP_LOG, OVER_LOG_10},
    {"arcsin", TC_OP_ASIN, PRIMITIVE},
    {"arccos", TC_OP_ACOS, PRIMITIVE},
    {"arctan", TC_OP_ATAN, PRIMITIVE},
    {"sec", TC_OP_COS, RECIPROCAL},
    {"csc", TC_OP_SIN, RECIPROCAL},
    {"cot", TC_OP_TAN, RECIPROCAL},
    {"sech", TC_OP_COSH, RECIPROCAL},
    {"csch", TC_OP_SINH, RECIPROCAL},
    {"coth", TC_OP_TANH, RECIPROCAL},
    {"erfc", TC_OP_ERF, COMPLEMENT},
};
enum { FUNCTIONS = sizeof functions / sizeof *functions };

static const function *find(const char *name)
{
    for (int k = 0; k < FUNCTIONS; k++)
        if (strcmp(functions[k].name, name) == 0)
            return &functions[k];
    return NULL;
}

int tc_function_arity(const char *name)
{
    const function *f = find(name);
    return f ? tc_op_operands(f->op) : 0;
}

int tc_function_call(tc_graph *graph, const char *name, const int *arguments)
{
    const function *f = find(name);
    if (tc_op_operands(f->op) == 2)
        return tc_graph_binary(graph, f->op, arguments[0], arguments[1]);
    int value = tc_graph_unary(graph, f->op, arguments[0]);
    switch (f->formula) {
    case PRIMITIVE:
        return value;
    case RECIPROCAL:
        return tc_graph_binary(graph, TC_OP_DIVIDE, TC_ONE, value);
    case COMPLEMENT:
        return tc_graph_binary(graph, TC_OP_SUBTRACT, TC_ONE, value);
    default: {
        int base = tc_graph_exact(graph, f->formula == OVER_LOG_2 ? 2 : 10);
        return tc_graph_binary(graph, TC_OP_DIVIDE, value, tc_graph_unary(graph, TC_OP_LOG, base));
    }
    }
}

const char *tc_function_refusal(const char *name)
{
    static const char *const integrals[] = {"int", "integral", "integrate", "quad", "conv"};
    static const char *const derivatives[] = {"diff", "deriv", "derivative", "ddt", "dot", "D"};
    static const char *const corners[] = {"abs",  "min",       "max",  "sign", "sgn",
                                          "heav", "heaviside", "step", "ceil", "floor",
                                          "mod",  "if",        "round"};
    if (tc_name_index(name, integrals, sizeof integrals / sizeof *integrals) >= 0)
        return "distributed delays are not yet supported; for a gamma kernel, add a chain of "
               "states";
    if (tc_name_index(name, derivatives, sizeof derivatives / sizeof *derivatives) >= 0)
        return "neutral delays (a derivative on the right-hand side) are not yet supported";
    if (tc_name_index(name, corners, sizeof corners / sizeof *corners) >= 0)
        return "this function is not smooth, and the analysis needs three derivatives; write the "
               "piece that holds at the equilibrium, or a smooth form such as tanh";
    return NULL;
}

const char *tc_function_nearest(const char *name)
{
    tc_suggestion suggestion = {.typed = name};
    for (int k = 0; k < FUNCTIONS; k++)
        tc_suggestion_consider(&suggestion, functions[k].name);
    return suggestion.nearest;
}
