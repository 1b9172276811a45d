/* Reads the arguments of the equations from a collocated orbit. A delay d is read at the phase
 * s - d/T, so T and the parameters move an argument by its slope times the change in that phase.
 * Under a kernel the same holds for each lag, and the density may change too. */
#include "continuation/orbits/collocation/collocation.h"

static const double MOST_PERIODS = 1e4; /* in a delay */

static void run_operands(tc_collocation *c, const tc_tape *tape, int free)
{
    tc_tape_run(tape, c->inputs, c->varied);
    for (int t = 1; t < c->model->terms; t++) {
        const tc_term *term = &c->model->term_list[t];
        double *out = free < 0 ? c->operands[t].values : c->operands[t].rates[free];
        for (int j = 0; j < term->op->operands; j++)
            out[j] = c->varied[tape->outputs[term->first_operand + j]];
    }
}

static bool reads_kernel(const tc_collocation *c, int term)
{
    return c->system->reads_term[term] && tc_is_kernel(c->model, term);
}

void tc_collocation_load_operands(tc_collocation *c, const double *u)
{
    const tc_orbit_system *s = c->system;
    for (int p = 0; p < c->free.count; p++)
        c->inputs[c->free.indices[p]] = u[p];
    run_operands(c, &s->constants, -1);
    for (int p = 0; p < c->free.count; p++) {
        c->inputs[s->block + c->free.indices[p]] = 1;
        run_operands(c, &s->constant_rates, p);
        c->inputs[s->block + c->free.indices[p]] = 0;
    }
}

/* Weighing a kernel costs more than all the rest, and often T and the parameters have not moved. */
static tc_status weigh_kernels(tc_collocation *c, const double *u)
{
    bool same = c->weighed[0] == u[c->period];
    for (int p = 0; p < c->free.count; p++)
        same &= c->weighed[1 + p] == u[p];
    if (same)
        return TC_OK;
    c->weighed[0] = NAN;
    for (int t = 1; t < c->model->terms; t++) {
        if (!reads_kernel(c, t))
            continue;
        TC_TRY(tc_periodic_kernel_load(&c->kernels[t], c->inputs, &c->operands[t]));
        TC_TRY(tc_periodic_kernel_weigh(&c->kernels[t], &c->mesh, u[c->period]));
    }
    c->weighed[0] = u[c->period];
    tc_vector_copy(c->free.count, u, c->weighed + 1);
    return TC_OK;
}

static double delay_at(const tc_collocation *c, const double *u, int point, int term)
{
    int variable = c->system->delay_variables[term];
    return variable > 0 ? u[c->profile + point * c->mesh.states + variable]
                        : c->operands[term].values[0];
}

tc_status tc_collocation_load(tc_collocation *c, const double *u)
{
    const tc_orbit_system *s = c->system;
    tc_collocation_load_operands(c, u);
    TC_TRY(u[c->period] > 0 ? weigh_kernels(c, u) : TC_NO_CONVERGENCE);
    tc_vector_copy(s->guards, c->coordinates.sides, c->inputs + s->first_side);
    bool sound = true;
    double *slope = c->slopes;
    for (int point = 0; point < tc_mesh_points(&c->mesh); point++) {
        tc_location place;
        tc_mesh_locate_point(&c->mesh, point, &place);
        for (int j = 0; j < s->variables; j++)
            *slope++ = tc_mesh_read(&c->mesh, u + c->profile, j, place.first, place.slopes);
        for (int t = 1; t < c->model->terms; t++)
            sound &=
                !s->reads_term[t] || fabs(delay_at(c, u, point, t)) < MOST_PERIODS * u[c->period];
    }
    return sound ? TC_OK : TC_NO_CONVERGENCE;
}

static double read_kernel(const tc_collocation *c, const double *u, int point, tc_argument argument,
                          tc_argument_rates *rates)
{
    const tc_periodic_kernel *k = &c->kernels[argument.term];
    tc_stencil stencil = k->stencils[point];
    const tc_kernel_weight *w = k->weights + stencil.start;
    int rows = tc_collocation_rows(c);
    double period = u[c->period];
    double value = 0;
    double moment = 0;
    *rates = (tc_argument_rates){0};
    int i = tc_mesh_wrap(&c->mesh, stencil.first) * c->mesh.states + argument.state;
    for (int r = 0; r < stencil.count; r++) {
        value += w[r].value * u[c->profile + i];
        rates->slope += w[r].value * c->slopes[i];
        moment += w[r].moment * c->slopes[i];
        for (int p = 0; p < TC_MOST_FREE; p++)
            rates->by_parameter[p] += w[r].rates[p] * u[c->profile + i];
        i += c->mesh.states;
        i -= i >= rows ? rows : 0;
    }
    rates->by_period = (k->from * rates->slope + k->width * moment) / period / period;
    for (int p = 0; p < c->free.count; p++)
        rates->by_parameter[p] -=
            (k->from_rates[p] * rates->slope + k->width_rates[p] * moment) / period;
    return value;
}

