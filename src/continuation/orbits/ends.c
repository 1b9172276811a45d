/* Where a family of orbits ends: where its orbits shrink to a point or to half their period, where
 * the period or the size grows while the parameters come to rest, where it returns to its origin,
 * or where the equations stop being smooth. */
#include "continuation/orbits/family.h"

enum { STALLS_TO_DIVERGE = 3 };

static const double RETURNED = 2e-3;      /* the amplitude, against its largest */
static const double ARRIVED = 1e-7;       /* the way left for the parameter, against its scale */
static const double FOLD_GROWTH = 0.1;    /* of the amplitude, that makes an orbit a larger one */
static const double AT_REST = 1e-5;       /* the parameter's rate in the logarithm of the period */
static const double MOST_ROUNDING = 1e-7; /* the rounding error at which we give up */
static const double UNBOUNDED = 1e8;      /* the size of an orbit, against its first scale */
static const double LARGE = 1e3;          /* the size that is enough once the branch has settled */
static const double SETTLED = 1e-3;       /* the drift of such a branch */

/* A curve of bifurcations is singular where its orbits vanish, and stops this much sooner. */
static const double CURVE_ALLOWANCE = 10;

/* The angle of a torus point keeps this far from 0 and pi, where its equations are singular. */
static const double LEAST_ANGLE = 0.01;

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

/* Relative distances within which two orbits are one. */
static const double SAME_VALUE = 1e-5; /* in the parameters and the period */
static const double SAME_RANGE = 1e-3;

double tc_amplitude_product(const tc_family *f, const double *u, const double *v)
{
    const tc_mesh *mesh = &f->orbit.mesh;
    double sum = 0;
    for (int point = 0; point < tc_mesh_points(mesh); point++) {
        tc_location opposite;
        tc_mesh_locate(mesh, tc_mesh_time(mesh, point) + 0.5, &opposite);
        for (int j = 0; j < f->continuer.model->states; j++) {
            int i = f->orbit.profile + point * mesh->states + j;
            double a =
                u[i] - tc_mesh_read(mesh, u + f->orbit.profile, j, opposite.first, opposite.values);
            double b =
                v[i] - tc_mesh_read(mesh, v + f->orbit.profile, j, opposite.first, opposite.values);
            sum += tc_mesh_weight(mesh, point) * (a / f->first_scale[j]) * (b / f->first_scale[j]);
        }
    }
    return sum;
}

static double guard_test(void *family, const tc_point *point, int unused)
{
    (void)unused;
    tc_family *f = family;
    return tc_collocation_margin(&f->orbit, point->u, &f->guard);
}

static double angle_test(void *family, const tc_point *point, int unused)
{
    (void)family;
    (void)unused;
    return tc_min(point->u[TC_ANGLE], TC_PI - point->u[TC_ANGLE]) - LEAST_ANGLE;
}

static tc_status cut_step(tc_continuer *co, tc_test_function test, tc_end end)
{
    if (test.value(test.owner, &co->next, 0) >= 0)
        return TC_OK;
    TC_TRY(tc_arc_locate(co, test, tc_arc_bracket(co, test)));
    TC_SWAP(tc_point, co->next, co->trial);
    co->end = end;
    return TC_OK;
}

tc_status tc_family_respect_limits(tc_family *f)
{
    tc_continuer *co = &f->continuer;
    if (f->bifurcation == TC_AT_TORUS)
        TC_TRY(cut_step(co, (tc_test_function){angle_test, f, 0}, TC_END_RESONANCE));
    return cut_step(co, (tc_test_function){guard_test, f, 0}, TC_END_CORNER);
}

/* How far the parameters move in the step, in their scales. */
static double parameter_move(const tc_continuer *co)
{
    double move = 0;
    for (int k = 0; k < co->window.count; k++)
        move += fabs(co->next.u[k] - co->here.u[k]) / co->scale[k];
    return move;
}

/* How far the parameter moves as the period grows by a factor e. That tends to zero towards a
 * homoclinic orbit, or a saddle-node on the circle. Infinite if its size changes by more than the
 * fraction `size_change` meanwhile: in a canard explosion the parameter rests too. */
