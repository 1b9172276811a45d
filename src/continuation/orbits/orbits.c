/* Following a family of orbits, and seeing where it ends. */
#include <stdlib.h>

#include "continuation/orbits/family.h"

enum { MOST_REFUSALS = 4, STALLS_TO_DIVERGE = 3 };

static const double FIRST_STEP = 4.1e-3;
static const double CLOSE_ENOUGH = 1.5e-3; /* a step over which multipliers need no watching */
static const double RETURNED = 2e-3;       /* the departure, against its largest */
static const double ARRIVED = 1e-7;        /* the way left for the parameter, against its scale */
static const double FOLD_GROWTH = 0.1;     /* of the departure, that makes an orbit a larger one */
static const double AT_REST = 1e-5;        /* a creep */
static const double LOUDEST = 1e-7;        /* the noise at which we give up */
static const double UNBOUNDED = 1e8;       /* the size of an orbit, against its first scale */
static const double LARGE = 1e3;           /* the size that is enough once the branch has settled */
static const double SETTLED = 1e-3;        /* the drift of such a branch */

tc_orbit_options tc_orbit_defaults(tc_pace pace)
{
    return (tc_orbit_options){
        .pace = pace, .degree = 6, .tolerance = 1e-8, .multipliers = 6, .most_folds = 6, .at = NAN};
}

static tc_status residual(void *family, const double *u, double *f)
{
    return tc_collocation_residual(&((tc_family *)family)->orbit, u, f);
}

static tc_status factor(void *family, const double *u, const double *border)
{
    tc_family *f = family;
    return tc_collocation_factor(&f->orbit, u, border, f->stepper.scale);
}

static void solve(void *family, double *b)
{
    tc_sparse_solve(&((tc_family *)family)->orbit.matrix, b);
}

/* An orbit's departure is y(s) - y(s + 1/2). It vanishes at a Hopf point, and where a doubled
 * branch meets its parent; beyond either the stepper would retrace the branch. This is the scalar
 * product of two departures, in the first scales. */
static double departures(const tc_family *f, const double *u, const double *v)
{
    const tc_mesh *mesh = &f->orbit.mesh;
    double sum = 0;
    for (int point = 0, i = TC_PROFILE; point < tc_mesh_points(mesh); point++) {
        tc_place opposite;
        tc_mesh_place(mesh, tc_mesh_time(mesh, point) + 0.5, &opposite);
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
        int nearest = -1;
        double moved = INFINITY;
        for (int j = 0; j + 1 < b->count; j++) {
            if (cabs(multiplier - b->others[j]) < moved) {
                moved = cabs(multiplier - b->others[j]);
                nearest = j;
            }
        }
        if (fabs(cabs(multiplier) - 1) < 0.2 && moved > 0.25)
            return 2;
        crossings +=
            cimag(multiplier) >= 0 && moved < 0.5 && (k < a->unstable) != (nearest < b->unstable);
    }
    return crossings;
}

static bool is_plain(const tc_family *f)
{
    if (f->stepper.next.s < CLOSE_ENOUGH || f->here.unstable < 0 || f->next.unstable < 0)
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
    tc_status status = tc_family_measure(f, &f->stepper.next);
    if (status != TC_OK)
        return status;
    double tolerance = tc_family_tolerance(f);
    bool useless = f->error > (adaptive ? tc_max(1e-5, 10 * tolerance) : 0.05);
    if (!useless && (!adaptive || f->error <= tolerance || f->refusals > 0))
        return TC_OK;
    if (++f->refusals > MOST_REFUSALS) {
        f->stepper.end = TC_END_UNRESOLVED;
        return TC_OK;
    }
    if (!useless && f->error < 3 * tolerance)
        return TC_OK;
    status = tc_family_refine(f);
    return status == TC_OK ? TC_NO_CONVERGENCE : status;
}

/* How far the parameter moves as the period grows by a factor e. That tends to zero towards a
 * homoclinic orbit, or a saddle-node on the circle. Infinite if its size changes by more than the
 * part `swell` meanwhile: in a canard explosion the parameter rests too. */
static double measure_creep(const tc_family *f, double swell)
{
    const tc_continuer *st = &f->stepper;
    const tc_orbit *before = f->branch->points[f->first - 1].orbit;
    const tc_orbit *after = f->branch->points[f->branch->count - 1].orbit;
    double growth = log(st->next.u[TC_PERIOD] / st->here.u[TC_PERIOD]);
    if (!(growth > 0))
        return INFINITY;
    for (int j = 0; j < st->model->states; j++)
        if (fabs(after->min[j] - before->min[j]) + fabs(after->max[j] - before->max[j]) >
            swell * growth * (after->max[j] - after->min[j]) + 1e-6 * fabs(after->max[j]))
            return INFINITY;
    return fabs(st->next.u[0] - st->here.u[0]) / (growth * st->scale[0]);
}

