/* The discrete QR method for Lyapunov exponents. The tangents V are factored as V = Q R from time
 * to time, and replaced by Q. Exponent k is the sum of log R[k][k], divided by the time.
 *
 * Each tangent is sampled so that the dot product of two samples is their inner product. R is that
 * of the samples, and Q = V R^-1 is applied to the coefficients of every stored piece. */
#include "simulation/lyapunov/tangents.h"

#include <assert.h>
#include <limits.h>

#include "base/random.h"

/* A tangent depends on those before it if only this fraction of it is orthogonal to them. */
static const double DEPENDENT = 1e-12;

/* The nodes of the two-point Gauss rule on [0, 1] are 1/2 +- 1/sqrt(12). */
static const double GAUSS_OFFSET = 0.28867513459481287;

enum { SPARE_KNOTS = 2 };

/* Cubics through random knots, more of them than there are tangents: so the tangents are
 * independent, and have a component along every mode. */
static tc_status seed(tc_stepper *s)
{
    tc_rhs *rhs = &s->rhs;
    int n = rhs->model->states;
    int pieces = rhs->longest_delay > 0 ? rhs->tangents + SPARE_KNOTS : 0;
    tc_random random = {0};
    for (int i = n; i < rhs->width; i++)
        s->y[i] = s->scale[i % n] * tc_random_uniform(&random, -1, 1);
    for (int k = 0; k < pieces; k++) {
        tc_piece *piece = tc_past_new_piece(&rhs->past);
        if (!piece)
            return TC_NO_MEMORY;
        piece->length = rhs->longest_delay / pieces;
        piece->start = (k - pieces) * piece->length;
        for (int i = n; i < rhs->width; i++) {
            double rise = s->scale[i % n] * tc_random_uniform(&random, -1, 1) - s->y[i];
            memcpy(piece->c[i], (double[TC_PIECE_TERMS]){s->y[i], 0, 3 * rise, -2 * rise, 0},
                   sizeof piece->c[i]);
            s->y[i] += rise;
        }
        rhs->past.end++;
    }
    return TC_OK;
}

tc_status tc_tangents_init(tc_tangents *t, tc_stepper *stepper)
{
    const tc_rhs *rhs = &stepper->rhs;
    const tc_model *model = rhs->model;
    tc_arena *arena = rhs->past.arena;
    assert(stepper->time == 0 && rhs->tangents > 0);
    *t = (tc_tangents){.stepper = stepper,
                       .windows = TC_NEW(arena, double, model->states),
                       .triangle = TC_NEW(arena, double, rhs->tangents * rhs->tangents)};
    if (arena->failed)
        return TC_NO_MEMORY;
    for (int k = 0; k < model->arguments; k++) {
        tc_argument argument = model->argument_list[k];
        t->windows[argument.state] =
            tc_max(t->windows[argument.state], rhs->lags[argument.term].longest);
    }
    return seed(stepper);
}

/* Two Gauss points in the part of the piece that lies in the state's window. */
static void sample_piece(tc_tangents *t, const tc_piece *piece, int state)
{
    const tc_stepper *s = t->stepper;
    int n = s->rhs.model->states;
    double first = tc_max((s->time - piece->start - t->windows[state]) / piece->length, 0);
    if (first >= 1)
        return;
    double weight = sqrt((1 - first) * piece->length / t->windows[state] / 2) / s->scale[state];
    for (int side = -1; side <= 1; side += 2) {
        double u = first + (1 - first) * (0.5 + side * GAUSS_OFFSET);
        double *row = t->samples + t->sample_count++ * s->rhs.tangents;
        for (int k = 0; k < s->rhs.tangents; k++)
            row[k] = weight * tc_quartic(piece->c[state + (k + 1) * n], u);
    }
}

static tc_status sample(tc_tangents *t)
{
    const tc_stepper *s = t->stepper;
    const tc_past *past = &s->rhs.past;
    int n = s->rhs.model->states;
    int count = s->rhs.tangents;
    long most = (1 + 2 * (past->end - past->first)) * n * count;
    if (most > INT_MAX || !TC_RESERVE(past->arena, t->samples, t->sample_capacity, (int)most))
        return TC_NO_MEMORY;
    for (int i = 0; i < n; i++)
        for (int k = 0; k < count; k++)
            t->samples[i * count + k] = s->y[i + (k + 1) * n] / s->scale[i];
    t->sample_count = n;
    for (int i = 0; i < n; i++)
        for (long k = past->first; t->windows[i] > 0 && k < past->end; k++)
            sample_piece(t, tc_past_piece(past, k), i);
    return TC_OK;
}

/* Modified Gram-Schmidt, which gives R as accurately as Householder's method. With so few columns
 * it is faster than LAPACK's dgelq2. Returns the number of leading columns that are independent. */
static int factor(tc_tangents *t, int count)
{
    const double *end = t->samples + t->sample_count * count;
    for (int k = 0; k < count; k++) {
        double *r = t->triangle + k * count;
        tc_vector_zero(count, r);
        for (const double *row = t->samples; row < end; row += count)
            for (int j = k; j < count; j++)
                r[j] += row[k] * row[j];
        double norm = sqrt(r[k]);
        double whole = norm;
        for (int j = 0; j < k; j++)
            whole += fabs(t->triangle[j * count + k]);
        if (!(norm > DEPENDENT * whole))
            return k;
        for (int j = k; j < count; j++)
            r[j] /= norm;
        for (double *row = t->samples; row < end; row += count) {
            double q = row[k] / norm;
            for (int j = k + 1; j < count; j++)
                row[j] -= q * r[j];
        }
    }
    return count;
}

/* V = V R^-1 for `count` vectors of `size` numbers, one after another. R has rows of `stride`. */
static void divide(double *v, int size, int count, const double *r, int stride)
{
    for (int k = 0; k < count; k++) {
        double *column = v + k * size;
        double inverse = 1 / r[k * stride + k];
        for (int j = 0; j < k; j++)
            for (int i = 0; i < size; i++)
                column[i] -= r[j * stride + k] * v[j * size + i];
        for (int i = 0; i < size; i++)
            column[i] *= inverse;
    }
}

tc_status tc_tangents_orthonormalize(tc_tangents *t, double *growth)
{
    tc_stepper *s = t->stepper;
    tc_rhs *rhs = &s->rhs;
    int n = rhs->model->states;
    int count = rhs->tangents;
    TC_TRY(sample(t));
    int kept = factor(t, count);
    for (int k = 0; k < kept; k++)
        growth[k] = log(t->triangle[k * count + k]);
    divide(s->y + n, n, kept, t->triangle, count);
    divide(s->slopes[0] + n, n, kept, t->triangle, count);
    for (long k = rhs->past.first; k < rhs->past.end; k++)
        divide((double *)(tc_past_piece(&rhs->past, k)->c + n), n * TC_PIECE_TERMS, kept,
               t->triangle, count);
    tc_lags_drop_tangents(rhs, kept);
    return TC_OK;
}
