/* A kernel, as weights on the points of a mesh. With the lag s = from + v width, it makes of a
 * function w the integral of W(v) w(t - s) over v. */
#ifndef TC_CONTINUATION_ORBITS_COLLOCATION_KERNEL_H
#define TC_CONTINUATION_ORBITS_COLLOCATION_KERNEL_H

#include "continuation/orbits/collocation/mesh.h"
#include "model/kernels.h"

enum { TC_MOST_FREE = 2 }; /* parameters that vary */

/* The operands of a term, and their derivatives in each free parameter. */
typedef struct tc_operands {
    double values[TC_MOST_OPERANDS], rates[TC_MOST_FREE][TC_MOST_OPERANDS];
} tc_operands;

/* What one point of the mesh contributes to the integrals of w times W, times v W, and times the
 * derivatives of W in the free parameters. */
typedef struct tc_kernel_weight {
    double value, moment, rates[TC_MOST_FREE];
} tc_kernel_weight;

/* The weights for the integral at one time. They start at the point `first`, which is counted on
 * through other periods. */
typedef struct tc_stencil {
    int first, count, start;
} tc_stencil;

typedef struct tc_periodic_kernel {
    const tc_model *model;
    int term;
    int free_count, free[TC_MOST_FREE];
    tc_arena *arena;

    double from, width, from_rates[TC_MOST_FREE], width_rates[TC_MOST_FREE];
    double low, high; /* the range of v that is integrated */
    double mass;
    bool is_cut; /* a tail of negligible mass lies beyond that range */

    double shape, shape_rates[TC_MOST_FREE], log_gamma, digamma; /* of a gamma kernel */
    tc_kernel_table *table;                                      /* of a general one */
    double *inputs, *registers, *rate_registers;
    bool varies[TC_MOST_FREE]; /* whether its density does with that parameter */

    tc_basis rule;
    tc_stencil *stencils; /* for each point of the mesh */
    tc_kernel_weight *weights;
    int stencil_capacity, weight_capacity;
} tc_periodic_kernel;

tc_status tc_periodic_kernel_init(tc_periodic_kernel *kernel, const tc_model *model, int term,
                                  int free_count, const int *free, tc_arena *arena);

/* Sets the density. TC_NO_CONVERGENCE if it is not defined. */
tc_status tc_periodic_kernel_load(tc_periodic_kernel *kernel, const double *parameters,
                                  const tc_operands *operands);

/* Fills the stencils for functions of this period. TC_NO_CONVERGENCE if the kernel reaches back
 * over so many periods that they would not fit. */
tc_status tc_periodic_kernel_weigh(tc_periodic_kernel *kernel, const tc_mesh *mesh, double period);

/* The modulus below which a cut tail spoils a Floquet multiplier; 0 if none is cut. */
double tc_periodic_kernel_least_multiplier(const tc_periodic_kernel *kernel, double period);

#endif
