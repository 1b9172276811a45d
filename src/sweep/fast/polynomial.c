/* Routh's array counts the roots in the right half plane as the changes of sign in its first
 * column. Positive roots are isolated by Descartes' rule of signs and Rolle's theorem, and refined
 * by Halley's method. Every sign is compared with a running bound on its rounding error, which a
 * library's root finder would not give. derivation/algebra.c does the same in long arithmetic. */
#include "sweep/fast/polynomial.h"

#include <assert.h>
#include <stdint.h>

enum { ITERATIONS = 100 };

static const float LOG_MARGIN = 1.3F; /* the factor 2 of Kioustelidis, and the error of rough_log */
static const double ROOT_TOLERANCE = 1e-6;  /* of Halley's last step, relative to the root */
static const double SLOPE_TOLERANCE = 1e-4; /* of the relative change in the slope over that step */
static const double CONTRACTION = 0.6;      /* a step that shrinks by less gives way to bisection */
static const double NEGLIGIBLE =
    1e-18; /* of a coefficient's square, over its neighbours' product */

#ifdef __SIZEOF_FLOAT128__
__extension__ typedef __float128 wide;
static const double WIDE_EPSILON = 0x1p-112;
#else
typedef long double wide;
static const double WIDE_EPSILON = LDBL_EPSILON;
#endif

/* Routh's array in the arithmetic of `real`, where a pivot must exceed the part `sure` of its size.
 * Two rows of the array lie interleaved in a[0 .. k]. */
#define DEFINE_ROUTH(name, real, sure)                                                             \
    int name(tc_polynomial p)                                                                      \
    {                                                                                              \
        real a[TC_MOST_COEFFICIENTS];                                                              \
        double size[TC_MOST_COEFFICIENTS];                                                         \
        assert(p.degree < TC_MOST_COEFFICIENTS);                                                   \
        for (int j = 0; j <= p.degree; j++) {                                                      \
            a[j] = p.coefficients[j];                                                              \
            size[j] = p.sizes[j];                                                                  \
        }                                                                                          \
        int changes = 0;                                                                           \
        for (int k = p.degree; k > 0; k--) {                                                       \
            double pivot = fabs((double)a[k - 1]);                                                 \
            if (!(pivot > (sure)*size[k - 1]))                                                     \
                return TC_IN_DOUBT;                                                                \
            changes += (a[k] > 0) != (a[k - 1] > 0);                                               \
            if (k < 3)                                                                             \
                continue;                                                                          \
            real ratio = a[k] / a[k - 1];                                                          \
            double gain = fabs((double)ratio);                                                     \
            double ratio_size = (size[k] + gain * size[k - 1]) / pivot;                            \
            for (int j = k - 2; j > 0; j -= 2) {                                                   \
                a[j] -= ratio * a[j - 1];                                                          \
                size[j] += ratio_size * fabs((double)a[j - 1]) + gain * size[j - 1];               \
            }                                                                                      \
        }                                                                                          \
        return changes;                                                                            \
    }

DEFINE_ROUTH(tc_polynomial_unstable, double, TC_SURE)
DEFINE_ROUTH(tc_polynomial_unstable_exactly, wide, TC_SURE / DBL_EPSILON * WIDE_EPSILON)

/* Descartes: the number of positive roots is this, or less by an even number. */
static int sign_changes(int degree, const double *c)
{
    int changes = 0;
    bool negative = false;
    for (int j = degree - 1; j >= 0; j--) {
        changes += c[j] != 0 && (c[j] < 0) != negative;
        negative = c[j] == 0 ? negative : c[j] < 0;
    }
    return changes;
}

/* log2 |x| to within 0.09, read off the bits. */
static float rough_log(double x)
{
    uint64_t bits = 0;
    memcpy(&bits, &x, sizeof bits);
    return (float)(int)(bits << 1 >> 41) * 0x1p-12F - 1023;
}

static double rough_power(float exponent)
{
    uint64_t bits = (uint64_t)((tc_max(-1000, tc_min(exponent, 1000)) + 1023) * 0x1p12) << 40;
    double x = 0;
    memcpy(&x, &bits, sizeof x);
    return x;
}

