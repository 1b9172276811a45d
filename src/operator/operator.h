/* The ways in which an equation can read the past of a state. Each is a linear, time-invariant
 * operator that leaves a constant unchanged, so it turns exp(lambda t) into g(lambda) exp(lambda
 * t), with g(0) = 1. The characteristic matrix is then
 *
 *     Delta(lambda) = lambda I - sum Mk gk(lambda).
 *
 * An operator is one file that fills in this table. Its operands are numbers that the model
 * computes from its parameters, such as a delay. `rates` are their derivatives along some path. */
#ifndef TC_OPERATOR_OPERATOR_H
#define TC_OPERATOR_OPERATOR_H

#include <stddef.h>

#include "base/scalar.h"

enum { TC_MOST_OPERANDS = 2 };

/* g, and its derivatives in lambda and along the rates. */
typedef struct tc_transfer {
    tc_complex value, slope, rate;
} tc_transfer;

/* How far back an operator reads. */
typedef struct tc_lags {
    double longest;
    double speed;           /* the fastest that any lag moves along the rates */
    double mean, mean_rate; /* the mean lag is -g'(0) */
} tc_lags;

typedef struct tc_ball_operator tc_ball_operator; /* see operator/ball_operator.h */

typedef struct tc_operator {
    const char *name;        /* of the function that calls it in a model; NULL if it has none */
    const char *usage;       /* how to write it */
    const char *requirement; /* on its operands, as a sentence */
    int operands;

    /* Varies continuously, and is negative or NaN where the operands break the requirement. */
    double (*margin)(const double *operands);

    tc_transfer (*transfer)(const double *operands, const double *rates, tc_complex lambda);
    tc_lags (*lags)(const double *operands, const double *rates);

    /* The mean of exp(-line s) over the lags s, or more. It bounds |g| on Re lambda >= line, and
     * |g'| there once multiplied by the longest lag. */
    double (*bound)(const double *operands, double line);

    /* Its action on a known past, as a weighted sum of the values at some lags. Writes at most
     * `most` of each, which is exact for polynomials of lower degree, and returns their number. */
    int (*quadrature)(const double *operands, int most, double *lags, double *weights);

    const tc_ball_operator *ball; /* may be NULL: proofs then refuse the operator */
} tc_operator;

extern const tc_operator tc_discrete_delay, tc_uniform_kernel;

/* Those that a model may call by name, and then NULL. */
extern const tc_operator *const tc_named_operators[];

/* The operator that a model calls by the first `length` characters of `name`, or NULL. */
const tc_operator *tc_operator_named(const char *name, size_t length);

#endif
