/* The algebra of an equation with fractional powers of lambda. With P = sum pj lambda^aj, and
 * (i omega)^a = omega^a exp(i pi a / 2) on the principal sheet,
 *
 *     |P(i omega)|^2 = sum pj pk cos((aj - ak) pi / 2) omega^(aj + ak).
 *
 * So h is a sum of real powers of omega. Dividing it by its lowest power and differentiating leaves
 * one term fewer, and by Rolle's theorem the roots of that sum separate those of h. */
#include "derivation/fractional.h"

#include "base/dense.h"

static const double SAME_EXPONENT = 1e-12;
static const double LOST = 1e-13; /* a sum below this share of the moduli of its terms is zero */
static const double WIDEST_LOGARITHM = 300; /* roots are sought for |log omega| up to this */
enum { MOST_POWERS = 200, BISECTIONS = 120 };

/* The place of an exponent in a falling list, into which it is put if it is new. */
static int place_of(double exponent, double *exponents, int *count)
{
    int k = 0;
    while (k < *count && exponents[k] > exponent + SAME_EXPONENT)
        k++;
    if (k == *count || exponents[k] < exponent - SAME_EXPONENT) {
        memmove(exponents + k + 1, exponents + k, (size_t)((*count)++ - k) * sizeof *exponents);
        exponents[k] = exponent;
    }
    return k;
}

/* Takes the fractional powers out of term->powers, and returns their sum. */
static double take_out_fraction(const tc_algebra *a, tc_quasi_term *term, int factor_count)
{
    double sum = 0;
    for (int k = 0; k < factor_count; k++) {
        if (a->factors[k].kind == TC_FRACTIONAL_POWER) {
            sum += term->powers[k] * a->factors[k].value;
            term->powers[k] = 0;
        }
    }
    return sum;
}

/* The term of `merged` that has these powers, which is new if there is none. */
static tc_quasi_term *term_with(tc_algebra *merged, int *powers, int factor_count, tc_arena *arena)
{
    for (tc_quasi_term *t = merged->terms; t < merged->terms + merged->term_count; t++)
        if (memcmp(t->powers, powers, (size_t)factor_count * sizeof *powers) == 0)
            return t;
    merged->terms[merged->term_count] =
        (tc_quasi_term){TC_NEW(arena, double, merged->degree + 1),
                        TC_NEW(arena, double, merged->degree + 1), powers};
    return &merged->terms[merged->term_count++];
}

static void make_monic(tc_algebra *a)
{
    int first = 0;
    while (first < a->degree && a->terms->coefficients[first] == 0)
        first++;
    double lead = a->terms->coefficients[first];
    for (tc_quasi_term *t = a->terms; lead != 0 && t < a->terms + a->term_count; t++) {
        for (int k = 0; k <= a->degree; k++) {
            t->coefficients[k] /= lead;
            t->errors[k] = t->errors[k] / fabs(lead) + 4 * DBL_EPSILON * fabs(t->coefficients[k]);
        }
    }
}

tc_status tc_fractional_collect(tc_algebra *a, int factor_count, tc_arena *arena)
{
    tc_algebra merged = {.factors = a->factors,
                         .mode = a->mode,
                         .fractional = true,
                         .exponents = TC_NEW(arena, double, (a->term_count * (a->degree + 1))),
                         .terms = TC_NEW(arena, tc_quasi_term, a->term_count + 1)};
    double *fractions = TC_NEW(arena, double, a->term_count);
    int *none = TC_NEW(arena, int, factor_count);
    TC_TRY(tc_arena_status(arena));
    int count = 0;
    for (int t = 0; t < a->term_count; t++) {
        fractions[t] = take_out_fraction(a, &a->terms[t], factor_count);
        for (int k = 0; k <= a->degree; k++)
            if (a->terms[t].coefficients[k] != 0)
                place_of(fractions[t] + a->exponents[k], merged.exponents, &count);
    }
    merged.degree = count - 1;
    term_with(&merged, none, factor_count, arena);
    for (int t = 0; t < a->term_count; t++) {
        tc_quasi_term *sum = term_with(&merged, a->terms[t].powers, factor_count, arena);
        TC_TRY(tc_arena_status(arena));
        for (int k = 0; k <= a->degree; k++) {
            if (a->terms[t].coefficients[k] == 0)
                continue;
            int place = place_of(fractions[t] + a->exponents[k], merged.exponents, &count);
            sum->coefficients[place] += a->terms[t].coefficients[k];
            sum->errors[place] += a->terms[t].errors[k];
        }
    }
    *a = merged;
    make_monic(a);
    return TC_OK;
}

/* Leaves out the coefficients that are lost in rounding. */
static void expand_h(const tc_algebra *a, tc_power_sum *h, double *sizes)
{
    int length = a->degree + 1;
    for (int k = 0; k < length * length; k++)
        place_of(a->exponents[k / length] + a->exponents[k % length], h->exponents, &h->count);
    for (int k = 0; k < length * length; k++) {
        double first = a->exponents[k / length];
        double second = a->exponents[k % length];
        int place = place_of(first + second, h->exponents, &h->count);
        for (int t = 0; t < 2; t++) {
            const double *c = a->terms[t].coefficients;
            double product = (t ? -1 : 1) * c[k / length] * c[k % length];
            h->coefficients[place] += product * cos((first - second) * TC_PI / 2);
            sizes[place] += fabs(product);
        }
    }
    int kept = 0;
    for (int k = 0; k < h->count; k++) {
        h->exponents[kept] = h->exponents[k];
        h->coefficients[kept] = h->coefficients[k];
        kept += fabs(h->coefficients[k]) > LOST * sizes[k];
    }
    h->count = kept;
}

