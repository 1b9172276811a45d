/* The residual and the sparse Jacobian of the collocation equations in collocation.h. The phase
 * condition is the integral one: a correction dy of the states satisfies
 *
 *     integral over the period of dy(s) . y0'(s) = 0,
 *
 * in the scaled product, where y0 is the last orbit. */
#include "continuation/orbits/collocation/collocation.h"

/* Weights in the length of a step. That of a parameter is 1. */
static const double PERIOD_WEIGHT = 0.1;
static const double PROFILE_WEIGHT = 0.3;

/* When a derivative counts as zero. */
static const double NEGLIGIBLE_GAIN = 1e-10;
static const double LEAST_SLOPE = 1e-12; /* keeps the logarithm of a slope finite */

tc_status tc_collocation_init(tc_collocation *c, const tc_orbit_system *system,
                              tc_free_parameters free, int degree, tc_coordinates coordinates,
                              tc_arena *arena)
{
    assert(free.count >= 1 && free.count <= TC_MOST_FREE);
    const tc_model *model = system->model;
    int drifts = free.count + free.extra;
    *c = (tc_collocation){.system = system,
                          .model = model,
                          .free = free,
                          .drifts = drifts,
                          .period = drifts + system->totals,
                          .profile = drifts + system->totals + 1,
                          .coordinates = coordinates,
                          .mesh = tc_mesh_new(system->variables, degree),
                          .matrix.arena = arena,
                          .operands = TC_NEW(arena, tc_operands, model->terms),
                          .kernels =
                              TC_NEW(arena, tc_periodic_kernel, model->discrete ? 0 : model->terms),
                          .places = TC_NEW(arena, tc_location, model->terms),
                          .inputs = TC_NEW(arena, double, 2 * system->block),
                          .registers = TC_NEW(arena, double, system->longest_tape),
                          .varied = TC_NEW(arena, double, system->longest_tape),
                          .rates = TC_NEW(arena, tc_argument_rates, system->arguments)};
    if (arena->failed)
        return TC_NO_MEMORY;
    tc_vector_copy(model->parameters, free.values, c->inputs);
    for (int p = 0; p < free.count; p++)
        c->in_equations[p] = tc_tape_reads(&system->values, free.indices[p]);
    for (int t = 1; t < model->terms; t++)
        if (system->reads_term[t] && tc_is_kernel(model, t))
            TC_TRY(
                tc_periodic_kernel_init(&c->kernels[t], model, t, free.count, free.indices, arena));
    return TC_OK;
}

tc_status tc_collocation_fit(tc_collocation *c)
{
    const tc_orbit_system *s = c->system;
    tc_arena *arena = c->matrix.arena;
    int rows = tc_collocation_rows(c);
    int size = tc_collocation_size(c);
    if (!TC_RESERVE(arena, c->means, c->mean_capacity, (s->totals + 1) * size) ||
        !TC_RESERVE(arena, c->coupling_starts, c->start_capacity, rows + 1) ||
        !TC_RESERVE(arena, c->by_scalars, c->scalar_capacity, rows * c->profile) ||
        !TC_RESERVE(arena, c->slopes, c->slope_capacity, rows))
        return TC_NO_MEMORY;
    c->weighed[0] = NAN;
    tc_vector_zero((s->totals + 1) * size, c->means);
    for (int m = 0; m < s->totals; m++) {
        double *row = tc_collocation_mean_row(c, c->drifts + m) + c->profile;
        for (int point = 0; point < tc_mesh_points(&c->mesh); point++)
            row[point * s->variables + s->total_variables[m]] = tc_mesh_weight(&c->mesh, point);
    }
    return TC_OK;
}

void tc_collocation_set_phase(tc_collocation *c, const double *u, double *tangent, double *scale,
                              double *weight)
{
    int n = c->model->states;
    double *phase = tc_collocation_mean_row(c, c->period);
    double *shift = c->slopes;
    double along = 0;
    double length = DBL_MIN;
    for (int i = c->free.count; i < c->period; i++) {
        scale[i] =
            i < c->drifts ? 1 : c->coordinates.scale[c->system->redundant_rows[i - c->drifts]];
        weight[i] = i < c->drifts ? PERIOD_WEIGHT : 0;
    }
    scale[c->period] = u[c->period];
    weight[c->period] = PERIOD_WEIGHT;
    for (int point = 0, i = c->profile; point < tc_mesh_points(&c->mesh); point++) {
        tc_location place;
        tc_mesh_locate_point(&c->mesh, point, &place);
        for (int j = 0; j < c->mesh.states; j++, i++, shift++) {
            scale[i] = c->coordinates.scale[j];
            weight[i] = j < n ? PROFILE_WEIGHT * tc_mesh_weight(&c->mesh, point) / n : 0;
            *shift = tc_mesh_read(&c->mesh, u + c->profile, j, place.first, place.slopes);
            phase[i] = weight[i] * (*shift / scale[i]) / scale[i];
            along += phase[i] * tangent[i];
            length += phase[i] * *shift;
        }
    }
    for (int row = 0; row < tc_collocation_rows(c); row++)
        tangent[c->profile + row] -= along / length * c->slopes[row];
}

