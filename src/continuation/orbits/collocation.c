/* The residual and the exact, sparse Jacobian of the collocation equations in collocation.h. The
 * phase condition is the integral one: a correction dy satisfies
 *
 *     integral over the period of dy(s) . y0'(s) = 0,
 *
 * in the scaled product, where y0 is the last orbit. */
#include "continuation/orbits/collocation.h"

#include "model/terms.h"

/* Weights in the length of a step. That of the parameter is 1. */
static const double PERIOD_WEIGHT = 0.1;
static const double PROFILE_WEIGHT = 0.3;

static const double MOST_PERIODS = 1e4; /* in a delay */

/* When a derivative counts as zero. */
static const double NEGLIGIBLE_GAIN = 1e-10;
static const double LEAST_SLOPE = 1e-12; /* keeps the logarithm of a slope finite */

static void sort_entries(tc_collocation *c)
{
    const tc_model *model = c->model;
    for (int i = 0, count = 0; i < model->states; i++) {
        for (int e = 0; e < model->entries; e++)
            if (model->entry_list[e].row == i)
                c->by_row[count++] = e;
        c->row_starts[i + 1] = count;
    }
}

tc_status tc_collocation_init(tc_collocation *c, const tc_model *model, const double *parameters,
                              int parameter, int degree, tc_coordinates coordinates,
                              tc_arena *arena)
{
    assert(model->discrete && parameter >= 0 && parameter < model->parameters);
    *c = (tc_collocation){.model = model,
                          .parameter = parameter,
                          .coordinates = coordinates,
                          .mesh = tc_mesh_new(model->states, degree),
                          .matrix.arena = arena,
                          .inputs = TC_NEW(arena, double, 2 * model->block),
                          .registers = TC_NEW(arena, double, model->longest_tape),
                          .varied = TC_NEW(arena, double, model->variation.length),
                          .delays = TC_NEW(arena, double, model->terms),
                          .delay_rates = TC_NEW(arena, double, model->terms),
                          .slopes = TC_NEW(arena, double, model->arguments),
                          .by_row = TC_NEW(arena, int, model->entries),
                          .row_starts = TC_NEW(arena, int, model->states + 1)};
    if (arena->failed)
        return TC_NO_MEMORY;
    tc_vector_copy(model->parameters, parameters, c->inputs);
    c->inputs[model->block + parameter] = 1;
    sort_entries(c);
    return TC_OK;
}

tc_status tc_collocation_fit(tc_collocation *c)
{
    const tc_model *model = c->model;
    tc_arena *arena = c->matrix.arena;
    int points = tc_mesh_points(&c->mesh);
    int size = tc_collocation_size(c);
    bool fits =
        TC_RESERVE(arena, c->phase, c->phase_capacity, size) &&
        TC_RESERVE(arena, c->by_parameter, c->parameter_capacity, size) &&
        TC_RESERVE(arena, c->by_period, c->period_capacity, size) &&
        TC_RESERVE(arena, c->places, c->place_capacity, points * model->terms) &&
        TC_RESERVE(arena, c->gains, c->gain_capacity, points * (model->entries + model->states));
    return fits ? TC_OK : TC_NO_MEMORY;
}

void tc_collocation_set_phase(tc_collocation *c, const double *u, double *tangent, double *scale,
                              double *weight)
{
    int n = c->model->states;
    double *shift = c->by_period; /* free until the next linearization */
    double along = 0;
    double length = DBL_MIN;
    scale[TC_PERIOD] = u[TC_PERIOD];
    weight[TC_PERIOD] = PERIOD_WEIGHT;
    for (int point = 0, i = TC_PROFILE; point < tc_mesh_points(&c->mesh); point++) {
        tc_location place;
        tc_mesh_locate_point(&c->mesh, point, &place);
        for (int j = 0; j < n; j++, i++) {
            scale[i] = c->coordinates.scale[j];
            weight[i] = PROFILE_WEIGHT * tc_mesh_weight(&c->mesh, point) / n;
            shift[i] = tc_mesh_read(&c->mesh, u + TC_PROFILE, j, place.first, place.slopes);
            c->phase[i] = weight[i] * (shift[i] / scale[i]) / scale[i];
            along += c->phase[i] * tangent[i];
            length += c->phase[i] * shift[i];
        }
    }
    for (int i = TC_PROFILE; i < tc_collocation_size(c); i++)
        tangent[i] -= along / length * shift[i];
}

