/* The textbook way to the unstable roots, which shares no code with the product's: collocate the
 * generator on Chebyshev points, and count its eigenvalues. */
#ifndef TC_TESTS_EIGENVALUE_COUNT_H
#define TC_TESTS_EIGENVALUE_COUNT_H

#include "equilibrium/linearize.h"

/* The number of eigenvalues right of the axis, with so many nodes on the longest delay. */
int count_unstable_eigenvalues(const tc_linearization *system, int nodes);

#endif
