/* Uses of the model's own definitions and functions. The grammar parses their text in place. Here
 * circles are refused, and the node of each call is remembered, so that a function is parsed only
 * once for each set of arguments. */
#include "model/expression/parser.h"

/* Looking up a call takes about as long as parsing this many characters. */
enum { WORK_OF_A_CALL = 64 };

bool tc_parser_names_time(const tc_parser *p, tc_word word)
{
    const tc_model *model = p->scope->model;
    if (!model || !model->source.characteristic.text)
        return model && tc_parser_word_is(p, word, "t");
    tc_word *unknown = &p->scope->unknown;
    if (!unknown->start &&
        (tc_parser_word_is(p, word, "lambda") || tc_parser_word_is(p, word, "s")))
        *unknown = word;
    return unknown->start && word.length == unknown->length &&
           memcmp(word.start, unknown->start, (size_t)word.length) == 0;
}

int tc_parser_time(tc_parser *p, tc_word word)
{
    if (!(p->allowed & TC_USES_TIME))
        return tc_parser_fail(p, word.start, "t cannot be used here; use parameters and numbers");
    return tc_graph_input(p->graph, p->scope->model->parameters, TC_USES_TIME);
}

int tc_parser_admit(tc_parser *p, tc_word word, int node)
{
    unsigned forbidden = p->graph->nodes[node].uses & ~p->allowed;
    if (forbidden)
        return tc_parser_fail(p, word.start, "'%.*s' depends on %s, which cannot be used here",
                              word.length, word.start,
                              forbidden & TC_USES_TIME ? "t" : "the states");
    return node;
}

static int fail_circle(tc_parser *p, tc_word word)
{
    return tc_parser_fail(p, word.start, "'%.*s' is defined in terms of itself; break the circle",
                          word.length, word.start);
}

bool tc_parser_check_definition(tc_parser *p, tc_word word, int index)
{
    if (p->scope->definition_nodes[index] == TC_BEING_PARSED)
        fail_circle(p, word);
    return p->status == TC_OK;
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

int tc_parser_begin_call(tc_parser *p, tc_word word, tc_user_call *call)
{
    tc_scope *scope = p->scope;
    const tc_source *source = &scope->model->source;
    const tc_settings *formals = &source->formals[call->function];
    if (scope->being_called[call->function])
        return fail_circle(p, word);
    scope->work += WORK_OF_A_CALL;
    if (p->status != TC_OK || tc_parser_exceeds_work(p))
        return TC_ZERO;
    call->name = name_call(p->graph->arena, call->function, formals->count, call->actuals);
    int node = tc_names_find(&scope->calls, call->name, strlen(call->name));
    if (node >= 0)
        return node;
    scope->being_called[call->function] = true;
    call->body = *p;
    call->body.setting = &source->functions.items[call->function];
    call->body.variable.length = 0;
    call->body.allowed |= TC_USES_PARAMETER | TC_USES_STATE | TC_USES_TIME;
    call->body.formals = formals;
    call->body.actuals = call->actuals;
    return TC_UNPARSED;
}

void tc_parser_end_call(tc_parser *p, const tc_user_call *call, int node)
{
    p->scope->being_called[call->function] = false;
    p->status = call->body.status;
    if (p->status == TC_OK)
        p->status = tc_names_set(&p->scope->calls, call->name, node, p->graph->arena);
}
