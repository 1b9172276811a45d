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
enum { MOST_PRODUCTS = 12000, MOST_POLYNOMIALS = 64 };

/* A term of a minor on the first rows: node * lambda^power * exp(-lambda (some delays)). */
typedef struct product {
    uint64_t columns; /* of the minor, as bits */
    uint64_t delays;  /* how often each counts, as the digits of one number */
    int power, node;
} product;

typedef struct expander {
    const tc_model *model;
    tc_graph *graph;
    const int *entries;
    uint64_t *places; /* the value of each delay's digit; one more than there are terms */
    product *minors, *next;
    int count, next_count;
    int products;
} expander;

/* A delay counts at most once for each of its entries. False if the digits do not fit. */
static bool choose_places(expander *e)
{
    e->places[1] = 1;
    for (int k = 1; k < e->model->terms; k++) {
        uint64_t digits = 1;
        for (int j = 0; j < e->model->entries; j++)
            digits += e->model->entry_list[j].term == k;
        if (__builtin_mul_overflow(e->places[k], digits, &e->places[k + 1]))
            return false;
    }
    return true;
}

/* The columns that no later row can fill, which every useful minor therefore has. */
static uint64_t columns_due(const expander *e, int row)
{
    uint64_t due = UINT64_MAX >> (63 - row);
    for (int j = 0; j < e->model->entries; j++)
        if (e->model->entry_list[j].row > row && e->entries[j] != TC_ZERO)
            due &= ~((uint64_t)1 << e->model->entry_list[j].column);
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

static void add_row(expander *e, int row)
{
    uint64_t due = columns_due(e, row);
    e->next_count = 0;
    extend(e, (product){(uint64_t)1 << row, 0, 1, TC_ONE}, due);
    for (int j = 0; j < e->model->entries; j++) {
        tc_entry at = e->model->entry_list[j];
        if (at.row == row && e->entries[j] != TC_ZERO)
            extend(e, (product){(uint64_t)1 << at.column, e->places[at.term], 0, e->entries[j]},
                   due);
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

static tc_status collect(const expander *e, tc_determinant_expansion *expansion, tc_arena *arena)
{
    int terms = e->model->terms;
    int width = e->model->states + 1;
    int *outputs = TC_NEW(e->graph->arena, int, MOST_POLYNOMIALS *width);
    expansion->multiples = TC_NEW(arena, int, MOST_POLYNOMIALS *terms);
    if (!outputs || !expansion->multiples)
        return TC_NO_MEMORY;
    int m = 0;
    for (const product *p = e->minors; p < e->minors + e->count; p++) {
        if (p > e->minors && p->delays != p[-1].delays && ++m == MOST_POLYNOMIALS)
            return TC_OK;
        outputs[m * width + p->power] = p->node;
        for (int k = 1; k < terms; k++)
            expansion->multiples[m * terms + k] =
                (int)(p->delays % e->places[k + 1] / e->places[k]);
    }
    expansion->polynomials = m + 1;
    return tc_tape_compile(&expansion->tape, e->graph, outputs, (m + 1) * width, arena);
}

tc_status tc_determinant_expand(tc_determinant_expansion *expansion, const tc_model *model,
                                tc_graph *graph, const int *entries, tc_arena *arena)
{
    assert(model->discrete && model->states <= TC_MOST_EXPANDED_STATES);
    *expansion = (tc_determinant_expansion){0};
    expander e = {.model = model,
                  .graph = graph,
                  .entries = entries,
                  .places = TC_NEW(graph->arena, uint64_t, model->terms + 1),
                  .minors = TC_NEW(graph->arena, product, MOST_PRODUCTS),
                  .next = TC_NEW(graph->arena, product, MOST_PRODUCTS)};
    if (graph->arena->failed)
        return TC_NO_MEMORY;
    if (!choose_places(&e))
        return TC_OK;
    e.minors[e.count++] = (product){.node = TC_ONE};
    for (int row = 0; row < model->states && e.products <= MOST_PRODUCTS; row++)
        add_row(&e, row);
    return e.products <= MOST_PRODUCTS ? collect(&e, expansion, arena) : TC_OK;
}
