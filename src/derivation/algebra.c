/* For P(lambda) + Q(lambda) exp(-lambda d) = 0, a root i omega has
 *
 *     h(omega^2) = |P(i omega)|^2 - |Q(i omega)|^2 = 0,        exp(i omega d) = -Q / P,
 *
 * and crosses in the direction of the sign of h'. By Rolle's theorem the positive roots of each
 * derivative of h separate those of the one before, and bisection finds them. It uses only signs in
 * long arithmetic, because the values overflow the doubles that a library's root finder takes.
 *
 * sweep/fast/polynomial.c has the same root isolation and Routh's array in doubles, for speed. */
#include "derivation/algebra.h"

#include "derivation/expansion.h"
#include "derivation/fractional.h"

/* The precision at which h is evaluated grows with its degree. An angle needs only a double's. */
enum { BASE_BITS = 128, BITS_PER_COEFFICIENT = 8, ANGLE_BITS = 64 };

static const double SAME_FREQUENCY = 1e-6; /* relative: a double root has only half the digits */
static const double ZERO_PHASE = 1e-13;    /* a phase this little below 0 is 0, and not 2 pi */
static const double COMMON_ROOT = 1e-10; /* |Q| is zero below this share of the sum of its terms */

bool tc_axis_root_has_frequency(const tc_axis_root *root, double omega)
{
    return fabs(omega - root->omega) <= SAME_FREQUENCY * root->omega;
}

tc_complex tc_polynomial_at(int degree, const double *coefficients, tc_complex x, tc_complex *slope)
{
    tc_complex value = 0;
    *slope = 0;
    for (int k = 0; k <= degree; k++) {
        *slope = *slope * x + value;
        value = value * x + coefficients[k];
    }
    return value;
}

/* Adds sign |p(i omega)|^2, which is p(lambda) p(-lambda) at lambda^2 = -z. */
static void add_squared_modulus(arb_poly_t h, const arb_poly_t p, int sign, slong precision)
{
    arb_t sum;
    arb_init(sum);
    for (slong i = 0; i < p->length; i++) {
        for (slong j = i % 2; j < p->length; j += 2) {
            slong power = (i + j) / 2;
            arb_poly_get_coeff_arb(sum, h, power);
            if (((j + power) % 2 == 0) == (sign > 0))
                arb_addmul(sum, p->coeffs + i, p->coeffs + j, precision);
            else
                arb_submul(sum, p->coeffs + i, p->coeffs + j, precision);
            arb_poly_set_coeff_arb(h, power, sum);
        }
    }
    arb_clear(sum);
}

/* A sampled polynomial at z: the sign, or 0 if rounding hides it, and the value if wanted. With
 * `samples` 1 it is the sign for the matrices as they are. */
static int sign_at(const tc_sampled *p, double z, int samples, double *value)
{
    slong precision = BASE_BITS + BITS_PER_COEFFICIENT * p->samples[0].length;
    arb_ptr values = _arb_vec_init(TC_SAMPLES);
    arb_t point;
    arb_init(point);
    arb_set_d(point, z);
    for (int s = 0; s < samples; s++)
        arb_poly_evaluate_horner(values + s, &p->samples[s], point, precision);
    int sign = samples > 1 ? tc_samples_sign(values, NULL) : arf_sgn(arb_midref(values));
    if (value)
        *value = tc_nearest_double(values);
    arb_clear(point);
    _arb_vec_clear(values, TC_SAMPLES);
    return sign;
}

static double bisect(const tc_sampled *p, double low, double high, int low_sign)
{
    for (;;) {
        double middle = high > 2 * low ? sqrt(low) * sqrt(high) : low + (high - low) / 2;
        if (middle <= low || middle >= high)
            return high;
        *(sign_at(p, middle, 1, NULL) == low_sign ? &low : &high) = middle;
    }
}

/* Replaces the positive roots of p' by those of p, which is monotonic between them. An extremum at
 * which p vanishes to within rounding is one multiple root. */
static int roots_between_extrema(const tc_sampled *p, double *roots, int extrema)
{
    int count = 0;
    double low = DBL_MIN;
    int low_sign = sign_at(p, low, 1, NULL);
    for (int k = 0; k <= extrema; k++) {
        double high = k < extrema ? roots[k] : DBL_MAX;
        int high_sign = sign_at(p, high, TC_SAMPLES, NULL);
        if (high_sign == 0)
            roots[count++] = high;
        else if (low_sign == -high_sign)
            roots[count++] = bisect(p, low, high, low_sign);
        low = high;
        low_sign = high_sign;
    }
    return count;
}

