/* Arnoldi's method on the monodromy operator M: it builds an orthonormal basis V of a Krylov
 * space, and takes the eigenvalues of the Hessenberg matrix V^T M V. As M is compact its
 * eigenvalues fall off fast, and a few dozen steps find the leading ones, however long the
 * history.
 *
 * For a neutral equation M is not compact: infinitely many eigenvalues gather on a circle, whose
 * radius is the rate at which the difference part of the equations grows. A gamma kernel has a
 * whole disc of spectrum. In both cases the search keeps to a modulus above that. */
#include "continuation/orbits/collocation/floquet.h"

#include <assert.h>
#include <cblas.h>
#include <stdlib.h>

#include "base/dense.h"
#include "base/random.h"

enum { EXTRA_STEPS = 10 }; /* beyond the number of multipliers wanted, in the first round */

static const double NEAR_CIRCLE = 0.7; /* all with a larger modulus are found */

/* The radius of the essential spectrum is the mean growth over the later of so many delays. */
enum { SETTLING_DELAYS = 10, MEASURED_DELAYS = 20 };
static const double ESSENTIAL_CLEARANCE = 0.75; /* the power of that radius that is the floor */
static const double HIGHEST_FLOOR = 0.999;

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

static int count_needed(const tc_complex *values, int count, int wanted, double floor)
{
    int k = 1;
    while (k < count && cabs(values[k]) >= floor &&
           (k < wanted || cabs(values[k]) > NEAR_CIRCLE || cimag(values[k - 1]) > 0))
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
        found->count = count_needed(found->all, a->steps, wanted, found->floor);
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

/* A conserved total adds a multiplier 1, in a Jordan block with the trivial one. As at a fold, only
 * their product is accurate, and it takes their place. */
static void merge_with_trivial(tc_multipliers *m)
{
    tc_complex *all = m->all;
    int nearest = tc_nearest_value(m->count, all, 1);
    TC_SWAP(tc_complex, all[0], all[nearest]);
    int second = 1 + tc_nearest_value(m->count - 1, all + 1, conj(all[0]));
    int first = 0;
    if (cimag(all[0]) == 0 && cimag(all[second]) != 0)
        first = tc_nearest_value(m->count, all, conj(all[second]));
    all[first] = creal(all[first] * all[second]);
    all[second] = all[--m->count];
    tc_sort_by_modulus(m->count, all);
}

/* The power method on the difference part. */
static tc_status find_essential_radius(const tc_collocation *orbit, double *radius, tc_arena *arena)
{
    arnoldi a = {0};
    TC_TRY(tc_monodromy_init(&a.map, orbit, true, arena));
    double *v = a.vectors[0] = TC_NEW(arena, double, a.map.size);
    if (!v)
        return TC_NO_MEMORY;
    restart(&a, 0);
    int periods = 1 + a.map.deepest / tc_mesh_points(&orbit->mesh); /* in a delay */
    double growth = 0;
    for (int k = -SETTLING_DELAYS * periods; k < MEASURED_DELAYS * periods; k++) {
        tc_monodromy_apply(&a.map, v, v);
        double length = cblas_dnrm2(a.map.size, v, 1);
        if (length < DBL_MIN) {
            *radius = 0;
            return TC_OK;
        }
        cblas_dscal(a.map.size, 1 / length, v, 1);
        growth += k >= 0 ? log(length) : 0;
    }
    *radius = exp(growth / (MEASURED_DELAYS * periods));
    return TC_OK;
}

static tc_status find_multipliers(const tc_collocation *orbit, double period, int wanted,
                                  tc_multipliers *found, tc_arena *arena)
{
    const tc_orbit_system *system = orbit->system;
    double radius = 0;
    if (system->is_neutral)
        TC_TRY(find_essential_radius(orbit, &radius, arena));
    found->floor = pow(radius, ESSENTIAL_CLEARANCE);
    for (int t = 1; t < orbit->model->terms; t++)
        if (system->reads_term[t] && tc_is_kernel(orbit->model, t))
            found->floor = tc_max(found->floor,
                                  tc_periodic_kernel_least_multiplier(&orbit->kernels[t], period));
    if (!(found->floor < HIGHEST_FLOOR))
        return TC_UNCERTAIN;
    arnoldi a = {.arena = arena};
    TC_TRY(tc_monodromy_init(&a.map, orbit, false, arena));
    a.vectors[0] = TC_NEW(arena, double, a.map.size);
    TC_TRY(a.vectors[0] ? converge(&a, wanted + system->totals, found) : TC_NO_MEMORY);
    for (int m = 0; m < system->totals && found->count > 1; m++)
        merge_with_trivial(found);
    set_trivial_apart(found);
    return TC_OK;
}

tc_status tc_floquet(tc_collocation *orbit, const double *u, int wanted, tc_multipliers *found)
{
    assert(wanted > 0);
    TC_TRY(tc_collocation_linearize(orbit, u));
    tc_arena arena = {0};
    found->floor = 0;
    tc_status status = find_multipliers(orbit, u[orbit->period], wanted, found, &arena);
    orbit->matrix.arena->failed |= arena.failed; /* a test function cannot pass it on */
    tc_arena_release(&arena);
    if (status == TC_OK)
        return TC_OK;
    found->count = 0;
    found->unstable = -1;
    found->trivial_error = NAN;
    return status == TC_NO_MEMORY ? status : TC_OK;
}
