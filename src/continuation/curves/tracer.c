/* Follows a curve of equilibria or of their bifurcations in both directions from its origin. After
 * each step it finds the roots, has the special points located, and sees whether the curve has
 * closed, grown without bound, or become too costly to follow. */
#include "continuation/curves/tracer.h"

/* A cost, in roots found. With one state, a thousand take about a hundredth of a second. */
enum { INFEASIBLE_ALLOWANCE = 2000 };

static const double FIRST_STEP = 1.3e-3;

/* Leaving a singular origin. */
static const double TILT = 1e-3;  /* of the border towards the states */
static const double OFFSET = 0.7; /* of the new origin, in first steps */

/* A point lies on a step of an earlier curve only if its distances from the two ends add up to less
 * than this many lengths of the step. */
static const double DETOUR = 1.5;
static const double SAME_POINT = 1e-6; /* a distance */

/* Finds the roots at `next`, and judges the step by them. The branch itself is cheap to follow, and
 * may come back from infeasible states. But their roots are sought only while that has cost less
 * than the feasible part, or than a small allowance. */
static tc_status monitor_roots(tc_tracer *t, bool infeasible)
{
    tc_continuer *co = &t->continuer;
    tc_monitor *m = &t->monitor;
    bool spent = t->infeasible_cost > INFEASIBLE_ALLOWANCE / co->model->states &&
                 t->infeasible_cost > m->cost - t->infeasible_cost;
    if (infeasible && (spent || m->here.unstable < 0)) {
        m->next.all.count = m->next.others.roots.count = 0;
        m->next.unstable = -1;
        return TC_OK;
    }
    if (m->here.unstable < 0)
        TC_TRY(tc_monitor_find_roots(m, &co->here, &m->here));
    TC_TRY(tc_monitor_find_roots(m, &co->next, &m->next));
    return tc_continuer_is_short(co) ? TC_OK : tc_monitor_check_step(m);
}

static bool is_isolated(const tc_tracer *t, const double *u)
{
    return t->curve.kind == TC_BRANCH_POINT_CURVE && !tc_branch_point_persists(&t->curve, u);
}

static tc_status examine(void *tracer)
{
    tc_tracer *t = tracer;
    tc_continuer *co = &t->continuer;
    t->first = t->branch->count;
    if (tc_tracer_corner_before(t, co->next.u))
        return TC_NO_CONVERGENCE;
    if (is_isolated(t, co->next.u))
        return TC_NO_CONVERGENCE;
    if (co->end == TC_END_BOGDANOV_TAKENS) {
        t->monitor.next.unstable = t->monitor.here.unstable;
        return tc_tracer_record(t, &co->next, TC_AT_BOGDANOV_TAKENS);
    }
    if (co->steps > 0 && tc_arc_passes(co, t->origin)) {
        TC_SWAP(tc_point, co->next, co->trial);
        co->end = TC_END_CLOSED;
    }
    tc_status status = tc_curve_system_polish(&t->curve, &co->next);
    bool infeasible = tc_branch_wants_feasible(t->branch) &&
                      !tc_continuer_is_feasible(co, co->next.u, co->next.u + t->curve.x);
    long cost = t->monitor.cost;
    if (status == TC_OK)
        status = monitor_roots(t, infeasible);
    if (status == TC_OK)
        status = tc_tracer_find_special(t);
    t->infeasible_cost += infeasible ? t->monitor.cost - cost : 0;
    if (status == TC_OK)
        status = tc_tracer_record(t, &co->next, TC_AT_REGULAR);
    if (status != TC_OK) {
        t->branch->count = t->first;
        return status;
    }
    for (int k = 0; k < t->curve.x; k++)
        t->travelled[k] += fabs(co->next.u[k] - co->here.u[k]);
    co->end = tc_tracer_end_after_step(t, infeasible);
    if (t->monitor.next.all.count > t->most_roots)
        t->most_roots = t->monitor.next.all.count;
    return status;
}

