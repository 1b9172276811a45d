/* Laplace's expansion of det Delta, a row at a time. Each minor on the first k + 1 rows is a signed
 * sum of entries of row k times minors on the first k rows. Terms with the same columns, delays and
 * power of lambda are added up after each row, so that a minor is formed only once.
 *
 * derivation/expansion.c expands the determinant of one set of numbers, in long arithmetic. */
#include "sweep/fast/determinant.h"

#include <assert.h>
#include <stdint.h>
#include <stdlib.h>

/* Beyond these sizes the expansion is abandoned, and the general solver takes every cell. */
enum { MOST_PRODUCTS = 12000, MOST_POLYNOMIALS = 64 /* of one factor */ };

static const double EQUAL = 1e-12; /* a difference between entries, as a part of their size */

/* A term of a minor on the first rows: node * lambda^power * exp(-lambda (some delays)). */
typedef struct product {
    uint64_t columns; /* of the minor, as bits */
    uint64_t delays;  /* how often each counts, as the digits of one number */
    int power, node;
} product;

typedef struct expander {
    int terms;
    tc_graph *graph;
    tc_block block;
    int centre;       /* a node */
    uint64_t *places; /* the value of each delay's digit; one more than there are terms */
    product *minors, *next;
    int count, next_count;
    int products;
    int *outputs, *multiples; /* of the factors so far */
    int output_count, output_capacity, multiple_capacity;
} expander;

/* A delay counts at most once for each of its entries. False if the digits do not fit. */
static bool choose_places(expander *e)
{
    e->places[1] = 1;
    for (int k = 1; k < e->terms; k++) {
        uint64_t digits = 1;
        for (int j = 0; j < e->block.entries; j++)
            digits += e->block.entry_list[j].term == k;
        if (__builtin_mul_overflow(e->places[k], digits, &e->places[k + 1]))
            return false;
    }
    return true;
}

/* The columns that no later row can fill, which every useful minor therefore has. */
static uint64_t columns_due(const expander *e, int row)
{
    uint64_t due = UINT64_MAX >> (63 - row);
    for (int j = 0; j < e->block.entries; j++)
        if (e->block.entry_list[j].row > row && e->block.nodes[j] != TC_ZERO)
            due &= ~((uint64_t)1 << e->block.entry_list[j].column);
    return due;
}

/* Multiplies every minor that lacks the factor's column by the factor. */
static void extend(expander *e, product factor, uint64_t due)
{
    for (const product *p = e->minors; p < e->minors + e->count; p++) {
        uint64_t columns = p->columns | factor.columns;
        if (p->columns & factor.columns || due & ~columns || ++e->products > MOST_PRODUCTS)
            continue;
        bool odd = __builtin_parityll(p->columns & -factor.columns);
        int node = tc_graph_binary(e->graph, TC_OP_MULTIPLY, p->node, factor.node);
        /* The entries enter Delta with a minus sign, and lambda with a plus. */
        if (odd == (factor.power > 0))
            node = tc_graph_unary(e->graph, TC_OP_NEGATE, node);
        e->next[e->next_count++] =
            (product){columns, p->delays + factor.delays, p->power + factor.power, node};
    }
}

static int compare_kinds(const product *a, const product *b)
{
    if (a->columns != b->columns)
        return a->columns < b->columns ? -1 : 1;
    if (a->delays != b->delays)
        return a->delays < b->delays ? -1 : 1;
    return a->power - b->power;
}

static int compare(const void *a, const void *b)
{
    int order = compare_kinds(a, b);
    return order ? order : ((const product *)a)->node - ((const product *)b)->node;
}

static bool is_undelayed_diagonal(tc_entry at)
{
    return at.term == 0 && at.row == at.column;
}

static void add_row(expander *e, int row)
{
    uint64_t due = columns_due(e, row);
    e->next_count = 0;
    extend(e, (product){(uint64_t)1 << row, 0, 1, TC_ONE}, due);
    for (int j = 0; j < e->block.entries; j++) {
        tc_entry at = e->block.entry_list[j];
        if (at.row != row)
            continue;
        int centre = is_undelayed_diagonal(at) ? e->centre : TC_ZERO;
        int node = tc_graph_binary(e->graph, TC_OP_SUBTRACT, e->block.nodes[j], centre);
        if (node != TC_ZERO)
            extend(e, (product){(uint64_t)1 << at.column, e->places[at.term], 0, node}, due);
    }
    qsort(e->next, (size_t)e->next_count, sizeof *e->next, compare);
    e->count = 0;
    for (const product *p = e->next; p < e->next + e->next_count; p++) {
        product *last = e->minors + (e->count > 0 ? e->count - 1 : 0);
        if (e->count > 0 && compare_kinds(last, p) == 0)
            last->node = tc_graph_binary(e->graph, TC_OP_ADD, last->node, p->node);
        else
            e->minors[e->count++] = *p;
    }
}

