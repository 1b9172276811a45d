/* One step of the explicit Runge-Kutta pair of Tsitouras, of orders 5 and 4:
 *
 *     k_i = f(t + c_i h, y + h sum_j a_ij k_j),   y_next = y + h sum_j a_7j k_j,
 *     error = h sum_j e_j k_j,
 *
 * with c in NODES, a in TABLEAU and e in ERROR_WEIGHTS. If a delay is shorter than the step, the
 * k_i depend on the step's own dense output, which is then found by fixed-point iteration. */
#include "simulation/integrator/step.h"

#include <assert.h>

#include "simulation/integrator/algebraic.h"

/* Tsitouras, Comput. Math. Appl. 62 (2011). The last stage is at the end of the step, and is the
 * first of the next. */
static const double NODES[TC_STAGES] = {0, 0.161, 0.327, 0.9, 0.9800255409045097, 1, 1};
static const double TABLEAU[TC_STAGES][TC_STAGES] = {
    {0},
    {0.161},
    {-0.008480655492356989, 0.335480655492357},
    {2.8971530571054935, -6.359448489975075, 4.3622954328695815},
    {5.325864828439257, -11.748883564062828, 7.4955393428898365, -0.09249506636175525},
    {5.86145544294642, -12.92096931784711, 8.159367898576159, -0.071584973281401,
     -0.028269050394068383},
    {0.09646076681806523, 0.01, 0.4798896504144996, 1.379008574103742, -3.290069515436081,
     2.324710524099774}};

/* The difference between the two orders. */
static const double ERROR_WEIGHTS[TC_STAGES] = {-0.00178001105222577714,
                                                -0.0008164344596567469,
                                                0.007880878010261995,
                                                -0.1447110071732629,
                                                0.5823571654525552,
                                                -0.45808210592918697,
                                                1.0 / 66};

/* The piece is Hermite's cubic plus this much of u^2 (1 - u)^2, which makes it of order 4. */
static const double QUARTIC_WEIGHTS[TC_STAGES] = {
    -1.0530884977290216, 0.1017, 2.490627285651253, -16.548102889244902, 47.37952196281928,
    -34.87065786149661,  2.5};

/* A tangent's past has norm 1; its present may be far smaller, but is not judged below this. */
static const double SMALLEST_TANGENT = 1e-4;

/* The iteration has converged when the piece changes by this many allowed errors. If it does not,
 * the step gets an error that cuts its length by nearly half. */
static const double SETTLED_PIECE = 0.5, UNSETTLED_ERROR = 8;
enum { MOST_ITERATIONS = 8 };

/* The piece before predicts a step of up to this many times its length. */
enum { LONGEST_EXTRAPOLATION = 6 };

tc_status tc_stepper_init(tc_stepper *s, tc_history *history, int tangents, double tolerance,
                          tc_arena *arena)
{
    int n = history->model->states;
    *s = (tc_stepper){.tolerance = tolerance};
    tc_status status = tc_rhs_init(&s->rhs, history, tangents, tolerance, arena);
    double **vectors[] = {&s->y,     &s->next,  &s->stage,     &s->allowed,
                          &s->noise, &s->scale, &s->last_zero, &s->lasting};
    for (size_t k = 0; k < sizeof vectors / sizeof *vectors; k++)
        *vectors[k] = TC_NEW(arena, double, s->rhs.width);
    for (int k = 0; k < TC_STAGES; k++)
        s->slopes[k] = TC_NEW(arena, double, s->rhs.width);
    if (status != TC_OK || arena->failed)
        return TC_NO_MEMORY;
    for (int i = 0; i < n; i++) {
        s->y[i] = history->initial[i];
        s->lasting[i] = tc_rhs_is_algebraic(&s->rhs, i) ? 1 : INFINITY;
        s->last_zero[i] = s->y[i] == 0 ? 0 : -INFINITY;
    }
    return TC_OK;
}

static inline double combine(const tc_stepper *s, const double *weights, int stages, int i)
{
    double sum = 0;
    for (int k = 0; k < stages; k++)
        sum += weights[k] * s->slopes[k][i];
    return sum;
}

