/* The reasons for which a curve ends inside its ranges. Some are seen after a step. Others stop the
 * steps, which shrink until the curve is at its end, and are found by looking just ahead. */
#include "continuation/curves/tracer.h"
#include "model/expression/corners.h"

enum { CROWDED = 100 };      /* unstable roots */
enum { HIGH_COST = 10000 };  /* roots found */
enum { CORNER_SAMPLES = 4 }; /* in a step */

static const double UNBOUNDED = 1e6;    /* a state or omega^2, against its least scale so far */
static const double AT_REST = 1e-5;     /* the parameters' part of the tangent */
static const double TOWARDS_EDGE = 0.3; /* the same, on a branch that heads for an edge */
static const double STEP_EXCESS = 5;    /* the steps that it would need, against those allowed */
static const double VANISHED = 1e-6;    /* the length of arc within which a state reaches zero */
static const double AHEAD = 1e-6; /* the length of arc within which the cause of a halt lies */
static const double NO_FREQUENCY = 1e-6; /* omega^2 of a fractional equation, over its largest */

/* Allowances in the test for growth without bound. */
static const double CROWDED_SLACK = 1000; /* relaxes it where many roots are unstable */
static const double SPEED_ROUNDING = 1e-14;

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

tc_end tc_tracer_end_after_step(const tc_tracer *t, bool infeasible)
{
    const tc_continuer *co = &t->continuer;
    if (is_unbounded(t))
        return TC_END_UNBOUNDED;
    if (co->end != TC_END_NONE)
        return co->end;
    if (co->model->fractional && t->curve.vectors == 2 &&
        co->next.u[t->curve.k] < NO_FREQUENCY * t->curve.peaks[co->model->states])
        return TC_END_ZERO_FREQUENCY;
    return !infeasible && is_crowded(t) ? TC_END_CROWDED : TC_END_NONE;
}

const char *tc_tracer_corner_before(tc_tracer *t, const double *u)
{
    tc_continuer *co = &t->continuer;
    tc_steady *steady = t->curve.steady;
    const tc_tape *tape = &co->model->jacobian;
    const char *corner = NULL;
    for (int k = 0; co->model->has_corners && !corner && k <= CORNER_SAMPLES; k++) {
        double part = (double)k / CORNER_SAMPLES;
        for (int i = 0; i < t->curve.a; i++)
            co->f[i] = k == CORNER_SAMPLES ? u[i] : co->here.u[i] + part * (u[i] - co->here.u[i]);
        tc_steady_evaluate(steady, tc_continuer_parameters(co, co->f), co->f + t->curve.x);
        if (k == 0)
            tc_vector_copy(tape->length, steady->registers, t->registers);
        corner = tc_tape_any_corner_between(tape, t->registers, steady->registers, steady->marks);
    }
    return corner;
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
static void explain_vanished_state(tc_tracer *t)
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

/* The requirement of an operator that u breaks, or NULL. */
static const char *broken_requirement(tc_tracer *t, const double *u)
{
    const tc_model *model = t->continuer.model;
    for (int k = 1; k < model->terms; k++)
        if (!(tc_curve_system_margin(&t->curve, u, k) >= 0))
            return model->term_list[k].op->requirement;
    return NULL;
}

const char *tc_tracer_explain_halt(tc_tracer *t)
{
    tc_continuer *co = &t->continuer;
    const char *cause = NULL;
    tc_continuer_predict(co, co->here.tangent, AHEAD);
    if ((cause = tc_tracer_corner_before(t, co->next.u)))
        co->end = TC_END_CORNER;
    else if ((cause = broken_requirement(t, co->next.u)))
        co->end = TC_END_LIMIT;
    else if ((cause = tc_spectrum_obstacle(co->solver->spectrum, t->context->arena)) ||
             t->monitor.is_obstructed)
        co->end = TC_END_ESSENTIAL;
    else
        explain_vanished_state(t);
    return cause ? tc_arena_printf(t->context->arena, "%s", cause) : NULL;
}
