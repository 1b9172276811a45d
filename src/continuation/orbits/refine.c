/* Keeps the error of the orbits below the tolerance. The error is estimated from the collocation
 * problem of the next degree. With N intervals of degree m it falls as N^-(m+1), so N is
 * multiplied by (error / target)^(1/(m+1)), and the breaks are equidistributed. */
#include "continuation/orbits/family.h"

enum { FEWEST_INTERVALS = 10, MOST_INTERVALS = 800 };

static const double TARGET = 0.15;        /* the error after a change of mesh, over the tolerance */
static const double MOST_IMBALANCE = 1.4; /* the largest share of an interval, over the mean */

/* The error over the tolerance. Between the first two, the number of intervals stays. */
static const double LOW_ERROR = 0.01;
static const double HIGH_ERROR = 0.5;
static const double GROW_ABOVE = 0.1;

/* Limits on the factor by which that number changes. */
static const double LEAST_GROWTH = 1.03;
static const double MOST_GROWTH = 1.6;
static const double LEAST_SHRINK = 0.85;

/* Small errors. */
static const double LOCAL_ROUNDING = 1e-14; /* the least local error of any mesh */
static const double HARMLESS_ERROR = 1e-7;  /* a transfer with less needs no correction */
static const double ROUNDING_MEMORY = 0.8; /* the decay of the estimated rounding error in a step */

void tc_family_set_border(tc_family *f)
{
    tc_continuer *co = &f->continuer;
    const double *y = co->here.u + f->orbit.profile;
    int n = f->orbit.mesh.states;
    for (int j = 0; j < n; j++) {
        double min = INFINITY;
        double max = -INFINITY;
        for (int i = j; i < co->size - f->orbit.profile; i += n) {
            min = tc_min(min, y[i]);
            max = tc_max(max, y[i]);
        }
        double fall = f->orbit.coordinates.logarithmic[j] ? f->first_level[j] - max : 0;
        f->orbit.coordinates.scale[j] = tc_max(f->first_scale[j], tc_max((max - min) / 2, fall));
    }
    tc_collocation_set_phase(&f->orbit, co->here.u, co->here.tangent, co->scale, co->weight);
    tc_continuer_set_border(co);
    f->equations.has_borders = false;
}

tc_status tc_family_correct(tc_family *f)
{
    tc_continuer *co = &f->continuer;
    tc_family_set_border(f);
    TC_TRY(tc_continuer_correct(co, &co->here));
    tc_family_set_border(f);
    return TC_OK;
}

tc_status tc_family_fit(tc_family *f)
{
    tc_arena *arena = f->continuer.arena;
    const tc_mesh *mesh = &f->orbit.mesh;
    TC_TRY(tc_mesh_set(&f->finer.mesh, mesh->intervals, mesh->breaks, arena));
    TC_TRY(tc_condition_fit(&f->equations));
    TC_TRY(tc_condition_fit(&f->finer_equations));
    if (!TC_RESERVE(arena, f->spare, f->spare_capacity, 4 * tc_collocation_size(&f->finer)))
        return TC_NO_MEMORY;
    return tc_continuer_resize(&f->continuer, tc_collocation_size(&f->orbit));
}

static void transfer(const tc_family *f, const tc_mesh *from, const double *u, const tc_mesh *to,
                     double *out)
{
    tc_vector_copy(f->orbit.profile, u, out);
    tc_mesh_transfer(from, u + f->orbit.profile, 1, to, out + f->orbit.profile);
}

/* What a further correction would be. It comes and goes by chance, so it is forgotten slowly. */
static void measure_rounding(tc_family *f, const tc_point *point)
{
    tc_continuer *co = &f->continuer;
    tc_vector_zero(f->orbit.drifts, co->f);
    if (tc_collocation_residual(&f->orbit, point->u, co->f) != TC_OK)
        return;
    tc_condition_solve(&f->equations, co->f);
    f->rounding =
        tc_max(tc_scaled_max_norm(co->size, co->f, co->scale), ROUNDING_MEMORY * f->rounding);
}

/* One step of Newton's method on the finer problem. Unlike a local estimate, that shows how the
 * errors add up round the orbit, and what they do to the period and the parameter. */
