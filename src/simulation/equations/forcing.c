#include "simulation/equations/forcing.h"

tc_status tc_forcing_init(tc_forcing *f, const tc_model *model, const double *parameters,
                          tc_arena *arena)
{
    *f = (tc_forcing){.time_input = model->parameters};
    if (model->autonomous)
        return TC_OK;
    const tc_tape *whole = &model->jacobian;
    int *functions = TC_NEW(arena, int, whole->length);
    if (!functions)
        return TC_NO_MEMORY;
    int count = 0;
    for (int k = whole->fixed; k < whole->length; k++)
        if (tc_has_features(whole->steps[k].op) && !(whole->steps[k].uses & TC_USES_STATE))
            functions[count++] = k;
    TC_TRY(tc_tape_select(&f->tape, whole, functions, count, arena));
    f->inputs = TC_NEW(arena, double, model->first_argument);
    f->before = TC_NEW(arena, double, f->tape.length);
    f->after = TC_NEW(arena, double, f->tape.length);
    if (arena->failed)
        return TC_NO_MEMORY;
    tc_vector_copy(model->parameters, parameters, f->inputs);
    tc_tape_run(&f->tape, f->inputs, f->before);
    tc_tape_run(&f->tape, f->inputs, f->after);
    return TC_OK;
}

static bool leaps(tc_forcing *f, double from, double to)
{
    f->inputs[f->time_input] = from;
    tc_tape_rerun(&f->tape, f->inputs, f->before);
    f->inputs[f->time_input] = to;
    tc_tape_rerun(&f->tape, f->inputs, f->after);
    for (int k = 0; k < f->tape.output_count; k++) {
        const tc_node *function = &f->tape.steps[f->tape.outputs[k]];
        if (tc_argument_leaps(function->op, f->before[function->a], f->after[function->a]))
            return true;
    }
    return false;
}

/* Each half is tested, since a pulse has the same argument on its two sides. */
double tc_forcing_shorten(tc_forcing *f, double time, double length, double least)
{
    while (f->tape.output_count > 0 && length > 2 * least &&
           (leaps(f, time, time + length / 2) || leaps(f, time + length / 2, time + length)))
        length /= 2;
    return length;
}
