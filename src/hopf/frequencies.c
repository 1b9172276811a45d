/* With M = B C^T, s is a root when G(s) = C^T (s - A)^-1 B has the eigenvalue, or gain, exp(s d).
 * On the axis that gain has modulus 1. If a is its eigenvector and u = (s - A)^-1 B a, then
 * X = u (C^T u)^H and Y = a u^H satisfy
 *
 *     s X = A X + B Y C,        s Y = -Y A^T - C^T X B^T,
 *
 * so every crossing frequency is an imaginary eigenvalue of one real matrix of order 2 n rank. For
 * rank 1 its characteristic polynomial is the papers' h(omega^2). */
#include "hopf/frequencies.h"

enum { LARGEST_ORDER = 300, ITERATIONS = 8 };
/* Eigenvalues below SHARP times the norm are spoiled by rounding. One is examined if its real part
 * is within NEAR_AXIS of its size, and explained by a gain within UNIT_GAIN of modulus 1. */
static const double SHARP = 1e-6, NEAR_AXIS = 1e-4, UNIT_GAIN = 1e-6;
/* A frequency at which log |gain| has a smaller slope in log omega is nearly double. */
static const double LEAST_SLOPE = 1e-4;
static const double DIFFERENCE = 1e-7; /* relative: the step for that slope, and the most to move */
static const double CONVERGED = 1e-11;

tc_frequencies *tc_frequencies_new(int states, tc_arena *arena)
{
    int square = states * states;
    tc_frequencies made = {
        .undelayed = TC_NEW(arena, double, square),
        .delayed = TC_NEW(arena, double, square),
        .states = states,
        .b = TC_NEW(arena, double, square),
        .c = TC_NEW(arena, double, square),
        .resolvent = TC_NEW(arena, tc_complex, square),
        .transfer = TC_NEW(arena, tc_complex, square),
        .gains = TC_NEW(arena, tc_complex, states),
        .near_gains = TC_NEW(arena, tc_complex, states),
        .column = TC_NEW(arena, tc_complex, states),
        .pivots = TC_NEW(arena, int, states),
        .dense.arena = arena,
    };
    return arena->failed ? NULL : TC_COPY(arena, tc_frequencies, &made, 1);
}

/* The unknowns are X[i, a] at i + n a, and then Y[a, i] in the same order. */
static void assemble(tc_frequencies *w, int order)
{
    int n = w->states;
    int half = order / 2;
    tc_vector_zero(order * order, w->matrix);
    for (int row = 0; row < half; row++) {
        for (int column = 0; column < half; column++) {
            int i = row % n;
            int a = row / n;
            int j = column % n;
            int b = column / n;
            double own = a == b ? w->undelayed[i + n * j] : 0;
            double fed = w->b[i + n * b] * w->c[j + n * a];
            w->matrix[row + order * column] = own;
            w->matrix[row + order * (half + column)] = fed;
            w->matrix[half + row + order * column] = -fed;
            w->matrix[half + row + order * (half + column)] = -own;
        }
    }
}

/* The eigenvalues of G(i omega). */
static tc_status find_gains(tc_frequencies *w, double omega, tc_complex *gains)
{
    int n = w->states;
    for (int k = 0; k < n * n; k++)
        w->resolvent[k] = tc_complex_of(-w->undelayed[k], k % (n + 1) == 0 ? omega : 0);
    tc_complex_invert(n, w->resolvent, 1e-30 * omega, w->pivots, w->column);
    for (int b = 0; b < w->rank; b++) {
        for (int i = 0; i < n; i++) {
            w->column[i] = 0;
            for (int j = 0; j < n; j++)
                w->column[i] += w->resolvent[i + n * j] * w->b[j + n * b];
        }
        for (int a = 0; a < w->rank; a++) {
            w->transfer[a + w->rank * b] = 0;
            for (int i = 0; i < n; i++)
                w->transfer[a + w->rank * b] += w->c[i + n * a] * w->column[i];
        }
    }
    return tc_complex_eigenvalues(&w->dense, w->rank, w->transfer, gains);
}

/* The gain at omega that is nearest to `gain`, or NaN. */
static tc_complex follow_gain(tc_frequencies *w, double omega, tc_complex gain)
{
    if (find_gains(w, omega, w->near_gains) != TC_OK)
        return NAN;
    return w->near_gains[tc_nearest_value(w->rank, w->near_gains, gain)];
}