static void run_stages(tc_stepper *s, double h)
{
#pragma GCC unroll 6
    for (int k = 1; k < TC_STAGES; k++) {
        double *point = k + 1 < TC_STAGES ? s->stage : s->next;
        for (int i = 0; i < s->rhs.width; i++)
            point[i] = s->y[i] + h * combine(s, TABLEAU[k], k, i);
        tc_rhs_evaluate(&s->rhs, NODES[k] * h, point, s->slopes[k]);
    }
}

static double size_in_step(const tc_stepper *s, int i)
{
    return tc_max(fabs(s->y[i]), fabs(s->next[i]));
}

/* A state that leaves zero like t^5, or slower, has the same relative error in a step of any
 * length. So it goes unjudged for an instant, while it is too small to matter. */
static void allow_errors(tc_stepper *s, double h)
{
    int n = s->rhs.model->states;
    for (int i = 0; i < n; i++) {
        bool leaving_zero = s->time + h - s->last_zero[i] <= s->instant;
        s->allowed[i] =
            leaving_zero ? INFINITY
                         : s->tolerance * size_in_step(s, i) + tc_stepper_rounding_error(s, i, h);
    }
    for (int first = n; first < s->rhs.width; first += n) {
        double size = SMALLEST_TANGENT;
        for (int i = 0; i < n; i++)
            size = tc_max(size, size_in_step(s, first + i) / s->scale[i]);
        for (int i = 0; i < n; i++)
            s->allowed[first + i] = s->tolerance * size * s->scale[i];
    }
}

static double estimate_error(tc_stepper *s, double h)
{
    double largest = 0;
    for (int i = 0; i < s->rhs.width; i++) {
        double error = fabs(h * combine(s, ERROR_WEIGHTS, TC_STAGES, i));
        if (!isfinite(error + s->next[i])) {
            s->worst = i;
            return NAN;
        }
        if (error > largest * s->allowed[i]) {
            largest = error / s->allowed[i];
            s->worst = i;
        }
    }
    return largest;
}

/* Writes the step's piece over the trial piece. If asked, returns how far that moved it. */
static double fit_piece(const tc_stepper *s, tc_piece *trial, bool compare)
{
    double h = trial->length;
    double moved = 0;
    for (int i = 0; i < s->rhs.width; i++) {
        if (tc_rhs_is_algebraic(&s->rhs, i))
            continue;
        double rise = s->next[i] - s->y[i];
        double first = h * s->slopes[0][i] - rise;
        double last = h * s->slopes[TC_STAGES - 1][i] - rise;
        double quartic = h * combine(s, QUARTIC_WEIGHTS, TC_STAGES, i);
        const double c[TC_PIECE_TERMS] = {s->y[i], h * s->slopes[0][i], quartic - 2 * first - last,
                                          first + last - 2 * quartic, quartic};
        if (compare)
            moved = tc_max(tc_quartic_distance(c, trial->c[i]) / s->allowed[i], moved);
        memcpy(trial->c[i], c, sizeof c);
    }
    return moved;
}

/* A first guess at the piece: the one before it, extrapolated, or a constant if that is short. */
static void predict_piece(const tc_stepper *s, tc_piece *trial)
{
    const tc_past *past = &s->rhs.past;
    const tc_piece *before = s->time > 0 ? tc_past_piece(past, past->end - 1) : NULL;
    bool usable = before && trial->length <= LONGEST_EXTRAPOLATION * before->length;
    for (int i = 0; i < s->rhs.width; i++) {
        double *c = trial->c[i];
        tc_vector_zero(TC_PIECE_TERMS, c);
        if (usable) {
            const double *b = before->c[i];
            double r = trial->length / before->length;
            c[1] = r * (b[1] + 2 * b[2] + 3 * b[3] + 4 * b[4]);
            c[2] = r * r * (b[2] + 3 * b[3] + 6 * b[4]);
            c[3] = r * r * r * (b[3] + 4 * b[4]);
            c[4] = r * r * r * r * b[4];
        }
        c[0] = s->y[i];
    }
}

void tc_stepper_begin(tc_stepper *s, double length)
{
    assert(s->rhs.past.end - s->rhs.past.first < s->rhs.past.capacity);
    tc_piece *trial = tc_stepper_trial(s);
    tc_lags_begin(&s->rhs, s->time, length);
    trial->start = s->time;
    trial->length = length;
    if (tc_stepper_reads_trial(s))
        predict_piece(s, trial);
    if (s->rhs.constraints.count > 0) /* Newton's method starts there */
        tc_vector_copy(s->rhs.width, s->y, s->rhs.constraints.point);
}

