/* Each node becomes a quotient of FLINT's polynomials, in lowest terms. Whatever is not rational,
 * such as a logarithm, is an atom: one more variable, which is shared where the function and its
 * arguments are the same. An identity in the atoms holds whatever their values are. */
#include <stdio.h>
#include <stdlib.h>

/* These name an argument I, and so must come before <complex.h>. */
#include <flint/fmpq_mpoly.h>
#include <flint/fmpq_mpoly_factor.h>
#include <flint/fmpq_vec.h>

#include "proof/region/exact.h"

enum { MOST_ATOMS = 24, MOST_TERMS = 600, HIGHEST_POWER = 40, LARGEST_EXPONENT = 400 };

typedef struct quotient {
    fmpq_mpoly_struct *numerator, *denominator; /* the latter is monic */
} quotient;

typedef struct converter {
    tc_graph *graph;
    int n;
    const int *states;
    fmpq_mpoly_ctx_t ring;
    quotient **forms; /* of each node that has been converted */
    int node_count;
    int *variables; /* the node of each: the inputs, and then the atoms */
    int atom_count;
    fmpq_mpoly_t scratch;
} converter;

static bool parse_decimal(fmpq_t value, const char *text, tc_arena *arena)
{
    char *digits = TC_NEW(arena, char, strlen(text) + 1);
    long exponent = 0;
    bool past_point = false;
    for (char *out = digits; digits && *text && *text != 'e' && *text != 'E'; text++) {
        exponent -= past_point;
        past_point |= *text == '.';
        if (*text != '.')
            *out++ = *text;
    }
    long typed = *text ? strtol(text + 1, NULL, 10) : 0;
    if (!digits || typed > LARGEST_EXPONENT || typed < -LARGEST_EXPONENT ||
        fmpq_set_str(value, digits, 10) != 0)
        return false;
    fmpq_t power;
    fmpq_init(power);
    fmpq_set_si(power, 10, 1);
    fmpq_pow_si(power, power, exponent + typed);
    fmpq_mul(value, value, power);
    fmpq_clear(power);
    return true;
}

static bool set_constant(converter *c, quotient *y, const tc_node *node)
{
    fmpq_t value;
    arf_t binary;
    fmpq_init(value);
    arf_init(binary);
    bool known =
        node->text ? parse_decimal(value, node->text, c->graph->arena) : isfinite(node->value);
    if (known && !node->text) {
        arf_set_d(binary, node->value);
        arf_get_fmpq(value, binary);
    }
    fmpq_mpoly_set_fmpq(y->numerator, value, c->ring);
    arf_clear(binary);
    fmpq_clear(value);
    return known;
}

static bool equals(converter *c, const quotient *a, slong value)
{
    return fmpq_mpoly_is_one(a->denominator, c->ring) &&
           fmpq_mpoly_equal_si(a->numerator, value, c->ring);
}

static bool are_equal(converter *c, const quotient *a, const quotient *b)
{
    return a == b || (fmpq_mpoly_equal(a->numerator, b->numerator, c->ring) &&
                      fmpq_mpoly_equal(a->denominator, b->denominator, c->ring));
}

/* 0 or 1 where a function has that value at 0 or 1; else -1. */
static int special_value(converter *c, tc_op op, const quotient *a)
{
    if (equals(c, a, 1) && (op == TC_OP_LOG || op == TC_OP_SQRT || op == TC_OP_POWER))
        return op != TC_OP_LOG;
    if (!equals(c, a, 0) || op < TC_OP_EXP || op == TC_OP_LOG || op == TC_OP_ACOS ||
        op == TC_OP_ACOSH)
        return -1;
    return op == TC_OP_EXP || op == TC_OP_COS || op == TC_OP_COSH;
}

static bool set_atom(converter *c, quotient *y, int k)
{
    const tc_node *nodes = c->graph->nodes;
    const quotient *a = c->forms[nodes[k].a];
    int *atoms = c->variables + 2 * c->n;
    int value = special_value(c, nodes[k].op, a);
    int j = 0;
    while (j < c->atom_count &&
           !(nodes[atoms[j]].op == nodes[k].op && are_equal(c, c->forms[nodes[atoms[j]].a], a) &&
             are_equal(c, c->forms[nodes[atoms[j]].b], c->forms[nodes[k].b])))
        j++;
    if (value >= 0) {
        fmpq_mpoly_set_si(y->numerator, value, c->ring);
    } else if (j < MOST_ATOMS) {
        if (j == c->atom_count)
            atoms[c->atom_count++] = k;
        fmpq_mpoly_gen(y->numerator, 2 * c->n + j, c->ring);
    }
    return value >= 0 || j < MOST_ATOMS;
}

