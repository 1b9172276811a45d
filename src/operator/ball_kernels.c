/* The kernels in ball arithmetic. A kernel on a window of lags with middle m and width w has
 *
 *     g(i omega) = exp(-i omega m) A(omega w),     A(y) = the integral of W(u) exp(-i y (u - 1/2))
 *
 * over 0 <= u <= 1. Its derivatives need B, the same integral of (u - 1/2) W(u). Both are taken at
 * the middle of the ball y, and widened by a bound on their slopes. */
#include "operator/ball_operator.h"

#ifdef TC_ARB_IN_FLINT
#include <flint/arb_hypgeom.h>
#else
#include <arb_hypgeom.h>
#endif

enum { FROM, TO };
enum { MEAN, SHAPE };
enum { GUARD_BITS = 64 }; /* more than the recurrence for the moments can lose */

/* Sets parts[0] to A(y) and parts[1] to B(y). */
typedef void transform(acb_ptr parts, arb_srcptr operands, const arb_t y, slong bits);

static double middle_of(const arb_t x)
{
    return fabs(arf_get_d(arb_midref(x), ARF_RND_DOWN));
}

static double radius_of(const arb_t x)
{
    return mag_get_d(arb_radref(x));
}

/* A = sinc(y / 2), and B = i A' = -i y 0F1(; 5/2; -y^2 / 16) / 12, whose slope is at most 1/12. */
static void uniform_transform(acb_ptr parts, arb_srcptr window, const arb_t y, slong bits)
{
    (void)window;
    arb_ptr half = _arb_vec_init(3);
    arb_ptr order = half + 1;
    arb_ptr argument = half + 2;
    _acb_vec_zero(parts, 2);
    arb_mul_2exp_si(half, y, -1);
    arb_sinc(acb_realref(parts), half, bits);
    arb_get_mid_arb(half, y);
    arb_set_d(order, 2.5);
    arb_sqr(argument, half, bits);
    arb_div_si(argument, argument, -16, bits);
    arb_hypgeom_0f1(argument, order, argument, 0, bits + GUARD_BITS);
    arb_mul(argument, argument, half, bits);
    arb_add_error_mag(argument, arb_radref(y));
    arb_div_si(acb_imagref(parts + 1), argument, -12, bits);
    _arb_vec_clear(half, 3);
}

/* The integrals In of v^n exp(z v) over -1 <= v <= 1, for n <= last and an imaginary z. They obey
 * z In + n In-1 = exp(z) - (-1)^n exp(-z). That is stable upward for n < |z|. Downward it is stable
 * for larger n, so that it may start far out from the mere bound |In| <= 1. */
static void find_moments(acb_ptr moments, int last, const acb_t z, slong bits)
{
    acb_ptr ends = _acb_vec_init(3); /* the right side for even and for odd n */
    acb_ptr now = ends + 2;
    double size = middle_of(acb_imagref(z));
    arb_sin_cos(acb_imagref(ends), acb_realref(ends + 1), acb_imagref(z), bits);
    _acb_vec_scalar_mul_2exp_si(ends, ends, 2, 1);
    int start = last;
    for (double gain = 0; size <= last && gain < (double)bits;)
        gain += log2(++start / size);
    if (start > last) {
        mag_one(arb_radref(acb_realref(now)));
        mag_one(arb_radref(acb_imagref(now)));
    }
    for (int n = start; start > last && n > 0; n--) {
        acb_mul(now, now, z, bits);
        acb_sub(now, ends + n % 2, now, bits);
        acb_div_ui(now, now, (ulong)n, bits);
        if (n <= last + 1)
            acb_set(moments + n - 1, now);
    }
    for (int n = 0; start == last && n <= last; n++) {
        acb_mul_si(now, now, -n, bits);
        acb_add(now, now, ends + n % 2, bits);
        acb_div(now, now, z, bits);
        acb_set(moments + n, now);
    }
    _acb_vec_clear(ends, 3);
}

