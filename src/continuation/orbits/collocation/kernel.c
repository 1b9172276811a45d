/* The range of a kernel is split wherever the mesh has a break, and into pieces on which the
 * density is close to a polynomial. Each piece gets a Radau rule of high order. An interval of the
 * mesh that is short against such a piece uses its own points as the rule instead. That has the
 * order of the collocation, and the estimate of an orbit's error includes it.
 *
 * The gamma density v^(k-1) exp(-v) / Gamma(k) is singular at 0, so its pieces shrink geometrically
 * towards 0, and what is left is put at its centre of mass. */
#include "continuation/orbits/collocation/kernel.h"

#include <assert.h>
#include <gsl/gsl_sf_gamma.h>
#include <gsl/gsl_sf_psi.h>

enum { RULE_POINTS = 9, MOST_WEIGHTS = 8000000 };
enum { FROM, TO };
enum { MEAN, SHAPE };

static const double NEGLIGIBLE = 1e-14;      /* the error at either end of a gamma kernel */
static const double MULTIPLIER_ERROR = 1e-6; /* the most that the cut tail may cause */
static const double MOST_SHAPE = 1e8;        /* beyond it, rounding spoils the density */
static const double LEAST_SHAPE = 1e-8;

/* A piece of a gamma kernel is at most this many standard deviations long, and at most as long as
 * its distance from 0. */
static const double PIECE_DEVIATIONS = 2.5;

static const double SHORT_INTERVAL = 0.4; /* its length, over that of a piece */

static const tc_term *term_of(const tc_periodic_kernel *k)
{
    return &k->model->term_list[k->term];
}

tc_status tc_periodic_kernel_init(tc_periodic_kernel *k, const tc_model *model, int term,
                                  int free_count, const int *free, tc_arena *arena)
{
    const tc_term *t = &model->term_list[term];
    assert(t->op == &tc_gamma_kernel || t->op == &tc_uniform_kernel || t->op == &tc_general_kernel);
    *k = (tc_periodic_kernel){model, term, free_count, .arena = arena,
                              .rule = tc_mesh_new(1, RULE_POINTS).basis};
    for (int p = 0; p < free_count; p++) {
        k->free[p] = free[p];
        k->varies[p] = tc_tape_reads(&t->density, free[p]);
    }
    if (t->op == &tc_general_kernel) {
        k->table = TC_NEW(arena, tc_kernel_table, 1);
        k->inputs = TC_NEW(arena, double, 2 * model->block);
        k->registers = TC_NEW(arena, double, t->density.length);
        k->rate_registers = TC_NEW(arena, double, t->density_rate.length);
    }
    return tc_arena_status(arena);
}

static double gamma_log_density(const tc_periodic_kernel *k, double v, double log_v)
{
    return (k->shape - 1) * log_v - v - k->log_gamma;
}

static double gamma_deviation(const tc_periodic_kernel *k)
{
    return sqrt(tc_max(k->shape, 1));
}

/* The mass below `low` is about low^k / Gamma(k + 1), and putting it at its centre leaves an error
 * of low^2 times that. GSL's functions meet no error for a shape in this range. */
static tc_status load_gamma(tc_periodic_kernel *k, const tc_operands *operands)
{
    double shape = k->shape = operands->values[SHAPE];
    if (!(shape >= LEAST_SHAPE && shape <= MOST_SHAPE))
        return TC_NO_CONVERGENCE;
    k->width = operands->values[MEAN] / shape;
    for (int p = 0; p < k->free_count; p++) {
        k->shape_rates[p] = operands->rates[p][SHAPE];
        k->width_rates[p] = (operands->rates[p][MEAN] - k->width * k->shape_rates[p]) / shape;
    }
    k->log_gamma = gsl_sf_lngamma(shape);
    k->digamma = gsl_sf_psi(shape);
    k->is_cut = true;
    double step = gamma_deviation(k) / 2;
    double least = log(NEGLIGIBLE / gamma_deviation(k));
    k->high = shape + step;
    while (gamma_log_density(k, k->high, log(k->high)) > least)
        k->high += step;
    k->low = exp((log(NEGLIGIBLE) + k->log_gamma + log(shape)) / (shape + 2));
    while (k->low + step < shape && gamma_log_density(k, k->low + step, log(k->low + step)) < least)
        k->low += step;
    return TC_OK;
}

