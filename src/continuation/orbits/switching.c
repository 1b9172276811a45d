/* Leaves a special orbit for the branch or the curve that starts there. At a period doubling, the
 * prediction is the old orbit, taken twice, plus a small multiple of the eigenfunction of the
 * multiplier -1. At a branch point it adds the null vector of the Jacobian that is orthogonal to
 * the old tangent: the plane across that vector meets only the other branch. */
#include "base/random.h"
#include "continuation/orbits/family.h"

enum { ATTEMPTS = 6 };

static const double FIRST_DISTANCE = 0.004; /* from the special orbit, in the scales */
static const double RETRY_DISTANCE =
    0.3; /* the factor on that for each failure, and each doubling */

/* Inverse iteration on the Jacobian at `here`, whose null vector becomes the tangent. With
 * `alternates`, that vector is made to change sign after half the period. */
static tc_status find_null_vector(tc_family *f, bool alternates)
{
    tc_continuer *co = &f->continuer;
    double *v = co->here.tangent;
    int first = f->orbit.profile;
    int half = (co->size - first) / 2;
    tc_random random = {1};
    TC_TRY(tc_condition_factor(&f->equations, co->here.u, co->border, co->scale));
    for (int i = first; i < co->size; i++)
        v[i] = tc_random_uniform(&random, -1, 1) / f->orbit.matrix.row_factors[i];
    for (int pass = 0; pass <= alternates; pass++) {
        tc_vector_zero(first, v);
        tc_condition_solve(&f->equations, v);
        for (int i = first; alternates && i < first + half; i++) {
            v[i] -= v[i + half];
            v[i + half] = -v[i];
        }
    }
    tc_vector_zero(alternates ? first : 0, v);
    tc_family_set_border(f);
    return TC_OK;
}

static tc_status step_aside(tc_family *f, double distance)
{
    tc_continuer *co = &f->continuer;
    for (int i = 0; i < co->size; i++) {
        co->here.u[i] += distance * co->here.tangent[i];
        co->here.tangent[i] *= tc_sign(distance);
    }
    return tc_family_correct(f);
}

static void take_twice(tc_family *f, const tc_kept_orbit *doubling)
{
    tc_continuer *co = &f->continuer;
    int first = f->orbit.profile;
    tc_vector_copy(first, doubling->u, co->here.u);
    co->here.u[f->orbit.period] *= 2;
    tc_mesh_transfer(&doubling->mesh, doubling->u + first, 2, &f->orbit.mesh, co->here.u + first);
    tc_vector_zero(co->size, co->here.tangent);
    co->here.tangent[0] = 1;
    tc_family_set_border(f);
}

tc_status tc_family_leave_doubling(tc_family *f, const tc_kept_orbit *doubling)
{
    tc_mesh *mesh = &f->orbit.mesh;
    int old = doubling->mesh.intervals;
    TC_TRY(tc_mesh_set(mesh, 2 * old, NULL, f->continuer.arena));
    for (int i = 0; i < old; i++) {
        mesh->breaks[i] = doubling->mesh.breaks[i] / 2;
        mesh->breaks[i + old] = mesh->breaks[i] + 0.5;
    }
    TC_TRY(tc_family_fit(f));
    tc_status status = TC_NO_CONVERGENCE;
    for (int k = 0; k < ATTEMPTS && status == TC_NO_CONVERGENCE; k++) {
        take_twice(f, doubling);
        status = find_null_vector(f, true);
        /* Each doubling of a cascade splits the orbit by less than the one before. */
        if (status == TC_OK)
            status = step_aside(f, FIRST_DISTANCE * pow(RETRY_DISTANCE, k + doubling->doublings));
    }
    return status;
}

tc_status tc_family_leave_branch_point(tc_family *f, const tc_kept_orbit *point, int side)
{
    tc_status status = TC_NO_CONVERGENCE;
    for (int k = 0; k < ATTEMPTS && status == TC_NO_CONVERGENCE; k++) {
        TC_TRY(tc_family_restore(f, point));
        status = find_null_vector(f, false);
        if (status == TC_OK)
            status = step_aside(f, side * FIRST_DISTANCE * pow(RETRY_DISTANCE, k));
    }
    return status;
}

static void copy_coordinates(tc_family *f, const tc_family *parent)
{
    const tc_orbit_system *system = f->orbit.system;
    tc_coordinates from = parent->orbit.coordinates;
    tc_coordinates to = f->orbit.coordinates;
    memcpy(to.logarithmic, from.logarithmic, (size_t)system->variables * sizeof(bool));
    tc_vector_copy(system->variables, from.bound, to.bound);
    tc_vector_copy(system->guards, from.sides, to.sides);
    tc_vector_copy(system->totals, from.totals, to.totals);
    tc_vector_copy(system->variables, parent->first_scale, f->first_scale);
    tc_vector_copy(system->variables, parent->first_level, f->first_level);
}

tc_status tc_family_take_bifurcation(tc_family *f, const tc_family *parent,
                                     const tc_kept_orbit *start)
{
    tc_continuer *co = &f->continuer;
    double second = co->window.parameters[co->window.ranges[1].parameter];
    copy_coordinates(f, parent);
    TC_TRY(tc_mesh_set(&f->orbit.mesh, start->mesh.intervals, start->mesh.breaks, co->arena));
    TC_TRY(tc_family_fit(f));
    tc_vector_copy(co->size - f->orbit.drifts, start->u + parent->orbit.drifts,
                   co->here.u + f->orbit.drifts);
    co->here.u[0] = start->u[0];
    co->here.u[1] = second;
    if (f->bifurcation == TC_AT_TORUS)
        co->here.u[TC_ANGLE] = start->point.orbit->angle;
    tc_vector_zero(co->size, co->here.tangent);
    co->here.tangent[1] = 1;
    tc_family_set_border(f);
    TC_TRY(tc_continuer_correct_at(co, &co->here, 1, second));
    tc_family_set_border(f);
    return TC_OK;
}