tc_status tc_family_measure(tc_family *f, const tc_point *point)
{
    int size = tc_collocation_size(&f->finer);
    double *u = f->spare;
    double *border = u + size;
    double *scale = border + size;
    double *change = scale + size;
    transfer(f, &f->orbit.mesh, point->u, &f->finer.mesh, u);
    transfer(f, &f->orbit.mesh, point->tangent, &f->finer.mesh, border);
    tc_vector_copy(f->orbit.free.count, f->continuer.scale, scale);
    tc_vector_copy(f->orbit.free.count, f->continuer.weight, change);
    tc_collocation_set_phase(&f->finer, u, border, scale, change);
    for (int i = 0; i < size; i++)
        border[i] = change[i] * (border[i] / scale[i]) / scale[i];
    change[0] = 0;
    f->finer_equations.has_borders = false;
    TC_TRY(tc_condition_residual(&f->finer_equations, u, scale, change));
    TC_TRY(tc_condition_factor(&f->finer_equations, u, border, scale));
    tc_condition_solve(&f->finer_equations, change);
    for (int i = f->orbit.drifts; i < f->orbit.period; i++)
        change[i] = u[i]; /* a true orbit has no drift */
    f->error = tc_scaled_max_norm(size, change, scale);
    measure_rounding(f, point);
    return tc_vector_finite(size, change) ? TC_OK : TC_NO_CONVERGENCE;
}

/* `total` is the integral of the monitor function. Once the local error is down to rounding, more
 * intervals cannot help. */
static int choose_intervals(const tc_family *f, double total, double imbalance)
{
    int now = f->orbit.mesh.intervals;
    double excess = f->error / tc_family_tolerance(f);
    double root = 1.0 / (f->orbit.mesh.basis.degree + 1);
    if (f->options.intervals > 0)
        return f->options.intervals;
    if (excess < HIGH_ERROR && excess > LOW_ERROR)
        return now;
    double factor = pow(excess / TARGET, root) / sqrt(imbalance);
    factor = excess > GROW_ABOVE ? tc_min(tc_max(factor, LEAST_GROWTH), MOST_GROWTH)
                                 : tc_max(factor, LEAST_SHRINK);
    double useful = tc_max(total / pow(LOCAL_ROUNDING, root), FEWEST_INTERVALS);
    double wanted = tc_min(ceil(now * factor), tc_min(useful, MOST_INTERVALS));
    return excess > GROW_ABOVE ? (int)tc_max(wanted, now) : (int)tc_max(wanted, FEWEST_INTERVALS);
}

static tc_status move_to_spare_mesh(tc_family *f)
{
    tc_continuer *co = &f->continuer;
    TC_SWAP(tc_mesh, f->orbit.mesh, f->spare_mesh);
    TC_TRY(tc_family_fit(f));
    transfer(f, &f->spare_mesh, co->here.u, &f->orbit.mesh, co->trial.u);
    transfer(f, &f->spare_mesh, co->here.tangent, &f->orbit.mesh, co->trial.tangent);
    tc_vector_copy(co->size, co->trial.u, co->here.u);
    tc_vector_copy(co->size, co->trial.tangent, co->here.tangent);
    tc_family_set_border(f);
    if (f->error < HARMLESS_ERROR)
        return TC_OK;
    tc_status status = tc_continuer_correct(co, &co->trial);
    if (status == TC_OK) {
        TC_SWAP(tc_point, co->here, co->trial);
        tc_family_set_border(f);
    }
    return status == TC_NO_MEMORY ? status : TC_OK;
}

tc_status tc_family_refine(tc_family *f)
{
    const tc_mesh *mesh = &f->orbit.mesh;
    double *shares = f->spare;
    double total = 0;
    double largest = 0;
    tc_mesh_monitor(mesh, f->continuer.here.u + f->orbit.profile, f->orbit.coordinates.scale,
                    shares);
    for (int i = 0; i < mesh->intervals; i++) {
        total += shares[i];
        largest = tc_max(largest, shares[i]);
    }
    double imbalance = largest * mesh->intervals / total;
    int intervals = choose_intervals(f, total, imbalance);
    if (!isfinite(imbalance) || (intervals == mesh->intervals && imbalance < MOST_IMBALANCE))
        return TC_OK;
    TC_TRY(tc_mesh_set(&f->spare_mesh, intervals, NULL, f->continuer.arena));
    tc_mesh_equidistribute(mesh, shares, &f->spare_mesh);
    return move_to_spare_mesh(f);
}
