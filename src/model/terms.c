#include "model/terms.h"

#include "model/kernels.h"

tc_status tc_model_require_discrete(const tc_model *model, const char *who, tc_error *error)
{
    for (const tc_term *term = model->term_list; term < model->term_list + model->terms; term++)
        if (term->op != &tc_discrete_delay || term->state_dependent)
            return TC_FAIL(error, TC_BAD_INPUT,
                           "%s:%d: %s takes only discrete delays, and not %s%.200s",
                           model->source.path, term->line, who,
                           term->state_dependent        ? "the state-dependent "
                           : term->op == &tc_derivative ? "the neutral term "
                                                        : "",
                           term->text);
    const tc_setting *last = &model->source.equations.items[model->states - 1];
    if (model->source.constraint_count > 0)
        return TC_FAIL(error, TC_BAD_INPUT,
                       "%s:%d: %s takes only differential equations, and not the constraint on %s",
                       model->source.path, last->line, who, last->name);
    return TC_OK;
}

bool tc_parameter_in_equations(const tc_model *model, int parameter)
{
    bool reads = tc_tape_reads(&model->rhs, parameter);
    for (int k = 1; !model->discrete && k < model->terms; k++)
        reads |= tc_tape_reads(&model->term_list[k].density, parameter);
    return reads;
}

bool tc_model_is_retarded(const tc_model *model)
{
    bool retarded = model->source.constraint_count == 0 && model->boundary == TC_NO_DOMAIN;
    for (int k = 1; k < model->terms; k++)
        retarded &= !model->term_list[k].op->growth;
    return retarded;
}

int tc_term_count(const tc_model *model, int term, const tc_operator *op)
{
    int count = 0;
    for (; term > 0; term = model->term_list[term].inner)
        count += model->term_list[term].op == op;
    return count;
}

bool tc_terms_share_operator(const tc_model *model, int a, int b)
{
    const tc_term *first = &model->term_list[a];
    const tc_term *second = &model->term_list[b];
    const int *outputs = model->operands.outputs;
    bool same = first->op == second->op && (a == b || first->op->gain != TC_GAIN_OF_KERNEL);
    for (int j = 0; same && j < first->op->operands; j++)
        same = outputs[first->first_operand + j] == outputs[second->first_operand + j];
    return same;
}

bool tc_term_has_matrix(const tc_model *model, int term)
{
    bool has = term == 0 || model->discrete;
    for (int e = 0; e < model->entries; e++)
        has |= model->entry_list[e].term == term;
    return has && model->term_list[term].op != &tc_caputo_derivative;
}

tc_status tc_model_require_autonomous(const tc_model *model, const char *who, tc_error *error)
{
    if (model->autonomous)
        return TC_OK;
    return TC_FAIL(error, TC_BAD_INPUT,
                   "%s: t is in the equations or in a delay, and %s is for models without it. The "
                   "stability of a forced solution is not decided by characteristic roots, even if "
                   "the solution is constant, and the mean of a forcing can give the wrong answer. "
                   "Use simulate, or lyapunov for the rates of growth",
                   model->source.path, who);
}

int tc_term_degrees(const tc_model *model, int parameter, int *degrees)
{
    int *of_registers = degrees + model->terms;
    int highest = 0;
    tc_tape_degrees(&model->operands, parameter, of_registers);
    for (int k = 0; k < model->terms; k++) {
        const tc_term *term = &model->term_list[k];
        degrees[k] = 0;
        for (int j = 0; j < term->op->operands; j++) {
            int degree = of_registers[model->operands.outputs[term->first_operand + j]];
            degrees[k] = degree > degrees[k] ? degree : degrees[k];
        }
        highest = degrees[k] > highest ? degrees[k] : highest;
    }
    return highest;
}

/* `outputs` are a tape's, from the first operand of the first term on. */
static void gather(const tc_term *term, const int *outputs, const double *registers,
                   double *operands)
{
    for (int j = 0; j < term->op->operands; j++)
        operands[j] = registers[outputs[term->first_operand + j]];
}

static void operands_at(const tc_model *model, const double *parameters, int term,
                        double *registers, double *operands)
{
    tc_tape_run(&model->operands, parameters, registers);
    gather(&model->term_list[term], model->operands.outputs, registers, operands);
}