static bool find_delays(tc_collocation *c, const double *u)
{
    const tc_tape *tape = tc_discrete_delay_tape(c->model);
    bool sound = u[TC_PERIOD] > 0;
    c->inputs[c->parameter] = u[0];
    tc_tape_run(tape, c->inputs, c->varied);
    for (int t = 0; t < c->model->terms; t++) {
        c->delays[t] = c->varied[tape->outputs[t]];
        sound &= fabs(c->delays[t]) < MOST_PERIODS * u[TC_PERIOD];
    }
    return sound;
}

/* f never sees a state nearer to its bound than this, where the gap would be lost in rounding. */
static double least_value(const tc_collocation *c, int j)
{
    double bound = c->coordinates.bound[j];
    double gap = tc_max(DBL_MIN / DBL_EPSILON, DBL_EPSILON * fabs(bound));
    return c->coordinates.logarithmic[j] ? bound + gap : -INFINITY;
}

/* Sets the arguments of f at a point, and in c->slopes those of their y. */
static void read_arguments(tc_collocation *c, const double *u, int point, tc_location *places)
{
    const tc_model *model = c->model;
    const double *y = u + TC_PROFILE;
    double time = tc_mesh_time(&c->mesh, point);
    tc_mesh_locate_point(&c->mesh, point, places);
    for (int t = 1; t < model->terms; t++)
        tc_mesh_locate(&c->mesh, time - c->delays[t] / u[TC_PERIOD], &places[t]);
    for (int a = 0; a < model->arguments; a++) {
        int j = model->argument_list[a].state;
        const tc_location *place = &places[model->argument_list[a].term];
        double value = a < model->states
                           ? y[point * model->states + j]
                           : tc_mesh_read(&c->mesh, y, j, place->first, place->values);
        double x = tc_coordinates_state(c->coordinates, j, value);
        c->inputs[model->first_argument + a] = x < least_value(c, j) ? least_value(c, j) : x;
        c->slopes[a] = tc_mesh_read(&c->mesh, y, j, place->first, place->slopes);
    }
}

static void run(const tc_tape *tape, const double *inputs, double *registers, bool first)
{
    if (first)
        tc_tape_run(tape, inputs, registers);
    else
        tc_tape_rerun(tape, inputs, registers);
}

/* dx/dy for an argument. It is taken from x as rounded, and so cancels that factor of f exactly. */
static double stretch(const tc_collocation *c, int argument)
{
    int j = c->model->argument_list[argument].state;
    double x = c->inputs[c->model->first_argument + argument];
    return c->coordinates.logarithmic[j] ? x - c->coordinates.bound[j] : 1;
}

tc_status tc_collocation_residual(tc_collocation *c, const double *u, double *f)
{
    const tc_model *model = c->model;
    if (!find_delays(c, u))
        return TC_NO_CONVERGENCE;
    f[1] = 0; /* the phase condition is linear, and every prediction meets it */
    double *row = f + TC_PROFILE;
    for (int point = 0; point < tc_mesh_points(&c->mesh); point++) {
        read_arguments(c, u, point, c->places + point * model->terms);
        run(&model->rhs, c->inputs, c->registers, point == 0);
        for (int i = 0; i < model->states; i++)
            *row++ =
                c->slopes[i] - u[TC_PERIOD] * (c->registers[model->rhs.outputs[i]] / stretch(c, i));
    }
    return tc_vector_finite(tc_collocation_size(c) - 1, f + 1) ? TC_OK : TC_NO_CONVERGENCE;
}

/* T and p act on the equations directly, and by moving the times s - d/T. */
static void linearize_point(tc_collocation *c, double period, int point)
{
    const tc_model *model = c->model;
    int n = model->states;
    const int *outputs = model->jacobian.outputs;
    double *gains = c->gains + point * (model->entries + n);
    double *by_parameter = c->by_parameter + point * n;
    double *by_period = c->by_period + point * n;
    for (int i = 0; i < n; i++) {
        double rate = c->registers[outputs[i]] / stretch(c, i);
        gains[model->entries + i] = c->coordinates.logarithmic[i] ? -period * rate : 0;
        by_period[i] = -rate;
        by_parameter[i] = -period * (c->varied[model->variation.outputs[i]] / stretch(c, i));
    }
    for (int e = 0; e < model->entries; e++) {
        tc_entry at = model->entry_list[e];
        gains[e] =
            period * (c->registers[outputs[n + e]] * stretch(c, at.argument) / stretch(c, at.row));
        double drift = gains[e] * c->slopes[at.argument] / period;
        by_period[at.row] -= drift * c->delays[at.term] / period;
        by_parameter[at.row] += drift * c->delay_rates[at.term];
    }
}