/* dx/dy for an argument. It is taken from x as rounded, and so cancels that factor of F exactly. */
static double stretch(const tc_collocation *c, int argument)
{
    int j = c->system->argument_list[argument].state;
    double x = c->inputs[c->system->first_argument + argument];
    return c->coordinates.logarithmic[j] ? x - c->coordinates.bound[j] : 1;
}

/* The same for the variable of a row. */
static double row_stretch(const tc_collocation *c, int i)
{
    return c->coordinates.logarithmic[i] ? stretch(c, i) : 1;
}

tc_status tc_collocation_residual(tc_collocation *c, const double *u, double *f)
{
    const tc_orbit_system *s = c->system;
    int size = tc_collocation_size(c);
    TC_TRY(tc_collocation_load(c, u));
    for (int m = 0; m < s->totals; m++)
        f[c->drifts + m] = tc_vector_dot(size, tc_collocation_mean_row(c, c->drifts + m), u) -
                           c->coordinates.totals[m];
    f[c->period] = 0; /* the phase condition is linear, and every prediction meets it */
    for (int point = 0; point < tc_mesh_points(&c->mesh); point++) {
        double *row = f + c->profile + point * s->variables;
        tc_collocation_run(c, u, point, &s->values);
        for (int i = 0; i < s->variables; i++)
            row[i] = (tc_is_differential(s, i) ? c->rates[i].slope : 0) -
                     u[c->period] * (c->registers[s->values.outputs[i]] / row_stretch(c, i));
        for (int m = 0; m < s->totals; m++)
            row[s->redundant_rows[m]] += u[c->drifts + m];
    }
    return tc_vector_finite(size - c->drifts, f + c->drifts) ? TC_OK : TC_NO_CONVERGENCE;
}

/* The couplings of one row, while they are being listed. */
typedef struct row_list {
    tc_collocation *c;
    int point, count;
} row_list;

/* Returns room for that many more; NULL if memory is short. */
static tc_coupling *extend(row_list *list, int count)
{
    tc_collocation *c = list->c;
    list->count += count;
    if (list->count > c->coupling_capacity &&
        !TC_RESERVE(c->matrix.arena, c->couplings, c->coupling_capacity, list->count))
        return NULL;
    return c->couplings + list->count - count;
}

static void couple_present(row_list *list, int variable, double value)
{
    tc_coupling *out = extend(list, 1);
    if (out)
        *out = (tc_coupling){list->point * list->c->mesh.states + variable, value};
}

static void couple_place(row_list *list, int variable, int first, const double *weights,
                         double factor)
{
    const tc_mesh *mesh = &list->c->mesh;
    tc_coupling *out = extend(list, mesh->basis.degree + 1);
    for (int r = 0; out && r <= mesh->basis.degree; r++)
        out[r] = (tc_coupling){(first + r) * mesh->states + variable, factor * weights[r]};
}

static void couple_kernel(row_list *list, tc_entry at, double factor)
{
    const tc_periodic_kernel *kernel = &list->c->kernels[at.term];
    tc_stencil stencil = kernel->stencils[list->point];
    tc_coupling *out = extend(list, stencil.count);
    for (int r = 0; out && r < stencil.count; r++)
        out[r] = (tc_coupling){(stencil.first + r) * list->c->mesh.states + at.column,
                               factor * kernel->weights[stencil.start + r].value};
}

/* `factor` is the derivative of the row in the y of the entry's argument. */
static void couple_argument(row_list *list, tc_entry at, double factor, double period)
{
    const tc_collocation *c = list->c;
    const tc_location *place = &c->places[at.term];
    int delay = c->system->delay_variables[at.term];
    if (at.term == 0)
        couple_present(list, at.column, factor);
    else if (tc_is_kernel(c->model, at.term))
        couple_kernel(list, at, factor);
    else
        couple_place(list, at.column, place->first, place->values, factor);
    if (delay > 0)
        couple_present(list, delay, -factor * c->rates[at.argument].slope / period);
}

/* Also notes whether the row depends on an argument that was raised to its least value. A rate per
 * head does not. */
