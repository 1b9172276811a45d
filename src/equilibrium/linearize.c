#include "equilibrium/linearize.h"

#include "model/expression/corners.h"
#include "model/kernels.h"

tc_linearization *tc_linearization_new(const tc_model *model, tc_arena *arena)
{
    tc_linearization made = {
        .model = model,
        .values = TC_NEW(arena, double, model->entries),
        .rates = TC_NEW(arena, double, model->entries),
        .sizes = TC_NEW(arena, double, model->entries),
        .operands = TC_NEW(arena, double, model->value_count),
        .operand_rates = TC_NEW(arena, double, model->value_count),
    };
    return arena->failed ? NULL : TC_COPY(arena, tc_linearization, &made, 1);
}

/* A kernel's table stands among the operands, and starts with a copy of its own. */
static tc_kernel_table *kernel_table(const tc_term *term, double *operands)
{
    if (term->op->gain != TC_GAIN_OF_KERNEL)
        return NULL;
    tc_vector_copy(term->op->operands, operands + term->first_operand,
                   operands + term->first_value);
    return (tc_kernel_table *)(operands + term->first_value);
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
    for (int k = 1; k < model->terms; k++) {
        tc_kernel_table *table = kernel_table(&model->term_list[k], system->operands);
        if (table)
            tc_term_expand_kernel(model, k, work->inputs, table);
    }
    return tc_vector_finite(model->entries, system->sizes) &&
           tc_vector_finite(model->block, work->inputs) &&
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
    for (int k = 1; k < model->terms; k++) {
        tc_kernel_table *rates = kernel_table(&model->term_list[k], system->operand_rates);
        if (rates)
            tc_term_expand_kernel_rate(model, k, work->inputs,
                                       kernel_table(&model->term_list[k], system->operands), rates);
    }
    return tc_vector_finite(model->entries, system->rates) &&
           tc_vector_finite(model->operand_count, system->operand_rates);
}

void tc_linearization_clip(tc_linearization *system)
{
    for (int j = 0; j < system->model->operand_count; j++)
        system->operands[j] = tc_max(system->operands[j], 0);
    for (int k = 1; k < system->model->terms; k++)
        kernel_table(&system->model->term_list[k], system->operands);
}

static bool breaks_boundary_condition(const tc_steady *work)
{
    const tc_model *model = work->model;
    return model->boundary == TC_DIRICHLET &&
           tc_vector_largest(model->states, work->inputs + model->first_argument) > 0;
}

static const char *corner_at(const tc_steady *work)
{
    return work->model->has_corners ? tc_tape_corner_at(&work->model->jacobian, work->registers,
                                                        work->sizes, true, work->marks)
                                    : NULL;
}

static tc_status read_and_check(const tc_steady *work, tc_linearization *system)
{
    const tc_model *model = work->model;
    bool finite = tc_linearization_read(work, system);
    for (int k = 0; k < model->terms; k++)
        if (!(tc_term_margin(system, k) >= 0))
            return TC_BAD_INPUT;
    if (breaks_boundary_condition(work))
        return TC_BAD_INPUT;
    return finite && !corner_at(work) ? TC_OK : TC_NO_CONVERGENCE;
}

tc_status tc_linearize_explain(tc_steady *work, tc_status status, tc_context *context)
{
    const tc_model *model = work->model;
    if (status != TC_BAD_INPUT && status != TC_NO_CONVERGENCE)
        return status;
    TC_TRY(tc_model_check_delays(model, work->inputs, context->error));
    TC_TRY(tc_model_check_delays_in(model, work->registers, context->error));
    if (breaks_boundary_condition(work))
        return TC_FAIL(context->error, TC_BAD_INPUT,
                       "%s: zero is not an equilibrium, and " TC_NOT_UNIFORM_ADVICE,
                       model->source.path);
    tc_error_set(
        context->error, "the equations have no derivative at the equilibrium %s",
        tc_model_describe_state(model, work->inputs + model->first_argument, context->arena));
    if (corner_at(work))
        tc_error_append(context->error, ", which lies on the corner of %s", corner_at(work));
    return status;
}

tc_status tc_linearize(tc_steady *work, const double *parameters, const double *x,
                       tc_linearization *system)
{
    tc_steady_evaluate(work, parameters, x);
    tc_vector_zero(work->model->entries, system->rates);
    tc_vector_zero(work->model->value_count, system->operand_rates);
    return read_and_check(work, system);
}

