/* The pseudospectral discretization of the delay equation's generator.
 *
 * With Mk = B C^T, only y(s) = C^T x(t + s) needs a history. It is kept at the Chebyshev points of
 * [-dk, 0], where it obeys dy/dt = dy/ds, and B y(-dk) feeds x'. Each term
 * has its own points. The equation is first shifted by lambda -> lambda - line, so that the
 * eigenfunctions of the roots near the line neither grow nor decay over the delay. */
#include <stdlib.h>

#include "spectrum/spectrum.h"

enum { LARGEST_HISTORY = 1600, FIRST_HISTORY = 160 };
static const double QR_COST = 10; /* operations for all eigenvalues, over the cube of the order */

/* Entry (i, j) of the differentiation matrix on the points cos(pi j / N), for i != j. The
 * difference of cosines is written as a product, which does not cancel. */
static double off_diagonal(int nodes, int i, int j)
{
    double angle = TC_PI / (2 * nodes);
    double ratio = (i == 0 || i == nodes ? 2.0 : 1.0) / (j == 0 || j == nodes ? 2.0 : 1.0);
    return ((i + j) % 2 ? -ratio : ratio) / (2 * sin(angle * (i + j)) * sin(angle * (j - i)));
}

/* Fills the rows and columns first, ..., first + nodes - 1 with the history of c . x, and feeds
 * its oldest value, times `weight`, to b. */
static void add_history(double *matrix, int size, int first, int nodes, double delay, int n,
                        const double *b, const double *c, double weight)
{
    for (int i = 1; i <= nodes; i++) {
        double *row = matrix + first + i - 1;
        double diagonal = 0;
        for (int j = 0; j <= nodes; j++) {
            double entry = j == i ? 0 : 2 / delay * off_diagonal(nodes, i, j);
            diagonal -= entry;
            if (j > 0)
                row[size * (first + j - 1)] = entry;
            for (int state = 0; j == 0 && state < n; state++)
                row[size * state] = entry * c[state];
        }
        row[size * (first + i - 1)] = diagonal;
    }
    for (int i = 0; i < n; i++)
        matrix[i + size * (first + nodes - 1)] = b[i] * weight;
}

/* Leaves B at w->factors + n^2, and C after it. Returns the rank. */
static int factor_term(tc_spectrum *w, int term)
{
    int n = w->delta->states;
    tc_vector_zero(n * n, w->factors);
    tc_characteristic_add_term(w->delta, term, 1, w->factors, n);
    return tc_low_rank(n, w->factors, w->factors + n * n, w->factors + 2 * n * n);
}

/* A root of modulus R needs about R d / 2 nodes. The bound on R is often far too large, so the
 * first levels have a ceiling. Returns the size of the history. */
static double choose_nodes(tc_spectrum *w, double line, int level)
{
    const double *delays = w->delta->longest_lags;
    double radius = tc_characteristic_radius(w->delta, line) + fabs(line);
    int total_rank = 0;
    for (int k = 0; k < w->delta->terms; k++) {
        w->ranks[k] = radius * delays[k] > 1e-7 ? factor_term(w, k) : 0;
        total_rank += w->ranks[k];
    }
    double ceiling = ldexp(tc_max(3, tc_min(24, FIRST_HISTORY / tc_max(total_rank, 1))), level);
    double size = 0;
    for (int k = 0; k < w->delta->terms; k++) {
        double nodes = (6 + 0.7 * radius * delays[k]) * pow(1.5, level);
        w->nodes[k] = w->ranks[k] ? (int)tc_min(nodes, ceiling) : 0;
        size += (double)w->nodes[k] * w->ranks[k];
    }
    return size;
}

static void assemble(tc_spectrum *w, double line, int size)
{
    int n = w->delta->states;
    int first = n;
    tc_vector_zero(size * size, w->matrix);
    for (int i = 0; i < n; i++)
        w->matrix[i + size * i] = -line;
    for (int k = 0; k < w->delta->terms; k++) {
        if (w->ranks[k] == 0) {
            tc_characteristic_add_term(w->delta, k, w->delta->weights[k], w->matrix, size);
            continue;
        }
        factor_term(w, k);
        for (int r = 0; r < w->ranks[k]; r++, first += w->nodes[k])
            add_history(w->matrix, size, first, w->nodes[k], w->delta->longest_lags[k], n,
                        w->factors + n * (n + r), w->factors + n * (2 * n + r),
                        w->delta->weights[k]);
    }
}

static int rightmost_first(const void *a, const void *b)
{
    return tc_sign(creal(*(const tc_complex *)b) - creal(*(const tc_complex *)a));
}

tc_status tc_spectrum_discretize(tc_spectrum *w, double line, int level, int *nodes)
{
    int n = w->delta->states;
    if (!TC_RESERVE(w->arena, w->factors, w->factor_capacity, 3 * n * n))
        return TC_NO_MEMORY;
    tc_characteristic_balance(w->delta, line);
    double history = choose_nodes(w, line, level);
    double effort = QR_COST * pow(n + history, 3) / tc_characteristic_cost(w->delta);
    if (history > LARGEST_HISTORY || level > 12 ||
        w->delta->evaluations + effort > w->delta->most_evaluations)
        return TC_TOO_LARGE;
    w->delta->evaluations += effort;
    int size = n + (int)history;
    if (!TC_RESERVE(w->arena, w->matrix, w->matrix_capacity, size * size) ||
        !TC_RESERVE(w->arena, w->seeds, w->seed_capacity, size))
        return TC_NO_MEMORY;
    assemble(w, line, size);
    tc_status status = tc_eigenvalues(&w->dense, size, w->matrix, w->seeds);
    w->seed_count = 0;
    for (int k = 0; status == TC_OK && k < size; k++)
        if (cimag(w->seeds[k]) >= 0)
            w->seeds[w->seed_count++] = w->seeds[k] + line;
    qsort(w->seeds, (size_t)w->seed_count, sizeof *w->seeds, rightmost_first);
    *nodes = 0;
    for (int k = 0; k < w->delta->terms; k++)
        *nodes = w->nodes[k] > *nodes ? w->nodes[k] : *nodes;
    return status;
}