/* Kioustelidis's bounds on the positive roots, and a start between them. */
static double enclose(int degree, const double *c, double *low, double *high)
{
    int first = 0;
    while (first < degree && c[first] == 0)
        first++;
    float least = 1000;
    float most = -1000;
    for (int j = first; j <= degree; j++) {
        float up = (rough_log(c[j]) - rough_log(c[degree])) / (float)(degree - j);
        float down = (rough_log(c[first]) - rough_log(c[j])) / (float)(j - first);
        most = c[j] < 0 && up > most ? up : most;
        least = c[j] != 0 && (c[j] < 0) != (c[first] < 0) && down < least ? down : least;
    }
    *low = rough_power(least - LOG_MARGIN);
    *high = rough_power(most + LOG_MARGIN);
    return rough_power(least < most ? least : most);
}

/* Halley's method, kept inside a bracket over which the polynomial rises, or falls, through 0. */
static double find_root(int degree, const double *c, double low, double x, double high, bool rises,
                        double *slope)
{
    double last_move = INFINITY;
    for (int k = 0; k < ITERATIONS; k++) {
        if (!(x > low && x < high))
            x = sqrt(low) * sqrt(high);
        double value = c[degree];
        double half_curvature = 0;
        *slope = 0;
        for (int j = degree - 1; j >= 0; j--) {
            half_curvature = half_curvature * x + *slope;
            *slope = *slope * x + value;
            value = value * x + c[j];
        }
        *((value > 0) == rises ? &high : &low) = x;
        double move = value / (*slope - value / *slope * half_curvature);
        if (fabs(value) <= ROOT_TOLERANCE * x * fabs(*slope) &&
            fabs(move * half_curvature) <= SLOPE_TOLERANCE * fabs(*slope))
            return x - move;
        x = fabs(move) < CONTRACTION * last_move ? x - move : 0;
        last_move = x > 0 ? fabs(move) : INFINITY;
    }
    return NAN;
}

/* The roots of the derivative divide the axis into intervals with at most one root each. `p` is the
 * derivative of that order of the polynomial in hand; `roots` holds those of the next on entry. */
static int roots_between(tc_polynomial p, int turns, double *roots, double *slopes)
{
    double low = 0;
    double high = 0;
    double start = enclose(p.degree, p.coefficients, &low, &high);
    bool positive = sign_changes(p.degree, p.coefficients) % 2 == 0;
    int count = 0;
    for (int k = 0; k <= turns; k++) {
        double end = k < turns ? roots[k] : high;
        double value = k < turns ? tc_horner(p.degree, p.coefficients, end) : 1;
        if (k < turns && !(fabs(value) > TC_SURE * tc_horner(p.degree, p.sizes, end)))
            return TC_IN_DOUBT;
        if ((value > 0) != positive) {
            roots[count] =
                find_root(p.degree, p.coefficients, low, start, end, !positive, &slopes[count]);
            if (isnan(roots[count++]))
                return TC_IN_DOUBT;
        }
        positive = value > 0;
        low = tc_max(low, end);
    }
    return count;
}

static int isolate(tc_polynomial p, double *roots, double *slopes)
{
    int changes = sign_changes(p.degree, p.coefficients);
    if (changes <= 1)
        return changes ? roots_between(p, 0, roots, slopes) : 0;
    double coefficients[TC_MOST_COEFFICIENTS] = {0};
    double sizes[TC_MOST_COEFFICIENTS] = {0};
    for (int j = 1; j <= p.degree; j++) {
        coefficients[j - 1] = j * p.coefficients[j];
        sizes[j - 1] = j * p.sizes[j];
    }
    int turns = isolate((tc_polynomial){p.degree - 1, coefficients, sizes}, roots, slopes);
    return turns == TC_IN_DOUBT ? turns : roots_between(p, turns, roots, slopes);
}

int tc_polynomial_positive_roots(tc_polynomial p, double *roots, double *slopes)
{
    const double *c = p.coefficients;
    assert(p.degree < TC_MOST_COEFFICIENTS && c[p.degree] > 0);
    if (!(fabs(c[0]) > TC_SURE * p.sizes[0]))
        return TC_IN_DOUBT;
    /* A coefficient of unknown sign is harmless if its neighbours outweigh it everywhere. */
    for (int j = 1; j < p.degree; j++) {
        double doubt = TC_SURE * p.sizes[j];
        if (!(fabs(c[j]) >= doubt || doubt * doubt <= NEGLIGIBLE * fabs(c[j - 1] * c[j + 1])))
            return TC_IN_DOUBT;
    }
    return isolate(p, roots, slopes);
}
