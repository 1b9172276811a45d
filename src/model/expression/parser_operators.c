/* States under operators: x(t - tau), XPPAUT's delay(formula, tau), and kernels such as
 * uniform_delay. The grammar has parsed the arguments. Here they are checked, and each state is
 * replaced by the input of the graph that stands for that state under that operator. */
#include "model/expression/parser.h"

/* Visiting a node takes about as long as parsing this many characters. */
enum { WORK_OF_A_STEP = 8 };

static const char state_dependent_refusal[] =
    "state-dependent delays are not yet supported; make the delay of parameters and numbers. Its "
    "value at the equilibrium gives the same roots there, but another normal form and other orbits";

static bool is_time(const tc_node *node)
{
    return node->op == TC_OP_INPUT && node->uses == TC_USES_TIME;
}

static bool is_sum(const tc_node *node)
{
    return node->op == TC_OP_ADD || node->op == TC_OP_SUBTRACT;
}

/* q t or t / q, as in a pantograph equation. */
static bool is_scaled_time(const tc_node *nodes, tc_node node)
{
    if (node.op == TC_OP_MULTIPLY && is_time(&nodes[node.b]))
        return nodes[node.a].uses <= TC_USES_PARAMETER;
    return (node.op == TC_OP_MULTIPLY || node.op == TC_OP_DIVIDE) && is_time(&nodes[node.a]) &&
           nodes[node.b].uses <= TC_USES_PARAMETER;
}

static int time_node(tc_scope *scope)
{
    return tc_graph_input(&scope->graph, scope->model->parameters, TC_USES_TIME);
}

/* The d in `moment` = t - d, or -1 if t is not one of the terms of `moment`. So x(1 + cos(t)), a
 * product that lacks its *, is not taken for a time. */
static int delay_before(tc_scope *scope, int moment)
{
    tc_graph *graph = &scope->graph;
    for (int delay = TC_ZERO;; scope->work += WORK_OF_A_STEP) {
        const tc_node node = graph->nodes[moment];
        if (is_time(&node))
            return delay;
        if (is_scaled_time(graph->nodes, node))
            return tc_graph_binary(
                graph, TC_OP_ADD, delay,
                tc_graph_binary(graph, TC_OP_SUBTRACT, time_node(scope), moment));
        if (!is_sum(&node))
            return -1;
        const tc_node *a = &graph->nodes[node.a];
        bool first = node.op == TC_OP_SUBTRACT || is_time(a) ||
                     (a->uses & TC_USES_TIME && !is_time(&graph->nodes[node.b]) &&
                      (is_sum(a) || !(graph->nodes[node.b].uses & TC_USES_TIME)));
        delay = tc_graph_binary(graph, node.op == TC_OP_ADD ? TC_OP_SUBTRACT : TC_OP_ADD, delay,
                                first ? node.b : node.a);
        moment = first ? node.a : node.b;
    }
}

/* Whether the delay is written as minus a parameter that is not negative, as in x(t + tau). */
static bool is_advance(const tc_parser *p, int delay)
{
    const tc_node *nodes = p->graph->nodes;
    const tc_node *operand = &nodes[nodes[delay].op == TC_OP_NEGATE ? nodes[delay].a : TC_ZERO];
    return operand->op == TC_OP_INPUT && p->scope->model->defaults[operand->a] >= 0;
}

/* How the file's format writes a delay. */
static const char *delayed_form(const tc_parser *p, tc_word word)
{
    return tc_arena_printf(p->graph->arena,
                           tc_parser_reads_ode(p) ? "delay(%.*s, tau)" : "%.*s(t - delay)",
                           word.length, word.start);
}

/* The state as an operator reads it. That was written from `start` up to here. */
static int argument_under(tc_parser *p, const char *start, int state, const tc_operator *op,
                          const int *operands)
{
    tc_model *model = p->scope->model;
    bool added = false;
    int term = tc_scope_term(p->scope, op, operands, &added);
    if (term < 0)
        return tc_parser_fail_limit(p, "a model may have at most %d different delays",
                                    TC_MAX_DELAYS);
    if (added) {
        model->term_list[term].text = tc_arena_text(&model->arena, start, (size_t)(p->at - start));
        model->term_list[term].line = p->setting->line + tc_count_lines(p->setting->text, start);
    }
    return tc_scope_argument(p->scope, state, term);
}

