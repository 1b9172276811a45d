#include "continuation/curves/tracer.h"

#include "continuation/arc.h"
#include "continuation/curves/curves.h"

enum { CROWDED = 100 }; /* unstable roots */
/* Efforts, in roots found. With one state, a thousand take about a hundredth of a second. */
enum { MUCH_EFFORT = 10000, STRAY_ALLOWANCE = 2000 };

static const double FIRST_STEP = 1.3e-3;
static const double UNBOUNDED = 1e6; /* a state or omega^2, against its least scale so far */
static const double AT_REST = 1e-5;  /* the parameters' part of the tangent */
static const double HEADWAY = 0.3;   /* the same, on a branch that heads for an edge */
static const double HOPELESS = 5;    /* the steps that it would need, against those allowed */
static const double VANISHED = 1e-6; /* the length of arc within which a state reaches zero */

static void look_for_starts(tc_tracer *t)
{
    tc_continuer *st = &t->stepper;
    if (st->steps > 0 && tc_arc_passes(st, t->origin)) {
        tc_arc_cut(st);
        st->end = TC_END_CLOSED;
    }
    for (int k = 0; k < t->start_count; k++)
        t->covered[k] = t->covered[k] || tc_arc_passes(st, t->starts + k * st->size);
}

static double parameter_speed(const tc_tracer *t, const tc_point *point)
{
    double speed = 0;
    for (int k = 0; k < t->locus.x; k++)
        speed += fabs(point->tangent[k]) / t->stepper.scale[k];
    return speed;
}

/* Beside an asymptote the states grow, and the parameters come to rest. If a delayed gain grows
 * with them, roots cross without end and each costs more: then we ask for less evidence. */
static bool is_unbounded(const tc_tracer *t)
{
    const tc_continuer *st = &t->stepper;
    double slack = t->lookout.next.unstable > CROWDED ? 1000 : 1;
    double speed = parameter_speed(t, &st->next);
    if (speed > slack * AT_REST || speed > parameter_speed(t, &st->here) + 1e-14)
        return false;
    for (int i = t->locus.x; i < st->size; i++) {
        double passed = tc_max(fabs(st->here.u[i]), UNBOUNDED / slack * t->least_scales[i]);
        if (st->weight[i] > 0 && fabs(st->next.u[i]) > passed)
            return true;
    }
    return false;
}

/* On a long range roots may come up to the axis without end, and each makes every later step
 * dearer. Once they have taken much effort, a branch that heads for an edge is given up if, at its
 * mean pace so far, its steps would run out long before it got there. */
static bool is_crowded(const tc_tracer *t)
{
    const tc_continuer *st = &t->stepper;
    if (t->lookout.effort < MUCH_EFFORT || t->lookout.next.all.count <= t->lookout.here.all.count)
        return false;
    for (int k = 0; k < t->locus.x; k++) {
        tc_scan range = st->window.ranges[k];
        double left = (st->next.tangent[k] > 0 ? range.to : range.from) - st->next.u[k];
        double steps = (st->steps + 1) * fabs(left) / t->travelled[k];
        if (fabs(st->next.tangent[k]) > HEADWAY * st->scale[k] &&
            steps > HOPELESS * st->pace.most_points)
            return true;
    }
    return false;
}

/* Finds the roots at `next`, and judges the step by them. The branch itself is cheap to follow, and
 * may come back from infeasible states. But their roots are sought only while that has taken less
 * effort than the feasible part, or than a small allowance. */
static tc_status watch_roots(tc_tracer *t, bool strays)
{
    tc_continuer *st = &t->stepper;
    tc_monitor *l = &t->lookout;
    bool spent = t->stray_effort > STRAY_ALLOWANCE / st->model->states &&
                 t->stray_effort > l->effort - t->stray_effort;
    if (strays && (spent || l->here.unstable < 0)) {
        tc_sighting_forget(&l->next);
        return TC_OK;
    }
    tc_status status = l->here.unstable < 0 ? tc_monitor_see(l, &st->here, &l->here) : TC_OK;
    if (status == TC_OK)
        status = tc_monitor_see(l, &st->next, &l->next);
    return status == TC_OK && !tc_continuer_is_short(st) ? tc_monitor_judge(l) : status;
}

