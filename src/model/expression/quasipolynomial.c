#include "model/expression/quasipolynomial.h"

enum { MOST_TERMS = 400, MOST_WORK = 4000000 /* comparisons of terms */ };

typedef struct expansion {
    tc_graph *graph;
    tc_monomials *sums; /* of each node that has lambda */
    long work;
    const char *refusal;
} expansion;

static const char other_function[] =
    "lambda may stand only in sums, products, powers, and exponentials such as exp(-lambda*tau). "
    "For a kernel, write the model's equations with gamma_delay or integral";

static int apply(expansion *x, tc_op op, int a, int b)
{
    return tc_graph_binary(x->graph, op, a, b);
}

static void add_term(expansion *x, tc_monomials *sum, tc_monomial term)
{
    x->work += sum->count + 1;
    for (tc_monomial *known = sum->items; known && known < sum->items + sum->count; known++) {
        if (known->power == term.power && known->delay == term.delay) {
            known->coefficient = apply(x, TC_OP_ADD, known->coefficient, term.coefficient);
            return;
        }
    }
    if (sum->count == MOST_TERMS || x->work > MOST_WORK)
        x->refusal = "multiplied out, it has more than 400 terms";
    else if (TC_RESERVE(x->graph->arena, sum->items, sum->capacity, sum->count + 1))
        sum->items[sum->count++] = term;
}

static tc_monomials single(expansion *x, tc_monomial term)
{
    tc_monomials sum = {0};
    add_term(x, &sum, term);
    return sum;
}

static tc_monomials sum_of(expansion *x, int node)
{
    return x->graph->nodes[node].uses & TC_USES_TIME ? x->sums[node]
                                                     : single(x, (tc_monomial){node, 0, 0});
}

static tc_monomials add(expansion *x, tc_op op, tc_monomials a, tc_monomials b)
{
    tc_monomials sum = {0};
    for (int k = 0; k < a.count + b.count; k++) {
        tc_monomial term = k < a.count ? a.items[k] : b.items[k - a.count];
        term.coefficient = apply(x, k < a.count ? TC_OP_ADD : op, TC_ZERO, term.coefficient);
        add_term(x, &sum, term);
    }
    return sum;
}

static tc_monomials multiply(expansion *x, tc_monomials a, tc_monomials b)
{
    tc_monomials product = {0};
    for (int k = 0; k < a.count * b.count && !x->refusal; k++) {
        tc_monomial u = a.items[k / b.count];
        tc_monomial v = b.items[k % b.count];
        add_term(x, &product,
                 (tc_monomial){apply(x, TC_OP_MULTIPLY, u.coefficient, v.coefficient),
                               apply(x, TC_OP_ADD, u.power, v.power),
                               apply(x, TC_OP_ADD, u.delay, v.delay)});
    }
    return product;
}

/* Clearing a denominator could add roots, as it does at 0 for (1 - exp(-lambda d)) / lambda. */
static tc_monomials divide(expansion *x, tc_monomials a, tc_monomials b)
{
    tc_monomials quotient = {0};
    if (b.count != 1 || b.items[0].power != TC_ZERO)
        x->refusal = "it divides by a formula in lambda. Multiply the equation by its denominator, "
                     "and check that this adds no root";
    for (int k = 0; k < a.count && !x->refusal; k++)
        add_term(
            x, &quotient,
            (tc_monomial){apply(x, TC_OP_DIVIDE, a.items[k].coefficient, b.items[0].coefficient),
                          a.items[k].power,
                          apply(x, TC_OP_SUBTRACT, a.items[k].delay, b.items[0].delay)});
    return quotient;
}

/* (c lambda)^p, for a positive c. A power of a power could be on another sheet. */
static tc_monomials raise(expansion *x, tc_monomials base, int exponent)
{
    if (base.count != 1 || base.items[0].power != TC_ONE || base.items[0].delay != TC_ZERO ||
        x->graph->nodes[exponent].uses & TC_USES_TIME) {
        x->refusal = "only lambda itself may have a power that is not a whole number, as in "
                     "lambda^(2*q)";
        return base;
    }
    int factor = base.items[0].coefficient;
    factor = factor == TC_ONE ? factor : apply(x, TC_OP_POWER, factor, exponent);
    return single(x, (tc_monomial){factor, exponent, TC_ZERO});
}

static tc_monomials exponential(expansion *x, tc_monomials exponent)
{
    tc_monomial made = {TC_ONE, TC_ZERO, TC_ZERO};
    for (int k = 0; k < exponent.count; k++) {
        tc_monomial term = exponent.items[k];
        if (term.delay != TC_ZERO || term.power > TC_ONE)
            x->refusal = other_function;
        else if (term.power == TC_ONE)
            made.delay = tc_graph_unary(x->graph, TC_OP_NEGATE, term.coefficient);
        else
            made.coefficient = tc_graph_unary(x->graph, TC_OP_EXP, term.coefficient);
    }
    return single(x, made);
}

static tc_monomials expand(expansion *x, tc_node node)
{
    if (node.op == TC_OP_INPUT)
        return single(x, (tc_monomial){TC_ONE, TC_ONE, TC_ZERO});
    const tc_monomials a = sum_of(x, node.a);
    tc_monomials power = a;
    switch (node.op) {
    case TC_OP_ADD:
    case TC_OP_SUBTRACT:
        return add(x, node.op, a, sum_of(x, node.b));
    case TC_OP_NEGATE:
        return add(x, TC_OP_SUBTRACT, (tc_monomials){0}, a);
    case TC_OP_MULTIPLY:
    case TC_OP_SCALE:
        return multiply(x, a, sum_of(x, node.b));
    case TC_OP_DIVIDE:
        return divide(x, a, sum_of(x, node.b));
    case TC_OP_INTEGER_POWER:
        for (int k = 1; k < (int)node.value; k++)
            power = multiply(x, power, a);
        return power;
    case TC_OP_POWER:
        return raise(x, a, node.b);
    case TC_OP_SQRT:
        return raise(x, a, tc_graph_exact(x->graph, 0.5));
    case TC_OP_EXP:
        return exponential(x, a);
    default:
        x->refusal = other_function;
        return a;
    }
}

const char *tc_graph_multiply_out(tc_graph *graph, int formula, tc_monomials *sum)
{
    expansion x = {graph, TC_NEW(graph->arena, tc_monomials, formula + 1), 0, NULL};
    tc_node_set set = {0};
    tc_node_set_of_formula(&set, graph, formula, TC_USES_TIME);
    for (int k = 0; k < set.count && !x.refusal && !graph->arena->failed; k++)
        x.sums[set.nodes[k]] = expand(&x, graph->nodes[set.nodes[k]]);
    *sum = graph->arena->failed ? (tc_monomials){0} : sum_of(&x, formula);
    return x.refusal;
}
