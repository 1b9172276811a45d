/* A tape is the part of the graph that some outputs need, as straight-line code. Operands precede
 * their users in the graph, so one backward pass marks that part and forward passes copy it. Steps
 * that depend only on parameters come first, so that they need not be run again for each state. */
#include "model/expression/tape.h"

static bool is_fixed(const tc_node *node)
{
    return (node->uses & ~(unsigned)TC_USES_PARAMETER) == 0;
}

/* Sets needed[k] for each node that an output depends on, and returns their number. */
static int mark_needed(const tc_graph *graph, const int *outputs, int count, bool *needed)
{
    int total = 0;
    needed[TC_ZERO] = true;
    for (int k = 0; k < count; k++)
        needed[outputs[k]] = true;
    for (int k = graph->count - 1; k >= 0; k--) {
        const tc_node *node = &graph->nodes[k];
        total += needed[k];
        if (needed[k] && tc_op_operands(node->op) > 0)
            needed[node->a] = needed[node->b] = true;
    }
    return total;
}

static tc_node renumbered(tc_node node, const int *numbers)
{
    if (tc_op_operands(node.op) > 0) {
        node.a = numbers[node.a];
        node.b = numbers[node.b];
    }
    return node;
}

/* Gives the steps their own copy of their texts, in one block. */
static void copy_texts(tc_node *steps, int length, tc_arena *arena)
{
    size_t size = 0;
    for (int k = 0; k < length; k++)
        size += steps[k].text ? strlen(steps[k].text) + 1 : 0;
    char *texts = TC_NEW(arena, char, size);
    for (int k = 0; texts && k < length; k++) {
        if (steps[k].text) {
            steps[k].text = memcpy(texts, steps[k].text, strlen(steps[k].text) + 1);
            texts += strlen(texts) + 1;
        }
    }
}

tc_status tc_tape_compile(tc_tape *tape, const tc_graph *graph, const int *outputs, int count,
                          tc_arena *arena)
{
    if (graph->status != TC_OK)
        return graph->status;
    bool *needed = TC_NEW(graph->arena, bool, graph->count);
    int *numbers = TC_NEW(graph->arena, int, graph->count);
    if (!needed || !numbers)
        return TC_NO_MEMORY;
    tc_node *steps = TC_NEW(arena, tc_node, mark_needed(graph, outputs, count, needed));
    int *registers = TC_NEW(arena, int, count);
    if (!steps || !registers)
        return TC_NO_MEMORY;

    *tape = (tc_tape){.steps = steps, .outputs = registers, .output_count = count};
    for (int pass = 0; pass < 2; pass++) {
        tape->fixed = tape->length;
        for (int k = 0; k < graph->count; k++) {
            if (!needed[k] || is_fixed(&graph->nodes[k]) != (pass == 0))
                continue;
            numbers[k] = tape->length;
            steps[tape->length++] = renumbered(graph->nodes[k], numbers);
        }
    }
    copy_texts(steps, tape->length, arena);
    for (int k = 0; k < count; k++)
        registers[k] = numbers[outputs[k]];
    return tc_arena_status(arena);
}

void tc_tape_import(const tc_tape *tape, tc_graph *graph, int *nodes)
{
    for (int k = 0; k < tape->length; k++)
        nodes[k] = tc_graph_add(graph, renumbered(tape->steps[k], nodes));
}

tc_status tc_tape_select(tc_tape *part, const tc_tape *tape, const int *registers, int count,
                         tc_arena *arena)
{
    tc_arena scratch = {0};
    tc_graph graph = {.arena = &scratch, .nodes = (tc_node *)tape->steps, .count = tape->length};
    tc_status status = tc_tape_compile(part, &graph, registers, count, arena);
    tc_arena_release(&scratch);
    return status;
}

bool tc_tape_reads(const tc_tape *tape, int input)
{
    for (int k = 0; k < tape->length; k++)
        if (tape->steps[k].op == TC_OP_INPUT && tape->steps[k].a == input)
            return true;
    return false;
}

static int degree_of(tc_op op, int a, int b)
{
    switch (op) {
    case TC_OP_ADD:
    case TC_OP_SUBTRACT:
    case TC_OP_NEGATE:
        return a > b ? a : b;
    case TC_OP_MULTIPLY:
    case TC_OP_SCALE:
        return a + b < 2 ? a + b : 2;
    case TC_OP_DIVIDE:
        return b ? 2 : a;
    default:
        return a || b ? 2 : 0;
    }
}

void tc_tape_degrees(const tc_tape *tape, int input, int *degrees)
{
    for (int k = 0; k < tape->length; k++) {
        const tc_node *step = &tape->steps[k];
        if (step->op <= TC_OP_INPUT)
            degrees[k] = step->op == TC_OP_INPUT && step->a == input;
        else
            degrees[k] = degree_of(step->op, degrees[step->a], degrees[step->b]);
    }
}

int *tc_tape_substitute(const tc_tape *tape, tc_graph *graph,
                        int (*replace)(void *context, tc_node input), void *context)
{
    int *nodes = TC_NEW(graph->arena, int, tape->length);
    int *outputs = TC_NEW(graph->arena, int, tape->output_count);
    if (!nodes || !outputs)
        return NULL;
    for (int k = 1; k < tape->length; k++) {
        tc_node step = tape->steps[k];
        if (tc_op_operands(step.op) > 0) {
            step.a = nodes[step.a];
            step.b = nodes[step.b];
        }
        nodes[k] = step.op == TC_OP_INPUT         ? replace(context, step)
                   : tc_op_operands(step.op) == 2 ? tc_graph_binary(graph, step.op, step.a, step.b)
                                                  : tc_graph_add(graph, step);
    }
    for (int k = 0; k < tape->output_count; k++)
        outputs[k] = nodes[tape->outputs[k]];
    return outputs;
}
