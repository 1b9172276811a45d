/* What a name in an expression stands for: a state, perhaps delayed, a parameter, a definition or a
 * call. */
#include "model/expression/parser.h"

/* Each takes about as long as parsing this many characters. */
enum { WORK_OF_A_STEP = 8, WORK_OF_A_CALL = 64 };

static const char state_dependent_refusal[] =
    "state-dependent delays are not yet supported; make the delay of parameters and numbers. Its "
    "value at the equilibrium gives the same roots there, but another normal form and other orbits";
static const char explicit_time_refusal[] =
    "explicit t is not supported; use t only in a delayed state. A forcing's mean is no "
    "substitute: "
    "it can give the wrong stability. To simulate a forcing cos(w*t), add states with c' = -w*s "
    "and "
    "s' = w*c and the history c = cos(w*t), s = sin(w*t), and write c; the roots of that model say "
    "nothing of the forced one";

/* Calls, and definitions that hold t, are worked through at each use. A matrix is read twice. */
static bool is_overworked(tc_parser *p)
{
    if (p->scope->work <= (size_t)2 * TC_MAX_EXPANDED_MIB << 20)
        return false;
    tc_parser_fail_limit(p,
                         "written out in full, the equations are longer than the limit of %d MiB",
                         TC_MAX_EXPANDED_MIB);
    return true;
}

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

