/* Zeros of F(i omega, u) are isolated by subdivision. Over a box, F equals its tangent plane to
 * within a Taylor remainder, which bounds on its second derivatives give. If the plane keeps
 * further from 0 than the remainder, the box has no zero. If the remainder is so small that there
 * is a single zero nearby, Newton's method finds it. Otherwise the box is halved. */
#include "sweep/fast/interpolant.h"

#include <assert.h>

enum { DEEPEST = 64, ITERATIONS = 12 };

static const double NEARLY_LINEAR = 0.05; /* the remainder, over the width of the box's image */
static const double SAME_ZERO = 1e-8;     /* a difference in u, or a relative one in omega */
static const double ACCURACY = 1e-9;      /* that a zero must have, in the same sense */

/* Polynomials in omega that bound the error of a function, and its second derivatives. */
enum { NOISE, BY_OMEGA_TWICE, BY_BOTH, BY_U_TWICE, BOUNDS };

typedef struct bounds {
    int degree;
    double of[BOUNDS][TC_MOST_COEFFICIENTS + 1];
} bounds;

typedef struct search {
    tc_zeros *zeros;
    tc_interpolant *interpolant;
    bounds whole, first;                   /* of F, and of its undelayed term */
    double rest[TC_MOST_COEFFICIENTS + 1]; /* bounds the size of the other terms */
} search;

typedef struct box {
    double omega, u;           /* the centre */
    double half_omega, half_u; /* the distances to its sides */
} box;

/* Adds the bounds for the term c(u) omega^j exp(-i omega (d + r u)), where the delay is at most d.
 */
static void add_bounds(bounds *b, int j, const double *c, double size, double d, double r)
{
    b->of[NOISE][j] += TC_INTERPOLANT_ERROR * size;
    b->of[BY_OMEGA_TWICE][j] += d * d * c[0];
    b->of[BY_BOTH][j] += d * c[1] + (j + 1) * r * c[0];
    b->of[BY_U_TWICE][j] += c[2];
    if (j >= 1) {
        b->of[BY_OMEGA_TWICE][j - 1] += 2 * d * j * c[0];
        b->of[BY_BOTH][j - 1] += j * c[1];
    }
    if (j >= 2)
        b->of[BY_OMEGA_TWICE][j - 2] += j * (j - 1) * c[0];
    if (r > 0) { /* then j is below the leading power */
        b->of[BY_BOTH][j + 1] += r * d * c[0];
        b->of[BY_U_TWICE][j + 1] += 2 * r * c[1];
        b->of[BY_U_TWICE][j + 2] += r * r * c[0];
    }
}

/* Returns Fujiwara's bound on omega. */
static double find_bounds(search *s, double to)
{
    const tc_interpolant *f = s->interpolant;
    double lower[TC_MOST_COEFFICIENTS] = {0};
    s->whole.degree = s->first.degree = f->width;
    for (int m = 0; m < f->terms; m++) {
        for (int j = 0; j <= f->polynomials[m].degree; j++) {
            const double *c = f->series[m * f->width + j].bounds;
            double size = f->polynomials[m].sizes[j];
            double delay = f->delays[m] + f->rates[m] * to;
            add_bounds(&s->whole, j, c, size, delay, f->rates[m]);
            if (m == 0)
                add_bounds(&s->first, j, c, size, delay, f->rates[m]);
            else
                s->rest[j] += c[0] + TC_INTERPOLANT_ERROR * size;
            lower[j] += c[0];
        }
    }
    double top = 0;
    for (int j = 0; j + 1 < f->width; j++)
        top = tc_max(top, 2.01 * pow(lower[j], 1.0 / (f->width - 1 - j)));
    return top;
}

static double bound_at(const bounds *b, int which, double omega)
{
    return tc_horner(b->degree, b->of[which], omega);
}

/* How far a function may be from its tangent plane in a box, and the shares of the two sides. */
typedef struct taylor_remainder {
    double total, by_omega, by_u;
} taylor_remainder;

static taylor_remainder remainder_over(const bounds *known, box b)
{
    double top = b.omega + b.half_omega;
    taylor_remainder d = {.by_omega =
                              bound_at(known, BY_OMEGA_TWICE, top) * b.half_omega * b.half_omega,
                          .by_u = bound_at(known, BY_U_TWICE, top) * b.half_u * b.half_u};
    d.total = (d.by_omega + d.by_u) / 2 + bound_at(known, NOISE, top) +
              bound_at(known, BY_BOTH, top) * b.half_omega * b.half_u;
    return d;
}

static double cross(tc_complex a, tc_complex b)
{
    return creal(a) * cimag(b) - cimag(a) * creal(b);
}

