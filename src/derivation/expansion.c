/* Expansion by evaluation and interpolation. The degree of det(lambda I - sum w_k M_k) in w_k is at
 * most the rank of M_k. So Arb's characteristic polynomial is taken on a grid of whole numbers w_k,
 * and Newton's interpolation along each axis of the grid gives the coefficients.
 *
 * sweep/fast/determinant.c expands it by minors instead, since a map needs formulas for the
 * coefficients. */
#include "derivation/expansion.h"

#include "base/random.h"

static const double PERTURBATION = 0x1p-43; /* relative to the terms summed into an entry */
static const double MOST_PRODUCTS = 6e6;    /* a characteristic polynomial takes about n^4 */
enum {
    MOST_MONOMIALS = 1024, /* far more than a reader can use */
    BITS_PER_STATE = 256   /* a coefficient sums products of n entries, which may differ widely */
};

tc_sampled *tc_sampled_new(int count, tc_arena *arena)
{
    tc_sampled *p = TC_NEW(arena, tc_sampled, count);
    for (int k = 0; p && k < count; k++)
        for (int s = 0; s < TC_SAMPLES; s++)
            arb_poly_init(&p[k].samples[s]);
    return p;
}

void tc_sampled_clear(tc_sampled *p, int count)
{
    for (int k = 0; k < count; k++)
        for (int s = 0; s < TC_SAMPLES; s++)
            arb_poly_clear(&p[k].samples[s]);
}

/* The hull is the first value, with a radius that takes in the others. */
int tc_samples_sign(arb_srcptr values, double *spread)
{
    arb_ptr hull = _arb_vec_init(2);
    arb_ptr difference = hull + 1;
    mag_t distance;
    mag_init(distance);
    arb_set(hull, values);
    for (int s = 1; s < TC_SAMPLES; s++) {
        arb_sub(difference, values + s, values, MAG_BITS);
        arb_get_mag(distance, difference);
        mag_max(arb_radref(hull), arb_radref(hull), distance);
    }
    if (spread)
        *spread = mag_get_d(arb_radref(hull));
    int sign = arb_is_positive(hull) - arb_is_negative(hull);
    mag_clear(distance);
    _arb_vec_clear(hull, 2);
    return sign;
}

bool tc_sampled_read(tc_sampled *p, int degree, double *values, double *errors)
{
    bool in_range = true;
    arb_ptr c = _arb_vec_init(TC_SAMPLES);
    for (int k = 0; k <= degree; k++) {
        for (int s = 0; s < TC_SAMPLES; s++)
            arb_poly_get_coeff_arb(c + s, &p->samples[s], degree - k);
        bool lost = tc_samples_sign(c, errors ? errors + k : NULL) == 0;
        values[k] = lost ? 0 : tc_nearest_double(c);
        in_range &= lost || isnormal(values[k]);
        for (int s = 0; lost && s < TC_SAMPLES; s++)
            arb_poly_set_coeff_si(&p->samples[s], degree - k, 0);
    }
    _arb_vec_clear(c, TC_SAMPLES);
    return in_range;
}

int tc_expansion_power(const tc_expansion *expansion, int monomial, int term)
{
    for (int k = 0; k < term; k++)
        monomial /= expansion->power_counts[k];
    return monomial % expansion->power_counts[term];
}

/* The rank of a term's matrix is at most the number of rows, or of columns, that it uses. */
static int rank_bound(const tc_linearization *system, int term, bool *used)
{
    const tc_model *model = system->model;
    int rows = 0;
    int columns = 0;
    memset(used, 0, 2 * (size_t)model->states * sizeof *used);
    for (int e = 0; e < model->entries; e++) {
        tc_entry at = model->entry_list[e];
        if (at.term != term || system->sizes[e] == 0)
            continue;
        rows += !used[at.row];
        columns += !used[model->states + at.column];
        used[at.row] = used[model->states + at.column] = true;
    }
    return rows < columns ? rows : columns;
}