static tc_status examine(void *tracer)
{
    tc_tracer *t = tracer;
    tc_continuer *st = &t->stepper;
    t->first = t->branch->count;
    if (st->end == TC_END_BOGDANOV_TAKENS) {
        t->lookout.next.unstable = t->lookout.here.unstable;
        return tc_tracer_record(t, &st->next, TC_AT_BOGDANOV_TAKENS, NULL);
    }
    look_for_starts(t);
    tc_status status = tc_curve_system_polish(&t->locus, &st->next);
    bool strays = tc_branch_origin(t->branch)->feasible &&
                  !tc_continuer_is_feasible(st, st->next.u, st->next.u + t->locus.x);
    long effort = t->lookout.effort;
    if (status == TC_OK)
        status = watch_roots(t, strays);
    if (status == TC_OK)
        status = tc_tracer_find_special(t);
    t->stray_effort += strays ? t->lookout.effort - effort : 0;
    if (status == TC_OK)
        status = tc_tracer_record(t, &st->next, TC_AT_REGULAR, NULL);
    if (status != TC_OK) {
        t->branch->count = t->first;
        return status;
    }
    for (int k = 0; k < t->locus.x; k++)
        t->travelled[k] += fabs(st->next.u[k] - st->here.u[k]);
    if (is_unbounded(t))
        st->end = TC_END_UNBOUNDED;
    else if (st->end == TC_END_NONE && !strays && is_crowded(t))
        st->end = TC_END_CROWDED;
    return status;
}

static tc_status anchor(void *tracer)
{
    tc_tracer *t = tracer;
    tc_status status = tc_curve_system_rescale(&t->locus);
    tc_monitor_move_on(&t->lookout, tc_continuer_aim(&t->stepper));
    for (int i = 0; i < t->stepper.size; i++)
        t->least_scales[i] = tc_min(t->least_scales[i], t->stepper.scale[i]);
    if (status == TC_OK && t->locus.vectors > 0)
        status = tc_continuer_tangent(&t->stepper, &t->stepper.here);
    return status;
}

static const tc_problem_type LOCUS = {tc_curve_system_residual,
                                      tc_curve_system_factor,
                                      tc_curve_system_solve,
                                      examine,
                                      anchor,
                                      1e-15,
                                      1e-8,
                                      0};

/* Has the stepper face the way in which the last free parameter rises (sense 1) or falls. At a
 * fold it does neither, and only a border that leans towards the states finds the tangent. */
static tc_status face(tc_tracer *t, int sense, double lean)
{
    tc_continuer *st = &t->stepper;
    tc_vector_copy(st->size, t->origin, st->here.u);
    tc_vector_zero(st->size, st->here.tangent);
    tc_vector_zero(st->model->states + 1, t->locus.peaks);
    tc_status status = tc_curve_system_rescale(&t->locus);
    st->here.tangent[t->locus.x - 1] = 1;
    tc_continuer_aim(st);
    for (int i = 0; i < st->size; i++)
        st->border[i] = sense * (st->border[i] + lean * st->weight[i] / (st->scale[i] * (i + 1)));
    for (int pass = 0; status == TC_OK && pass < 2; pass++) {
        status = tc_continuer_tangent(st, &st->here);
        if (status == TC_OK)
            status = tc_curve_system_rescale(&t->locus);
        tc_continuer_aim(st);
    }
    return status == TC_OK ? tc_continuer_tangent(st, &st->here) : status;
}

static tc_status face_somehow(tc_tracer *t, int sense)
{
    return face(t, sense, 0) == TC_OK ? TC_OK : face(t, sense, 1e-3);
}

/* Moves the origin off a fold or a branch point, so that it is met like any other. */
static void leave_singular_origin(tc_tracer *t)
{
    tc_continuer *st = &t->stepper;
    tc_scan scan = st->window.ranges[0];
    for (int sense = 1; sense >= -1 && face_somehow(t, sense) == TC_OK; sense -= 2) {
        if (tc_curve_system_zero_root(&t->locus, t->origin).sign != 0)
            return;
        for (int i = 0; i < st->size; i++)
            st->next.u[i] = st->here.u[i] + 0.7 * FIRST_STEP * st->here.tangent[i];
        if (tc_continuer_correct(st, &st->next, st->border) == TC_OK &&
            st->next.u[0] >= scan.from && st->next.u[0] <= scan.to) {
            tc_vector_copy(st->size, st->next.u, t->origin);
            return;
        }
    }
}

