/* Zeros of F(i omega, u) are isolated by subdivision. Over a box, F equals its tangent plane to
 * within a Taylor remainder, which bounds on its second derivatives give. If the plane keeps
 * further from 0 than the remainder, the box has no zero. If the remainder is so small that there
 * is a single zero nearby, Newton's method finds it. Otherwise the box is divided. Each lane
 * tests one box. */
#include "sweep/fast/zeros.h"

#include <assert.h>

enum { ITERATIONS = 12, FIRST_COLUMNS = 4 /* of boxes, along u */ };

static const double NEARLY_LINEAR = 0.05; /* the remainder, over the width of the box's image */
static const double SAME_ZERO = 1e-8;     /* a difference in u, or a relative one in omega */
static const double ACCURACY = 1e-9;      /* that a zero must have, in the same sense */
static const double SMALLEST_BOX = 1e-11; /* in u, and as a part of the bound on omega */
static const double PAST_FIRST = 0.0713;  /* in u, so that a count there is clear of the zero */
static const double TIGHTENING = 0.85;    /* of the bound on omega, in each try */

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
    double top, from, to;                  /* the region */
    bool first_only;
    int pending;
} search;

/* How far a function may be from its tangent plane in a box, and the shares of the two sides. */
typedef struct remainders {
    tc_lanes total, by_omega, by_u;
} remainders;

/* The boxes under test, with what is known of F in each. */
typedef struct batch {
    int count;
    tc_lanes omega, u, half_omega, half_u;
    tc_axis_lanes f;
    remainders remainder;
    tc_lanes clearance; /* positive if the box has no zero */
} batch;

/* Adds the bounds for the term c(u) omega^j exp(-i omega (d + r u)), where the delay is at most d.
 */
