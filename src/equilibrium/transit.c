/* The equations that held totals put into a tc_steady. */
#include "equilibrium/totals.h"

#include "model/terms.h"

/* Stands for zero, at which a ratio such as S I / (S + I) would not be defined. */
static const double NEXT_TO_NOTHING = 0x1p-200;

static void scale_arguments(const tc_model *model, int term, double factor, double *block)
{
    for (int a = 0; a < model->arguments; a++)
        if (model->argument_list[a].term == term)
            block[model->first_argument + a] *= factor;
}

/* Runs a tape with the arguments of one term, and their rates, at zero. */
static const double *run_without(tc_steady *w, const tc_tape *tape, int term)
{
    const tc_model *model = w->model;
    tc_vector_copy(2 * model->block, w->inputs, w->totals.inputs);
    scale_arguments(model, term, NEXT_TO_NOTHING, w->totals.inputs);
    scale_arguments(model, term, NEXT_TO_NOTHING, w->totals.inputs + model->block);
    tc_tape_run(tape, w->totals.inputs, w->totals.registers);
    return w->totals.registers;
}

void tc_transit_term(tc_steady *w, int term, double *flux)
{
    const tc_model *model = w->model;
    const double *without = run_without(w, &model->rhs, term);
    for (int i = 0; i < model->states; i++)
        flux[i] = w->registers[model->jacobian.outputs[i]] - without[model->rhs.outputs[i]];
}

static void find_content(tc_steady *w, const double *x)
{
    const tc_model *model = w->model;
    tc_vector_copy(model->states, x, w->totals.content);
    for (int k = 1; k < model->terms; k++) {
        double delay = tc_term_lags_in(model, k, w->registers, NULL).mean;
        tc_transit_term(w, k, w->totals.flux);
        for (int i = 0; i < model->states; i++)
            w->totals.content[i] += delay * w->totals.flux[i];
    }
}

/* The gradient of P is I + sum dk Mk, where dk is the mean lag of a term. */
void tc_transit_equations(tc_steady *w, const double *x)
{
    const tc_model *model = w->model;
    const tc_totals *t = &w->totals;
    int n = model->states;
    find_content(w, x);
    for (int m = 0; m < t->count; m++) {
        const double *law = t->laws + n * m;
        double *gradient = w->jacobian + t->rows[m];
        w->f[t->rows[m]] = t->values[m] - tc_vector_dot(n, law, t->content);
        w->row_scale[t->rows[m]] = fabs(t->values[m]);
        for (int j = 0; j < n; j++) {
            gradient[n * j] = -law[j];
            w->row_scale[t->rows[m]] += fabs(law[j]) * (fabs(x[j]) + fabs(t->content[j] - x[j]));
        }
        for (int e = 0; e < model->entries; e++) {
            tc_entry at = model->entry_list[e];
            gradient[n * at.column] -= law[at.row] * w->registers[model->jacobian.outputs[n + e]] *
                                       tc_term_lags_in(model, at.term, w->registers, NULL).mean;
        }
    }
}

void tc_transit_rates(tc_steady *w)
{
    const tc_model *model = w->model;
    const tc_totals *t = &w->totals;
    const int *outputs = model->variation.outputs;
    int n = model->states;
    tc_vector_copy(n, w->inputs + model->block + model->first_argument, t->content);
    for (int k = 1; k < model->terms; k++) {
        tc_lags lags = tc_term_lags_in(model, k, w->registers, w->varied);
        tc_transit_term(w, k, t->flux);
        const double *without = run_without(w, &model->variation, k);
        for (int i = 0; i < n; i++)
            t->content[i] += lags.mean_rate * t->flux[i] +
                             lags.mean * (w->varied[outputs[i]] - without[outputs[i]]);
    }
    for (int m = 0; m < t->count; m++)
        w->f_rate[t->rows[m]] = -tc_vector_dot(n, t->laws + n * m, t->content);
}
