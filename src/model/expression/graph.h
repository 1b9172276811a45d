/* The expression graph. Equal subexpressions are one node, and operands precede their users. */
#ifndef TC_MODEL_EXPRESSION_GRAPH_H
#define TC_MODEL_EXPRESSION_GRAPH_H

#include "base/arena.h"
#include "base/scalar.h"

/* Each is the function of that name in <math.h>. */
#define TC_FUNCTION_LIST(X)                                                                        \
    X(TC_OP_EXP, exp)                                                                              \
    X(TC_OP_LOG, log)                                                                              \
    X(TC_OP_SQRT, sqrt)                                                                            \
    X(TC_OP_SIN, sin)                                                                              \
    X(TC_OP_COS, cos)                                                                              \
    X(TC_OP_TAN, tan)                                                                              \
    X(TC_OP_SINH, sinh)                                                                            \
    X(TC_OP_COSH, cosh)                                                                            \
    X(TC_OP_TANH, tanh)                                                                            \
    X(TC_OP_ASIN, asin)                                                                            \
    X(TC_OP_ACOS, acos)                                                                            \
    X(TC_OP_ATAN, atan)                                                                            \
    X(TC_OP_ASINH, asinh)                                                                          \
    X(TC_OP_ACOSH, acosh)                                                                          \
    X(TC_OP_ATANH, atanh)                                                                          \
    X(TC_OP_ERF, erf)

#define TC_FUNCTION_ENUMERATOR(op, function) op,
typedef enum tc_op {
    TC_OP_CONSTANT, /* `value`, which rounds the decimal `text` or, with no text, is exact */
    TC_OP_PI,
    TC_OP_INPUT, /* inputs[a] */
    TC_OP_ADD,
    TC_OP_SUBTRACT,
    TC_OP_MULTIPLY,
    TC_OP_SCALE, /* a * b, but 0 when a is 0 whatever b is: the factor n in n x^(n-1) */
    TC_OP_DIVIDE,
    TC_OP_POWER,
    TC_OP_NEGATE,
    TC_OP_STEP,          /* 1 for a >= 0 and 0 below, with the derivative 0; see corners.h */
    TC_OP_FROZEN,        /* a, with the derivative 0 */
    TC_OP_OPERATOR,      /* a term's operator on the formula a; see tc_graph_operator */
    TC_OP_INTEGER_POWER, /* a ^ value, with value an integer of at least 2 */
    TC_FUNCTION_LIST(TC_FUNCTION_ENUMERATOR)
} tc_op;
#undef TC_FUNCTION_ENUMERATOR

/* Kinds of input, as bits. */
enum { TC_USES_PARAMETER = 1, TC_USES_STATE = 2, TC_USES_TIME = 4, TC_USES_DIRECTION = 8 };
enum { TC_USES_POSITION = 64 };                       /* in the history of a model with a domain */
enum { TC_USES_LAG = 16, TC_USES_LAGGED_STATE = 32 }; /* only while an integrand is parsed */

typedef struct tc_node {
    tc_op op;
    int a, b;      /* operands; b is 0 where there is only one */
    unsigned uses; /* the kinds of input on which the value depends */
    double value;
    const char *text;
} tc_node;

static inline int tc_op_operands(tc_op op)
{
    if (op <= TC_OP_INPUT)
        return 0;
    return op <= TC_OP_POWER ? 2 : 1;
}

static inline double tc_step(double u)
{
    return isnan(u) ? u : u >= 0;
}

/* Whether the graph of an operation has features about 1 wide, which a long step could pass over.
 */
static inline bool tc_has_features(tc_op op)
{
    return op >= TC_OP_EXP && op != TC_OP_LOG && op != TC_OP_SQRT;
}

/* Slopes at two points say nothing of the whole periods of a sine between them, or of a sigmoid's
 * switch. So such an argument may move by 1 and, unless the function is periodic, double or halve.
 */
static inline bool tc_argument_leaps(tc_op op, double before, double after)
{
    double growth = op == TC_OP_SIN || op == TC_OP_COS || op == TC_OP_TAN ? 0 : 1;
    return fabs(after - before) > 1 + growth * tc_min(fabs(before), fabs(after));
}

enum { TC_ZERO = 0, TC_ONE = 1, TC_MAX_NODES = 2000000 };

/* After a failure every constructor returns TC_ZERO: build on, and check `status` at the end. */
typedef struct tc_graph {
    tc_arena *arena;
    tc_node *nodes;
    int count, capacity;
    /* For each node, the first whose newest operand it is, as an index plus one. */
    int *first_users;
    int *table; /* all other nodes, likewise; open addressing */
    int table_count, table_size;
    tc_status status;
} tc_graph;

tc_status tc_graph_init(tc_graph *graph, tc_arena *arena);

int tc_graph_exact(tc_graph *graph, double value);
int tc_graph_input(tc_graph *graph, int index, unsigned kind);

/* These simplify only where the result is exact, so that a graph serves for proofs too. */
int tc_graph_unary(tc_graph *graph, tc_op op, int a);
int tc_graph_binary(tc_graph *graph, tc_op op, int a, int b);

/* An operator acts on a product of exponentials as its g at the sum of their exponents. So the
 * `value` of its node has, beside the term, a bit for each direction along which the formula has
 * been differentiated: it is term * TC_DIRECTION_SETS + those bits. */
enum { TC_DIRECTION_SETS = 8 };
int tc_graph_operator(tc_graph *graph, int term, int formula);

static inline int tc_operator_term(const tc_node *node)
{
    return (int)node->value / TC_DIRECTION_SETS;
}

/* Adds a leaf, or any other node whose operands are in this graph. `text` is not copied. */
int tc_graph_add(tc_graph *graph, tc_node node);

/* Some nodes of a graph, such as those of one formula, so that a pass over them takes time that
 * depends on their number and not on the size of the graph. Starts as {0}. Its memory is the
 * graph's, whose arena shows a failure. */
typedef struct tc_node_set {
    int *nodes, count, capacity;
    bool *has; /* for each node of the graph, while the set is being filled */
    int has_capacity;
} tc_node_set;

/* Adds the node if it depends on any of these kinds of input, and is not yet in the set. */
void tc_node_set_add(tc_node_set *set, const tc_graph *graph, int node, unsigned kinds);

/* Ends the filling, and puts operands before their users. To fill it again, set `count` to 0. */
void tc_node_set_sort(tc_node_set *set);

/* Makes it the sorted set of a formula's nodes that depend on any of these kinds of input. */
void tc_node_set_of_formula(tc_node_set *set, const tc_graph *graph, int formula, unsigned kinds);

#endif