static tc_status set_out(tc_tracer *t, int sense)
{
    tc_continuer *st = &t->stepper;
    tc_status status = face_somehow(t, sense);
    if (t->branch->count == 0)
        tc_vector_copy(st->size, st->scale, t->least_scales);
    t->lookout.here.all.count = 0;
    return status == TC_OK ? tc_monitor_see(&t->lookout, &st->here, &t->lookout.here) : status;
}

/* Copies `here` to the probe, with each state that is about to reach zero set to `part` of its
 * scale. Returns whether the equations are defined there, and leaves them evaluated. */
static bool move_vanished_states(tc_tracer *t, double part)
{
    tc_continuer *st = &t->stepper;
    double *u = st->probe.u;
    tc_vector_copy(st->size, st->here.u, u);
    for (int i = t->locus.x; i < t->locus.a; i++)
        if (u[i] > 0 && u[i] < -VANISHED * st->here.tangent[i])
            u[i] = part * st->scale[i];
    tc_steady_evaluate(t->locus.steady, tc_continuer_parameters(st, u), u + t->locus.x);
    return tc_vector_finite(st->model->states, t->locus.steady->f);
}

/* With a term such as x^2.5, a branch ends where x reaches zero. If x = 0 solves its own equation
 * term by term, other equilibria lie along it, and the end is a branch point. */
static void explain_stall(tc_tracer *t)
{
    tc_continuer *st = &t->stepper;
    if (move_vanished_states(t, -VANISHED) || !move_vanished_states(t, 0))
        return;
    tc_branch_point *last = &t->branch->points[t->branch->count - 1];
    bool invariant = true;
    for (int j = 0; j < st->model->states; j++) {
        if (last->state[j] != st->probe.u[t->locus.x + j])
            invariant = invariant && t->locus.steady->f[j] == 0;
        last->state[j] = st->probe.u[t->locus.x + j];
    }
    if (invariant && t->locus.vectors == 0)
        last->special = TC_AT_BRANCH_POINT;
    st->end = TC_END_DOMAIN;
}

static tc_status follow_one_way(tc_tracer *t, int sense)
{
    tc_branch *branch = t->branch;
    tc_status status = set_out(t, sense);
    t->stepper.end = status == TC_UNCERTAIN ? TC_END_UNCERTAIN : TC_END_STALLED;
    if (status != TC_OK)
        t->lookout.here.unstable = -1;
    t->first = 0;
    t->lookout.effort = t->stray_effort = 0;
    tc_vector_zero(2, t->travelled);
    if (branch->count == 0 && tc_tracer_record(t, &t->stepper.here, TC_AT_REGULAR, NULL) != TC_OK)
        return TC_NO_MEMORY;
    if (status == TC_OK)
        status = tc_continuer_run(&t->stepper, FIRST_STEP);
    if (status == TC_OK && (t->stepper.end == TC_END_STALLED || t->stepper.end == TC_END_UNCERTAIN))
        explain_stall(t);
    bool given_up = status == TC_OK && tc_end_is_failure(t->stepper.end) &&
                    tc_branch_strays(branch, &branch->points[branch->count - 1]);
    branch->ends[1] = given_up ? TC_END_INFEASIBLE : t->stepper.end;
    return status == TC_NO_MEMORY || status == TC_INTERRUPTED ? status : TC_OK;
}

static tc_status follow_both_ways(tc_tracer *t, tc_diagram *diagram, tc_branch_kind kind)
{
    tc_branch *branch = t->branch = tc_diagram_add(diagram, kind, t->context->arena);
    tc_status status = branch ? follow_one_way(t, 1) : TC_NO_MEMORY;
    if (status != TC_OK || branch->ends[1] == TC_END_CLOSED) {
        if (branch)
            branch->ends[0] = branch->ends[1];
        return status;
    }
    tc_branch_reverse(branch);
    status = follow_one_way(t, -1);
    int last = t->locus.x - 1;
    if (branch->points[0].values[last] >= branch->points[branch->count - 1].values[last])
        tc_branch_reverse(branch);
    return status;
}