static tc_status prepare(void *tracer)
{
    tc_tracer *t = tracer;
    if (t->curve.kind == TC_BRANCH_POINT_CURVE)
        tc_branch_point_turn(&t->curve);
    tc_status status = tc_curve_system_rescale(&t->curve);
    tc_monitor_accept_step(&t->monitor, tc_continuer_set_border(&t->continuer));
    for (int i = 0; i < t->continuer.size; i++)
        t->least_scales[i] = tc_min(t->least_scales[i], t->continuer.scale[i]);
    if (status == TC_OK && t->curve.vectors > 0)
        status = tc_continuer_tangent(&t->continuer, &t->continuer.here);
    return status;
}

static const tc_problem_type CURVE_PROBLEM = {.residual = tc_curve_system_residual,
                                              .factor = tc_curve_system_factor,
                                              .solve = tc_curve_system_solve,
                                              .examine = examine,
                                              .prepare = prepare,
                                              .margin = tc_curve_system_margin,
                                              .precision = 1e-15,
                                              .rounding = 1e-8,
                                              .reuse = 0};

/* Turns the tangent to the direction in which the last free parameter rises (sense 1) or falls. At
 * a fold it does neither, and only a border that is tilted towards the states finds the tangent. */
static tc_status orient(tc_tracer *t, int sense, double tilt)
{
    tc_continuer *co = &t->continuer;
    tc_vector_copy(co->size, t->origin, co->here.u);
    tc_vector_zero(co->size, co->here.tangent);
    tc_vector_zero(co->model->states + 1, t->curve.peaks);
    tc_status status = tc_curve_system_rescale(&t->curve);
    co->here.tangent[t->curve.x - 1] = 1;
    tc_continuer_set_border(co);
    for (int i = 0; i < co->size; i++)
        co->border[i] = sense * (co->border[i] + tilt * co->weight[i] / (co->scale[i] * (i + 1)));
    for (int pass = 0; status == TC_OK && pass < 2; pass++) {
        status = tc_continuer_tangent(co, &co->here);
        if (status == TC_OK)
            status = tc_curve_system_rescale(&t->curve);
        tc_continuer_set_border(co);
    }
    return status == TC_OK ? tc_continuer_tangent(co, &co->here) : status;
}

static tc_status orient_at_origin(tc_tracer *t, int sense)
{
    return orient(t, sense, 0) == TC_OK ? TC_OK : orient(t, sense, TILT);
}

/* Moves the origin off a fold or a branch point, so that it is met like any other. */
static void leave_singular_origin(tc_tracer *t)
{
    tc_continuer *co = &t->continuer;
    tc_scan scan = co->window.ranges[0];
    for (int sense = 1; sense >= -1 && orient_at_origin(t, sense) == TC_OK; sense -= 2) {
        if (tc_curve_system_zero_root(&t->curve, t->origin, tc_first_mode(co->model)).sign != 0)
            return;
        tc_continuer_predict(co, co->here.tangent, OFFSET * FIRST_STEP);
        if (tc_continuer_correct(co, &co->next) == TC_OK && co->next.u[0] >= scan.from &&
            co->next.u[0] <= scan.to) {
            tc_vector_copy(co->size, co->next.u, t->origin);
            return;
        }
    }
}

static tc_status start_direction(tc_tracer *t, int sense)
{
    tc_continuer *co = &t->continuer;
    tc_status status = orient_at_origin(t, sense);
    if (t->branch->count == 0)
        tc_vector_copy(co->size, co->scale, t->least_scales);
    t->monitor.here.all.count = 0;
    return status == TC_OK ? tc_monitor_find_roots(&t->monitor, &co->here, &t->monitor.here)
                           : status;
}

