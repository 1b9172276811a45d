#include "model/values.h"

#include "base/suggest.h"
#include "model/expression/expression.h"
#include "model/expression/plain.h"

tc_status tc_model_blame(const tc_model *model, const tc_setting *setting, tc_status status,
                         tc_error *error)
{
    if (status != TC_OK)
        tc_error_prepend(error, "%s:%d: in '%.*s': ", model->source.path, setting->line,
                         tc_excerpt_length(setting->name, strchr(setting->name, '\0')),
                         setting->name);
    return status;
}

static const char use_definitions[] =
    "A quantity that depends on parameters belongs in 'definitions'";
static const char use_number[] = "This value does not follow the parameters; write its number";

static bool uses_a_parameter(const tc_model *model, const char *text)
{
    for (int index = 0; *text; text += tc_token_length(text))
        if (tc_model_find(model, text, tc_name_length(text), &index) == TC_NAME_PARAMETER)
            return true;
    return false;
}

/* `advice` is for someone who wrote a parameter into it. */
static tc_status read_number(const tc_model *model, const tc_setting *setting, const char *advice,
                             double *value, tc_error *error)
{
    tc_status status = tc_constant_value(setting->text, value, error);
    if (status == TC_BAD_INPUT && uses_a_parameter(model, setting->text))
        tc_error_append(error, "\n%s", advice);
    return tc_model_blame(model, setting, status, error);
}

static tc_status add_name(tc_model *model, const tc_settings *const *groups, tc_name_kind kind,
                          int index, tc_error *error)
{
    const tc_setting *setting = &groups[kind]->items[index];
    const char *name = tc_source_spelling(&model->source, setting->name);
    size_t length = strlen(name);
    bool any_case = model->source.is_ode;
    const char *remark = any_case ? " (an .ode file ignores letter case)" : "";
    size_t stem = tc_name_length(name);
    size_t primes = kind == TC_NAME_PARAMETER ? 0 : strspn(name + stem, "'");
    int other = 0;
    tc_name_kind other_kind = tc_model_find(model, name, length, &other);
    if (tc_name_matches(name, length, "t", any_case))
        tc_error_set(error, "%s is the time%s; choose another name", setting->name, remark);
    else if (stem == 0 || length > TC_MAX_NAME || stem + primes != length)
        tc_error_set(error, "a name has letters, digits and _, at most %d, and no digit first",
                     TC_MAX_NAME);
    else if (other_kind != TC_NAME_UNKNOWN)
        tc_error_set(error, "this name is also defined on line %d%s; rename or remove one",
                     groups[other_kind]->items[other].line, remark);
    else
        return tc_names_set(&model->names, name, index * TC_NAME_UNKNOWN + (int)kind,
                            &model->arena);
    return tc_model_blame(model, setting, TC_BAD_INPUT, error);
}

static tc_status add_names(tc_model *model, tc_error *error)
{
    const tc_source *source = &model->source;
    const tc_settings *groups[TC_NAME_UNKNOWN] = {&source->equations, &source->parameters,
                                                  &source->definitions, &source->functions};
    if (source->equations.count == 0)
        return TC_FAIL(
            error, TC_BAD_INPUT, "%s:%d: there are no equations; write %s", source->path,
            source->equations.line ? source->equations.line : 1,
            source->is_ode ? "x'=-delay(x,1)"
            : source->is_dde
                ? "dx/dt = -x(t-1), or for a renewal equation 0 = -b + integral(b(t-s), s, 1, 2)"
                : "equations = { x = \"-x(t-1)\"; };");
    if (source->equations.count > TC_MAX_STATES)
        return TC_FAIL(error, TC_TOO_LARGE, "%s:%d: a model may have at most %d states",
                       source->path, source->equations.items[TC_MAX_STATES].line, TC_MAX_STATES);
    model->names.any_case = source->is_ode;
    tc_status status = TC_OK;
    for (int kind = 0; kind < TC_NAME_UNKNOWN; kind++)
        for (int k = 0; status == TC_OK && k < groups[kind]->count; k++)
            status = add_name(model, groups, (tc_name_kind)kind, k, error);
    return status;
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
                       : read_number(model, setting, use_number, &(*x)[i], error);
    }
    return status;
}

static tc_status read_scan_setting(tc_model *model, const tc_setting *setting, tc_error *error)
{
    static const char *const names[] = {"from", "to", "parameter"};
    int index = tc_name_index(setting->name, names, 3);
    if (index == 0 || index == 1)
        return read_number(model, setting, use_number,
                           index == 0 ? &model->scan.from : &model->scan.to, error);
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
    tc_status status = model->arena.failed ? TC_NO_MEMORY : add_names(model, error);
    for (int k = 0; status == TC_OK && k < model->parameters; k++)
        status = read_number(model, &source->parameters.items[k], use_definitions,
                             &model->defaults[k], error);
    if (status == TC_OK && source->equilibrium.count > 0)
        status = read_state(model, &source->equilibrium, &model->guess, error);
    if (status == TC_OK)
        status = read_state(model, &source->initial, &model->initial, error);
    return status == TC_OK ? read_scan(model, error) : status;
}