static tc_status set_up(tc_tracer *t, const tc_diagram *diagram, tc_branch_kind kind, tc_pace pace,
                        tc_arena *scratch)
{
    tc_solver *solver = tc_solver_new(diagram->model, scratch);
    t->stepper = (tc_continuer){.type = &LOCUS,
                                .problem = t,
                                .model = diagram->model,
                                .window = diagram->window,
                                .pace = pace,
                                .arena = scratch};
    tc_status status = solver ? tc_continuer_init(&t->stepper) : TC_NO_MEMORY;
    if (status == TC_OK)
        status = tc_curve_system_init(&t->locus, &t->stepper, solver->steady, kind);
    if (status != TC_OK)
        return status;
    t->lookout = tc_monitor_new(&t->locus, solver);
    t->normal = tc_normal_work_new(solver);
    t->origin = TC_NEW(scratch, double, t->stepper.size);
    t->least_scales = TC_NEW(scratch, double, t->stepper.size);
    t->starts = TC_NEW(scratch, double, t->start_count * t->stepper.size);
    t->covered = TC_NEW(scratch, bool, t->start_count);
    return tc_arena_status(scratch);
}

tc_status tc_follow_equilibria(tc_diagram *diagram, double value, const double *x, tc_pace pace,
                               tc_context *context)
{
    tc_arena scratch = {0};
    tc_tracer t = {.context = context};
    tc_status status = set_up(&t, diagram, TC_EQUILIBRIA, pace, &scratch);
    if (status == TC_OK) {
        t.origin[0] = value;
        tc_vector_copy(diagram->model->states, x, t.origin + 1);
        tc_curve_system_hold_totals(&t.locus, t.origin);
        leave_singular_origin(&t);
        status = follow_both_ways(&t, diagram, TC_EQUILIBRIA);
    }
    if (t.branch)
        tc_tracer_drop_false_folds(&t);
    status = scratch.failed ? TC_NO_MEMORY : status;
    tc_arena_release(&scratch);
    return status;
}

/* The unknowns at a fold or a Hopf point of a branch. */
static void write_start(tc_tracer *t, const tc_branch_point *start, double *u)
{
    const tc_curve_system *l = &t->locus;
    int n = t->stepper.model->states;
    double omega = l->vectors == 2 ? start->omega : 0;
    tc_vector_copy(2, start->values, u);
    tc_vector_copy(n, start->state, u + l->x);
    tc_normal_form_at(t->normal, tc_continuer_parameters(&t->stepper, u), start->state, omega, 0);
    for (int j = 0; j < n; j++) {
        u[l->a + j] = creal(t->normal->q[j]);
        if (l->vectors == 2)
            u[l->b + j] = cimag(t->normal->q[j]) / omega;
    }
    if (l->vectors == 2)
        u[l->k] = omega * omega;
}

tc_status tc_follow_curves(tc_diagram *diagram, const tc_branch_point *starts, int count,
                           tc_pace pace, tc_context *context)
{
    tc_arena scratch = {0};
    tc_tracer t = {.context = context, .start_count = count};
    tc_branch_kind kind = starts[0].special == TC_AT_FOLD ? TC_FOLD_CURVE : TC_HOPF_CURVE;
    tc_status status = set_up(&t, diagram, kind, pace, &scratch);
    int size = t.stepper.size;
    for (int k = 0; status == TC_OK && k < count; k++)
        write_start(&t, &starts[k], t.starts + k * size);
    if (status == TC_OK)
        tc_curve_system_hold_totals(&t.locus, t.starts);
    for (int k = 0; status == TC_OK && k < count; k++) {
        if (t.covered[k])
            continue;
        t.covered[k] = true;
        tc_vector_copy(size, t.starts + k * size, t.origin);
        status = follow_both_ways(&t, diagram, kind);
    }
    status = scratch.failed ? TC_NO_MEMORY : status;
    tc_arena_release(&scratch);
    return status;
}
