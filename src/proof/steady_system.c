#include "proof/steady_system.h"

#include "model/expression/derive.h"

enum { NO_QUOTIENT = -1 };

void tc_graph_partials(tc_graph *graph, int node, int first, int count, int *partials)
{
    tc_node_set used = {0};
    int *adjoints = TC_NEW(graph->arena, int, node + 1);
    bool *in_piece = TC_NEW(graph->arena, bool, node + 1);
    memset(partials, 0, (size_t)count * sizeof *partials);
    if (!adjoints || !in_piece)
        return;
    tc_graph_gradient(graph, node, &used, adjoints, in_piece);
    for (int j = 0; j < used.count; j++) {
        const tc_node *input = &graph->nodes[used.nodes[j]];
        if (input->op == TC_OP_INPUT && input->a >= first && input->a < first + count)
            partials[input->a - first] = adjoints[used.nodes[j]];
    }
}

typedef struct builder {
    const tc_model *model;
    tc_graph graph;
} builder;

/* At a constant solution an argument is its state, times the gains of its operators. */
static int steady_input(void *context, tc_node input)
{
    builder *b = context;
    const tc_model *model = b->model;
    if (input.uses != TC_USES_STATE)
        return tc_graph_add(&b->graph, input);
    tc_argument argument = model->argument_list[input.a - model->first_argument];
    int node = tc_graph_input(&b->graph, model->first_argument + argument.state, TC_USES_STATE);
    for (int k = argument.term; k > 0; k = model->term_list[k].inner) {
        const tc_term *term = &model->term_list[k];
        int gain = term->op->gain == TC_GAIN_OF_KERNEL
                       ? tc_graph_input(&b->graph, term->mass_input, TC_USES_PARAMETER)
                   : term->op->gain == TC_GAIN_ONE ? TC_ONE
                                                   : TC_ZERO;
        node = tc_graph_binary(&b->graph, TC_OP_MULTIPLY, gain, node);
    }
    return node;
}

/* The quotient of a node by the state, given those of the nodes before it. */
static int quotient_of(tc_graph *graph, tc_node node, const int *quotients)
{
    if (tc_op_operands(node.op) == 0)
        return NO_QUOTIENT;
    int a = quotients[node.a];
    int b = quotients[node.b];
    bool product = node.op == TC_OP_MULTIPLY || node.op == TC_OP_SCALE;
    if (product && b != NO_QUOTIENT)
        return tc_graph_binary(graph, node.op, node.a, b);
    if (a == NO_QUOTIENT)
        return NO_QUOTIENT;
    if (product || node.op == TC_OP_DIVIDE)
        return tc_graph_binary(graph, product ? TC_OP_MULTIPLY : node.op, a, node.b);
    if (node.op == TC_OP_NEGATE)
        return tc_graph_unary(graph, node.op, a);
    if (node.op == TC_OP_INTEGER_POWER) {
        int lower =
            tc_graph_binary(graph, TC_OP_POWER, node.a, tc_graph_exact(graph, node.value - 1));
        return tc_graph_binary(graph, TC_OP_MULTIPLY, a, lower);
    }
    bool sum = node.op == TC_OP_ADD || node.op == TC_OP_SUBTRACT;
    return sum && b != NO_QUOTIENT ? tc_graph_binary(graph, node.op, a, b) : NO_QUOTIENT;
}

/* The formula over the state if that is a factor of each of its terms, and else the formula. */
static int divided(tc_graph *graph, int formula, int state)
{
    tc_node_set used = {0};
    int *quotients = TC_NEW(graph->arena, int, formula + 1);
    if (!quotients)
        return formula;
    for (int k = 1; k <= formula; k++)
        quotients[k] = NO_QUOTIENT;
    tc_node_set_of_formula(&used, graph, formula, TC_USES_STATE);
    for (int j = 0; j < used.count; j++) {
        int k = used.nodes[j];
        quotients[k] = k == state ? TC_ONE : quotient_of(graph, graph->nodes[k], quotients);
    }
    return quotients[formula] == NO_QUOTIENT ? formula : quotients[formula];
}

static tc_status compile(builder *b, const bool *present, tc_steady_system *system, tc_arena *arena)
{
    const tc_model *model = b->model;
    tc_graph *graph = &b->graph;
    int n = model->states;
    const int *equations = tc_tape_substitute(&model->rhs, graph, steady_input, b);
    int *outputs = TC_NEW(graph->arena, int, n + n * n);
    TC_TRY(tc_arena_status(graph->arena));
    for (int i = 0; i < n; i++) {
        int state = tc_graph_input(graph, model->first_argument + i, TC_USES_STATE);
        outputs[i] = present && present[i] ? divided(graph, equations[i], state) : equations[i];
        tc_graph_partials(graph, outputs[i], model->first_argument, n, outputs + n + n * i);
    }
    tc_tape f;
    TC_TRY(tc_arena_status(graph->arena));
    TC_TRY(tc_tape_compile(&f, graph, outputs, n, graph->arena));
    TC_TRY(tc_tape_differentiate(&system->rate, &f, TC_USES_PARAMETER, model->block, arena));
    return tc_tape_compile(&system->jacobian, graph, outputs, n + n * n, arena);
}

tc_status tc_steady_system_compile(const tc_model *model, const bool *present,
                                   tc_steady_system *system, tc_arena *arena)
{
    tc_arena scratch = {0};
    builder b = {.model = model};
    tc_status status = tc_graph_init(&b.graph, &scratch);
    if (status == TC_OK)
        status = compile(&b, present, system, arena);
    tc_arena_release(&scratch);
    return status;
}
