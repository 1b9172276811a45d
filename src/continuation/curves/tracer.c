/* Follows a curve of equilibria, folds or Hopf points in both directions from its origin. After
 * each step it finds the roots, has the special points located, and sees whether the curve has
 * closed, grown without bound, or become too costly to follow. */
#include "continuation/curves/tracer.h"

enum { CROWDED = 100 }; /* unstable roots */
/* Costs, in roots found. With one state, a thousand take about a hundredth of a second. */
enum { HIGH_COST = 10000, INFEASIBLE_ALLOWANCE = 2000 };

static const double FIRST_STEP = 1.3e-3;
static const double UNBOUNDED = 1e6;    /* a state or omega^2, against its least scale so far */
static const double AT_REST = 1e-5;     /* the parameters' part of the tangent */
static const double TOWARDS_EDGE = 0.3; /* the same, on a branch that heads for an edge */
static const double STEP_EXCESS = 5;    /* the steps that it would need, against those allowed */
static const double VANISHED = 1e-6;    /* the length of arc within which a state reaches zero */

/* Allowances in the test for growth without bound. */
static const double CROWDED_SLACK = 1000; /* relaxes it where many roots are unstable */
static const double SPEED_ROUNDING = 1e-14;

/* Leaving a singular origin. */
static const double TILT = 1e-3;  /* of the border towards the states */
static const double OFFSET = 0.7; /* of the new origin, in first steps */

static void look_for_starts(tc_tracer *t)
{
    tc_continuer *co = &t->continuer;
    if (co->steps > 0 && tc_arc_passes(co, t->origin)) {
        TC_SWAP(tc_point, co->next, co->trial);
        co->end = TC_END_CLOSED;
    }
    for (int k = 0; k < t->start_count; k++)
        t->covered[k] = t->covered[k] || tc_arc_passes(co, t->starts + k * co->size);
}

static double parameter_speed(const tc_tracer *t, const tc_point *point)
{
    double speed = 0;
    for (int k = 0; k < t->curve.x; k++)
        speed += fabs(point->tangent[k]) / t->continuer.scale[k];
    return speed;
}

/* Beside an asymptote the states grow, and the parameters come to rest. If a delayed gain grows
 * with them, roots cross without end and each costs more: then we ask for less evidence. */
static bool is_unbounded(const tc_tracer *t)
{
    const tc_continuer *co = &t->continuer;
    double slack = t->monitor.next.unstable > CROWDED ? CROWDED_SLACK : 1;
    double speed = parameter_speed(t, &co->next);
    if (speed > slack * AT_REST || speed > parameter_speed(t, &co->here) + SPEED_ROUNDING)
        return false;
    for (int i = t->curve.x; i < co->size; i++) {
        double passed = tc_max(fabs(co->here.u[i]), UNBOUNDED / slack * t->least_scales[i]);
        if (co->weight[i] > 0 && fabs(co->next.u[i]) > passed)
            return true;
    }
    return false;
}

/* On a long range roots may come up to the axis without end, and each makes every later step
 * dearer. Once their cost is high, the branch is checked whenever it has more of them than ever
 * before. If it heads for an edge, it is given up if, at its mean step so far, its steps would
 * run out long before it got there. */
static bool is_crowded(const tc_tracer *t)
{
    const tc_continuer *co = &t->continuer;
    if (t->monitor.cost < HIGH_COST || t->monitor.next.all.count <= t->most_roots)
        return false;
    for (int k = 0; k < t->curve.x; k++) {
        tc_scan range = co->window.ranges[k];
        double left = (co->next.tangent[k] > 0 ? range.to : range.from) - co->next.u[k];
        double steps = (co->steps + 1) * fabs(left) / t->travelled[k];
        if (fabs(co->next.tangent[k]) > TOWARDS_EDGE * co->scale[k] &&
            steps > STEP_EXCESS * co->stepping.most_points)
            return true;
    }
    return false;
}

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

static tc_status examine(void *tracer)
{
    tc_tracer *t = tracer;
    tc_continuer *co = &t->continuer;
    t->first = t->branch->count;
    if (co->end == TC_END_BOGDANOV_TAKENS) {
        t->monitor.next.unstable = t->monitor.here.unstable;
        return tc_tracer_record(t, &co->next, TC_AT_BOGDANOV_TAKENS);
    }
    look_for_starts(t);
    tc_status status = tc_curve_system_polish(&t->curve, &co->next);
    bool infeasible = tc_branch_origin(t->branch)->feasible &&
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
    if (is_unbounded(t))
        co->end = TC_END_UNBOUNDED;
    else if (co->end == TC_END_NONE && !infeasible && is_crowded(t))
        co->end = TC_END_CROWDED;
    if (t->monitor.next.all.count > t->most_roots)
        t->most_roots = t->monitor.next.all.count;
    return status;
}

