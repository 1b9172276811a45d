/* From the text of the equations to the tapes of f and its derivatives. */
#include "model/companion.h"
#include "model/expression/corners.h"
#include "model/expression/derive.h"
#include "model/expression/expression.h"
#include "model/expression/plain.h"
#include "model/jacobian.h"
#include "model/kernels.h"
#include "model/kinds.h"
#include "model/rewrite.h"
#include "model/terms.h"
#include "model/values.h"
#include "model/xppaut.h"

/* Sparse factors are the cheaper from so many states on, if at most this share of the places is
 * used. */
enum { FEWEST_SPARSE_STATES = 24, MOST_DENSE_DELAYED_STATES = 200 };
static const double SPARSE_SHARE = 1.0 / 6;

typedef struct compiler {
    tc_model *model;
    tc_scope scope;
    tc_arena scratch;
    int *equations;                 /* the node of each */
    int *first_order, *third_order; /* the same, rewritten */
    int *steady_operands;           /* likewise, to first order */
    tc_error *error;
} compiler;

/* Those that are needed go first, in the file's order, so that a long chain of them does not nest.
 */
static tc_status parse_definitions(compiler *c)
{
    const bool *needed = tc_scope_needed_definitions(&c->scope);
    tc_status status = needed ? TC_OK : TC_NO_MEMORY;
    for (int k = 0, node = 0; status == TC_OK && k < c->model->source.definitions.count; k++)
        if (needed[k])
            status = tc_expression_definition(&c->scope, k, &node, c->error);
    return status;
}

/* The others are checked for mistakes, and their delays do not become the model's. */
static tc_status check_unused_definitions(compiler *c)
{
    tc_model *model = c->model;
    int terms = model->terms;
    int operands = model->operand_count;
    int arguments = model->arguments;
    tc_status status = TC_OK;
    for (int k = 0, node = 0; status == TC_OK && k < model->source.definitions.count; k++)
        status = tc_expression_definition(&c->scope, k, &node, c->error);
    model->terms = terms;
    model->operand_count = operands;
    model->arguments = arguments;
    return status;
}

/* Each part of a linear system must be an expression of parameters by itself, and the terms keep
 * the order of its delays. */
static tc_status parse_linear_parts(compiler *c)
{
    tc_model *model = c->model;
    const tc_source *source = &model->source;
    tc_status status = TC_OK;
    int node = TC_ZERO;
    for (int k = 0; status == TC_OK && k < source->delays.count; k++) {
        const tc_setting *delay = &source->delays.items[k];
        const char *text = tc_arena_printf(
            &model->arena, delay->text[tc_token_length(delay->text)] ? "x(t-(%s))" : "x(t-%s)",
            delay->text);
        status = tc_expression_parse(&c->scope, delay, TC_USES_PARAMETER, &node, c->error);
        tc_scope_term(&c->scope, (tc_term_key){.op = &tc_discrete_delay, .operands = {node}}, text,
                      delay->line);
    }
    for (int k = 0; status == TC_OK && k < source->coefficients.count; k++)
        status = tc_expression_parse(&c->scope, &source->coefficients.items[k], TC_USES_PARAMETER,
                                     &node, c->error);
    return status;
}

static tc_status parse_equations(compiler *c)
{
    tc_model *model = c->model;
    c->equations = TC_NEW(&c->scratch, int, model->states);
    TC_TRY(tc_arena_status(&c->scratch));
    TC_TRY(tc_kinds_parse(&c->scope, c->error));
    TC_TRY(parse_definitions(c));
    TC_TRY(parse_linear_parts(c));
    if (model->source.characteristic.text)
        TC_TRY(tc_companion_parse(&c->scope, c->equations, c->error));
    for (int i = 0; i < model->states && !model->source.characteristic.text; i++)
        TC_TRY(tc_expression_parse(&c->scope, &model->source.equations.items[i],
                                   TC_USES_PARAMETER | TC_USES_STATE | TC_USES_TIME,
                                   &c->equations[i], c->error));
    model->typed_terms = model->terms;
    model->typed_arguments = model->arguments;
    model->discrete = tc_model_require_discrete(model, "", NULL) == TC_OK;
    return TC_OK;
}

