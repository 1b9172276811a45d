#include "model/xppaut.h"

#include "model/expression/plain.h"
#include "model/values.h"

/* The index of the definition whose name starts the text, or -1. */
static int definition_at(const tc_model *model, const char *text)
{
    int index = -1;
    tc_name_kind kind = tc_model_find(model, text, tc_name_length(text), &index);
    return kind == TC_NAME_DEFINITION ? index : -1;
}

/* XPPAUT works out the derived parameters before a run, and the fixed quantities at each
 * evaluation. Within each kind it goes down the file, and takes old values for what comes later. */
static bool uses_a_stale_value(const tc_model *model, const bool *derived, int index)
{
    const char *text = model->source.definitions.items[index].text;
    for (; *text; text += tc_token_length(text)) {
        int used = definition_at(model, text);
        if (used >= 0 && (derived[used] == derived[index] ? used > index : derived[index]))
            return true;
    }
    return false;
}

static tc_status check_definition(const tc_scope *scope, const bool *derived, int index,
                                  tc_error *error)
{
    tc_model *model = scope->model;
    const tc_setting *setting = &model->source.definitions.items[index];
    unsigned uses = scope->graph.nodes[scope->definition_nodes[index]].uses;
    if (derived[index] && uses & (TC_USES_STATE | TC_USES_TIME)) {
        tc_error_set(error,
                     "this derived parameter depends on %s, and XPPAUT would freeze it at its "
                     "first value; remove the ! to let it vary, or write that value",
                     uses & TC_USES_STATE ? "a state" : "t");
        return tc_model_blame(model, setting, TC_BAD_INPUT, error);
    }
    if (!uses_a_stale_value(model, derived, index))
        return TC_OK;
    tc_setting remark = {"order",
                         "this formula uses a quantity that XPPAUT works out only after it. XPPAUT "
                         "may take an old value, or 0; here it has its present value",
                         setting->line};
    return tc_source_remark(&model->source, remark, &model->arena);
}

tc_status tc_xppaut_check(const tc_scope *scope, tc_error *error)
{
    tc_model *model = scope->model;
    tc_source *source = &model->source;
    bool *derived = TC_NEW(scope->graph.arena, bool, source->definitions.count);
    if (!derived)
        return TC_NO_MEMORY;
    for (int k = 0; k < source->derived.count; k++)
        derived[definition_at(model, source->derived.items[k].name)] = true;
    tc_status status = TC_OK;
    for (int k = 0; status == TC_OK && k < source->definitions.count; k++)
        if (scope->definition_nodes[k] >= 0)
            status = check_definition(scope, derived, k, error);
    if (status == TC_OK &&
        (!model->autonomous || tc_tape_reads(&model->history, model->parameters)))
        status = tc_xppaut_check_clock(model, error);
    if (status != TC_OK || model->terms == 1 || source->has_delay_option)
        return status;
    tc_setting remark = {"delay option",
                         "XPPAUT ignores all delays unless a line such as '@ delay=10' gives the "
                         "longest; here they count",
                         model->term_list[1].line};
    return tc_source_remark(source, remark, &model->arena);
}

tc_status tc_xppaut_check_clock(const tc_model *model, tc_error *error)
{
    const tc_setting *clock =
        model->source.start.name ? &model->source.start : &model->source.reversal;
    if (!clock->name)
        return TC_OK;
    return TC_FAIL(error, TC_BAD_INPUT, "%s:%d: %s is not supported: %s", model->source.path,
                   clock->line, clock->name, clock->text);
}

void tc_xppaut_note_remarks(const tc_model *model, tc_context *context)
{
    const tc_settings *remarks = &model->source.remarks;
    for (int k = 0; k < remarks->count; k++)
        tc_note(context, "%s:%d: %s", model->source.path, remarks->items[k].line,
                remarks->items[k].text);
}
