/* Follows a family of periodic orbits by pseudo-arclength continuation of the collocation
 * equations. A step is accepted if its error is within the tolerance and, where bifurcations are
 * being sought, each multiplier near the unit circle can be matched across it. */
#include "continuation/orbits/family.h"

#include <stdlib.h>

enum { MOST_REFUSALS = 4, FIRST_REFINEMENTS = 8 };

static const double FIRST_STEP = 4.1e-3;
static const double CLOSE_ENOUGH = 1.5e-3; /* a step too short for matching multipliers */

/* Matching multipliers across a step. */
static const double NEAR_CIRCLE = 0.2;  /* within this distance of the circle */
static const double MOST_MOVE = 0.25;   /* a multiplier may move this far */
static const double RECOGNIZABLE = 0.5; /* beyond this move, none is matched */

/* The errors of an orbit at which a step is refused. */
static const double USELESS_ERROR = 1e-5;
static const double USELESS_EXCESS = 10;  /* or this many tolerances, if that is more */
static const double USELESS_FIXED = 0.05; /* with a fixed number of intervals */
static const double TOLERATED_EXCESS = 3; /* in tolerances, for one step */

/* Factors on a step. */
static const double LEAST_OVERLAP = 0.25; /* keeps a step from passing zero amplitude */
static const double DOUBLED_STEP = 0.4;   /* on the first step, for each doubling */

/* Relative distances within which a branch ends at a period doubling that is known already. */
static const double SAME_DOUBLING_VALUE = 1e-4;
static const double SAME_DOUBLING_PERIOD = 1e-3;

static tc_status residual(void *family, const double *u, double *values)
{
    tc_family *f = family;
    return tc_condition_residual(&f->equations, u, f->continuer.scale, values);
}

static tc_status factor(void *family, const double *u, const double *border)
{
    tc_family *f = family;
    return tc_condition_factor(&f->equations, u, border, f->continuer.scale);
}

static void solve(void *family, double *b)
{
    tc_condition_solve(&((tc_family *)family)->equations, b);
}

/* A delay that depends on the states is left to its guard. */
static double margin(void *family, const double *u, int term)
{
    tc_collocation *orbit = &((tc_family *)family)->orbit;
    const tc_term *t = &orbit->model->term_list[term];
    tc_collocation_load_operands(orbit, u);
    return t->state_dependent ? INFINITY : t->op->margin(orbit->operands[term].values);
}

/* How many multipliers of `a` lie across the circle from the nearest of `b`, conjugates aside. More
 * than one if any near the circle has moved too far to be recognized. */
static int count_crossings(const tc_multipliers *a, const tc_multipliers *b)
{
    int crossings = 0;
    for (int k = 0; k + 1 < a->count; k++) {
        tc_complex multiplier = a->others[k];
        int nearest = tc_nearest_value(b->count - 1, b->others, multiplier);
        double moved = b->count > 1 ? cabs(multiplier - b->others[nearest]) : INFINITY;
        double reach = tc_min(NEAR_CIRCLE, (1 - tc_max(a->floor, b->floor)) / 2);
        if (cabs(multiplier) > 1 - reach && cabs(multiplier) < 1 + NEAR_CIRCLE && moved > MOST_MOVE)
            return 2;
        crossings += cimag(multiplier) >= 0 && moved < RECOGNIZABLE &&
                     (k < a->unstable) != (nearest < b->unstable);
    }
    return crossings;
}

static bool multipliers_match(const tc_family *f)
{
    if (f->continuer.next.s < CLOSE_ENOUGH || f->here.unstable < 0 || f->next.unstable < 0)
        return true;
    int expected = f->here.unstable != f->next.unstable;
    return abs(f->here.unstable - f->next.unstable) <= 2 &&
           count_crossings(&f->here, &f->next) <= expected &&
           count_crossings(&f->next, &f->here) <= expected;
}

/* Refuses a step whose error has leapt, and refines `here` for the next try. */
static tc_status check_error(tc_family *f)
{
    bool adaptive = f->options.intervals == 0;
    TC_TRY(tc_family_measure(f, &f->continuer.next));
    double tolerance = tc_family_tolerance(f);
    bool useless =
        f->error > (adaptive ? tc_max(USELESS_ERROR, USELESS_EXCESS * tolerance) : USELESS_FIXED);
    if (!useless && (!adaptive || f->error <= tolerance || f->refusals > 0))
        return TC_OK;
    if (++f->refusals > MOST_REFUSALS) {
        f->continuer.end = TC_END_UNRESOLVED;
        return TC_OK;
    }
    if (!useless && f->error < TOLERATED_EXCESS * tolerance)
        return TC_OK;
    TC_TRY(tc_family_refine(f));
    return TC_NO_CONVERGENCE;
}

