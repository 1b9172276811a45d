#include "model/kinds.h"

#include "model/expression/expression.h"
#include "model/terms.h"
#include "model/values.h"

/* The states of a Dirichlet problem are 0 on the boundary, and so everywhere if they are uniform.
 */
static tc_status guess_zero(tc_model *model, tc_error *error)
{
    for (int i = 0; model->guess && i < model->states; i++)
        if (fabs(model->guess[i]) > 0)
            return TC_FAIL(error, TC_BAD_INPUT, "%s:%d: %s", model->source.path,
                           model->source.equilibrium.line, TC_NOT_UNIFORM_ADVICE);
    model->guess = TC_NEW(&model->arena, double, model->states);
    return tc_arena_status(&model->arena);
}

static tc_status parse_domain(tc_scope *scope, tc_error *error)
{
    tc_model *model = scope->model;
    tc_graph *graph = &scope->graph;
    const char *boundary = tc_settings_find(&model->source.domain, "boundary")->text;
    model->boundary = strcmp(boundary, "neumann") == 0     ? TC_NEUMANN
                      : strcmp(boundary, "dirichlet") == 0 ? TC_DIRICHLET
                                                           : TC_PERIODIC;
    int length = TC_ONE;
    TC_TRY(tc_expression_parse(scope, tc_settings_find(&model->source.domain, "length"),
                               TC_USES_PARAMETER, &length, error));
    int half_waves = tc_graph_exact(graph, model->boundary == TC_PERIODIC ? 2 : 1);
    int angle = tc_graph_binary(graph, TC_OP_MULTIPLY, half_waves,
                                tc_graph_add(graph, (tc_node){.op = TC_OP_PI}));
    scope->wave_number = tc_graph_binary(graph, TC_OP_DIVIDE, angle, length);
    return model->boundary == TC_DIRICHLET ? guess_zero(model, error) : TC_OK;
}

static tc_status parse_order(tc_scope *scope, const tc_setting *order, tc_error *error)
{
    tc_model *model = scope->model;
    tc_term_key key = {.op = &tc_caputo_derivative};
    int state = tc_model_state(model, order->name, error);
    if (state < 0)
        return tc_model_blame(model, order, TC_BAD_INPUT, error);
    TC_TRY(tc_expression_parse(scope, order, TC_USES_PARAMETER, key.operands, error));
    if (key.operands[0] == TC_ONE)
        return TC_OK;
    const char *text = tc_arena_printf(&model->arena, "D^%s %s", order->text, order->name);
    model->left_sides[state] = tc_scope_term(scope, key, text, order->line);
    model->fractional = true;
    return model->left_sides[state] < 0 ? TC_TOO_LARGE : TC_OK;
}

tc_status tc_kinds_parse(tc_scope *scope, tc_error *error)
{
    tc_model *model = scope->model;
    const tc_source *source = &model->source;
    model->left_sides = TC_NEW(&model->arena, int, model->states);
    TC_TRY(tc_arena_status(&model->arena));
    for (int i = model->states - source->constraint_count; i < model->states; i++)
        model->left_sides[i] = TC_CONSTRAINT;
    for (int k = 0; k < source->orders.count; k++)
        TC_TRY(parse_order(scope, &source->orders.items[k], error));
    return source->domain.count > 0 ? parse_domain(scope, error) : TC_OK;
}

/* Why no analysis takes this entry, or NULL. */
static const char *refusal_of(const tc_model *model, tc_entry entry)
{
    int derivatives = tc_term_count(model, entry.term, &tc_derivative);
    int laplacians = tc_term_count(model, entry.term, &tc_laplacian);
    if (derivatives > 0 && model->left_sides[entry.row] != TC_FIRST_DERIVATIVE)
        return "a derivative on the right of a constraint or a fractional equation";
    if (derivatives > 0 && model->left_sides[entry.column] > 0)
        return "the first derivative of a state of fractional order";
    if (laplacians > 0 && laplacians + derivatives > 1)
        return "the Laplacian of a Laplacian or of a derivative";
    if (model->boundary == TC_DIRICHLET && tc_term_count(model, entry.term, &tc_space_mean) > 0)
        return "space_mean with a Dirichlet boundary, where it couples all the modes,";
    return NULL;
}

tc_status tc_kinds_check(const tc_model *model, tc_error *error)
{
    const tc_source *source = &model->source;
    bool diffuses = false;
    for (const tc_entry *e = model->entry_list; e < model->entry_list + model->entries; e++) {
        const tc_setting *equation = &source->equations.items[e->row];
        if (refusal_of(model, *e))
            return TC_FAIL(error, TC_BAD_INPUT, "%s:%d: in '%s': %s is not supported", source->path,
                           equation->line, equation->name, refusal_of(model, *e));
        diffuses |= tc_term_count(model, e->term, &tc_laplacian) > 0;
    }
    if (model->boundary != TC_NO_DOMAIN && !diffuses)
        return TC_FAIL(error, TC_BAD_INPUT,
                       "%s:%d: the model has a domain, but nothing diffuses; add a term such as "
                       "d*laplacian(u), or remove the domain",
                       source->path, source->domain.line);
    return TC_OK;
}