tc_status tc_linearize_along(tc_steady *work, const double *parameters, const double *x,
                             const double *direction, double *tangent, tc_linearization *system)
{
    tc_status status = tc_steady_tangent(work, parameters, x, direction, tangent);
    if (status != TC_OK)
        return status;
    tc_steady_vary(work, direction, tangent);
    status = read_and_check(work, system); /* first: a kernel's rate uses the panels of its table */
    bool smooth = tc_linearization_read_rates(work, system);
    return status == TC_OK && !smooth ? TC_NO_CONVERGENCE : status;
}

static tc_transfer own_transfer(const tc_linearization *system, const tc_term *t, tc_complex lambda,
                                int mode)
{
    const double *operands = system->operands + t->first_value;
    const double *rates = system->operand_rates + t->first_value;
    if (t->op->spatial)
        return t->op->transfer(&(double){mode * *operands}, &(double){mode * *rates}, lambda);
    return t->op->transfer(operands, rates, lambda);
}

tc_transfer tc_own_transfer(const tc_linearization *system, int term, tc_complex lambda, int mode)
{
    return own_transfer(system, &system->model->term_list[term], lambda, mode);
}

/* Operators that follow one another multiply their functions g. */
tc_transfer tc_term_transfer(const tc_linearization *system, int term, tc_complex lambda, int mode)
{
    const tc_term *t = &system->model->term_list[term];
    tc_transfer g = own_transfer(system, t, lambda, mode);
    while (t->inner) {
        t = &system->model->term_list[t->inner];
        tc_transfer h = own_transfer(system, t, lambda, mode);
        g = (tc_transfer){g.value * h.value, g.slope * h.value + g.value * h.slope,
                          g.rate * h.value + g.value * h.rate};
    }
    return g;
}

/* A factor that is 0 annuls one that has no bound. */
static double product_of_bounds(double a, double b)
{
    return a == 0 || b == 0 ? 0 : a * b;
}

tc_bounds tc_term_bounds(const tc_linearization *system, int term, tc_region region, int mode)
{
    tc_bounds g = {1, 0};
    for (; term > 0; term = system->model->term_list[term].inner) {
        const tc_term *t = &system->model->term_list[term];
        const double *operands = system->operands + t->first_value;
        tc_bounds h =
            t->op->bounds(t->op->spatial ? &(double){mode * *operands} : operands, region);
        g = (tc_bounds){product_of_bounds(g.value, h.value),
                        product_of_bounds(g.slope, h.value) + product_of_bounds(g.value, h.slope)};
    }
    return g;
}

tc_lags tc_term_lags(const tc_linearization *system, int term)
{
    tc_lags lags = {0};
    for (; term > 0; term = system->model->term_list[term].inner) {
        const tc_term *t = &system->model->term_list[term];
        if (t->op->lags)
            lags = tc_lags_sum(lags, t->op->lags(system->operands + t->first_value,
                                                 system->operand_rates + t->first_value));
    }
    return lags;
}

double tc_term_margin(const tc_linearization *system, int term)
{
    const tc_term *t = &system->model->term_list[term];
    return t->op->margin(system->operands + t->first_operand);
}

double tc_term_growth(const tc_linearization *system, int term)
{
    double growth = 0;
    for (; term > 0; term = system->model->term_list[term].inner) {
        const tc_term *t = &system->model->term_list[term];
        growth += t->op->growth ? t->op->growth(system->operands + t->first_value) : 0;
    }
    return growth;
}

double tc_term_abscissa(const tc_linearization *system, int term)
{
    double abscissa = -INFINITY;
    for (; term > 0; term = system->model->term_list[term].inner) {
        const tc_term *t = &system->model->term_list[term];
        if (t->op->abscissa)
            abscissa = tc_max(abscissa, t->op->abscissa(system->operands + t->first_value));
    }
    return abscissa;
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

void tc_constraint_matrix(const tc_linearization *system, double *matrix)
{
    int n = system->model->states;
    tc_linearization_matrix(system, 0, matrix);
    for (int i = 0; i < n; i++)
        for (int j = 0; system->model->left_sides[i] != TC_CONSTRAINT && j < n; j++)
            matrix[i + n * j] = i == j;
}
