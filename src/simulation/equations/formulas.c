#include "simulation/equations/formulas.h"

#include "model/expression/expression.h"
#include "model/expression/plain.h"
#include "model/terms.h"

/* Parsing adds delays and arguments to the model, so `copy` takes them in its place. */
static tc_status compile(tc_formulas *formulas, tc_model *copy, const char *const *texts, int count,
                         unsigned allowed, tc_context *context)
{
    tc_scope scope;
    int *nodes = TC_NEW(&copy->arena, int, count);
    tc_status status = nodes ? tc_scope_init(&scope, copy, &copy->arena) : TC_NO_MEMORY;
    for (int k = 0; status == TC_OK && k < count; k++)
        status =
            tc_expression_parse(&scope, &(tc_setting){"", tc_plain_text(texts[k], &copy->arena), 0},
                                allowed, &nodes[k], context->error);
    for (int k = 1; status == TC_OK && k < copy->terms; k++)
        if (copy->term_list[k].op != &tc_discrete_delay)
            status = TC_FAIL(context->error, TC_BAD_INPUT,
                             "a formula to draw takes only discrete delays, and not %.200s",
                             copy->term_list[k].text);
    if (status == TC_OK)
        status = tc_tape_compile(&formulas->values, &scope.graph, nodes, count, context->arena);
    if (status == TC_OK)
        status = tc_tape_compile(&formulas->delays, &scope.graph, scope.operand_nodes, copy->terms,
                                 context->arena);
    if (status != TC_OK)
        return status;
    formulas->arguments = copy->arguments;
    formulas->argument_list =
        TC_COPY(context->arena, tc_argument, copy->argument_list, copy->arguments);
    return tc_arena_status(context->arena);
}

tc_status tc_formulas_compile(tc_formulas *formulas, const tc_model *model,
                              const char *const *texts, int count, unsigned allowed,
                              tc_context *context)
{
    tc_model copy = *model;
    copy.arena = (tc_arena){0};
    copy.terms = copy.arguments = 0;
    tc_status status = compile(formulas, &copy, texts, count, allowed, context);
    tc_arena_release(&copy.arena);
    return status;
}

double *tc_starting_delays(const tc_model *model, const double *parameters, const double *x,
                           tc_arena *arena)
{
    double *inputs = TC_NEW(arena, double, model->block);
    double *registers = TC_NEW(arena, double, tc_term_registers(model));
    double *delays = TC_NEW(arena, double, model->terms);
    if (arena->failed)
        return NULL;
    tc_vector_copy(model->parameters, parameters, inputs);
    for (int a = 0; x && a < model->arguments; a++)
        inputs[model->first_argument + a] = x[model->argument_list[a].state];
    for (int term = 0; term < model->terms; term++)
        delays[term] = tc_term_lags_at(model, inputs, term, registers).longest;
    return delays;
}