tc_lags tc_term_lags_at(const tc_model *model, const double *parameters, int term,
                        double *registers)
{
    double operands[TC_MOST_OPERANDS];
    operands_at(model, parameters, term, registers, operands);
    const tc_operator *op = model->term_list[term].op;
    return op->lags ? op->lags(operands, (double[TC_MOST_OPERANDS]){0}) : (tc_lags){0};
}

double tc_term_margin_at(const tc_model *model, const double *parameters, int term,
                         double *registers)
{
    double operands[TC_MOST_OPERANDS];
    operands_at(model, parameters, term, registers, operands);
    return model->term_list[term].op->margin(operands);
}

tc_lags tc_term_lags_in(const tc_model *model, int term, const double *jacobian_registers,
                        const double *variation_registers)
{
    int first = model->states + model->entries;
    tc_lags lags = {0};
    for (; term > 0; term = model->term_list[term].inner) {
        const tc_term *t = &model->term_list[term];
        double operands[TC_MOST_OPERANDS];
        double rates[TC_MOST_OPERANDS] = {0};
        gather(t, model->jacobian.outputs + first, jacobian_registers, operands);
        if (variation_registers)
            gather(t, model->variation.outputs + first, variation_registers, rates);
        if (t->op->lags)
            lags = tc_lags_sum(lags, t->op->lags(operands, rates));
    }
    return lags;
}

static tc_status check_term(const tc_model *model, const tc_term *term, const int *outputs,
                            const double *registers, tc_error *error)
{
    double operands[TC_MOST_OPERANDS] = {0};
    gather(term, outputs, registers, operands);
    if (term->op->margin(operands) >= 0)
        return TC_OK;
    tc_error_set(error, "%s:%d: the %s in %.200s is %g", model->source.path, term->line,
                 term->op->operand, term->text, operands[0]);
    for (int j = 1; j < term->op->operands; j++)
        tc_error_append(error, ", %g", operands[j]);
    tc_error_append(error, "%s; %s", term->state_dependent ? " at the equilibrium" : "",
                    term->op->requirement);
    return TC_BAD_INPUT;
}

static tc_status check_kernel(const tc_model *model, int term, double *inputs, tc_error *error)
{
    tc_kernel_table table;
    tc_term_expand_kernel(model, term, inputs, &table);
    if (isfinite(table.mass))
        return TC_OK;
    return TC_FAIL(error, TC_BAD_INPUT,
                   "%s:%d: the kernel of %.200s is not finite, jumps, or varies too fast to be "
                   "integrated to rounding; if it jumps, split the integral there",
                   model->source.path, model->term_list[term].line, model->term_list[term].text);
}

tc_status tc_model_check_delays_in(const tc_model *model, const double *jacobian_registers,
                                   tc_error *error)
{
    const int *outputs = model->jacobian.outputs + model->states + model->entries;
    for (int k = 1; k < model->terms; k++)
        TC_TRY(check_term(model, &model->term_list[k], outputs, jacobian_registers, error));
    return TC_OK;
}

tc_status tc_model_check_delays(const tc_model *model, const double *parameters, tc_error *error)
{
    TC_ARENA_ON_STACK(scratch, 32 << 10); /* enough for 4000 operations in the delays */
    double *registers = TC_NEW(&scratch, double, model->operands.length);
    double *inputs = TC_NEW(&scratch, double, model->block); /* at t = 0 */
    tc_status status = tc_arena_status(&scratch);
    if (status == TC_OK) {
        memcpy(inputs, parameters, (size_t)model->parameters * sizeof *inputs);
        tc_tape_run(&model->operands, inputs, registers);
    }
    for (int k = 1; status == TC_OK && k < model->terms; k++) {
        const tc_term *term = &model->term_list[k];
        if (!term->state_dependent)
            status = check_term(model, term, model->operands.outputs, registers, error);
        if (status == TC_OK && term->op->gain == TC_GAIN_OF_KERNEL)
            status = check_kernel(model, k, inputs, error);
    }
    tc_arena_release(&scratch);
    return status;
}
