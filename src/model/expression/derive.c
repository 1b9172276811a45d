#include "model/expression/derive.h"

#include "model/expression/arithmetic.h"

static int scaled(tc_graph *graph, int factor, int b)
{
    return tc_graph_binary(graph, TC_OP_SCALE, factor, b);
}

static int negated(tc_graph *graph, int a)
{
    return tc_graph_unary(graph, TC_OP_NEGATE, a);
}

static int power(tc_graph *graph, int a, double exponent)
{
    return tc_graph_binary(graph, TC_OP_POWER, a, tc_graph_exact(graph, exponent));
}

static int inverse_root(tc_graph *graph, int a)
{
    return power(graph, tc_graph_unary(graph, TC_OP_SQRT, a), -1);
}

/* 2 exp(-a^2) / sqrt(pi) */
static int erf_slope(tc_graph *graph, int a)
{
    int bell = tc_graph_unary(graph, TC_OP_EXP, negated(graph, power(graph, a, 2)));
    int factor = inverse_root(graph, tc_graph_add(graph, (tc_node){.op = TC_OP_PI}));
    return tc_graph_times(graph, tc_graph_times(graph, tc_graph_exact(graph, 2), factor), bell);
}

/* dy/da for the node y = f(a) or y = f(a, b). */
static int first_partial(tc_graph *g, int y)
{
    const tc_node node = g->nodes[y];
    int a = node.a;
    switch (node.op) {
    case TC_OP_NEGATE:
        return negated(g, TC_ONE);
    case TC_OP_MULTIPLY:
    case TC_OP_SCALE:
        return node.b;
    case TC_OP_POWER:
        return scaled(g, node.b,
                      tc_graph_binary(g, TC_OP_POWER, a, tc_graph_minus(g, node.b, TC_ONE)));
    case TC_OP_INTEGER_POWER:
        return tc_graph_times(g, tc_graph_exact(g, node.value), power(g, a, node.value - 1));
    case TC_OP_EXP:
        return y;
    case TC_OP_SQRT:
        return tc_graph_binary(g, TC_OP_DIVIDE, tc_graph_exact(g, 0.5), y);
    case TC_OP_SIN:
        return tc_graph_unary(g, TC_OP_COS, a);
    case TC_OP_COS:
        return negated(g, tc_graph_unary(g, TC_OP_SIN, a));
    case TC_OP_TAN:
        return tc_graph_plus(g, TC_ONE, power(g, y, 2));
    case TC_OP_SINH:
        return tc_graph_unary(g, TC_OP_COSH, a);
    case TC_OP_COSH:
        return tc_graph_unary(g, TC_OP_SINH, a);
    case TC_OP_TANH:
        return tc_graph_minus(g, TC_ONE, power(g, y, 2));
    case TC_OP_ASIN:
        return inverse_root(g, tc_graph_minus(g, TC_ONE, power(g, a, 2)));
    case TC_OP_ACOS:
        return negated(g, inverse_root(g, tc_graph_minus(g, TC_ONE, power(g, a, 2))));
    case TC_OP_ATAN:
        return power(g, tc_graph_plus(g, TC_ONE, power(g, a, 2)), -1);
    case TC_OP_ASINH:
        return inverse_root(g, tc_graph_plus(g, TC_ONE, power(g, a, 2)));
    case TC_OP_ACOSH:
        return inverse_root(g, tc_graph_minus(g, power(g, a, 2), TC_ONE));
    case TC_OP_ATANH:
        return power(g, tc_graph_minus(g, TC_ONE, power(g, a, 2)), -1);
    case TC_OP_ERF:
        return erf_slope(g, a);
    default: /* a sum or a difference */
        return TC_ONE;
    }
}

/* dy/db for the node y = f(a, b). */
static int second_partial(tc_graph *g, int y)
{
    const tc_node node = g->nodes[y];
    switch (node.op) {
    case TC_OP_SUBTRACT:
        return negated(g, TC_ONE);
    case TC_OP_MULTIPLY:
    case TC_OP_SCALE:
        return node.a;
    case TC_OP_POWER:
        return scaled(g, y, tc_graph_unary(g, TC_OP_LOG, node.a));
    default: /* a sum */
        return TC_ONE;
    }
}

/* d(a/b) = da/b - (db/b) (a/b), and d log a = da/a. Written as ratios, these never form a power of
 * the denominator, which would underflow for a Hill term such as x^12 / (1e120 + x^12). */
static int chain_ratio(tc_graph *graph, int y, int which, int rate)
{
    const tc_node node = graph->nodes[y];
    int ratio = tc_graph_binary(graph, TC_OP_DIVIDE, rate, node.op == TC_OP_LOG ? node.a : node.b);
    return which == 0 ? ratio : negated(graph, tc_graph_times(graph, ratio, y));
}

