/* Arnoldi's method on the monodromy operator M: it builds an orthonormal basis V of a Krylov
 * space, and takes the eigenvalues of the Hessenberg matrix V^T M V. As M is compact its
 * eigenvalues fall off fast, and a few dozen steps find the leading ones, however long the
 * history. */
#include "continuation/orbits/floquet.h"

#include <assert.h>
#include <cblas.h>
#include <stdlib.h>

#include "base/dense.h"
#include "base/random.h"

enum { EXTRA_STEPS = 10 }; /* beyond the number of multipliers wanted, in the first round */

static const double NEAR_CIRCLE = 0.7; /* all with a larger modulus are found */

/* Convergence of the Ritz values. */
static const double AGREEMENT = 1e-9;   /* between two rounds */
static const double OF_LARGEST = 1e-12; /* what the largest adds to that by rounding */
static const double LEAST_GAP = 1e-3;   /* limits the allowance for values that nearly coincide */
static const double BREAKDOWN = 0.5;    /* the least that a second pass may leave */

/* Counting the unstable multipliers. The error is that of the trivial one. */
static const double NEAR_TRIVIAL = 0.1; /* the distance from 1 of one that interacts with it */
static const double ERROR_MARGIN = 3;   /* the least distance from the circle, in errors */
static const double LEAST_MARGIN = 1e-10;
static const double MOST_ERROR = 1e-2;
static const double HUGE_MULTIPLIER = 1e7;
static const double MOST_ERROR_BESIDE_HUGE = 1e-4;

typedef struct arnoldi {
    tc_monodromy map;
    tc_arena *arena;
    tc_random random;
    int steps;
    double *vectors[TC_MOST_MULTIPLIERS + 1];
    double *columns[TC_MOST_MULTIPLIERS]; /* of the Hessenberg matrix */
} arnoldi;

static int by_modulus(const void *first, const void *second)
{
    tc_complex a = *(const tc_complex *)first;
    tc_complex b = *(const tc_complex *)second;
    int order = tc_sign(cabs(b) - cabs(a));
    return order != 0 ? order : tc_sign(cimag(b) - cimag(a));
}

void tc_sort_by_modulus(int count, tc_complex *values)
{
    qsort(values, (size_t)count, sizeof *values, by_modulus);
}

/* Gram-Schmidt twice, for vector k. Adds what it takes out to `column`, and returns the length that
 * is left, or 0 if that is only rounding. */
static double orthonormalize(arnoldi *a, int k, double *column)
{
    int size = a->map.size;
    double *v = a->vectors[k];
    double lengths[2];
    for (int pass = 0; pass < 2; pass++) {
        for (int j = 0; j < k; j++) {
            double part = cblas_ddot(size, a->vectors[j], 1, v, 1);
            cblas_daxpy(size, -part, a->vectors[j], 1, v, 1);
            if (column)
                column[j] += part;
        }
        lengths[pass] = cblas_dnrm2(size, v, 1);
    }
    if (!(lengths[1] > BREAKDOWN * lengths[0]))
        return 0;
    cblas_dscal(size, 1 / lengths[1], v, 1);
    return lengths[1];
}

static void restart(arnoldi *a, int k)
{
    for (int i = 0; i < a->map.size; i++)
        a->vectors[k][i] = tc_random_uniform(&a->random, -1, 1);
    orthonormalize(a, k, NULL);
}

static tc_status extend(arnoldi *a, int steps)
{
    for (int k = a->steps; k < steps; a->steps = ++k) {
        a->vectors[k + 1] = TC_NEW(a->arena, double, a->map.size);
        a->columns[k] = TC_NEW(a->arena, double, k + 2);
        if (a->arena->failed)
            return TC_NO_MEMORY;
        tc_monodromy_apply(&a->map, a->vectors[k], a->vectors[k + 1]);
        a->columns[k][k + 1] = orthonormalize(a, k + 1, a->columns[k]);
        if (a->columns[k][k + 1] == 0)
            restart(a, k + 1);
    }
    return TC_OK;
}

static tc_status ritz_values(arnoldi *a, tc_complex *values)
{
    int k = a->steps;
    double *matrix = TC_NEW(a->arena, double, k *k);
    if (!matrix)
        return TC_NO_MEMORY;
    for (int j = 0; j < k; j++)
        tc_vector_copy(j + 2 < k ? j + 2 : k, a->columns[j], matrix + k * j);
    TC_TRY(tc_eigenvalues(&(tc_dense_work){.arena = a->arena}, k, matrix, values));
    tc_sort_by_modulus(k, values);
    return TC_OK;
}