tc_status tc_periodic_kernel_load(tc_periodic_kernel *k, const double *parameters,
                                  const tc_operands *operands)
{
    k->mass = 1;
    if (term_of(k)->op == &tc_gamma_kernel)
        return load_gamma(k, operands);
    k->high = 1;
    k->from = operands->values[FROM];
    k->width = operands->values[TO] - k->from;
    for (int p = 0; p < k->free_count; p++) {
        k->from_rates[p] = operands->rates[p][FROM];
        k->width_rates[p] = operands->rates[p][TO] - k->from_rates[p];
    }
    if (k->table) {
        tc_vector_copy(k->model->parameters, parameters, k->inputs);
        tc_term_expand_kernel(k->model, k->term, k->inputs, k->table);
        tc_tape_run(&term_of(k)->density, k->inputs, k->registers);
        tc_tape_run(&term_of(k)->density_rate, k->inputs, k->rate_registers);
        k->mass = k->table->mass;
    }
    return isfinite(k->mass) ? TC_OK : TC_NO_CONVERGENCE;
}

static double run_density(const tc_tape *tape, const double *inputs, double *registers)
{
    tc_tape_rerun(tape, inputs, registers);
    return registers[tape->outputs[0]];
}

static tc_kernel_weight density_at(tc_periodic_kernel *k, double v)
{
    tc_kernel_weight w = {.value = 1};
    if (k->is_cut) {
        double log_v = log(v);
        w.value = exp(gamma_log_density(k, v, log_v));
        for (int p = 0; p < k->free_count; p++)
            w.rates[p] = w.value * (log_v - k->digamma) * k->shape_rates[p];
    } else if (k->table) {
        k->inputs[k->model->parameters] = v;
        w.value = run_density(&term_of(k)->density, k->inputs, k->registers);
        for (int p = 0; p < k->free_count; p++) {
            double *direction = &k->inputs[k->model->block + k->free[p]];
            *direction = 1;
            if (k->varies[p])
                w.rates[p] = run_density(&term_of(k)->density_rate, k->inputs, k->rate_registers);
            *direction = 0;
        }
    }
    w.moment = v * w.value;
    return w;
}

/* How far beyond v the density stays close to a polynomial. */
static double piece_end(const tc_periodic_kernel *k, double v)
{
    if (k->is_cut)
        return v + tc_min(v, PIECE_DEVIATIONS * gamma_deviation(k));
    double end = k->table ? 1 : INFINITY;
    for (int j = 0; k->table && j < (int)k->table->panel_count; j++) {
        double edge = k->table->panels[j].middle + k->table->panels[j].half_width;
        end = edge > v ? tc_min(end, edge) : end;
    }
    return end;
}

/* The integral at one time, while it is being summed. */
typedef struct integral {
    tc_periodic_kernel *kernel;
    const tc_mesh *mesh;
    double newest, stride;     /* the phase at v is newest - v stride */
    tc_kernel_weight *weights; /* by point */
} integral;

static void add_multiple(tc_kernel_weight *sum, double factor, const tc_kernel_weight *w)
{
    sum->value += factor * w->value;
    sum->moment += factor * w->moment;
    for (int p = 0; p < TC_MOST_FREE; p++)
        sum->rates[p] += factor * w->rates[p];
}

static void add_node(integral *in, double v, double factor, tc_kernel_weight w)
{
    tc_location place;
    tc_mesh_locate(in->mesh, in->newest - v * in->stride, &place);
    for (int r = 0; r <= in->mesh->basis.degree; r++)
        add_multiple(&in->weights[place.first + r], factor * place.values[r], &w);
}

static void add_pieces(integral *in, double from, double to)
{
    tc_periodic_kernel *k = in->kernel;
    while (from < to) {
        double end = tc_min(piece_end(k, from), to);
        for (int r = 1; r <= RULE_POINTS; r++) {
            double v = from + (end - from) * k->rule.nodes[r];
            add_node(in, v, (end - from) * k->rule.quadrature[r], density_at(k, v));
        }
        from = end;
    }
}

/* The interval that lies between these values of v has its first node at the point `first`. */
static void add_interval(integral *in, int first, double from, double to)
{
    const tc_basis *basis = &in->mesh->basis;
    for (int r = 1; r <= basis->degree; r++) {
        tc_kernel_weight w = density_at(in->kernel, from + (to - from) * (1 - basis->nodes[r]));
        add_multiple(&in->weights[first + r], (to - from) * basis->quadrature[r], &w);
    }
}

static void add_gamma_start(integral *in)
{
    tc_periodic_kernel *k = in->kernel;
    tc_kernel_weight w = density_at(k, k->low);
    double centre = k->low * k->shape / (k->shape + 1);
    w.moment = centre * w.value;
    for (int p = 0; p < k->free_count; p++)
        w.rates[p] -= w.value * k->shape_rates[p] / k->shape;
    add_node(in, centre, k->low / k->shape * (1 + k->low / (k->shape + 1)), w);
}