static tc_status examine(void *family)
{
    tc_family *f = family;
    tc_continuer *co = &f->continuer;
    double before = tc_amplitude_product(f, co->here.u, co->here.u);
    if (tc_amplitude_product(f, co->here.u, co->next.u) < LEAST_OVERLAP * before)
        return TC_NO_CONVERGENCE;
    TC_TRY(tc_family_respect_limits(f));
    TC_TRY(tc_family_multipliers(f, &co->next, &f->next));
    if (f->bifurcation == TC_AT_REGULAR && !multipliers_match(f))
        return TC_NO_CONVERGENCE;
    TC_TRY(check_error(f));
    if (co->end == TC_END_UNRESOLVED)
        return TC_OK;
    int kept = f->kept_count;
    f->first = f->branch->count;
    tc_status status = tc_family_find_special(f);
    if (status == TC_OK)
        status = tc_family_record(f, &co->next, &f->next, TC_AT_REGULAR);
    if (status != TC_OK) {
        f->branch->count = f->first;
        f->kept_count = kept;
        return status == TC_UNCERTAIN ? TC_NO_CONVERGENCE : status;
    }
    if (co->end == TC_END_NONE)
        co->end = tc_family_detect_end(f, sqrt(before));
    return TC_OK;
}

static tc_status prepare(void *family)
{
    tc_family *f = family;
    f->here = f->next;
    f->refusals = f->error > tc_family_tolerance(f);
    tc_family_set_border(f);
    return tc_family_refine(f);
}

static const tc_problem_type ORBIT_PROBLEM = {.residual = residual,
                                              .factor = factor,
                                              .solve = solve,
                                              .examine = examine,
                                              .prepare = prepare,
                                              .margin = margin,
                                              .precision = 1e-12,
                                              .rounding = 1e-6,
                                              .reuse = 0.2};

static tc_condition_kind condition_of(tc_special bifurcation)
{
    switch (bifurcation) {
    case TC_AT_CYCLE_FOLD:
        return TC_FOLD_CONDITION;
    case TC_AT_PERIOD_DOUBLING:
        return TC_DOUBLING_CONDITION;
    case TC_AT_TORUS:
        return TC_TORUS_CONDITION;
    default:
        return TC_NO_CONDITION;
    }
}

tc_status tc_family_init(tc_family *f, const tc_diagram *diagram, const tc_orbit_system *system,
                         tc_special bifurcation, tc_arena *arena)
{
    const tc_window *window = &diagram->window;
    int n = system->variables;
    int degree = f->options.degree;
    assert(degree <= TC_MOST_DEGREE && (window->count == 1) == (bifurcation == TC_AT_REGULAR));
    TC_TRY(
        tc_continuer_init(&f->continuer, &ORBIT_PROBLEM, f, diagram, f->options.stepping, arena));
    tc_coordinates coordinates = {TC_NEW(arena, bool, n), TC_NEW(arena, double, n),
                                  TC_NEW(arena, double, n), TC_NEW(arena, double, system->guards),
                                  TC_NEW(arena, double, system->totals)};
    tc_free_parameters free = {window->parameters,
                               window->count,
                               {window->ranges[0].parameter, window->ranges[1].parameter},
                               bifurcation == TC_AT_TORUS};
    f->bifurcation = bifurcation;
    f->path = tc_path_new(f->continuer.solver);
    f->hopf.at = tc_scan_point_new(f->continuer.solver);
    f->first_scale = TC_NEW(arena, double, n);
    f->first_level = TC_NEW(arena, double, n);
    f->spare_mesh = tc_mesh_new(n, degree);
    TC_TRY(tc_collocation_init(&f->orbit, system, free, degree, coordinates, arena));
    TC_TRY(tc_collocation_init(&f->finer, system, free, degree + 1, coordinates, arena));
    f->equations = tc_condition_new(&f->orbit, condition_of(bifurcation));
    f->finer_equations = tc_condition_new(&f->finer, condition_of(bifurcation));
    return TC_OK;
}

void tc_family_release(tc_family *f)
{
    tc_sparse_release(&f->orbit.matrix);
    tc_sparse_release(&f->finer.matrix);
    tc_sparse_release(&f->equations.matrix);
    tc_sparse_release(&f->finer_equations.matrix);
}

tc_kept_orbit tc_family_keep(tc_family *f, const tc_point *point)
{
    tc_continuer *co = &f->continuer;
    const tc_mesh *mesh = &f->orbit.mesh;
    tc_kept_orbit kept = {.mesh = *mesh,
                          .u = TC_COPY(co->arena, double, point->u, co->size),
                          .tangent = TC_COPY(co->arena, double, point->tangent, co->size),
                          .doublings = f->branch->doublings};
    kept.mesh.breaks = TC_COPY(co->arena, double, mesh->breaks, mesh->intervals + 1);
    return kept;
}

