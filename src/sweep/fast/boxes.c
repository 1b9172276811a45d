/* Over a box, F equals its tangent plane to within a Taylor remainder, which bounds on its second
 * derivatives give. If the plane keeps further from 0 than the remainder, the box has no zero.
 *
 * F is evaluated as by tc_interpolant_evaluate, with which zeros.c then finds each zero. */
#include "sweep/fast/boxes.h"

#include "sweep/fast/pack.h"

static const double TIGHTENING = 0.85; /* of the bound on omega, in each try */
static const double DOMINATED = 0.99;  /* a share of the leading power that is surely below 1 */

/* Adds the bounds for the term c(u) omega^j exp(-i omega (d + r u)), where the delay is at most d.
 */
static void add_bounds(tc_power_bounds *b, int j, const tc_coefficient_series *series, double d,
                       double r)
{
    const double *c = series->bounds;
    b[j].noise += series->error;
    b[j].by_omega_twice += d * d * c[0];
    b[j].by_both += d * c[1] + (j + 1) * r * c[0];
    b[j].by_u_twice += c[2];
    if (j >= 1) {
        b[j - 1].by_omega_twice += 2 * d * j * c[0];
        b[j - 1].by_both += j * c[1];
    }
    if (j >= 2)
        b[j - 2].by_omega_twice += j * (j - 1) * c[0];
    if (r > 0) { /* then j is below the leading power */
        b[j + 1].by_both += r * d * c[0];
        b[j + 1].by_u_twice += 2 * r * c[1];
        b[j + 2].by_u_twice += r * r * c[0];
    }
}

/* A frequency above which omega^n outweighs the `lower` powers: Fujiwara's bound, tightened. */
static double highest_frequency(int n, const double *lower)
{
    double top = 0;
    for (int j = 0; j < n; j++)
        top = tc_max(top, 2.01 * pow(lower[j], 1.0 / (n - j)));
    while (tc_lower_share(n, lower, TIGHTENING * top) < DOMINATED)
        top *= TIGHTENING;
    return top;
}

void tc_box_bounds_find(tc_box_bounds *b, const tc_interpolant *f, double to)
{
    int n = f->polynomials[0].degree;
    double lower[TC_MOST_COEFFICIENTS] = {0};
    b->degree = n + 1;
    for (int j = 0; j <= b->degree; j++)
        b->whole[j] = b->first[j] = (tc_power_bounds){0};
    for (int m = 0; m < f->terms; m++) {
        for (int j = 0; j <= f->polynomials[m].degree; j++) {
            const tc_coefficient_series *c = &f->series[m * f->width + j];
            add_bounds(b->whole, j, c, f->delays[m] + f->rates[m] * to, f->rates[m]);
            if (m == 0)
                add_bounds(b->first, j, c, 0, 0);
            else
                b->first[j].noise += c->bounds[0] + c->error;
            lower[j] += c->bounds[0] + c->error;
        }
    }
    b->top = highest_frequency(n, lower);
}

typedef struct box {
    tc_pack omega, u, half_omega, half_u;
} box;

typedef struct plane {
    tc_complex_pack value, by_omega, by_u;
} plane;

/* Tk(u), and its slope. */
typedef struct basis_function {
    tc_pack value, slope;
} basis_function;

/* T(i + j) = 2 Ti Tj - T(i - j), with i and j near each other, so that few steps wait on others. */
TC_PACKED void find_basis(int length, tc_pack u, basis_function *t)
{
    t[0] = (basis_function){tc_pack_of(1), tc_pack_of(0)};
    t[1] = (basis_function){u, tc_pack_of(1)};
    for (int k = 2; k < length; k++) {
        basis_function a = t[k - k / 2];
        basis_function b = t[k / 2];
        t[k].value = 2 * a.value * b.value - t[k % 2].value;
        t[k].slope = 2 * (a.value * b.slope + a.slope * b.value) - t[k % 2].slope;
    }
}

/* Pm(i omega, u), by Horner's rule. */
TC_PACKED plane evaluate_polynomial(const tc_interpolant *f, int m, const basis_function *t,
                                    tc_pack omega)
{
    const tc_pack zero = tc_pack_of(0);
    plane p = {{zero, zero}, {zero, zero}, {zero, zero}};
    for (int j = f->polynomials[m].degree; j >= 0; j--) {
        const tc_coefficient_series *s = &f->series[m * f->width + j];
        basis_function c = {tc_pack_of(s->terms[0]), zero};
        for (int k = 1; k < s->length; k++) {
            c.value += s->terms[k] * t[k].value;
            c.slope += s->terms[k] * t[k].slope;
        }
        p.by_omega = (tc_complex_pack){-p.value.im - omega * p.by_omega.im,
                                       p.value.re + omega * p.by_omega.re};
        p.value = (tc_complex_pack){c.value - omega * p.value.im, omega * p.value.re};
        p.by_u = (tc_complex_pack){c.slope - omega * p.by_u.im, omega * p.by_u.re};
    }
    return p;
}

TC_PACKED void add_product(tc_complex_pack *sum, tc_complex_pack a, tc_pack re, tc_pack im)
{
    sum->re += a.re * re - a.im * im;
    sum->im += a.re * im + a.im * re;
}