/* The chain rule: `rate` times the partial derivative of node y in its first or second operand.
 * A factor that vanishes for every state must annul an infinite one: x^n is smooth in x at 0 for
 * integer n, though n (n-1) x^(n-2) or x^n log x may not be finite there. Likewise x^1.5 does
 * not change along a direction in which x stays at 0. */
static int chain(tc_graph *graph, int y, int which, int rate)
{
    const tc_node node = graph->nodes[y];
    if (rate == TC_ZERO || node.op == TC_OP_STEP || node.op == TC_OP_FROZEN)
        return TC_ZERO;
    if (node.op == TC_OP_DIVIDE || node.op == TC_OP_LOG)
        return chain_ratio(graph, y, which, rate);
    int partial = which == 0 ? first_partial(graph, y) : second_partial(graph, y);
    if (node.op == TC_OP_SCALE)
        return which == 1 ? scaled(graph, partial, rate) : scaled(graph, rate, partial);
    bool state_free = !(graph->nodes[which == 0 ? node.a : node.b].uses & TC_USES_STATE);
    bool is_root = node.op == TC_OP_POWER || node.op == TC_OP_SQRT;
    if ((state_free && node.op > TC_OP_MULTIPLY) ||
        (is_root && graph->nodes[rate].uses & TC_USES_DIRECTION))
        return scaled(graph, rate, partial);
    return tc_graph_times(graph, rate, partial);
}

/* Inside a piece of a corner the adjoint is 0 where the piece does not hold, and must then annul
 * the partial derivatives, which may be undefined. */
void tc_graph_gradient(tc_graph *graph, int root, tc_node_set *used, int *adjoints, bool *in_piece)
{
    tc_node_set_of_formula(used, graph, root, TC_USES_STATE);
    for (int k = 0; k < used->count; k++) {
        adjoints[used->nodes[k]] = used->nodes[k] == root ? TC_ONE : TC_ZERO;
        in_piece[used->nodes[k]] = false;
    }
    for (int k = used->count - 1; k >= 0; k--) {
        int y = used->nodes[k];
        if (adjoints[y] == TC_ZERO)
            continue;
        const tc_node node = graph->nodes[y];
        for (int which = 0; which < tc_op_operands(node.op); which++) {
            int operand = which == 0 ? node.a : node.b;
            if (!(graph->nodes[operand].uses & TC_USES_STATE))
                continue;
            int share = in_piece[y] ? scaled(graph, adjoints[y], chain(graph, y, which, TC_ONE))
                                    : chain(graph, y, which, adjoints[y]);
            adjoints[operand] = tc_graph_plus(graph, adjoints[operand], share);
            in_piece[operand] |= in_piece[y] || node.op == TC_OP_SCALE;
        }
    }
}

static int rate_of(tc_graph *graph, int y, const int *rates, unsigned kinds, int offset, int order)
{
    const tc_node node = graph->nodes[y];
    if (!(node.uses & kinds))
        return TC_ZERO;
    if (node.op == TC_OP_INPUT)
        return tc_graph_input(graph, node.a + offset, TC_USES_DIRECTION);
    if (node.op == TC_OP_OPERATOR && rates[node.a] != TC_ZERO)
        return tc_graph_add(
            graph,
            (tc_node){.op = node.op, .a = rates[node.a], .value = node.value + (1 << order)});
    int first = chain(graph, y, 0, rates[node.a]);
    return tc_graph_plus(graph, first, chain(graph, y, 1, rates[node.b]));
}

static tc_status differentiate(tc_tape *derivative, const tc_tape *tape, unsigned kinds, int offset,
                               tc_arena *scratch, tc_arena *arena)
{
    tc_graph graph;
    int *nodes = TC_NEW(scratch, int, tape->length);
    int *rates = TC_NEW(scratch, int, tape->length + 2);
    int *outputs = TC_NEW(scratch, int, tape->output_count);
    if (tc_graph_init(&graph, scratch) != TC_OK || tc_arena_status(scratch) != TC_OK)
        return TC_NO_MEMORY;
    tc_tape_import(tape, &graph, nodes);
    int imported = graph.count;
    for (int y = 0; y < imported; y++)
        rates[y] = rate_of(&graph, y, rates, kinds, offset, tape->order);
    for (int k = 0; k < tape->output_count; k++)
        outputs[k] = rates[nodes[tape->outputs[k]]];
    return tc_tape_compile(derivative, &graph, outputs, tape->output_count, arena);
}

tc_status tc_tape_differentiate(tc_tape *derivative, const tc_tape *tape, unsigned kinds,
                                int offset, tc_arena *arena)
{
    tc_arena scratch = {0};
    tc_status status = differentiate(derivative, tape, kinds, offset, &scratch, arena);
    derivative->order = tape->order + 1;
    tc_arena_release(&scratch);
    return status;
}
