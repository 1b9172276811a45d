/* The fractional integral of a function over all the steps before the present one, in a time and a
 * memory that do not grow with their number. */
#ifndef TC_SIMULATION_INTEGRATOR_POWER_MEMORY_H
#define TC_SIMULATION_INTEGRATOR_POWER_MEMORY_H

#include "simulation/equations/past.h"

/* It serves `width` functions, each with its own order q in (0, 1). */
typedef struct tc_power_memory {
    int width, count;
    double *rates;          /* of the exponentials, increasing from 0 */
    double *weights, *sums; /* [exponential * width + function] */
} tc_power_memory;

/* The kernel t^(q-1) / Gamma(q) has the relative error `tolerance` from `shortest` to `longest`. A
 * function whose order is not in (0, 1) has the integral 0. */
tc_status tc_power_memory_init(tc_power_memory *memory, int width, const double *orders,
                               double shortest, double longest, double tolerance, tc_arena *arena);

/* The integrals at `offset` > 0 after the last step. */
void tc_power_memory_read(const tc_power_memory *memory, double offset, double *integrals);

/* Adds a step, on which the functions are polynomials in the fraction u of it. */
void tc_power_memory_add(tc_power_memory *memory, double length, double (*c)[TC_PIECE_TERMS]);

#endif