/* From exp(i omega d) = -Q / P. */
static double phase_at(const tc_sampled *p, const tc_sampled *q, double omega, slong precision)
{
    acb_ptr values = _acb_vec_init(3);
    arb_t angle;
    arb_init(angle);
    acb_set_d_d(values, 0, omega);
    arb_poly_evaluate_acb(values + 1, &p->samples[0], values, precision);
    arb_poly_evaluate_acb(values + 2, &q->samples[0], values, precision);
    acb_div(values, values + 2, values + 1, precision);
    acb_neg(values, values);
    acb_get_mid(values, values);
    acb_arg(angle, values, ANGLE_BITS);
    double phase = tc_nearest_double(angle);
    arb_clear(angle);
    _acb_vec_clear(values, 3);
    return phase < -ZERO_PHASE ? phase + 2 * TC_PI : tc_max(phase, 0);
}

/* Whether Q(i omega) is zero to within rounding. Then P vanishes too. */
static bool is_common_root(const tc_algebra *a, double omega)
{
    const double *q = a->terms[1].coefficients;
    double size = 0;
    for (int k = 0; k <= a->degree; k++)
        size = size * omega + fabs(q[k]);
    return cabs(tc_polynomial_at(a->degree, q, tc_complex_of(0, omega), &(tc_complex){0})) <
           COMMON_ROOT * size;
}

/* The roots of h, from h[0]. There is room for its derivatives after it, and in `z` for their
 * roots. */
static void find_frequencies(tc_algebra *a, const tc_sampled *p, const tc_sampled *q, tc_sampled *h,
                             double *z, slong precision)
{
    for (int order = 1; order <= a->degree; order++)
        for (int s = 0; s < TC_SAMPLES; s++)
            arb_poly_derivative(&h[order].samples[s], &h[order - 1].samples[s], precision);
    for (int order = a->degree - 1; order >= 0; order--)
        a->root_count = roots_between_extrema(h + order, z, a->root_count);
    for (int k = 0; k < a->root_count; k++) {
        tc_axis_root *root = &a->roots[k];
        root->omega = sqrt(z[k]);
        root->mode = a->mode;
        root->direction = sign_at(h + 1, z[k], TC_SAMPLES, &root->slope);
        root->slope = root->direction ? root->slope : 0;
        bool common = root->direction == 0 && is_common_root(a, root->omega);
        root->phase = common ? NAN : phase_at(p, q, root->omega, precision);
    }
}

static tc_status add_h(tc_algebra *a, const tc_sampled *p, const tc_sampled *q, slong precision,
                       tc_arena *arena)
{
    int length = a->degree + 1;
    double *z = TC_NEW(arena, double, length);
    a->h = TC_NEW(arena, double, length);
    a->h_errors = TC_NEW(arena, double, length);
    a->roots = TC_NEW(arena, tc_axis_root, length);
    tc_sampled *h = arena->failed ? NULL : tc_sampled_new(length, arena);
    if (!h)
        return TC_NO_MEMORY;
    for (int s = 0; s < TC_SAMPLES; s++) {
        add_squared_modulus(&h->samples[s], &p->samples[s], 1, precision);
        add_squared_modulus(&h->samples[s], &q->samples[s], -1, precision);
    }
    if (tc_sampled_read(h, a->degree, a->h, a->h_errors))
        find_frequencies(a, p, q, h, z, precision);
    else
        a->h = NULL;
    tc_sampled_clear(h, length);
    return TC_OK;
}

/* The highest power of lambda that occurs, or -1 if a coefficient is past doubles. */
static int true_degree(tc_expansion *x)
{
    slong length = 0;
    for (int m = 0; m < x->count; m++) {
        if (!tc_sampled_read(x->monomials + m, x->degree, NULL, NULL))
            return -1;
        length = FLINT_MAX(length, x->monomials[m].samples[0].length);
    }
    return (int)length - 1;
}

/* Sets *last to the monomial of the last term. */
static tc_status read_terms(tc_algebra *a, tc_expansion *x, int terms, int *last, tc_arena *arena)
{
    a->terms = TC_NEW(arena, tc_quasi_term, x->count);
    a->exponents = TC_NEW(arena, double, a->degree + 1);
    for (int m = 0; m < x->count; m++) {
        if (m > 0 && x->monomials[m].samples[0].length == 0)
            continue;
        tc_quasi_term polynomial = {TC_NEW(arena, double, a->degree + 1),
                                    TC_NEW(arena, double, a->degree + 1),
                                    TC_NEW(arena, int, terms)};
        TC_TRY(tc_arena_status(arena));
        tc_sampled_read(x->monomials + m, a->degree, polynomial.coefficients, polynomial.errors);
        for (int k = 0; k < terms; k++) {
            polynomial.powers[k] = tc_expansion_power(x, m, k);
            a->fractional |= polynomial.powers[k] > 0 && a->factors[k].kind == TC_FRACTIONAL_POWER;
            a->has_transform |= polynomial.powers[k] > 0 && a->factors[k].kind == TC_TRANSFORM;
        }
        a->terms[a->term_count++] = polynomial;
        *last = m;
    }
    for (int k = 0; k <= a->degree; k++)
        a->exponents[k] = a->degree - k;
    return TC_OK;
}