tc_status tc_family_restore(tc_family *f, const tc_kept_orbit *kept)
{
    tc_continuer *co = &f->continuer;
    TC_TRY(tc_arena_status(co->arena));
    TC_TRY(tc_mesh_set(&f->orbit.mesh, kept->mesh.intervals, kept->mesh.breaks, co->arena));
    TC_TRY(tc_family_fit(f));
    tc_vector_copy(co->size, kept->u, co->here.u);
    tc_vector_copy(co->size, kept->tangent, co->here.tangent);
    tc_family_set_border(f);
    return TC_OK;
}

/* Where the branch is to close, its first orbit keeps the value that it has. */
static tc_status correct_first(tc_family *f)
{
    tc_continuer *co = &f->continuer;
    return isnan(f->origin_value)
               ? tc_continuer_correct(co, &co->here)
               : tc_continuer_correct_at(co, &co->here, tc_last_parameter(f), f->origin_value);
}

/* Refines the first orbit, `here`, until it is accurate, and finds its multipliers. */
static tc_status begin(tc_family *f)
{
    tc_continuer *co = &f->continuer;
    f->rounding = 0;
    TC_TRY(tc_family_measure(f, &co->here));
    for (int k = 0; f->error > tc_family_tolerance(f) && k < FIRST_REFINEMENTS; k++) {
        TC_TRY(tc_family_refine(f));
        TC_TRY(correct_first(f));
        TC_TRY(tc_family_measure(f, &co->here));
    }
    f->first = f->branch->count;
    return tc_family_multipliers(f, &co->here, &f->next);
}

static tc_status record_first(tc_family *f)
{
    tc_continuer *co = &f->continuer;
    tc_scan scan = co->window.ranges[0];
    bool inside = co->here.u[0] >= scan.from && co->here.u[0] <= scan.to;
    return inside || f->branch->count == 0 ? tc_family_record(f, &co->here, &f->next, TC_AT_REGULAR)
                                           : TC_OK;
}

static tc_status run(tc_family *f, tc_status status)
{
    tc_continuer *co = &f->continuer;
    co->end = TC_END_STALLED;
    f->parameter_rate = INFINITY;
    f->amplitude = f->fold_amplitude = f->stalls = f->growing_folds = 0;
    if (status == TC_OK)
        status = prepare(f);
    if (status == TC_OK) {
        f->amplitude = sqrt(tc_amplitude_product(f, co->here.u, co->here.u));
        status = tc_continuer_run(co, FIRST_STEP * pow(DOUBLED_STEP, f->branch->doublings));
    }
    f->branch->ends[1] = tc_family_explain_end(f, co->end);
    if (co->end == TC_END_CORNER)
        f->branch->causes[1] = f->orbit.system->guard_list[f->guard].text;
    if (status == TC_OK && co->end == TC_END_HOPF && f->bifurcation == TC_AT_REGULAR)
        status = tc_family_reach_hopf(f);
    for (int k = 0; co->end == TC_END_PERIOD_DOUBLING && k < f->kept_count; k++) {
        const tc_branch_point *known = &f->kept[k].point;
        f->kept[k].used |=
            known->special == TC_AT_PERIOD_DOUBLING &&
            fabs(known->values[0] - co->here.u[0]) < SAME_DOUBLING_VALUE * co->scale[0] &&
            fabs(2 * known->orbit->period / co->here.u[f->orbit.period] - 1) < SAME_DOUBLING_PERIOD;
    }
    return status == TC_NO_MEMORY || status == TC_INTERRUPTED ? status : tc_arena_status(co->arena);
}

tc_status tc_family_follow(tc_family *f, tc_status status)
{
    f->origin_value = NAN;
    if (status == TC_OK)
        status = begin(f);
    return run(f, status == TC_OK ? record_first(f) : status);
}

static void turn_round(tc_family *f)
{
    for (int i = 0; i < f->continuer.size; i++)
        f->continuer.here.tangent[i] *= -1;
}

tc_status tc_family_follow_both_ways(tc_family *f, tc_status status)
{
    tc_continuer *co = &f->continuer;
    if (status == TC_OK) {
        f->origin_value = co->here.u[tc_last_parameter(f)];
        status = begin(f);
    }
    if (status == TC_OK)
        status = record_first(f);
    if (status != TC_OK)
        return run(f, status);
    tc_kept_orbit origin = tc_family_keep(f, &co->here);
    turn_round(f);
    TC_TRY(run(f, TC_OK));
    tc_branch_reverse(f->branch);
    if (f->branch->ends[0] == TC_END_CLOSED) {
        f->branch->ends[1] = TC_END_CLOSED;
        return TC_OK;
    }
    status = tc_family_restore(f, &origin);
    if (status == TC_OK)
        status = correct_first(f);
    return run(f, status == TC_OK ? begin(f) : status);
}