/* A step that is longer than a delay reads its own piece, so it is repeated until that settles. */
double tc_stepper_try(tc_stepper *s, double length)
{
    tc_piece *trial = tc_stepper_trial(s);
    tc_stepper_begin(s, length);
    if (!s->has_slope)
        tc_rhs_evaluate(&s->rhs, 0, s->y, s->slopes[0]);
    s->has_slope = true;
    double moved = INFINITY;
    for (int iteration = 1;; iteration++) {
        run_stages(s, length);
        allow_errors(s, length);
        double error = estimate_error(s, length);
        double before = moved;
        moved = fit_piece(s, trial, s->rhs.dependence > 0);
        if (s->rhs.constraints.count > 0) {
            tc_fit fit = tc_algebraic_fit(s, error);
            error = fit.error;
            moved = tc_max(fit.moved, moved);
        }
        moved = s->rhs.dependence > 0 ? s->rhs.dependence * moved : 0;
        if (isnan(error) || moved <= SETTLED_PIECE)
            return error;
        if (iteration == MOST_ITERATIONS || !(moved < before))
            return tc_max(error, UNSETTLED_ERROR);
    }
}

/* An implicit step damps the rounding of a state at that state's own rate of decay. It passes on
 * to other states no more than the explicit steps that it replaces would. */
void tc_stepper_estimate_noise(tc_stepper *s, double length, double rate)
{
    const tc_model *model = s->rhs.model;
    tc_rhs_rounding_error(&s->rhs, tc_min(TC_STIFF_PRODUCT / rate, length), s->noise);
    for (int e = 0; e < model->entries && model->entry_list[e].term == 0; e++) {
        int i = model->entry_list[e].row;
        if (i == model->entry_list[e].column)
            s->lasting[i] = rate > 0 || tc_rhs_is_algebraic(&s->rhs, i)
                                ? 1 / fabs(tc_rhs_entry(&s->rhs, e))
                                : INFINITY;
    }
}

/* The last two stages are at the same time, so they give a difference quotient of f. */
double tc_stepper_rate(const tc_stepper *s)
{
    double slopes = 0;
    double points = 0;
    for (int i = 0; i < s->rhs.width; i++) {
        if (tc_rhs_is_algebraic(&s->rhs, i))
            continue;
        double change = s->slopes[TC_STAGES - 1][i] - s->slopes[TC_STAGES - 2][i];
        slopes = tc_max(slopes, fabs(change) / s->allowed[i]);
        points = tc_max(points, fabs(s->next[i] - s->stage[i]) / s->allowed[i]);
    }
    return points > 0 ? slopes / points : 0;
}

bool tc_stepper_is_leaving_zero(const tc_stepper *s)
{
    for (int i = 0; i < s->rhs.model->states; i++)
        if (s->y[i] != 0 && s->time - s->last_zero[i] <= s->instant)
            return true;
    return false;
}

void tc_stepper_cut(tc_stepper *s, double length, const double *point, double resolution)
{
    tc_piece *trial = tc_stepper_trial(s);
    tc_vector_copy(s->rhs.width, point, s->next);
    for (int i = 0; i < s->rhs.model->states; i++)
        if (fabs(point[i]) <= 2 * resolution * fabs(tc_piece_slope(trial, i, s->time + length)))
            s->next[i] = 0;
    for (int i = 0; i < s->rhs.width; i++)
        tc_quartic_cut(trial->c[i], length / trial->length);
    trial->length = length;
}

static void swap(double **a, double **b)
{
    double *kept = *a;
    *a = *b;
    *b = kept;
}

void tc_stepper_accept(tc_stepper *s, double end)
{
    s->time = end;
    s->rhs.past.end++;
    swap(&s->y, &s->next);
    swap(&s->slopes[0], &s->slopes[TC_STAGES - 1]);
    for (int i = 0; i < s->rhs.model->states; i++)
        if (s->y[i] == 0)
            s->last_zero[i] = end;
    if (s->rhs.varying > 0)
        tc_lags_keep_longest(&s->rhs, s->rhs.lags);
}
