/* Delta far from the origin, for equations that are not retarded: neutral, algebraic or fractional.
 *
 * Row i grows as lambda^qi, where qi is its order. Dividing each row by that leaves C (I - N - L).
 * C has the leading coefficients without a lag, N has those with one, and L tends to 0. The roots
 * of det(I - N) are the essential spectrum, and right of it
 *
 *     (I - N)^-1 = (I + N) (I + N^2) (I + N^4) ...
 *
 * has a bound R, entry by entry. Where the spectral radius of R |L| is below 1, so is that of N +
 * L. There is then no root, and arg det(I - N - L) is the sum of the principal arguments of its
 * eigenvalues. For the difference operator see Hale and Verduyn Lunel, Introduction to Functional
 * Differential Equations, chapter 9. */
#include <cblas.h>

#include "spectrum/characteristic.h"

static const double SINGULAR_PIVOT = 1e-11; /* of C, once its rows are scaled */
static const double CONTRACTION = 0.7;      /* the spectral radius of R |L| at the radius */
static const double NEGLIGIBLE_POWER = 1e-6;
static const double RADIUS_GROWTH = 1.5;
enum { SQUARINGS = 30, RADIUS_STEPS = 1500, ABSCISSA_STEPS = 200 };

static void multiply(int n, const double *a, const double *b, double keep, double *product)
{
    tc_lapack_enter();
    cblas_dgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, n, n, n, 1, a, n, b, n, keep, product,
                n);
    tc_lapack_leave();
}

/* A kernel falls off with the frequency, and so belongs to L. */
static bool is_leading(const tc_characteristic *delta, const tc_coefficient *c)
{
    const tc_region far_off = {0, INFINITY, 1};
    return c->value != 0 && delta->growths[c->term] == delta->leading.orders[c->row] &&
           tc_term_bounds(delta->system, c->term, far_off, delta->mode).value > 0;
}

static void find_orders(tc_characteristic *delta)
{
    double *orders = delta->leading.orders;
    for (int i = 0; i < delta->states; i++)
        orders[i] = tc_has_first_derivative(delta, i);
    for (const tc_coefficient *c = delta->coefficients; c < delta->coefficients + delta->count; c++)
        if (c->value != 0)
            orders[c->row] = tc_max(orders[c->row], delta->growths[c->term]);
}

/* Leaves C^-1 in leading.inverse, unless C is singular. */
static bool invert_leading_matrix(tc_characteristic *delta)
{
    tc_leading_part *lead = &delta->leading;
    int n = delta->states;
    double *matrix = lead->power;
    double *sizes = lead->scratch;
    tc_vector_zero(n * n, matrix);
    for (int i = 0; i < n; i++)
        sizes[i] = matrix[i + n * i] = tc_has_first_derivative(delta, i);
    for (const tc_coefficient *c = delta->coefficients; c < delta->coefficients + delta->count;
         c++) {
        if (!is_leading(delta, c) || delta->has_lag[c->term])
            continue;
        double g = creal(tc_term_transfer(delta->system, c->term, 1, delta->mode).value);
        matrix[c->row + n * c->column] -= c->value * g;
        sizes[c->row] += c->row == c->column ? c->size * fabs(g) : 0;
    }
    for (int i = 0; i < n; i++)
        sizes[i] = sizes[i] > 0 ? sizes[i] : fabs(matrix[i + n * cblas_idamax(n, matrix + i, n)]);
    for (int k = 0; k < n * n; k++)
        matrix[k] /= sizes[k % n];
    lead->pivot = tc_vector_finite(n * n, matrix) ? tc_lu_factor(n, matrix, delta->pivots) : 0;
    if (!(lead->pivot > SINGULAR_PIVOT))
        return false;
    tc_vector_zero(n * n, lead->inverse);
    for (int j = 0; j < n; j++) {
        lead->inverse[j + n * j] = 1 / sizes[j];
        tc_lu_solve(n, matrix, delta->pivots, lead->inverse + n * j);
    }
    return true;
}

/* Leaves N on the line in leading.power, and returns the number of its terms. Several terms can
 * take any phases, so then it leaves the sum of their moduli. *lag is the longest. */
static int gather_difference_operator(tc_characteristic *delta, double line, double *lag)
{
    tc_leading_part *lead = &delta->leading;
    const tc_coefficient *end = delta->coefficients + delta->count;
    int n = delta->states;
    int terms = 0;
    *lag = 0;
    tc_vector_zero(n * n, lead->power);
    for (const tc_coefficient *c = delta->coefficients; c < end;) {
        int term = c->term;
        bool leads = false;
        tc_vector_zero(n * n, lead->scratch);
        for (; c < end && c->term == term; c++) {
            if (!delta->has_lag[term] || !is_leading(delta, c))
                continue;
            leads = true;
            cblas_daxpy(n, c->value, lead->inverse + n * c->row, 1, lead->scratch + n * c->column,
                        1);
        }
        if (!leads)
            continue;
        double g = tc_term_bounds(delta->system, term, (tc_region){line, 0, 1}, delta->mode).value;
        for (int k = 0; k < n * n; k++)
            lead->power[k] =
                terms ? fabs(lead->power[k]) + g * fabs(lead->scratch[k]) : g * lead->scratch[k];
        *lag = tc_max(*lag, delta->longest_lags[term]);
        terms++;
    }
    return terms;
}

