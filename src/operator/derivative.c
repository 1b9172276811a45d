/* Derivatives in time. That of order p has g(lambda) = lambda^p, on the principal sheet. The first
 * derivative makes a neutral term when a delay follows it, and Caputo's, of order in (0, 1], stands
 * on the left of a fractional equation. A characteristic equation may have any power of lambda. */
#include "operator/ball_operator.h"

static tc_transfer transfer(const double *order, const double *rate, tc_complex lambda)
{
    if (lambda == 0)
        return (tc_transfer){*order == 0, *order == 0 ? 0 : *order * pow(0, *order - 1), 0};
    double modulus = cabs(lambda);
    tc_complex logarithm = tc_complex_of(log(modulus), carg(lambda));
    tc_complex g = *order == 1 ? lambda : tc_exp(*order * logarithm);
    return (tc_transfer){g, *order * tc_times(g, conj(lambda) / modulus) / modulus,
                         *rate * tc_times(logarithm, g)};
}

static tc_bounds bounds(const double *order, tc_region region)
{
    double steepest = *order < 1 ? region.near : region.far;
    return (tc_bounds){pow(region.far, *order),
                       *order == 0 ? 0 : *order * pow(steepest, *order - 1)};
}

static double growth(const double *order)
{
    return *order;
}

static double no_margin(const double *none)
{
    (void)none;
    return INFINITY;
}

static tc_transfer first_transfer(const double *none, const double *rates, tc_complex lambda)
{
    (void)none;
    (void)rates;
    return (tc_transfer){lambda, 1, 0};
}

static tc_bounds first_bounds(const double *none, tc_region region)
{
    (void)none;
    return (tc_bounds){region.far, 1};
}

static double first_growth(const double *none)
{
    (void)none;
    return 1;
}

/* A proof needs this much for the normal form of a state-dependent delay. */
static void first_ball_value(acb_t g, arb_srcptr none, const arb_t omega, slong bits)
{
    (void)none;
    acb_zero(g);
    arb_set_round(acb_imagref(g), omega, bits);
}

const tc_operator tc_derivative = {
    .usage = "x'(t - d)",
    .gain = TC_GAIN_ZERO,
    .margin = no_margin,
    .transfer = first_transfer,
    .bounds = first_bounds,
    .growth = first_growth,
    .ball = &(const tc_ball_operator){.value = first_ball_value},
};

static double power_margin(const double *order)
{
    return *order != 0 && *order < INFINITY ? *order : NAN;
}

static double caputo_margin(const double *order)
{
    return tc_min(1 - *order, power_margin(order));
}

const tc_operator tc_caputo_derivative = {
    .usage = "orders = { x = q; }",
    .operand = "order",
    .requirement =
        "a Caputo order must be above 0 and at most 1. Write an equation of higher order "
        "as a system",
    .operands = 1,
    .gain = TC_GAIN_ZERO,
    .margin = caputo_margin,
    .transfer = transfer,
    .bounds = bounds,
    .growth = growth,
};

const tc_operator tc_power_of_lambda = {
    .usage = "lambda^p",
    .operand = "power",
    .requirement = "a power of lambda must be positive and finite",
    .operands = 1,
    .gain = TC_GAIN_ZERO,
    .margin = power_margin,
    .transfer = transfer,
    .bounds = bounds,
    .growth = growth,
};
