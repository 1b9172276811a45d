#include "model/expression/graph.h"

#include <stdlib.h>

#include <math.h>
#include <stdint.h>
#include <string.h>

enum { LARGEST_INTEGER_POWER = 1024, FIRST_TABLE = 128 };

static uint64_t hash_node(const tc_node *node)
{
    uint64_t bits = 0;
    memcpy(&bits, &node->value, sizeof bits);
    const uint64_t parts[] = {node->op, (uint64_t)node->a, (uint64_t)node->b, bits};
    uint64_t hash = 0;
    for (const char *c = node->text; c && *c; c++)
        hash = 31 * hash + (unsigned char)*c;
    for (size_t k = 0; k < sizeof parts / sizeof *parts; k++) {
        hash = (hash ^ parts[k]) * 0x9E3779B97F4A7C15U;
        hash ^= hash >> 32;
    }
    return hash;
}

static bool same_node(const tc_node *x, const tc_node *y)
{
    if (x->op != y->op || x->a != y->a || x->b != y->b || x->uses != y->uses ||
        x->value != y->value)
        return false;
    return x->text && y->text ? strcmp(x->text, y->text) == 0 : x->text == y->text;
}

/* The slot that holds this node, or the empty one where it belongs. Most nodes are the first to use
 * their newest operand, and are kept beside it, in memory that has just been touched. Only the
 * others pay for a visit to a random place in the table. */
static int *find_slot(const tc_graph *graph, const tc_node *node, bool *in_table)
{
    *in_table = false;
    if (tc_op_operands(node->op) > 0) {
        int *first = &graph->first_users[node->a > node->b ? node->a : node->b];
        if (!*first || same_node(&graph->nodes[*first - 1], node))
            return first;
    }
    *in_table = true;
    uint64_t mask = (uint64_t)graph->table_size - 1;
    uint64_t slot = hash_node(node) & mask;
    while (graph->table[slot] && !same_node(&graph->nodes[graph->table[slot] - 1], node))
        slot = (slot + 1) & mask;
    return &graph->table[slot];
}

/* An arena keeps every outgrown array, so a large graph takes all the room it may need at once:
 * pages that it never touches cost nothing. */
static tc_status grow_nodes(tc_graph *graph)
{
    enum { LARGE = 1 << 15 };
    int needed = graph->count < LARGE ? graph->count + 1 : TC_MAX_NODES;
    int capacity = graph->capacity;
    return TC_RESERVE(graph->arena, graph->first_users, capacity, needed) &&
                   TC_RESERVE(graph->arena, graph->nodes, graph->capacity, needed)
               ? TC_OK
               : TC_NO_MEMORY;
}

static tc_status grow_table(tc_graph *graph)
{
    int size = graph->table_size ? 4 * graph->table_size : FIRST_TABLE;
    int *table = TC_NEW(graph->arena, int, size);
    if (!table)
        return TC_NO_MEMORY;
    graph->table = table;
    graph->table_size = size;
    bool in_table = false;
    for (int k = 0; k < graph->count; k++)
        *find_slot(graph, &graph->nodes[k], &in_table) = k + 1;
    return TC_OK;
}

static tc_status make_room(tc_graph *graph)
{
    if (graph->count >= TC_MAX_NODES)
        return TC_TOO_LARGE;
    tc_status status = graph->count < graph->capacity ? TC_OK : grow_nodes(graph);
    return status == TC_OK && 2 * graph->table_count >= graph->table_size ? grow_table(graph)
                                                                          : status;
}

int tc_graph_add(tc_graph *graph, tc_node node)
{
    if (graph->status == TC_OK)
        graph->status = make_room(graph);
    if (graph->status != TC_OK)
        return TC_ZERO;
    if (tc_op_operands(node.op) > 0)
        node.uses = graph->nodes[node.a].uses | graph->nodes[node.b].uses;
    bool in_table = false;
    int *slot = find_slot(graph, &node, &in_table);
    if (!*slot) {
        graph->nodes[graph->count++] = node;
        graph->table_count += in_table;
        *slot = graph->count;
    }
    return *slot - 1;
}

tc_status tc_graph_init(tc_graph *graph, tc_arena *arena)
{
    *graph = (tc_graph){.arena = arena};
    tc_graph_exact(graph, 0);
    tc_graph_exact(graph, 1);
    return graph->status;
}

int tc_graph_exact(tc_graph *graph, double value)
{
    return tc_graph_add(graph, (tc_node){.op = TC_OP_CONSTANT, .value = value + 0.0});
}

int tc_graph_input(tc_graph *graph, int index, unsigned kind)
{
    return tc_graph_add(graph, (tc_node){.op = TC_OP_INPUT, .a = index, .uses = kind});
}

int tc_graph_operator(tc_graph *graph, int term, int formula)
{
    return tc_graph_add(
        graph, (tc_node){.op = TC_OP_OPERATOR, .a = formula, .value = term * TC_DIRECTION_SETS});
}

/* Sums and products of two of these are exact in double precision. */
static bool is_small_integer(const tc_node *node)
{
    return node->op == TC_OP_CONSTANT && !node->text && fabs(node->value) < 0x1p26 &&
           node->value == floor(node->value);
}

