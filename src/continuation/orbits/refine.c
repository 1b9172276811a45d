/* Keeping the error of the orbits below the tolerance. */
#include "continuation/orbits/family.h"

enum { FEWEST_INTERVALS = 10, MOST_INTERVALS = 800 };

static const double AIM = 0.15;     /* the error after a change of mesh, over the tolerance */
static const double LOPSIDED = 1.4; /* the largest share of the difficulty, over the mean */

void tc_family_aim(tc_family *f)
{
    tc_continuer *st = &f->stepper;
    const double *y = st->here.u + TC_PROFILE;
    int n = st->model->states;
    for (int j = 0; j < n; j++) {
        double min = INFINITY;
        double max = -INFINITY;
        for (int i = j; i < st->size - TC_PROFILE; i += n) {
            min = tc_min(min, y[i]);
            max = tc_max(max, y[i]);
        }
        double fall = f->orbit.coordinates.logarithmic[j] ? f->first_level[j] - max : 0;
        f->orbit.coordinates.scale[j] = tc_max(f->first_scale[j], tc_max((max - min) / 2, fall));
    }
    tc_collocation_anchor(&f->orbit, st->here.u, st->here.tangent, st->scale, st->weight);
    tc_continuer_aim(st);
}

tc_status tc_family_fit(tc_family *f)
{
    tc_arena *arena = f->stepper.arena;
    const tc_mesh *mesh = &f->orbit.mesh;
    tc_status status = tc_mesh_set(&f->finer.mesh, mesh->intervals, mesh->breaks, arena);
    if (status == TC_OK)
        status = tc_collocation_fit(&f->orbit);
    if (status == TC_OK)
        status = tc_collocation_fit(&f->finer);
    if (status == TC_OK &&
        !TC_RESERVE(arena, f->spare, f->spare_capacity, 4 * tc_collocation_size(&f->finer)))
        status = TC_NO_MEMORY;
    return status == TC_OK ? tc_continuer_resize(&f->stepper, tc_collocation_size(&f->orbit))
                           : status;
}

static void transfer(const tc_mesh *from, const double *u, const tc_mesh *to, double *out)
{
    tc_vector_copy(TC_PROFILE, u, out);
    tc_mesh_transfer(from, u + TC_PROFILE, 1, to, out + TC_PROFILE);
}

static double largest_part(int size, const double *change, const double *scale)
{
    double largest = 0;
    for (int i = 0; i < size; i++)
        largest = tc_max(largest, fabs(change[i]) / scale[i]);
    return largest;
}

/* What a further correction would be. It comes and goes by chance, so it is forgotten slowly. */
static void measure_noise(tc_family *f, const tc_point *point)
{
    tc_continuer *st = &f->stepper;
    st->f[0] = 0;
    if (tc_collocation_residual(&f->orbit, point->u, st->f) != TC_OK)
        return;
    tc_sparse_solve(&f->orbit.matrix, st->f);
    f->noise = tc_max(largest_part(st->size, st->f, st->scale), 0.8 * f->noise);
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
    transfer(&f->orbit.mesh, point->u, &f->finer.mesh, u);
    transfer(&f->orbit.mesh, point->tangent, &f->finer.mesh, border);
    scale[0] = f->stepper.scale[0];
    change[0] = 1;
    tc_collocation_anchor(&f->finer, u, border, scale, change);
    for (int i = 0; i < size; i++)
        border[i] = change[i] * (border[i] / scale[i]) / scale[i];
    change[0] = 0;
    tc_status status = tc_collocation_residual(&f->finer, u, change);
    if (status == TC_OK)
        status = tc_collocation_factor(&f->finer, u, border, scale);
    if (status != TC_OK)
        return status;
    tc_sparse_solve(&f->finer.matrix, change);
    f->error = largest_part(size, change, scale);
    measure_noise(f, point);
    return tc_vector_finite(size, change) ? TC_OK : TC_NO_CONVERGENCE;
}

/* `total` is the difficulty of the whole orbit. Once the local error is down to rounding, more
 * intervals cannot help. */
static int choose_intervals(const tc_family *f, double total, double lopsided)
{
    int now = f->orbit.mesh.intervals;
    double excess = f->error / tc_family_tolerance(f);
    double root = 1.0 / (f->orbit.mesh.basis.degree + 1);
    if (f->options->intervals > 0)
        return f->options->intervals;
    if (excess < 0.5 && excess > 0.01)
        return now;
    double factor = pow(excess / AIM, root) / sqrt(lopsided);
    factor = excess > 0.1 ? tc_min(tc_max(factor, 1.03), 1.6) : tc_max(factor, 0.85);
    double useful = tc_max(total / pow(1e-14, root), FEWEST_INTERVALS);
    double wanted = tc_min(ceil(now * factor), tc_min(useful, MOST_INTERVALS));
    return excess > 0.1 ? (int)tc_max(wanted, now) : (int)tc_max(wanted, FEWEST_INTERVALS);
}

static tc_status move_to_spare_mesh(tc_family *f)
{
    tc_continuer *st = &f->stepper;
    tc_mesh old = f->orbit.mesh;
    f->orbit.mesh = f->spare_mesh;
    f->spare_mesh = old;
    tc_status status = tc_family_fit(f);
    if (status != TC_OK)
        return status;
    transfer(&old, st->here.u, &f->orbit.mesh, st->probe.u);
    transfer(&old, st->here.tangent, &f->orbit.mesh, st->probe.tangent);
    tc_vector_copy(st->size, st->probe.u, st->here.u);
    tc_vector_copy(st->size, st->probe.tangent, st->here.tangent);
    tc_family_aim(f);
    /* A smaller error than this cannot upset the next step. */
    if (f->error < 1e-7)
        return TC_OK;
    status = tc_continuer_correct(st, &st->probe, st->border);
    if (status == TC_OK) {
        tc_vector_copy(st->size, st->probe.u, st->here.u);
        tc_vector_copy(st->size, st->probe.tangent, st->here.tangent);
        tc_family_aim(f);
    }
    return status == TC_NO_MEMORY ? status : TC_OK;
}

tc_status tc_family_refine(tc_family *f)
{
    const tc_mesh *mesh = &f->orbit.mesh;
    double *shares = f->spare;
    double total = 0;
    double largest = 0;
    tc_mesh_difficulty(mesh, f->stepper.here.u + TC_PROFILE, f->orbit.coordinates.scale, shares);
    for (int i = 0; i < mesh->intervals; i++) {
        total += shares[i];
        largest = tc_max(largest, shares[i]);
    }
    double lopsided = largest * mesh->intervals / total;
    int intervals = choose_intervals(f, total, lopsided);
    if (!isfinite(lopsided) || (intervals == mesh->intervals && lopsided < LOPSIDED))
        return TC_OK;
    tc_status status = tc_mesh_set(&f->spare_mesh, intervals, NULL, f->stepper.arena);
    if (status != TC_OK)
        return status;
    tc_mesh_equidistribute(mesh, shares, &f->spare_mesh);
    return move_to_spare_mesh(f);
}
