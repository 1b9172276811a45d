/* States under operators. The grammar has parsed the arguments, and here they are checked. A delay
 * commutes with any function, so each state in its formula is replaced by the input that stands for
 * that state at that delay. Any other operator becomes a node on top of its formula. */
#include "model/expression/parser.h"

/* Visiting a node takes about as long as parsing this many characters. */
enum { WORK_OF_A_STEP = 8 };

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

/* x(1 + cos(t)), a product that lacks its *, is not taken for a time. */
int tc_parser_delay_before(tc_parser *p, int moment)
{
    tc_scope *scope = p->scope;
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
    return operand->op == TC_OP_INPUT && operand->uses == TC_USES_PARAMETER &&
           p->scope->model->defaults[operand->a] >= 0;
}

/* How the file's format writes a delay. */
static const char *delayed_form(const tc_parser *p, tc_word word)
{
    return tc_arena_printf(p->graph->arena,
                           tc_parser_reads_ode(p) ? "delay(%.*s, tau)" : "%.*s(t - delay)",
                           word.length, word.start);
}

/* The term that was written from `start` up to here. */
static int term_written(tc_parser *p, const char *start, tc_term_key key)
{
    tc_model *model = p->scope->model;
    int known = model->terms;
    int term = tc_scope_term(p->scope, key, NULL, 0);
    if (term < 0)
        return tc_parser_fail_limit(p, "a model may have at most %d different delays",
                                    TC_MAX_DELAYS);
    if (term == known) {
        model->term_list[term].text = tc_arena_text(&model->arena, start, (size_t)(p->at - start));
        model->term_list[term].line = p->setting->line + tc_count_lines(p->setting->text, start);
    }
    return term;
}

/* A formula varies if it depends on the states or on t. */
enum { VARYING = TC_USES_STATE | TC_USES_TIME };

static bool varies(const tc_node *node)
{
    return node->uses & VARYING;
}