static void linearize_row(row_list *list, int i, const tc_location *place, double period)
{
    tc_collocation *c = list->c;
    const tc_orbit_system *s = c->system;
    double *by = c->by_scalars + (list->point * s->variables + i) * c->profile;
    double rate = c->registers[s->jacobian.outputs[i]] / row_stretch(c, i);
    double own = c->coordinates.logarithmic[i] ? period * rate : 0;
    by[c->period] = -rate;
    if (tc_is_differential(s, i))
        couple_place(list, i, place->first, place->slopes, 1);
    if (c->coordinates.logarithmic[i])
        couple_present(list, i, own);
    for (int e = s->row_starts[i]; e < s->row_starts[i + 1]; e++) {
        tc_entry at = s->entry_list[e];
        double factor = -period * (c->registers[s->jacobian.outputs[s->variables + e]] *
                                   stretch(c, at.argument) / row_stretch(c, i));
        couple_argument(list, at, factor, period);
        by[c->period] += factor * c->rates[at.argument].by_period;
        for (int p = 0; p < c->free.count; p++)
            by[p] += factor * c->rates[at.argument].by_parameter[p];
        double cancels = at.argument == i ? own : 0;
        c->underflows |= c->inputs[s->first_argument + at.argument] ==
                             tc_least_value(c->coordinates, at.column) &&
                         fabs(factor + cancels) > NEGLIGIBLE_GAIN * (1 + fabs(cancels));
    }
}

/* What the parameters and the drifts do to the equations of a point directly. */
static void vary_point(tc_collocation *c, int point, double period)
{
    const tc_orbit_system *s = c->system;
    double *by = c->by_scalars + point * s->variables * c->profile;
    tc_vector_zero(s->variables * c->profile, by);
    for (int m = 0; m < s->totals; m++)
        by[s->redundant_rows[m] * c->profile + c->drifts + m] = 1;
    for (int p = 0; p < c->free.count; p++) {
        if (!c->in_equations[p])
            continue;
        c->inputs[s->block + c->free.indices[p]] = 1;
        (point == 0 ? tc_tape_run : tc_tape_rerun)(&s->variation, c->inputs, c->varied);
        c->inputs[s->block + c->free.indices[p]] = 0;
        for (int i = 0; i < s->variables; i++)
            by[i * c->profile + p] =
                -period * (c->varied[s->variation.outputs[i]] / row_stretch(c, i));
    }
}

/* The logarithm of the product of the scaled slopes of the arguments that are states. */
static double log_speed(const tc_collocation *c)
{
    double sum = 0;
    for (int a = 0; a < c->system->arguments; a++) {
        int j = c->system->argument_list[a].state;
        if (j < c->model->states)
            sum += log(fabs(c->rates[a].slope) / c->coordinates.scale[j] + LEAST_SLOPE);
    }
    return sum;
}

tc_status tc_collocation_linearize(tc_collocation *c, const double *u)
{
    int m = c->mesh.basis.degree;
    double best = -INFINITY;
    row_list list = {.c = c};
    c->underflows = false;
    TC_TRY(tc_collocation_load(c, u));
    for (int row = 0; list.point < tc_mesh_points(&c->mesh); list.point++) {
        tc_location place;
        tc_mesh_locate_point(&c->mesh, list.point, &place);
        tc_collocation_run(c, u, list.point, &c->system->jacobian);
        vary_point(c, list.point, u[c->period]);
        for (int i = 0; i < c->mesh.states; i++) {
            linearize_row(&list, i, &place, u[c->period]);
            c->coupling_starts[++row] = list.count;
        }
        double here = list.point % m == m - 1 ? log_speed(c) : -INFINITY;
        if (here > best) {
            best = here;
            c->fastest = (list.point / m + 1) % c->mesh.intervals;
        }
    }
    TC_TRY(tc_arena_status(c->matrix.arena));
    return c->underflows ? TC_NO_CONVERGENCE : TC_OK;
}

tc_status tc_collocation_factor(tc_collocation *c, const double *u, const double *const *borders,
                                const double *scale)
{
    int size = tc_collocation_size(c);
    int rows = tc_collocation_rows(c);
    TC_TRY(tc_collocation_linearize(c, u));
    TC_TRY(
        tc_sparse_begin(&c->matrix, size, 2 * c->profile * size + c->coupling_starts[rows], scale));
    for (int row = 0; row < c->profile; row++) {
        const double *dense = row < c->drifts ? borders[row] : tc_collocation_mean_row(c, row);
        for (int j = 0; j < size; j++)
            tc_sparse_add(&c->matrix, j, dense[j]);
        tc_sparse_end_row(&c->matrix);
    }
    for (int row = 0, periods = 0; row < rows; row++) {
        for (int j = 0; j < c->profile; j++)
            tc_sparse_add(&c->matrix, j, c->by_scalars[row * c->profile + j]);
        for (int k = c->coupling_starts[row]; k < c->coupling_starts[row + 1]; k++)
            tc_sparse_add(&c->matrix, tc_collocation_wrap(c, c->couplings[k].column, &periods),
                          c->couplings[k].value);
        tc_sparse_end_row(&c->matrix);
    }
    return tc_sparse_factor(&c->matrix);
}