/* A formula varies if it depends on the states or on t. */
enum { VARYING = TC_USES_STATE | TC_USES_TIME };

static bool varies(const tc_node *node)
{
    return node->uses & VARYING;
}

/* The term of the state that an input reads. */
static const tc_term *term_of(const tc_scope *scope, const tc_node *input)
{
    const tc_model *model = scope->model;
    return &model->term_list[model->argument_list[input->a - model->first_argument].term];
}

/* Fills scope->varying with the nodes of a formula that vary, and those of its delays. */
static bool list_varying_nodes(tc_scope *scope, int formula)
{
    const tc_graph *graph = &scope->graph;
    tc_node_set *set = &scope->varying;
    set->count = 0;
    tc_node_set_add(set, graph, formula, VARYING);
    for (int k = 0; k < set->count; k++) {
        const tc_node *node = &graph->nodes[set->nodes[k]];
        if (is_time(node))
            continue;
        bool is_input = node->op == TC_OP_INPUT;
        int a = is_input ? scope->operand_nodes[term_of(scope, node)->first_operand] : node->a;
        tc_node_set_add(set, graph, a, VARYING);
        tc_node_set_add(set, graph, node->b, VARYING);
    }
    tc_node_set_sort(set);
    scope->work += (size_t)set->count;
    return TC_RESERVE(graph->arena, scope->copies, scope->copy_capacity, formula + 1) &&
           !graph->arena->failed;
}

static int copy_of(const tc_scope *scope, int node)
{
    return varies(&scope->graph.nodes[node]) ? scope->copies[node] : node;
}

/* The argument that the operator makes of another. Only delays can be put one after the other. */
static int compose(tc_parser *p, const char *start, tc_argument argument, const tc_operator *op,
                   const int *operands)
{
    const tc_term *inner = &p->scope->model->term_list[argument.term];
    if (op == &tc_discrete_delay && inner->op == op) {
        int delay = copy_of(p->scope, p->scope->operand_nodes[inner->first_operand]);
        delay = tc_graph_binary(p->graph, TC_OP_ADD, delay, operands[0]);
        return argument_under(p, start, argument.state, op, &delay);
    }
    if (argument.term == 0)
        return argument_under(p, start, argument.state, op, operands);
    return tc_parser_fail(p, start,
                          "%.200s inside %s is not yet supported; add the delay to the kernel's "
                          "own range instead",
                          inner->text, op->usage);
}

/* Whether a node that depends on states is linear in its operands that do. */
static bool is_linear(const tc_graph *graph, tc_node node)
{
    bool first = graph->nodes[node.a].uses & TC_USES_STATE;
    bool second = graph->nodes[node.b].uses & TC_USES_STATE;
    return node.op == TC_OP_ADD || node.op == TC_OP_SUBTRACT || node.op == TC_OP_NEGATE ||
           (node.op == TC_OP_MULTIPLY && first != second) || (node.op == TC_OP_DIVIDE && !second);
}

/* A copy of the formula with the operator applied to each state. A delay commutes with any
 * function, and a kernel only with a linear one. Operands precede their users, so one pass up the
 * graph makes the copy. */
