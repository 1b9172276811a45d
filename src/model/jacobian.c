#include "model/jacobian.h"

#include <stdlib.h>

#include "model/expression/derive.h"

typedef struct derivative {
    tc_entry entry;
    int node;
} derivative;

typedef struct differentiation {
    tc_model *model;
    tc_graph *graph; /* its arena is for scratch */
    const int *equations;
    derivative *derivatives;
    int derivative_capacity;
    tc_node_set used; /* by the equation that is being differentiated */
} differentiation;

static tc_status differentiate_equation(differentiation *c, int row, int *adjoints, bool *in_piece)
{
    tc_model *model = c->model;
    tc_graph *graph = c->graph;
    tc_graph_gradient(graph, c->equations[row], &c->used, adjoints, in_piece);
    for (int j = 0; j < c->used.count; j++) {
        int k = c->used.nodes[j];
        if (adjoints[k] == TC_ZERO || graph->nodes[k].op != TC_OP_INPUT)
            continue;
        if (!TC_RESERVE(c->graph->arena, c->derivatives, c->derivative_capacity,
                        model->entries + 1))
            return TC_NO_MEMORY;
        int index = graph->nodes[k].a - model->first_argument;
        tc_argument argument = model->argument_list[index];
        c->derivatives[model->entries++] =
            (derivative){{row, argument.state, argument.term, index, 0}, adjoints[k]};
    }
    return graph->arena->failed ? TC_NO_MEMORY : graph->status;
}

static int compare_derivatives(const void *first, const void *second)
{
    const tc_entry *a = &((const derivative *)first)->entry;
    const tc_entry *b = &((const derivative *)second)->entry;
    if (a->term != b->term)
        return a->term - b->term;
    return a->column != b->column ? a->column - b->column : a->row - b->row;
}

static tc_status compile(differentiation *c, const int *operands, tc_arena *arena)
{
    tc_model *model = c->model;
    int *adjoints = TC_NEW(c->graph->arena, int, c->graph->count);
    bool *in_piece = TC_NEW(c->graph->arena, bool, c->graph->count);
    tc_status status = tc_arena_status(c->graph->arena);
    for (int i = 0; status == TC_OK && i < model->states; i++)
        status = differentiate_equation(c, i, adjoints, in_piece);
    if (status != TC_OK)
        return status;
    int *outputs =
        TC_NEW(c->graph->arena, int, model->states + model->entries + model->operand_count);
    model->entry_list = TC_NEW(arena, tc_entry, model->entries);
    if (!outputs || !model->entry_list)
        return TC_NO_MEMORY;
    if (c->derivatives)
        qsort(c->derivatives, (size_t)model->entries, sizeof(derivative), compare_derivatives);

    int count = 0;
    for (int i = 0; i < model->states; i++)
        outputs[count++] = c->equations[i];
    for (int e = 0; c->derivatives && e < model->entries; e++) {
        model->entry_list[e] = c->derivatives[e].entry;
        outputs[count++] = c->derivatives[e].node;
    }
    for (int k = 0; k < model->operand_count; k++)
        outputs[count++] = operands[k];
    return tc_tape_compile(&model->jacobian, c->graph, outputs, count, arena);
}

tc_status tc_jacobian_compile(tc_model *model, tc_graph *graph, const int *equations,
                              const int *operands, tc_arena *arena)
{
    return compile(&(differentiation){.model = model, .graph = graph, .equations = equations},
                   operands, arena);
}