/* The sign, at log omega = x, of what is left of h after `order` of Rolle's steps. */
static int sign_after(const tc_power_sum *h, int order, double x)
{
    int count = h->count - order;
    double largest = h->exponents[x > 0 ? 0 : count - 1];
    double sum = 0;
    for (int k = 0; k < count; k++) {
        double term = h->coefficients[k] * exp((h->exponents[k] - largest) * x);
        for (int j = count; j < h->count; j++)
            term *= h->exponents[k] - h->exponents[j];
        sum += term;
    }
    return tc_sign(sum);
}

/* Replaces the roots that are left after order + 1 steps by those after `order` steps. */
static int roots_between(const tc_power_sum *h, int order, double *roots, int separators)
{
    int count = 0;
    double start = -WIDEST_LOGARITHM;
    for (int k = 0; k <= separators; k++) {
        double low = start;
        double high = start = k < separators ? roots[k] : WIDEST_LOGARITHM;
        int low_sign = sign_after(h, order, low);
        if (low_sign * sign_after(h, order, high) >= 0)
            continue;
        for (int step = 0; step < BISECTIONS; step++) {
            double middle = (low + high) / 2;
            *(sign_after(h, order, middle) == low_sign ? &low : &high) = middle;
        }
        roots[count++] = high;
    }
    return count;
}

static tc_axis_root root_at(const tc_algebra *a, double omega)
{
    const tc_power_sum *h = &a->fractional_h;
    tc_complex parts[2] = {0};
    for (int k = 0; k <= a->degree; k++)
        for (int t = 0; t < 2; t++)
            parts[t] += a->terms[t].coefficients[k] *
                        tc_exp(a->exponents[k] * tc_complex_of(log(omega), TC_PI / 2));
    double slope = 0; /* in z = omega^2 */
    for (int k = 0; k < h->count; k++)
        slope += h->coefficients[k] * h->exponents[k] / 2 * pow(omega, h->exponents[k] - 2);
    double phase = carg(-parts[1] / parts[0]);
    return (tc_axis_root){omega, phase + (phase < 0 ? 2 * TC_PI : 0), slope, tc_sign(slope),
                          a->mode};
}

tc_status tc_fractional_add_h(tc_algebra *a, tc_arena *arena)
{
    assert(a->fractional && a->term_count == 2);
    int room = (a->degree + 1) * (a->degree + 2);
    if (room > 2 * MOST_POWERS)
        return TC_OK;
    tc_power_sum *h = &a->fractional_h;
    *h = (tc_power_sum){TC_NEW(arena, double, room), TC_NEW(arena, double, room), 0};
    double *scratch = TC_NEW(arena, double, room);
    a->roots = TC_NEW(arena, tc_axis_root, room);
    TC_TRY(tc_arena_status(arena));
    expand_h(a, h, scratch);
    for (int order = h->count - 2; order >= 0; order--)
        a->root_count = roots_between(h, order, scratch, a->root_count);
    for (int k = 0; k < a->root_count; k++)
        a->roots[k] = root_at(a, exp(scratch[k]));
    return TC_OK;
}

/* The order that all the equations have, or NaN. */
static double common_order(const tc_linearization *system)
{
    const tc_model *model = system->model;
    double order = NAN;
    for (int i = 0; i < model->states; i++) {
        double own = model->left_sides[i] > 0 ? tc_term_growth(system, model->left_sides[i]) : NAN;
        order = i == 0 || own == order ? own : NAN;
    }
    return order < 1 && model->boundary == TC_NO_DOMAIN ? order : NAN;
}

tc_status tc_matignon_test(const tc_linearization *system, tc_matignon *test, tc_arena *arena)
{
    const tc_model *model = system->model;
    int n = model->states;
    *test = (tc_matignon){.order = common_order(system), .least_angle = TC_PI};
    if (isnan(test->order))
        return TC_OK;
    double *sum = TC_NEW(arena, double, (n * n));
    tc_complex *values = TC_NEW(arena, tc_complex, n);
    TC_TRY(tc_arena_status(arena));
    for (int e = 0; e < model->entries; e++) {
        tc_entry at = model->entry_list[e];
        sum[at.row + n * at.column] +=
            system->values[e] * creal(tc_term_transfer(system, at.term, 0, 0).value);
    }
    if (tc_eigenvalues(&(tc_dense_work){.arena = arena}, n, sum, values) != TC_OK)
        return tc_arena_status(arena);
    test->eigenvalues = values;
    for (int i = 0; i < n; i++)
        test->least_angle = tc_min(test->least_angle, fabs(carg(values[i])));
    test->stable = test->least_angle > test->order * TC_PI / 2;
    return TC_OK;
}