TC_PACKED void add_delayed_term(const tc_interpolant *f, int m, const basis_function *t, box b,
                                plane *sum)
{
    tc_pack delay = f->delays[m] + f->rates[m] * b.u;
    tc_pack rate = f->rates[m] * b.omega;
    tc_complex_pack turn = tc_pack_rotation(-b.omega * delay);
    plane p = evaluate_polynomial(f, m, t, b.omega);
    add_product(&sum->value, turn, p.value.re, p.value.im);
    add_product(&sum->by_omega, turn, p.by_omega.re + delay * p.value.im,
                p.by_omega.im - delay * p.value.re);
    add_product(&sum->by_u, turn, p.by_u.re + rate * p.value.im, p.by_u.im - rate * p.value.re);
}

typedef struct taylor_remainder {
    tc_pack total, by_omega, by_u;
} taylor_remainder;

TC_PACKED taylor_remainder remainder_over(box b, int degree, const tc_power_bounds *known)
{
    tc_pack top = b.omega + b.half_omega;
    tc_pack noise = tc_pack_of(0);
    tc_pack by_omega = noise;
    tc_pack by_both = noise;
    tc_pack by_u = noise;
    for (int j = degree; j >= 0; j--) {
        noise = noise * top + known[j].noise;
        by_omega = by_omega * top + known[j].by_omega_twice;
        by_both = by_both * top + known[j].by_both;
        by_u = by_u * top + known[j].by_u_twice;
    }
    by_omega *= b.half_omega * b.half_omega;
    by_u *= b.half_u * b.half_u;
    return (taylor_remainder){(by_omega + by_u) / 2 + by_both * b.half_omega * b.half_u + noise,
                              by_omega, by_u};
}

/* At least |z|, and at most 9% more, with no square root. */
TC_PACKED tc_pack modulus_bound(tc_complex_pack z)
{
    tc_pack re = tc_pack_abs(z.re);
    tc_pack im = tc_pack_abs(z.im);
    return 0.7072 * (re + im) + 0.2929 * tc_pack_abs(re - im);
}

TC_PACKED tc_pack cross(tc_complex_pack a, tc_complex_pack b)
{
    return tc_pack_abs(a.re * b.im - a.im * b.re);
}

TC_PACKED tc_pack dot(tc_complex_pack a, tc_complex_pack b)
{
    return tc_pack_abs(a.re * b.re + a.im * b.im);
}

/* Whether 0 is further than the remainder from the parallelogram that the plane covers, as seen
 * from its centre or across either pair of sides. */
TC_PACKED tc_pack_bits is_empty(plane f, box b, tc_pack remainder)
{
    tc_pack area = cross(f.by_omega, f.by_u);
    tc_pack radial = dot(f.value, f.value) - dot(f.value, f.by_omega) * b.half_omega -
                     dot(f.value, f.by_u) * b.half_u;
    tc_pack along_u = cross(f.by_omega, f.value) - area * b.half_u;
    tc_pack along_omega = cross(f.by_u, f.value) - area * b.half_omega;
    return (radial > remainder * modulus_bound(f.value)) |
           (along_u > remainder * modulus_bound(f.by_omega)) |
           (along_omega > remainder * modulus_bound(f.by_u));
}

TC_PACKED void store_truth(tc_lanes *lanes, int first, tc_pack_bits truth)
{
    tc_pack_store(lanes, first, (tc_pack)(truth & (tc_pack_bits)tc_pack_of(1)));
}

/* Where the undelayed term outweighs the others their phases do not matter, so that a box may be
 * large however fast a long delay turns them. That is tried first. */
TC_WIDE static void test_boxes(tc_boxes *all, const tc_interpolant *f, const tc_box_bounds *known)
{
    for (int l = 0; l < all->count; l += TC_PACK) {
        box b = {tc_pack_load(&all->omega, l), tc_pack_load(&all->u, l),
                 tc_pack_load(&all->half_omega, l), tc_pack_load(&all->half_u, l)};
        basis_function t[TC_LANES];
        find_basis(f->longest, b.u, t);
        plane sum = evaluate_polynomial(f, 0, t, b.omega);
        tc_pack_bits empty = is_empty(sum, b, remainder_over(b, known->degree, known->first).total);
        for (int m = 1; m < f->terms; m++)
            add_delayed_term(f, m, t, b, &sum);
        taylor_remainder remainder = remainder_over(b, known->degree, known->whole);
        empty |= is_empty(sum, b, remainder.total);
        tc_pack area = cross(sum.by_omega, sum.by_u);
        store_truth(&all->is_empty, l, empty);
        tc_pack_store(&all->span_omega, l, modulus_bound(sum.by_omega) * b.half_omega);
        tc_pack_store(&all->span_u, l, modulus_bound(sum.by_u) * b.half_u);
        tc_pack_store(&all->area, l, area * b.half_omega * b.half_u);
        store_truth(&all->holds_step, l,
                    (cross(sum.value, sum.by_u) < area * b.half_omega) &
                        (cross(sum.value, sum.by_omega) < area * b.half_u));
        tc_pack_store(&all->remainder, l, remainder.total);
        tc_pack_store(&all->bend_omega, l, remainder.by_omega);
        tc_pack_store(&all->bend_u, l, remainder.by_u);
    }
}

void tc_boxes_test(tc_boxes *boxes, const tc_interpolant *f, const tc_box_bounds *bounds)
{
    test_boxes(boxes, f, bounds);
}
