/* Natural-parameter continuation of one branch of equilibria. Each step predicts along the tangent
 * -J^-1 df/dp and corrects by Newton's method. It is kept only if the cubic through its two ends
 * shows that both lie on one branch, so the steps shrink to nothing at a fold, a pole, a corner or
 * a pitchfork. continuation/ goes round those by pseudo-arclength steps.
 * sweep/fast/batched_continuation.c mirrors this file for many cells at once, and
 * tests/sweep/test_sweep_cells.c holds the two together. */
#include "equilibrium/totals.h"
#include "model/expression/corners.h"
#include "model/terms.h"

/* A state that decays exponentially takes some 2500 steps to leave the range of doubles. */
enum { MOST_STEPS = 30000 };
/* The branch ends where the steps shrink to this part of the longest that it took, or of one that
 * doubles a parameter. So the end is found as sharply however far the goal lies beyond it. */
static const double SHORTEST_STEP = 1e-12;
static const double SHORTEST_DOUBLING = 1e-12; /* of the way: stands in for a parameter at 0 */
static const double MOST_BEND = 0.03, STRAIGHT = 1e-4; /* misfits of a step, over its move */
static const double NARROW = 1e-5;                     /* a relative change of the parameters */
/* Factors on the length of a step. They are not round, since folds tend to be at round values. */
static const double GROWTH = 1.7, SHRINKAGE = 0.37;
static const double LONG_MOVE = 0.3;       /* of a state, over its scale */
static const double STATE_ROUNDING = 1e-7; /* relative; near a fold only half the digits hold */
static const double NEAR_POLE = 1e11;      /* the ratio of a state's scale to its size */
static const double FIRST_STEP_OFF_ZERO = 1e-6; /* of the way */

tc_status tc_steady_tangent(tc_steady *w, const double *parameters, const double *x,
                            const double *direction, double *tangent)
{
    if (!isfinite(tc_steady_factor_at(w, parameters, x)))
        return TC_NO_CONVERGENCE;
    bool began = false;
    if (w->singular) {
        began = tc_totals_hold(w, parameters, x, direction);
        tc_steady_factor_at(w, parameters, x);
    }
    tc_steady_vary(w, direction, NULL);
    tc_vector_copy(w->model->states, w->f_rate, tangent);
    tc_status status = tc_steady_backsolve(w, tangent);
    tc_totals_release(w, began);
    return status;
}

/* The cubic that state j keeps to in a step of length h from x to w->next. */
static tc_hermite path_of(const tc_steady *w, const double *x, double h, int j)
{
    return (tc_hermite){x[j], h * w->slope[j], w->next[j], h * w->next_slope[j]};
}

static double move_of(tc_hermite path)
{
    return tc_max(fabs(path.y1 - path.y0), tc_max(fabs(path.s0), fabs(path.s1)));
}

/* The misfit that rounding alone explains. */
static double rounding_of(const tc_steady *w, tc_hermite path, int j)
{
    return STATE_ROUNDING * tc_max(fabs(path.y0), fabs(path.y1)) +
           TC_SOLVED * tc_max(w->last_scale[j], w->state_scale[j]);
}

/* Leaving zero as a high power looks the same at every step size, and so cannot be tested. */
static bool leaves_zero(const tc_steady *w, const double *x, double h, int j)
{
    return x[j] == 0 && w->slope[j] == 0 && h <= FIRST_STEP_OFF_ZERO;
}

/* Two points lie on one branch if their slopes explain the way between them. A long move must be
 * nearly straight, or it could pass over a pair of folds. */
static bool same_branch(const tc_steady *w, const double *x, double h)
{
    for (int j = 0; j < w->model->states; j++) {
        if (leaves_zero(w, x, h, j))
            continue;
        tc_hermite path = path_of(w, x, h, j);
        double move = move_of(path);
        double scale = tc_max(w->last_scale[j], w->state_scale[j]);
        double size = tc_max(fabs(path.y0), fabs(path.y1));
        if (x[j] != 0 && fabs(path.y1) > fabs(path.y0) &&
            w->state_scale[j] > tc_max(NEAR_POLE * size, (1 + 1e-6) * w->last_scale[j]))
            return false; /* so near a pole, rounding would let it through to the other infinity */
        double bend = move <= LONG_MOVE * scale ? MOST_BEND : STRAIGHT;
        if (!(tc_hermite_defect(path) <= bend * move + rounding_of(w, path, j)))
            return false;
    }
    return true;
}

