/* What papers derive by hand for an equation with fractional powers of lambda. */
#ifndef TC_DERIVATION_FRACTIONAL_H
#define TC_DERIVATION_FRACTIONAL_H

#include "derivation/algebra.h"

/* Moves the fractional powers out of the terms' factors and into the exponents of lambda. */
tc_status tc_fractional_collect(tc_algebra *algebra, int factor_count, tc_arena *arena);

/* After that, for P + Q exp(-lambda d): sets `fractional_h` and its roots. */
tc_status tc_fractional_add_h(tc_algebra *algebra, tc_arena *arena);

/* Matignon's test: D^q u = A u is stable exactly if |arg mu| > q pi / 2 for each eigenvalue mu of
 * A. Here A is the sum of the matrices, with every delay zero. */
typedef struct tc_matignon {
    tc_complex *eigenvalues; /* NULL unless all the equations have one order below 1 */
    double order, least_angle;
    bool stable;
} tc_matignon;

tc_status tc_matignon_test(const tc_linearization *system, tc_matignon *test, tc_arena *arena);

#endif