/* On a panel u = 1/2 + c + h v, with `half_width` h and `centre` c. */
static void add_panel(acb_ptr parts, arb_srcptr coefficients, int terms, acb_srcptr moments,
                      const arb_t y, double centre, double half_width, slong bits)
{
    acb_ptr sums = _acb_vec_init(4);
    acb_ptr turn = sums + 2;
    acb_ptr number = sums + 3;
    for (int n = 0; n < terms; n++) {
        acb_addmul_arb(sums, moments + n, coefficients + n, bits);
        acb_addmul_arb(sums + 1, moments + n + 1, coefficients + n, bits);
    }
    acb_set_d(number, centre);
    tc_discrete_delay.ball->value(turn, acb_realref(number), y, bits);
    acb_mul(number, number, sums, bits);
    acb_swap(number, sums + 1);
    acb_mul_2exp_si(number, number, ilogb(half_width));
    acb_add(sums + 1, sums + 1, number, bits);
    acb_mul_2exp_si(turn, turn, ilogb(half_width));
    acb_addmul(parts, sums, turn, bits);
    acb_addmul(parts + 1, sums + 1, turn, bits);
    _acb_vec_clear(sums, 4);
}

static void table_transform(acb_ptr parts, arb_srcptr table, const arb_t y, slong bits)
{
    int panels = (int)middle_of(table + TC_BALL_PANELS);
    int terms = (int)middle_of(table + TC_BALL_TERMS);
    double half_width = 0.5 / panels;
    acb_ptr z = _acb_vec_init(terms + 3);
    acb_ptr moments = z + 2;
    arb_ptr middle = acb_realref(z + 1);
    arb_ptr error = acb_imagref(z + 1);
    arb_get_mid_arb(middle, y);
    arb_mul_2exp_si(acb_imagref(z), middle, ilogb(half_width));
    acb_conj(z, z);
    find_moments(moments, terms, z, bits + GUARD_BITS);
    _acb_vec_zero(parts, 2);
    for (int k = 0; k < panels; k++)
        add_panel(parts, table + TC_BALL_COEFFICIENTS + k * terms, terms, moments, middle,
                  (2 * k + 1) * half_width - 0.5, half_width, bits);
    arb_get_rad_arb(error, y);
    arb_mul(error, error, table + TC_BALL_MODULUS, bits);
    arb_mul_2exp_si(error, error, -1);
    arb_add(error, error, table + TC_BALL_ERROR, bits);
    for (int k = 0; k < 2; k++) {
        acb_add_error_arb(parts + k, error);
        arb_mul_2exp_si(error, error, -1);
    }
    _acb_vec_clear(z, terms + 3);
}

/* Sets shape[0] to the middle of the window, and shape[1] to its width. */
static void measure(arb_ptr shape, arb_srcptr window, slong bits)
{
    arb_add(shape, window + FROM, window + TO, bits);
    arb_mul_2exp_si(shape, shape, -1);
    arb_sub(shape + 1, window + TO, window + FROM, bits);
}

/* A and B for the density of `table` on the window of `operands`, times exp(-i omega m). */
static void turned_parts(transform *of, acb_ptr parts, arb_srcptr operands, arb_srcptr table,
                         const arb_t omega, slong bits)
{
    acb_ptr turn = _acb_vec_init(1);
    arb_ptr shape = _arb_vec_init(2);
    measure(shape, operands, bits);
    arb_mul(shape + 1, shape + 1, omega, bits);
    of(parts, table, shape + 1, bits);
    tc_discrete_delay.ball->value(turn, shape, omega, bits);
    _acb_vec_scalar_mul(parts, parts, 2, turn, bits);
    _acb_vec_clear(turn, 1);
    _arb_vec_clear(shape, 2);
}

static void window_value(transform *of, acb_t g, arb_srcptr operands, arb_srcptr table,
                         const arb_t omega, slong bits)
{
    acb_ptr parts = _acb_vec_init(2);
    turned_parts(of, parts, operands, table, omega, bits);
    acb_swap(g, parts);
    _acb_vec_clear(parts, 2);
}

/* Apart from the turn, dg/dlambda = -(m A + w B), and the window's motion gives -i omega (m' A +
 * w' B). */
