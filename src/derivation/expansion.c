/* Expansion by evaluation and interpolation. The degree of det(lambda I - sum w_k M_k) in w_k is at
 * most the rank of M_k. So Arb's characteristic polynomial is taken on a grid of whole numbers w_k,
 * and Newton's interpolation along each axis of the grid gives the coefficients. */
#include "derivation/expansion.h"

#include "base/random.h"

static const double PERTURBATION = 0x1p-43; /* relative to the terms summed into an entry */
static const double MOST_PRODUCTS = 6e6;    /* a characteristic polynomial takes about n^4 */
enum {
    MOST_MONOMIALS = 1024, /* far more than a reader can use */
    BITS_PER_STATE = 256   /* a coefficient sums products of n entries, which may differ widely */
};

void tc_sampled_init(tc_sampled *p)
{
    for (int s = 0; s < TC_SAMPLES; s++)
        arb_poly_init(&p->samples[s]);
}

void tc_sampled_clear(tc_sampled *p)
{
    for (int s = 0; s < TC_SAMPLES; s++)
        arb_poly_clear(&p->samples[s]);
}

/* The first value, with a radius that takes in the others. */
static void enclose(arb_t hull, arb_srcptr values)
{
    arb_t difference;
    mag_t distance;
    arb_init(difference);
    mag_init(distance);
    arb_set(hull, values);
    for (int s = 1; s < TC_SAMPLES; s++) {
        arb_sub(difference, values + s, values, MAG_BITS);
        arb_get_mag(distance, difference);
        mag_max(arb_radref(hull), arb_radref(hull), distance);
    }
    mag_clear(distance);
    arb_clear(difference);
}

double tc_samples_spread(arb_srcptr values)
{
    arb_t hull;
    arb_init(hull);
    enclose(hull, values);
    double spread = mag_get_d(arb_radref(hull));
    arb_clear(hull);
    return spread;
}

int tc_samples_sign(arb_srcptr values)
{
    arb_t hull;
    arb_init(hull);
    enclose(hull, values);
    int sign = arb_is_positive(hull) - arb_is_negative(hull);
    arb_clear(hull);
    return sign;
}

bool tc_sampled_read(tc_sampled *p, int degree, double *values, double *errors)
{
    bool in_range = true;
    arb_ptr c = _arb_vec_init(TC_SAMPLES);
    for (int k = 0; k <= degree; k++) {
        for (int s = 0; s < TC_SAMPLES; s++)
            arb_poly_get_coeff_arb(c + s, &p->samples[s], degree - k);
        bool lost = tc_samples_sign(c) == 0;
        values[k] = lost ? 0 : tc_nearest_double(c);
        in_range &= lost || isnormal(values[k]);
        if (errors)
            errors[k] = tc_samples_spread(c);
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

/* Turns the values at w = 0, 1, ..., `stride` apart, into the coefficients of 1, w, ...: first
 * Newton's divided differences, and then his form multiplied out. */
static void interpolate(tc_sampled *line, int stride, int count, int sample, slong precision)
{
    arb_t number;
    arb_poly_t product;
    arb_init(number);
    arb_poly_init(product);
    for (int order = 1; order < count; order++) {
        arb_set_si(number, order);
        for (int k = count - 1; k >= order; k--) {
            arb_poly_struct *p = &line[k * stride].samples[sample];
            arb_poly_sub(p, p, &line[(k - 1) * stride].samples[sample], precision);
            arb_poly_scalar_div(p, p, number, precision);
        }
    }
    for (int node = count - 2; node > 0; node--) {
        arb_set_si(number, node);
        for (int k = node; k < count - 1; k++) {
            arb_poly_struct *p = &line[k * stride].samples[sample];
            arb_poly_scalar_mul(product, &line[(k + 1) * stride].samples[sample], number,
                                precision);
            arb_poly_sub(p, p, product, precision);
        }
    }
    arb_poly_clear(product);
    arb_clear(number);
}

static void expand_sample(tc_expansion *x, const tc_linearization *system, const bool *undelayed,
                          int sample)
{
    for (int m = 0; m < x->count; m++)
        evaluate(x, system, undelayed, m, sample);
    for (int term = 0, stride = 1; term < system->model->terms; stride *= x->power_counts[term++])
        for (int m = 0; x->power_counts[term] > 1 && m < x->count; m++)
            if (tc_expansion_power(x, m, term) == 0)
                interpolate(x->monomials + m, stride, x->power_counts[term], sample, x->precision);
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
        if (x->count > MOST_MONOMIALS || x->count * pow(n, 4) > MOST_PRODUCTS)
            return TC_TOO_LARGE;
    }
    x->monomials = TC_NEW(arena, tc_sampled, x->count);
    if (!x->monomials)
        return TC_NO_MEMORY;
    for (int m = 0; m < x->count; m++)
        tc_sampled_init(&x->monomials[m]);
    for (int sample = 0; sample < TC_SAMPLES; sample++)
        expand_sample(x, system, undelayed, sample);
    return TC_OK;
}

void tc_expansion_clear(tc_expansion *expansion)
{
    for (int m = 0; m < expansion->count; m++)
        tc_sampled_clear(&expansion->monomials[m]);
    flint_cleanup(); /* its caches belong to this thread, which may end at any time */
}
