/* Dense output: each step leaves a quartic in u = (t - start) / length for each component. Its
 * extremes and crossings are zeros of polynomials that change sign within the step. */
#include "simulation/equations/past.h"

#include <assert.h>

enum { FIRST_CAPACITY = 16 }; /* in pieces; a power of two */

/* A crossing is located to rounding. An extreme needs half the digits, as its value is stationary.
 */
enum { BISECTIONS = 52, TURN_BISECTIONS = 24 };

const double tc_quartic_nodes[TC_PIECE_TERMS] = {0, 0.17267316464601143, 0.5, 0.82732683535398857,
                                                 1};

/* Bjorck and Pereyra's method: divided differences, and then Newton's form multiplied out. */
void tc_polynomial_through(int count, const double *nodes, double *c)
{
    for (int order = 1; order < count; order++)
        for (int k = count - 1; k >= order; k--)
            c[k] = (c[k] - c[k - 1]) / (nodes[k] - nodes[k - order]);
    for (int node = count - 2; node >= 0; node--)
        for (int k = node; k + 1 < count; k++)
            c[k] -= nodes[node] * c[k + 1];
}

void tc_quartic_cut(double c[TC_PIECE_TERMS], double fraction)
{
    double power = 1;
    for (int k = 1; k < TC_PIECE_TERMS; k++) {
        power *= fraction;
        c[k] *= power;
    }
}

void tc_extent_include(tc_extent *extent, double time, double value)
{
    if (value < extent->min) {
        extent->min = value;
        extent->min_time = time;
    }
    if (value > extent->max) {
        extent->max = value;
        extent->max_time = time;
    }
}

/* Where a polynomial changes sides of the level between u = a and u = b. */
static double bisect(const double *c, double level, double a, double b, int halvings)
{
    bool above = tc_quartic(c, a) > level;
    for (int k = 0; k < halvings; k++) {
        double middle = (a + b) / 2;
        if ((tc_quartic(c, middle) > level) == above)
            a = middle;
        else
            b = middle;
    }
    return (a + b) / 2;
}

/* An accurate step is too short to turn twice, so the slopes at the ends show any turn. */
void tc_piece_extent(const tc_piece *piece, int component, double from, double to,
                     tc_extent *extent)
{
    const double *c = piece->c[component];
    const double slope[TC_PIECE_TERMS] = {c[1], 2 * c[2], 3 * c[3], 4 * c[4], 0};
    double a = (from - piece->start) / piece->length;
    double b = (to - piece->start) / piece->length;
    tc_extent_include(extent, from, tc_quartic(c, a));
    tc_extent_include(extent, to, tc_quartic(c, b));
    if ((tc_quartic(slope, a) > 0) != (tc_quartic(slope, b) > 0)) {
        double turn = bisect(slope, 0, a, b, TURN_BISECTIONS);
        tc_extent_include(extent, piece->start + turn * piece->length, tc_quartic(c, turn));
    }
}

double tc_piece_crossing(const tc_piece *piece, int component, double level, double from, double to)
{
    assert(piece->length > 0);
    double a = (from - piece->start) / piece->length;
    double b = (to - piece->start) / piece->length;
    return piece->start + piece->length * bisect(piece->c[component], level, a, b, BISECTIONS);
}

static bool reserve(tc_past *past, long capacity)
{
    size_t size = tc_piece_size(past->width);
    tc_past larger = *past;
    larger.capacity = capacity;
    larger.ring = tc_arena_alloc(past->arena, (size_t)capacity, size);
    if (!larger.ring)
        return false;
    for (long k = past->first; k < past->end; k++)
        memcpy(tc_past_piece(&larger, k), tc_past_piece(past, k), size);
    *past = larger;
    return true;
}

tc_piece *tc_past_new_piece(tc_past *past)
{
    bool full = past->end - past->first >= past->capacity;
    if (full && !reserve(past, past->capacity ? 2 * past->capacity : FIRST_CAPACITY))
        return NULL;
    return tc_past_piece(past, past->end);
}

void tc_past_forget(tc_past *past, double time)
{
    while (past->first + 1 < past->end && tc_past_piece(past, past->first + 1)->start < time)
        past->first++;
}