static tc_status follow_one_way(tc_tracer *t, int sense)
{
    tc_branch *branch = t->branch;
    tc_status status = start_direction(t, sense);
    t->continuer.end = status == TC_UNCERTAIN ? TC_END_UNCERTAIN : TC_END_STALLED;
    if (status != TC_OK)
        t->monitor.here.unstable = -1;
    t->first = 0;
    t->monitor.cost = t->infeasible_cost = 0;
    t->most_roots = t->monitor.here.all.count;
    tc_vector_zero(2, t->travelled);
    if (branch->count == 0 && tc_tracer_record(t, &t->continuer.here, TC_AT_REGULAR) != TC_OK)
        return TC_NO_MEMORY;
    if (is_isolated(t, t->origin))
        t->continuer.end = TC_END_ISOLATED;
    else if (status == TC_OK)
        status = tc_continuer_run(&t->continuer, FIRST_STEP);
    bool halted = t->continuer.end == TC_END_STALLED || t->continuer.end == TC_END_UNCERTAIN;
    const char *cause =
        halted && (status == TC_OK || status == TC_UNCERTAIN) ? tc_tracer_explain_halt(t) : NULL;
    bool given_up = status == TC_OK && tc_end_is_failure(t->continuer.end) &&
                    tc_left_feasible(branch, &branch->points[branch->count - 1]);
    branch->ends[1] = given_up ? TC_END_INFEASIBLE : t->continuer.end;
    branch->causes[1] = given_up ? NULL : cause;
    return status == TC_NO_MEMORY || status == TC_INTERRUPTED ? status : TC_OK;
}

static tc_status follow_both_ways(tc_tracer *t, tc_diagram *diagram)
{
    tc_branch *branch = t->branch = tc_diagram_add(diagram, t->curve.kind, t->context->arena);
    if (!branch)
        return TC_NO_MEMORY;
    branch->from_feasible = t->from_feasible;
    tc_status status = follow_one_way(t, 1);
    if (status != TC_OK || branch->ends[1] == TC_END_CLOSED) {
        branch->ends[0] = branch->ends[1];
        return status;
    }
    tc_branch_reverse(branch);
    status = follow_one_way(t, -1);
    int last = t->curve.x - 1;
    if (branch->points[0].values[last] >= branch->points[branch->count - 1].values[last])
        tc_branch_reverse(branch);
    return status;
}

/* Writes the parameters, the state and omega^2 of a recorded point into u. */
static void write_place(const tc_curve_system *cs, const tc_branch_point *point, double *u)
{
    tc_vector_copy(cs->x, point->values, u);
    tc_vector_copy(cs->continuer->model->states, point->state, u + cs->x);
    if (cs->vectors == 2)
        u[cs->k] = point->omega * point->omega;
}

double tc_tracer_distance(tc_tracer *t, const tc_branch_point *point, const double *u)
{
    tc_continuer *co = &t->continuer;
    tc_vector_copy(co->size, u, co->f);
    write_place(&t->curve, point, co->f);
    for (int i = 0; i < co->size; i++)
        co->f[i] -= u[i];
    return sqrt(tc_continuer_dot(co, co->f, co->f));
}

/* Whether the curve through `here` has the step between two recorded points, and `here` lies on it.
 */
static bool is_on_step(tc_tracer *t, const tc_branch_point ends[2])
{
    tc_continuer *co = &t->continuer;
    double distances[2];
    double along[2];
    for (int k = 0; k < 2; k++) {
        distances[k] = tc_tracer_distance(t, &ends[k], co->here.u);
        along[k] = tc_vector_dot(co->size, co->border, co->f);
        if (distances[k] < SAME_POINT)
            return true;
    }
    if (along[0] * along[1] > 0 || distances[0] + distances[1] > DETOUR * fabs(along[1] - along[0]))
        return false;
    int shared = 0;
    for (int k = 0; k < 2; k++) {
        tc_continuer_predict(co, co->here.tangent, along[k]);
        if (tc_continuer_correct(co, &co->next) == TC_OK &&
            tc_tracer_distance(t, &ends[k], co->next.u) < SAME_POINT)
            shared +=
                ends[k].special == TC_AT_REGULAR ? 2 : 1; /* two curves may share a special point */
    }
    return shared >= 2;
}

static bool is_followed_already(tc_tracer *t, const tc_diagram *diagram)
{
    if (diagram->count == 0 || orient_at_origin(t, 1) != TC_OK)
        return false;
    for (const tc_branch *b = diagram->branches; b < diagram->branches + diagram->count; b++) {
        if (b->kind != t->curve.kind || (t->curve.vectors > 0 && b->points->mode != t->curve.mode))
            continue;
        for (int k = 0; k + 1 < b->count; k++)
            if (is_on_step(t, b->points + k))
                return true;
    }
    return false;
}

