/* Expansion by evaluation and interpolation. The degree of det(lambda I - sum w_k M_k) in w_k is at
 * most the rank of M_k. So Arb's characteristic polynomial is taken on a grid of whole numbers w_k,
 * and Newton's interpolation along each axis of the grid gives the coefficients. Where lambda
 * stands elsewhere than in lambda I, it is one more axis of the grid.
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
        if (values)
            values[k] = lost ? 0 : tc_nearest_double(c);
        in_range &= lost || isnormal(tc_nearest_double(c));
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

/* How often the operators of a term have the unknown as a factor, or for -1, lambda itself. */
static int power_in_term(const tc_model *model, const tc_factor *factors, int term, int unknown)
{
    int power = 0;
    for (; term > 0; term = model->term_list[term].inner) {
        if (unknown < 0 && factors[term].kind == TC_WHOLE_POWER)
            power += (int)factors[term].value;
        else if (factors[term].kind >= TC_RATIONAL)
            power += factors[term].unknown == unknown;
    }
    return power;
}

/* The degree of the determinant in that unknown is at most the sum of the degrees of its rows, or
 * of its columns. `degrees` has room for both. */
static int degree_bound(const tc_linearization *system, const tc_factor *factors, int unknown,
                        int *degrees)
{
    const tc_model *model = system->model;
    int n = model->states;
    for (int k = 0; k < 2 * n; k++)
        degrees[k] = unknown < 0 && model->left_sides[k % n] == TC_FIRST_DERIVATIVE;
    for (int e = 0; e < model->entries; e++) {
        tc_entry at = model->entry_list[e];
        int power = system->sizes[e] == 0 ? 0 : power_in_term(model, factors, at.term, unknown);
        degrees[at.row] = power > degrees[at.row] ? power : degrees[at.row];
        degrees[n + at.column] = power > degrees[n + at.column] ? power : degrees[n + at.column];
    }
    int sums[2] = {0};
    for (int k = 0; k < 2 * n; k++)
        sums[k / n] += degrees[k];
    return sums[0] < sums[1] ? sums[0] : sums[1];
}

/* Whether Delta is lambda I less a matrix in which lambda stands only within the unknowns. */
static bool is_standard(const tc_model *model, const tc_factor *factors)
{
    bool standard = true;
    for (int i = 0; i < model->states; i++)
        standard &= model->left_sides[i] == TC_FIRST_DERIVATIVE;
    for (int e = 0; e < model->entries; e++)
        standard &= power_in_term(model, factors, model->entry_list[e].term, -1) == 0;
    return standard;
}

/* One point of the grid: the w_k are the whole numbers that are the monomial's powers. */
typedef struct grid_point {
    const tc_linearization *system;
    const tc_factor *factors;
    int monomial, sample;
} grid_point;

/* The characteristic polynomial of sum M_k g_k - lambda E, for a whole number lambda. */
static void characteristic_polynomial(const tc_expansion *x, grid_point at, int lambda,
                                      arb_poly_t polynomial)
{
    const tc_model *model = at.system->model;
    tc_random random = {(uint64_t)at.sample};
    arb_mat_t sum;
    arb_ptr product = _arb_vec_init(2);
    arb_ptr factor = product + 1;
    arb_mat_init(sum, model->states, model->states);
    for (int i = 0; i < model->states; i++)
        arb_set_si(arb_mat_entry(sum, i, i),
                   model->left_sides[i] == TC_FIRST_DERIVATIVE ? -lambda : 0);
    for (int e = 0; e < model->entries; e++) {
        tc_entry entry = model->entry_list[e];
        double share = at.sample ? tc_random_uniform(&random, -PERTURBATION, PERTURBATION) : 0;
        arb_set_d(product, at.system->values[e] + share * at.system->sizes[e]);
        for (int k = entry.term; k > 0; k = model->term_list[k].inner) {
            tc_factor f = at.factors[k];
            arb_set_d(factor, f.kind == TC_CONSTANT_FACTOR ? f.value
                              : f.kind == TC_WHOLE_POWER
                                  ? lambda
                                  : tc_expansion_power(x, at.monomial, f.unknown));
            if (f.kind == TC_WHOLE_POWER)
                arb_pow_ui(factor, factor, (ulong)f.value, x->precision);
            arb_mul(product, product, factor, x->precision);
        }
        arb_ptr place = arb_mat_entry(sum, entry.row, entry.column);
        arb_add(place, place, product, x->precision);
    }
    arb_mat_charpoly(polynomial, sum, x->precision);
    _arb_vec_clear(product, 2);
    arb_mat_clear(sum);
}

/* det Delta is the constant term of that polynomial, which Arb finds with no division, and so
 * accurately even where Delta is singular. */
