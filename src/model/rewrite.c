/* To first order, an operator L with the gain m = g(0) acts on a formula a as
 *
 *     L a(x) = m a(x) + a(x + L x - m x) - a(x),
 *
 * which is a(L x) for a kernel of mass 1. A delay d0 + e, whose part e vanishes at the equilibrium,
 * acts to third order as
 *
 *     x(t - d0 - e) = x(t - d0) - e x'(t - d0) + e^2 x''(t - d0) / 2. */
#include "model/rewrite.h"

#include "model/expression/arithmetic.h"
#include "operator/general_kernel.h"

typedef struct application {
    tc_scope *scope;
    int term, gain;
} application;

/* A term that comes of rewriting is described by the one that it comes from. */
static int derived_term(tc_scope *scope, tc_term_key key, int origin)
{
    const tc_term *from = &scope->model->term_list[origin];
    int term = tc_scope_term(scope, key, from->text, from->line);
    if (term < 0 && scope->graph.status == TC_OK)
        scope->graph.status = TC_TOO_LARGE;
    return term < 0 ? 0 : term;
}

static int operated_argument(const application *at, tc_node input)
{
    tc_scope *scope = at->scope;
    tc_argument argument = scope->model->argument_list[input.a - scope->model->first_argument];
    tc_term_key key = scope->keys[at->term];
    key.inner = argument.term;
    return tc_scope_argument(scope, argument.state, derived_term(scope, key, at->term));
}

/* x + L x - m x */
static int shifted_argument(void *context, tc_node input)
{
    const application *at = context;
    tc_graph *graph = &at->scope->graph;
    int operated = operated_argument(at, input);
    int x = tc_graph_add(graph, input);
    return at->gain == TC_ONE
               ? operated
               : tc_graph_plus(graph, x,
                               tc_graph_minus(graph, operated, tc_graph_times(graph, at->gain, x)));
}

static int operate_on_arguments(tc_scope *scope, int term, int formula)
{
    tc_graph *graph = &scope->graph;
    const tc_term *t = &scope->model->term_list[term];
    application at = {scope, term, t->op->gain == TC_GAIN_ONE ? TC_ONE : TC_ZERO};
    if (t->op->gain == TC_GAIN_OF_KERNEL)
        at.gain = tc_graph_input(graph, t->mass_input, TC_USES_PARAMETER);
    const tc_node whole = graph->nodes[formula];
    if (whole.op == TC_OP_INPUT && whole.uses == TC_USES_STATE)
        return operated_argument(&at, whole);
    int shifted = tc_scope_substitute(scope, formula, TC_USES_STATE, shifted_argument, &at);
    return at.gain == TC_ONE ? shifted
                             : tc_graph_plus(graph, tc_graph_times(graph, at.gain, formula),
                                             tc_graph_minus(graph, shifted, formula));
}

/* The node on the images of its operands. */
static int rebuilt(tc_graph *graph, int k, const int *images)
{
    tc_node node = graph->nodes[k];
    if (tc_op_operands(node.op) == 0 || (images[node.a] == node.a && images[node.b] == node.b))
        return k;
    node.a = images[node.a];
    node.b = images[node.b];
    return tc_graph_add(graph, node);
}

static const int *replace_operators(tc_scope *scope, int count)
{
    tc_graph *graph = &scope->graph;
    int *images = TC_NEW(graph->arena, int, count);
    for (int k = 0; images && k < count; k++) {
        const tc_node node = graph->nodes[k];
        images[k] = node.op == TC_OP_OPERATOR
                        ? operate_on_arguments(scope, tc_operator_term(&node), images[node.a])
                        : rebuilt(graph, k, images);
    }
    return images;
}

/* Gives each term its place in a linearization, and each kernel its mass among the inputs. */
static void lay_out_terms(tc_model *model)
{
    model->block = model->first_argument + model->arguments;
    model->value_count = model->operand_count;
    for (tc_term *term = model->term_list; term < model->term_list + model->terms; term++) {
        term->first_value = term->first_operand;
        if (term->op->gain == TC_GAIN_OF_KERNEL) {
            term->mass_input = model->block++;
            term->first_value = model->value_count;
            model->value_count += TC_KERNEL_TABLE_LENGTH;
        }
    }
}

/* The masses follow the arguments, to which rewriting adds. So a first pass only finds the
 * arguments.
 */
const int *tc_rewrite_to_first_order(tc_scope *scope, int count)
{
    const int *images = replace_operators(scope, count);
    lay_out_terms(scope->model);
    return scope->model->value_count > scope->model->operand_count ? replace_operators(scope, count)
                                                                   : images;
}

static int expand_in_delay(tc_scope *scope, int x, int term, int delay)
{
    tc_graph *graph = &scope->graph;
    int derivative = derived_term(scope, (tc_term_key){.op = &tc_derivative}, term);
    int e = tc_graph_minus(graph, delay, tc_graph_unary(graph, TC_OP_FROZEN, delay));
    int slope = tc_graph_operator(graph, derivative, x);
    int curvature = tc_graph_operator(graph, derivative, slope);
    int half = tc_graph_times(graph, tc_graph_exact(graph, 0.5), e);
    return tc_graph_minus(
        graph, x,
        tc_graph_times(graph, e,
                       tc_graph_minus(graph, slope, tc_graph_times(graph, half, curvature))));
}

const int *tc_rewrite_to_third_order(tc_scope *scope, int count)
{
    const tc_model *model = scope->model;
    tc_graph *graph = &scope->graph;
    int *images = TC_NEW(graph->arena, int, count);
    for (int k = 0; images && k < count; k++) {
        const tc_node node = graph->nodes[k];
        bool is_argument = node.op == TC_OP_INPUT && node.uses == TC_USES_STATE;
        int term = is_argument ? model->argument_list[node.a - model->first_argument].term : 0;
        images[k] = model->term_list[term].state_dependent
                        ? expand_in_delay(scope, k, term, images[scope->keys[term].operands[0]])
                        : rebuilt(graph, k, images);
    }
    return images;
}