static tc_status prepare(void *tracer)
{
    tc_tracer *t = tracer;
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
        if (tc_curve_system_zero_root(&t->curve, t->origin).sign != 0)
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

/* Copies `here` to the trial point, with each state that is about to reach zero set to `part` of
 * its scale. Returns whether the equations are defined there, and leaves them evaluated. */
static bool move_vanished_states(tc_tracer *t, double part)
{
    tc_continuer *co = &t->continuer;
    double *u = co->trial.u;
    tc_vector_copy(co->size, co->here.u, u);
    for (int i = t->curve.x; i < t->curve.a; i++)
        if (u[i] > 0 && u[i] < -VANISHED * co->here.tangent[i])
            u[i] = part * co->scale[i];
    tc_steady_evaluate(t->curve.steady, tc_continuer_parameters(co, u), u + t->curve.x);
    return tc_vector_finite(co->model->states, t->curve.steady->f);
}

/* With a term such as x^2.5, a branch ends where x reaches zero. If x = 0 solves its own equation
 * term by term, other equilibria lie along it, and the end is a branch point. */
static void explain_stall(tc_tracer *t)
{
    tc_continuer *co = &t->continuer;
    if (move_vanished_states(t, -VANISHED) || !move_vanished_states(t, 0))
        return;
    tc_branch_point *last = &t->branch->points[t->branch->count - 1];
    bool invariant = true;
    for (int j = 0; j < co->model->states; j++) {
        if (last->state[j] != co->trial.u[t->curve.x + j])
            invariant = invariant && t->curve.steady->f[j] == 0;
        last->state[j] = co->trial.u[t->curve.x + j];
    }
    if (invariant && t->curve.vectors == 0)
        last->special = TC_AT_BRANCH_POINT;
    co->end = TC_END_DOMAIN;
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
    if (status == TC_OK)
        status = tc_continuer_run(&t->continuer, FIRST_STEP);
    if (status == TC_OK &&
        (t->continuer.end == TC_END_STALLED || t->continuer.end == TC_END_UNCERTAIN))
        explain_stall(t);
    bool given_up = status == TC_OK && tc_end_is_failure(t->continuer.end) &&
                    tc_left_feasible(branch, &branch->points[branch->count - 1]);
    branch->ends[1] = given_up ? TC_END_INFEASIBLE : t->continuer.end;
    return status == TC_NO_MEMORY || status == TC_INTERRUPTED ? status : TC_OK;
}

static tc_status follow_both_ways(tc_tracer *t, tc_diagram *diagram, tc_branch_kind kind)
{
    tc_branch *branch = t->branch = tc_diagram_add(diagram, kind, t->context->arena);
    if (!branch)
        return TC_NO_MEMORY;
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

static tc_status set_up(tc_tracer *t, const tc_diagram *diagram, tc_branch_kind kind,
                        tc_step_options stepping, tc_arena *scratch)
{
    TC_TRY(tc_continuer_init(&t->continuer, &CURVE_PROBLEM, t, diagram, stepping, scratch));
    TC_TRY(tc_curve_system_init(&t->curve, &t->continuer, kind));
    tc_solver *solver = t->continuer.solver;
    t->monitor = (tc_monitor){.curve = &t->curve,
                              .solver = solver,
                              .here.others = tc_scan_point_new(solver),
                              .next.others = tc_scan_point_new(solver),
                              .trial.others = tc_scan_point_new(solver)};
    t->least_scales = TC_NEW(scratch, double, t->continuer.size);
    t->starts = TC_NEW(scratch, double, t->start_count * t->continuer.size);
    t->covered = TC_NEW(scratch, bool, t->start_count);
    return tc_arena_status(scratch);
}

/* The unknowns at an equilibrium, a fold or a Hopf point. */
static void write_start(tc_tracer *t, const tc_branch_point *start, double *u)
{
    const tc_curve_system *cs = &t->curve;
    tc_normal_work *normal = t->continuer.normal;
    int n = t->continuer.model->states;
    double omega = cs->vectors == 2 ? start->omega : 0;
    tc_vector_copy(cs->x, start->values, u);
    tc_vector_copy(n, start->state, u + cs->x);
    if (cs->vectors == 0)
        return;
    tc_normal_form_at(normal, tc_continuer_parameters(&t->continuer, u), start->state, omega, 0, 0);
    for (int j = 0; j < n; j++) {
        u[cs->a + j] = creal(normal->q[j]);
        if (cs->vectors == 2)
            u[cs->b + j] = cimag(normal->q[j]) / omega;
    }
    if (cs->vectors == 2)
        u[cs->k] = omega * omega;
}

tc_status tc_follow_curves(tc_diagram *diagram, const tc_branch_point *starts, int count,
                           tc_step_options stepping, tc_context *context)
{
    assert(count > 0 && diagram->window.count == (starts->special == TC_AT_REGULAR ? 1 : 2));
    tc_arena scratch = {0};
    tc_tracer t = {.context = context, .start_count = count};
    tc_branch_kind kind = starts->special == TC_AT_REGULAR ? TC_EQUILIBRIA
                          : starts->special == TC_AT_FOLD  ? TC_FOLD_CURVE
                                                           : TC_HOPF_CURVE;
    tc_status status = set_up(&t, diagram, kind, stepping, &scratch);
    int size = t.continuer.size;
    for (int k = 0; status == TC_OK && k < count; k++)
        write_start(&t, &starts[k], t.starts + k * size);
    if (status == TC_OK)
        tc_curve_system_hold_totals(&t.curve, t.starts);
    for (int k = 0; status == TC_OK && k < count; k++) {
        if (t.covered[k])
            continue;
        t.covered[k] = true;
        t.origin = t.starts + k * size;
        if (kind == TC_EQUILIBRIA)
            leave_singular_origin(&t);
        status = follow_both_ways(&t, diagram, kind);
        if (kind == TC_EQUILIBRIA && t.branch)
            tc_tracer_drop_false_folds(&t);
    }
    status = scratch.failed ? TC_NO_MEMORY : status;
    tc_arena_release(&scratch);
    return status;
}