/* The chord method on log |gain(omega)|. A gain that falls with omega sends roots rightwards. */
static bool polish(tc_frequencies *w, double candidate, tc_complex gain, tc_frequency *found)
{
    const double h = DIFFERENCE;
    double slope = log(cabs(follow_gain(w, candidate * (1 + h), gain)) /
                       cabs(follow_gain(w, candidate * (1 - h), gain))) /
                   (2 * h);
    double omega = candidate;
    double step = INFINITY;
    for (int k = 0; k < ITERATIONS && !(fabs(step) <= 2 * DBL_EPSILON); k++) {
        step = -log(cabs(gain)) / slope;
        omega *= 1 + step;
        gain = follow_gain(w, omega, gain);
    }
    *found = (tc_frequency){omega, carg(gain), -tc_sign(slope)};
    return fabs(slope) > LEAST_SLOPE && fabs(step) < CONVERGED &&
           fabs(omega - candidate) < DIFFERENCE * omega;
}

static tc_status add(tc_frequencies *w, tc_frequency found)
{
    for (const tc_frequency *known = w->items; known && known < w->items + w->count; known++)
        if (fabs(known->omega - found.omega) <= 1e-12 * found.omega &&
            fabs(remainder(known->phase - found.phase, 2 * TC_PI)) <= CONVERGED)
            return known->direction == found.direction ? TC_OK : TC_UNCERTAIN;
    if (!TC_RESERVE(w->dense.arena, w->items, w->capacity, w->count + 1))
        return TC_NO_MEMORY;
    w->items[w->count++] = found;
    return TC_OK;
}

/* An eigenvalue near the axis must turn out to be a crossing, or there is doubt. */
static tc_status examine(tc_frequencies *w, double omega)
{
    tc_status status = find_gains(w, omega, w->gains);
    bool explained = false;
    for (int a = 0; status == TC_OK && a < w->rank; a++) {
        tc_frequency found;
        if (!(fabs(cabs(w->gains[a]) - 1) < UNIT_GAIN))
            continue;
        status = polish(w, omega, w->gains[a], &found) ? add(w, found) : TC_UNCERTAIN;
        explained = true;
    }
    return status == TC_NO_CONVERGENCE || (status == TC_OK && !explained) ? TC_UNCERTAIN : status;
}

/* Replaces the matrix by its inverse, unless it is singular. */
static bool invert(tc_frequencies *w, int order)
{
    double *factors = w->matrix + order * order;
    tc_vector_copy(order * order, w->matrix, factors);
    if (!(tc_lu_factor(order, factors, w->order_pivots) > 0))
        return false;
    tc_vector_zero(order * order, w->matrix);
    for (int j = 0; j < order; j++) {
        w->matrix[j + order * j] = 1;
        tc_lu_solve(order, factors, w->order_pivots, w->matrix + order * j);
    }
    return true;
}

/* Examines the eigenvalues that rounding leaves sharp: the large ones of the matrix or, through its
 * inverse, the small ones. *sharp is their number. */
static tc_status examine_sharp(tc_frequencies *w, int order, bool inverse, int *sharp)
{
    assemble(w, order);
    if (inverse && !invert(w, order))
        return TC_UNCERTAIN;
    double norm = tc_vector_largest(order * order, w->matrix);
    tc_status status = tc_eigenvalues(&w->dense, order, w->matrix, w->candidates);
    for (int k = 0; status == TC_OK && k < order; k++) {
        tc_complex s = w->candidates[k];
        if (tc_abs1(s) < SHARP * norm || (inverse && 1 / tc_abs1(s) >= w->least_sharp))
            continue;
        ++*sharp;
        if (cimag(s) > 0 && fabs(creal(s)) < NEAR_AXIS * cimag(s) + 1e-7 * norm)
            status = examine(w, inverse ? 1 / cimag(s) : cimag(s));
    }
    w->least_sharp = SHARP * norm;
    return status;
}

tc_status tc_frequencies_find(tc_frequencies *w)
{
    tc_arena *arena = w->dense.arena;
    w->count = 0;
    w->rank = tc_low_rank(w->states, w->delayed, w->b, w->c);
    int order = 2 * w->states * w->rank;
    if (order == 0)
        return TC_OK;
    if (order > LARGEST_ORDER && w->rank > 3) /* tracking is then the cheaper */
        return TC_TOO_LARGE;
    if (!TC_RESERVE(arena, w->matrix, w->matrix_capacity, 2 * order * order) ||
        !TC_RESERVE(arena, w->candidates, w->candidate_capacity, order) ||
        !TC_RESERVE(arena, w->order_pivots, w->pivot_capacity, order))
        return TC_NO_MEMORY;
    int sharp = 0;
    tc_status status = examine_sharp(w, order, false, &sharp);
    if (status == TC_OK && sharp < order)
        status = examine_sharp(w, order, true, &sharp);
    return status == TC_NO_CONVERGENCE || (status == TC_OK && sharp != order) ? TC_UNCERTAIN
                                                                              : status;
}
