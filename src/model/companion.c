/* With whole powers up to lambda^n, the equation sum c lambda^p exp(-lambda d) = 0 is that of
 *
 *     x1' = x2,  x2' = x3,  ...,  sum c x(p+1)(t - d) = 0,
 *
 * where x(n+1) stands for xn'. It is neutral if lambda^n has a delay too. With other powers it
 * stays one equation, as a constraint on one state, in which each power is an operator. */
#include "model/companion.h"

#include "model/expression/expression.h"
#include "model/expression/quasipolynomial.h"
#include "model/values.h"

static tc_status refuse(const tc_model *model, const char *reason, tc_error *error)
{
    tc_error_set(error, "%s", reason);
    return tc_model_blame(model, &model->source.characteristic, TC_BAD_INPUT, error);
}

/* The highest power, or -1 if some power is not a whole number. */
static int degree_of(const tc_graph *graph, const tc_monomials *sum)
{
    double degree = 0;
    for (int k = 0; k < sum->count; k++) {
        const tc_node *power = &graph->nodes[sum->items[k].power];
        if (power->op != TC_OP_CONSTANT || power->text || power->value != floor(power->value))
            return -1;
        degree = tc_max(degree, power->value);
    }
    return (int)(degree > TC_MAX_DENSE_STATES ? TC_MAX_STATES + 1 : degree);
}

static tc_status parse_sum(tc_scope *scope, tc_monomials *sum, tc_error *error)
{
    const tc_model *model = scope->model;
    int node = TC_ZERO;
    TC_TRY(tc_expression_parse(scope, &model->source.characteristic,
                               TC_USES_PARAMETER | TC_USES_TIME, &node, error));
    const char *refusal = tc_graph_multiply_out(&scope->graph, node, sum);
    TC_TRY(tc_arena_status(scope->graph.arena));
    TC_TRY(scope->graph.status);
    if (!refusal && degree_of(&scope->graph, sum) == 0)
        refusal = "it needs a power of lambda, as in lambda + a + b*exp(-lambda*tau)";
    return refusal ? refuse(model, refusal, error) : TC_OK;
}

/* x1, x2, ..., with as many more x's in front as keep them apart from the model's own names. */
static tc_status add_states(tc_source *source, int count, tc_arena *arena)
{
    const tc_settings *groups[] = {&source->parameters, &source->definitions, &source->functions};
    size_t length = 1;
    for (int g = 0; g < 3; g++) {
        for (int k = 0; k < groups[g]->count; k++) {
            const char *name = groups[g]->items[k].name;
            size_t run = strspn(name, "x");
            length = run >= length && name[run] >= '1' && name[run] <= '9' ? run + 1 : length;
        }
    }
    for (int i = 1; i <= count; i++) {
        char *name = (char *)tc_arena_printf(arena, "%*s%d", (int)length, "", i);
        TC_TRY(tc_arena_status(arena));
        memset(name, 'x', length);
        TC_TRY(tc_settings_add(&source->equations,
                               (tc_setting){name, "", source->characteristic.line}, arena));
    }
    return TC_OK;
}

/* Parsing needs a model, so `trial` is one with a single state. */
static tc_status find_degree(tc_model *trial, int *degree, tc_error *error)
{
    tc_scope scope;
    tc_monomials sum;
    TC_TRY(add_states(&trial->source, 1, &trial->arena));
    TC_TRY(tc_model_read_values(trial, error));
    TC_TRY(tc_scope_init(&scope, trial, &trial->arena));
    TC_TRY(parse_sum(&scope, &sum, error));
    *degree = degree_of(&scope.graph, &sum);
    return TC_OK;
}