static double parameter_per_period(const tc_family *f, double size_change)
{
    const tc_continuer *co = &f->continuer;
    const tc_orbit *before = f->branch->points[f->first - 1].orbit;
    const tc_orbit *after = f->branch->points[f->branch->count - 1].orbit;
    double growth = log(co->next.u[f->orbit.period] / co->here.u[f->orbit.period]);
    if (!(growth > 0))
        return INFINITY;
    for (int j = 0; j < co->model->states; j++)
        if (fabs(after->min[j] - before->min[j]) + fabs(after->max[j] - before->max[j]) >
            size_change * growth * (after->max[j] - after->min[j]) +
                SIZE_ROUNDING * fabs(after->max[j]))
            return INFINITY;
    return parameter_move(co) / growth;
}

/* The part of the tangent that lies in the parameters and the period. */
static double drift(const tc_family *f)
{
    const tc_point *next = &f->continuer.next;
    double sum = fabs(next->tangent[f->orbit.period]) / next->u[f->orbit.period];
    for (int k = 0; k < f->continuer.window.count; k++)
        sum += fabs(next->tangent[k]) / f->continuer.scale[k];
    return sum;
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
    int k = tc_last_parameter(f);
    double ahead = (f->options.at - co->next.u[k]) * tc_sign(co->next.tangent[k]);
    return ahead > 0 && ahead < part * co->scale[k];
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
    double allowance = f->bifurcation == TC_AT_REGULAR ? 1 : CURVE_ALLOWANCE;
    double small = allowance * (nears_wanted(f, NEAR_WANTED) ? RETURNED / 100 : RETURNED);
    if (amplitude >= before || amplitude >= small * f->amplitude)
        return false;
    double way = parameter_move(co) / (pow(before / amplitude, 2) - 1);
    return way < allowance * allowance * ARRIVED;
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
    return f->growing_folds >= f->options.most_folds;
}

bool tc_is_same_orbit(const tc_window *window, int states, const tc_branch_point *a,
                      const tc_branch_point *b)
{
    bool same = fabs(a->orbit->period / b->orbit->period - 1) < SAME_VALUE;
    for (int k = 0; k < window->count; k++)
        same &= fabs(a->values[k] - b->values[k]) <
                SAME_VALUE * tc_window_scale(window, k, a->values[k]);
    double widest = 0;
    for (int j = 0; j < states; j++)
        widest = tc_max(widest, a->orbit->max[j] - a->orbit->min[j]);
    for (int j = 0; j < states; j++)
        same &=
            fabs(a->orbit->min[j] - b->orbit->min[j]) + fabs(a->orbit->max[j] - b->orbit->max[j]) <=
            SAME_RANGE * widest + SAME_VALUE * fabs(a->orbit->max[j]);
    return same;
}

/* A return is seen as an orbit at the origin's value or, if the origin is a branch point, as one of
 * those. */
static bool closes(tc_family *f)
{
    const tc_continuer *co = &f->continuer;
    const tc_branch_point *origin = tc_branch_origin(f->branch);
    for (int k = f->first; k < f->branch->count; k++) {
        const tc_branch_point *point = &f->branch->points[k];
        bool may_be = origin->special == TC_AT_BRANCH_POINT
                          ? point->special == TC_AT_BRANCH_POINT
                          : point->values[tc_last_parameter(f)] == f->origin_value;
        if (may_be && tc_is_same_orbit(&co->window, co->model->states, origin, point)) {
            f->branch->count = k + 1;
            f->branch->points[k].special = TC_AT_REGULAR;
            f->branch->points[k].orbit->profile = NULL;
            return true;
        }
    }
    return false;
}

tc_end tc_family_detect_end(tc_family *f, double before)
{
    const tc_continuer *co = &f->continuer;
    if (closes(f))
        return TC_END_CLOSED;
    double amplitude = sqrt(tc_amplitude_product(f, co->next.u, co->next.u));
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

tc_end tc_family_explain_end(const tc_family *f, tc_end end)
{
    if (end == TC_END_CORNER && f->orbit.system->guard_list[f->guard].is_delay)
        return TC_END_ZERO_DELAY;
    if (end == TC_END_STALLED &&
        (f->rounding > MOST_ROUNDING / 100 || f->orbit.underflows || f->finer.underflows))
        end = TC_END_ROUNDING;
    /* Beside a saddle the orbits may become too sensitive before the parameter is quite at rest. */
    bool given_up = tc_end_is_failure(end) && end != TC_END_MAX_POINTS && end != TC_END_INTERRUPTED;
    return given_up && f->parameter_rate < 100 * AT_REST ? TC_END_PERIOD_DIVERGES : end;
}
