#include "verify/variant.h"

const char *tc_unused_name(const tc_model *model, const char *name, tc_arena *arena)
{
    while (tc_model_find(model, name, strlen(name), &(int){0}) != TC_NAME_UNKNOWN)
        name = tc_arena_printf(arena, "%s_", name);
    return name;
}

/* The model's own list is shared, and so is copied and not added to. */
static tc_status join(tc_settings *own, const tc_settings *more, tc_arena *arena)
{
    tc_settings joined = {.line = own->line};
    for (int k = 0; k < own->count + more->count; k++)
        TC_TRY(tc_settings_add(
            &joined, k < own->count ? own->items[k] : more->items[k - own->count], arena));
    *own = joined;
    return TC_OK;
}

static void release_model(void *model)
{
    tc_arena_release(&((tc_model *)model)->arena);
}

tc_status tc_model_variant(const tc_model *model, const tc_settings *parameters,
                           const tc_settings *definitions, const tc_model **variant,
                           tc_context *context)
{
    tc_model *made = tc_arena_alloc_with(context->arena, sizeof *made, release_model);
    if (!made)
        return TC_NO_MEMORY;
    tc_source *source = &made->source;
    *source = model->source;
    source->scan = source->remarks = (tc_settings){0};
    if (source->characteristic.text)
        source->equations = (tc_settings){0}; /* compiling makes them anew */
    TC_TRY(join(&source->parameters, parameters, &made->arena));
    TC_TRY(join(&source->definitions, definitions, &made->arena));
    for (int k = 0; source->parameters.items && k < model->parameters; k++) {
        tc_setting *parameter = &source->parameters.items[k];
        if (tc_settings_find(definitions, parameter->name))
            parameter->name =
                tc_unused_name(model, tc_arena_printf(&made->arena, "tied%d", k), &made->arena);
    }
    *variant = made;
    TC_TRY(tc_arena_status(&made->arena));
    return tc_model_compile(made, context->error);
}
