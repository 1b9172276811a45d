/* The Floquet multipliers of an orbit. */
#ifndef TC_CONTINUATION_ORBITS_FLOQUET_H
#define TC_CONTINUATION_ORBITS_FLOQUET_H

#include "continuation/orbits/collocation.h"

enum { TC_MOST_MULTIPLIERS = 400 };

/* By decreasing modulus, conjugates included. */
typedef struct tc_multipliers {
    tc_complex all[TC_MOST_MULTIPLIERS];
    tc_complex others[TC_MOST_MULTIPLIERS]; /* count - 1 of them, without the trivial one */
    int count;
    double trivial_error; /* its distance from 1 */
    int unstable;         /* -1 if they are too inaccurate to tell */
} tc_multipliers;

/* Finds the `wanted` largest, and all near the unit circle or outside it, of an orbit that has been
 * linearized. Leaves none if they cannot be found. Fails only for lack of memory. */
tc_status tc_floquet(const tc_collocation *orbit, int wanted, tc_multipliers *found);

void tc_sort_by_modulus(int count, tc_complex *values);

#endif
