/* The zero of a costly function of one variable, within a bracket. */
#ifndef TC_BASE_BRENT_H
#define TC_BASE_BRENT_H

#include "base/scalar.h"

/* The values of a function at two places. */
typedef struct tc_bracket {
    double low, at_low, high, at_high;
} tc_bracket;

static inline bool tc_bracket_has_zero(tc_bracket b)
{
    return (b.at_low > 0 && b.at_high <= 0) || (b.at_low < 0 && b.at_high >= 0);
}

/* Returns true if the last call of f was within `tolerance` of a change of sign, so that the caller
 * can keep what that call computed. A value that is not finite ends the search with false. If the
 * ends have one sign, the smaller is taken for a zero that rounding has moved. */
bool tc_brent(double (*f)(double x, void *user), void *user, tc_bracket bracket, double tolerance);

/* The zero in [0, 1] of a cubic that changes sign there. */
double tc_hermite_zero(tc_hermite cubic);

#endif
