/* integral(F, s, from, to). The integrand is separated into a sum of products
 *
 *     P K(s) U(t - s),
 *
 * where K is a kernel of parameters and s, U a formula of the states, and P whatever has no s. Each
 * product becomes P times the operator of operator/general_kernel.h on U. While F is parsed, s and
 * each U(t - s) are leaves of the graph, of the kinds TC_USES_LAG and TC_USES_LAGGED_STATE. */
#include "model/expression/parser.h"

enum { MOST_PRODUCTS = 16 };
enum { OUTSIDE, KERNEL, FORMULA, FACTORS };
enum { VARIABLE_LEAF = -1, FORMULA_LEAF = -2 };

typedef struct products {
    int count; /* -1 if the node does not separate */
    int factors[MOST_PRODUCTS][FACTORS];
} products;

static const char inseparable[] =
    "an integrand must be a sum of at most 16 products, each of a kernel in s and a formula of "
    "states at t - s, as in exp(-d*s)*x(t-s)*y(t-s)";

static int leaf(tc_graph *graph, int which, unsigned kind, int value)
{
    return tc_graph_add(graph,
                        (tc_node){.op = TC_OP_INPUT, .a = which, .uses = kind, .value = value});
}

static int difference(tc_graph *graph, int a, int b)
{
    return tc_graph_binary(graph, TC_OP_SUBTRACT, a, b);
}

void tc_parser_begin_integral(tc_parser *p, tc_word word, tc_integral *integral)
{
    tc_graph *graph = p->graph;
    integral->node = leaf(graph, VARIABLE_LEAF, TC_USES_LAG, graph->count);
    if ((graph->nodes[integral->from].uses | graph->nodes[integral->to].uses) & TC_USES_TIME) {
        /* The variable is a moment, from t - b to t - a. It is t - s, for s from a to b. */
        int longest = tc_parser_delay_before(p, integral->from);
        integral->from = tc_parser_delay_before(p, integral->to);
        integral->to = longest;
        integral->node = difference(graph, tc_parser_time(p, word), integral->node);
    }
    if (integral->from < 0 || integral->to < 0 ||
        (graph->nodes[integral->from].uses | graph->nodes[integral->to].uses) > TC_USES_PARAMETER)
        tc_parser_fail(p, word.start,
                       "the limits of an integral must both be of parameters and numbers, or both "
                       "be t minus such a delay");
    if (p->integral)
        tc_parser_fail(p, word.start, "an integral inside another is not supported");
    p->integral = integral;
    p->allowed |= TC_USES_LAG | TC_USES_LAGGED_STATE;
}

/* Returns the sum without s, and adds to *multiple the number of times that s is in it. */
static int remove_variable(tc_graph *graph, int sum, int sign, int *multiple, int depth)
{
    const tc_node node = graph->nodes[sum];
    if (!(node.uses & TC_USES_LAG))
        return sum;
    if (node.op == TC_OP_INPUT) {
        *multiple += sign;
        return TC_ZERO;
    }
    if (depth == 0 ||
        (node.op != TC_OP_ADD && node.op != TC_OP_SUBTRACT && node.op != TC_OP_NEGATE))
        return sum;
    int a =
        remove_variable(graph, node.a, node.op == TC_OP_NEGATE ? -sign : sign, multiple, depth - 1);
    if (node.op == TC_OP_NEGATE)
        return tc_graph_unary(graph, node.op, a);
    int b =
        remove_variable(graph, node.b, node.op == TC_OP_ADD ? sign : -sign, multiple, depth - 1);
    return tc_graph_binary(graph, node.op, a, b);
}

int tc_parser_split_lag(tc_parser *p, const char *start, int delay)
{
    enum { DEEPEST_SUM = 8 };
    tc_integral *integral = p->integral;
    int sign = 0;
    int rest = remove_variable(p->graph, delay, 1, &sign, DEEPEST_SUM);
    int offset = sign < 0 ? rest : TC_ZERO;
    if (sign * sign != 1 || p->graph->nodes[rest].uses > TC_USES_PARAMETER ||
        (integral->sign && (integral->sign != sign || integral->offset != offset)))
        return tc_parser_fail(p, start,
                              "in an integral over s, write every state at t - s, less a constant "
                              "delay if need be, or every state at t + s");
    integral->sign = sign;
    integral->offset = offset;
    return sign < 0 ? TC_ZERO : rest;
}

int tc_parser_lagged_formula(tc_parser *p, int formula)
{
    return leaf(p->graph, FORMULA_LEAF, TC_USES_LAGGED_STATE, formula);
}

/* The factor that a node belongs to as a whole, or FACTORS if it mixes several. */
static int factor_of(const tc_node *node)
{
    unsigned kinds = node->uses & ~(unsigned)TC_USES_PARAMETER;
    if (kinds == TC_USES_LAG)
        return KERNEL;
    if (kinds == TC_USES_LAGGED_STATE)
        return FORMULA;
    return kinds & (TC_USES_LAG | TC_USES_LAGGED_STATE) ? FACTORS : OUTSIDE;
}