static int *images_of(const int *nodes, int count, const int *images, tc_arena *arena)
{
    int *made = TC_NEW(arena, int, count);
    for (int k = 0; made && k < count; k++)
        made[k] = images ? images[nodes[k]] : nodes[k];
    return made;
}

static tc_status rewrite_equations(compiler *c)
{
    tc_model *m = c->model;
    tc_scope *scope = &c->scope;
    int count = scope->graph.count;
    const int *third = m->discrete ? NULL : tc_rewrite_to_third_order(scope, count);
    for (int i = 0; i < m->states; i++)
        if (m->left_sides[i] > 0)
            tc_scope_argument(scope, i, m->left_sides[i]);
    const int *first = tc_rewrite_to_first_order(scope, count);
    c->third_order = images_of(c->equations, m->states, third, &c->scratch);
    c->first_order = images_of(c->equations, m->states, first, &c->scratch);
    c->steady_operands = images_of(scope->operand_nodes, m->operand_count, first, &c->scratch);
    TC_TRY(tc_arena_status(&c->scratch));
    for (int i = 0; i < m->states; i++)
        if (m->left_sides[i] > 0)
            c->first_order[i] = tc_graph_binary(&scope->graph, TC_OP_SUBTRACT, c->first_order[i],
                                                tc_scope_argument(scope, i, m->left_sides[i]));
    return scope->graph.status;
}

static tc_status compile_terms(compiler *c)
{
    tc_model *m = c->model;
    int *lags = TC_NEW(&c->scratch, int, m->operand_count);
    int count = 0;
    TC_TRY(tc_arena_status(&c->scratch));
    for (int k = 0; k < m->terms; k++)
        for (int j = 0; j < m->term_list[k].op->lag_operands; j++)
            lags[count++] = c->scope.keys[k].operands[j];
    TC_TRY(tc_kernels_compile(&c->scope, &m->arena, c->error));
    TC_TRY(tc_tape_compile(&m->lags, &c->scope.graph, lags, count, &m->arena));
    return tc_tape_compile(&m->operands, &c->scope.graph, c->scope.operand_nodes, m->operand_count,
                           &m->arena);
}

static tc_status compile_history(compiler *c)
{
    tc_model *model = c->model;
    int *nodes = TC_NEW(&c->scratch, int, model->states);
    model->has_history = TC_NEW(&model->arena, bool, model->states);
    if (!nodes || !model->has_history)
        return TC_NO_MEMORY;
    for (int k = 0; k < model->source.history.count; k++) {
        const tc_setting *setting = &model->source.history.items[k];
        int i = tc_model_state(model, setting->name, c->error);
        if (i < 0)
            return tc_model_blame(model, setting, TC_BAD_INPUT, c->error);
        model->has_history[i] = true;
        tc_status status =
            tc_expression_parse(&c->scope, setting, tc_history_uses(model), &nodes[i], c->error);
        if (status != TC_OK)
            return status;
    }
    return tc_tape_compile(&model->history, &c->scope.graph, nodes, model->states, &model->arena);
}

static tc_status find_pattern(compiler *c)
{
    tc_model *m = c->model;
    int n = m->states;
    int *rows = TC_NEW(&c->scratch, int, m->entries);
    int *columns = TC_NEW(&c->scratch, int, m->entries);
    TC_TRY(tc_arena_status(&c->scratch));
    for (int e = 0; e < m->entries; e++) {
        rows[e] = m->entry_list[e].row;
        columns[e] = m->entry_list[e].column;
    }
    TC_TRY(tc_pattern_make(&m->pattern, n, m->entries, rows, columns, &m->arena));
    for (int e = 0; e < m->entries; e++)
        m->entry_list[e].slot = tc_pattern_slot(&m->pattern, rows[e], columns[e]);
    bool thin = n >= FEWEST_SPARSE_STATES && m->pattern.count <= SPARSE_SHARE * n * n;
    m->sparse = tc_model_is_large(m) ||
                (tc_model_is_retarded(m) && (thin || n > MOST_DENSE_DELAYED_STATES));
    return tc_model_is_large(m) ? TC_OK
                                : tc_pattern_make(&m->full_pattern, n, 0, NULL, NULL, &m->arena);
}