static bool leaps(const tc_steady *w)
{
    const tc_tape *tape = &w->model->jacobian;
    for (const tc_node *step = tape->steps; step < tape->steps + tape->length; step++)
        if (tc_has_features(step->op) && step->uses & TC_USES_STATE &&
            tc_argument_leaps(step->op, w->last_registers[step->a], w->registers[step->a]))
            return true;
    return w->model->has_corners &&
           tc_tape_corner_between(tape, w->last_registers, w->registers, w->marks);
}

/* Keeps what the next step is compared with. */
static void settle(tc_steady *w)
{
    tc_vector_copy(w->model->states, w->state_scale, w->last_scale);
    tc_vector_copy(w->model->jacobian.length, w->registers, w->last_registers);
}

/* The largest relative change of a parameter in the step. */
static double stride_of(const tc_steady *w, double h)
{
    double stride = 0;
    for (int k = 0; k < w->model->parameters; k++)
        if (w->direction[k] != 0)
            stride = tc_max(stride, fabs(h * w->direction[k] / w->between[k]));
    return stride;
}

static double curvature_of(tc_hermite path)
{
    return fabs(path.s1 - path.s0) + 4 * tc_hermite_defect(path);
}

static bool is_curved(const tc_steady *w, const double *x, double h)
{
    for (int j = 0; j < w->model->states; j++) {
        tc_hermite path = path_of(w, x, h, j);
        if (curvature_of(path) > STRAIGHT * move_of(path) + rounding_of(w, path, j))
            return true;
    }
    return false;
}

/* Slopes that differ can fit by chance: a step of four times the way to a pitchfork fits the branch
 * that goes on from it. Then the middle of the cubic is no equilibrium. */
static bool holds_in_the_middle(tc_steady *w, const double *x, double h)
{
    int n = w->model->states;
    for (int k = 0; k < w->model->parameters; k++)
        w->halfway[k] = w->between[k] - h / 2 * w->direction[k];
    for (int j = 0; j < n; j++)
        w->trial[j] = tc_hermite_value(path_of(w, x, h, j), 0.5);
    if (!isfinite(tc_steady_factor_at(w, w->halfway, w->trial)))
        return false;
    tc_vector_copy(n, w->f, w->correction);
    bool holds = tc_steady_backsolve(w, w->correction) == TC_OK;
    tc_steady_factor_at(w, w->between, w->next);
    for (int j = 0; holds && j < n; j++) {
        tc_hermite path = path_of(w, x, h, j);
        double allowed =
            MOST_BEND * curvature_of(path) + STRAIGHT * move_of(path) + rounding_of(w, path, j);
        holds = leaves_zero(w, x, h, j) || fabs(w->correction[j]) <= allowed;
    }
    return holds;
}

/* Predicts by Euler's method, and corrects at w->between, into w->next. */
static tc_status try_step(tc_steady *w, const double *x, double h)
{
    for (int j = 0; j < w->model->states; j++)
        w->next[j] = x[j] + h * w->slope[j];
    TC_TRY(tc_steady_solve(w, w->between, w->next));
    TC_TRY(tc_steady_tangent(w, w->between, w->next, w->direction, w->next_slope));
    bool fits =
        !leaps(w) && same_branch(w, x, h) && (!is_curved(w, x, h) || holds_in_the_middle(w, x, h));
    return fits ? TC_OK : TC_NO_CONVERGENCE;
}

/* How far a walk got, and its shortest step among those that it was forced to. */
typedef struct progress {
    double reached;
    double shortest, shortest_at;
    double *shortest_state; /* may be NULL */
} progress;

static void record_shortest_step(const tc_steady *w, const double *x, double h, progress *t)
{
    if (!t->shortest_state || h >= t->shortest || stride_of(w, h) > NARROW)
        return;
    t->shortest = h;
    t->shortest_at = t->reached;
    tc_vector_copy(w->model->states, x, t->shortest_state);
}