static bool set_power(converter *c, quotient *y, const quotient *a, slong power)
{
    double terms = (double)FLINT_MAX(fmpq_mpoly_length(a->numerator, c->ring),
                                     fmpq_mpoly_length(a->denominator, c->ring));
    double bound = 1; /* on the number of terms of the power */
    for (slong k = 1; k <= labs(power) && k <= HIGHEST_POWER; k++)
        bound *= (terms + (double)k - 1) / (double)k;
    if (labs(power) > HIGHEST_POWER || bound > MOST_TERMS * MOST_TERMS)
        return false;
    return fmpq_mpoly_pow_ui(y->numerator, power < 0 ? a->denominator : a->numerator,
                             (ulong)labs(power), c->ring) &&
           fmpq_mpoly_pow_ui(y->denominator, power < 0 ? a->numerator : a->denominator,
                             (ulong)labs(power), c->ring);
}

static bool apply(converter *c, quotient *y, int k)
{
    const tc_node *node = &c->graph->nodes[k];
    const quotient *a = c->forms[node->a];
    const quotient *b = c->forms[node->b];
    bool inverts = node->op == TC_OP_DIVIDE;
    if (node->op == TC_OP_INTEGER_POWER)
        return set_power(c, y, a, (slong)tc_min(node->value, HIGHEST_POWER + 1));
    for (slong power = -HIGHEST_POWER; node->op == TC_OP_POWER && power <= HIGHEST_POWER; power++)
        if (equals(c, b, power))
            return set_power(c, y, a, power);
    if (node->op == TC_OP_NEGATE) {
        fmpq_mpoly_neg(y->numerator, a->numerator, c->ring);
        fmpq_mpoly_set(y->denominator, a->denominator, c->ring);
        return true;
    }
    if (node->op < TC_OP_ADD || node->op > TC_OP_DIVIDE)
        return set_atom(c, y, k);
    bool sum = node->op == TC_OP_ADD || node->op == TC_OP_SUBTRACT;
    fmpq_mpoly_mul(y->numerator, a->numerator, sum || inverts ? b->denominator : b->numerator,
                   c->ring);
    fmpq_mpoly_mul(y->denominator, a->denominator, inverts ? b->numerator : b->denominator,
                   c->ring);
    if (sum) {
        fmpq_mpoly_mul(c->scratch, b->numerator, a->denominator, c->ring);
        (node->op == TC_OP_ADD ? fmpq_mpoly_add : fmpq_mpoly_sub)(y->numerator, y->numerator,
                                                                  c->scratch, c->ring);
    }
    return true;
}

static bool is_small(converter *c, const fmpq_mpoly_t p)
{
    return fmpq_mpoly_length(p, c->ring) <= MOST_TERMS &&
           fmpq_mpoly_total_degree_si(p, c->ring) <= 4 * HIGHEST_POWER;
}

static bool reduce(converter *c, quotient *y)
{
    if (fmpq_mpoly_is_zero(y->denominator, c->ring) || !is_small(c, y->numerator) ||
        !is_small(c, y->denominator) ||
        !fmpq_mpoly_gcd(c->scratch, y->numerator, y->denominator, c->ring))
        return false;
    fmpq_t lead;
    fmpq_init(lead);
    fmpq_mpoly_get_term_coeff_fmpq(lead, y->denominator, 0, c->ring);
    fmpq_mpoly_scalar_mul_fmpq(c->scratch, c->scratch, lead, c->ring);
    fmpq_clear(lead);
    return fmpq_mpoly_divides(y->numerator, y->numerator, c->scratch, c->ring) &&
           fmpq_mpoly_divides(y->denominator, y->denominator, c->scratch, c->ring);
}

static bool convert_node(converter *c, int k)
{
    const tc_node *node = &c->graph->nodes[k];
    fmpq_mpoly_struct *parts = TC_NEW(c->graph->arena, fmpq_mpoly_struct, 2);
    quotient *y = c->forms[k] = parts ? TC_NEW(c->graph->arena, quotient, 1) : NULL;
    if (!y)
        return false;
    *y = (quotient){parts, parts + 1};
    fmpq_mpoly_init(y->numerator, c->ring);
    fmpq_mpoly_init(y->denominator, c->ring);
    fmpq_mpoly_one(y->denominator, c->ring);
    if (node->op == TC_OP_CONSTANT)
        return set_constant(c, y, node);
    if (node->op != TC_OP_INPUT)
        return apply(c, y, k) && reduce(c, y);
    c->variables[node->a] = k;
    if (c->states && node->a < c->n) {
        fmpq_mpoly_set(y->numerator, c->forms[c->states[node->a]]->numerator, c->ring);
        fmpq_mpoly_set(y->denominator, c->forms[c->states[node->a]]->denominator, c->ring);
    } else {
        fmpq_mpoly_gen(y->numerator, node->a, c->ring);
    }
    return true;
}

/* Converts the nodes that a formula needs, operands first. */
static bool convert(converter *c, int formula)
{
    const tc_node *nodes = c->graph->nodes;
    bool *needed = TC_NEW(c->graph->arena, bool, formula + 1);
    if (!needed)
        return false;
    needed[TC_ZERO] = needed[formula] = true;
    for (int k = formula; k > 0; k--)
        if (needed[k] && tc_op_operands(nodes[k].op) > 0)
            needed[nodes[k].a] = needed[nodes[k].b] = true;
    for (int k = 0; k <= formula; k++)
        if (needed[k] && !c->forms[k] && !convert_node(c, k))
            return false;
    return true;
}