static products combine(tc_graph *graph, tc_op op, products a, const products *b)
{
    if (op == TC_OP_ADD || op == TC_OP_SUBTRACT) {
        if (a.count + b->count > MOST_PRODUCTS)
            return (products){.count = -1};
        for (int j = 0; j < b->count; j++) {
            int *product = memcpy(a.factors[a.count++], b->factors[j], sizeof *b->factors);
            product[OUTSIDE] = tc_graph_binary(graph, op, TC_ZERO, product[OUTSIDE]);
        }
        return a;
    }
    products made = {.count = a.count * b->count};
    if (made.count > MOST_PRODUCTS ||
        (op != TC_OP_MULTIPLY && (op != TC_OP_DIVIDE || b->count > 1)))
        return (products){.count = -1};
    for (int k = 0; k < made.count; k++)
        for (int f = 0; f < FACTORS; f++)
            made.factors[k][f] =
                tc_graph_binary(graph, op, a.factors[k / b->count][f], b->factors[k % b->count][f]);
    return made;
}

/* *visits limits the work, since a node may be reached by very many ways. */
static products separate(tc_graph *graph, int integrand, int *visits)
{
    const tc_node node = graph->nodes[integrand];
    products a = {1, {{TC_ONE, TC_ONE, TC_ONE}}};
    if (factor_of(&node) < FACTORS) {
        a.factors[0][factor_of(&node)] = integrand;
        return a;
    }
    if (--*visits < 0)
        return (products){.count = -1};
    a = separate(graph, node.a, visits);
    if (node.op == TC_OP_NEGATE && a.count > 0)
        return combine(graph, TC_OP_SUBTRACT, (products){0}, &a);
    products b = separate(graph, node.b, visits);
    return a.count < 0 || b.count < 0 ? (products){.count = -1} : combine(graph, node.op, a, &b);
}

static int formula_of_leaf(void *context, tc_node input)
{
    (void)context;
    return (int)input.value;
}

static int given_node(void *node, tc_node input)
{
    (void)input;
    return *(int *)node;
}

/* The lag runs over `window`, and is offset + sign s. The density's u takes the place of t. */
static int integrate_product(tc_parser *p, const char *start, const tc_integral *integral,
                             const int *window, const int *factors)
{
    tc_graph *graph = p->graph;
    int width = difference(graph, window[1], window[0]);
    int formula = tc_scope_substitute(p->scope, factors[FORMULA], TC_USES_LAGGED_STATE,
                                      formula_of_leaf, NULL);
    tc_term_key key = {&tc_uniform_kernel, {window[0], window[1]}, 0, TC_ZERO};
    if (factors[KERNEL] == TC_ONE)
        return tc_graph_binary(graph, TC_OP_MULTIPLY, width,
                               tc_parser_operate(p, start, formula, key));
    int u = tc_graph_input(graph, p->scope->model->parameters, TC_USES_TIME);
    int lag = tc_graph_binary(graph, TC_OP_ADD, window[0],
                              tc_graph_binary(graph, TC_OP_MULTIPLY, u, width));
    int s = integral->sign < 0 ? difference(graph, integral->offset, lag) : lag;
    int kernel = tc_scope_substitute(p->scope, factors[KERNEL], TC_USES_LAG, given_node, &s);
    key.op = &tc_general_kernel;
    key.density = tc_graph_binary(graph, TC_OP_MULTIPLY, width, kernel);
    return tc_parser_operate(p, start, formula, key);
}

int tc_parser_end_integral(tc_parser *p, tc_word word, const tc_integral *integral, int integrand)
{
    tc_graph *graph = p->graph;
    int visits = 8 * MOST_PRODUCTS;
    p->integral = NULL;
    p->allowed &= ~(unsigned)(TC_USES_LAG | TC_USES_LAGGED_STATE);
    if (p->status != TC_OK)
        return TC_ZERO;
    const products sum = separate(graph, integrand, &visits);
    if (sum.count < 0 || integral->sign == 0)
        return tc_parser_fail(p, word.start, "%s", inseparable);
    int window[] = {integral->from, integral->to};
    if (integral->sign < 0) {
        window[0] = difference(graph, integral->offset, integral->to);
        window[1] = difference(graph, integral->offset, integral->from);
    }
    int node = TC_ZERO;
    for (int k = 0; k < sum.count; k++) {
        int part = integrate_product(p, word.start, integral, window, sum.factors[k]);
        part = tc_graph_binary(graph, TC_OP_MULTIPLY, sum.factors[k][OUTSIDE], part);
        node = tc_graph_binary(graph, TC_OP_ADD, node, part);
    }
    return node;
}
