/* Round numbers, for the defaults that a user will read. */
#ifndef TC_BASE_ROUND_H
#define TC_BASE_ROUND_H

#include "base/scalar.h"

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
