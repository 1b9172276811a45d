/* The method of batch means. An exponent is the slope of the logarithmic growth S(t) of a tangent.
 * The run is cut into blocks of length L, in which S has the means S_b. The estimate is the mean of
 * the rates r_b = (S_(b+1) - S_b) / L, and for B rates its standard error is sd(r) sqrt(3 / (2 B)).
 */
#include "simulation/lyapunov/exponents.h"

#include <assert.h>
#include <stdlib.h>

#include <gsl/gsl_statistics_double.h>

enum { RATES = TC_GROWTH_BLOCKS - 1, HALF = RATES / 2 };

/* Student's t at 95%, for the 17 or so degrees of freedom of the correlated rates. */
static const double STUDENT = 2.11;

/* The variance of the mean of the rates, over what it would be if they were independent. */
static const double CORRELATION = 1.5;

/* An exponent drifts if its halves differ from it by this many standard errors. */
static const double DRIFT = 4;

/* Of a clear drift, what may be left in the mean: 2.3 times as much if it fades like 1/t from T/10
 * to T, and a little more with the bias of the steps. */
static const double SLOW_FADING = 3;

/* At a centre a tangent grows like t, though the exponent is zero. Growth up to this power of t is
 * no sign of chaos. */
static const double HIGHEST_POWER = 2;

static const double NEGLIGIBLE = 1e-3; /* a drift, beside the largest |exponent| */

tc_status tc_growth_init(tc_growth *growth, int count, double from, double to, tc_arena *arena)
{
    *growth = (tc_growth){count,
                          from,
                          to,
                          from,
                          TC_NEW(arena, double, count),
                          TC_NEW(arena, double, count *TC_GROWTH_BLOCKS)};
    return tc_arena_status(arena);
}

void tc_growth_add(tc_growth *g, double time, const double *amounts)
{
    assert(time >= g->time);
    double length = (g->to - g->from) / TC_GROWTH_BLOCKS;
    double start = (g->time - g->from) / length;
    double end = (time - g->from) / length;
    for (int block = (int)start; start < end && block < end && block < TC_GROWTH_BLOCKS; block++) {
        double a = tc_max(start, block);
        double b = tc_min(end, block + 1);
        double fraction = ((a + b) / 2 - start) / (end - start);
        for (int k = 0; k < g->count; k++)
            g->means[k * TC_GROWTH_BLOCKS + block] +=
                (b - a) * (g->total[k] + fraction * amounts[k]);
    }
    for (int k = 0; k < g->count; k++)
        g->total[k] += amounts[k];
    g->time = time;
}

/* Rates are taken between the means of S over neighbouring blocks, which averages away the
 * oscillation of S within each cycle. If S is a random walk about its trend, such a rate has 2/3 of
 * the variance of a plain one, and its neighbours' covariance makes up the rest. A slow drift shows
 * as a difference between the halves of the run, and the uncertainty covers that too. */
static tc_exponent estimate(const double *means, double length, double bias)
{
    double rates[RATES];
    for (int b = 0; b < RATES; b++)
        rates[b] = (means[b + 1] - means[b]) / length;
    double first = gsl_stats_mean(rates, 1, HALF);
    double second = gsl_stats_mean(rates + HALF, 1, HALF);
    double error = gsl_stats_sd(rates, 1, RATES) * sqrt(CORRELATION / RATES);
    double late_error = gsl_stats_sd(rates + HALF, 1, HALF) * sqrt(CORRELATION / RATES);
    double drift = fabs(first - second) / 2;
    double spread = drift > STUDENT * late_error ? SLOW_FADING * drift : STUDENT * drift;
    return (tc_exponent){(first + second) / 2, tc_max(STUDENT * error, spread) + bias,
                         drift > DRIFT * late_error && drift > bias};
}

static int compare_downwards(const void *a, const void *b)
{
    return tc_sign(((const tc_exponent *)b)->value - ((const tc_exponent *)a)->value);
}

void tc_growth_exponents(const tc_growth *g, int count, double bias, tc_exponent *exponents)
{
    double length = (g->to - g->from) / TC_GROWTH_BLOCKS;
    double first = g->from + length / 2;
    double last = g->to - length / 2;
    double rate_of_power = HIGHEST_POWER * log(last / first) / (last - first);
    for (int k = 0; k < count; k++) {
        tc_exponent *e = &exponents[k];
        *e = estimate(g->means + k * TC_GROWTH_BLOCKS, length, bias);
        if (e->value < rate_of_power)
            e->uncertainty = tc_max(e->uncertainty, e->value);
    }
    double size = 0;
    for (int k = 0; k < count; k++)
        size = tc_max(size, fabs(exponents[k].value));
    for (int k = 0; k < count; k++)
        exponents[k].drifting &= exponents[k].uncertainty > NEGLIGIBLE * size;
    qsort(exponents, (size_t)count, sizeof *exponents, compare_downwards);
}

double tc_kaplan_yorke(const tc_exponent *exponents, int count, bool all)
{
    double sum = 0;
    for (int j = 0; j < count; j++) {
        double next = tc_exponent_sign(exponents[j]) ? exponents[j].value : 0;
        if (sum + next < 0)
            return j - sum / next;
        sum += next;
    }
    return all ? count : NAN;
}
