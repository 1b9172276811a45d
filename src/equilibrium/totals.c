#include "equilibrium/totals.h"

#include <cblas.h>

#include "base/random.h"
#include "model/kernels.h"
#include "model/terms.h"

static const double ROUNDING = 1e-12;  /* of f, relative to its terms, in the search for the laws */
static const double NOT_IN_LAW = 1e-9; /* a weight, relative to the largest */
static const double PARAMETER_SPREAD = 0.1;

/* Stands for zero, at which a ratio such as S I / (S + I) would not be defined. */
static const double NEXT_TO_NOTHING = 0x1p-200;

/* Fills w->factors.values with f at n points round x, one in each column, and w->row_factor with
 * the sizes of the rows, by which they are divided. */
static bool sample_equations(tc_steady *w, const double *parameters, const double *x,
                             const double *direction)
{
    const tc_model *model = w->model;
    int n = model->states;
    tc_random random = {0};
    tc_vector_zero(n, w->row_factor);
    for (int s = 0; s < n; s++) {
        for (int k = 0; k < model->parameters; k++) {
            double size = parameters[k] != 0 ? parameters[k] : direction ? direction[k] : 0;
            double shift = size * tc_random_uniform(&random, 0.1, 1) * PARAMETER_SPREAD;
            w->totals.parameters[k] = parameters[k] + (direction && direction[k] != 0 ? shift : 0);
        }
        for (int j = 0; j < n; j++)
            w->totals.content[j] =
                (x[j] != 0 ? x[j] : w->state_scale[j]) * tc_random_uniform(&random, 0.3, 1.7);
        if (!isfinite(tc_steady_evaluate(w, w->totals.parameters, w->totals.content)))
            return false;
        tc_vector_copy(n, w->f, w->factors.values + n * s);
        for (int i = 0; i < n; i++)
            w->row_factor[i] = tc_max(w->row_factor[i], w->row_scale[i]);
    }
    for (int i = 0; i < n; i++) {
        w->row_factor[i] = w->row_factor[i] > 0 ? w->row_factor[i] : w->state_scale[i];
        for (int s = 0; s < n; s++)
            w->factors.values[i + n * s] /= w->row_factor[i];
    }
    return true;
}

/* Gauss-Jordan elimination gives each law an equation that the others leave out. */
static void choose_equations(int n, int count, double *laws, int *rows)
{
    for (int m = 0; m < count; m++) {
        double *law = laws + n * m;
        rows[m] = (int)cblas_idamax(n, law, 1);
        for (double *other = laws; other < laws + n * count; other += n) {
            double multiple = other == law ? 0 : other[rows[m]] / law[rows[m]];
            for (int i = 0; i < n; i++)
                other[i] -= multiple * law[i];
        }
    }
}

/* Returns their number. The workspace has been factored at x. */
static int find_laws(tc_steady *w, const double *parameters, const double *x,
                     const double *direction)
{
    int n = w->model->states;
    int count = 0;
    if (!sample_equations(w, parameters, x, direction) ||
        tc_left_null_space(&w->dense, n, w->factors.values, ROUNDING, w->totals.laws, &count) !=
            TC_OK)
        return 0;
    choose_equations(n, count, w->totals.laws, w->totals.rows);
    for (double *law = w->totals.laws; law < w->totals.laws + n * count; law += n) {
        double largest = tc_vector_largest(n, law);
        for (int i = 0; i < n; i++)
            law[i] = fabs(law[i]) > NOT_IN_LAW * largest ? law[i] / w->row_factor[i] : 0;
        for (int i = n - w->model->source.constraint_count; i < n; i++)
            law[i] = 0; /* a constraint helps to cancel f, but its state holds nothing */
    }
    return count;
}

void tc_totals_set(tc_steady *w, const double *content)
{
    int n = w->model->states;
    for (int m = 0; m < w->totals.count; m++)
        w->totals.values[m] = tc_vector_dot(n, w->totals.laws + n * m, content);
}