static void window_derivatives(transform *of, acb_t slope, acb_t rate, arb_srcptr operands,
                               arb_srcptr rates, const arb_t omega, slong bits)
{
    acb_ptr parts = _acb_vec_init(2);
    arb_ptr shape = _arb_vec_init(2);
    turned_parts(of, parts, operands, operands, omega, bits);
    for (int k = 0; k < 2; k++) {
        acb_ptr result = k ? rate : slope;
        measure(shape, k ? rates : operands, bits);
        acb_mul_arb(result, parts, shape, bits);
        acb_addmul_arb(result, parts + 1, shape + 1, bits);
        acb_neg(result, result);
    }
    acb_mul_onei(rate, rate);
    acb_mul_arb(rate, rate, omega, bits);
    _acb_vec_clear(parts, 2);
    _arb_vec_clear(shape, 2);
}

/* A disc that holds the product of the ball `factor` and exp(-i omega delay). If the disc about 0
 * is smaller, that is taken. */
static void turned_disc(acb_t centre, mag_t radius, const acb_t factor, const arb_t delay,
                        const arb_t omega, slong bits)
{
    acb_t middle;
    mag_t size;
    acb_init(middle);
    mag_init(size);
    tc_discrete_delay.ball->disc(centre, radius, delay, omega, bits);
    acb_get_mid(middle, factor);
    acb_mul(centre, centre, middle, bits);
    acb_get_mag(size, middle);
    mag_mul(radius, radius, size);
    mag_hypot(size, arb_radref(acb_realref(factor)), arb_radref(acb_imagref(factor)));
    mag_add(radius, radius, size);
    acb_get_mag(size, factor);
    if (mag_cmp(size, radius) < 0) {
        acb_zero(centre);
        mag_set(radius, size);
    }
    acb_clear(middle);
    mag_clear(size);
}

/* `spread` is the relative width of the density itself. */
static double window_disc(transform *of, acb_t centre, mag_t radius, arb_srcptr window,
                          double spread, const arb_t omega, slong bits)
{
    acb_ptr parts = _acb_vec_init(2);
    arb_ptr shape = _arb_vec_init(2);
    measure(shape, window, bits);
    arb_mul(shape + 1, shape + 1, omega, bits);
    of(parts, window, shape + 1, bits);
    turned_disc(centre, radius, parts, shape, omega, bits);
    _acb_vec_clear(parts, 2);
    _arb_vec_clear(shape, 2);
    double by_omega = radius_of(omega) * middle_of(window + TO);
    double by_rest =
        middle_of(omega) * (radius_of(window + FROM) + radius_of(window + TO)) + spread;
    return by_rest > 0 ? by_omega / (by_omega + by_rest) : 1;
}

static void uniform_value(acb_t g, arb_srcptr window, const arb_t omega, slong bits)
{
    window_value(uniform_transform, g, window, window, omega, bits);
}

static void uniform_derivatives(acb_t slope, acb_t rate, arb_srcptr window, arb_srcptr rates,
                                const arb_t omega, slong bits)
{
    window_derivatives(uniform_transform, slope, rate, window, rates, omega, bits);
}

static double uniform_disc(acb_t centre, mag_t radius, arb_srcptr window, const arb_t omega,
                           slong bits)
{
    return window_disc(uniform_transform, centre, radius, window, 0, omega, bits);
}

const tc_ball_operator tc_ball_uniform_kernel = {uniform_value, uniform_derivatives, uniform_disc};

static void table_value(acb_t g, arb_srcptr table, const arb_t omega, slong bits)
{
    window_value(table_transform, g, table, table, omega, bits);
}

static void table_derivatives(acb_t slope, acb_t rate, arb_srcptr table, arb_srcptr rates,
                              const arb_t omega, slong bits)
{
    acb_t by_density;
    acb_init(by_density);
    window_derivatives(table_transform, slope, rate, table, rates, omega, bits);
    window_value(table_transform, by_density, table, rates, omega, bits);
    acb_add(rate, rate, by_density, bits);
    acb_clear(by_density);
}

static double table_disc(acb_t centre, mag_t radius, arb_srcptr table, const arb_t omega,
                         slong bits)
{
    int panels = (int)middle_of(table + TC_BALL_PANELS);
    int count = panels * (int)middle_of(table + TC_BALL_TERMS);
    double spread = 0;
    for (int k = 0; k < count; k++)
        spread += radius_of(table + TC_BALL_COEFFICIENTS + k) / panels;
    return window_disc(table_transform, centre, radius, table,
                       spread > 0 ? spread / middle_of(table + TC_BALL_MODULUS) : 0, omega, bits);
}

