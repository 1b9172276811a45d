/* Each step is predicted along the tangent, and corrected by Newton's method. It is accepted if
 * the tangent turns little and the problem finds nothing in doubt; otherwise it is tried again
 * shorter. The next step is h USUAL_ANGLE / angle, which keeps the angle between tangents about
 * constant. A step is cut short at an edge of the ranges, where a delay reaches zero, and where the
 * frequency does. */
#include "continuation/arc.h"
#include "model/terms.h"

/* Lengths of steps. None is a round number, so that a step seldom ends on a special value. */
static const double SHORT = 1.07e-4; /* see tc_continuer_is_short */
static const double SHORTEST = 1e-10;

static const double USUAL_ANGLE = 0.12; /* between a step's tangents, in radians */
static const double WIDEST_ANGLE = 0.3;

/* Factors on the length of a step. */
static const double MOST_GROWTH = 1.7;
static const double AFTER_FAILURE = 0.43;
static const double OF_LONGEST = 0.987; /* keeps the user's longest step from being round */

/* How far the chord may differ from the mean of the tangents, over its length. */
static const double CHORD_DEFECT = 0.03;
static const double ROUNDING_DEFECT = 0.1; /* what rounding may add to that at most */

/* Rounding at an edge. */
static const double PARALLEL = 1e-13;   /* the slope of a direction that runs along it */
static const double EDGE_SLACK = 1e-12; /* how far another may be overstepped, in chords */

bool tc_continuer_is_short(const tc_continuer *co)
{
    return co->next.s <= SHORT;
}

/* Where the ray from `here` along a direction leaves the box. */
typedef struct exit_point {
    double distance, value;
    int parameter;
} exit_point;

static exit_point find_exit(const tc_continuer *co, const double *direction)
{
    exit_point first = {INFINITY, 0, 0};
    for (int k = 0; k < co->window.count; k++) {
        double edge = direction[k] > 0 ? co->window.ranges[k].to : co->window.ranges[k].from;
        double distance = (edge - co->here.u[k]) / direction[k];
        if (fabs(direction[k]) > PARALLEL * co->scale[k] && distance < first.distance)
            first = (exit_point){distance, edge, k};
    }
    return first;
}

void tc_continuer_predict(tc_continuer *co, const double *direction, double distance)
{
    for (int i = 0; i < co->size; i++)
        co->next.u[i] = co->here.u[i] + distance * direction[i];
}

static const double *chord(tc_continuer *co)
{
    for (int i = 0; i < co->size; i++)
        co->f[i] = co->next.u[i] - co->here.u[i];
    return co->f;
}

/* Finds `next`, at distance h or on the edge of the box. The full step comes first, since a curve
 * may only graze the edge. */
static tc_status advance(tc_continuer *co, double h)
{
    const double *direction = co->here.tangent;
    tc_continuer_predict(co, direction, h);
    tc_status status = tc_continuer_correct(co, &co->next);
    exit_point out = find_exit(co, direction);
    if (status == TC_OK) {
        direction = chord(co);
        out = find_exit(co, direction);
    }
    if (status == TC_NO_MEMORY || out.distance > (status == TC_OK ? 1 : h))
        return status;
    co->end = TC_END_EDGE;
    if (fabs(out.value - co->here.u[out.parameter]) < 10 * SHORTEST * co->scale[out.parameter]) {
        co->next.s = 0;
        return TC_OK;
    }
    tc_continuer_predict(co, direction, out.distance);
    status = tc_continuer_correct_at(co, &co->next, out.parameter, out.value);
    bool inside = find_exit(co, chord(co)).distance >= 1 - EDGE_SLACK;
    return status == TC_OK && !(inside && co->next.s > 0) ? TC_NO_CONVERGENCE : status;
}

/* The angle between the tangents. Infinite if the chord does not lie between them, as when the
 * corrector has jumped to another curve. */
