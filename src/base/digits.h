/* Numbers for a reader: how many digits to print, and round values for defaults. */
#ifndef TC_BASE_DIGITS_H
#define TC_BASE_DIGITS_H

#include "base/scalar.h"

/* A figure of which no digit holds still gets two, to show what was computed. */
enum { TC_LEAST_DIGITS = 2, TC_MOST_DIGITS = 10 };

/* The significant digits, up to `most`, whose last has a unit of at least twice the error. With
 * the rounding, the figure is then right to within that unit. */
static inline int tc_digits(double value, double error, int most)
{
    double digits = floor(log10(fabs(value))) + 1 - ceil(log10(2 * error));
    return (int)tc_max(TC_LEAST_DIGITS, tc_min(digits, most));
}

/* The value rounded to the last digit that holds, where that leaves fewer than the least digits. It
 * may become 0. An infinite error leaves it as it is. */
static inline double tc_without_noise(double value, double error)
{
    double unit = pow(10, ceil(log10(2 * error)));
    return isnormal(unit) && fabs(value) < 10 * unit ? round(value / unit) * unit : value;
}

/* The value rounded to that many significant digits, so that "%g" prints 220 and not 2.2e+02. */
static inline double tc_rounded(double value, int digits)
{
    double unit = pow(10, floor(log10(fabs(value))) + 1 - digits);
    return isnormal(unit) ? round(value / unit) * unit : value;
}

/* The least of 1, 2, 5, 10, 20, ... times a power of ten that is at least `value`, or short of it
 * only by rounding. Dividing by a positive power of ten gives the double nearest to, say, 0.02. */
static inline double tc_round_up(double value)
{
    const double rounding = 1e-9;
    const double mantissas[] = {1, 2, 5, 10};
    double exponent = floor(log10(value));
    double power = pow(10, fabs(exponent));
    for (size_t k = 0; k < sizeof mantissas / sizeof *mantissas; k++) {
        double candidate = exponent < 0 ? mantissas[k] / power : mantissas[k] * power;
        if (candidate >= value * (1 - rounding))
            return candidate;
    }
    return value;
}

#endif