int tc_graph_unary(tc_graph *graph, tc_op op, int a)
{
    const tc_node *operand = &graph->nodes[a];
    if (op == TC_OP_NEGATE && operand->op == TC_OP_NEGATE)
        return operand->a;
    if (op == TC_OP_NEGATE && is_small_integer(operand))
        return tc_graph_exact(graph, -operand->value);
    return tc_graph_add(graph, (tc_node){.op = op, .a = a});
}

static int integer_power(tc_graph *graph, int base, double exponent)
{
    if (exponent == 0)
        return TC_ONE;
    int power = base;
    if (fabs(exponent) > 1)
        power = tc_graph_add(
            graph, (tc_node){.op = TC_OP_INTEGER_POWER, .a = base, .value = fabs(exponent)});
    if (exponent > 0)
        return power;
    return tc_graph_add(graph, (tc_node){.op = TC_OP_DIVIDE, .a = TC_ONE, .b = power});
}

enum { NOT_SIMPLER = -1 };

static int simplify_product(tc_graph *graph, int a, int b)
{
    if (a == TC_ZERO || b == TC_ZERO)
        return TC_ZERO;
    if (a == TC_ONE || b == TC_ONE)
        return a == TC_ONE ? b : a;
    const tc_node *x = &graph->nodes[a];
    const tc_node *y = &graph->nodes[b];
    if (is_small_integer(x) && is_small_integer(y))
        return tc_graph_exact(graph, x->value * y->value);
    if (is_small_integer(x) && x->value == -1)
        return tc_graph_unary(graph, TC_OP_NEGATE, b);
    if (is_small_integer(y) && y->value == -1)
        return tc_graph_unary(graph, TC_OP_NEGATE, a);
    return NOT_SIMPLER;
}

static int simplify_sum(tc_graph *graph, int a, int sign, int b)
{
    const tc_node *x = &graph->nodes[a];
    const tc_node *y = &graph->nodes[b];
    if (b == TC_ZERO)
        return a;
    if (a == TC_ZERO)
        return sign > 0 ? b : tc_graph_unary(graph, TC_OP_NEGATE, b);
    if (is_small_integer(x) && is_small_integer(y))
        return tc_graph_exact(graph, x->value + sign * y->value);
    /* t - (t - s) must lose its t, or a kernel written so would seem to depend on the time. */
    if (sign < 0 && y->op == TC_OP_SUBTRACT && y->a == a && graph->nodes[y->b].uses == TC_USES_LAG)
        return y->b;
    if (sign < 0 && x->op == TC_OP_SUBTRACT && x->a == b && graph->nodes[x->b].uses == TC_USES_LAG)
        return tc_graph_unary(graph, TC_OP_NEGATE, x->b);
    if (y->op == TC_OP_NEGATE)
        return tc_graph_binary(graph, sign > 0 ? TC_OP_SUBTRACT : TC_OP_ADD, a, y->a);
    return NOT_SIMPLER;
}

static int simplify(tc_graph *graph, tc_op op, int a, int b)
{
    const tc_node *y = &graph->nodes[b];
    switch (op) {
    case TC_OP_ADD:
        return simplify_sum(graph, a, 1, b);
    case TC_OP_SUBTRACT:
        return simplify_sum(graph, a, -1, b);
    case TC_OP_MULTIPLY:
    case TC_OP_SCALE:
        return simplify_product(graph, a, b);
    case TC_OP_DIVIDE:
        return b == TC_ONE ? a : NOT_SIMPLER;
    default:
        if (is_small_integer(y) && fabs(y->value) <= LARGEST_INTEGER_POWER)
            return integer_power(graph, a, y->value);
        return NOT_SIMPLER;
    }
}

int tc_graph_binary(tc_graph *graph, tc_op op, int a, int b)
{
    int simpler = simplify(graph, op, a, b);
    if (simpler != NOT_SIMPLER)
        return simpler;
    bool swap = (op == TC_OP_ADD || op == TC_OP_MULTIPLY) && a > b;
    return tc_graph_add(graph, (tc_node){.op = op, .a = swap ? b : a, .b = swap ? a : b});
}

void tc_node_set_add(tc_node_set *set, const tc_graph *graph, int node, unsigned kinds)
{
    if (!(graph->nodes[node].uses & kinds) ||
        !TC_RESERVE(graph->arena, set->has, set->has_capacity, node + 1) || set->has[node] ||
        !TC_RESERVE(graph->arena, set->nodes, set->capacity, set->count + 1))
        return;
    set->has[node] = true;
    set->nodes[set->count++] = node;
}

static int compare_nodes(const void *first, const void *second)
{
    return *(const int *)first - *(const int *)second;
}

void tc_node_set_sort(tc_node_set *set)
{
    for (int k = 0; k < set->count; k++)
        set->has[set->nodes[k]] = false;
    if (set->count > 1)
        qsort(set->nodes, (size_t)set->count, sizeof *set->nodes, compare_nodes);
}

void tc_node_set_of_formula(tc_node_set *set, const tc_graph *graph, int formula, unsigned kinds)
{
    set->count = 0;
    tc_node_set_add(set, graph, formula, kinds);
    for (int k = 0; k < set->count; k++) {
        const tc_node *node = &graph->nodes[set->nodes[k]];
        for (int which = 0; which < tc_op_operands(node->op); which++)
            tc_node_set_add(set, graph, which == 0 ? node->a : node->b, kinds);
    }
    tc_node_set_sort(set);
}
