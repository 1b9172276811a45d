/* The kernel of the fractional integral is a mixture of exponentials:
 *
 *     t^(q-1) / Gamma(q) = (sin(pi q) / pi) times the integral over all s of e^((1-q) s - e^s t).
 *
 * The trapezoidal rule with the spacing D has a relative error of about exp(-pi^2 / D). So some
 * hundred exponentials serve, and the integral of a function against each is updated exactly from
 * step to step. Those that hardly decay during the run are merged. */
#include "simulation/integrator/power_memory.h"

/* Below this z, the moments of exp(-z (1 - u)) come from a series of so many terms. */
static const double SERIES_BELOW = 2;
enum { SERIES_TERMS = 24 };

/* The merged rates are a geometric series. The rates 0 and `lowest` take their place, with the
 * same total weight and the same mean. */
static void set_weights(tc_power_memory *m, int function, double order, double spacing)
{
    double factor = spacing * sin(TC_PI * tc_min(order, 1 - order)) / TC_PI;
    double *weights = m->weights + function;
    for (int j = 1; j < m->count; j++)
        weights[j * m->width] = factor * pow(m->rates[j], 1 - order);
    double lowest = weights[m->width];
    double moved = lowest / expm1((2 - order) * spacing);
    weights[0] = lowest / expm1((1 - order) * spacing) - moved;
    weights[m->width] += moved;
}

tc_status tc_power_memory_init(tc_power_memory *m, int width, const double *orders, double shortest,
                               double longest, double tolerance, tc_arena *arena)
{
    double digits = -log(tolerance);
    double spacing = TC_PI * TC_PI / (digits + 3);
    double lowest = sqrt(tolerance) / longest;
    int count = 2 + (int)ceil((log(digits / shortest) - log(lowest)) / spacing);
    *m =
        (tc_power_memory){width, count, TC_NEW(arena, double, count),
                          TC_NEW(arena, double, count *width), TC_NEW(arena, double, count *width)};
    if (arena->failed)
        return TC_NO_MEMORY;
    for (int j = 1; j < count; j++)
        m->rates[j] = lowest * exp((j - 1) * spacing);
    for (int i = 0; i < width; i++)
        if (orders[i] > 0 && orders[i] < 1)
            set_weights(m, i, orders[i], spacing);
    return TC_OK;
}

void tc_power_memory_read(const tc_power_memory *m, double offset, double *integrals)
{
    tc_vector_zero(m->width, integrals);
    for (int j = 0; j < m->count && m->rates[j] * offset < -log(DBL_EPSILON); j++) {
        double decay = exp(-m->rates[j] * offset);
        for (int i = 0; i < m->width; i++)
            integrals[i] += decay * m->weights[j * m->width + i] * m->sums[j * m->width + i];
    }
}

/* The integrals of exp(-z (1 - u)) u^k over 0 <= u <= 1 obey z m_k = 1 - k m_(k-1). That is stable
 * upwards for large z, and downwards for small z. */
static void find_moments(double z, double *moments)
{
    enum { LAST = TC_PIECE_TERMS - 1 };
    if (z >= SERIES_BELOW) {
        moments[0] = -expm1(-z) / z;
        for (int k = 1; k <= LAST; k++)
            moments[k] = (1 - k * moments[k - 1]) / z;
        return;
    }
    double term = moments[LAST] = 1.0 / (LAST + 1);
    for (int k = 1; k < SERIES_TERMS && fabs(term) > DBL_EPSILON / 64; k++)
        moments[LAST] += term *= -z / (LAST + 1 + k);
    for (int k = LAST; k > 0; k--)
        moments[k - 1] = (1 - z * moments[k]) / k;
}

void tc_power_memory_add(tc_power_memory *m, double length, double (*c)[TC_PIECE_TERMS])
{
    for (int j = 0; j < m->count; j++) {
        double moments[TC_PIECE_TERMS];
        double z = m->rates[j] * length;
        find_moments(z, moments);
        for (int i = 0; i < m->width; i++) {
            double *sum = &m->sums[j * m->width + i];
            *sum += length * tc_vector_dot(TC_PIECE_TERMS, moments, c[i]) - z * moments[0] * *sum;
        }
    }
}