static int apply_operator(tc_parser *p, const char *start, int formula, const tc_operator *op,
                          const int *operands)
{
    tc_scope *scope = p->scope;
    const tc_node *whole = &p->graph->nodes[formula];
    int input = whole->a - scope->model->first_argument;
    if (whole->op == TC_OP_INPUT && input >= 0 && input < scope->model->states)
        return argument_under(p, start, input, op, operands);
    if (!list_varying_nodes(scope, formula))
        return tc_parser_fail(p, start, "%s", tc_status_text(TC_NO_MEMORY));
    for (int j = 0; j < scope->varying.count && p->status == TC_OK; j++) {
        int k = scope->varying.nodes[j];
        tc_node node = p->graph->nodes[k];
        if (is_time(&node)) {
            scope->copies[k] = tc_graph_binary(p->graph, TC_OP_SUBTRACT, k, operands[0]);
        } else if (node.op == TC_OP_INPUT) {
            input = node.a - scope->model->first_argument;
            scope->copies[k] = compose(p, start, scope->model->argument_list[input], op, operands);
        } else if (op != &tc_discrete_delay && !is_linear(p->graph, node)) {
            tc_parser_fail(p, start,
                           "%s of a nonlinear expression is not yet supported. The same expression "
                           "of the averaged states has the same roots, but another normal form",
                           op->name);
        } else {
            node.a = copy_of(scope, node.a);
            node.b = copy_of(scope, node.b);
            scope->copies[k] = tc_graph_add(p->graph, node);
            scope->work += WORK_OF_A_STEP;
        }
    }
    return p->status == TC_OK && !tc_parser_exceeds_work(p) ? copy_of(scope, formula) : TC_ZERO;
}

static int delay_formula(tc_parser *p, tc_word word, const char *start, int formula, int delay)
{
    if (p->status != TC_OK || tc_parser_exceeds_work(p))
        return TC_ZERO;
    if (p->graph->nodes[delay].uses & TC_USES_STATE)
        return tc_parser_fail(p, start, "%s", state_dependent_refusal);
    if (is_advance(p, delay))
        return tc_parser_fail(p, start, "a negative delay looks into the future; write %s",
                              delayed_form(p, word));
    return apply_operator(p, start, formula, &tc_discrete_delay, &delay);
}

int tc_parser_formula_at(tc_parser *p, tc_word word, int formula, const char *opening, int moment)
{
    if (!varies(&p->graph->nodes[formula]))
        return tc_parser_fail(
            p, opening, "'%.*s' is constant, and takes no time; write %.*s*(...) for a product",
            word.length, word.start, word.length, word.start);
    int delay = delay_before(p->scope, moment);
    if (delay < 0)
        return tc_parser_fail(p, opening,
                              "write %s for a delayed state, or %.*s*(...) for a product",
                              delayed_form(p, word), word.length, word.start);
    return delay_formula(p, word, word.start, formula, delay);
}

/* Formulas that are compiled later, on a copy of the model, have no line and leave no remark. */
static void remark_on_formula(tc_parser *p, const char *start)
{
    tc_model *model = p->scope->model;
    if (p->status != TC_OK || p->setting->line == 0 ||
        tc_settings_find(&model->source.remarks, "formula"))
        return;
    tc_setting remark = {"formula",
                         "delay() delays this whole formula here. XPPAUT can delay only a single "
                         "state, and otherwise stops or silently computes something else",
                         p->setting->line + tc_count_lines(p->setting->text, start)};
    p->status = tc_source_remark(&model->source, remark, &model->arena);
}

int tc_parser_delay_formula(tc_parser *p, tc_word word, int formula, int delay)
{
    const tc_model *model = p->scope->model;
    const tc_node node = p->graph->nodes[formula];
    int input = node.a - model->first_argument;
    bool is_state = node.op == TC_OP_INPUT && input < model->states;
    const char *name = is_state ? model->state_names[input] : "x";
    if (!is_state)
        remark_on_formula(p, word.start);
    return delay_formula(p, (tc_word){name, (int)strlen(name)}, word.start, formula, delay);
}

int tc_parser_apply_kernel(tc_parser *p, tc_word word, const tc_operator *op, const int *arguments)
{
    bool sound = p->graph->nodes[arguments[0]].uses & TC_USES_STATE;
    for (int j = 0; j <= op->operands; j++)
        sound &= !(p->graph->nodes[arguments[j]].uses & (TC_USES_TIME | (j ? TC_USES_STATE : 0)));
    if (!sound)
        return tc_parser_fail(p, word.start,
                              "write %s, with states first, and after them only parameters and "
                              "numbers",
                              op->usage);
    return p->status == TC_OK ? apply_operator(p, word.start, arguments[0], op, arguments + 1)
                              : TC_ZERO;
}
