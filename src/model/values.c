#include "model/values.h"

#include "base/suggest.h"
#include "model/expression.h"

tc_status tc_model_blame(const tc_model *model, const tc_setting *setting, tc_status status,
                         tc_error *error)
{
    if (status != TC_OK)
        tc_error_prepend(error, "%s:%d: in '%s': ", model->source.path, setting->line,
                         setting->name);
    return status;
}

static tc_status read_number(const tc_model *model, const tc_setting *setting, double *value,
                             tc_error *error)
{
    return tc_model_blame(model, setting, tc_constant_value(setting->text, value, error), error);
}

/* What is wrong with a name in groups[group], or NULL. */
static const char *name_fault(const tc_settings *const *groups, int group, const char *name)
{
    if (strcmp(name, "t") == 0)
        return "t is the time; choose another name";
    if (strpbrk(name, "-*"))
        return "a name has only letters, digits and _";
    for (int earlier = 0; earlier < group; earlier++)
        if (tc_settings_find(groups[earlier], name))
            return "this name is used twice; states, parameters and definitions need their own";
    return NULL;
}

static tc_status check_names(const tc_model *model, tc_error *error)
{
    const tc_source *source = &model->source;
    const tc_settings *groups[] = {&source->equations, &source->parameters, &source->definitions};
    if (source->equations.count == 0)
        return TC_FAIL(error, TC_BAD_INPUT,
                       "%s:%d: there are no equations; write equations = { x = \"-x(t-1)\"; };",
                       source->path, source->equations.line ? source->equations.line : 1);
    if (source->equations.count > TC_MAX_STATES)
        return TC_FAIL(error, TC_TOO_LARGE, "%s:%d: a model may have at most %d states",
                       source->path, source->equations.line, TC_MAX_STATES);
    for (int g = 0; g < 3; g++) {
        for (int k = 0; k < groups[g]->count; k++) {
            const tc_setting *setting = &groups[g]->items[k];
            const char *fault = name_fault(groups, g, setting->name);
            if (fault)
                return tc_model_blame(model, setting, TC_FAIL(error, TC_BAD_INPUT, "%s", fault),
                                      error);
        }
    }
    return TC_OK;
}

static const char **list_names(const tc_settings *settings, tc_arena *arena)
{
    const char **names = TC_NEW(arena, const char *, settings->count);
    for (int k = 0; names && k < settings->count; k++)
        names[k] = settings->items[k].name;
    return names;
}

/* A number for each state that the group names, and NaN for the others. */
static tc_status read_state(tc_model *model, const tc_settings *group, double **x, tc_error *error)
{
    *x = TC_NEW(&model->arena, double, model->states);
    if (!*x)
        return TC_NO_MEMORY;
    for (int i = 0; i < model->states; i++)
        (*x)[i] = NAN;
    tc_status status = TC_OK;
    for (int k = 0; status == TC_OK && k < group->count; k++) {
        const tc_setting *setting = &group->items[k];
        int i = tc_model_state(model, setting->name, error);
        status = i < 0 ? tc_model_blame(model, setting, TC_BAD_INPUT, error)
                       : read_number(model, setting, &(*x)[i], error);
    }
    return status;
}

static tc_status read_scan_setting(tc_model *model, const tc_setting *setting, tc_error *error)
{
    static const char *const names[] = {"from", "to", "parameter"};
    int index = tc_name_index(setting->name, names, 3);
    if (index == 0 || index == 1)
        return read_number(model, setting, index == 0 ? &model->scan.from : &model->scan.to, error);
    if (index == 2) {
        model->scan.parameter = tc_model_parameter(model, setting->text, error);
        if (model->scan.parameter >= 0)
            return TC_OK;
    } else {
        tc_error_set(error, "unknown setting of a scan");
        tc_error_suggest(error, setting->name, names, 3);
    }
    return tc_model_blame(model, setting, TC_BAD_INPUT, error);
}

static tc_status read_scan(tc_model *model, tc_error *error)
{
    const tc_settings *group = &model->source.scan;
    model->scan = (tc_scan){.parameter = -1, .from = NAN, .to = NAN};
    tc_status status = TC_OK;
    for (int k = 0; status == TC_OK && k < group->count; k++)
        status = read_scan_setting(model, &group->items[k], error);
    if (status != TC_OK || group->count == 0)
        return status;
    if (model->scan.parameter < 0 || !(model->scan.from < model->scan.to))
        return TC_FAIL(error, TC_BAD_INPUT,
                       "%s:%d: a scan needs a parameter, and from < to: "
                       "scan = { parameter = \"tau\"; from = 0; to = 10; };",
                       model->source.path, group->line);
    return TC_OK;
}

tc_status tc_model_read_values(tc_model *model, tc_error *error)
{
    const tc_source *source = &model->source;
    model->states = source->equations.count;
    model->parameters = source->parameters.count;
    model->state_names = list_names(&source->equations, &model->arena);
    model->parameter_names = list_names(&source->parameters, &model->arena);
    model->defaults = TC_NEW(&model->arena, double, model->parameters);
    tc_status status = model->arena.failed ? TC_NO_MEMORY : check_names(model, error);
    for (int k = 0; status == TC_OK && k < model->parameters; k++)
        status = read_number(model, &source->parameters.items[k], &model->defaults[k], error);
    if (status == TC_OK && source->equilibrium.count > 0)
        status = read_state(model, &source->equilibrium, &model->guess, error);
    if (status == TC_OK)
        status = read_state(model, &source->initial, &model->initial, error);
    return status == TC_OK ? read_scan(model, error) : status;
}