/* The third derivative is most often the one that is too large, and so comes before the variation.
 */
static tc_status compile_higher_derivatives(tc_model *m, const tc_tape *f, tc_arena *scratch)
{
    tc_tape first;
    TC_TRY(tc_tape_differentiate(&first, f, TC_USES_STATE, m->block, scratch));
    TC_TRY(tc_tape_differentiate(&m->second, &first, TC_USES_STATE, 2 * m->block, &m->arena));
    tc_arena_release(scratch);
    TC_TRY(tc_tape_differentiate(&m->third, &m->second, TC_USES_STATE, 3 * m->block, &m->arena));
    return tc_tape_differentiate(&m->variation, &m->jacobian, TC_USES_PARAMETER | TC_USES_STATE,
                                 m->block, &m->arena);
}

static tc_status compile_equations(compiler *c, tc_tape *to_third_order)
{
    tc_model *m = c->model;
    const tc_graph *graph = &c->scope.graph;
    TC_TRY(tc_tape_compile(&m->equations, graph, c->equations, m->states, &m->arena));
    m->has_corners = tc_tape_has_steps(&m->equations) || tc_tape_has_steps(&m->operands);
    m->autonomous =
        !tc_tape_reads(&m->equations, m->parameters) && !tc_tape_reads(&m->operands, m->parameters);
    m->rhs = *to_third_order = m->equations;
    if (m->discrete)
        return TC_OK;
    TC_TRY(tc_tape_compile(&m->rhs, graph, c->first_order, m->states, &m->arena));
    return tc_tape_compile(to_third_order, graph, c->third_order, m->states, &m->arena);
}

static tc_status compile_tapes(compiler *c)
{
    tc_model *m = c->model;
    tc_tape to_third_order;
    TC_TRY(rewrite_equations(c));
    TC_TRY(compile_terms(c));
    TC_TRY(compile_equations(c, &to_third_order));
    TC_TRY(tc_jacobian_compile(m, &c->scope.graph, c->first_order, c->steady_operands, &m->arena));
    TC_TRY(find_pattern(c));
    TC_TRY(tc_kinds_check(m, c->error));
    if (!m->source.is_ode)
        TC_TRY(check_unused_definitions(c));
    TC_TRY(compile_history(c));
    if (m->source.is_ode)
        TC_TRY(tc_xppaut_check(&c->scope, c->error));
    tc_arena_release(&c->scratch); /* with the graph: the rest is made from tapes */
    TC_TRY(compile_higher_derivatives(m, &to_third_order, &c->scratch));
    const tc_tape *tapes[] = {&m->equations, &m->jacobian, &m->variation,
                              &m->second,    &m->third,    &m->history};
    for (size_t k = 0; k < sizeof tapes / sizeof(tc_tape *); k++)
        if (tapes[k]->length > m->longest_tape)
            m->longest_tape = tapes[k]->length;
    return TC_OK;
}

tc_status tc_model_compile(tc_model *model, tc_error *error)
{
    compiler c = {.model = model, .error = error};
    if (model->source.characteristic.text)
        TC_TRY(tc_companion_add_states(model, error));
    TC_TRY(tc_model_read_values(model, error));
    tc_status status = tc_scope_init(&c.scope, model, &c.scratch);
    if (status == TC_OK)
        status = parse_equations(&c);
    if (status == TC_OK)
        status = compile_tapes(&c);
    if (status == TC_TOO_LARGE && error && !error->message[0])
        tc_error_set(error,
                     "%s: the equations and their derivatives may have at most %d operations",
                     model->source.path, TC_MAX_NODES);
    if (status == TC_OK)
        status = tc_model_check_delays(model, model->defaults, error);
    tc_arena_release(&c.scratch);
    return status;
}