static void add_bounds(bounds *b, int j, const tc_coefficient_series *series, double d, double r)
{
    const double *c = series->bounds;
    b->of[NOISE][j] += series->error;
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

static void clear_bounds(bounds *b, int degree)
{
    b->degree = degree;
    for (int which = 0; which < BOUNDS; which++)
        tc_vector_zero(degree + 1, b->of[which]);
}

/* A frequency above which omega^n outweighs the `lower` powers: Fujiwara's bound, tightened. */
static double highest_frequency(int n, const double *lower)
{
    double top = 0;
    for (int j = 0; j < n; j++)
        top = tc_max(top, 2.01 * pow(lower[j], 1.0 / (n - j)));
    while (tc_lower_share(n, lower, TIGHTENING * top) < 1 - ACCURACY)
        top *= TIGHTENING;
    return top;
}

static void find_bounds(search *s)
{
    const tc_interpolant *f = s->interpolant;
    int n = f->polynomials[0].degree;
    double lower[TC_MOST_COEFFICIENTS];
    clear_bounds(&s->whole, n + 1);
    clear_bounds(&s->first, n);
    tc_vector_zero(n + 1, s->rest);
    tc_vector_zero(n + 1, lower);
    for (int m = 0; m < f->terms; m++) {
        for (int j = 0; j <= f->polynomials[m].degree; j++) {
            const tc_coefficient_series *c = &f->series[m * f->width + j];
            add_bounds(&s->whole, j, c, f->delays[m] + f->rates[m] * s->to, f->rates[m]);
            if (m == 0)
                add_bounds(&s->first, j, c, 0, 0);
            else
                s->rest[j] += c->bounds[0] + c->error;
            lower[j] += c->bounds[0] + c->error;
        }
    }
    s->top = highest_frequency(n, lower);
}

/* A polynomial in omega at the top of each box. */
static inline tc_lanes bound_over(const batch *b, int degree, const double *coefficients)
{
    tc_lanes sum = {{0}};
    for (int j = degree; j >= 0; j--)
        TC_EACH_LANE (l)
            sum.at[l] = sum.at[l] * (b->omega.at[l] + b->half_omega.at[l]) + coefficients[j];
    return sum;
}

static inline void find_remainders(const bounds *known, const batch *b, remainders *d)
{
    tc_lanes of[BOUNDS];
    for (int which = 0; which < BOUNDS; which++)
        of[which] = bound_over(b, known->degree, known->of[which]);
    TC_EACH_LANE (l) {
        double half_omega = b->half_omega.at[l];
        double half_u = b->half_u.at[l];
        d->by_omega.at[l] = of[BY_OMEGA_TWICE].at[l] * half_omega * half_omega;
        d->by_u.at[l] = of[BY_U_TWICE].at[l] * half_u * half_u;
        d->total.at[l] = (d->by_omega.at[l] + d->by_u.at[l]) / 2 + of[NOISE].at[l] +
                         of[BY_BOTH].at[l] * half_omega * half_u;
    }
}

/* At least |z|, and at most 9% more, with no square root. */
static inline double modulus_bound(const tc_complex_lanes *z, int l)
{
    double re = fabs(z->re.at[l]);
    double im = fabs(z->im.at[l]);
    return tc_max(re, im) + 0.4143 * tc_min(re, im);
}

static inline double lane_cross(const tc_complex_lanes *a, const tc_complex_lanes *b, int l)
{
    return fabs(a->re.at[l] * b->im.at[l] - a->im.at[l] * b->re.at[l]);
}

static inline double lane_dot(const tc_complex_lanes *a, const tc_complex_lanes *b, int l)
{
    return fabs(a->re.at[l] * b->re.at[l] + a->im.at[l] * b->im.at[l]);
}

/* The tangent plane covers a parallelogram. A box is empty if 0 is further from that than the
 * remainder, as seen from the centre or across either pair of sides. */
static inline void find_clearance(const tc_axis_lanes *f, const tc_lanes *remainder, batch *b)
{
    TC_EACH_LANE (l) {
        double half_omega = b->half_omega.at[l];
        double half_u = b->half_u.at[l];
        double area = lane_cross(&f->by_omega, &f->by_u, l);
        double radial = lane_dot(&f->value, &f->value, l) -
                        lane_dot(&f->value, &f->by_omega, l) * half_omega -
                        lane_dot(&f->value, &f->by_u, l) * half_u -
                        remainder->at[l] * modulus_bound(&f->value, l);
        double along_u = lane_cross(&f->by_omega, &f->value, l) - area * half_u -
                         remainder->at[l] * modulus_bound(&f->by_omega, l);
        double along_omega = lane_cross(&f->by_u, &f->value, l) - area * half_omega -
                             remainder->at[l] * modulus_bound(&f->by_u, l);
        b->clearance.at[l] =
            tc_max(radial, tc_max(along_u, tc_max(along_omega, b->clearance.at[l])));
    }
}

/* Where the undelayed term outweighs the others their phases do not matter, so that a box may be
 * large however fast a long delay turns them. That is tried first. */
TC_WIDE static void test_boxes(const search *s, batch *b)
{
    tc_axis_lanes first;
    tc_interpolant_evaluate_lanes(s->interpolant, &b->omega, &b->u, &first, &b->f);
    tc_lanes rest = bound_over(b, s->first.degree, s->rest);
    find_remainders(&s->first, b, &b->remainder);
    TC_EACH_LANE (l) {
        rest.at[l] += b->remainder.total.at[l];
        b->clearance.at[l] = 0;
    }
    find_clearance(&first, &rest, b);
    find_remainders(&s->whole, b, &b->remainder);
    find_clearance(&b->f, &b->remainder.total, b);
}

static double cross(tc_complex a, tc_complex b)
{
    return creal(a) * cimag(b) - cimag(a) * creal(b);
}

static double modulus(tc_complex z)
{
    return sqrt(tc_abs_squared(z));
}

static bool insert(tc_zeros *zeros, tc_zero zero)
{
    for (const tc_zero *known = zeros->items; known < zeros->items + zeros->count; known++)
        if (fabs(known->u - zero.u) < SAME_ZERO)
            return known->factor == zero.factor &&
                   fabs(known->omega - zero.omega) <= SAME_ZERO * zero.omega;
    if (zeros->count == TC_MOST_ZEROS)
        return false;
    int k = zeros->count++;
    for (; k > 0 && zeros->items[k - 1].u > zero.u; k--)
        zeros->items[k] = zeros->items[k - 1];
    zeros->items[k] = zero;
    return true;
}

static bool is_near(tc_axis_box b, double omega, double u)
{
    return fabs(omega - b.omega) < 2 * b.half_omega && fabs(u - b.u) < 2 * b.half_u;
}

/* Newton's method. The root moves right as u grows if by_u lies anticlockwise from by_omega. */
static bool add_zero(search *s, tc_axis_box b)
{
    const tc_factor *factor = s->interpolant->factor;
    for (const tc_zero *z = s->zeros->items; z < s->zeros->items + s->zeros->count; z++)
        if (z->factor == factor && is_near(b, z->omega, z->u))
            return true;
    double omega = b.omega;
    double u = b.u;
    for (int k = 0; k < ITERATIONS; k++) {
        tc_axis_value f = tc_interpolant_evaluate(s->interpolant, omega, u);
        double determinant = cross(f.by_omega, f.by_u);
        double noise = tc_horner(s->whole.degree, s->whole.of[NOISE], fabs(omega));
        omega -= cross(f.value, f.by_u) / determinant;
        u -= cross(f.by_omega, f.value) / determinant;
        if (!is_near(b, omega, u))
            return false;
        if (modulus(f.value) > noise)
            continue;
        double rounding_error = noise * modulus(f.by_u) / fabs(determinant);
        bool real = fabs(omega) <= rounding_error;
        tc_zero zero = {u, real ? 0 : fabs(omega), noise * modulus(f.by_omega) / fabs(determinant),
                        tc_sign(determinant) * (real ? 1 : 2) * factor->multiplicity, factor};
        if (s->first_only && u > s->from)
            s->to = tc_min(s->to, u + PAST_FIRST);
        return (real || rounding_error < ACCURACY * zero.omega) && zero.error < ACCURACY &&
               insert(s->zeros, zero);
    }
    return false;
}

/* Queues the parts of a box, those of the least u last, so that they are taken first. */
static bool divide(search *s, tc_axis_box b, int rows, int columns)
{
    double half_omega = b.half_omega / rows;
    double half_u = b.half_u / columns;
    if (s->pending + rows * columns > TC_MOST_PENDING_BOXES ||
        (half_u < SMALLEST_BOX && half_omega < SMALLEST_BOX * s->top))
        return false;
    for (int j = columns - 1; j > -columns; j -= 2)
        for (int i = rows - 1; i > -rows; i -= 2)
            s->zeros->pending[s->pending++] =
                (tc_axis_box){b.omega + i * half_omega, b.u + j * half_u, half_omega, half_u};
    return true;
}

/* Finds the zero of a box that may have one, or divides it into at most so many parts. Each halving
 * is of the side along which F changes more. */
static bool resolve(search *s, const batch *b, int l, int parts)
{
    tc_axis_box box = {b->omega.at[l], b->u.at[l], b->half_omega.at[l], b->half_u.at[l]};
    double span_omega = modulus_bound(&b->f.by_omega, l) * box.half_omega;
    double span_u = modulus_bound(&b->f.by_u, l) * box.half_u;
    double area = lane_cross(&b->f.by_omega, &b->f.by_u, l) * box.half_omega * box.half_u;
    if (b->remainder.total.at[l] * tc_max(span_omega, span_u) < NEARLY_LINEAR * area)
        return add_zero(s, box);
    double bend_omega = b->remainder.by_omega.at[l];
    double bend_u = b->remainder.by_u.at[l];
    int rows = 1;
    int columns = 1;
    while (2 * rows * columns <= parts) {
        bool across_omega = span_omega + bend_omega > span_u + bend_u;
        *(across_omega ? &rows : &columns) *= 2;
        *(across_omega ? &span_omega : &span_u) /= 2;
        *(across_omega ? &bend_omega : &bend_u) /= 4;
    }
    return divide(s, box, rows, columns);
}

/* Lanes that are left over keep the boxes that they had. */
static void take_boxes(search *s, batch *b)
{
    for (b->count = 0; b->count < TC_LANES && s->pending > 0;) {
        tc_axis_box box = s->zeros->pending[--s->pending];
        b->omega.at[b->count] = box.omega;
        b->u.at[b->count] = box.u;
        b->half_omega.at[b->count] = box.half_omega;
        b->half_u.at[b->count] = box.half_u;
        b->count += box.u - box.half_u <= s->to;
    }
}

/* The fewer boxes remain, the more finely they are divided, so that the lanes stay full. */
static bool search_batch(search *s, batch *b)
{
    int open[TC_LANES];
    int count = 0;
    test_boxes(s, b);
    for (int l = b->count - 1; l >= 0; l--) {
        open[count] = l;
        count += !(b->clearance.at[l] > 0);
    }
    for (int k = 0; k < count; k++) {
        int parts = (TC_LANES - s->pending) / (count - k);
        if (!resolve(s, b, open[k], parts > 2 ? parts : 2))
            return false;
    }
    return (s->zeros->boxes_left -= TC_LANES) > 0;
}

bool tc_zeros_find(tc_zeros *zeros, tc_interpolant *interpolant, double from, double *to,
                   bool first_only)
{
    assert(from < *to);
    search s; /* too large to clear */
    batch b;
    s.zeros = zeros;
    s.interpolant = interpolant;
    s.from = from;
    s.to = *to;
    s.first_only = first_only;
    s.pending = 0;
    find_bounds(&s);
    tc_axis_box region = {s.top / 2, (from + *to) / 2, s.top / 2, (*to - from) / 2};
    if (!divide(&s, region, TC_LANES / FIRST_COLUMNS, FIRST_COLUMNS))
        return false;
    for (take_boxes(&s, &b); b.count > 0; take_boxes(&s, &b))
        if (!search_batch(&s, &b))
            return false;
    *to = s.to;
    return true;
}
