/* The map that advances a perturbation of an orbit, with its history, through one period. The
 * history lies on the mesh, repeated for as many periods as the delays reach back.
 *
 * The period starts where the orbit moves fast. Where it is slow, a perturbation of a given size
 * shifts the phase far more, and rounding would swamp the multipliers. */
#ifndef TC_CONTINUATION_ORBITS_MONODROMY_H
#define TC_CONTINUATION_ORBITS_MONODROMY_H

#include "continuation/orbits/collocation.h"

typedef struct tc_monodromy {
    const tc_collocation *orbit;
    int size;    /* of a history */
    int *depths; /* how many points of it each state has */
    double *blocks, *arguments;
    int *pivots;
    int start; /* the first point of the period */
    double *z; /* the perturbation, by point; it reaches back before z[0] */
} tc_monodromy;

/* For an orbit that has been linearized, and stays as it is. */
tc_status tc_monodromy_init(tc_monodromy *map, const tc_collocation *orbit, tc_arena *arena);

void tc_monodromy_apply(tc_monodromy *map, const double *history, double *image);

#endif
