/* The Floquet multipliers of an orbit: the eigenvalues of its monodromy operator. */
#ifndef TC_CONTINUATION_ORBITS_COLLOCATION_FLOQUET_H
#define TC_CONTINUATION_ORBITS_COLLOCATION_FLOQUET_H

#include "continuation/orbits/collocation/collocation.h"

/* The map that advances a perturbation of an orbit, with its history, through one period. The
 * history lies on the mesh, repeated for as many periods as the delays reach back.
 *
 * The period starts where the orbit moves fast. Where it is slow, a perturbation of a given size
 * shifts the phase far more, and rounding would swamp the multipliers. */
typedef struct tc_monodromy {
    const tc_collocation *orbit;
    int size;    /* of a history */
    int *depths; /* how many points of it each variable has */
    int deepest;
    double *blocks;
    tc_coupling *past; /* what the past adds to each row */
    int *past_starts;
    int *pivots;
    int start; /* the first point of the period */
    double *z; /* the perturbation, by point; it reaches back before z[0] */
} tc_monodromy;

/* For an orbit that has been linearized, and stays as it is. With `difference_part`, the states
 * that have a differential equation are not perturbed. */
tc_status tc_monodromy_init(tc_monodromy *map, const tc_collocation *orbit, bool difference_part,
                            tc_arena *arena);

void tc_monodromy_apply(tc_monodromy *map, const double *history, double *image);

enum { TC_MOST_MULTIPLIERS = 400 };

/* By decreasing modulus, conjugates included. */
typedef struct tc_multipliers {
    tc_complex all[TC_MOST_MULTIPLIERS];
    tc_complex others[TC_MOST_MULTIPLIERS]; /* count - 1 of them, without the trivial one */
    int count;
    double trivial_error; /* its distance from 1 */
    double floor;         /* none is sought below this modulus; 0 for most models */
    int unstable;         /* -1 if they are too inaccurate to tell */
} tc_multipliers;

/* Finds the `wanted` largest, and all near the unit circle or outside it, of the orbit u. Leaves
 * none if they cannot be found. The multipliers 1 of conserved totals are left out. */
tc_status tc_floquet(tc_collocation *orbit, const double *u, int wanted, tc_multipliers *found);

void tc_sort_by_modulus(int count, tc_complex *values);

#endif
