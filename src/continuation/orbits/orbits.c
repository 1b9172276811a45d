/* Follows a family of periodic orbits by pseudo-arclength continuation of the collocation
 * equations. A step is accepted if its error is within the tolerance and each multiplier near
 * the unit circle can be matched across it. The family ends where its orbits shrink to a point
 * or to half their period, or where the period or the size grows while the parameter comes to
 * rest. */
#include <stdlib.h>

#include "continuation/orbits/family.h"

enum { MOST_REFUSALS = 4, STALLS_TO_DIVERGE = 3, FIRST_REFINEMENTS = 8 };

static const double FIRST_STEP = 4.1e-3;
static const double CLOSE_ENOUGH = 1.5e-3; /* a step too short for matching multipliers */
static const double RETURNED = 2e-3;       /* the amplitude, against its largest */
static const double ARRIVED = 1e-7;        /* the way left for the parameter, against its scale */
static const double FOLD_GROWTH = 0.1;     /* of the amplitude, that makes an orbit a larger one */
static const double AT_REST = 1e-5;        /* the parameter's rate in the logarithm of the period */
static const double MOST_ROUNDING = 1e-7;  /* the rounding error at which we give up */
static const double UNBOUNDED = 1e8;       /* the size of an orbit, against its first scale */
static const double LARGE = 1e3;           /* the size that is enough once the branch has settled */
static const double SETTLED = 1e-3;        /* the drift of such a branch */

/* Matching multipliers across a step. */
static const double NEAR_CIRCLE = 0.2;  /* within this distance of the circle */
static const double MOST_MOVE = 0.25;   /* a multiplier may move this far */
static const double RECOGNIZABLE = 0.5; /* beyond this move, none is matched */

/* The errors of an orbit at which a step is refused. */
static const double USELESS_ERROR = 1e-5;
static const double USELESS_EXCESS = 10;  /* or this many tolerances, if that is more */
static const double USELESS_FIXED = 0.05; /* with a fixed number of intervals */
static const double TOLERATED_EXCESS = 3; /* in tolerances, for one step */

/* Changes of an orbit's size, over the relative growth of its period, below which it has
 * settled. */
static const double LOOSE_SIZE = 0.1;
static const double TIGHT_SIZE = 0.01;
static const double SIZE_ROUNDING = 1e-6;

/* Signs of the other ends. */
static const double EXTINCT_DRIFT = 1e-6;
static const double EXTINCT_LOG = 12;    /* the fall of the logarithm of a state's maximum */
static const double NEAR_WANTED = 1e-4;  /* a branch goes further if --at is this near */
static const double STILL_LARGE = 10;    /* range over amplitude, at a period doubling */
static const double NOT_SHRINKING = 0.3; /* the amplitude, against its largest */

/* Factors on a step. */
static const double LEAST_OVERLAP = 0.25; /* keeps a step from passing zero amplitude */
static const double DOUBLED_STEP = 0.4;   /* on the first step, for each doubling */

/* Relative distances within which an end is a point that is known already. */
static const double SAME_DOUBLING_VALUE = 1e-4;
static const double SAME_DOUBLING_PERIOD = 1e-3;
static const double SAME_HOPF = 1e-7; /* in omega and in the parameter */
static const double SAME_STATE = 1e-6;

tc_orbit_options tc_orbit_defaults(tc_step_options stepping)
{
    return (tc_orbit_options){.stepping = stepping,
                              .degree = 6,
                              .tolerance = 1e-8,
                              .multipliers = 6,
                              .most_folds = 6,
                              .at = NAN};
}

static tc_status residual(void *family, const double *u, double *f)
{
    return tc_collocation_residual(&((tc_family *)family)->orbit, u, f);
}

static tc_status factor(void *family, const double *u, const double *border)
{
    tc_family *f = family;
    return tc_collocation_factor(&f->orbit, u, border, f->continuer.scale);
}

