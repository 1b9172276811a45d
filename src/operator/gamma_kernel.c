/* The mean of x(t - s) under the gamma distribution of s with a given mean and shape. With the
 * scale theta = mean / shape,
 *
 *     g(lambda) = (1 + lambda theta)^-shape,
 *
 * which has a pole or a branch point at -1 / theta. */
#include "operator/ball_operator.h"

#include <gsl/gsl_sf_gamma.h>

enum { MEAN, SHAPE };

static double margin(const double *gamma)
{
    bool usable = isfinite(gamma[MEAN] + gamma[SHAPE]) && gamma[SHAPE] != 0;
    return usable ? tc_min(gamma[MEAN], gamma[SHAPE]) : NAN;
}

/* log(1 + z), which keeps its digits for small z, as a large shape needs. */
static tc_complex log_one_plus(tc_complex z)
{
    if (tc_abs1(z) > 0.5)
        return clog(1 + z);
    return tc_complex_of(log1p(2 * creal(z) + tc_abs_squared(z)) / 2, carg(1 + z));
}

static tc_transfer transfer(const double *gamma, const double *rates, tc_complex lambda)
{
    tc_complex z = lambda * (gamma[MEAN] / gamma[SHAPE]);
    tc_complex logarithm = log_one_plus(z);
    tc_complex g = tc_exp(-gamma[SHAPE] * logarithm);
    tc_complex next = g / (1 + z);
    return (tc_transfer){g, -gamma[MEAN] * next,
                         rates[SHAPE] * (z * next - logarithm * g) - rates[MEAN] * lambda * next};
}

/* |1 + lambda theta|^2 = 1 + 2 theta Re lambda + theta^2 |lambda|^2. */
static tc_bounds bounds(const double *gamma, tc_region region)
{
    if (gamma[MEAN] == 0)
        return (tc_bounds){1, 0};
    double scale = gamma[MEAN] / gamma[SHAPE];
    if (region.line * scale <= -1)
        return (tc_bounds){INFINITY, INFINITY};
    double modulus = scale * tc_max(region.near, fabs(region.line));
    double logarithm = log1p(2 * scale * region.line + modulus * modulus) / 2;
    return (tc_bounds){exp(-gamma[SHAPE] * logarithm),
                       gamma[MEAN] * exp(-(gamma[SHAPE] + 1) * logarithm)};
}

static tc_lags lags(const double *gamma, const double *rates)
{
    return (tc_lags){gamma[MEAN], fabs(rates[MEAN]), gamma[MEAN], rates[MEAN]};
}

static double abscissa(const double *gamma)
{
    return -gamma[SHAPE] / fabs(gamma[MEAN]);
}

/* Stirling's formula is divided out of Gamma(shape), so that nothing overflows or cancels. */
static double density(const double *gamma, double lag)
{
    double k = gamma[SHAPE];
    double r = lag / gamma[MEAN];
    return sqrt(k / (2 * TC_PI)) / gsl_sf_gammastar(k) * exp(k * (log(r) - (r - 1))) / lag;
}

/* By Chernoff's bound, the mass beyond r times the mean is at most exp(-shape (r - 1 - log r)).
 * The range ends where that is a rounding error; above the mean, Newton's method finds the place.
 */
static void range(const double *gamma, double *from, double *to)
{
    double level = -log(DBL_EPSILON) / gamma[SHAPE];
    double r = 1 + level + sqrt(2 * level);
    for (int k = 0; k < 3 && r > 1; k++)
        r -= (r - 1 - log(r) - level) / (1 - 1 / r);
    *from = gamma[MEAN] * tc_max(1 - sqrt(2 * level), 0);
    *to = gamma[MEAN] * r;
}

const tc_operator tc_gamma_kernel = {
    .name = "gamma_delay",
    .usage = "gamma_delay(x, mean, shape)",
    .operand = "kernel",
    .requirement = "gamma_delay(x, mean, shape) needs a finite mean >= 0 and a finite shape > 0",
    .operands = 2,
    .lag_operands = 1,
    .margin = margin,
    .transfer = transfer,
    .bounds = bounds,
    .lags = lags,
    .density = density,
    .range = range,
    .abscissa = abscissa,
    .ball = &tc_ball_gamma_kernel,
};
