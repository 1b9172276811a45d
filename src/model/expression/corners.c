/* With H(u) = 1 for u >= 0 and 0 otherwise, the choice of a or b by a condition c is
 * c a + (1 - c) b. The products are TC_OP_SCALE, so a piece may be undefined where it is not
 * chosen. Then max(a, b) chooses by H(a - b), |u| is max(u, -u), and sign u is H(u) - H(-u). */
#include "model/expression/corners.h"

#include "model/expression/arithmetic.h"

/* The `value` of a step says whether the expression jumps there, or only its slope does. */
enum { JUMP, KINK };

/* An equilibrium is known to about this fraction of the terms that cancel in a step's argument. */
static const double ON_CORNER = 1e-11;

static int step(tc_graph *graph, int argument, int kind, const char *text)
{
    return tc_graph_add(graph,
                        (tc_node){.op = TC_OP_STEP, .a = argument, .value = kind, .text = text});
}

static int choose(tc_graph *graph, int condition, int a, int b)
{
    int first = tc_graph_binary(graph, TC_OP_SCALE, condition, a);
    int second = tc_graph_binary(graph, TC_OP_SCALE, tc_graph_minus(graph, TC_ONE, condition), b);
    return tc_graph_binary(graph, TC_OP_ADD, first, second);
}

int tc_corner_compare(tc_graph *graph, tc_relation relation, int a, int b, const char *text)
{
    int at_least = step(graph, tc_graph_minus(graph, a, b), JUMP, text);
    int at_most = step(graph, tc_graph_minus(graph, b, a), JUMP, text);
    int equal = tc_graph_binary(graph, TC_OP_MULTIPLY, at_least, at_most);
    const int holds[] = {[TC_AT_MOST] = at_most, [TC_AT_LEAST] = at_least, [TC_EQUAL] = equal,
                         [TC_GREATER] = at_most, [TC_LESS] = at_least,     [TC_UNEQUAL] = equal};
    return relation < TC_UNEQUAL ? holds[relation] : tc_graph_minus(graph, TC_ONE, holds[relation]);
}

/* Whether a node is plainly 0 or 1, as far as a search of this depth shows. */
static bool is_condition(const tc_node *nodes, int k, int depth)
{
    const tc_node *n = &nodes[k];
    if (k == TC_ZERO || k == TC_ONE || n->op == TC_OP_STEP)
        return true;
    bool keeps = n->op == TC_OP_MULTIPLY || n->op == TC_OP_SCALE ||
                 (n->op == TC_OP_SUBTRACT && n->a == TC_ONE);
    return keeps && depth > 0 && is_condition(nodes, n->a, depth - 1) &&
           is_condition(nodes, n->b, depth - 1);
}

static int truth(tc_graph *graph, int node, const char *text)
{
    enum { DEPTH = 8 };
    if (is_condition(graph->nodes, node, DEPTH))
        return node;
    return tc_corner_compare(graph, TC_UNEQUAL, node, TC_ZERO, text);
}

int tc_corner_if(tc_graph *graph, int condition, int a, int b, const char *text)
{
    return choose(graph, truth(graph, condition, text), a, b);
}

int tc_corner_call(tc_graph *graph, tc_corner_function function, int a, int b, const char *text)
{
    switch (function) {
    case TC_ABS:
        return choose(graph, step(graph, a, KINK, text), a, tc_graph_minus(graph, TC_ZERO, a));
    case TC_SIGN: {
        int positive = step(graph, a, JUMP, text);
        return tc_graph_minus(graph, positive,
                              step(graph, tc_graph_minus(graph, TC_ZERO, a), JUMP, text));
    }
    case TC_HEAV:
        return step(graph, a, JUMP, text);
    case TC_NOT:
        return tc_graph_minus(graph, TC_ONE, truth(graph, a, text));
    case TC_AND:
        a = truth(graph, a, text);
        return tc_graph_binary(graph, TC_OP_SCALE, a, truth(graph, b, text));
    case TC_OR:
        a = tc_corner_call(graph, TC_NOT, a, 0, text);
        b = tc_corner_call(graph, TC_NOT, b, 0, text);
        return tc_graph_minus(graph, TC_ONE, tc_graph_binary(graph, TC_OP_SCALE, a, b));
    case TC_MIN:
        return choose(graph, step(graph, tc_graph_minus(graph, a, b), KINK, text), b, a);
    default:
        return choose(graph, step(graph, tc_graph_minus(graph, a, b), KINK, text), a, b);
    }
}

bool tc_tape_has_steps(const tc_tape *tape)
{
    for (int k = 0; k < tape->length; k++)
        if (tape->steps[k].op == TC_OP_STEP)
            return true;
    return false;
}

/* Sets varies[k] for each register that moves continuously with an input of the given kinds. With
 * `registers`, which may be NULL, a piece that does not hold there does not count. */
static void mark_varying(const tc_tape *tape, unsigned kinds, const double *registers, int *varies)
{
    for (int k = 0; k < tape->length; k++) {
        const tc_node *s = &tape->steps[k];
        if (s->op <= TC_OP_INPUT || s->op == TC_OP_STEP)
            varies[k] = s->op == TC_OP_INPUT && s->uses & kinds;
        else if (s->op == TC_OP_SCALE && registers && registers[s->a] == 0)
            varies[k] = varies[s->a];
        else
            varies[k] = varies[s->a] || varies[s->b];
    }
}