/* det(lambda - sum w_k M_k) with the w_k at the whole numbers that are the monomial's powers. */
static void evaluate(tc_expansion *x, const tc_linearization *system, const bool *undelayed,
                     int monomial, int sample)
{
    const tc_model *model = system->model;
    tc_random random = {(uint64_t)sample};
    arb_mat_t sum;
    arb_t entry;
    arb_mat_init(sum, model->states, model->states);
    arb_init(entry);
    for (int e = 0; e < model->entries; e++) {
        tc_entry at = model->entry_list[e];
        double perturbation =
            sample ? tc_random_uniform(&random, -PERTURBATION, PERTURBATION) * system->sizes[e] : 0;
        int w = undelayed[at.term] ? 1 : tc_expansion_power(x, monomial, at.term);
        arb_set_d(entry, system->values[e] + perturbation);
        arb_addmul_si(arb_mat_entry(sum, at.row, at.column), entry, w, x->precision);
    }
    arb_mat_charpoly(&x->monomials[monomial].samples[sample], sum, x->precision);
    arb_clear(entry);
    arb_mat_clear(sum);
}

/* Turns the values at w = 0, 1, ..., which lie `stride` apart, into the coefficients of 1, w, ...,
 * for one power of lambda at a time. */
static void interpolate(tc_sampled *line, int stride, int count, int sample, int degree,
                        slong precision)
{
    arb_ptr nodes = _arb_vec_init(3 * count);
    arb_ptr values = nodes + count;
    arb_ptr coefficients = values + count;
    for (int k = 0; k < count; k++)
        arb_set_si(nodes + k, k);
    for (slong power = 0; power <= degree; power++) {
        for (int k = 0; k < count; k++)
            arb_poly_get_coeff_arb(values + k, &line[k * stride].samples[sample], power);
        _arb_poly_interpolate_newton(coefficients, nodes, values, count, precision);
        for (int k = 0; k < count; k++)
            arb_poly_set_coeff_arb(&line[k * stride].samples[sample], power, coefficients + k);
    }
    _arb_vec_clear(nodes, 3 * count);
}

static void expand_sample(tc_expansion *x, const tc_linearization *system, const bool *undelayed,
                          int sample)
{
    for (int m = 0; m < x->count; m++)
        evaluate(x, system, undelayed, m, sample);
    for (int term = 0, stride = 1; term < system->model->terms; stride *= x->power_counts[term++])
        for (int m = 0; x->power_counts[term] > 1 && m < x->count; m++)
            if (tc_expansion_power(x, m, term) == 0)
                interpolate(x->monomials + m, stride, x->power_counts[term], sample,
                            system->model->states, x->precision);
}

tc_status tc_expand(const tc_linearization *system, const bool *undelayed, tc_expansion *x,
                    tc_arena *arena)
{
    assert(system->model->discrete && undelayed[0]);
    int n = system->model->states;
    *x = (tc_expansion){.count = 1,
                        .power_counts = TC_NEW(arena, int, system->model->terms),
                        .precision = BITS_PER_STATE * (n + 1)};
    bool *used = TC_NEW(arena, bool, 2 * n);
    if (!used || !x->power_counts)
        return TC_NO_MEMORY;
    for (int term = 0; term < system->model->terms; term++) {
        x->power_counts[term] = undelayed[term] ? 1 : rank_bound(system, term, used) + 1;
        x->count *= x->power_counts[term];
        if (x->count > MOST_MONOMIALS || x->count * pow(n, 4) > MOST_PRODUCTS) {
            x->count = 0;
            return TC_OK;
        }
    }
    x->monomials = tc_sampled_new(x->count, arena);
    if (!x->monomials)
        return TC_NO_MEMORY;
    for (int sample = 0; sample < TC_SAMPLES; sample++)
        expand_sample(x, system, undelayed, sample);
    return TC_OK;
}

void tc_expansion_clear(tc_expansion *expansion)
{
    tc_sampled_clear(expansion->monomials, expansion->count);
    flint_cleanup(); /* its caches belong to this thread, which may end at any time */
}