/* Goes back through the intervals of the mesh. A range that has shrunk past zero, as continuation
 * may try, is too short for their breaks to matter. */
static void integrate(integral *in)
{
    tc_periodic_kernel *k = in->kernel;
    const tc_mesh *mesh = in->mesh;
    int m = mesh->basis.degree;
    if (k->is_cut)
        add_gamma_start(in);
    if (in->stride <= 0) {
        add_pieces(in, k->low, k->high);
        return;
    }
    tc_location place;
    tc_mesh_locate(mesh, in->newest - k->low * in->stride, &place);
    double from = k->low;
    int interval = tc_mesh_wrap(mesh, place.first + 1) / m;
    double periods = ceil(in->newest - k->low * in->stride) - 1;
    for (int first = place.first; from < k->high; first -= m) {
        double to = (in->newest - (periods + mesh->breaks[interval])) / in->stride;
        if (first != place.first && to <= k->high &&
            to - from <= SHORT_INTERVAL * (piece_end(k, from) - from))
            add_interval(in, first, from, to);
        else
            add_pieces(in, from, tc_min(to, k->high));
        from = tc_max(from, to);
        periods -= interval == 0;
        interval = (interval == 0 ? mesh->intervals : interval) - 1;
    }
}

/* The points that the integral may touch. Rounding may take a node into the next interval. */
static tc_stencil find_stencil(const integral *in, int start)
{
    int m = in->mesh->basis.degree;
    double oldest = in->newest - in->kernel->high * in->stride;
    tc_location low;
    tc_location high;
    tc_mesh_locate(in->mesh, tc_min(oldest, in->newest), &low);
    tc_mesh_locate(in->mesh, tc_max(oldest, in->newest), &high);
    return (tc_stencil){low.first - m, high.first - low.first + 3 * m + 1, start};
}

/* Drops the points at either end that were not touched after all. */
static void trim(tc_stencil *stencil, const tc_kernel_weight *weights)
{
    while (stencil->count > 1 && weights[stencil->start + stencil->count - 1].value == 0 &&
           weights[stencil->start + stencil->count - 1].rates[0] == 0)
        stencil->count--;
    while (stencil->count > 1 && weights[stencil->start].value == 0 &&
           weights[stencil->start].rates[0] == 0)
        *stencil = (tc_stencil){stencil->first + 1, stencil->count - 1, stencil->start + 1};
}

/* A constant must give the mass exactly, or the orbits would not shrink to the equilibrium. The
 * small error of the rule is shared out in proportion to the sizes of the weights. */
static void correct_mass(const tc_periodic_kernel *k, tc_stencil stencil)
{
    tc_kernel_weight *weights = k->weights + stencil.start;
    double missing = k->mass;
    double size = DBL_MIN;
    for (int r = 0; r < stencil.count; r++) {
        missing -= weights[r].value;
        size += fabs(weights[r].value);
    }
    for (int r = 0; r < stencil.count; r++)
        weights[r].value += missing * (fabs(weights[r].value) / size);
}

tc_status tc_periodic_kernel_weigh(tc_periodic_kernel *k, const tc_mesh *mesh, double period)
{
    int points = tc_mesh_points(mesh);
    double reach = (fabs(k->from) + k->high * fabs(k->width)) / period;
    if (!(reach * points * points < MOST_WEIGHTS))
        return TC_NO_CONVERGENCE;
    if (!TC_RESERVE(k->arena, k->stencils, k->stencil_capacity, points))
        return TC_NO_MEMORY;
    for (int point = 0, used = 0; point < points; point++) {
        integral in = {k, mesh, tc_mesh_time(mesh, point) - k->from / period, k->width / period,
                       NULL};
        tc_stencil *stencil = &k->stencils[point];
        *stencil = find_stencil(&in, used);
        used += stencil->count;
        if (!TC_RESERVE(k->arena, k->weights, k->weight_capacity, used))
            return TC_NO_MEMORY;
        memset(k->weights + stencil->start, 0, (size_t)stencil->count * sizeof *k->weights);
        in.weights = k->weights + (stencil->start - stencil->first);
        integrate(&in);
        trim(stencil, k->weights);
        correct_mass(k, *stencil);
    }
    return TC_OK;
}

/* A perturbation with the multiplier mu was larger by mu^(-s / T) at the lag s of the cut. */
double tc_periodic_kernel_least_multiplier(const tc_periodic_kernel *k, double period)
{
    double longest = k->high * k->width;
    return k->is_cut && longest > 0 ? pow(NEGLIGIBLE / MULTIPLIER_ERROR, period / longest) : 0;
}
