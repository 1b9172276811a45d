/* The density is expanded in Legendre polynomials Pn, on panels that are halved until the series
 * has converged to rounding. The transform of each polynomial is exact at every lambda:
 *
 *     the integral of Pn(v) exp(z v) over -1 <= v <= 1 is 2 in(z),
 *
 * where in is the modified spherical Bessel function. */
#include "operator/general_kernel.h"

#include <gsl/gsl_integration.h>

#include "operator/ball_operator.h"

enum { FROM, TO, NODES = TC_KERNEL_NODES };
enum { DEEPEST = 32 };                /* halvings, which resolve a kink or a square root */
static const double RESOLVED = 2e-14; /* a panel's share of the error, over the integral of |W| */
static const double UPWARD_FROM = 24; /* from this |z| on, the upward recurrence for in is stable */
enum { BACKWARD_START = NODES + 12 }; /* plus |z|: where the backward recurrence begins */

/* GSL keeps the rule of this order as a constant, and allocates nothing for it. */
static void fit_panel(tc_density *density, void *context, tc_kernel_panel *panel)
{
    gsl_integration_glfixed_table *rule = gsl_integration_glfixed_table_alloc(NODES);
    tc_vector_zero(NODES, panel->coefficients);
    for (size_t k = 0; k < NODES; k++) {
        double v = 0;
        double weight = 0;
        gsl_integration_glfixed_point(-1, 1, k, &v, &weight, rule);
        double before = 0;
        double now = weight * density(panel->middle + panel->half_width * v, context);
        for (int n = 0; n < NODES; n++) {
            panel->coefficients[n] += (n + 0.5) * now;
            double next = ((2 * n + 1) * v * now - n * before) / (n + 1);
            before = now;
            now = next;
        }
    }
    gsl_integration_glfixed_table_free(rule);
}

/* The last coefficients, and the misfit at the ends, where a kink could lie beyond every node. */
static double panel_error(tc_density *density, void *context, const tc_kernel_panel *panel)
{
    const double *a = panel->coefficients;
    double error = fabs(a[NODES - 1]) + fabs(a[NODES - 2]);
    for (int side = -1; side <= 1; side += 2) {
        double misfit = density(panel->middle + side * panel->half_width, context);
        for (int n = 0; n < NODES; n++)
            misfit -= n % 2 ? side * a[n] : a[n];
        error += isfinite(misfit) ? fabs(misfit) / NODES : 0;
    }
    return error * panel->half_width;
}

/* |Pn| <= 1, and Pn varies by at most 2 n. */
static void sum_panels(tc_kernel_table *table)
{
    table->mass = table->modulus = table->variation = 0;
    for (const tc_kernel_panel *p = table->panels; p < table->panels + (int)table->panel_count;
         p++) {
        table->mass += 2 * p->half_width * p->coefficients[0];
        for (int n = 0; n < NODES; n++) {
            table->modulus += 2 * p->half_width * fabs(p->coefficients[n]) / sqrt(2 * n + 1);
            table->variation += 2 * (n + 1) * fabs(p->coefficients[n]);
        }
    }
}

static void halve(tc_density *density, void *context, tc_kernel_panel *left, tc_kernel_panel *right)
{
    right->half_width = left->half_width /= 2;
    right->middle = left->middle + left->half_width;
    left->middle -= left->half_width;
    fit_panel(density, context, left);
    fit_panel(density, context, right);
}

void tc_kernel_expand(tc_density *density, void *context, tc_kernel_table *table)
{
    table->panel_count = 1;
    table->panels[0].middle = table->panels[0].half_width = 0.5;
    fit_panel(density, context, table->panels);
    sum_panels(table);
    for (int k = 0; k < (int)table->panel_count;) {
        tc_kernel_panel *panel = &table->panels[k];
        if (panel_error(density, context, panel) <= RESOLVED * table->modulus) {
            k++;
        } else if (table->panel_count == TC_KERNEL_PANELS ||
                   panel->half_width < ldexp(1, -DEEPEST) || !isfinite(table->modulus)) {
            table->panel_count = 0;
            table->mass = NAN;
        } else {
            halve(density, context, panel, &table->panels[(int)table->panel_count++]);
            sum_panels(table);
        }
    }
}

void tc_kernel_expand_rate(tc_density *rate, void *context, const tc_kernel_table *table,
                           tc_kernel_table *rates)
{
    rates->panel_count = table->panel_count;
    for (int k = 0; k < (int)table->panel_count; k++) {
        rates->panels[k] = table->panels[k];
        fit_panel(rate, context, &rates->panels[k]);
    }
    sum_panels(rates);
}

/* in(z) exp(-z) for n <= NODES and Re z >= 0, by Miller's backward recurrence, which is normalized
 * by exp(z) = sum (2 n + 1) in(z). It runs on in over z^n / (2 n + 1)!!, and so holds at z = 0. */
static void bessel_backward(tc_complex z, tc_complex *scaled)
{
    tc_complex square = tc_times(z, z);
    tc_complex after = 0;
    tc_complex now = 1;
    tc_complex sum = 0;
    for (int n = BACKWARD_START + (int)(1.5 * tc_abs1(z)); n >= 0; n--) {
        if (n <= NODES)
            scaled[n] = now;
        sum = (2 * n + 1) * now + tc_times(z, sum) / (2 * n + 3);
        tc_complex before = now + tc_times(square, after) / ((2 * n + 1) * (2 * n + 3));
        after = now;
        now = before;
    }
    tc_complex factor = 1 / sum;
    for (int n = 0; n <= NODES; n++) {
        scaled[n] = tc_times(scaled[n], factor);
        factor = tc_times(factor, z) / (2 * n + 3);
    }
}

