#include "continuation/stepper.h"

#include "continuation/arc.h"
#include "model/terms.h"

enum { ITERATIONS = 14 };

/* Steps. None is round, since special values tend to be. */
static const double SHORT = 1.07e-4;
static const double SHORTEST = 1e-10;

static const double USUAL_TURN = 0.12; /* of the tangent in a step, in radians */
static const double WIDEST_TURN = 0.3;

tc_status tc_continuer_init(tc_continuer *st)
{
    st->parameters = TC_NEW(st->arena, double, st->model->parameters + 1);
    st->registers = TC_NEW(st->arena, double, tc_term_registers(st->model));
    st->feasibility = tc_feasibility_new(st->model, st->arena);
    if (st->arena->failed)
        return TC_NO_MEMORY;
    tc_vector_copy(st->model->parameters, st->window.parameters, st->parameters);
    return TC_OK;
}

static void grow(tc_continuer *st, double **vector, int capacity)
{
    double *grown = TC_NEW(st->arena, double, capacity);
    if (grown && *vector)
        tc_vector_copy(st->capacity, *vector, grown);
    *vector = grown;
}

tc_status tc_continuer_resize(tc_continuer *st, int size)
{
    st->size = size;
    if (size <= st->capacity)
        return TC_OK;
    int capacity = size + size / 2;
    double **vectors[] = {&st->scale,   &st->weight,       &st->border,       &st->axis,
                          &st->f,       &st->here.u,       &st->here.tangent, &st->next.u,
                          &st->probe.u, &st->next.tangent, &st->probe.tangent};
    for (size_t k = 0; k < sizeof vectors / sizeof *vectors; k++)
        grow(st, vectors[k], capacity);
    for (int k = 0; k < TC_STENCIL; k++) {
        grow(st, &st->stencil[k].u, capacity);
        grow(st, &st->stencil[k].tangent, capacity);
    }
    st->capacity = capacity;
    return tc_arena_status(st->arena);
}

const double *tc_continuer_parameters(tc_continuer *st, const double *u)
{
    for (int k = 0; k < st->window.count; k++)
        st->parameters[st->window.ranges[k].parameter] = u[k];
    return st->parameters;
}

bool tc_continuer_is_feasible(tc_continuer *st, const double *u, const double *x)
{
    return tc_is_feasible(st->feasibility, tc_continuer_parameters(st, u), x);
}

double tc_continuer_dot(const tc_continuer *st, const double *a, const double *b)
{
    double sum = 0;
    for (int i = 0; i < st->size; i++)
        sum += st->weight[i] * (a[i] / st->scale[i]) * (b[i] / st->scale[i]);
    return sum;
}

static double normalize(const tc_continuer *st, double *v)
{
    double length = sqrt(tc_continuer_dot(st, v, v));
    for (int i = 0; i < st->size; i++)
        v[i] /= length;
    return length;
}

double tc_continuer_aim(tc_continuer *st)
{
    for (int k = 0; k < st->window.count; k++) {
        st->scale[k] = tc_window_scale(&st->window, k, st->here.u[k]);
        st->weight[k] = 1;
    }
    double length = normalize(st, st->here.tangent);
    for (int i = 0; i < st->size; i++)
        st->border[i] = st->weight[i] * (st->here.tangent[i] / st->scale[i]) / st->scale[i];
    st->here.s = 0;
    return length;
}

/* The largest scaled entry of a change in u. Rounding must not lift an absent species off zero. */
static double tidy(const tc_continuer *st, const double *u, double *change)
{
    double largest = 0;
    for (int i = 0; i < st->size; i++)
        largest = tc_max(largest, fabs(change[i]) / st->scale[i]);
    for (int i = st->window.count; i < st->size; i++)
        if (u[i] == 0 && fabs(change[i]) <= 1e-13 * largest * st->scale[i])
            change[i] = 0;
    return tc_vector_finite(st->size, change) ? largest : INFINITY;
}

