#include "model/model.h"

#include "base/digits.h"
#include "base/encoding.h"
#include "base/suggest.h"
#include "model/expression/plain.h"

enum { STATES_DESCRIBED = 8, DIGITS_DESCRIBED = 7 };

tc_name_kind tc_model_find(const tc_model *model, const char *name, size_t length, int *index)
{
    int number = tc_names_find(&model->names, name, length);
    if (number < 0)
        return TC_NAME_UNKNOWN;
    *index = number / TC_NAME_UNKNOWN;
    return (tc_name_kind)(number % TC_NAME_UNKNOWN);
}

/* Respells u[3] as u3 and w[1,2] as w1_2, in place. */
static void write_out_indices(char *name)
{
    char *out = name + strcspn(name, "[");
    if (!strchr(out, ']'))
        return;
    for (const char *c = out; *c; c++)
        if (!strchr("[] ", *c))
            *out++ = (char)(*c == ',' ? '_' : *c);
    *out = '\0';
}

static const char *advice_on_definition(const tc_source *source)
{
    if (source->is_dde || source->is_sbml)
        return "to change it, give it a number in the model file";
    return source->is_ode ? "to change it, give it a number on a 'par' line"
                          : "to change it, give it a number in 'parameters'";
}

static int find_typed(const tc_model *model, tc_name_kind wanted, const char *typed,
                      tc_error *error)
{
    enum { LONGEST = TC_LONGEST_UTF8 * (TC_MAX_NAME + 1) };
    static const char *const kinds[] = {"state", "parameter", "definition", "function"};
    char name[TC_PLAIN_GROWTH * (LONGEST + TC_LONGEST_UTF8) + 1];
    const char *end = typed + strnlen(typed, LONGEST);
    int index = -1;
    tc_plain_write(name, typed, end);
    write_out_indices(name);
    const char *spelling = tc_source_spelling(&model->source, name);
    tc_name_kind kind = tc_model_find(model, spelling, strlen(spelling), &index);
    if (kind == wanted)
        return index;
    if (wanted == TC_NAME_PARAMETER && tc_settings_find(&model->source.sizes, name)) {
        tc_error_set(error,
                     "'%s' is used in an index, so the equations were written out for its value; "
                     "change it in the model file",
                     name);
        return -1;
    }
    tc_error_set(error, "the model has no %s '%.*s'", kinds[wanted], tc_excerpt_length(typed, end),
                 typed);
    if (kind != TC_NAME_UNKNOWN)
        tc_error_append(error, " (that is a %s)", kinds[kind]);
    if (kind == TC_NAME_DEFINITION && wanted == TC_NAME_PARAMETER)
        tc_error_append(error, "; %s", advice_on_definition(&model->source));
    else if (error && wanted == TC_NAME_STATE)
        tc_error_suggest(error, name, model->state_names, model->states);
    else if (error)
        tc_error_suggest(error, name, model->parameter_names, model->parameters);
    return -1;
}

int tc_model_state(const tc_model *model, const char *name, tc_error *error)
{
    return find_typed(model, TC_NAME_STATE, name, error);
}

int tc_model_parameter(const tc_model *model, const char *name, tc_error *error)
{
    return find_typed(model, TC_NAME_PARAMETER, name, error);
}

int tc_model_definition(const tc_model *model, const char *name)
{
    return find_typed(model, TC_NAME_DEFINITION, name, NULL);
}

const char *tc_model_describe_state(const tc_model *model, const double *x, tc_arena *arena)
{
    return tc_model_describe_digits(model, x, NULL, DIGITS_DESCRIBED, arena);
}

const char *tc_model_describe_digits(const tc_model *model, const double *x, const double *errors,
                                     int most, tc_arena *arena)
{
    const char *text = "";
    for (int i = 0; i < model->states && i < STATES_DESCRIBED; i++)
        text = tc_arena_printf(arena, "%s%s%s = %.*g", text, i ? ", " : "", model->state_names[i],
                               errors ? tc_digits(x[i], errors[i], most) : most, x[i] + 0.0);
    return model->states > STATES_DESCRIBED ? tc_arena_printf(arena, "%s, ...", text) : text;
}