static void bessel_upward(tc_complex z, tc_complex *scaled)
{
    tc_complex inverse = 1 / z;
    tc_complex far = tc_exp(-2 * z);
    scaled[0] = (1 - far) * inverse / 2;
    scaled[1] = ((1 + far) / 2 - scaled[0]) * inverse;
    for (int n = 1; n < NODES; n++)
        scaled[n + 1] = scaled[n - 1] - (2 * n + 1) * tc_times(inverse, scaled[n]);
}

/* The integrals of Pn(v) exp(-lambda s) over the panel, in u. */
static void transform_polynomials(const double *window, const tc_kernel_panel *panel,
                                  tc_complex lambda, tc_complex *integrals)
{
    double width = window[TO] - window[FROM];
    tc_complex z = -lambda * (width * panel->half_width);
    int sign = creal(z) < 0 ? -1 : 1;
    (tc_abs_squared(z) < UPWARD_FROM * UPWARD_FROM ? bessel_backward : bessel_upward)(sign * z,
                                                                                      integrals);
    tc_complex factor =
        2 * panel->half_width * tc_exp(sign * z - lambda * (window[FROM] + width * panel->middle));
    for (int n = 0; n <= NODES; n++)
        integrals[n] = tc_times(integrals[n], n % 2 ? sign * factor : factor);
}

/* The derivatives need the transform of u W too, and v Pn = ((n+1) Pn+1 + n Pn-1) / (2 n + 1). */
static tc_transfer transfer(const double *operands, const double *operand_rates, tc_complex lambda)
{
    const tc_kernel_table *table = (const tc_kernel_table *)operands;
    const tc_kernel_table *rates = (const tc_kernel_table *)operand_rates;
    tc_transfer g = {0};
    tc_complex moment = 0;
    for (int k = 0; k < (int)table->panel_count; k++) {
        const tc_kernel_panel *panel = &table->panels[k];
        tc_complex integrals[NODES + 1];
        transform_polynomials(table->window, panel, lambda, integrals);
        for (int n = 0; n < NODES; n++) {
            tc_complex shifted = (n + 1) * integrals[n + 1] + (n ? n * integrals[n - 1] : 0);
            g.value += panel->coefficients[n] * integrals[n];
            g.rate += rates->panel_count ? rates->panels[k].coefficients[n] * integrals[n] : 0;
            moment += panel->coefficients[n] *
                      (panel->middle * integrals[n] + panel->half_width / (2 * n + 1) * shifted);
        }
    }
    g.slope = -table->window[FROM] * (g.value - moment) - table->window[TO] * moment;
    g.rate -= lambda * (rates->window[FROM] * (g.value - moment) + rates->window[TO] * moment);
    return g;
}

/* Integration by parts bounds g by the variation of W over |lambda| (to - from). */
static tc_bounds bounds(const double *operands, tc_region region)
{
    const tc_kernel_table *table = (const tc_kernel_table *)operands;
    const double *window = table->window;
    double largest = exp(-region.line * window[region.line < 0 ? TO : FROM]);
    double by_parts = table->variation / (region.near * (window[TO] - window[FROM]));
    return (tc_bounds){largest * tc_min(by_parts, table->modulus),
                       largest * table->modulus * window[TO]};
}

static double margin(const double *window)
{
    return tc_uniform_kernel.margin(window);
}

/* The middle of the window stands in for the mean lag, which a kernel of both signs may lack. */
static tc_lags lags(const double *window, const double *rates)
{
    return tc_uniform_kernel.lags(window, rates);
}

static double kernel_at(const double *operands, double lag)
{
    const tc_kernel_table *table = (const tc_kernel_table *)operands;
    double width = table->window[TO] - table->window[FROM];
    double u = (lag - table->window[FROM]) / width;
    const tc_kernel_panel *panel = table->panels;
    for (const tc_kernel_panel *p = panel; p < table->panels + (int)table->panel_count; p++)
        if (fabs(u - p->middle) - p->half_width < fabs(u - panel->middle) - panel->half_width)
            panel = p;
    double v = (u - panel->middle) / panel->half_width;
    double after = 0;
    double sum = 0;
    for (int n = NODES - 1; n >= 0; n--) { /* Clenshaw's recurrence */
        double next =
            panel->coefficients[n] + (2 * n + 1) * v * sum / (n + 1) - (n + 1) * after / (n + 2);
        after = sum;
        sum = next;
    }
    return sum / width;
}

static void range(const double *window, double *from, double *to)
{
    tc_uniform_kernel.range(window, from, to);
}

const tc_operator tc_general_kernel = {
    .usage = "integral(k(s)*x(t-s), s, from, to)",
    .operand = "range of lags",
    .requirement = "an integral must run over a finite range of the past, from its lower limit to "
                   "its upper one. For a kernel with no end, use gamma_delay(x, mean, shape)",
    .operands = 2,
    .lag_operands = 2,
    .gain = TC_GAIN_OF_KERNEL,
    .margin = margin,
    .transfer = transfer,
    .bounds = bounds,
    .lags = lags,
    .density = kernel_at,
    .range = range,
    .ball = &tc_ball_general_kernel,
};