static void evaluate(tc_expansion *x, grid_point at)
{
    arb_poly_struct *result = &x->monomials[at.monomial].samples[at.sample];
    if (is_standard(at.system->model, at.factors)) {
        characteristic_polynomial(x, at, 0, result);
        return;
    }
    int count = x->degree + 1;
    arb_ptr nodes = _arb_vec_init(2 * count);
    for (int k = 0; k < count; k++) {
        arb_set_si(nodes + k, k);
        characteristic_polynomial(x, at, k, result);
        arb_poly_get_coeff_arb(nodes + count + k, result, 0);
    }
    arb_poly_interpolate_newton(result, nodes, nodes + count, count, x->precision);
    _arb_vec_clear(nodes, 2 * count);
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

static void expand_sample(tc_expansion *x, grid_point at)
{
    for (at.monomial = 0; at.monomial < x->count; at.monomial++)
        evaluate(x, at);
    for (int term = 0, stride = 1; term < at.system->model->terms;
         stride *= x->power_counts[term++])
        for (int m = 0; x->power_counts[term] > 1 && m < x->count; m++)
            if (tc_expansion_power(x, m, term) == 0)
                interpolate(x->monomials + m, stride, x->power_counts[term], at.sample, x->degree,
                            x->precision);
}

/* With w = 1 / D, and r the highest power of w that occurs, sum c_j w^j becomes sum c_j D^(r - j).
 */
static void clear_denominator(tc_expansion *x, tc_factor kernel, int stride)
{
    int highest = 0;
    for (int m = 0; m < x->count; m++)
        if (x->monomials[m].samples[0].length > 0 &&
            tc_expansion_power(x, m, kernel.unknown) > highest)
            highest = tc_expansion_power(x, m, kernel.unknown);
    arb_poly_t denominator;
    arb_poly_init(denominator);
    arb_poly_set_coeff_si(denominator, 1, 1);
    arb_one(denominator->coeffs);
    arb_set_d(denominator->coeffs + 1, kernel.value);
    arb_poly_pow_ui(denominator, denominator, (ulong)kernel.shape, x->precision);
    for (int m = 0; m < x->count; m++) {
        for (int j = 1; tc_expansion_power(x, m, kernel.unknown) == 0 && j <= highest; j++) {
            for (int s = 0; s < TC_SAMPLES; s++) {
                arb_poly_struct *sum = &x->monomials[m].samples[s];
                arb_poly_mul(sum, sum, denominator, x->precision);
                arb_poly_add(sum, sum, &x->monomials[m + j * stride].samples[s], x->precision);
                arb_poly_zero(&x->monomials[m + j * stride].samples[s]);
            }
        }
    }
    arb_poly_clear(denominator);
    x->degree += highest * kernel.shape;
}

static void make_monic(tc_expansion *x)
{
    slong length = x->monomials->samples[0].length;
    arb_t lead;
    arb_init(lead);
    for (int s = 0; length > 0 && s < TC_SAMPLES; s++) {
        arb_poly_get_coeff_arb(lead, &x->monomials->samples[s], length - 1);
        for (int m = 0; !arb_is_one(lead) && m < x->count; m++)
            arb_poly_scalar_div(&x->monomials[m].samples[s], &x->monomials[m].samples[s], lead,
                                x->precision);
    }
    arb_clear(lead);
}

static void normalize(tc_expansion *x, const tc_factor *factors, int terms)
{
    for (int m = 0; m < x->count; m++)
        tc_sampled_read(x->monomials + m, x->degree, NULL, NULL);
    for (int term = 0, stride = 1; term < terms; stride *= x->power_counts[term++])
        if (factors[term].kind == TC_RATIONAL && x->power_counts[term] > 1)
            clear_denominator(x, factors[term], stride);
    make_monic(x);
}

tc_status tc_expand(const tc_linearization *system, const tc_factor *factors, tc_expansion *x,
                    tc_arena *arena)
{
    const tc_model *model = system->model;
    int n = model->states;
    *x = (tc_expansion){.count = 1,
                        .power_counts = TC_NEW(arena, int, model->terms),
                        .precision = BITS_PER_STATE * (n + 1)};
    int *degrees = TC_NEW(arena, int, 2 * n);
    if (!degrees || !x->power_counts || !factors)
        return TC_NO_MEMORY;
    x->degree = degree_bound(system, factors, -1, degrees);
    double products = pow(n, 4) * (is_standard(model, factors) ? 1 : x->degree + 1);
    for (int term = 0; term < model->terms; term++) {
        x->power_counts[term] = degree_bound(system, factors, term, degrees) + 1;
        x->count *= x->power_counts[term];
        if (x->count > MOST_MONOMIALS || x->count * products > MOST_PRODUCTS) {
            x->count = 0;
            return TC_OK;
        }
    }
    x->monomials = tc_sampled_new(x->count, arena);
    if (!x->monomials)
        return TC_NO_MEMORY;
    for (int sample = 0; sample < TC_SAMPLES; sample++)
        expand_sample(x, (grid_point){system, factors, 0, sample});
    if (!model->discrete)
        normalize(x, factors, model->terms);
    return TC_OK;
}

void tc_expansion_clear(tc_expansion *expansion)
{
    tc_sampled_clear(expansion->monomials, expansion->count);
    flint_cleanup(); /* its caches belong to this thread, which may end at any time */
}
