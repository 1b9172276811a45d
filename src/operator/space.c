/* Operators in space, on an interval. In a mode of wave number k the Laplacian is the number -k^2.
 * The mean over the interval keeps the uniform mode, k = 0, and removes every other. */
#include "operator/operator.h"

static const char requirement[] = "the domain's length must be positive and finite";

static double margin(const double *wave_number)
{
    return *wave_number != 0 && *wave_number < INFINITY ? 1 / *wave_number : NAN;
}

static tc_transfer laplacian_transfer(const double *k, const double *rate, tc_complex lambda)
{
    (void)lambda;
    return (tc_transfer){-*k * *k, 0, -2 * *k * *rate};
}

static tc_bounds laplacian_bounds(const double *k, tc_region region)
{
    (void)region;
    return (tc_bounds){*k * *k, 0};
}

const tc_operator tc_laplacian = {
    .name = "laplacian",
    .usage = "laplacian(u)",
    .operand = "first wave number",
    .requirement = requirement,
    .operands = 1,
    .gain = TC_GAIN_ZERO,
    .spatial = true,
    .margin = margin,
    .transfer = laplacian_transfer,
    .bounds = laplacian_bounds,
};

static tc_transfer mean_transfer(const double *k, const double *rate, tc_complex lambda)
{
    (void)rate;
    (void)lambda;
    return (tc_transfer){*k == 0, 0, 0};
}

static tc_bounds mean_bounds(const double *k, tc_region region)
{
    (void)region;
    return (tc_bounds){*k == 0, 0};
}

const tc_operator tc_space_mean = {
    .name = "space_mean",
    .usage = "space_mean(u)",
    .operand = "first wave number",
    .requirement = requirement,
    .operands = 1,
    .spatial = true,
    .margin = margin,
    .transfer = mean_transfer,
    .bounds = mean_bounds,
};