static tc_status newton(tc_continuer *st, double *u, const double *border)
{
    double last = INFINITY;
    bool stale = true;
    for (int k = 0; k < ITERATIONS; k++) {
        st->f[0] = 0;
        tc_status status = st->type->residual(st->problem, u, st->f);
        if (status == TC_OK && stale)
            status = st->type->factor(st->problem, u, border);
        if (status != TC_OK)
            return status;
        st->type->solve(st->problem, st->f);
        double size = tidy(st, u, st->f);
        if (stale && size > 0.5 * last && size < st->type->noise)
            return TC_OK;
        if (!(size < 2) || (size > last && stale))
            return TC_NO_CONVERGENCE;
        double ratio = size / last;
        stale = ratio >= st->type->reuse;
        if (ratio > 1)
            continue;
        for (int i = 0; i < st->size; i++)
            u[i] -= st->f[i];
        if (size * (k > 0 ? ratio : 1) <= st->type->precision)
            return TC_OK;
        last = size;
    }
    return TC_NO_CONVERGENCE;
}

tc_status tc_continuer_tangent(tc_continuer *st, tc_point *point)
{
    tc_status status = st->type->factor(st->problem, point->u, st->border);
    if (status != TC_OK)
        return status;
    tc_vector_zero(st->size, point->tangent);
    point->tangent[0] = 1;
    st->type->solve(st->problem, point->tangent);
    tidy(st, point->u, point->tangent);
    normalize(st, point->tangent);
    point->s = 0;
    for (int i = 0; i < st->size; i++)
        point->s += st->border[i] * (point->u[i] - st->here.u[i]);
    return tc_vector_finite(st->size, point->tangent) ? TC_OK : TC_NO_CONVERGENCE;
}

tc_status tc_continuer_correct(tc_continuer *st, tc_point *point, const double *border)
{
    tc_status status = newton(st, point->u, border);
    return status == TC_OK ? tc_continuer_tangent(st, point) : status;
}

tc_status tc_continuer_land(tc_continuer *st, tc_point *point, int k, double value)
{
    tc_vector_zero(st->size, st->axis);
    st->axis[k] = 1;
    point->u[k] = value;
    tc_status status = newton(st, point->u, st->axis);
    point->u[k] = value;
    return status == TC_OK ? tc_continuer_tangent(st, point) : status;
}

bool tc_continuer_is_short(const tc_continuer *st)
{
    return st->next.s <= SHORT;
}

/* Where the ray from `here` along a direction leaves the box. */
typedef struct exit_point {
    double distance, value;
    int parameter;
} exit_point;

static exit_point find_exit(const tc_continuer *st, const double *direction)
{
    exit_point first = {INFINITY, 0, 0};
    for (int k = 0; k < st->window.count; k++) {
        double edge = direction[k] > 0 ? st->window.ranges[k].to : st->window.ranges[k].from;
        double distance = (edge - st->here.u[k]) / direction[k];
        if (fabs(direction[k]) > 1e-13 * st->scale[k] && distance < first.distance)
            first = (exit_point){distance, edge, k};
    }
    return first;
}

static void predict(tc_continuer *st, const double *direction, double distance)
{
    for (int i = 0; i < st->size; i++)
        st->next.u[i] = st->here.u[i] + distance * direction[i];
}

static const double *chord(tc_continuer *st)
{
    for (int i = 0; i < st->size; i++)
        st->f[i] = st->next.u[i] - st->here.u[i];
    return st->f;
}

/* Finds `next`, at distance h or on the edge of the box. The full step comes first, since a curve
 * may only graze the edge. */
static tc_status advance(tc_continuer *st, double h)
{
    const double *direction = st->here.tangent;
    predict(st, direction, h);
    tc_status status = tc_continuer_correct(st, &st->next, st->border);
    exit_point out = find_exit(st, direction);
    if (status == TC_OK) {
        direction = chord(st);
        out = find_exit(st, direction);
    }
    if (status == TC_NO_MEMORY || out.distance > (status == TC_OK ? 1 : h))
        return status;
    st->end = TC_END_EDGE;
    if (fabs(out.value - st->here.u[out.parameter]) < 10 * SHORTEST * st->scale[out.parameter]) {
        st->next.s = 0;
        return TC_OK;
    }
    predict(st, direction, out.distance);
    status = tc_continuer_land(st, &st->next, out.parameter, out.value);
    bool inside = find_exit(st, chord(st)).distance >= 1 - 1e-12;
    return status == TC_OK && !(inside && st->next.s > 0) ? TC_NO_CONVERGENCE : status;
}