static tc_status read_algebra(tc_algebra *a, tc_expansion *x, int terms, tc_arena *arena)
{
    int degree = true_degree(x);
    int last = 0;
    if (degree < 0)
        return TC_OK;
    a->degree = degree;
    TC_TRY(read_terms(a, x, terms, &last, arena));
    if (a->fractional)
        TC_TRY(tc_fractional_collect(a, terms, arena));
    if (a->term_count != 2 || a->has_transform)
        return TC_OK;
    return a->fractional ? tc_fractional_add_h(a, arena)
                         : add_h(a, x->monomials, x->monomials + last, x->precision, arena);
}

tc_status tc_algebra_find(const tc_linearization *system, int mode, const bool *undelayed,
                          tc_algebra *algebra, tc_arena *arena)
{
    *algebra = (tc_algebra){.factors = tc_factors_find(system, mode, undelayed, arena),
                            .mode = mode,
                            .degree = system->model->states};
    tc_expansion expansion;
    TC_TRY(tc_expand(system, algebra->factors, &expansion, arena));
    tc_status status = read_algebra(algebra, &expansion, system->model->terms, arena);
    tc_expansion_clear(&expansion);
    return status;
}

const char *tc_algebra_lack_of_h(const tc_algebra *a)
{
    if (a->has_transform)
        return "the transform of a kernel is no polynomial, and its modulus changes with omega";
    if (a->term_count > 2)
        return "the characteristic equation has several exponentials";
    return a->term_count == 1 ? "the characteristic equation has no exponential"
                              : "it is too large to expand";
}

/* Routh's table in place: after step k, entry k is D_k / D_(k-1). `table` holds the samples of each
 * coefficient side by side. */
static void run_routh(tc_hurwitz *test, int n, arb_ptr table, slong precision)
{
    arb_ptr minor = _arb_vec_init(2);
    arb_ptr ratio = minor + 1;
    arb_one(minor);
    test->stable = true;
    for (int k = 1; test->stable && k <= n; k++) {
        arb_ptr pivot = table + k * TC_SAMPLES;
        int sign = test->signs[test->count] = tc_samples_sign(pivot, NULL);
        arb_mul(minor, minor, pivot, precision);
        double value = tc_nearest_double(minor);
        test->minors[test->count++] = sign == 0 ? 0 : isnormal(value) ? value : NAN;
        test->stable = sign > 0;
        for (int s = 0; test->stable && s < TC_SAMPLES; s++) {
            arb_div(ratio, pivot - TC_SAMPLES + s, pivot + s, precision);
            for (int j = k + 1; j < n; j += 2)
                arb_submul(table + j * TC_SAMPLES + s, ratio, table + (j + 1) * TC_SAMPLES + s,
                           precision);
        }
    }
    _arb_vec_clear(minor, 2);
}

static tc_status test_polynomial(tc_hurwitz *test, tc_expansion *x, tc_arena *arena)
{
    int n = test->degree = true_degree(x);
    if (n < 1)
        return TC_OK;
    test->coefficients = TC_NEW(arena, double, n + 1);
    test->minors = TC_NEW(arena, double, n);
    test->signs = TC_NEW(arena, int, n);
    TC_TRY(tc_arena_status(arena));
    tc_sampled_read(x->monomials, n, test->coefficients, NULL);
    int size = (n + 1) * TC_SAMPLES;
    arb_ptr table = _arb_vec_init(size);
    for (int k = 0; k < size; k++)
        arb_poly_get_coeff_arb(table + k, &x->monomials->samples[k % TC_SAMPLES],
                               n - k / TC_SAMPLES);
    run_routh(test, n, table, x->precision);
    _arb_vec_clear(table, size);
    return TC_OK;
}

tc_status tc_hurwitz_test(const tc_linearization *system, int mode, tc_hurwitz *test,
                          tc_arena *arena)
{
    *test = (tc_hurwitz){.mode = mode};
    const tc_factor *factors = tc_factors_find(system, mode, NULL, arena);
    bool *undelayed = TC_NEW(arena, bool, system->model->terms);
    TC_TRY(tc_arena_status(arena));
    for (int term = 0; term < system->model->terms; term++) {
        if (factors[term].kind == TC_FRACTIONAL_POWER)
            return TC_OK;
        undelayed[term] = factors[term].kind >= TC_EXPONENTIAL;
    }
    tc_expansion x;
    TC_TRY(tc_expand(system, tc_factors_find(system, mode, undelayed, arena), &x, arena));
    tc_status status = test_polynomial(test, &x, arena);
    tc_expansion_clear(&x);
    return status;
}
