/* Zeros of F(i omega, u) are isolated by subdivision. A box is dropped if it has no zero (boxes.c).
 * If F is so nearly linear over it that there is a single zero nearby, Newton's method finds that.
 * Otherwise the box is divided. */
#include "sweep/fast/zeros.h"

#include <assert.h>

#include "sweep/fast/boxes.h"

enum { ITERATIONS = 12 };

/* Division. The fewer boxes remain, the more parts each gets, so that a batch stays worth testing.
 */
enum { FIRST_ROWS = 16, FIRST_COLUMNS = 2, LEAST_PARTS = 4, LEAST_BATCH = 16 };
static const double SPAN_WEIGHT = 0.1; /* of the change of F along a side, against its bend */

/* The remainder, over the width of the box's image. */
static const double NEARLY_LINEAR = 0.1; /* there is just one zero near the box */
static const double WORTH_A_TRY = 20;    /* Newton's method may well find one */

static const double SAME_ZERO = 1e-8;     /* a difference in u, or a relative one in omega */
static const double ACCURACY = 1e-9;      /* that a zero must have, in the same sense */
static const double SMALLEST_BOX = 1e-11; /* in u, and as a part of the bound on omega */
static const double PAST_FIRST = 0.0713;  /* in u, so that a count there is clear of the zero */

typedef struct search {
    tc_zeros *zeros;
    tc_interpolant *interpolant;
    const tc_box_bounds *bounds;
    double from, to;
    bool first_only;
    int pending;
} search;

static double noise_at(const search *s, double omega)
{
    double sum = 0;
    for (int j = s->bounds->degree; j >= 0; j--)
        sum = sum * omega + s->bounds->whole[j].noise;
    return sum;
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
        double noise = noise_at(s, fabs(omega));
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
        (half_u < SMALLEST_BOX && half_omega < SMALLEST_BOX * s->bounds->top))
        return false;
    for (int j = columns - 1; j > -columns; j -= 2)
        for (int i = rows - 1; i > -rows; i -= 2)
            s->zeros->pending[s->pending++] =
                (tc_axis_box){b.omega + i * half_omega, b.u + j * half_u, half_omega, half_u};
    return true;
}

/* Finds the zero of a box that may have one, or divides it into at most so many parts. Each halving
 * is of the side along which F bends or changes more. */
static bool resolve(search *s, const tc_boxes *b, int l, int parts)
{
    tc_axis_box box = {b->omega.at[l], b->u.at[l], b->half_omega.at[l], b->half_u.at[l]};
    double nonlinearity =
        b->remainder.at[l] * tc_max(b->span_omega.at[l], b->span_u.at[l]) / b->area.at[l];
    if (nonlinearity < NEARLY_LINEAR)
        return add_zero(s, box);
    /* To know of a zero early saves the boxes beyond it, though its own must still be divided. */
    if (s->first_only && s->to == 1 && b->holds_step.at[l] != 0 && nonlinearity < WORTH_A_TRY)
        add_zero(s, box);
    double span_omega = SPAN_WEIGHT * b->span_omega.at[l];
    double span_u = SPAN_WEIGHT * b->span_u.at[l];
    double bend_omega = b->bend_omega.at[l];
    double bend_u = b->bend_u.at[l];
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

/* The first batch fills the lanes, so any that are left over later hold old boxes. */
static void take_boxes(search *s, tc_boxes *b)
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

static bool search_batch(search *s, tc_boxes *b)
{
    int open[TC_LANES] = {0};
    int count = 0;
    tc_boxes_test(b, s->interpolant, s->bounds);
    for (int l = b->count - 1; l >= 0; l--) {
        open[count] = l;
        count += b->is_empty.at[l] == 0;
    }
    for (int k = 0; k < count; k++) {
        int parts = (LEAST_BATCH - s->pending) / (count - k);
        if (!resolve(s, b, open[k], parts > LEAST_PARTS ? parts : LEAST_PARTS))
            return false;
    }
    return (s->zeros->boxes_left -= b->count) > 0;
}

bool tc_zeros_find(tc_zeros *zeros, tc_interpolant *interpolant, double from, double *to,
                   bool first_only)
{
    static_assert(FIRST_ROWS * FIRST_COLUMNS == TC_LANES, "see take_boxes");
    assert(from < *to);
    tc_box_bounds bounds;
    tc_boxes boxes;
    search s = {zeros, interpolant, &bounds, from, *to, first_only, 0};
    tc_box_bounds_find(&bounds, interpolant, *to);
    tc_axis_box region = {bounds.top / 2, (from + *to) / 2, bounds.top / 2, (*to - from) / 2};
    if (!divide(&s, region, FIRST_ROWS, FIRST_COLUMNS))
        return false;
    for (take_boxes(&s, &boxes); boxes.count > 0; take_boxes(&s, &boxes))
        if (!search_batch(&s, &boxes))
            return false;
    *to = s.to;
    return true;
}
