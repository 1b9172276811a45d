/* The characteristic matrix Delta(lambda) = lambda E - sum Mk gk(lambda), with each gk from the
 * table of its operator. With diffusion there is one for each mode in space. */
#ifndef TC_SPECTRUM_CHARACTERISTIC_H
#define TC_SPECTRUM_CHARACTERISTIC_H

#include "equilibrium/linearize.h"

enum { TC_PROBES = 4 };

typedef struct tc_coefficient {
    int row, column, term, slot;
    double value, size, rate;
} tc_coefficient;

/* The part of Delta that decides how it behaves far from the origin; see leading_part.c. */
typedef struct tc_leading_part {
    double *orders; /* of the rows */
    double
        pivot; /* the least, of the leading coefficients; near 0 they do not determine the rest */
    double radius;   /* of the difference operator, which is strongly stable if this is below 1 */
    bool is_exact;   /* else that is only an upper bound */
    double abscissa; /* of the essential spectrum; -INFINITY if there is none */
    double *inverse, *resolvent, *power, *product, *scratch;
    tc_complex *quotient;
    tc_dense_work dense;
} tc_leading_part;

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
    /* The scale of the roots near the axis, which is never 0: tc_characteristic_radius at 0 or, for
     * a sparse model, the size of the numerical range. */
    double norm;

    int mode;        /* the one that is evaluated; its users set it */
    bool *has_lag;   /* for each term: it has an operator that reads the past */
    double *growths; /* for each term */
    bool retarded;   /* E is I, and no gk grows with lambda */
    bool has_cut;    /* along the negative real axis, from a fractional power of lambda */
    /* Roots are sought only right of this real part. At it, infinitely many may gather, or a kernel
     * has its branch point. It is -INFINITY for most models. */
    double essential;
    tc_leading_part leading; /* unless the equation is retarded */

    /* Effort is measured in evaluations, so that limits do not depend on the machine. A count or a
     * discretization that would pass `most_evaluations` gives up. That is infinite unless set. */
    double evaluations, most_evaluations;

    /* The last evaluation. */
    tc_transfer *transfers; /* for each term */
    tc_complex *inverse;    /* Delta^-1; see tc_inverse_at */

    /* For a sparse model; else NULL. */
    tc_sparse_lu *lu;
    tc_pivoting pivoting; /* for the next evaluation */
    tc_complex *probes;   /* TC_PROBES columns of random phases */

    double *weights, *sums;
    tc_complex *column;
    bool *present; /* for each slot */
    int *pivots, *components, *scratch;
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

/* A bound on the norm of sum Mk gk right of the line, over the terms from `first_term` on. */
double tc_characteristic_size(tc_characteristic *delta, double line, int first_term);

/* For a sparse model: the roots right of the line have Re lambda <= right, and |Im lambda| <= top.
 */
typedef struct tc_root_box {
    double right, top;
} tc_root_box;

tc_root_box tc_numerical_range(tc_characteristic *delta, double line);

/* A bound on |lambda| for the roots with Re lambda >= line. */
double tc_characteristic_radius(tc_characteristic *delta, double line);

/* The bounds of a term in the present mode. One longer than any that matters has no entry but
 * zeros, and must not overflow. */
static inline tc_bounds tc_characteristic_bounds(const tc_characteristic *delta, int term,
                                                 tc_region region)
{
    if (term == 0 || delta->longest_lags[term] > delta->longest_delay)
        return (tc_bounds){1, 0};
    return tc_term_bounds(delta->system, term, region, delta->mode);
}

/* Whether E has a 1 in this row. */
static inline bool tc_has_first_derivative(const tc_characteristic *delta, int row)
{
    return delta->system->model->left_sides[row] == TC_FIRST_DERIVATIVE;
}

static inline int tc_first_mode(const tc_model *model)
{
    return model->boundary == TC_DIRICHLET;
}

/* On a circle, a sine and a cosine share each mode but the first. */
static inline int tc_copies_of_mode(const tc_model *model, int mode)
{
    return model->boundary == TC_PERIODIC && mode > 0 ? 2 : 1;
}

static inline int tc_mode_multiplicity(const tc_characteristic *delta)
{
    return tc_copies_of_mode(delta->system->model, delta->mode);
}

/* Roots within this angle of a branch cut are neither counted nor listed. They are far from the
 * imaginary axis in angle, and may leave the principal sheet at any moment. */
#define TC_CUT_CLEARANCE 0.0213

/* Adds the balanced matrix of one term, times a factor, to `matrix`. */
void tc_characteristic_add_term(const tc_characteristic *delta, int term, double factor,
                                double *matrix, int stride);

/* Roughly the operations in one evaluation. */
static inline double tc_characteristic_cost(const tc_characteristic *delta)
{
    double n = delta->states;
    return delta->lu ? 600 + 100 * (n + delta->count) : 600 + n * n * n + n * delta->count;
}

/* How far left a line must move for the bound on the roots to its right to grow by a factor e. A
 * row of order q has roots up to the power 1 / q of its terms. */
static inline double tc_characteristic_depth(const tc_characteristic *delta)
{
    double order = 1;
    for (int i = 0; delta->has_cut && i < delta->states; i++)
        order = delta->leading.orders[i] > 0 ? tc_min(order, delta->leading.orders[i]) : order;
    return order / delta->longest_delay;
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

/* After it: entry (column, row) of Delta^-1. A sparse model has only those whose place (row,
 * column) is in its pattern, at this slot. */
static inline tc_complex tc_inverse_at(const tc_characteristic *delta, int row, int column,
                                       int slot)
{
    return delta->inverse[delta->lu ? slot : column + delta->states * row];
}

static inline tc_complex tc_inverse_diagonal(const tc_characteristic *delta, int i)
{
    return tc_inverse_at(delta, i, i, delta->system->model->pattern.diagonal[i]);
}

/* After it: multiplies the `count` columns of b by Delta^-1, or by its transpose. */
void tc_characteristic_solve(tc_characteristic *delta, bool transposed, int count, tc_complex *b);

/* Leaves Delta itself in delta->inverse: by columns or, for a sparse model, on its pattern. */
void tc_characteristic_assemble(tc_characteristic *delta, tc_complex lambda);

/* ---- leading_part.c, for an equation that is not retarded ---- */

void tc_leading_part_load(tc_characteristic *delta);

/* As tc_characteristic_radius. It is infinite unless the line is right of the essential spectrum.
 */
double tc_leading_part_radius(tc_characteristic *delta, double line);

/* Beyond that radius: arg det Delta, continued from 0 on the positive real axis. */
double tc_leading_part_argument(tc_characteristic *delta, tc_complex lambda);

/* ---- mode_bound.c, for a model with a domain ---- */

/* Whether a bound shows that the mode, and if asked every later one, has no root right of the line.
 */
bool tc_mode_is_free_of_roots(tc_characteristic *delta, double line, double mode, bool and_later);

/* The real part right of which it shows that for all but finitely many modes. */
double tc_modes_abscissa(tc_characteristic *delta, double spacing);

#endif
