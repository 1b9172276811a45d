#include "model/scope.h"

#include "base/suggest.h"

tc_status tc_scope_init(tc_scope *scope, tc_model *model, tc_arena *scratch)
{
    *scope = (tc_scope){.model = model};
    tc_status status = tc_graph_init(&scope->graph, scratch);
    if (status != TC_OK || !model)
        return status;
    scope->definition_nodes = TC_NEW(scratch, int, model->source.definitions.count);
    scope->delay_nodes = TC_NEW(scratch, int, TC_MAX_DELAYS + 1);
    model->delay_texts = TC_NEW(&model->arena, const char *, TC_MAX_DELAYS + 1);
    model->delay_lines = TC_NEW(&model->arena, int, TC_MAX_DELAYS + 1);
    model->argument_list = TC_NEW(&model->arena, tc_argument, model->states * (TC_MAX_DELAYS + 1));
    if (scratch->failed || model->arena.failed)
        return TC_NO_MEMORY;
    for (int k = 0; k < model->source.definitions.count; k++)
        scope->definition_nodes[k] = TC_UNPARSED;
    model->first_argument = model->parameters + 1;
    for (int i = 0; i < model->states; i++)
        tc_scope_delayed_state(scope, i, TC_ZERO, "t", 0);
    return TC_OK;
}

tc_name_kind tc_scope_find(const tc_scope *scope, const char *name, int *index)
{
    const tc_model *model = scope->model;
    if (!model)
        return TC_NAME_UNKNOWN;
    *index = tc_name_index(name, model->state_names, model->states);
    if (*index >= 0)
        return TC_NAME_STATE;
    *index = tc_name_index(name, model->parameter_names, model->parameters);
    if (*index >= 0)
        return TC_NAME_PARAMETER;
    const tc_setting *definition = tc_settings_find(&model->source.definitions, name);
    if (!definition)
        return TC_NAME_UNKNOWN;
    *index = (int)(definition - model->source.definitions.items);
    return TC_NAME_DEFINITION;
}

const char *tc_scope_nearest(const tc_scope *scope, const char *name)
{
    if (!scope->model)
        return NULL;
    const tc_source *source = &scope->model->source;
    const tc_settings *groups[] = {&source->parameters, &source->equations, &source->definitions};
    tc_suggestion suggestion = {.typed = name};
    for (int g = 0; g < 3; g++)
        for (int k = 0; k < groups[g]->count; k++)
            tc_suggestion_consider(&suggestion, groups[g]->items[k].name);
    return suggestion.nearest;
}

int tc_scope_delayed_state(tc_scope *scope, int state, int delay, const char *text, int line)
{
    tc_model *model = scope->model;
    int term = 0;
    while (term < model->terms && scope->delay_nodes[term] != delay)
        term++;
    if (term > TC_MAX_DELAYS)
        return -1;
    if (term == model->terms) {
        scope->delay_nodes[model->terms++] = delay;
        model->delay_texts[term] = tc_arena_text(&model->arena, text, strlen(text));
        model->delay_lines[term] = line;
    }
    int k = 0;
    while (k < model->arguments &&
           (model->argument_list[k].state != state || model->argument_list[k].term != term))
        k++;
    if (k == model->arguments)
        model->argument_list[model->arguments++] = (tc_argument){state, term};
    return tc_graph_input(&scope->graph, model->first_argument + k, TC_USES_STATE);
}
