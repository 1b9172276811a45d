/* The mean of x(t - s) over from <= s <= to. With m the middle of that window and h its half-width,
 *
 *     g(lambda) = exp(-lambda m) S(lambda h),        S(z) = sinh(z) / z. */
#include "operator/ball_operator.h"

enum { FROM, TO };

/* S is summed as a series inside this radius, where the difference of exponentials would cancel. */
static const double SERIES_RADIUS = 0.5;
enum { SERIES_TERMS = 9 };

static double middle_of(const double *window)
{
    return (window[FROM] + window[TO]) / 2;
}

static double half_width_of(const double *window)
{
    return (window[TO] - window[FROM]) / 2;
}

static double margin(const double *window)
{
    return isfinite(middle_of(window)) ? tc_min(window[FROM], window[TO] - window[FROM]) : NAN;
}

/* Returns g, and sets *by_z to exp(-lambda m) S'(lambda h). */
static tc_complex evaluate(const double *window, tc_complex lambda, tc_complex *by_z)
{
    tc_complex z = half_width_of(window) * lambda;
    if (tc_abs1(z) > SERIES_RADIUS) {
        tc_complex newest = tc_exp(-window[FROM] * lambda);
        tc_complex oldest = tc_exp(-window[TO] * lambda);
        tc_complex g = (newest - oldest) / (2 * z);
        *by_z = ((newest + oldest) / 2 - g) / z;
        return g;
    }
    tc_complex term = tc_exp(-middle_of(window) * lambda);
    tc_complex g = 0;
    *by_z = 0;
    for (int n = 1; n < 2 * SERIES_TERMS; n += 2) { /* the term is z^(n-1) / n! */
        g += term;
        *by_z += term * z / (n + 2);
        term *= z * z / ((n + 1) * (n + 2));
    }
    return g;
}

static tc_transfer transfer(const double *window, const double *rates, tc_complex lambda)
{
    tc_complex by_z = 0;
    tc_complex g = evaluate(window, lambda, &by_z);
    return (tc_transfer){g, half_width_of(window) * by_z - middle_of(window) * g,
                         lambda * (half_width_of(rates) * by_z - middle_of(rates) * g)};
}

static tc_lags lags(const double *window, const double *rates)
{
    return (tc_lags){window[TO], tc_max(fabs(rates[FROM]), fabs(rates[TO])), middle_of(window),
                     middle_of(rates)};
}

/* |g| is at most its value on the line, and falls as the difference of exponentials over 2 z. */
static tc_bounds bounds(const double *window, tc_region region)
{
    double on_line = creal(evaluate(window, region.line, &(tc_complex){0}));
    double ends = exp(-region.line * window[FROM]) + exp(-region.line * window[TO]);
    return (tc_bounds){tc_min(ends / (2 * half_width_of(window) * region.near), on_line),
                       window[TO] * on_line};
}

/* Fejer's first rule, whose nodes and weights have a closed form. */
static int quadrature(const double *window, int count, double *nodes, double *weights)
{
    for (int k = 0; k < count; k++) {
        double angle = TC_PI * (k + 0.5) / count;
        nodes[k] = middle_of(window) - half_width_of(window) * cos(angle);
        weights[k] = 1.0 / count;
        for (int j = 1; 2 * j <= count; j++)
            weights[k] -= 2 * cos(2 * j * angle) / (4.0 * j * j - 1) / count;
    }
    return count;
}

static double density(const double *window, double lag)
{
    (void)lag;
    return 1 / (window[TO] - window[FROM]);
}

static void range(const double *window, double *from, double *to)
{
    *from = window[FROM];
    *to = window[TO];
}

const tc_operator tc_uniform_kernel = {
    .name = "uniform_delay",
    .usage = "uniform_delay(x, from, to)",
    .operand = "window",
    .requirement = "the window of uniform_delay(x, from, to) must be finite, with 0 <= from <= to",
    .operands = 2,
    .lag_operands = 2,
    .margin = margin,
    .transfer = transfer,
    .bounds = bounds,
    .lags = lags,
    .density = density,
    .range = range,
    .quadrature = quadrature,
    .ball = &tc_ball_uniform_kernel,
};