/* The rest of a bracket in which t may stand. */
static int parse_time(tc_parser *p, const char *opening)
{
    unsigned allowed = p->allowed;
    p->allowed |= TC_USES_TIME;
    int node = tc_parse_sum(p);
    p->allowed = allowed;
    tc_parser_close(p, opening);
    if (p->graph->nodes[node].uses & TC_USES_STATE && p->graph->nodes[node].uses & TC_USES_TIME)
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
    if (p->status != TC_OK || is_overworked(p))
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

static int parse_state(tc_parser *p, tc_word word, int state)
{
    const char *name = p->scope->model->state_names[state];
    if (!(p->allowed & TC_USES_STATE))
        return tc_parser_fail(p, word.start,
                              "the state '%s' cannot be used here; use %sparameters and numbers",
                              name, p->allowed & TC_USES_TIME ? "t, " : "");
    if (tc_parser_peek(p) != '(')
        return tc_scope_argument(p->scope, state, 0);
    const char *opening = p->at++;
    int moment = parse_time(p, opening);
    if (!(p->graph->nodes[moment].uses & TC_USES_TIME))
        return tc_parser_fail(p, opening, "write %s for a delayed state, or %s*(...) for a product",
                              delayed_form(p, state), name);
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
    return p->status == TC_OK && !is_overworked(p) ? scope->copies[formula] : TC_ZERO;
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

/* XPPAUT's delay(x, tau), where x may be any formula of the states. */
static int parse_delay_call(tc_parser *p, tc_word word)
{
    const tc_model *model = p->scope->model;
    const char *opening = p->at++;
    int first = tc_parse_sum(p);
    const tc_node node = p->graph->nodes[first];
    if (!(node.uses & TC_USES_STATE) || node.uses & TC_USES_TIME || !tc_parser_accept(p, ","))
        return tc_parser_fail(
            p, word.start,
            "delay takes a state and a time, as in delay(x, tau); in place of the "
            "state there may be a formula of states, without t");
    int delay = parse_time(p, opening);
    if (node.op == TC_OP_INPUT && node.a - model->first_argument < model->states)
        return delayed_state(p, word.start, node.a - model->first_argument, delay);
    remark_on_formula(p, word.start);
    return p->status == TC_OK ? apply_operator(p, word.start, first, &tc_discrete_delay, &delay)
                              : TC_ZERO;
}

static void parse_arguments(tc_parser *p, tc_word word, int arity, int *arguments)
{
    const char *opening = p->at++;
    int count = 0;
    do {
        int node = tc_parse_sum(p);
        if (count < arity)
            arguments[count] = node;
        count++;
    } while (tc_parser_accept(p, ","));
    tc_parser_close(p, opening);
    if (count != arity)
        tc_parser_fail(p, word.start, "%.*s takes %d argument%s, and is given %d", word.length,
                       word.start, arity, arity == 1 ? "" : "s", count);
}

static int call_operator(tc_parser *p, tc_word word, const tc_operator *op)
{
    int arguments[1 + TC_MOST_OPERANDS] = {0};
    parse_arguments(p, word, 1 + op->operands, arguments);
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

/* Passes on the node of a definition or a call, if it may be used here. */
static int admit(tc_parser *p, tc_word word, int node)
{
    unsigned forbidden = p->graph->nodes[node].uses & ~p->allowed;
    if (forbidden & TC_USES_TIME)
        return tc_parser_fail(p, word.start, "'%.*s' depends on t, and %s", word.length, word.start,
                              explicit_time_refusal);
    if (forbidden)
        return tc_parser_fail(p, word.start,
                              "'%.*s' depends on the states, which cannot be used here",
                              word.length, word.start);
    return node;
}

static int fail_circle(tc_parser *p, tc_word word)
{
    return tc_parser_fail(p, word.start, "'%.*s' is defined in terms of itself; break the circle",
                          word.length, word.start);
}

static int use_definition(tc_parser *p, tc_word word, int index)
{
    if (p->scope->definition_nodes[index] == TC_BEING_PARSED)
        return fail_circle(p, word);
    if (tc_parser_peek(p) == '(')
        return tc_parser_fail(p, p->at,
                              "a definition takes no argument; write %.*s*(...) for a product, or "
                              "put the delay on the states inside it",
                              word.length, word.start);
    int node = TC_ZERO;
    p->status = tc_expression_definition(p->scope, index, &node, p->error);
    return admit(p, word, node);
}

/* A name for a call, by which it is found when it is made again. */
static const char *name_call(tc_arena *arena, int function, int arity, const int *arguments)
{
    char name[12 * (TC_MAX_FORMALS + 1)];
    int length = sprintf(name, "%x", (unsigned)function);
    for (int k = 0; k < arity; k++)
        length += sprintf(name + length, ",%x", (unsigned)arguments[k]);
    return tc_arena_text(arena, name, (size_t)length);
}

/* Parses the function's body with its formal arguments bound to nodes: once for each set of them.
 */
static int call_user_function(tc_parser *p, tc_word word, int index)
{
    tc_scope *scope = p->scope;
    const tc_source *source = &scope->model->source;
    int actuals[TC_MAX_FORMALS] = {0};
    tc_parser body = *p;
    body.setting = &source->functions.items[index];
    body.allowed = TC_USES_PARAMETER | TC_USES_STATE | TC_USES_TIME;
    body.formals = &source->formals[index];
    body.actuals = actuals;
    if (tc_parser_peek(p) != '(')
        return tc_parser_fail(p, word.start, "%s is a function; write %s(...)", body.setting->name,
                              body.setting->name);
    parse_arguments(p, word, body.formals->count, actuals);
    if (scope->being_called[index])
        return fail_circle(p, word);
    scope->work += WORK_OF_A_CALL;
    if (p->status != TC_OK || is_overworked(p))
        return TC_ZERO;
    const char *call = name_call(p->graph->arena, index, body.formals->count, actuals);
    int node = tc_names_find(&scope->calls, call, strlen(call));
    if (node < 0) {
        scope->being_called[index] = true;
        node = tc_parse_whole(&body);
        scope->being_called[index] = false;
        p->status = body.status == TC_OK ? tc_names_set(&scope->calls, call, node, p->graph->arena)
                                         : body.status;
    }
    return admit(p, word, node);
}

static int call_built_in(tc_parser *p, tc_word word)
{
    int arguments[2] = {0};
    int function = tc_parser_function(p, word);
    parse_arguments(p, word, tc_function_arity(function), arguments);
    return tc_function_call(p->graph, function, arguments);
}

static int parse_undefined(tc_parser *p, tc_word word)
{
    if (tc_parser_word_is(p, word, "pi"))
        return tc_graph_add(p->graph, (tc_node){.op = TC_OP_PI});
    if (!tc_parser_word_is(p, word, "t") || !p->scope->model)
        return tc_parser_fail_unknown(p, word);
    if (!(p->allowed & TC_USES_TIME))
        return tc_parser_fail(p, word.start, "%s", explicit_time_refusal);
    return tc_graph_input(p->graph, p->scope->model->parameters, TC_USES_TIME);
}

int tc_parse_name(tc_parser *p)
{
    size_t length = tc_name_length(p->at);
    const tc_word word = {p->at, (int)length};
    const tc_model *model = p->scope->model;
    p->at += length;
    int index = tc_formal_index(p->formals, word.start, length);
    if (index >= 0)
        return p->actuals[index];
    tc_name_kind kind = model ? tc_model_find(model, word.start, length, &index) : TC_NAME_UNKNOWN;
    if (kind == TC_NAME_STATE)
        return parse_state(p, word, index);
    if (kind == TC_NAME_FUNCTION)
        return call_user_function(p, word, index);
    bool called = tc_parser_peek(p) == '(';
    if (called && tc_parser_reads_ode(p) && tc_parser_word_is(p, word, "delay"))
        return parse_delay_call(p, word);
    if (called && tc_parser_function(p, word) >= 0)
        return call_built_in(p, word);
    if (called && model && kind == TC_NAME_UNKNOWN && tc_operator_named(word.start, length))
        return call_operator(p, word, tc_operator_named(word.start, length));
    if (kind == TC_NAME_UNKNOWN)
        return parse_undefined(p, word);
    if (kind == TC_NAME_DEFINITION)
        return use_definition(p, word, index);
    return tc_graph_input(p->graph, index, TC_USES_PARAMETER);
}