bool tc_totals_hold(tc_steady *w, const double *parameters, const double *x,
                    const double *direction)
{
    if (!isfinite(tc_steady_factor_at(w, parameters, x)) || w->totals.count > 0 || !w->singular ||
        tc_model_is_large(w->model))
        return false;
    w->totals.count = find_laws(w, parameters, x, direction);
    tc_vector_zero(w->totals.count, w->totals.values);
    tc_steady_evaluate(w, parameters, x);
    for (int m = 0; m < w->totals.count; m++) {
        int row = w->totals.rows[m]; /* it is now -l . P, which may be zero but for rounding */
        w->totals.values[m] = fabs(w->f[row]) > ROUNDING * w->row_scale[row] ? -w->f[row] : 0;
    }
    return w->totals.count > 0;
}

/* Runs a tape with the arguments of one term, and their rates, at zero. */
static const double *run_without(tc_steady *w, const tc_tape *tape, int term)
{
    const tc_model *model = w->model;
    tc_vector_copy(2 * model->block, w->inputs, w->totals.inputs);
    for (int a = 0; a < model->arguments; a++)
        if (model->argument_list[a].term == term) {
            w->totals.inputs[model->first_argument + a] *= NEXT_TO_NOTHING;
            w->totals.inputs[model->block + model->first_argument + a] *= NEXT_TO_NOTHING;
        }
    tc_tape_run(tape, w->totals.inputs, w->totals.registers);
    return w->totals.registers;
}

bool tc_transit_is_counted(const tc_model *model)
{
    bool counted = true;
    for (const tc_term *t = model->term_list;
         !model->discrete && t < model->term_list + model->terms; t++)
        counted &= t->op->gain == TC_GAIN_ONE || t->op->spatial;
    return counted;
}

/* With its rate, after tc_steady_vary, if `varied`. */
static tc_lags transit_lags(const tc_steady *w, int term, bool varied)
{
    if (!tc_transit_is_counted(w->model) || tc_term_gain(w->model, term, w->inputs) == 0)
        return (tc_lags){0};
    return tc_term_lags_in(w->model, term, w->registers, varied ? w->varied : NULL);
}

/* Gk at the last evaluation: f, less what f would be if the arguments of that term were zero. */
static void transit_term(tc_steady *w, int term, double *flux)
{
    const tc_model *model = w->model;
    const double *without = run_without(w, &model->rhs, term);
    tc_vector_zero(model->states, flux);
    for (int i = 0; i < model->states && tc_transit_is_counted(model); i++)
        flux[i] = w->registers[model->jacobian.outputs[i]] - without[model->rhs.outputs[i]];
}

static void find_content(tc_steady *w, const double *x)
{
    const tc_model *model = w->model;
    tc_vector_copy(model->states, x, w->totals.content);
    for (int k = 1; k < model->terms; k++) {
        double delay = transit_lags(w, k, false).mean;
        transit_term(w, k, w->totals.flux);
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
                                       transit_lags(w, at.term, false).mean;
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
        tc_lags lags = transit_lags(w, k, true);
        transit_term(w, k, t->flux);
        const double *without = run_without(w, &model->variation, k);
        for (int i = 0; i < n; i++)
            t->content[i] += lags.mean_rate * t->flux[i] +
                             lags.mean * (w->varied[outputs[i]] - without[outputs[i]]);
    }
    for (int m = 0; m < t->count; m++)
        w->f_rate[t->rows[m]] = -tc_vector_dot(n, t->laws + n * m, t->content);
}

void tc_transit_flux(tc_steady *w, const double *parameters, const double *x, int term,
                     double *flux)
{
    tc_steady_evaluate(w, parameters, x);
    transit_term(w, term, flux);
}

bool tc_equilibrium_moves_with(tc_steady *w, const double *parameters, const double *x,
                               int parameter)
{
    const tc_model *model = w->model;
    if (tc_parameter_in_equations(model, parameter))
        return true;
    bool began = tc_parameter_sets_lag(model, parameter) && tc_totals_hold(w, parameters, x, NULL);
    bool in_transit = false;
    for (int k = 1; w->totals.count > 0 && k < model->terms; k++) {
        tc_transit_flux(w, parameters, x, k, w->totals.flux);
        for (int m = 0; m < w->totals.count; m++) {
            const double *law = w->totals.laws + model->states * m;
            double size = 0;
            for (int i = 0; i < model->states; i++)
                size += fabs(law[i] * w->totals.flux[i]);
            in_transit |=
                fabs(tc_vector_dot(model->states, law, w->totals.flux)) > NOT_IN_LAW * size;
        }
    }
    tc_totals_release(w, began);
    return in_transit;
}
