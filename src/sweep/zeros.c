/* Over a box, F is its tangent plane to within a remainder that bounds on its second derivatives
 * give. Either that plane keeps further from 0 than the remainder, or the remainder is so small
 * that the box has a single zero nearby, or the box is halved. */
#include "sweep/zeros.h"

enum { DEEPEST = 64, ITERATIONS = 12 };

/* Polynomials in omega that bound the error of F, and its second derivatives. */
enum { NOISE, BY_OMEGA_TWICE, BY_BOTH, BY_U_TWICE, BOUNDS };

typedef struct search {
    tc_zeros *zeros;
    tc_interpolant *interpolant;
    double bounds[BOUNDS][TC_MOST_COEFFICIENTS + 1];
} search;

typedef struct box {
    double omega, u;           /* the centre */
    double half_omega, half_u; /* the distances to its sides */
} box;

/* Those of c(u) omega^j exp(-i omega (d + r u)), where the delay is at most d. */
static void add_bounds(search *s, int j, const double *c, double size, double d, double r)
{
    s->bounds[NOISE][j] += TC_INTERPOLANT_ERROR * size;
    s->bounds[BY_OMEGA_TWICE][j] += d * d * c[0];
    s->bounds[BY_BOTH][j] += d * c[1] + (j + 1) * r * c[0];
    s->bounds[BY_U_TWICE][j] += c[2];
    if (j >= 1) {
        s->bounds[BY_OMEGA_TWICE][j - 1] += 2 * d * j * c[0];
        s->bounds[BY_BOTH][j - 1] += j * c[1];
    }
    if (j >= 2)
        s->bounds[BY_OMEGA_TWICE][j - 2] += j * (j - 1) * c[0];
    if (r > 0) { /* then j is below the leading power */
        s->bounds[BY_BOTH][j + 1] += r * d * c[0];
        s->bounds[BY_U_TWICE][j + 1] += 2 * r * c[1];
        s->bounds[BY_U_TWICE][j + 2] += r * r * c[0];
    }
}

/* Returns Fujiwara's bound on omega. */
static double find_bounds(search *s, double to)
{
    const tc_interpolant *f = s->interpolant;
    double lower[TC_MOST_COEFFICIENTS] = {0};
    for (int m = 0; m < f->terms; m++) {
        for (int j = 0; j <= f->polynomials[m].degree; j++) {
            const double *c = f->series[m * f->width + j].bounds;
            add_bounds(s, j, c, f->polynomials[m].sizes[j], f->delays[m] + f->rates[m] * to,
                       f->rates[m]);
            lower[j] += c[0];
        }
    }
    double top = 0;
    for (int j = 0; j + 1 < f->width; j++)
        top = tc_max(top, 2.01 * pow(lower[j], 1.0 / (f->width - 1 - j)));
    return top;
}

static double bound_at(const search *s, int which, double omega)
{
    return tc_horner(s->interpolant->width, s->bounds[which], omega);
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
    const tc_complex sights[] = {tc_complex_of(-cimag(f.value), creal(f.value)), f.by_omega,
                                 f.by_u};
    for (int k = 0; k < 3; k++) {
        double gap = fabs(cross(sights[k], f.value)) -
                     fabs(cross(sights[k], f.by_omega)) * b.half_omega -
                     fabs(cross(sights[k], f.by_u)) * b.half_u;
        if (gap > remainder * modulus(sights[k]))
            return true;
    }
    return false;
}

static bool insert(tc_zeros *zeros, tc_zero zero)
{
    for (const tc_zero *known = zeros->items; known < zeros->items + zeros->count; known++)
        if (fabs(known->u - zero.u) < 1e-8)
            return fabs(known->omega - zero.omega) <= 1e-8 * zero.omega;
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
        tc_axis_value f = tc_interpolant_evaluate(s->interpolant, omega, u);
        double determinant = cross(f.by_omega, f.by_u);
        double noise = bound_at(s, NOISE, fabs(omega));
        omega -= cross(f.value, f.by_u) / determinant;
        u -= cross(f.by_omega, f.value) / determinant;
        if (!(fabs(omega - b.omega) < 2 * b.half_omega && fabs(u - b.u) < 2 * b.half_u))
            return false;
        if (modulus(f.value) > noise)
            continue;
        double blur = noise * modulus(f.by_u) / fabs(determinant);
        bool real = fabs(omega) <= blur;
        tc_zero zero = {u, real ? 0 : fabs(omega), noise * modulus(f.by_omega) / fabs(determinant),
                        tc_sign(determinant) * (real ? 1 : 2)};
        return (real || blur < 1e-9 * zero.omega) && zero.error < 1e-9 && insert(s->zeros, zero);
    }
    return false;
}

static bool search_box(search *s, box b, int depth)
{
    if (--s->zeros->boxes_left < 0 || depth == DEEPEST)
        return false;
    tc_axis_value f = tc_interpolant_evaluate(s->interpolant, b.omega, b.u);
    double top = b.omega + b.half_omega;
    double bend_omega = bound_at(s, BY_OMEGA_TWICE, top) * b.half_omega * b.half_omega;
    double bend_u = bound_at(s, BY_U_TWICE, top) * b.half_u * b.half_u;
    double remainder = (bend_omega + bend_u) / 2 + bound_at(s, NOISE, top) +
                       bound_at(s, BY_BOTH, top) * b.half_omega * b.half_u;
    if (is_empty(f, b, remainder))
        return true;
    double span_omega = modulus(f.by_omega) * b.half_omega;
    double span_u = modulus(f.by_u) * b.half_u;
    double area = fabs(cross(f.by_omega, f.by_u)) * b.half_omega * b.half_u;
    if (remainder * tc_max(span_omega, span_u) < 0.05 * area)
        return add_zero(s, b);
    bool across_omega = span_omega + bend_omega > span_u + bend_u;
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
    search s = {.zeros = zeros, .interpolant = interpolant};
    double top = find_bounds(&s, to);
    return search_box(&s, (box){top / 2, (from + to) / 2, top / 2, (to - from) / 2}, 0);
}