static double tangent_angle(tc_continuer *co)
{
    double angle = acos(tc_min(tc_continuer_dot(co, co->here.tangent, co->next.tangent), 1));
    double length = sqrt(tc_continuer_dot(co, chord(co), co->f));
    for (int i = 0; i < co->size; i++)
        co->f[i] -= length * (co->here.tangent[i] + co->next.tangent[i]) / 2;
    double defect = sqrt(tc_continuer_dot(co, co->f, co->f));
    return defect <= CHORD_DEFECT * length + tc_min(co->type->rounding, ROUNDING_DEFECT * length)
               ? angle
               : INFINITY;
}

/* What must not be negative: the margin of term k, such as its delay, or, for k = 0, omega^2. */
static double limit(void *continuer, const tc_point *point, int k)
{
    tc_continuer *co = continuer;
    if (k == 0)
        return co->frequency > 0 ? point->u[co->frequency] : 0;
    if (co->type->margin)
        return co->type->margin(co->problem, point->u, k);
    return tc_term_margin_at(co->model, tc_continuer_parameters(co, point->u), k, co->registers);
}

/* Cuts the step short where it passes a limit. The step onto omega = 0 is a short one of its own,
 * since no test function means anything there. */
static tc_status respect_limits(tc_continuer *co)
{
    for (int k = 0; k < co->model->terms; k++) {
        if (limit(co, &co->next, k) >= 0)
            continue;
        TC_TRY(tc_arc_locate_singular(co, (tc_test_function){limit, co, k}));
        co->end = k == 0                             ? TC_END_BOGDANOV_TAKENS
                  : co->model->term_list[k].op->lags ? TC_END_ZERO_DELAY
                                                     : TC_END_LIMIT;
        if (k == 0 && co->trial.s > 20 * SHORT) {
            co->end = TC_END_NONE;
            TC_TRY(tc_arc_point(co, co->trial.s - 10 * SHORT, &co->trial));
        }
        TC_SWAP(tc_point, co->next, co->trial);
    }
    return TC_OK;
}

/* On success, *h becomes the next step to try. */
static tc_status try_step(tc_continuer *co, double *h)
{
    co->end = TC_END_NONE;
    TC_TRY(advance(co, *h));
    if (co->next.s == 0)
        return TC_OK;
    double angle = tangent_angle(co);
    if (!(angle <= WIDEST_ANGLE))
        return TC_NO_CONVERGENCE;
    TC_TRY(respect_limits(co));
    if (co->next.s > SHORTEST / 10)
        TC_TRY(co->type->examine(co->problem));
    *h *= tc_min(USUAL_ANGLE / angle, MOST_GROWTH);
    return TC_OK;
}

static tc_status accept_step(tc_continuer *co)
{
    TC_SWAP(tc_point, co->here, co->next);
    if (co->end == TC_END_NONE && ++co->steps >= co->stepping.most_points)
        co->end = TC_END_MAX_POINTS;
    tc_scan scan = co->window.ranges[0];
    double part = (co->here.u[0] - scan.from) / (scan.to - scan.from);
    tc_status status =
        co->stepping.progress ? co->stepping.progress(co->stepping.user, part) : TC_OK;
    return status == TC_OK && co->end == TC_END_NONE ? co->type->prepare(co->problem) : status;
}

tc_status tc_continuer_run(tc_continuer *co, double first_step)
{
    assert(first_step > 0 && co->size > 0);
    double h = first_step;
    co->steps = 0;
    co->end = TC_END_NONE;
    while (co->end == TC_END_NONE) {
        h = tc_min(h, OF_LONGEST * co->stepping.longest_step);
        tc_status status = try_step(co, &h);
        if (status == TC_OK) {
            status = accept_step(co);
        } else if (status != TC_NO_MEMORY) {
            if (co->end != TC_END_NONE && co->next.s > 0)
                h = tc_min(h, co->next.s);
            h *= AFTER_FAILURE;
            co->end = TC_END_NONE;
            if (h >= SHORTEST)
                continue;
        }
        if (status == TC_NO_MEMORY || status == TC_INTERRUPTED) {
            co->end = TC_END_INTERRUPTED;
            return status;
        }
        if (status != TC_OK)
            co->end = status == TC_UNCERTAIN ? TC_END_UNCERTAIN : TC_END_STALLED;
    }
    return TC_OK;
}