/* The converter must be closed, whatever this returns. */
static bool open_converter(converter *c, tc_graph *graph, int formula, int n, const int *states)
{
    *c = (converter){.graph = graph,
                     .n = n,
                     .states = states,
                     .forms = TC_NEW(graph->arena, quotient *, graph->count),
                     .node_count = graph->count,
                     .variables = TC_NEW(graph->arena, int, 2 * n + MOST_ATOMS)};
    fmpq_mpoly_ctx_init(c->ring, 2 * n + MOST_ATOMS, ORD_LEX);
    fmpq_mpoly_init(c->scratch, c->ring);
    bool going = !graph->arena->failed && graph->status == TC_OK;
    for (int i = 0; going && states && i < n; i++)
        going = convert(c, states[i]);
    return going && convert(c, formula);
}

static void close_converter(converter *c)
{
    for (int k = 0; c->forms && k < c->node_count; k++) {
        if (c->forms[k]) {
            fmpq_mpoly_clear(c->forms[k]->numerator, c->ring);
            fmpq_mpoly_clear(c->forms[k]->denominator, c->ring);
        }
    }
    fmpq_mpoly_clear(c->scratch, c->ring);
    fmpq_mpoly_ctx_clear(c->ring);
}

bool tc_exact_is_zero(tc_graph *graph, int formula, int n, const int *states)
{
    converter c;
    bool zero = open_converter(&c, graph, formula, n, states) && equals(&c, c.forms[formula], 0);
    close_converter(&c);
    return zero;
}

static int integer_node(tc_graph *graph, const fmpz_t integer)
{
    char *text = TC_NEW(graph->arena, char, fmpz_sizeinbase(integer, 10) + 2);
    if (!text || fmpz_bits(integer) <= DBL_MANT_DIG)
        return tc_graph_exact(graph, fmpz_get_d(integer));
    bool negative = *fmpz_get_str(text, 10, integer) == '-';
    int node = tc_graph_add(graph, (tc_node){.op = TC_OP_CONSTANT,
                                             .value = fabs(fmpz_get_d(integer)),
                                             .text = text + negative});
    return negative ? tc_graph_unary(graph, TC_OP_NEGATE, node) : node;
}

static int fraction_node(tc_graph *graph, const fmpq_t value)
{
    int numerator = integer_node(graph, fmpq_numref(value));
    return tc_graph_binary(graph, TC_OP_DIVIDE, numerator, integer_node(graph, fmpq_denref(value)));
}

int tc_simplest_fraction(tc_graph *graph, const arb_t ball)
{
    assert(arb_is_finite(ball));
    fmpq *ends = _fmpq_vec_init(3);
    arf_t bound;
    arf_init(bound);
    for (int k = 0; k < 2; k++) {
        (k ? arb_get_ubound_arf : arb_get_lbound_arf)(bound, ball, TC_PRECISION);
        arf_get_fmpq(ends + k, bound);
    }
    if (!arb_contains_zero(ball))
        fmpq_simplest_between(ends + 2, ends, ends + 1);
    int node = fraction_node(graph, ends + 2);
    arf_clear(bound);
    _fmpq_vec_clear(ends, 3);
    return node;
}

static int polynomial_node(converter *c, const fmpq_mpoly_t p)
{
    tc_graph *graph = c->graph;
    int sum = TC_ZERO;
    fmpq_t coefficient;
    fmpq_init(coefficient);
    for (slong t = 0; t < fmpq_mpoly_length(p, c->ring); t++) {
        fmpq_mpoly_get_term_coeff_fmpq(coefficient, p, t, c->ring);
        int term = fraction_node(graph, coefficient);
        for (int v = 0; v < 2 * c->n + c->atom_count; v++)
            for (slong k = fmpq_mpoly_get_term_var_exp_si(p, t, v, c->ring); k > 0; k--)
                term = tc_graph_binary(graph, TC_OP_MULTIPLY, term, c->variables[v]);
        sum = tc_graph_binary(graph, TC_OP_ADD, sum, term);
    }
    fmpq_clear(coefficient);
    return sum;
}

bool tc_exact_odd_factors(tc_graph *graph, int formula, int n, tc_odd_factors *factors)
{
    converter c;
    fmpq_mpoly_factor_t found;
    bool known = open_converter(&c, graph, formula, n, NULL);
    fmpq_mpoly_factor_init(found, c.ring);
    int capacity = 0;
    *factors = (tc_odd_factors){.sign = 1};
    for (int part = 0; known && part < 2; part++) {
        const quotient *form = c.forms[formula];
        known = fmpq_mpoly_factor(found, part ? form->denominator : form->numerator, c.ring) &&
                TC_RESERVE(graph->arena, factors->nodes, capacity,
                           factors->count + (int)found->num + 1);
        factors->sign *= fmpq_sgn(found->constant);
        for (slong k = 0; known && k < found->num; k++)
            if (fmpz_is_odd(found->exp + k))
                factors->nodes[factors->count++] = polynomial_node(&c, found->poly + k);
    }
    fmpq_mpoly_factor_clear(found, c.ring);
    close_converter(&c);
    return known && graph->status == TC_OK;
}
