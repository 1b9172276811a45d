#include "model/derived.h"

#include <assert.h>

#include "model/expression/expression.h"
#include "model/kernels.h"
#include "model/rewrite.h"

static const double ROUNDING = 8 * DBL_EPSILON; /* as a part of the terms that make a value */

/* Parsing adds terms and arguments to a model, so the layout takes them in the model's place. */
static tc_status compile(tc_derived *derived, int state, int definition, tc_context *context)
{
    tc_model *layout = &derived->layout;
    tc_scope scope;
    int node = TC_ZERO;
    tc_status status = tc_scope_init(&scope, layout, &layout->arena);
    scope.wave_number = layout->boundary ? TC_ONE : TC_ZERO; /* a uniform state has no waves */
    if (status == TC_OK && state >= 0)
        node = tc_scope_argument(&scope, state, 0);
    else if (status == TC_OK)
        status = tc_expression_definition(&scope, definition, &node, context->error);
    if (status != TC_OK)
        return status;
    if (scope.graph.nodes[node].uses & TC_USES_TIME)
        return TC_FAIL(context->error, TC_BAD_INPUT,
                       "%s depends on %s, and so has no value at an equilibrium", derived->name,
                       layout->source.characteristic.text ? "lambda" : "t");
    derived->reads_states = scope.graph.nodes[node].uses & TC_USES_STATE;
    const int *images = tc_rewrite_to_first_order(&scope, node + 1);
    if (!images)
        return TC_NO_MEMORY;
    node = images[node];
    layout->discrete = false;
    TC_TRY(tc_kernels_compile(&scope, context->arena, context->error));
    layout->term_list = TC_COPY(context->arena, tc_term, layout->term_list, layout->terms);
    layout->argument_list =
        TC_COPY(context->arena, tc_argument, layout->argument_list, layout->arguments);
    return tc_tape_compile(&derived->tape, &scope.graph, &node, 1, context->arena);
}

tc_status tc_derived_find(const tc_model *model, const char *name, const tc_derived **derived,
                          tc_context *context)
{
    int state = tc_model_state(model, name, NULL);
    int definition = tc_model_definition(model, name);
    *derived = NULL;
    if (state < 0 && definition < 0)
        return TC_OK;
    tc_derived *made = TC_NEW(context->arena, tc_derived, 1);
    if (!made)
        return TC_NO_MEMORY;
    made->name =
        state >= 0 ? model->state_names[state] : model->source.definitions.items[definition].name;
    made->layout = *model;
    made->layout.arena = (tc_arena){0};
    made->layout.terms = made->layout.arguments = 0;
    made->layout.source.remarks = (tc_settings){0};
    tc_status status = compile(made, state, definition, context);
    tc_arena_release(&made->layout.arena);
    *derived = made;
    return status;
}

/* The inputs, the registers, and the size of each register. */
double *tc_derived_work(const tc_derived *derived, tc_arena *arena)
{
    return TC_NEW(arena, double, derived->layout.block + 2 * derived->tape.length);
}

double tc_derived_value(const tc_derived *derived, const double *parameters, const double *x,
                        double *work)
{
    assert(x || !derived->reads_states);
    double *registers = work + derived->layout.block;
    if (derived->reads_states)
        tc_model_steady_inputs(&derived->layout, parameters, x, work);
    tc_tape_run(&derived->tape, derived->reads_states ? work : parameters, registers);
    return registers[derived->tape.outputs[0]];
}

double tc_derived_rounding(const tc_derived *derived, double *work)
{
    double *registers = work + derived->layout.block;
    double *sizes = registers + derived->tape.length;
    tc_tape_sizes(&derived->tape, registers, sizes);
    return ROUNDING * sizes[derived->tape.outputs[0]];
}
