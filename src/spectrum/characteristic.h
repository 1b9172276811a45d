/* The characteristic matrix Delta(lambda) = lambda I - sum Mk gk(lambda), with each gk from the
 * table of its operator. */
#ifndef TC_SPECTRUM_CHARACTERISTIC_H
#define TC_SPECTRUM_CHARACTERISTIC_H

#include <stdint.h>

#include "equilibrium/linearize.h"

typedef struct tc_coefficient {
    int row, column, term;
    double value, size, rate;
} tc_coefficient;

/* A working copy of a linearization, for one thread: D^-1 Mk D, with D = diag(scale) chosen to
 * make the norms small. That leaves det Delta as it is, and frees it from the states' units. */
typedef struct tc_characteristic {
    const tc_linearization *system;
    int states, terms;
    tc_coefficient *coefficients; /* sorted by term and column */
    int count;
    bool whole; /* one-way couplings are among them */
    double *scale;
    double *longest_lags; /* for each term */
    double longest_delay; /* of a term that matters; 0 if there are finitely many roots */
    double norm;          /* tc_characteristic_radius at 0, but never 0 */

    /* Effort is measured in evaluations, so that limits do not depend on the machine. A count or a
     * discretization that would pass `most_evaluations` gives up. That is infinite unless set. */
    double evaluations, most_evaluations;

    /* The last evaluation. */
    tc_transfer *transfers; /* for each term */
    tc_complex *inverse;    /* Delta^-1 */

    double *weights, *sums;
    tc_complex *column;
    uint64_t *reaches;
    int *pivots;
} tc_characteristic;

/* Lives in the arena; NULL if memory is short. */
tc_characteristic *tc_characteristic_new(const tc_model *model, tc_arena *arena);

/* Keeps what bears on the roots: a coupling that is part of no feedback loop does not. `system`
 * must stay as it is while the copy is in use. */
void tc_characteristic_load(tc_characteristic *delta, const tc_linearization *system);

/* Keeps every coupling, as null vectors need. */
void tc_characteristic_load_whole(tc_characteristic *delta, const tc_linearization *system);

/* Chooses D anew, for work near lambda. Returns whether the system is stiff there, so that the
 * best D changes with Im lambda. */
bool tc_characteristic_balance(tc_characteristic *delta, tc_complex lambda);

/* A bound on |lambda| for the roots with Re lambda >= line. */
double tc_characteristic_radius(tc_characteristic *delta, double line);

/* Adds the balanced matrix of one term, times a factor, to `matrix`. */
void tc_characteristic_add_term(const tc_characteristic *delta, int term, double factor,
                                double *matrix, int stride);

/* Roughly the operations in one evaluation. */
static inline double tc_characteristic_cost(const tc_characteristic *delta)
{
    double n = delta->states;
    return 600 + n * n * n + n * delta->count;
}

/* The size of the matrices times the longest delay. The number of roots near the axis, and the work
 * of counting them, grow no faster than this. */
static inline double tc_characteristic_crowding(const tc_characteristic *delta)
{
    return delta->norm * tc_vector_largest(delta->terms, delta->longest_lags);
}

typedef struct tc_evaluation {
    tc_complex determinant; /* up to a positive factor */
    tc_complex log_slope;   /* (det)' / det = trace(Delta^-1 Delta') */
    tc_complex log_rate;    /* the same, in the direction of the system's rates */
    double rounding_error;  /* the relative error of det that rounding may cause */
} tc_evaluation;

tc_evaluation tc_characteristic_evaluate(tc_characteristic *delta, tc_complex lambda);

#endif