static double difference_radius(tc_characteristic *delta, double line, double *lag)
{
    tc_leading_part *lead = &delta->leading;
    int terms = gather_difference_operator(delta, line, lag);
    lead->is_exact = terms == 1 || delta->states == 1;
    if (terms == 0)
        return 0;
    if (tc_eigenvalues(&lead->dense, delta->states, lead->power, delta->column) != TC_OK)
        return INFINITY;
    double radius = 0;
    for (int i = 0; i < delta->states; i++)
        radius = tc_max(radius, cabs(delta->column[i]));
    return radius;
}

/* The line on which the radius of N is 1. Its logarithm falls no faster than the longest lag, so no
 * step passes that line, and for one lag the first step lands on it. */
static double find_abscissa(tc_characteristic *delta)
{
    double lag = 0;
    double radius = delta->leading.radius = difference_radius(delta, 0, &lag);
    if (radius == 0 || lag == 0)
        return radius < 1 ? -INFINITY : INFINITY;
    double line = log(radius) / lag;
    for (int k = 0; k < ABSCISSA_STEPS && isfinite(line); k++) {
        double step = log(difference_radius(delta, line, &lag)) / lag;
        if (!(fabs(step) > 1e-12 * fabs(line) && isfinite(step)))
            break;
        line += step;
    }
    return line;
}

void tc_leading_part_load(tc_characteristic *delta)
{
    find_orders(delta);
    delta->leading.radius = 0;
    delta->leading.abscissa = invert_leading_matrix(delta) ? find_abscissa(delta) : INFINITY;
}

/* Leaves R |C^-1| in leading.resolvent, unless the powers of N do not fall. */
static bool bound_resolvent(tc_characteristic *delta, double line)
{
    tc_leading_part *lead = &delta->leading;
    int n = delta->states;
    if (!invert_leading_matrix(delta))
        return false;
    gather_difference_operator(delta, line, &(double){0});
    for (int k = 0; k < n * n; k++)
        lead->resolvent[k] = fabs(lead->inverse[k]);
    for (int j = 0; j < SQUARINGS; j++) {
        if (!(tc_vector_largest(n * n, lead->power) > NEGLIGIBLE_POWER))
            return tc_vector_finite(n * n, lead->power);
        for (int k = 0; k < n * n; k++)
            lead->scratch[k] = fabs(lead->power[k]);
        tc_vector_copy(n * n, lead->resolvent, lead->product);
        multiply(n, lead->scratch, lead->product, 1, lead->resolvent);
        multiply(n, lead->power, lead->power, 0, lead->scratch);
        TC_SWAP(double *, lead->power, lead->scratch);
    }
    return false;
}

/* Whether R |L| contracts at this |lambda|, and so at every larger one. */
static bool contracts(tc_characteristic *delta, double line, double radius)
{
    tc_leading_part *lead = &delta->leading;
    int n = delta->states;
    tc_vector_zero(n * n, lead->product);
    for (const tc_coefficient *c = delta->coefficients; c < delta->coefficients + delta->count;
         c++) {
        if (c->value == 0 || is_leading(delta, c))
            continue;
        tc_region region = {line, radius, radius};
        double size =
            fabs(c->value) * tc_term_bounds(delta->system, c->term, region, delta->mode).value;
        size /= CONTRACTION * pow(radius, lead->orders[c->row]);
        for (int i = 0; i < n; i++)
            lead->product[i + n * c->column] += lead->resolvent[i + n * c->row] * size;
    }
    return tc_is_contraction(n, lead->product);
}

double tc_leading_part_radius(tc_characteristic *delta, double line)
{
    if (!bound_resolvent(delta, line))
        return INFINITY;
    double radius = delta->norm > 0 ? delta->norm : 1;
    bool shrinking = contracts(delta, line, radius);
    double factor = shrinking ? 1 / RADIUS_GROWTH : RADIUS_GROWTH;
    for (int k = 0; k < RADIUS_STEPS / (shrinking ? 10 : 1); k++) {
        if (contracts(delta, line, radius * factor) != shrinking)
            return shrinking ? radius : radius * factor;
        radius *= factor;
    }
    return shrinking ? 0 : INFINITY;
}

double tc_leading_part_argument(tc_characteristic *delta, tc_complex lambda)
{
    tc_leading_part *lead = &delta->leading;
    int n = delta->states;
    double argument = 0;
    if (!invert_leading_matrix(delta))
        return NAN;
    tc_characteristic_assemble(delta, lambda);
    memset(lead->quotient, 0, (size_t)n * (size_t)n * sizeof *lead->quotient);
    for (int row = 0; row < n; row++) {
        tc_complex factor = tc_exp(-lead->orders[row] * clog(lambda));
        argument += lead->orders[row] * carg(lambda);
        for (int k = 0; k < n * n; k++)
            lead->quotient[k] +=
                lead->inverse[k % n + n * row] * tc_times(factor, delta->inverse[row + k / n * n]);
    }
    if (tc_complex_eigenvalues(&lead->dense, n, lead->quotient, delta->column) != TC_OK)
        return NAN;
    for (int i = 0; i < n; i++)
        argument += carg(delta->column[i]);
    return argument;
}