tc_status tc_companion_add_states(tc_model *model, tc_error *error)
{
    tc_source *source = &model->source;
    if (source->equilibrium.count + source->history.count + source->initial.count +
            source->domain.count >
        0)
        return refuse(
            model,
            "a characteristic equation has no states, and so takes no equilibrium, history "
            "or domain; remove them",
            error);
    tc_model trial = {.source = *source};
    int degree = 0;
    tc_status status = find_degree(&trial, &degree, error);
    tc_arena_release(&trial.arena);
    TC_TRY(status);
    source->constraint_count = model->fractional = degree < 0;
    return add_states(source, degree < 0 ? 1 : degree, &model->arena);
}

static int term_of(tc_scope *scope, tc_term_key key, const char *text)
{
    int term = tc_scope_term(scope, key, text, scope->model->source.characteristic.line);
    if (term < 0 && scope->graph.status == TC_OK)
        scope->graph.status = TC_TOO_LARGE;
    return term < 0 ? 0 : term;
}

/* The text of a term, for messages and reports. */
static const char *describe_delay(tc_scope *scope, int delay)
{
    const tc_node *node = &scope->graph.nodes[delay];
    tc_arena *arena = &scope->model->arena;
    if (node->op == TC_OP_INPUT)
        return tc_arena_printf(arena, "x(t-%s)", scope->model->parameter_names[node->a]);
    return node->op == TC_OP_CONSTANT ? tc_arena_printf(arena, "x(t-%.15g)", node->value)
                                      : "exp(-lambda*delay)";
}

/* lambda^p exp(-lambda d), applied to the first state. */
static int operated_state(tc_scope *scope, tc_monomial term)
{
    const tc_model *model = scope->model;
    int state = model->fractional ? 0 : (int)scope->graph.nodes[term.power].value;
    tc_term_key delay = {.op = &tc_discrete_delay, .operands = {term.delay}};
    if (state == model->states)
        delay.inner = term_of(scope, (tc_term_key){.op = &tc_derivative}, "with the highest power");
    int argument = tc_scope_argument(scope, state - (delay.inner > 0),
                                     term_of(scope, delay, describe_delay(scope, term.delay)));
    if (!model->fractional || term.power == TC_ZERO)
        return argument;
    tc_term_key power = {.op = &tc_power_of_lambda, .operands = {term.power}};
    return tc_graph_operator(&scope->graph, term_of(scope, power, "a power of lambda"), argument);
}

/* A term with the highest power, and if possible with no delay. The equation is divided by it. */
static tc_monomial leading_term(const tc_scope *scope, const tc_monomials *sum)
{
    tc_monomial lead = {TC_ONE, -1, TC_ZERO};
    for (int k = 0; k < sum->count && !scope->model->fractional; k++) {
        tc_monomial term = sum->items[k];
        if (scope->graph.nodes[term.power].value == scope->model->states &&
            (lead.power < 0 || term.delay == TC_ZERO))
            lead = term;
    }
    return lead;
}

tc_status tc_companion_parse(tc_scope *scope, int *equations, tc_error *error)
{
    tc_model *model = scope->model;
    tc_graph *graph = &scope->graph;
    tc_monomials sum;
    TC_TRY(parse_sum(scope, &sum, error));
    const tc_monomial lead = leading_term(scope, &sum);
    int last = TC_ZERO;
    for (int k = 0; k < sum.count; k++) {
        tc_monomial term = sum.items[k];
        if (term.power == lead.power && term.delay == lead.delay)
            continue;
        term.delay = term.delay == lead.delay
                         ? TC_ZERO
                         : tc_graph_binary(graph, TC_OP_SUBTRACT, term.delay, lead.delay);
        int factor = tc_graph_binary(graph, TC_OP_DIVIDE, term.coefficient, lead.coefficient);
        int product = tc_graph_binary(graph, TC_OP_MULTIPLY, factor, operated_state(scope, term));
        last = tc_graph_binary(graph, TC_OP_SUBTRACT, last, product);
    }
    for (int i = 0; i < model->states; i++)
        equations[i] = i + 1 < model->states ? tc_scope_argument(scope, i + 1, 0) : last;
    model->guess = TC_NEW(&model->arena, double, model->states);
    return model->guess ? graph->status : TC_NO_MEMORY;
}