static tc_status walk(tc_steady *w, const double *from, const double *to, double *x, progress *t)
{
    int n = w->model->states;
    bool moves = false;
    for (int k = 0; k < w->model->parameters; k++) {
        w->direction[k] = to[k] - from[k];
        moves |=
            to[k] != from[k] && (w->totals.count > 0 || tc_parameter_in_equations(w->model, k));
    }
    t->reached = moves ? 0 : 1;
    if (!moves)
        return TC_OK;
    double h = 1;
    tc_vector_copy(w->model->parameters, from, w->between);
    double longest = tc_max(tc_min(1 / stride_of(w, 1), 1), SHORTEST_DOUBLING);
    tc_status status = tc_steady_tangent(w, from, x, w->direction, w->slope);
    settle(w);
    for (int steps = 0; status == TC_OK && t->reached < 1; steps++) {
        double target = tc_min(t->reached + h, 1);
        for (int k = 0; k < w->model->parameters; k++)
            w->between[k] = target == 1 ? to[k] : from[k] + target * w->direction[k];
        h = target - t->reached;
        status = try_step(w, x, h);
        h *= status == TC_OK ? GROWTH : SHRINKAGE;
        if (status == TC_OK) {
            longest = tc_max(longest, target - t->reached);
            t->reached = target;
            tc_vector_copy(n, w->next, x);
            tc_vector_copy(n, w->next_slope, w->slope);
            settle(w);
        } else {
            record_shortest_step(w, x, h, t);
        }
        if (status != TC_NO_MEMORY && t->reached < 1)
            status = h > SHORTEST_STEP * longest && steps < MOST_STEPS ? TC_OK : TC_NO_CONVERGENCE;
    }
    return status;
}

/* Rounding makes a pitchfork imperfect, so that in short steps an arm runs smoothly into the branch
 * that goes on from it. The way back then keeps to that branch, and does not return to the origin.
 */
static bool leads_elsewhere(tc_steady *w, const double *from, const double *to, const double *x)
{
    int n = w->model->states;
    tc_vector_copy(n, x, w->returned);
    bool elsewhere = false;
    if (walk(w, to, from, w->returned, &(progress){0}) == TC_OK)
        for (int j = 0; j < n; j++)
            elsewhere |= fabs(w->returned[j] - w->origin[j]) >
                         rounding_of(w, (tc_hermite){.y0 = w->origin[j], .y1 = x[j]}, j);
    tc_steady_evaluate(w, to, x);
    return elsewhere;
}

tc_status tc_steady_follow(tc_steady *w, const double *from, const double *to, double *x,
                           double *reached)
{
    progress t = {.shortest = INFINITY, .shortest_state = w->shortest_step_state};
    tc_vector_copy(w->model->states, x, w->origin);
    for (int k = 0; k < w->model->parameters; k++)
        w->direction[k] = to[k] - from[k];
    bool began = tc_vector_largest(w->model->parameters, w->direction) > 0 &&
                 tc_totals_hold(w, from, x, w->direction);
    tc_status status = walk(w, from, to, x, &t);
    if (status == TC_OK && t.shortest_at + 10 * t.shortest < 1 && leads_elsewhere(w, from, to, x)) {
        tc_vector_copy(w->model->states, w->shortest_step_state, x);
        t.reached = t.shortest_at;
        status = TC_NO_CONVERGENCE;
    }
    tc_totals_release(w, began);
    if (reached)
        *reached = t.reached;
    return status;
}

bool tc_steady_follow_to(tc_steady *w, double *parameters, int parameter, double value, double *x)
{
    assert(parameter >= 0 && parameter < w->model->parameters);
    double from = parameters[parameter];
    double reached = 0;
    tc_vector_copy(w->model->parameters, parameters, w->goal);
    w->goal[parameter] = value;
    tc_steady_follow(w, parameters, w->goal, x, &reached);
    parameters[parameter] = reached < 1 ? from + reached * (value - from) : value;
    return reached == 1;
}
