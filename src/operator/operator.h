/* The linear operators that an equation can apply to a state: delays, kernels, derivatives and the
 * Laplacian. Each is invariant in time, so it turns exp(lambda t) into g(lambda) exp(lambda t). The
 * characteristic matrix is then
 *
 *     Delta(lambda) = lambda E - sum Mk gk(lambda),
 *
 * where the diagonal matrix E has a 1 for each equation that gives a first derivative.
 *
 * An operator is one file that fills in this table. Its operands are numbers that the model
 * computes, such as a delay. `rates` are their derivatives along some path. */
#ifndef TC_OPERATOR_OPERATOR_H
#define TC_OPERATOR_OPERATOR_H

#include <stddef.h>

#include "base/scalar.h"

enum { TC_MOST_OPERANDS = 2 };

/* g, and its derivatives in lambda and along the rates. */
typedef struct tc_transfer {
    tc_complex value, slope, rate;
} tc_transfer;

/* How far back an operator reads. A kernel with no end gives its mean as the longest lag. */
typedef struct tc_lags {
    double longest;
    double speed;           /* the fastest that any lag moves along the rates */
    double mean, mean_rate; /* for a kernel of mass 1, the mean lag is -g'(0) */
} tc_lags;

/* The lambda with Re lambda >= line and near <= |lambda| <= far. */
typedef struct tc_region {
    double line, near, far;
} tc_region;

/* Bounds on |g| and on |g'| in a region. */
typedef struct tc_bounds {
    double value, slope;
} tc_bounds;

/* What an operator makes of a constant: its gain g(0). */
typedef enum tc_gain { TC_GAIN_ONE, TC_GAIN_ZERO, TC_GAIN_OF_KERNEL } tc_gain;

typedef struct tc_ball_operator tc_ball_operator; /* see operator/ball_operator.h */

typedef struct tc_operator {
    const char *name;        /* of the function that calls it in a model; NULL if it has none */
    const char *usage;       /* how to write it */
    const char *operand;     /* what a message calls its operands */
    const char *requirement; /* on its operands, as a sentence */
    int operands;
    int lag_operands; /* so many of the first operands are lags */
    tc_gain gain;

    /* It acts in space. Its one operand is the wave number of the domain's first mode, which a
     * model does not write. `transfer` and `bounds` are given that of the mode in question. */
    bool spatial;

    /* Varies continuously, and is negative or NaN where the operands break the requirement. */
    double (*margin)(const double *operands);

    tc_transfer (*transfer)(const double *operands, const double *rates, tc_complex lambda);
    tc_bounds (*bounds)(const double *operands, tc_region region);

    /* ---- The rest may be NULL. ---- */

    tc_lags (*lags)(const double *operands, const double *rates);

    /* The power p of |lambda| with which g grows; else 0. The bound on |g| over far^p must not grow
     * with far. If p is no whole number, g has a branch cut along the negative real axis. */
    double (*growth)(const double *operands);

    /* g is analytic only right of this real part; else it has no such limit. */
    double (*abscissa)(const double *operands);

    /* Its action on a known past, as a weighted sum of the values at some lags. Writes at most
     * `most` of each, which is exact for polynomials of lower degree, and returns their number. */
    int (*quadrature)(const double *operands, int most, double *lags, double *weights);

    /* For a kernel, and with the operands of `transfer`: its weight at a lag, and the lags outside
     * which that is below rounding. Simulation needs these. */
    double (*density)(const double *operands, double lag);
    void (*range)(const double *operands, double *from, double *to);

    const tc_ball_operator *ball; /* without it, proofs refuse the operator */
} tc_operator;

extern const tc_operator tc_discrete_delay, tc_uniform_kernel, tc_gamma_kernel, tc_general_kernel;
extern const tc_operator tc_derivative, tc_caputo_derivative, tc_power_of_lambda;
extern const tc_operator tc_laplacian, tc_space_mean;

/* Those that a model may call by name, and then NULL. */
extern const tc_operator *const tc_named_operators[];

/* The operator that a model calls by the first `length` characters of `name`, or NULL. */
const tc_operator *tc_operator_named(const char *name, size_t length);

#endif
