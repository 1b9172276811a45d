/* Counting roots by the argument principle, along the line Re lambda = r:
 *
 *     count = n / 2 - (the change in arg det Delta(r + i w), as w goes from 0 to infinity) / pi.
 *
 * No turn of the argument can hide within a step. With X = Delta^-1 at its start, a step of h
 * multiplies Delta by I + E, where
 *
 *     |E|_F <= h |X|_F + sum |X Mk|_F bk min(2, h dk),
 *
 * where dk is the longest lag of a term, and bk its operator's bound on the line.
 * While that is at most 0.9, log det(I + E) is within 1.41 < pi of trace E.
 *
 * proof/winding.c is the rigorous copy of this count, and sweep/fast/quasipolynomial.c the copy for
 * a scalar function. tests/proof/test_prover.c and tests/sweep/test_sweep_cells.c hold them to it.
 */
#include "spectrum/spectrum.h"

static const double LARGEST_CHANGE = 0.9;
static const double MOST_ROUNDING_ERROR = 0.02; /* relative, of det at a sample */
static const double WEAK_GAIN = 0.25;           /* see step_limit */
static const double SMALL_CHANGE = 0.5;         /* relative, of det; likewise */
static const double EFFORT = 3e9;               /* operations, before a count gives up */

typedef struct sample {
    double frequency;
    tc_evaluation at;
    tc_complex trace; /* of X */
    double norm;      /* |X|_F */
} sample;

/* gains[k] = |X Mk|_F bk, and term_weights[k] = trace(X Mk). */
static void measure_terms(tc_spectrum *w)
{
    const tc_characteristic *delta = w->delta;
    const tc_coefficient *end = delta->coefficients + delta->count;
    int n = delta->states;
    for (int k = 0; k < delta->terms; k++)
        w->term_weights[k] = w->gains[k] = 0;
    for (const tc_coefficient *c = delta->coefficients, *next = c; c < end; c = next) {
        while (next < end && next->term == c->term && next->column == c->column)
            next++;
        for (int i = 0; c->term > 0 && i < n; i++) {
            tc_complex sum = 0;
            for (const tc_coefficient *e = c; e < next; e++)
                sum += delta->inverse[i + n * e->row] * e->value;
            w->gains[c->term] += tc_abs_squared(sum);
            if (i == c->column)
                w->term_weights[c->term] += sum;
        }
    }
    for (int k = 1; k < delta->terms; k++)
        w->gains[k] = sqrt(w->gains[k]) * w->bounds[k];
}

static sample take_sample(tc_spectrum *w, double line, double frequency)
{
    int n = w->delta->states;
    sample s = {frequency, tc_characteristic_evaluate(w->delta, tc_complex_of(line, frequency)), 0,
                0};
    for (int k = 0; k < n * n; k++)
        s.norm += tc_abs_squared(w->delta->inverse[k]);
    s.norm = sqrt(s.norm);
    for (int i = 0; i < n; i++)
        s.trace += w->delta->inverse[i + n * i];
    measure_terms(w);
    return s;
}

/* The bound on |E| is concave and piecewise linear in h, so Newton's method climbs to the largest
 * safe step from below. */
static double safe_step(const tc_spectrum *w, const sample *s)
{
    const double *delays = w->delta->longest_lags;
    double h = 0;
    for (int round = 0; round < 3; round++) {
        double level = 0;
        double slope = s->norm;
        for (int k = 1; k < w->delta->terms; k++) {
            if (h * delays[k] < 2)
                slope += w->gains[k] * delays[k];
            else
                level += 2 * w->gains[k];
        }
        h = (LARGEST_CHANGE - level) / slope;
    }
    return h;
}

/* Im trace E, which picks the branch of the measured change in arg det. For n <= 4, |E|_F <= 0.9
 * keeps that change below pi, so none is needed. */
static double forecast_turn(const tc_spectrum *w, const sample *s, double line, double h)
{
    if (w->delta->states <= 4)
        return 0;
    double turn = h * creal(s->trace);
    for (int k = 1; k < w->delta->terms; k++) {
        tc_complex change =
            w->gains[k] == 0
                ? 0
                : tc_term_transfer(w->delta->system, k, tc_complex_of(line, s->frequency + h))
                          .value -
                      w->delta->transfers[k].value;
        turn -= cimag(tc_times(w->term_weights[k], change));
    }
    return turn;
}