static void solve(void *family, double *b)
{
    tc_sparse_solve(&((tc_family *)family)->orbit.matrix, b);
}

/* The amplitude of an orbit is measured by y(s) - y(s + 1/2). It vanishes at a Hopf point, and
 * where a doubled branch meets its parent; beyond either the continuer would retrace the branch.
 * This is the scalar product of that difference for two orbits, in the first scales. */
static double amplitude_product(const tc_family *f, const double *u, const double *v)
{
    const tc_mesh *mesh = &f->orbit.mesh;
    double sum = 0;
    for (int point = 0, i = TC_PROFILE; point < tc_mesh_points(mesh); point++) {
        tc_location opposite;
        tc_mesh_locate(mesh, tc_mesh_time(mesh, point) + 0.5, &opposite);
        for (int j = 0; j < mesh->states; j++, i++) {
            double a =
                u[i] - tc_mesh_read(mesh, u + TC_PROFILE, j, opposite.first, opposite.values);
            double b =
                v[i] - tc_mesh_read(mesh, v + TC_PROFILE, j, opposite.first, opposite.values);
            sum += tc_mesh_weight(mesh, point) * (a / f->first_scale[j]) * (b / f->first_scale[j]);
        }
    }
    return sum;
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
        if (fabs(cabs(multiplier) - 1) < NEAR_CIRCLE && moved > MOST_MOVE)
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
    bool adaptive = f->options->intervals == 0;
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

/* How far the parameter moves as the period grows by a factor e. That tends to zero towards a
 * homoclinic orbit, or a saddle-node on the circle. Infinite if its size changes by more than the
 * fraction `size_change` meanwhile: in a canard explosion the parameter rests too. */
static double parameter_per_period(const tc_family *f, double size_change)
{
    const tc_continuer *co = &f->continuer;
    const tc_orbit *before = f->branch->points[f->first - 1].orbit;
    const tc_orbit *after = f->branch->points[f->branch->count - 1].orbit;
    double growth = log(co->next.u[TC_PERIOD] / co->here.u[TC_PERIOD]);
    if (!(growth > 0))
        return INFINITY;
    for (int j = 0; j < co->model->states; j++)
        if (fabs(after->min[j] - before->min[j]) + fabs(after->max[j] - before->max[j]) >
            size_change * growth * (after->max[j] - after->min[j]) +
                SIZE_ROUNDING * fabs(after->max[j]))
            return INFINITY;
    return fabs(co->next.u[0] - co->here.u[0]) / (growth * co->scale[0]);
}

/* The part of the tangent that lies in the parameter and the period. */
static double drift(const tc_family *f)
{
    const tc_point *next = &f->continuer.next;
    return fabs(next->tangent[0]) / f->continuer.scale[0] +
           fabs(next->tangent[TC_PERIOD]) / next->u[TC_PERIOD];
}

/* A logarithm sinks without end while all else rests: the orbit is meeting one without that state.
 */
static bool dies_out(const tc_family *f)
{
    const tc_continuer *co = &f->continuer;
    const tc_orbit *last = f->branch->points[f->branch->count - 1].orbit;
    if (drift(f) > EXTINCT_DRIFT)
        return false;
    for (int j = 0; j < co->model->states; j++)
        if (f->orbit.coordinates.logarithmic[j] && f->orbit.coordinates.bound[j] == 0 &&
            log(last->max[j]) < f->first_level[j] - EXTINCT_LOG)
            return true;
    return false;
}

/* Whether the value of --at lies ahead, within this part of the parameter's scale. */
static bool nears_wanted(const tc_family *f, double part)
{
    const tc_continuer *co = &f->continuer;
    double ahead = (f->options->at - co->next.u[0]) * tc_sign(co->next.tangent[0]);
    return ahead > 0 && ahead < part * co->scale[0];
}

/* Where the nonlinearity saturates, large orbits tend to those of a linear equation: they grow
 * while the parameter and the period come to rest. Further out no mesh would see the nonlinearity.
 */
static bool is_unbounded(const tc_family *f, double before, double amplitude)
{
    bool settles = amplitude > LARGE && amplitude > before && drift(f) < SETTLED;
    return amplitude > UNBOUNDED || (settles && !nears_wanted(f, 10 * SETTLED));
}

/* Whether the amplitude, which was `before` a step ago, is about to vanish. To be small against
 * its largest is not enough, since the branch may have been very far out. Its square is linear in
 * the parameter near either kind of end, which tells how far the parameter has still to go. */
static bool has_returned(const tc_family *f, double before, double amplitude)
{
    const tc_continuer *co = &f->continuer;
    double small = nears_wanted(f, NEAR_WANTED) ? RETURNED / 100 : RETURNED;
    if (amplitude >= before || amplitude >= small * f->amplitude)
        return false;
    double way = fabs(co->next.u[0] - co->here.u[0]) / (pow(before / amplitude, 2) - 1);
    return way < ARRIVED * co->scale[0];
}

/* Where the nonlinearity is periodic, as in a pendulum, a branch folds to and fro for ever while
 * its orbits grow. One that winds towards a homoclinic orbit folds too, but keeps its size. */
static bool snakes_outwards(tc_family *f, double amplitude)
{
    for (int k = f->first; k < f->branch->count; k++) {
        if (f->branch->points[k].special != TC_AT_CYCLE_FOLD)
            continue;
        f->growing_folds = amplitude > f->fold_amplitude + FOLD_GROWTH ? f->growing_folds + 1 : 0;
        f->fold_amplitude = amplitude;
    }
    return f->growing_folds >= f->options->most_folds;
}

static tc_end detect_end(tc_family *f, double before)
{
    const tc_continuer *co = &f->continuer;
    double amplitude = sqrt(amplitude_product(f, co->next.u, co->next.u));
    f->amplitude = tc_max(f->amplitude, amplitude);
    if (has_returned(f, before, amplitude)) {
        const tc_orbit *last = f->branch->points[f->branch->count - 1].orbit;
        for (int j = 0; j < co->model->states; j++) {
            tc_coordinates coordinates = f->orbit.coordinates;
            double unit = coordinates.logarithmic[j] ? last->max[j] - coordinates.bound[j] : 1;
            if (last->max[j] - last->min[j] > STILL_LARGE * amplitude * f->first_scale[j] * unit)
                return TC_END_PERIOD_DOUBLING;
        }
        return TC_END_HOPF;
    }
    f->parameter_rate = parameter_per_period(f, LOOSE_SIZE);
    f->stalls = parameter_per_period(f, TIGHT_SIZE) < AT_REST ? f->stalls + 1 : 0;
    if (f->stalls == STALLS_TO_DIVERGE)
        return TC_END_PERIOD_DIVERGES;
    if (dies_out(f))
        return TC_END_EXTINCTION;
    if (snakes_outwards(f, amplitude))
        return TC_END_SNAKING;
    if (f->rounding > MOST_ROUNDING && amplitude > NOT_SHRINKING * f->amplitude)
        return TC_END_ROUNDING;
    return is_unbounded(f, before, amplitude) ? TC_END_UNBOUNDED : TC_END_NONE;
}

static tc_status examine(void *family)
{
    tc_family *f = family;
    tc_continuer *co = &f->continuer;
    double before = amplitude_product(f, co->here.u, co->here.u);
    if (amplitude_product(f, co->here.u, co->next.u) < LEAST_OVERLAP * before)
        return TC_NO_CONVERGENCE;
    TC_TRY(tc_family_multipliers(f, &co->next, &f->next));
    if (!multipliers_match(f))
        return TC_NO_CONVERGENCE;
    TC_TRY(check_error(f));
    if (co->end == TC_END_UNRESOLVED)
        return TC_OK;
    int doublings = f->doubling_count;
    f->first = f->branch->count;
    tc_status status = tc_family_find_special(f);
    if (status == TC_OK)
        status = tc_family_record(f, &co->next, &f->next, TC_AT_REGULAR);
    if (status != TC_OK) {
        f->branch->count = f->first;
        f->doubling_count = doublings;
        return status == TC_UNCERTAIN ? TC_NO_CONVERGENCE : status;
    }
    if (co->end == TC_END_NONE)
        co->end = detect_end(f, sqrt(before));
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
                                              .precision = 1e-12,
                                              .rounding = 1e-6,
                                              .reuse = 0.2};

/* Refines the first orbit, `here`, until it is accurate, and records it. */
static tc_status begin(tc_family *f)
{
    tc_continuer *co = &f->continuer;
    f->rounding = 0;
    f->parameter_rate = INFINITY;
    TC_TRY(tc_family_measure(f, &co->here));
    for (int k = 0; f->error > tc_family_tolerance(f) && k < FIRST_REFINEMENTS; k++) {
        TC_TRY(tc_family_refine(f));
        TC_TRY(tc_continuer_correct(co, &co->here));
        TC_TRY(tc_family_measure(f, &co->here));
    }
    TC_TRY(tc_family_multipliers(f, &co->here, &f->next));
    f->first = f->branch->count;
    f->amplitude = f->fold_amplitude = f->stalls = f->growing_folds = 0;
    tc_scan scan = co->window.ranges[0];
    if (co->here.u[0] >= scan.from && co->here.u[0] <= scan.to)
        TC_TRY(tc_family_record(f, &co->here, &f->next, TC_AT_REGULAR));
    return prepare(f);
}

/* `status` is that of the search for the first orbit. */
static tc_status follow(tc_family *f, tc_status status)
{
    tc_continuer *co = &f->continuer;
    co->end = TC_END_STALLED;
    if (status == TC_OK)
        status = begin(f);
    if (status == TC_OK)
        status = tc_continuer_run(co, FIRST_STEP * pow(DOUBLED_STEP, f->branch->doublings));
    if (co->end == TC_END_STALLED &&
        (f->rounding > MOST_ROUNDING / 100 || f->orbit.underflows || f->finer.underflows))
        co->end = TC_END_ROUNDING;
    /* Beside a saddle the orbits may become too sensitive before the parameter is quite at rest. */
    bool given_up = tc_end_is_failure(co->end) && co->end != TC_END_MAX_POINTS;
    if (status == TC_OK && given_up && f->parameter_rate < 100 * AT_REST)
        co->end = TC_END_PERIOD_DIVERGES;
    f->branch->ends[1] = co->end;
    if (status == TC_OK && co->end == TC_END_HOPF)
        status = tc_family_reach_hopf(f);
    for (int k = 0; co->end == TC_END_PERIOD_DOUBLING && k < f->doubling_count; k++) {
        const double *u = f->doublings[k].u;
        f->doublings[k].used |=
            fabs(u[0] - co->here.u[0]) < SAME_DOUBLING_VALUE * co->scale[0] &&
            fabs(2 * u[TC_PERIOD] / co->here.u[TC_PERIOD] - 1) < SAME_DOUBLING_PERIOD;
    }
    return status == TC_NO_MEMORY || status == TC_INTERRUPTED ? status : TC_OK;
}

static bool is_linear(const tc_model *model)
{
    for (int i = 0; i < model->states; i++)
        if (model->second.outputs[i] != 0)
            return false;
    return true;
}

/* The branch of one Hopf point, and those that double it. */
static tc_status follow_tree(tc_family *f, tc_diagram *diagram, const tc_branch_point *hopf)
{
    f->doubling_count = 0;
    f->branch = tc_diagram_add(diagram, TC_ORBITS, f->context->arena);
    if (!f->branch)
        return TC_NO_MEMORY;
    f->branch->ends[0] = TC_END_HOPF;
    tc_status status = tc_family_leave_hopf(f, hopf);
    if (is_linear(diagram->model) && status != TC_NO_MEMORY) {
        f->branch->ends[1] = TC_END_LINEAR;
        return TC_OK;
    }
    status = follow(f, status);
    for (int k = 0; status == TC_OK && k < f->doubling_count; k++) {
        if (f->doublings[k].used || f->doublings[k].depth > f->options->doublings)
            continue;
        f->branch = tc_diagram_add(diagram, TC_ORBITS, f->context->arena);
        if (!f->branch)
            return TC_NO_MEMORY;
        f->branch->ends[0] = TC_END_PERIOD_DOUBLING;
        f->branch->doublings = f->doublings[k].depth;
        status = follow(f, tc_family_leave_doubling(f, &f->doublings[k]));
    }
    return status;
}

static bool is_reached(const tc_diagram *diagram, const tc_branch_point *hopf)
{
    double scale = tc_window_scale(&diagram->window, 0, hopf->values[0]);
    for (int k = 0; k < diagram->count; k++) {
        const tc_branch *branch = &diagram->branches[k];
        if (branch->kind != TC_ORBITS || branch->ends[1] != TC_END_HOPF)
            continue;
        const tc_branch_point *end = &branch->points[branch->count - 1];
        bool same = end->special == TC_AT_HOPF && fabs(end->omega / hopf->omega - 1) < SAME_HOPF &&
                    fabs(end->values[0] - hopf->values[0]) < SAME_HOPF * scale;
        for (int j = 0; same && j < diagram->model->states; j++)
            same = fabs(end->state[j] - hopf->state[j]) <= SAME_STATE * fabs(hopf->state[j]) +
                                                               end[-1].orbit->max[j] -
                                                               end[-1].orbit->min[j];
        if (same)
            return true;
    }
    return false;
}

static tc_status set_up(tc_family *f, const tc_diagram *diagram, tc_arena *scratch)
{
    const tc_model *model = diagram->model;
    const tc_window *window = &diagram->window;
    int n = model->states;
    int degree = f->options->degree;
    TC_TRY(tc_continuer_init(&f->continuer, &ORBIT_PROBLEM, f, diagram, f->options->stepping,
                             scratch));
    tc_coordinates coordinates = {TC_NEW(scratch, bool, n), TC_NEW(scratch, double, n),
                                  TC_NEW(scratch, double, n)};
    f->path = tc_path_new(f->continuer.solver);
    f->hopf.at = tc_scan_point_new(f->continuer.solver);
    f->first_scale = TC_NEW(scratch, double, n);
    f->first_level = TC_NEW(scratch, double, n);
    f->spare_mesh = tc_mesh_new(n, degree);
    int parameter = window->ranges[0].parameter;
    TC_TRY(tc_collocation_init(&f->orbit, model, window->parameters, parameter, degree, coordinates,
                               scratch));
    return tc_collocation_init(&f->finer, model, window->parameters, parameter, degree + 1,
                               coordinates, scratch);
}

tc_status tc_follow_orbits(tc_diagram *diagram, const tc_branch_point *starts, int count,
                           const tc_orbit_options *options, tc_context *context)
{
    assert(diagram->window.count == 1 && options->degree <= TC_MOST_DEGREE);
    tc_arena scratch = {0};
    tc_family *f = TC_NEW(&scratch, tc_family, 1);
    if (!f)
        return TC_NO_MEMORY;
    f->options = options;
    f->context = context;
    tc_status status = set_up(f, diagram, &scratch);
    for (int k = 0; status == TC_OK && k < count; k++)
        if (!is_reached(diagram, &starts[k]))
            status = follow_tree(f, diagram, &starts[k]);
    tc_sparse_release(&f->orbit.matrix);
    tc_sparse_release(&f->finer.matrix);
    status = scratch.failed ? TC_NO_MEMORY : status;
    tc_arena_release(&scratch);
    return status;
}
