#include "equilibrium/linearize.h"

tc_linearization *tc_linearization_new(const tc_model *model, tc_arena *arena)
{
    tc_linearization made = {
        .model = model,
        .values = TC_NEW(arena, double, model->entries),
        .rates = TC_NEW(arena, double, model->entries),
        .sizes = TC_NEW(arena, double, model->entries),
        .delays = TC_NEW(arena, double, model->terms),
        .delay_rates = TC_NEW(arena, double, model->terms),
    };
    return arena->failed ? NULL : TC_COPY(arena, tc_linearization, &made, 1);
}

static tc_status read_values(const tc_steady *work, tc_linearization *system)
{
    const tc_model *model = work->model;
    const int *outputs = model->jacobian.outputs + model->states;
    for (int e = 0; e < model->entries; e++) {
        system->values[e] = work->registers[outputs[e]];
        system->sizes[e] = tc_max(work->sizes[outputs[e]], fabs(system->values[e]));
    }
    for (int k = 0; k < model->terms; k++) {
        system->delays[k] = work->registers[outputs[model->entries + k]];
        if (!(system->delays[k] >= 0 && isfinite(system->delays[k])))
            return TC_BAD_INPUT;
    }
    return tc_vector_finite(model->entries, system->sizes) ? TC_OK : TC_NO_CONVERGENCE;
}

tc_status tc_linearize(tc_steady *work, const double *parameters, const double *x,
                       tc_linearization *system)
{
    tc_steady_evaluate(work, parameters, x);
    tc_vector_zero(work->model->entries, system->rates);
    tc_vector_zero(work->model->terms, system->delay_rates);
    return read_values(work, system);
}

tc_status tc_linearize_along(tc_steady *work, const double *parameters, const double *x,
                             const double *direction, double *tangent, tc_linearization *system)
{
    const tc_model *model = work->model;
    tc_status status = tc_steady_tangent(work, parameters, x, direction, tangent);
    if (status != TC_OK)
        return status;
    tc_steady_vary(work, direction, tangent);
    const int *outputs = model->variation.outputs + model->states;
    for (int e = 0; e < model->entries; e++)
        system->rates[e] = work->varied[outputs[e]];
    for (int k = 0; k < model->terms; k++)
        system->delay_rates[k] = work->varied[outputs[model->entries + k]];
    status = read_values(work, system);
    bool smooth = tc_vector_finite(model->entries, system->rates) &&
                  tc_vector_finite(model->terms, system->delay_rates);
    return status == TC_OK && !smooth ? TC_NO_CONVERGENCE : status;
}

void tc_linearization_matrix(const tc_linearization *system, int term, double *matrix)
{
    const tc_model *model = system->model;
    tc_vector_zero(model->states * model->states, matrix);
    for (int e = 0; e < model->entries; e++) {
        tc_entry entry = model->entry_list[e];
        if (entry.term == term)
            matrix[entry.row + model->states * entry.column] += system->values[e];
    }
}