/* The change in arg det Delta from here to infinity. With A = sum Mk gk, Delta = lambda (I - A /
 * lambda). The first factor adds n (pi/2 - arg lambda). The second has the argument -Im trace(A /
 * lambda), to first order, which returns to 0; so it adds about Im trace(lambda X). */
static double remaining_turn(const sample *s, double line, int n)
{
    tc_complex lambda = tc_complex_of(line, s->frequency);
    return n * (TC_PI / 2 - carg(lambda)) + cimag(lambda * s->trace);
}

/* A root near the line shows as a peak of |det'/det|, and Newton's step points at it. */
static bool leave_seed(tc_spectrum *w, const sample *s, double line)
{
    if (!TC_RESERVE(w->arena, w->seeds, w->seed_capacity, w->seed_count + 1))
        return false;
    w->seeds[w->seed_count++] = tc_complex_of(line, s->frequency) - 1 / s->at.log_slope;
    return true;
}

/* How far the system may move along its rates before a root from behind the line could reach the
 * axis, as seen from one sample. Either det Delta changes there by less than half, or the sample
 * lies beside a root, whose velocity is -log_rate / log_slope. Where the delayed terms are too weak
 * to make a root in any phase, the turning of their phases does not count. */
static double step_limit(const tc_spectrum *w, const sample *s, double line)
{
    double gain = 0;
    tc_complex turning = 0;
    for (int k = 1; k < w->delta->terms; k++) {
        gain += w->gains[k];
        turning += tc_times(w->term_weights[k], w->delta->transfers[k].rate);
    }
    tc_complex rate = s->at.log_rate;
    if (gain < WEAK_GAIN)
        rate += turning;
    if (tc_abs1(rate) * w->step_limit <= SMALL_CHANGE)
        return INFINITY;
    return tc_max(-line / tc_root_approach(rate / s->at.log_slope), SMALL_CHANGE / tc_abs1(rate));
}

tc_status tc_spectrum_count(tc_spectrum *w, double line, int *count)
{
    assert(w->delta->system);
    if (w->too_wide)
        return TC_TOO_LARGE;
    double n = w->delta->states;
    bool stiff = tc_characteristic_balance(w->delta, line);
    double balanced_at = 1 / w->delta->longest_delay;
    double top = (2 + 2 * sqrt(n)) * tc_characteristic_radius(w->delta, line);
    double steps_left = 100 * n + EFFORT / tc_characteristic_cost(w->delta);
    tc_vector_copy(w->delta->terms, w->delta->weights, w->bounds); /* as the radius left them */
    double turn = 0;
    bool rising = true;
    w->seed_count = 0;
    w->step_limit = INFINITY;
    sample here = take_sample(w, line, 0);
    while (here.at.rounding_error < MOST_ROUNDING_ERROR && here.frequency <= top) {
        if (--steps_left < 0 || w->delta->evaluations > w->delta->most_evaluations)
            return TC_TOO_LARGE;
        if (stiff && here.frequency > 4 * balanced_at) {
            balanced_at = here.frequency;
            stiff = tc_characteristic_balance(w->delta, tc_complex_of(line, balanced_at));
            here = take_sample(w, line, balanced_at);
        }
        w->step_limit = tc_min(step_limit(w, &here, line), w->step_limit);
        double h = safe_step(w, &here);
        double forecast = forecast_turn(w, &here, line, h);
        sample next = take_sample(w, line, here.frequency + h);
        double measured = carg(tc_times(next.at.determinant, conj(here.at.determinant)));
        turn += measured + 2 * TC_PI * round((forecast - measured) / (2 * TC_PI));
        bool falling = tc_abs_squared(next.at.log_slope) < tc_abs_squared(here.at.log_slope);
        if (rising && falling && !leave_seed(w, &here, line))
            return TC_NO_MEMORY;
        rising = !falling;
        here = next;
    }
    double roots = n / 2 - (turn + remaining_turn(&here, line, (int)n)) / TC_PI;
    if (!(here.at.rounding_error < MOST_ROUNDING_ERROR && fabs(roots - round(roots)) < 0.25 &&
          roots > -0.5))
        return TC_UNCERTAIN;
    *count = (int)lround(roots);
    return TC_OK;
}
