/* Small operations on numbers and vectors that every layer needs. */
#ifndef TC_BASE_SCALAR_H
#define TC_BASE_SCALAR_H

#include <complex.h>
#include <float.h>
#include <math.h>
#include <stdbool.h>
#include <string.h>

#define TC_PI 3.14159265358979323846

typedef double complex tc_complex;

/* CMPLX, which glibc hides from clang. */
static inline tc_complex tc_complex_of(double re, double im)
{
    return __builtin_complex(re, im);
}

/* fmax and fmin without their call. They return `b` if either is NaN. */
static inline double tc_max(double a, double b)
{
    return a > b ? a : b;
}

static inline double tc_min(double a, double b)
{
    return a < b ? a : b;
}

static inline int tc_sign(double x)
{
    return (x > 0) - (x < 0);
}

/* |Re z| + |Im z|: within a factor sqrt(2) of the modulus, and much cheaper. */
static inline double tc_abs1(tc_complex z)
{
    return fabs(creal(z)) + fabs(cimag(z));
}

static inline double tc_abs_squared(tc_complex z)
{
    return creal(z) * creal(z) + cimag(z) * cimag(z);
}

/* The product without C's recovery of infinities from NaN, which stops loops from vectorizing. */
static inline tc_complex tc_times(tc_complex a, tc_complex b)
{
    return tc_complex_of(creal(a) * creal(b) - cimag(a) * cimag(b),
                         creal(a) * cimag(b) + cimag(a) * creal(b));
}

static inline tc_complex tc_exp(tc_complex z)
{
    double modulus = exp(creal(z));
    return tc_complex_of(modulus * cos(cimag(z)), modulus * sin(cimag(z)));
}

static inline void tc_vector_copy(int n, const double *from, double *to)
{
    memmove(to, from, (size_t)n * sizeof *to);
}

static inline void tc_vector_zero(int n, double *x)
{
    memset(x, 0, (size_t)n * sizeof *x);
}

static inline double tc_vector_dot(int n, const double *a, const double *b)
{
    double sum = 0;
    for (int j = 0; j < n; j++)
        sum += a[j] * b[j];
    return sum;
}

/* The largest |x[j]|. */
static inline double tc_vector_largest(int n, const double *x)
{
    double largest = 0;
    for (int j = 0; j < n; j++)
        largest = tc_max(largest, fabs(x[j]));
    return largest;
}

static inline bool tc_vector_finite(int n, const double *x)
{
    for (int i = 0; i < n; i++)
        if (!isfinite(x[i]))
            return false;
    return true;
}

static inline double tc_least_component(int n, const double *x)
{
    double least = INFINITY;
    for (int i = 0; i < n; i++)
        least = tc_min(least, x[i]);
    return least;
}

/* The cubic on [0, 1] with values y0, y1 and slopes s0, s1 at its ends. */
typedef struct tc_hermite {
    double y0, s0, y1, s1;
} tc_hermite;

static inline double tc_hermite_value(tc_hermite c, double u)
{
    double rise = c.y1 - c.y0;
    return c.y0 + u * (rise + (1 - u) * ((1 - u) * (c.s0 - rise) - u * (c.s1 - rise)));
}

static inline double tc_hermite_slope(tc_hermite c, double u)
{
    return 6 * u * (1 - u) * (c.y1 - c.y0) + (1 - u) * (1 - 3 * u) * c.s0 + u * (3 * u - 2) * c.s1;
}

/* The error of the trapezoidal rule: zero for a parabola, large if the ends lie on two curves. */
static inline double tc_hermite_defect(tc_hermite c)
{
    return fabs(c.y1 - c.y0 - (c.s0 + c.s1) / 2);
}

#endif