/* The angle between the tangents. Infinite if the chord does not lie between them, as when the
 * corrector has jumped to another curve. */
static double measure_turn(tc_continuer *st)
{
    double turn = acos(tc_min(tc_continuer_dot(st, st->here.tangent, st->next.tangent), 1));
    double length = sqrt(tc_continuer_dot(st, chord(st), st->f));
    for (int i = 0; i < st->size; i++)
        st->f[i] -= length * (st->here.tangent[i] + st->next.tangent[i]) / 2;
    double defect = sqrt(tc_continuer_dot(st, st->f, st->f));
    return defect <= 0.03 * length + tc_min(st->type->noise, 0.1 * length) ? turn : INFINITY;
}

/* What must not be negative: the margin of term k, such as its delay, or, for k = 0, omega^2. */
static double limit(tc_continuer *st, const tc_point *point, int k)
{
    if (k == 0)
        return st->frequency > 0 ? point->u[st->frequency] : 0;
    return tc_term_margin_at(st->model, tc_continuer_parameters(st, point->u), k, st->registers);
}

static double limit_test(void *stepper, const tc_point *point, int k)
{
    return limit(stepper, point, k);
}

/* Cuts the step short where it passes a limit. The step onto omega = 0 is a short one of its own,
 * since no test function means anything there. */
static tc_status respect_limits(tc_continuer *st)
{
    for (int k = 0; k < st->model->terms; k++) {
        if (limit(st, &st->next, k) >= 0)
            continue;
        tc_status status = tc_arc_locate_singular(st, (tc_watched){limit_test, st, k});
        if (status != TC_OK)
            return status;
        st->end = k == 0 ? TC_END_BOGDANOV_TAKENS : TC_END_ZERO_DELAY;
        if (k == 0 && st->probe.s > 20 * SHORT) {
            st->end = TC_END_NONE;
            status = tc_arc_probe(st, st->probe.s - 10 * SHORT, &st->probe);
        }
        if (status != TC_OK)
            return status;
        tc_arc_cut(st);
    }
    return TC_OK;
}

/* On success, *h becomes the next step to try. */
static tc_status try_step(tc_continuer *st, double *h)
{
    st->end = TC_END_NONE;
    tc_status status = advance(st, *h);
    if (status != TC_OK || st->next.s == 0)
        return status;
    double turn = measure_turn(st);
    if (!(turn <= WIDEST_TURN))
        return TC_NO_CONVERGENCE;
    status = respect_limits(st);
    if (status == TC_OK && st->next.s > SHORTEST / 10)
        status = st->type->examine(st->problem);
    if (status == TC_OK)
        *h *= tc_min(USUAL_TURN / turn, 1.7);
    return status;
}

static tc_status accept_step(tc_continuer *st)
{
    tc_point left = st->here;
    st->here = st->next;
    st->next = left;
    if (st->end == TC_END_NONE && ++st->steps >= st->pace.most_points)
        st->end = TC_END_MAX_POINTS;
    tc_scan scan = st->window.ranges[0];
    double part = (st->here.u[0] - scan.from) / (scan.to - scan.from);
    tc_status status = st->pace.progress ? st->pace.progress(st->pace.user, part) : TC_OK;
    return status == TC_OK && st->end == TC_END_NONE ? st->type->anchor(st->problem) : status;
}

tc_status tc_continuer_run(tc_continuer *st, double first_step)
{
    double h = first_step;
    st->steps = 0;
    st->end = TC_END_NONE;
    while (st->end == TC_END_NONE) {
        h = tc_min(h, 0.987 * st->pace.longest_step);
        tc_status status = try_step(st, &h);
        if (status == TC_OK) {
            status = accept_step(st);
        } else if (status != TC_NO_MEMORY) {
            if (st->end != TC_END_NONE && st->next.s > 0)
                h = tc_min(h, st->next.s);
            h *= 0.43;
            st->end = TC_END_NONE;
            if (h >= SHORTEST)
                continue;
        }
        if (status == TC_NO_MEMORY || status == TC_INTERRUPTED) {
            st->end = TC_END_INTERRUPTED;
            return status;
        }
        if (status != TC_OK)
            st->end = status == TC_UNCERTAIN ? TC_END_UNCERTAIN : TC_END_STALLED;
    }
    return TC_OK;
}