static tc_status split_switches(const tc_tape *tape, int first_input, tc_tape *switches,
                                tc_tape *piece, tc_arena *scratch, tc_arena *arena)
{
    tc_graph graph;
    int *varies = TC_NEW(scratch, int, tape->length);
    int *nodes = TC_NEW(scratch, int, tape->length);
    int *outputs = TC_NEW(scratch, int, tape->length + tape->output_count);
    tc_node *steps = TC_NEW(scratch, tc_node, tape->length);
    if (tc_graph_init(&graph, scratch) != TC_OK || scratch->failed)
        return TC_NO_MEMORY;
    mark_varying(tape, TC_USES_STATE | TC_USES_TIME, NULL, varies);
    tc_tape_import(tape, &graph, nodes);
    int count = 0;
    for (int k = 0; k < tape->length; k++) {
        steps[k] = tape->steps[k];
        if (steps[k].op == TC_OP_STEP && varies[steps[k].a]) {
            outputs[count] = nodes[steps[k].a];
            steps[k] = (tc_node){.op = TC_OP_INPUT,
                                 .a = first_input + count++,
                                 .uses = TC_USES_TIME,
                                 .text = steps[k].text};
        }
    }
    tc_status status = tc_tape_compile(switches, &graph, outputs, count, arena);
    tc_tape_import(&(tc_tape){.steps = steps, .length = tape->length}, &graph, nodes);
    for (int k = 0; k < tape->output_count; k++)
        outputs[k] = nodes[tape->outputs[k]];
    return status == TC_OK ? tc_tape_compile(piece, &graph, outputs, tape->output_count, arena)
                           : status;
}

tc_status tc_tape_split_switches(const tc_tape *tape, int first_input, tc_tape *switches,
                                 tc_tape *piece, tc_arena *arena)
{
    *switches = (tc_tape){.steps = tape->steps, .length = 1, .fixed = 1};
    *piece = *tape;
    if (!tc_tape_has_steps(tape))
        return TC_OK;
    tc_arena scratch = {0};
    tc_status status = split_switches(tape, first_input, switches, piece, &scratch, arena);
    tc_arena_release(&scratch);
    return status;
}

/* Whether a step has a factor that is zero, and that no marked corner changes. */
static bool is_zero_product(const tc_node *s, const double *registers, const int *marks)
{
    return (s->op == TC_OP_MULTIPLY || s->op == TC_OP_SCALE) &&
           ((registers[s->a] == 0 && !marks[s->a]) || (registers[s->b] == 0 && !marks[s->b]));
}

/* `marks` is 1 at some steps. Carries each mark, as the number of its step, to the registers that
 * depend on it in either run, and returns the text of one that reaches an output. */
static const char *reaching_an_output(const tc_tape *tape, const double *first,
                                      const double *second, bool values_only, int *marks)
{
    for (int k = 0; k < tape->length; k++) {
        const tc_node *s = &tape->steps[k];
        if (s->op <= TC_OP_INPUT || (values_only && is_zero_product(s, first, marks)))
            marks[k] = 0;
        else if (s->op == TC_OP_STEP && marks[k])
            marks[k] = k;
        else if (marks[s->a] || (s->op == TC_OP_SCALE && first[s->a] == 0 && second[s->a] == 0))
            marks[k] = marks[s->a];
        else
            marks[k] = marks[s->b];
    }
    for (int k = 0; k < tape->output_count; k++)
        if (marks[tape->outputs[k]])
            return tape->steps[marks[tape->outputs[k]]].text;
    return NULL;
}

const char *tc_tape_corner_at(const tc_tape *tape, const double *registers, const double *sizes,
                              bool values_only, int *scratch)
{
    mark_varying(tape, TC_USES_STATE, registers, scratch);
    for (int k = tape->length - 1; k > 0; k--) {
        int u = tape->steps[k].a;
        scratch[k] = tape->steps[k].op == TC_OP_STEP && scratch[u] &&
                     fabs(registers[u]) <= ON_CORNER * sizes[u];
    }
    return reaching_an_output(tape, registers, registers, values_only, scratch);
}

const char *tc_tape_corner_between(const tc_tape *tape, const double *before, const double *after,
                                   int *scratch)
{
    for (int k = 0; k < tape->length; k++) {
        const tc_node *s = &tape->steps[k];
        scratch[k] = s->op == TC_OP_STEP && before[k] != after[k] &&
                     (s->value == JUMP || s->uses & TC_USES_STATE);
    }
    return reaching_an_output(tape, before, after, false, scratch);
}

const char *tc_tape_any_corner_between(const tc_tape *tape, const double *before,
                                       const double *after, int *scratch)
{
    for (int k = 0; k < tape->length; k++)
        scratch[k] = tape->steps[k].op == TC_OP_STEP && before[k] != after[k];
    return reaching_an_output(tape, before, after, false, scratch);
}