static tc_branch_kind kind_through(tc_special special)
{
    switch (special) {
    case TC_AT_HOPF:
        return TC_HOPF_CURVE;
    case TC_AT_FOLD:
        return TC_FOLD_CURVE;
    case TC_AT_TURING:
        return TC_TURING_CURVE;
    case TC_AT_BRANCH_POINT:
        return TC_BRANCH_POINT_CURVE;
    default:
        return TC_EQUILIBRIA;
    }
}

static void write_origin(tc_tracer *t, const tc_branch_point *start)
{
    const tc_curve_system *cs = &t->curve;
    tc_normal_work *normal = t->continuer.normal;
    write_place(cs, start, t->origin);
    if (cs->vectors == 0)
        return;
    double omega = cs->vectors == 2 ? start->omega : 0;
    tc_tracer_l1(t, t->origin, omega, cs->mode); /* for its null vector */
    for (int j = 0; j < t->continuer.model->states; j++) {
        t->origin[cs->a + j] = creal(normal->q[j]);
        if (cs->vectors == 2)
            t->origin[cs->b + j] = cimag(normal->q[j]) / omega;
    }
}

tc_status tc_tracer_set_up(tc_tracer *t, const tc_diagram *diagram, const tc_branch_point *start,
                           tc_step_options stepping, tc_arena *scratch)
{
    tc_branch_kind kind = kind_through(start->special);
    int mode = start->mode > 0 && kind != TC_EQUILIBRIA ? start->mode : 0;
    assert(diagram->window.count == (kind == TC_EQUILIBRIA ? 1 : 2));
    TC_TRY(tc_continuer_init(&t->continuer, &CURVE_PROBLEM, t, diagram, stepping, scratch));
    TC_TRY(tc_curve_system_init(&t->curve, &t->continuer, kind, mode));
    t->curve.is_multiple =
        kind != TC_EQUILIBRIA && start->multiplicity > tc_copies_of_mode(diagram->model, mode);
    tc_solver *solver = t->continuer.solver;
    t->monitor = (tc_monitor){.curve = &t->curve,
                              .solver = solver,
                              .multiplicity = start->multiplicity,
                              .here.others = tc_scan_point_new(solver),
                              .next.others = tc_scan_point_new(solver),
                              .trial.others = tc_scan_point_new(solver)};
    t->least_scales = TC_NEW(scratch, double, t->continuer.size);
    t->origin = TC_NEW(scratch, double, t->continuer.size);
    t->registers = TC_NEW(scratch, double, diagram->model->jacobian.length);
    TC_TRY(tc_arena_status(scratch));
    write_origin(t, start);
    tc_curve_system_hold_totals(&t->curve, t->origin);
    return TC_OK;
}

tc_status tc_tracer_follow(tc_tracer *t, tc_diagram *diagram)
{
    if (t->curve.kind == TC_EQUILIBRIA)
        leave_singular_origin(t);
    if (is_followed_already(t, diagram))
        return TC_OK;
    tc_status status = follow_both_ways(t, diagram);
    if (t->curve.kind == TC_EQUILIBRIA && t->branch)
        tc_tracer_drop_false_folds(t);
    return status;
}

tc_status tc_follow_curves(tc_diagram *diagram, const tc_branch_point *starts, int count,
                           tc_step_options stepping, tc_context *context)
{
    tc_status status = TC_OK;
    for (int k = 0; status == TC_OK && k < count; k++) {
        tc_arena scratch = {0};
        tc_tracer t = {.context = context};
        status = tc_tracer_set_up(&t, diagram, &starts[k], stepping, &scratch);
        if (status == TC_OK)
            status = tc_tracer_follow(&t, diagram);
        status = scratch.failed ? TC_NO_MEMORY : status;
        tc_arena_release(&scratch);
    }
    return status;
}