/* The part of the tangent that lies in the parameter and the period. */
static double drift(const tc_family *f)
{
    const tc_point *next = &f->stepper.next;
    return fabs(next->tangent[0]) / f->stepper.scale[0] +
           fabs(next->tangent[TC_PERIOD]) / next->u[TC_PERIOD];
}

/* A logarithm sinks without end while all else rests: the orbit is meeting one without that state.
 */
static bool dies_out(const tc_family *f)
{
    const tc_continuer *st = &f->stepper;
    const tc_orbit *last = f->branch->points[f->branch->count - 1].orbit;
    if (drift(f) > 1e-6)
        return false;
    for (int j = 0; j < st->model->states; j++)
        if (f->orbit.coordinates.logarithmic[j] && f->orbit.coordinates.floor[j] == 0 &&
            log(last->max[j]) < f->first_level[j] - 12)
            return true;
    return false;
}

/* Whether the value of --at lies ahead, within this part of the parameter's scale. */
static bool nears_wanted(const tc_family *f, double part)
{
    const tc_continuer *st = &f->stepper;
    double ahead = (f->options->at - st->next.u[0]) * tc_sign(st->next.tangent[0]);
    return ahead > 0 && ahead < part * st->scale[0];
}

/* Where the nonlinearity saturates, large orbits tend to those of a linear equation: they grow
 * while the parameter and the period come to rest. Further out no mesh would see the nonlinearity.
 */
static bool is_unbounded(const tc_family *f, double before, double departure)
{
    bool settles = departure > LARGE && departure > before && drift(f) < SETTLED;
    return departure > UNBOUNDED || (settles && !nears_wanted(f, 10 * SETTLED));
}

/* Whether the departure, which was `before` a step ago, is about to vanish. To be small against
 * its largest is not enough, since the branch may have been very far out. Its square is linear in
 * the parameter near either kind of end, which tells how far the parameter has still to go. */
static bool has_returned(const tc_family *f, double before, double departure)
{
    const tc_continuer *st = &f->stepper;
    double small = nears_wanted(f, 1e-4) ? RETURNED / 100 : RETURNED;
    if (departure >= before || departure >= small * f->departure)
        return false;
    double way = fabs(st->next.u[0] - st->here.u[0]) / (pow(before / departure, 2) - 1);
    return way < ARRIVED * st->scale[0];
}

/* Where the nonlinearity is periodic, as in a pendulum, a branch folds to and fro for ever while
 * its orbits grow. One that winds towards a homoclinic orbit folds too, but keeps its size. */
static bool snakes_outwards(tc_family *f, double departure)
{
    for (int k = f->first; k < f->branch->count; k++) {
        if (f->branch->points[k].special != TC_AT_CYCLE_FOLD)
            continue;
        f->growing_folds = departure > f->fold_departure + FOLD_GROWTH ? f->growing_folds + 1 : 0;
        f->fold_departure = departure;
    }
    return f->growing_folds >= f->options->most_folds;
}

static tc_end see_end(tc_family *f, double before)
{
    const tc_continuer *st = &f->stepper;
    double departure = sqrt(departures(f, st->next.u, st->next.u));
    f->departure = tc_max(f->departure, departure);
    if (has_returned(f, before, departure)) {
        const tc_orbit *last = f->branch->points[f->branch->count - 1].orbit;
        for (int j = 0; j < st->model->states; j++) {
            tc_coordinates coordinates = f->orbit.coordinates;
            double unit = coordinates.logarithmic[j] ? last->max[j] - coordinates.floor[j] : 1;
            if (last->max[j] - last->min[j] > 10 * departure * f->first_scale[j] * unit)
                return TC_END_PERIOD_DOUBLING;
        }
        return TC_END_HOPF;
    }
    f->creep = measure_creep(f, 0.1);
    f->stalls = measure_creep(f, 0.01) < AT_REST ? f->stalls + 1 : 0;
    if (f->stalls == STALLS_TO_DIVERGE)
        return TC_END_PERIOD_DIVERGES;
    if (dies_out(f))
        return TC_END_EXTINCTION;
    if (snakes_outwards(f, departure))
        return TC_END_SNAKING;
    if (f->noise > LOUDEST && departure > 0.3 * f->departure)
        return TC_END_ROUNDING;
    return is_unbounded(f, before, departure) ? TC_END_UNBOUNDED : TC_END_NONE;
}

static tc_status examine(void *family)
{
    tc_family *f = family;
    tc_continuer *st = &f->stepper;
    double before = departures(f, st->here.u, st->here.u);
    if (departures(f, st->here.u, st->next.u) < 0.25 * before)
        return TC_NO_CONVERGENCE;
    tc_status status = tc_family_multipliers(f, &st->next, &f->next);
    if (status == TC_OK)
        status = is_plain(f) ? check_error(f) : TC_NO_CONVERGENCE;
    if (status != TC_OK || st->end == TC_END_UNRESOLVED)
        return status;
    int doublings = f->doubling_count;
    f->first = f->branch->count;
    status = tc_family_find_special(f);
    if (status == TC_OK)
        status = tc_family_record(f, &st->next, &f->next, TC_AT_REGULAR);
    if (status != TC_OK) {
        f->branch->count = f->first;
        f->doubling_count = doublings;
        return status == TC_UNCERTAIN ? TC_NO_CONVERGENCE : status;
    }
    if (st->end == TC_END_NONE)
        st->end = see_end(f, sqrt(before));
    return TC_OK;
}

