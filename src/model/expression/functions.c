#include "model/expression/functions.h"

#include <ctype.h>

#include "base/suggest.h"
#include "model/capacity.h"
#include "model/expression/plain.h"
#include "model/names.h"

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

int tc_function_find(const char *name, size_t length, bool any_case)
{
    for (int k = 0; k < FUNCTIONS; k++)
        if (tc_name_matches(name, length, functions[k].name, any_case))
            return k;
    return -1;
}

int tc_function_arity(int number)
{
    return tc_op_operands(functions[number].op);
}

int tc_function_call(tc_graph *graph, int number, const int *arguments)
{
    const function *f = &functions[number];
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

static const struct {
    const char *name;
    tc_corner_function function;
} corners[] = {{"abs", TC_ABS},  {"fabs", TC_ABS},  {"sign", TC_SIGN},
               {"sgn", TC_SIGN}, {"heav", TC_HEAV}, {"heaviside", TC_HEAV},
               {"not", TC_NOT},  {"min", TC_MIN},   {"max", TC_MAX}};
enum { CORNERS = sizeof corners / sizeof *corners };

int tc_function_corner(const char *name, size_t length, bool any_case)
{
    for (int k = 0; k < CORNERS; k++)
        if (tc_name_matches(name, length, corners[k].name, any_case))
            return (int)corners[k].function;
    return -1;
}

const tc_operator *tc_function_operator(const char *name, size_t length, bool any_case)
{
    char lower[TC_MAX_NAME];
    if (!any_case || length > sizeof lower)
        return tc_operator_named(name, length);
    for (size_t k = 0; k < length; k++)
        lower[k] = (char)tolower((unsigned char)name[k]);
    return tc_operator_named(lower, length);
}

const char *tc_function_refusal(const char *name)
{
    static const struct {
        const char *names, *reason;
    } refusals[] = {
        {"int integrate quad conv distributed_delay",
         "write integral(k(s)*x(t-s), s, from, to), or gamma_delay(x, mean, shape) for a kernel "
         "with no end"},
        {"diff deriv derivative ddt dot d", "write a derivative on the right as x'(t - delay)"},
        {"inf infinity infty", "for a kernel with no end, write gamma_delay(x, mean, shape); or "
                               "end the integral where the kernel is negligible"},
        {"step", "write heav(u), which is 1 for u >= 0 and 0 below"},
        {"ifelse piecewise cond where", "write if(condition, a, b), as in if(x > 1, 2, x)"},
        {"ceil floor flr mod round",
         "functions with endless jumps are not supported; for a pulse of period T that lasts w, "
         "write heav(cos(2*pi*(t - w/2)/T) - cos(pi*w/T))"},
        {"cbrt root nthroot",
         "write a root as a power, such as x^(1/3) for x > 0, or -(-x)^(1/3) for x < 0"},
        {"ran rand normal poisson", "random numbers are not supported; with their mean it is "
                                    "another model, whose stability may differ"},
        {"sum shift ishift del_shft", "sums and shifts are not supported; write the terms out"},
        {"atan2", "this function is not supported; write atan(y/x) where x > 0; where x < 0, add "
                  "pi if y >= 0 and subtract it if not"},
        {"besselj bessely besseli lgamma",
         "this function is not supported; write an approximation, which must match three "
         "derivatives at the equilibrium to give the same normal form"},
        {"delay", "write x(t - tau) for delay(x, tau)"},
    };
    for (size_t k = 0; k < sizeof refusals / sizeof *refusals; k++)
        for (const char *c = refusals[k].names; *c; c = tc_skip_spaces(c + tc_name_length(c)))
            if (tc_name_matches(c, tc_name_length(c), name, true))
                return refusals[k].reason;
    return NULL;
}

const char *tc_function_nearest(const char *name)
{
    tc_suggestion suggestion = {.typed = name};
    for (int k = 0; k < FUNCTIONS; k++)
        tc_suggestion_consider(&suggestion, functions[k].name);
    for (int k = 0; k < CORNERS; k++)
        tc_suggestion_consider(&suggestion, corners[k].name);
    for (const tc_operator *const *op = tc_named_operators; *op; op++)
        tc_suggestion_consider(&suggestion, (*op)->name);
    return suggestion.nearest;
}