static tc_argument argument_of(const tc_scope *scope, const tc_node *input)
{
    return scope->model->argument_list[input->a - scope->model->first_argument];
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
        int a = is_input ? scope->keys[argument_of(scope, node).term].operands[0] : node->a;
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

/* An argument is a state or its derivative, at some delay. Its own delay has been copied. */
static int delay_argument(tc_parser *p, const char *start, tc_argument argument, int delay)
{
    tc_term_key key = p->scope->keys[argument.term];
    if (key.op != &tc_discrete_delay)
        key = (tc_term_key){.op = &tc_discrete_delay, .inner = argument.term};
    key.operands[0] =
        tc_graph_binary(p->graph, TC_OP_ADD, copy_of(p->scope, key.operands[0]), delay);
    return tc_scope_argument(p->scope, argument.state, term_written(p, start, key));
}

/* A copy of the formula with each state delayed. Operands precede their users, so one pass up the
 * graph makes it. */
static int apply_delay(tc_parser *p, const char *start, int formula, int delay)
{
    tc_scope *scope = p->scope;
    const tc_node *whole = &p->graph->nodes[formula];
    int input = whole->a - scope->model->first_argument;
    if (whole->op == TC_OP_INPUT && input >= 0 && input < scope->model->states)
        return delay_argument(p, start, argument_of(scope, whole), delay);
    if (!list_varying_nodes(scope, formula))
        return tc_parser_fail(p, start, "%s", tc_status_text(TC_NO_MEMORY));
    for (int j = 0; j < scope->varying.count && p->status == TC_OK; j++) {
        int k = scope->varying.nodes[j];
        tc_node node = p->graph->nodes[k];
        if (is_time(&node)) {
            scope->copies[k] = tc_graph_binary(p->graph, TC_OP_SUBTRACT, k, delay);
        } else if (node.op == TC_OP_INPUT) {
            scope->copies[k] = delay_argument(p, start, argument_of(scope, &node), delay);
        } else if (node.op == TC_OP_OPERATOR && varies(&p->graph->nodes[delay])) {
            tc_parser_fail(p, start, "a delay that varies cannot be applied to %.200s",
                           scope->model->term_list[tc_operator_term(&node)].text);
        } else {
            node.a = copy_of(scope, node.a);
            node.b = copy_of(scope, node.b);
            scope->copies[k] = tc_graph_add(p->graph, node);
            scope->work += WORK_OF_A_STEP;
        }
    }
    return p->status == TC_OK && !tc_parser_exceeds_work(p) ? copy_of(scope, formula) : TC_ZERO;
}

static bool refuse_lag(tc_parser *p, const char *start, int node)
{
    if (p->graph->nodes[node].uses & (TC_USES_LAG | TC_USES_LAGGED_STATE))
        tc_parser_fail(p, start,
                       "this cannot act on the variable of an integral; apply it to the whole "
                       "integral instead");
    return p->status != TC_OK;
}

static int delay_formula(tc_parser *p, tc_word word, const char *start, int formula, int delay)
{
    bool in_integral = p->graph->nodes[delay].uses & TC_USES_LAG;
    if (in_integral)
        delay = tc_parser_split_lag(p, start, delay);
    if (refuse_lag(p, start, formula) || refuse_lag(p, start, delay) || tc_parser_exceeds_work(p))
        return TC_ZERO;
    if (is_advance(p, delay))
        return tc_parser_fail(p, start, "a negative delay looks into the future; write %s",
                              delayed_form(p, word));
    int delayed = delay == TC_ZERO ? formula : apply_delay(p, start, formula, delay);
    return in_integral ? tc_parser_lagged_formula(p, delayed) : delayed;
}

int tc_parser_formula_at(tc_parser *p, tc_word word, int formula, const char *opening, int moment)
{
    if (!varies(&p->graph->nodes[formula]))
        return tc_parser_fail(
            p, opening, "'%.*s' is constant, and takes no time; write %.*s*(...) for a product",
            word.length, word.start, word.length, word.start);
    int delay = tc_parser_delay_before(p, moment);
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

int tc_parser_derivative(tc_parser *p, tc_word word, int state)
{
    if (*p->at == '\'')
        return tc_parser_fail(p, word.start,
                              "the right-hand side may have no higher derivative of %.*s than its "
                              "equation gives",
                              word.length, word.start);
    return tc_scope_argument(p->scope, state,
                             term_written(p, word.start, (tc_term_key){.op = &tc_derivative}));
}

int tc_parser_operate(tc_parser *p, const char *start, int formula, tc_term_key key)
{
    if (refuse_lag(p, start, formula))
        return TC_ZERO;
    return tc_graph_operator(p->graph, term_written(p, start, key), formula);
}

static int operate_in_space(tc_parser *p, tc_word word, const tc_operator *op, int formula)
{
    if (p->scope->wave_number == TC_ZERO)
        return tc_parser_fail(p, word.start, "%.*s needs a domain, such as %s", word.length,
                              word.start,
                              p->scope->model->source.is_dde
                                  ? "domain: length = pi, boundary = neumann"
                                  : "domain = { length = \"pi\"; boundary = \"neumann\"; };");
    return tc_parser_operate(p, word.start, formula,
                             (tc_term_key){.op = op, .operands = {p->scope->wave_number}});
}

int tc_parser_apply_operator(tc_parser *p, tc_word word, const tc_operator *op,
                             const int *arguments)
{
    tc_term_key key = {.op = op};
    bool sound = p->graph->nodes[arguments[0]].uses & (TC_USES_STATE | TC_USES_LAGGED_STATE);
    for (int j = 0; !op->spatial && j < op->operands; j++) {
        key.operands[j] = arguments[j + 1];
        sound &= p->graph->nodes[key.operands[j]].uses <= TC_USES_PARAMETER;
    }
    if (!sound)
        return tc_parser_fail(p, word.start, "write %s, with a formula of the states first%s",
                              op->usage,
                              op->spatial ? "" : ", and after it only parameters and numbers");
    return op->spatial ? operate_in_space(p, word, op, arguments[0])
                       : tc_parser_operate(p, word.start, arguments[0], key);
}

int tc_parser_diffusing_state(const tc_parser *p, tc_word word)
{
    size_t length = (size_t)word.length;
    size_t before = length > 5 && strncmp(word.start, "Delta", 5) == 0 ? 5 : 0;
    size_t after = !before && length > 3 && strncmp(word.start + length - 3, "_xx", 3) == 0 ? 3 : 0;
    int state = -1;
    if (!p->scope->model || before + after == 0)
        return -1;
    tc_name_kind kind =
        tc_model_find(p->scope->model, word.start + before, length - before - after, &state);
    return kind == TC_NAME_STATE ? state : -1;
}

/* div(a grad b) = (laplacian(a b) + a laplacian(b) - b laplacian(a)) / 2. On a grid that is the
 * conservative difference formula, with the mean of a between two points. */
int tc_parser_div_grad(tc_parser *p, tc_word word, int a, int b)
{
    tc_graph *graph = p->graph;
    int of_b = operate_in_space(p, word, &tc_laplacian, b);
    int sum = tc_graph_binary(graph, TC_OP_MULTIPLY, a, of_b);
    if (!(graph->nodes[a].uses & TC_USES_STATE))
        return sum;
    int of_a = operate_in_space(p, word, &tc_laplacian, a);
    int of_product =
        operate_in_space(p, word, &tc_laplacian, tc_graph_binary(graph, TC_OP_MULTIPLY, a, b));
    sum = tc_graph_binary(graph, TC_OP_SUBTRACT, sum,
                          tc_graph_binary(graph, TC_OP_MULTIPLY, b, of_a));
    sum = tc_graph_binary(graph, TC_OP_ADD, sum, of_product);
    return tc_graph_binary(graph, TC_OP_MULTIPLY, tc_graph_exact(graph, 0.5), sum);
}