/* False if there are too many polynomials, or memory is short. */
static bool collect(expander *e, tc_determinant_expansion *expansion)
{
    tc_factor *f = &expansion->factor_list[expansion->factors++];
    int width = e->block.states + 1;
    *f = (tc_factor){e->block.states, e->block.copies, 0, expansion->polynomials, e->output_count};
    for (const product *p = e->minors; p < e->minors + e->count; p++) {
        if (p == e->minors || p->delays != p[-1].delays) {
            int first = e->terms * expansion->polynomials++;
            if (++f->polynomials > MOST_POLYNOMIALS ||
                !TC_RESERVE(e->graph->arena, e->multiples, e->multiple_capacity,
                            first + e->terms) ||
                !TC_RESERVE(e->graph->arena, e->outputs, e->output_capacity,
                            e->output_count + width))
                return false;
            for (int k = 1; k < e->terms; k++)
                e->multiples[first + k] = (int)(p->delays % e->places[k + 1] / e->places[k]);
            for (int j = 0; j < width; j++)
                e->outputs[e->output_count++] = TC_ZERO;
        }
        e->outputs[e->output_count - width + p->power] = p->node;
    }
    return true;
}

static bool add_factor(expander *e, tc_determinant_expansion *expansion)
{
    if (!choose_places(e))
        return false;
    e->count = 1;
    e->minors[0] = (product){.node = TC_ONE};
    for (int row = 0; row < e->block.states && e->products <= MOST_PRODUCTS; row++)
        add_row(e, row);
    return e->products <= MOST_PRODUCTS && collect(e, expansion);
}

/* Where n states decay at similar rates r, the powers of lambda in (lambda + r)^n cancel by a
 * factor of up to 2^(n/2) along the axis, and bounds that add their sizes are that much too large.
 * Powers of lambda + r do not. The centre is minus a mean of the rates, or 0 unless every state
 * decays. The mean leans towards the least rate, so that little cancels at lambda = 0 either. */
static int find_centre(tc_splitting splitting, tc_graph *graph)
{
    int states = 0;
    int count = 0;
    for (int b = 0; b < splitting.blocks; b++)
        states += splitting.block_list[b].states;
    int order = 2 + states / 12 * 2;
    int sum = TC_ZERO;
    int all_decay = TC_ONE;
    for (const tc_block *b = splitting.block_list; b < splitting.block_list + splitting.blocks;
         b++) {
        for (int j = 0; j < b->entries; j++) {
            if (!is_undelayed_diagonal(b->entry_list[j]))
                continue;
            int rate = tc_graph_unary(graph, TC_OP_NEGATE, b->nodes[j]);
            int power = tc_graph_binary(graph, TC_OP_POWER, rate, tc_graph_exact(graph, -order));
            int decays = tc_graph_unary(graph, TC_OP_STEP, rate);
            sum = tc_graph_binary(graph, TC_OP_ADD, sum, power);
            all_decay = tc_graph_binary(graph, TC_OP_MULTIPLY, all_decay, decays);
            count++;
        }
    }
    if (count < states)
        return TC_ZERO;
    int mean = tc_graph_binary(graph, TC_OP_DIVIDE, sum, tc_graph_exact(graph, count));
    mean = tc_graph_binary(graph, TC_OP_POWER, mean, tc_graph_exact(graph, -1.0 / order));
    return tc_graph_unary(graph, TC_OP_NEGATE,
                          tc_graph_binary(graph, TC_OP_MULTIPLY, all_decay, mean));
}

tc_status tc_determinant_expand(tc_determinant_expansion *expansion, const tc_model *model,
                                tc_splitting splitting, bool centred, tc_graph *graph,
                                tc_arena *arena)
{
    assert(model->discrete && model->states <= TC_MOST_EXPANDED_STATES && splitting.blocks > 0);
    tc_determinant_expansion made = {.factor_list = TC_NEW(arena, tc_factor, splitting.blocks),
                                     .conditions = splitting.conditions};
    expander e = {.terms = model->terms,
                  .graph = graph,
                  .centre = centred ? find_centre(splitting, graph) : TC_ZERO,
                  .places = TC_NEW(graph->arena, uint64_t, model->terms + 1),
                  .minors = TC_NEW(graph->arena, product, MOST_PRODUCTS),
                  .next = TC_NEW(graph->arena, product, MOST_PRODUCTS)};
    if (arena->failed || graph->arena->failed ||
        !TC_RESERVE(graph->arena, e.outputs, e.output_capacity, 1 + splitting.conditions))
        return TC_NO_MEMORY;
    e.outputs[e.output_count++] = e.centre;
    for (int k = 0; k < splitting.conditions; k++)
        e.outputs[e.output_count++] = splitting.differences[k];
    for (int b = 0; b < splitting.blocks; b++) {
        e.block = splitting.block_list[b];
        if (!add_factor(&e, &made))
            return tc_arena_status(graph->arena);
    }
    made.multiples = TC_COPY(arena, int, e.multiples, (made.polynomials * model->terms));
    TC_TRY(tc_tape_compile(&made.tape, graph, e.outputs, e.output_count, arena));
    *expansion = made;
    return tc_arena_status(arena);
}

bool tc_determinant_holds(const tc_determinant_expansion *expansion, const tc_lane_tape *run,
                          int lane)
{
    for (int k = 1; k <= expansion->conditions; k++)
        if (!(fabs(tc_lane_output(run, k)->at[lane]) <= EQUAL * tc_lane_size(run, k)->at[lane]))
            return false;
    return true;
}
