#include "model/model.h"

#include "base/suggest.h"

enum { STATES_DESCRIBED = 8 };

static int find_name(const char *kind, const char *name, const char *const *names, int count,
                     tc_error *error)
{
    int index = tc_name_index(name, names, count);
    if (index < 0) {
        tc_error_set(error, "the model has no %s '%s'", kind, name);
        tc_error_suggest(error, name, names, count);
    }
    return index;
}

int tc_model_state(const tc_model *model, const char *name, tc_error *error)
{
    return find_name("state", name, model->state_names, model->states, error);
}

int tc_model_parameter(const tc_model *model, const char *name, tc_error *error)
{
    return find_name("parameter", name, model->parameter_names, model->parameters, error);
}

tc_status tc_model_check_delays(const tc_model *model, const double *parameters, tc_error *error)
{
    tc_arena scratch = {0};
    double *registers = TC_NEW(&scratch, double, model->delays.length);
    if (!registers)
        return TC_NO_MEMORY;
    tc_tape_run(&model->delays, parameters, registers);
    tc_status status = TC_OK;
    for (int k = 1; status == TC_OK && k < model->terms; k++) {
        double delay = registers[model->delays.outputs[k]];
        if (!(delay >= 0 && isfinite(delay)))
            status =
                TC_FAIL(error, TC_BAD_INPUT,
                        "%s:%d: the delay in %s is %g; a delay cannot be negative or infinite."
                        " Write x(t - d), and keep d >= 0",
                        model->source.path, model->delay_lines[k], model->delay_texts[k], delay);
    }
    tc_arena_release(&scratch);
    return status;
}

const char *tc_model_describe_state(const tc_model *model, const double *x, tc_arena *arena)
{
    const char *text = "";
    for (int i = 0; i < model->states && i < STATES_DESCRIBED; i++)
        text = tc_arena_printf(arena, "%s%s%s = %.7g", text, i ? ", " : "", model->state_names[i],
                               x[i] + 0.0);
    return model->states > STATES_DESCRIBED ? tc_arena_printf(arena, "%s, ...", text) : text;
}
