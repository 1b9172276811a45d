#include "model/expression/scope.h"

#include "base/suggest.h"
#include "model/expression/plain.h"

tc_status tc_scope_init(tc_scope *scope, tc_model *model, tc_arena *scratch)
{
    *scope = (tc_scope){.model = model};
    tc_status status = tc_graph_init(&scope->graph, scratch);
    if (status != TC_OK || !model)
        return status;
    int most_terms = TC_MAX_DELAYS + 1;
    scope->definition_nodes = TC_NEW(scratch, int, model->source.definitions.count);
    scope->being_called = TC_NEW(scratch, bool, model->source.functions.count);
    scope->keys = TC_NEW(scratch, tc_term_key, most_terms);
    scope->operand_nodes = TC_NEW(scratch, int, most_terms *TC_MOST_OPERANDS);
    scope->argument_nodes = TC_NEW(scratch, int, most_terms * model->states);
    model->term_list = TC_NEW(&model->arena, tc_term, most_terms);
    model->argument_list = TC_NEW(&model->arena, tc_argument, model->states * most_terms);
    if (scratch->failed || model->arena.failed)
        return TC_NO_MEMORY;
    for (int k = 0; k < model->source.definitions.count; k++)
        scope->definition_nodes[k] = TC_UNPARSED;
    model->first_argument = model->parameters + 1;
    model->terms = model->operand_count = 0;
    tc_scope_term(scope, (tc_term_key){.op = &tc_discrete_delay}, "t", 0);
    for (int i = 0; i < model->states; i++)
        tc_scope_argument(scope, i, 0);
    return TC_OK;
}

const char *tc_scope_nearest(const tc_scope *scope, const char *name)
{
    if (!scope->model)
        return NULL;
    const tc_source *source = &scope->model->source;
    const tc_settings *groups[] = {&source->parameters, &source->equations, &source->definitions,
                                   &source->functions};
    tc_suggestion suggestion = {.typed = name};
    for (int g = 0; g < 4; g++)
        for (int k = 0; k < groups[g]->count; k++)
            tc_suggestion_consider(&suggestion, groups[g]->items[k].name);
    return suggestion.nearest;
}

static bool same_key(const tc_term_key *a, const tc_term_key *b)
{
    return a->op == b->op && a->inner == b->inner && a->density == b->density &&
           memcmp(a->operands, b->operands, sizeof a->operands) == 0;
}

int tc_scope_term(tc_scope *scope, tc_term_key key, const char *text, int line)
{
    tc_model *model = scope->model;
    for (int k = 0; k < model->terms; k++)
        if (same_key(&scope->keys[k], &key))
            return k;
    if (model->terms > TC_MAX_DELAYS)
        return -1;
    scope->keys[model->terms] = key;
    model->term_list[model->terms] = (tc_term){
        .op = key.op,
        .inner = key.inner,
        .first_operand = model->operand_count,
        .state_dependent = scope->graph.nodes[key.operands[0]].uses & TC_USES_STATE,
        .text = text,
        .line = line,
    };
    for (int j = 0; j < key.op->operands; j++)
        scope->operand_nodes[model->operand_count++] = key.operands[j];
    return model->terms++;
}

int tc_scope_substitute(tc_scope *scope, int formula, unsigned kinds,
                        int (*replace)(void *context, tc_node input), void *context)
{
    tc_graph *graph = &scope->graph;
    tc_node_set *set = &scope->varying;
    tc_node_set_of_formula(set, graph, formula, kinds);
    if (!TC_RESERVE(graph->arena, scope->copies, scope->copy_capacity, formula + 1) ||
        set->count == 0)
        return formula;
    for (const int *k = set->nodes; k < set->nodes + set->count; k++) {
        tc_node node = graph->nodes[*k];
        if (node.op != TC_OP_INPUT) {
            node.a = graph->nodes[node.a].uses & kinds ? scope->copies[node.a] : node.a;
            node.b = graph->nodes[node.b].uses & kinds ? scope->copies[node.b] : node.b;
        }
        scope->copies[*k] =
            node.op == TC_OP_INPUT ? replace(context, node) : tc_graph_add(graph, node);
    }
    return scope->copies[formula];
}

int tc_scope_argument(tc_scope *scope, int state, int term)
{
    tc_model *model = scope->model;
    int *node = &scope->argument_nodes[term * model->states + state];
    if (*node == TC_ZERO) {
        *node =
            tc_graph_input(&scope->graph, model->first_argument + model->arguments, TC_USES_STATE);
        if (*node != TC_ZERO)
            model->argument_list[model->arguments++] = (tc_argument){state, term};
    }
    return *node;
}

/* Items number the definitions, and after them the functions. */
typedef struct search {
    const tc_model *model;
    bool *needed;
    int *queue;
    int queued;
} search;

static void enqueue_names(search *s, const char *text, const tc_settings *formals)
{
    const tc_source *source = &s->model->source;
    for (; *text; text += tc_token_length(text)) {
        size_t length = tc_name_length(text);
        int item = 0;
        tc_name_kind kind = tc_model_find(s->model, text, length, &item);
        item += kind == TC_NAME_FUNCTION ? source->definitions.count : 0;
        if ((kind == TC_NAME_DEFINITION || kind == TC_NAME_FUNCTION) && !s->needed[item] &&
            tc_formal_index(formals, text, length) < 0) {
            s->needed[item] = true;
            s->queue[s->queued++] = item;
        }
    }
}

const bool *tc_scope_needed_definitions(const tc_scope *scope)
{
    const tc_source *source = &scope->model->source;
    int definitions = source->definitions.count;
    int items = definitions + source->functions.count;
    search s = {scope->model, TC_NEW(scope->graph.arena, bool, items),
                TC_NEW(scope->graph.arena, int, items), 0};
    if (!s.needed || !s.queue)
        return NULL;
    const tc_settings *roots[] = {&source->equations, &source->history, &source->delays,
                                  &source->orders, &source->domain};
    for (int g = 0; g < 5 && items > 0; g++)
        for (int k = 0; k < roots[g]->count; k++)
            enqueue_names(&s, roots[g]->items[k].text, NULL);
    for (int next = 0; next < s.queued; next++) {
        int item = s.queue[next];
        if (item < definitions)
            enqueue_names(&s, source->definitions.items[item].text, NULL);
        else
            enqueue_names(&s, source->functions.items[item - definitions].text,
                          &source->formals[item - definitions]);
    }
    return s.needed;
}