static double modulus(tc_complex z)
{
    return sqrt(tc_abs_squared(z));
}

/* The tangent plane covers a parallelogram. Seen along some direction, 0 lies clear of it. */
static bool is_empty(tc_axis_value f, box b, double remainder)
{
    const tc_complex directions[] = {tc_complex_of(-cimag(f.value), creal(f.value)), f.by_omega,
                                     f.by_u};
    for (int k = 0; k < 3; k++) {
        double gap = fabs(cross(directions[k], f.value)) -
                     fabs(cross(directions[k], f.by_omega)) * b.half_omega -
                     fabs(cross(directions[k], f.by_u)) * b.half_u;
        if (gap > remainder * modulus(directions[k]))
            return true;
    }
    return false;
}

/* Where the undelayed term outweighs the others their phases do not matter, so that a box may be
 * large however fast a long delay turns them. */
static bool first_term_dominates(const search *s, box b)
{
    double rest = tc_horner(s->first.degree, s->rest, b.omega + b.half_omega);
    return is_empty(tc_interpolant_evaluate(s->interpolant, 1, b.omega, b.u), b,
                    remainder_over(&s->first, b).total + rest);
}

static bool insert(tc_zeros *zeros, tc_zero zero)
{
    for (const tc_zero *known = zeros->items; known < zeros->items + zeros->count; known++)
        if (fabs(known->u - zero.u) < SAME_ZERO)
            return fabs(known->omega - zero.omega) <= SAME_ZERO * zero.omega;
    if (zeros->count == TC_MOST_ZEROS)
        return false;
    int k = zeros->count++;
    for (; k > 0 && zeros->items[k - 1].u > zero.u; k--)
        zeros->items[k] = zeros->items[k - 1];
    zeros->items[k] = zero;
    return true;
}

/* Newton's method. The root moves right as u grows if by_u lies anticlockwise from by_omega. */
static bool add_zero(search *s, box b)
{
    double omega = b.omega;
    double u = b.u;
    for (int k = 0; k < ITERATIONS; k++) {
        tc_axis_value f = tc_interpolant_evaluate(s->interpolant, s->interpolant->terms, omega, u);
        double determinant = cross(f.by_omega, f.by_u);
        double noise = bound_at(&s->whole, NOISE, fabs(omega));
        omega -= cross(f.value, f.by_u) / determinant;
        u -= cross(f.by_omega, f.value) / determinant;
        if (!(fabs(omega - b.omega) < 2 * b.half_omega && fabs(u - b.u) < 2 * b.half_u))
            return false;
        if (modulus(f.value) > noise)
            continue;
        double rounding_error = noise * modulus(f.by_u) / fabs(determinant);
        bool real = fabs(omega) <= rounding_error;
        tc_zero zero = {u, real ? 0 : fabs(omega), noise * modulus(f.by_omega) / fabs(determinant),
                        tc_sign(determinant) * (real ? 1 : 2)};
        return (real || rounding_error < ACCURACY * zero.omega) && zero.error < ACCURACY &&
               insert(s->zeros, zero);
    }
    return false;
}

static bool search_box(search *s, box b, int depth)
{
    if (--s->zeros->boxes_left < 0 || depth == DEEPEST)
        return false;
    if (first_term_dominates(s, b))
        return true;
    tc_axis_value f = tc_interpolant_evaluate(s->interpolant, s->interpolant->terms, b.omega, b.u);
    taylor_remainder error = remainder_over(&s->whole, b);
    if (is_empty(f, b, error.total))
        return true;
    double span_omega = modulus(f.by_omega) * b.half_omega;
    double span_u = modulus(f.by_u) * b.half_u;
    double area = fabs(cross(f.by_omega, f.by_u)) * b.half_omega * b.half_u;
    if (error.total * tc_max(span_omega, span_u) < NEARLY_LINEAR * area)
        return add_zero(s, b);
    bool across_omega = span_omega + error.by_omega > span_u + error.by_u;
    double *half = across_omega ? &b.half_omega : &b.half_u;
    double *centre = across_omega ? &b.omega : &b.u;
    *half /= 2;
    *centre -= *half;
    if (!search_box(s, b, depth + 1))
        return false;
    *centre += 2 * *half;
    return search_box(s, b, depth + 1);
}

bool tc_zeros_find(tc_zeros *zeros, tc_interpolant *interpolant, double from, double to)
{
    assert(from < to);
    search s = {.zeros = zeros, .interpolant = interpolant};
    double top = find_bounds(&s, to);
    return search_box(&s, (box){top / 2, (from + to) / 2, top / 2, (to - from) / 2}, 0);
}