static double read_delay(const tc_collocation *c, const double *u, int point, tc_argument argument,
                         tc_argument_rates *rates)
{
    const tc_location *place = &c->places[argument.term];
    const double *y = u + c->profile;
    rates->slope = tc_mesh_read(&c->mesh, y, argument.state, place->first, place->slopes);
    double in_time = rates->slope / u[c->period];
    rates->by_period = in_time * delay_at(c, u, point, argument.term) / u[c->period];
    for (int p = 0; p < c->free.count; p++)
        rates->by_parameter[p] = -in_time * c->operands[argument.term].rates[p][0];
    return tc_mesh_read(&c->mesh, y, argument.state, place->first, place->values);
}

void tc_collocation_run(tc_collocation *c, const double *u, int point, const tc_tape *tape)
{
    const tc_orbit_system *s = c->system;
    double time = tc_mesh_time(&c->mesh, point);
    for (int t = 1; t < c->model->terms; t++)
        if (s->reads_term[t] && !tc_is_kernel(c->model, t))
            tc_mesh_locate(&c->mesh, time - delay_at(c, u, point, t) / u[c->period], &c->places[t]);
    for (int a = 0; a < s->arguments; a++) {
        tc_argument argument = s->argument_list[a];
        int own = point * s->variables + argument.state;
        double y = u[c->profile + own];
        if (argument.term == 0)
            c->rates[a].slope = c->slopes[own];
        else if (tc_is_kernel(c->model, argument.term))
            y = read_kernel(c, u, point, argument, &c->rates[a]);
        else
            y = read_delay(c, u, point, argument, &c->rates[a]);
        double x = tc_coordinates_state(c->coordinates, argument.state, y);
        double least = tc_least_value(c->coordinates, argument.state);
        c->inputs[s->first_argument + a] = x < least ? least : x;
    }
    (point == 0 ? tc_tape_run : tc_tape_rerun)(tape, c->inputs, c->registers);
}

/* Gives each added variable at a point the value of its formula, and each derivative the slope of
 * its state. A formula that is not yet defined, as others are still missing, leaves a zero. */
static void complete_point(tc_collocation *c, double *u, int point)
{
    const tc_orbit_system *s = c->system;
    double *y = u + c->profile + point * s->variables;
    for (int j = c->model->states; j < s->variables; j++) {
        y[j] += c->registers[s->watched.outputs[j]];
        y[j] = isfinite(y[j]) ? y[j] : 0;
    }
    for (int j = 0; j < c->model->states; j++)
        if (s->derivatives[j] > 0)
            y[s->derivatives[j]] = (c->coordinates.logarithmic[j] ? exp(y[j]) : 1) *
                                   c->slopes[point * s->variables + j] / u[c->period];
}

/* Each pass settles at least one more of the variables and sides that depend on each other. */
tc_status tc_collocation_complete(tc_collocation *c, double *u, bool adopt)
{
    const tc_orbit_system *s = c->system;
    int points = tc_mesh_points(&c->mesh);
    int added = s->variables - c->model->states;
    tc_vector_zero(s->totals, u + c->drifts);
    for (int point = 0; point < points; point++)
        tc_vector_zero(added, u + c->profile + point * s->variables + c->model->states);
    for (int pass = 0; pass < added + (adopt ? s->guards : 0); pass++) {
        TC_TRY(tc_collocation_load(c, u));
        for (int point = 0; point < points; point++) {
            tc_collocation_run(c, u, point, &s->watched);
            complete_point(c, u, point);
        }
        for (int g = 0; adopt && g < s->guards; g++)
            c->coordinates.sides[g] = s->guard_list[g].is_delay ||
                                      c->registers[s->watched.outputs[s->variables + g]] >= 0;
    }
    for (int m = 0; adopt && m < s->totals; m++)
        c->coordinates.totals[m] =
            tc_vector_dot(tc_collocation_size(c), tc_collocation_mean_row(c, c->drifts + m), u);
    return TC_OK;
}

static double least_margin(tc_collocation *c, const double *u, int *which, tc_arena *scratch)
{
    const tc_orbit_system *s = c->system;
    tc_mesh mesh = c->mesh;
    mesh.states = s->guards;
    double *values = TC_NEW(scratch, double, tc_mesh_points(&mesh) * s->guards);
    bool *needed = TC_NEW(scratch, bool, s->watched.length);
    bool *counts = TC_NEW(scratch, bool, s->guards);
    if (scratch->failed || tc_collocation_load(c, u) != TC_OK)
        return NAN;
    for (int point = 0, i = 0; point < tc_mesh_points(&mesh); point++) {
        tc_collocation_run(c, u, point, &s->watched);
        for (int g = 0; g < s->guards; g++)
            values[i++] = (2 * c->coordinates.sides[g] - 1) *
                          c->registers[s->watched.outputs[s->variables + g]];
    }
    tc_orbit_system_mark_guards(s, c->registers, needed, counts);
    double least = INFINITY;
    for (int g = 0; g < s->guards; g++) {
        double min = 0;
        double max = 0;
        if (counts[g])
            tc_mesh_extremes(&mesh, values, g, &min, &max);
        double margin = min / (fabs(min) + fabs(max));
        if (margin < least) {
            least = margin;
            *which = g;
        }
    }
    return least;
}

double tc_collocation_margin(tc_collocation *c, const double *u, int *which)
{
    tc_arena scratch = {0};
    double margin = c->system->guards > 0 ? least_margin(c, u, which, &scratch) : INFINITY;
    c->matrix.arena->failed |= scratch.failed;
    tc_arena_release(&scratch);
    return margin;
}
