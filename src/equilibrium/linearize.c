#include "equilibrium/linearize.h"

tc_linearization *tc_linearization_new(const tc_model *model, tc_arena *arena)
{
    tc_linearization made = {
        .model = model,
        .values = TC_NEW(arena, double, model->entries),
        .rates = TC_NEW(arena, double, model->entries),
        .sizes = TC_NEW(arena, double, model->entries),
        .operands = TC_NEW(arena, double, model->operand_count),
        .operand_rates = TC_NEW(arena, double, model->operand_count),
    };
    return arena->failed ? NULL : TC_COPY(arena, tc_linearization, &made, 1);
}

bool tc_linearization_read(const tc_steady *work, tc_linearization *system)
{
    const tc_model *model = work->model;
    const int *outputs = model->jacobian.outputs + model->states;
    for (int e = 0; e < model->entries; e++) {
        system->values[e] = work->registers[outputs[e]];
        system->sizes[e] = tc_max(work->sizes[outputs[e]], fabs(system->values[e]));
    }
    for (int j = 0; j < model->operand_count; j++)
        system->operands[j] = work->registers[outputs[model->entries + j]];
    return tc_vector_finite(model->entries, system->sizes) &&
           tc_vector_finite(model->operand_count, system->operands);
}

bool tc_linearization_read_rates(const tc_steady *work, tc_linearization *system)
{
    const tc_model *model = work->model;
    const int *outputs = model->variation.outputs + model->states;
    for (int e = 0; e < model->entries; e++)
        system->rates[e] = work->varied[outputs[e]];
    for (int j = 0; j < model->operand_count; j++)
        system->operand_rates[j] = work->varied[outputs[model->entries + j]];
    return tc_vector_finite(model->entries, system->rates) &&
           tc_vector_finite(model->operand_count, system->operand_rates);
}

void tc_linearization_clip(tc_linearization *system)
{
    for (int j = 0; j < system->model->operand_count; j++)
        system->operands[j] = tc_max(system->operands[j], 0);
}

static tc_status read_and_check(const tc_steady *work, tc_linearization *system)
{
    const tc_model *model = work->model;
    bool finite = tc_linearization_read(work, system);
    for (const tc_term *term = model->term_list; term < model->term_list + model->terms; term++)
        if (!(term->op->margin(system->operands + term->first_operand) >= 0))
            return TC_BAD_INPUT;
    return finite ? TC_OK : TC_NO_CONVERGENCE;
}

tc_status tc_linearize(tc_steady *work, const double *parameters, const double *x,
                       tc_linearization *system)
{
    tc_steady_evaluate(work, parameters, x);
    tc_vector_zero(work->model->entries, system->rates);
    tc_vector_zero(work->model->operand_count, system->operand_rates);
    return read_and_check(work, system);
}

tc_status tc_linearize_along(tc_steady *work, const double *parameters, const double *x,
                             const double *direction, double *tangent, tc_linearization *system)
{
    tc_status status = tc_steady_tangent(work, parameters, x, direction, tangent);
    if (status != TC_OK)
        return status;
    tc_steady_vary(work, direction, tangent);
    bool smooth = tc_linearization_read_rates(work, system);
    status = read_and_check(work, system);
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
