/* x(t - d), for which g(lambda) = exp(-lambda d). The present state is the case d = 0. */
#include "operator/ball_operator.h"

/* Just under pi / 2. An arc with a larger half angle is enclosed in the unit disc. */
static const double LARGEST_HALF_ANGLE = 1.57;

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

static tc_bounds bounds(const double *delay, tc_region region)
{
    double largest = *delay == 0 ? 1 : exp(-region.line * *delay);
    return (tc_bounds){largest, *delay * largest};
}

static int quadrature(const double *delay, int most, double *nodes, double *weights)
{
    (void)most;
    nodes[0] = *delay;
    weights[0] = 1;
    return 1;
}

static void ball_value(acb_t g, arb_srcptr delay, const arb_t omega, slong bits)
{
    arb_mul(acb_realref(g), omega, delay, bits);
    arb_sin_cos(acb_imagref(g), acb_realref(g), acb_realref(g), bits);
    acb_conj(g, g);
}

static void ball_derivatives(acb_t slope, acb_t rate, arb_srcptr delay, arb_srcptr delay_rate,
                             const arb_t omega, slong bits)
{
    ball_value(slope, delay, omega, bits);
    acb_neg(slope, slope);
    acb_mul_onei(rate, slope);
    acb_mul_arb(rate, rate, omega, bits);
    acb_mul_arb(rate, rate, delay_rate, bits);
    acb_mul_arb(slope, slope, delay, bits);
}

/* The values fill an arc of the unit circle. One of half angle a < pi / 2 lies within sin a of the
 * middle of its chord, and a longer one needs the unit disc. So a delayed term that is too weak to
 * matter is dismissed at once, however fast it turns. */
static double ball_disc(acb_t centre, mag_t radius, arb_srcptr delay, const arb_t omega, slong bits)
{
    arb_t angle;
    arb_t sine;
    arb_t cosine;
    arb_init(angle);
    arb_init(sine);
    arb_init(cosine);
    arb_mul(angle, omega, delay, bits);
    acb_zero(centre);
    mag_one(radius);
    if (mag_get_d(arb_radref(angle)) < LARGEST_HALF_ANGLE) {
        arb_get_rad_arb(sine, angle);
        arb_sin_cos(sine, cosine, sine, bits);
        arb_get_mag(radius, sine);
        arb_get_mid_arb(angle, angle);
        arb_sin_cos(acb_imagref(centre), acb_realref(centre), angle, bits);
        acb_conj(centre, centre);
        acb_mul_arb(centre, centre, cosine, bits);
    }
    arb_clear(angle);
    arb_clear(sine);
    arb_clear(cosine);
    double by_omega =
        mag_get_d(arb_radref(omega)) * fabs(arf_get_d(arb_midref(delay), ARF_RND_DOWN));
    double by_delay =
        mag_get_d(arb_radref(delay)) * fabs(arf_get_d(arb_midref(omega), ARF_RND_DOWN));
    return by_delay > 0 ? by_omega / (by_omega + by_delay) : 1;
}

const tc_operator tc_discrete_delay = {
    .usage = "x(t - d)",
    .operand = "delay",
    .requirement = "a delay cannot be negative or infinite. Write x(t - d), and keep d >= 0",
    .operands = 1,
    .lag_operands = 1,
    .margin = margin,
    .transfer = transfer,
    .bounds = bounds,
    .lags = lags,
    .quadrature = quadrature,
    .ball = &(const tc_ball_operator){ball_value, ball_derivatives, ball_disc},
};