static tc_status anchor(void *family)
{
    tc_family *f = family;
    f->here = f->next;
    f->refusals = f->error > tc_family_tolerance(f);
    tc_family_aim(f);
    return tc_family_refine(f);
}

const tc_problem_type tc_family_type = {residual, factor, solve, examine, anchor, 1e-12, 1e-6, 0.2};

/* Refines the first orbit, `here`, until it is accurate, and records it. */
static tc_status begin(tc_family *f)
{
    tc_continuer *st = &f->stepper;
    f->noise = 0;
    f->creep = INFINITY;
    tc_status status = tc_family_measure(f, &st->here);
    for (int k = 0; status == TC_OK && f->error > tc_family_tolerance(f) && k < 8; k++) {
        status = tc_family_refine(f);
        if (status == TC_OK)
            status = tc_continuer_correct(st, &st->here, st->border);
        if (status == TC_OK)
            status = tc_family_measure(f, &st->here);
    }
    if (status == TC_OK)
        status = tc_family_multipliers(f, &st->here, &f->next);
    f->first = f->branch->count;
    f->departure = f->fold_departure = f->stalls = f->growing_folds = 0;
    tc_scan scan = st->window.ranges[0];
    if (status == TC_OK && st->here.u[0] >= scan.from && st->here.u[0] <= scan.to)
        status = tc_family_record(f, &st->here, &f->next, TC_AT_REGULAR);
    return status == TC_OK ? anchor(f) : status;
}

/* `status` is that of the search for the first orbit. */
static tc_status follow(tc_family *f, tc_status status)
{
    tc_continuer *st = &f->stepper;
    st->end = TC_END_STALLED;
    if (status == TC_OK)
        status = begin(f);
    if (status == TC_OK)
        status = tc_continuer_run(st, FIRST_STEP * pow(0.4, f->branch->doublings));
    if (st->end == TC_END_STALLED &&
        (f->noise > LOUDEST / 100 || f->orbit.underflows || f->finer.underflows))
        st->end = TC_END_ROUNDING;
    /* Beside a saddle the orbits may become too sensitive before the parameter is quite at rest. */
    bool given_up = tc_end_is_failure(st->end) && st->end != TC_END_MAX_POINTS;
    if (status == TC_OK && given_up && f->creep < 100 * AT_REST)
        st->end = TC_END_PERIOD_DIVERGES;
    f->branch->ends[1] = st->end;
    if (status == TC_OK && st->end == TC_END_HOPF)
        status = tc_family_reach_hopf(f);
    for (int k = 0; st->end == TC_END_PERIOD_DOUBLING && k < f->doubling_count; k++) {
        const double *u = f->doublings[k].u;
        f->doublings[k].used |= fabs(u[0] - st->here.u[0]) < 1e-4 * st->scale[0] &&
                                fabs(2 * u[TC_PERIOD] / st->here.u[TC_PERIOD] - 1) < 1e-3;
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
        bool same = end->special == TC_AT_HOPF && fabs(end->omega / hopf->omega - 1) < 1e-7 &&
                    fabs(end->values[0] - hopf->values[0]) < 1e-7 * scale;
        for (int j = 0; same && j < diagram->model->states; j++)
            same = fabs(end->state[j] - hopf->state[j]) <=
                   1e-6 * fabs(hopf->state[j]) + end[-1].orbit->max[j] - end[-1].orbit->min[j];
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
    tc_solver *solver = tc_solver_new(model, scratch);
    tc_coordinates coordinates = {TC_NEW(scratch, bool, n), TC_NEW(scratch, double, n),
                                  TC_NEW(scratch, double, n)};
    f->stepper = (tc_continuer){.type = &tc_family_type,
                                .problem = f,
                                .model = model,
                                .window = *window,
                                .pace = f->options->pace,
                                .arena = scratch};
    f->normal = solver ? tc_normal_work_new(solver) : NULL;
    f->first_scale = TC_NEW(scratch, double, n);
    f->first_level = TC_NEW(scratch, double, n);
    f->spare_mesh = tc_mesh_new(n, degree);
    tc_status status = tc_continuer_init(&f->stepper);
    for (int finer = 0; status == TC_OK && finer < 2; finer++)
        status =
            tc_collocation_init(finer ? &f->finer : &f->orbit, model, window->parameters,
                                window->ranges[0].parameter, degree + finer, coordinates, scratch);
    return status;
}

tc_status tc_follow_orbits(tc_diagram *diagram, const tc_branch_point *starts, int count,
                           const tc_orbit_options *options, tc_context *context)
{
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