static int count_needed(const tc_complex *values, int count, int wanted)
{
    int k = wanted < count ? wanted : count;
    while (k < count && (cabs(values[k]) > NEAR_CIRCLE || cimag(values[k - 1]) > 0))
        k++;
    return k;
}

/* Values that coincide, as at a fold, are good only to the square root of the precision. */
static bool agree(const tc_complex *old, int old_count, const tc_complex *values, int count)
{
    double tolerance = AGREEMENT + OF_LARGEST * cabs(values[0]);
    for (int k = 0; k < count; k++) {
        double moved = INFINITY;
        double gap = 1;
        for (int j = 0; j < old_count; j++)
            moved = tc_min(moved, tc_abs1(values[k] - old[j]));
        for (int j = 0; j < count; j++)
            gap = j == k ? gap : tc_min(gap, tc_abs1(values[k] - values[j]));
        if (moved > tolerance / tc_max(gap, LEAST_GAP))
            return false;
    }
    return count < old_count;
}

/* Goes on until half as many steps again change nothing. By then rounding has also brought in the
 * further copies of a multiple multiplier. */
static tc_status converge(arnoldi *a, int wanted, tc_multipliers *found)
{
    int most = a->map.size < TC_MOST_MULTIPLIERS ? a->map.size : TC_MOST_MULTIPLIERS;
    tc_complex *old = found->others;
    restart(a, 0);
    for (int steps = wanted + EXTRA_STEPS; a->steps < most; steps += steps / 2) {
        int old_count = a->steps;
        memcpy(old, found->all, (size_t)old_count * sizeof *old);
        TC_TRY(extend(a, steps < most ? steps : most));
        TC_TRY(ritz_values(a, found->all));
        found->count = count_needed(found->all, a->steps, wanted);
        if (a->steps == a->map.size || agree(old, old_count, found->all, found->count))
            return TC_OK;
    }
    return TC_UNCERTAIN;
}

/* Near a fold a second multiplier joins the trivial one. An error e then parts them by sqrt(e),
 * but alters their product only by e: so that product stands for the second. */
static void set_trivial_apart(tc_multipliers *m)
{
    int index = tc_nearest_value(m->count, m->all, 1);
    tc_complex trivial = m->all[index];
    int count = m->count - 1;
    for (int k = 0; k < count; k++)
        m->others[k] = m->all[k + (k >= index)];
    m->trivial_error = cabs(trivial - 1);
    double error = m->trivial_error;
    tc_complex *second = &m->others[tc_nearest_value(count, m->others, 1)];
    bool one_kind = cimag(trivial) == -cimag(*second);
    if (count > 0 && one_kind && cabs(*second - 1) < NEAR_TRIVIAL) {
        error *= cabs(*second - 1);
        *second = creal(*second * trivial);
        tc_sort_by_modulus(count, m->others);
    }
    m->unstable = 0;
    while (m->unstable < count &&
           cabs(m->others[m->unstable]) > 1 + tc_max(ERROR_MARGIN * error, LEAST_MARGIN))
        m->unstable++;
    /* Beside a huge multiplier the errors scatter the rest, and one may land near 1 by chance. */
    if (error > MOST_ERROR ||
        (cabs(m->all[0]) > HUGE_MULTIPLIER && m->trivial_error > MOST_ERROR_BESIDE_HUGE))
        m->unstable = -1;
}

tc_status tc_floquet(const tc_collocation *orbit, int wanted, tc_multipliers *found)
{
    assert(wanted > 0);
    tc_arena arena = {0};
    arnoldi a = {.arena = &arena};
    tc_status status = tc_monodromy_init(&a.map, orbit, &arena);
    if (status == TC_OK) {
        a.vectors[0] = TC_NEW(&arena, double, a.map.size);
        status = a.vectors[0] ? converge(&a, wanted, found) : TC_NO_MEMORY;
    }
    tc_arena_release(&arena);
    if (status == TC_OK) {
        set_trivial_apart(found);
        return TC_OK;
    }
    found->count = 0;
    found->unstable = -1;
    found->trivial_error = NAN;
    return status == TC_NO_MEMORY ? status : TC_OK;
}