const tc_ball_operator tc_ball_general_kernel = {table_value, table_derivatives, table_disc};

/* With z = i omega mean / shape: sets logarithm to log(1 + z), and z. */
static void gamma_logarithm(acb_t logarithm, acb_t z, arb_srcptr gamma, const arb_t omega,
                            slong bits)
{
    acb_zero(z);
    arb_mul(acb_imagref(z), omega, gamma + MEAN, bits);
    arb_div(acb_imagref(z), acb_imagref(z), gamma + SHAPE, bits);
    arb_sqr(acb_realref(logarithm), acb_imagref(z), bits);
    arb_nonnegative_part(acb_realref(logarithm), acb_realref(logarithm));
    arb_log1p(acb_realref(logarithm), acb_realref(logarithm), bits);
    arb_mul_2exp_si(acb_realref(logarithm), acb_realref(logarithm), -1);
    arb_atan(acb_imagref(logarithm), acb_imagref(z), bits);
}

static void gamma_value(acb_t g, arb_srcptr gamma, const arb_t omega, slong bits)
{
    acb_t z;
    acb_init(z);
    gamma_logarithm(g, z, gamma, omega, bits);
    acb_mul_arb(g, g, gamma + SHAPE, bits);
    acb_neg(g, g);
    acb_exp(g, g, bits);
    acb_clear(z);
}

/* The formulas are those of gamma_kernel.c. */
static void gamma_derivatives(acb_t slope, acb_t rate, arb_srcptr gamma, arb_srcptr rates,
                              const arb_t omega, slong bits)
{
    acb_ptr g = _acb_vec_init(4);
    acb_ptr z = g + 1;
    acb_ptr logarithm = g + 2;
    acb_ptr next = g + 3;
    gamma_value(g, gamma, omega, bits);
    gamma_logarithm(logarithm, z, gamma, omega, bits);
    acb_add_ui(next, z, 1, bits);
    acb_div(next, g, next, bits);
    acb_mul_arb(slope, next, gamma + MEAN, bits);
    acb_neg(slope, slope);
    acb_mul(rate, z, next, bits);
    acb_submul(rate, logarithm, g, bits);
    acb_mul_arb(rate, rate, rates + SHAPE, bits);
    acb_mul_onei(next, next);
    acb_mul_arb(next, next, omega, bits);
    acb_submul_arb(rate, next, rates + MEAN, bits);
    _acb_vec_clear(g, 4);
}

/* g has the modulus exp(-shape Re log(1 + z)), and the angle -shape Im log(1 + z). */
static double gamma_disc(acb_t centre, mag_t radius, arb_srcptr gamma, const arb_t omega,
                         slong bits)
{
    acb_ptr logarithm = _acb_vec_init(2);
    acb_ptr modulus = logarithm + 1;
    gamma_logarithm(logarithm, modulus, gamma, omega, bits);
    acb_zero(modulus);
    arb_submul(acb_realref(modulus), acb_realref(logarithm), gamma + SHAPE, bits);
    arb_exp(acb_realref(modulus), acb_realref(modulus), bits);
    turned_disc(centre, radius, modulus, gamma + SHAPE, acb_imagref(logarithm), bits);
    if (mag_cmp_2exp_si(radius, 0) > 0) {
        acb_zero(centre);
        mag_one(radius);
    }
    _acb_vec_clear(logarithm, 2);
    double by_omega = radius_of(omega) * middle_of(gamma + MEAN);
    double relative_shape = radius_of(gamma + SHAPE) / middle_of(gamma + SHAPE);
    double by_rest =
        middle_of(omega) * (radius_of(gamma + MEAN) + 2 * relative_shape * middle_of(gamma + MEAN));
    return by_rest > 0 ? by_omega / (by_omega + by_rest) : 1;
}

const tc_ball_operator tc_ball_gamma_kernel = {gamma_value, gamma_derivatives, gamma_disc};
