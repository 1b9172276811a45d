/* The equations of an equilibrium, and linear solves with their Jacobian. */
#include "equilibrium/totals.h"
#include "model/kernels.h"

static const double SINGULAR_PIVOT = 1e-13;
static const double REGULAR_PIVOT = 1e-9; /* of the Jacobian bordered by its null space */
static const double NEGLIGIBLE = 1e-8;    /* a state, over its scale */
static const double ROUNDING = 1e-14;     /* a component of a step, over the largest */

tc_steady *tc_steady_new(const tc_model *model, tc_arena *arena)
{
    tc_steady *w = TC_NEW(arena, tc_steady, 1);
    if (!w)
        return NULL;
    int n = model->states;
    *w = (tc_steady){.model = model, .dense.arena = arena, .factors = tc_factors_new(model, arena)};
    int slots = w->factors.pattern->count;
    int square = tc_model_is_large(model) ? 0 : n * n;
    double **vectors[] = {
        &w->f,        &w->row_scale,  &w->state_scale, &w->row_factor, &w->step,
        &w->trial,    &w->correction, &w->start,       &w->peak,       &w->next,
        &w->slope,    &w->next_slope, &w->last_scale,  &w->origin,     &w->shortest_step_state,
        &w->returned, &w->f_rate};
    for (size_t k = 0; k < sizeof vectors / sizeof *vectors; k++)
        *vectors[k] = TC_NEW(arena, double, n);
    w->inputs = TC_NEW(arena, double, 2 * model->block);
    w->registers = TC_NEW(arena, double, model->jacobian.length);
    w->last_registers = TC_NEW(arena, double, model->jacobian.length);
    w->sizes = TC_NEW(arena, double, model->jacobian.length);
    w->varied = TC_NEW(arena, double, model->variation.length);
    w->jacobian = TC_NEW(arena, double, slots);
    w->scaled = TC_NEW(arena, double, slots);
    w->laws = TC_NEW(arena, double, square);
    w->marks = TC_NEW(arena, int, model->jacobian.length);
    w->direction = TC_NEW(arena, double, model->parameters);
    w->goal = TC_NEW(arena, double, model->parameters);
    w->between = TC_NEW(arena, double, model->parameters);
    w->halfway = TC_NEW(arena, double, model->parameters);
    w->totals = (tc_totals){.laws = TC_NEW(arena, double, square),
                            .values = TC_NEW(arena, double, n),
                            .rows = TC_NEW(arena, int, n),
                            .content = TC_NEW(arena, double, n),
                            .flux = TC_NEW(arena, double, n),
                            .parameters = TC_NEW(arena, double, model->parameters),
                            .inputs = TC_NEW(arena, double, 2 * model->block),
                            .registers = TC_NEW(arena, double, model->longest_tape)};
    return arena->failed ? NULL : w;
}

double tc_steady_evaluate(tc_steady *w, const double *parameters, const double *x)
{
    const tc_model *model = w->model;
    const int *outputs = model->jacobian.outputs;
    int n = model->states;
    tc_model_steady_inputs(model, parameters, x, w->inputs);
    tc_tape_run(&model->jacobian, w->inputs, w->registers);
    tc_tape_sizes(&model->jacobian, w->registers, w->sizes);
    tc_vector_zero(w->factors.pattern->count, w->jacobian);
    for (int i = 0; i < n; i++) {
        w->f[i] = w->registers[outputs[i]];
        w->row_scale[i] = w->sizes[outputs[i]];
    }
    for (int e = 0; e < model->entries; e++) {
        tc_entry entry = model->entry_list[e];
        double gain = model->discrete ? 1 : tc_term_gain(model, entry.term, w->inputs);
        double value = gain * w->registers[outputs[n + e]];
        double size = fabs(gain) * w->sizes[outputs[n + e]];
        double *sum = &w->jacobian[w->factors.sparse ? entry.slot : entry.row + n * entry.column];
        /* Terms that cancel, as a conservation law makes them, must leave no rounding to scale up.
         */
        *sum = fabs(*sum + value) < 4 * DBL_EPSILON * size && isfinite(size) ? 0 : *sum + value;
        if (x[entry.column] != 0) /* sqrt(x) has an equilibrium at 0, though no derivative */
            w->row_scale[entry.row] += fabs(value * x[entry.column]);
    }
    if (w->totals.count > 0)
        tc_transit_equations(w, x);
    if (!tc_vector_finite(n, w->f) || !tc_vector_finite(n, w->row_scale))
        return INFINITY;
    double error = 0;
    for (int i = 0; i < n; i++) {
        w->row_scale[i] += w->row_scale[i] > 0 ? TC_UNDERFLOW_SCALE : 0;
        if (w->f[i] != 0)
            error = tc_max(error, fabs(w->f[i]) / w->row_scale[i]);
    }
    return error;
}

static bool is_extreme(double value)
{
    return fabs(value) < 1e3 * TC_UNDERFLOW_SCALE || fabs(value) > 1e-3 / TC_UNDERFLOW_SCALE;
}

bool tc_steady_is_out_of_range(const tc_steady *w)
{
    const tc_tape *tape = &w->model->jacobian;
    for (int k = 0; k < tape->length; k++) {
        const tc_node *step = &tape->steps[k];
        bool power = step->op == TC_OP_POWER || step->op == TC_OP_INTEGER_POWER;
        if (step->op == TC_OP_DIVIDE && w->registers[step->b] != 0 &&
            is_extreme(w->registers[step->b]))
            return true;
        if (power && k < tape->fixed && w->registers[step->a] != 0 && is_extreme(w->registers[k]))
            return true;
    }
    return false;
}

