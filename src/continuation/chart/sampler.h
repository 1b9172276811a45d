/* The equilibrium and its stability at single places of a chart. A place is measured in parts of
 * the two ranges. */
#ifndef TC_CONTINUATION_CHART_SAMPLER_H
#define TC_CONTINUATION_CHART_SAMPLER_H

#include "continuation/chart/arrangement.h"
#include "continuation/continuer.h"

/* Infinitely many curves gather where the essential spectrum reaches the axis. A chart stops at
 * this gap, which for one delay is a spectral radius of 0.96. */
#define TC_CHART_GAP 0.04

typedef struct tc_sample {
    tc_place place;
    double *state; /* NULL if no equilibrium was found */
    bool feasible;
    bool switched;      /* the branch from the base point ends on the way, and this is another */
    bool is_obstructed; /* by the essential spectrum */
    int unstable;       /* -1 if unknown */
} tc_sample;

typedef struct tc_sampler {
    tc_solver *solver;
    const tc_window *window; /* its parameters are those of the base point */
    const double *base;      /* the equilibrium there */
    bool base_is_feasible;
    double *parameters; /* of the last sample */
    double *previous, *direction, *tangent, *state, *matrix;
    int *pivots;
    tc_roots roots;   /* of the last sample, near the axis and right of it */
    tc_sample anchor; /* the last that was switched */
    int failed_searches;
} tc_sampler;

/* Lives in the solver's arena, as do the states of its samples. */
tc_status tc_sampler_init(tc_sampler *sampler, tc_solver *solver, const tc_window *window,
                          const double *base);

/* The value of free parameter k at a place. */
double tc_place_value(const tc_window *window, tc_place place, int k);

/* Finds the equilibrium as a map does: along the straight line from the base point or, if its
 * branch ends, by a search. After some searches that fail, only a sample that `matters` gets one.
 */
tc_status tc_sampler_take(tc_sampler *sampler, tc_place place, bool matters, tc_sample *sample);

/* The parts of the box between which stability may change with no root on the axis. */
typedef enum tc_zone {
    TC_ZONE_USUAL,
    TC_ZONE_INVERTED, /* the determinant of the constraints has its other sign */
    TC_ZONE_OBSTRUCTED,
    TC_ZONE_UNDEFINED, /* a delay is negative at the equilibrium, or it ends at a corner on the way
                        */
    TC_ZONE_UNKNOWN,   /* it ends at a fold, whose curve is the boundary */
} tc_zone;

tc_zone tc_sampler_zone(tc_sampler *sampler, tc_place place);

/* Whether the chart is concerned with its roots: it is feasible, unless the base point is not. */
static inline bool tc_sample_counts(const tc_sampler *sampler, const tc_sample *sample)
{
    return sample->state && (sample->feasible || !sampler->base_is_feasible);
}

/* Right after that sample was taken: looks for a root that would reach the axis within `reach` of
 * it, though no curve lies that near. Sets *found, and *beyond to a place where that root has
 * crossed. */
tc_status tc_sampler_seek_island(tc_sampler *sampler, const tc_sample *sample, double reach,
                                 bool *found, tc_place *beyond);

#endif
