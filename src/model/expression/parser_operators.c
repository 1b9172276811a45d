/* States under operators: x(t - tau), XPPAUT's delay(formula, tau), and kernels such as
 * uniform_delay. The grammar has parsed the arguments. Here they are checked, and each state is
 * replaced by the input of the graph that stands for that state under that operator. */
#include "model/expression/parser.h"

/* Visiting a node takes about as long as parsing this many characters. */
enum { WORK_OF_A_STEP = 8 };

static const char state_dependent_refusal[] =
    "state-dependent delays are not yet supported; make the delay of parameters and numbers. Its "
    "value at the equilibrium gives the same roots there, but another normal form and other orbits";

/* The d in `moment` = t - d, or -1 if `moment` is not of that form. */
static int delay_before(tc_scope *scope, int moment)
{
    tc_graph *graph = &scope->graph;
    for (int delay = TC_ZERO;; scope->work += WORK_OF_A_STEP) {
        const tc_node node = graph->nodes[moment];
        if (node.op == TC_OP_INPUT && node.uses == TC_USES_TIME)
            return delay;
        if (node.op != TC_OP_ADD && node.op != TC_OP_SUBTRACT)
            return -1;
        bool first = graph->nodes[node.a].uses & TC_USES_TIME;
        bool second = graph->nodes[node.b].uses & TC_USES_TIME;
        if (first == second || (second && node.op == TC_OP_SUBTRACT))
            return -1;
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

int tc_parser_check_time(tc_parser *p, const char *opening, int node)
{
    unsigned uses = p->graph->nodes[node].uses;
    if (uses & TC_USES_STATE && uses & TC_USES_TIME)
        return tc_parser_fail(p, opening, "%s", state_dependent_refusal);
    return node;
}

/* How the file's format writes the state with a delay. */
static const char *delayed_form(const tc_parser *p, int state)
{
    return tc_arena_printf(p->graph->arena,
                           tc_parser_reads_ode(p) ? "delay(%s, tau)" : "%s(t - delay)",
                           p->scope->model->state_names[state]);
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

/* The state at `delay`, which is -1 if it was not found. It was written from `start` up to here. */
static int delayed_state(tc_parser *p, const char *start, int state, int delay)
{
    if (p->status != TC_OK || tc_parser_exceeds_work(p))
        return TC_ZERO;
    if (delay >= 0 && p->graph->nodes[delay].uses & TC_USES_STATE)
        return tc_parser_fail(p, start, "%s", state_dependent_refusal);
    if (delay < 0 || p->graph->nodes[delay].uses & TC_USES_TIME)
        return tc_parser_fail(p, start,
                              "time-dependent delays are not yet supported; write %s "
                              "with a constant delay. That is another model: the mean of a varying "
                              "delay can give the wrong stability",
                              delayed_form(p, state));
    if (is_advance(p, delay))
        return tc_parser_fail(p, start, "a negative delay looks into the future; write %s",
                              delayed_form(p, state));
    return argument_under(p, start, state, &tc_discrete_delay, &delay);
}

int tc_parser_state_at(tc_parser *p, tc_word word, int state, const char *opening, int moment)
{
    if (!(p->graph->nodes[moment].uses & TC_USES_TIME))
        return tc_parser_fail(p, opening, "write %s for a delayed state, or %s*(...) for a product",
                              delayed_form(p, state), p->scope->model->state_names[state]);
    return delayed_state(p, word.start, state, delay_before(p->scope, moment));
}

/* Marks in scope->copies the nodes of a formula that depend on states. */
static bool mark_state_nodes(tc_scope *scope, int formula)
{
    const tc_node *nodes = scope->graph.nodes;
    if (!TC_RESERVE(scope->graph.arena, scope->copies, scope->copy_capacity, formula + 1))
        return false;
    memset(scope->copies, 0, (size_t)formula * sizeof *scope->copies);
    scope->copies[formula] = 1;
    for (int k = formula; k > 0; k--)
        if (scope->copies[k] && tc_op_operands(nodes[k].op) > 0) {
            scope->copies[nodes[k].a] = (nodes[nodes[k].a].uses & TC_USES_STATE) != 0;
            scope->copies[nodes[k].b] = (nodes[nodes[k].b].uses & TC_USES_STATE) != 0;
        }
    scope->work += (size_t)formula / WORK_OF_A_STEP;
    return true;
}

/* The argument that the operator makes of another. Only delays can be put one after the other. */
static int compose(tc_parser *p, const char *start, tc_argument argument, const tc_operator *op,
                   const int *operands)
{
    const tc_term *inner = &p->scope->model->term_list[argument.term];
    int delay = p->scope->operand_nodes[inner->first_operand];
    if (op == &tc_discrete_delay && inner->op == op)
        return delayed_state(p, start, argument.state,
                             tc_graph_binary(p->graph, TC_OP_ADD, delay, operands[0]));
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
    if (!mark_state_nodes(scope, formula))
        return tc_parser_fail(p, start, "%s", tc_status_text(TC_NO_MEMORY));
    for (int k = 0; k <= formula && p->status == TC_OK; k++) {
        tc_node node = p->graph->nodes[k];
        if (!scope->copies[k]) {
            scope->copies[k] = k;
        } else if (node.op == TC_OP_INPUT) {
            int input = node.a - scope->model->first_argument;
            scope->copies[k] = compose(p, start, scope->model->argument_list[input], op, operands);
        } else if (op != &tc_discrete_delay && !is_linear(p->graph, node)) {
            tc_parser_fail(p, start,
                           "%s of a nonlinear expression is not yet supported. The same expression "
                           "of the averaged states has the same roots, but another normal form",
                           op->name);
        } else {
            node.a = scope->copies[node.a];
            node.b = scope->copies[node.b];
            scope->copies[k] = tc_graph_add(p->graph, node);
            scope->work += WORK_OF_A_STEP;
        }
    }
    return p->status == TC_OK && !tc_parser_exceeds_work(p) ? scope->copies[formula] : TC_ZERO;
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
    if (node.op == TC_OP_INPUT && node.a - model->first_argument < model->states)
        return delayed_state(p, word.start, node.a - model->first_argument, delay);
    remark_on_formula(p, word.start);
    return p->status == TC_OK ? apply_operator(p, word.start, formula, &tc_discrete_delay, &delay)
                              : TC_ZERO;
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