/* Whether F depends on an argument that was raised to its least value. Rates per head do not. */
static bool depends_on_clamp(const tc_collocation *c, int point)
{
    const tc_model *model = c->model;
    const double *gains = c->gains + point * (model->entries + model->states);
    for (int e = 0; e < model->entries; e++) {
        tc_entry at = model->entry_list[e];
        double own = at.argument == at.row ? gains[model->entries + at.row] : 0;
        if (c->inputs[model->first_argument + at.argument] == least_value(c, at.column) &&
            fabs(gains[e] + own) > NEGLIGIBLE_GAIN * (1 + fabs(own)))
            return true;
    }
    return false;
}

/* The logarithm of the product of the scaled slopes of all the arguments. */
static double log_speed(const tc_collocation *c)
{
    double sum = 0;
    for (int a = 0; a < c->model->arguments; a++)
        sum += log(fabs(c->slopes[a]) / c->coordinates.scale[c->model->argument_list[a].state] +
                   LEAST_SLOPE);
    return sum;
}

tc_status tc_collocation_linearize(tc_collocation *c, const double *u)
{
    const tc_model *model = c->model;
    const int *delay_outputs = model->variation.outputs + model->states + model->entries;
    bool only_in_delays = !tc_parameter_in_equations(model, c->parameter);
    int m = c->mesh.basis.degree;
    double best = -INFINITY;
    if (!find_delays(c, u))
        return TC_NO_CONVERGENCE;
    for (int point = 0; point < tc_mesh_points(&c->mesh); point++) {
        read_arguments(c, u, point, c->places + point * model->terms);
        run(&model->jacobian, c->inputs, c->registers, point == 0);
        if (point == 0 || !only_in_delays)
            run(&model->variation, c->inputs, c->varied, point == 0);
        for (int t = 0; t < model->terms; t++)
            c->delay_rates[t] = c->varied[delay_outputs[t]];
        linearize_point(c, u[TC_PERIOD], point);
        c->underflows = depends_on_clamp(c, point);
        if (c->underflows)
            return TC_NO_CONVERGENCE;
        double here = point % m == m - 1 ? log_speed(c) : -INFINITY;
        if (here > best) {
            best = here;
            c->fastest = (point / m + 1) % c->mesh.intervals;
        }
    }
    return TC_OK;
}

static void add_place(tc_collocation *c, int state, int first, const double *weights, double factor)
{
    for (int r = 0; r <= c->mesh.basis.degree; r++)
        tc_sparse_add(&c->matrix,
                      TC_PROFILE + tc_mesh_wrap(&c->mesh, first + r) * c->model->states + state,
                      factor * weights[r]);
}

static void add_row(tc_collocation *c, int point, int i)
{
    const tc_model *model = c->model;
    int n = model->states;
    const tc_location *places = c->places + point * model->terms;
    const double *gains = c->gains + point * (model->entries + n);
    tc_sparse_add(&c->matrix, 0, c->by_parameter[point * n + i]);
    tc_sparse_add(&c->matrix, TC_PERIOD, c->by_period[point * n + i]);
    add_place(c, i, places[0].first, places[0].slopes, 1);
    tc_sparse_add(&c->matrix, TC_PROFILE + point * n + i, -gains[model->entries + i]);
    for (int k = c->row_starts[i]; k < c->row_starts[i + 1]; k++) {
        int e = c->by_row[k];
        tc_entry at = model->entry_list[e];
        if (at.term == 0)
            tc_sparse_add(&c->matrix, TC_PROFILE + point * n + at.column, -gains[e]);
        else
            add_place(c, at.column, places[at.term].first, places[at.term].values, -gains[e]);
    }
    tc_sparse_end_row(&c->matrix);
}

tc_status tc_collocation_factor(tc_collocation *c, const double *u, const double *border,
                                const double *scale)
{
    const tc_model *model = c->model;
    int size = tc_collocation_size(c);
    int points = tc_mesh_points(&c->mesh);
    int most = 4 * size + points * (model->states + model->entries) * (c->mesh.basis.degree + 1);
    TC_TRY(tc_collocation_linearize(c, u));
    TC_TRY(tc_sparse_begin(&c->matrix, size, most, scale));
    const double *dense_rows[] = {border, c->phase};
    for (int row = 0; row < 2; row++) {
        for (int j = 0; j < size; j++)
            tc_sparse_add(&c->matrix, j, dense_rows[row][j]);
        tc_sparse_end_row(&c->matrix);
    }
    for (int point = 0; point < points; point++)
        for (int i = 0; i < model->states; i++)
            add_row(c, point, i);
    return tc_sparse_factor(&c->matrix);
}
