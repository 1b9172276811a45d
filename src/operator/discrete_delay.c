/* x(t - d), for which g(lambda) = exp(-lambda d). The present state is the case d = 0. */
#include "operator/operator.h"

static double margin(const double *delay)
{
    return *delay < INFINITY ? *delay : NAN;
}

static tc_transfer transfer(const double *delay, const double *rate, tc_complex lambda)
{
    tc_complex g = *delay == 0 ? 1 : tc_exp(-*delay * lambda);
    return (tc_transfer){g, -*delay * g, -*rate * tc_times(lambda, g)};
}

static tc_lags lags(const double *delay, const double *rate)
{
    return (tc_lags){*delay, fabs(*rate), *delay, *rate};
}

static double bound(const double *delay, double line)
{
    return *delay == 0 ? 1 : exp(-line * *delay);
}

static int quadrature(const double *delay, int most, double *nodes, double *weights)
{
    (void)most;
    nodes[0] = *delay;
    weights[0] = 1;
    return 1;
}

const tc_operator tc_discrete_delay = {
    .usage = "x(t - d)",
    .requirement = "a delay cannot be negative or infinite. Write x(t - d), and keep d >= 0",
    .operands = 1,
    .margin = margin,
    .transfer = transfer,
    .lags = lags,
    .bound = bound,
    .quadrature = quadrature,
};