static void find_state_scales(tc_steady *w)
{
    const tc_pattern *p = w->factors.pattern;
    for (int j = 0; j < p->size; j++) {
        double scale = INFINITY;
        for (int slot = p->starts[j]; slot < p->starts[j + 1]; slot++)
            if (w->row_scale[p->rows[slot]] > 0 && w->jacobian[slot] != 0)
                scale = tc_min(w->row_scale[p->rows[slot]] / fabs(w->jacobian[slot]), scale);
        double x = fabs(w->inputs[w->model->first_argument + j]);
        if (!isfinite(scale) || scale == 0)
            scale = x > 0 ? x : 1;
        w->state_scale[j] = scale;
    }
}

static void equilibrate(tc_steady *w)
{
    const tc_pattern *p = w->factors.pattern;
    tc_vector_zero(p->size, w->row_factor);
    for (int slot = 0; slot < p->count; slot++) {
        double *largest = &w->row_factor[p->rows[slot]];
        w->scaled[slot] = w->jacobian[slot] * w->state_scale[p->columns[slot]];
        *largest = tc_max(*largest, fabs(w->scaled[slot]));
    }
    for (int i = 0; i < p->size; i++)
        w->row_factor[i] = 1 / (w->row_factor[i] > DBL_MIN ? w->row_factor[i] : w->state_scale[i]);
    for (int slot = 0; slot < p->count; slot++)
        w->scaled[slot] *= w->row_factor[p->rows[slot]];
}

static double total_weight(const tc_steady *w, const double *u, int j)
{
    return fabs(u[j]) < SINGULAR_PIVOT ? 0 : u[j] * w->row_factor[j] * w->state_scale[j];
}

/* A vector l with l^T J = 0 marks a total l . x that the flow conserves, so a solution should keep
 * it too. With u the scaled l, adding u (l scaled by columns)^T to J asks for just that, and makes
 * it regular unless the zero eigenvalue is defective. */
static bool factor_keeping_totals(tc_steady *w)
{
    int n = w->model->states;
    int laws = 0;
    tc_vector_copy(n * n, w->scaled, w->factors.values);
    if (tc_left_null_space(&w->dense, n, w->factors.values, SINGULAR_PIVOT, w->laws, &laws) !=
        TC_OK)
        return false;
    tc_vector_copy(n * n, w->scaled, w->factors.values);
    for (const double *u = w->laws; u < w->laws + n * laws; u += n) {
        double largest = 0;
        for (int j = 0; j < n; j++)
            largest = tc_max(largest, total_weight(w, u, j) * tc_sign(u[j]));
        for (int j = 0; j < n; j++)
            for (int i = 0; i < n; i++)
                w->factors.values[i + n * j] += u[i] * total_weight(w, u, j) / largest;
    }
    return tc_factors_compute(&w->factors) > REGULAR_PIVOT;
}

void tc_steady_factor(tc_steady *w)
{
    int n = w->model->states;
    const double *x = w->inputs + w->model->first_argument;
    find_state_scales(w);
    equilibrate(w);
    tc_vector_copy(w->factors.pattern->count, w->scaled, w->factors.values);
    w->singular = !(tc_factors_compute(&w->factors) > SINGULAR_PIVOT);
    w->factored = !w->singular;
    if (!w->singular || w->factors.sparse)
        return;
    /* Of a continuum of solutions, take the one that keeps the conserved totals or, failing that,
     * changes the states least in relative terms. */
    for (int j = 0; j < n; j++)
        if (fabs(x[j]) > NEGLIGIBLE * w->state_scale[j])
            w->state_scale[j] = fabs(x[j]);
    equilibrate(w);
    w->factored = factor_keeping_totals(w);
}

double tc_steady_factor_at(tc_steady *w, const double *parameters, const double *x)
{
    double error = tc_steady_evaluate(w, parameters, x);
    tc_steady_factor(w);
    return error;
}

tc_status tc_steady_backsolve(tc_steady *w, double *b)
{
    int n = w->model->states;
    tc_status status = TC_OK;
    for (int i = 0; i < n; i++)
        b[i] *= -w->row_factor[i];
    if (!w->factored && w->factors.sparse) {
        status = tc_vector_largest(n, b) == 0 ? TC_OK : TC_NO_CONVERGENCE;
    } else if (!w->factored) {
        tc_vector_copy(n * n, w->scaled, w->factors.values);
        status = tc_least_squares(&w->dense, n, w->factors.values, b, SINGULAR_PIVOT);
    } else {
        tc_factors_solve(&w->factors, b);
    }
    if (status == TC_OK && !tc_vector_finite(n, b))
        status = TC_NO_CONVERGENCE;
    /* Rounding must not lift an absent species off zero. */
    double largest = tc_vector_largest(n, b);
    const double *x = w->inputs + w->model->first_argument;
    for (int j = 0; j < n; j++)
        b[j] = x[j] == 0 && fabs(b[j]) <= ROUNDING * largest ? 0 : b[j] * w->state_scale[j];
    return status;
}

void tc_steady_vary(tc_steady *w, const double *direction, const double *tangent)
{
    const tc_model *model = w->model;
    double *block = w->inputs + model->block;
    tc_vector_copy(model->parameters, direction, block);
    for (int k = 0; k < model->arguments; k++)
        block[model->first_argument + k] = tangent ? tangent[model->argument_list[k].state] : 0;
    if (!model->discrete)
        tc_model_vary_gains(model, w->inputs);
    tc_tape_run(&model->variation, w->inputs, w->varied);
    for (int i = 0; i < model->states; i++)
        w->f_rate[i] = w->varied[model->variation.outputs[i]];
    if (w->totals.count > 0)
        tc_transit_rates(w);
}
