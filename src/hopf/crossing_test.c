/* Re lambda over a step is taken as the cubic with the root's values and rates at the two ends. The
 * defect of the trapezoidal rule bounds the error of that cubic. */
#include "hopf/crossing_test.h"

#include <gsl/gsl_poly.h>

/* The least of sign * cubic on [0, 1]. */
static double least_value(tc_hermite c, int sign)
{
    double extrema[2];
    double least = tc_min(sign * c.y0, sign * c.y1);
    tc_hermite slope = tc_hermite_derivative(c);
    int count = gsl_poly_solve_quadratic((slope.s1 - slope.s0) / 2, slope.s0, slope.y0, extrema,
                                         extrema + 1);
    for (int k = 0; k < count && k < 2; k++)
        if (extrema[k] > 0 && extrema[k] < 1)
            least = tc_min(least, sign * tc_hermite_value(c, extrema[k]));
    return least;
}

/* The trapezoidal rule's defect is of third order, and the cubic's error of fourth: the one bounds
 * the other with room to spare, except on a symmetric hump, where the defect vanishes. So a root
 * counts as clear of the axis only if it would be with a hump twice as high as the cubic's. */
static tc_root_motion motion_between(const tc_root *a, const tc_root *b, double h, bool short_step)
{
    tc_hermite c = tc_real_part_cubic(a, b, h);
    int from = tc_root_side(a);
    int to = tc_root_side(b);
    double noise = a->noise + b->noise;
    double error = 2 * tc_root_defect(a, b, h);
    if (from == 0 && to == 0)
        return fabs(c.s0) + fabs(c.s1) <= 100 * noise ? TC_ROOT_RESTS : TC_ROOT_UNCLEAR;
    if (from == to && least_value(c, from) > error + fabs(c.s1 - c.s0) / 8 + noise)
        return TC_ROOT_OFF_AXIS;
    bool monotone = least_value(tc_hermite_derivative(c), tc_sign(c.y1 - c.y0)) > 4 * error;
    if (from == to && (monotone || (short_step && c.s0 * c.s1 > 0 && least_value(c, from) > 0)))
        return TC_ROOT_OFF_AXIS;
    if (from != to && (monotone || short_step)) {
        if (from == 0 || to == 0)
            return from == 0 ? TC_ROOT_LEAVES : TC_ROOT_ARRIVES;
        return TC_ROOT_CROSSES;
    }
    bool convex = fabs(c.s1 - c.s0) > 12 * error || short_step;
    return from != 0 && to != 0 && c.s0 * c.s1 < 0 && convex ? TC_ROOT_TURNS : TC_ROOT_UNCLEAR;
}

/* For a root seen at one end only: is it too slow to have reached the axis? */
static bool is_remote(const tc_root *root, double h)
{
    return fabs(creal(root->value)) > h * tc_root_approach(root->rate) + root->noise;
}

tc_root_motion tc_crossing_test(const tc_scan_point *a, const tc_scan_point *b, int k,
                                bool short_step)
{
    const tc_root *root = &a->roots.items[k];
    double h = b->value - a->value;
    if (a->partners[k] < 0)
        return is_remote(root, h) ? TC_ROOT_OFF_AXIS : TC_ROOT_UNCLEAR;
    return motion_between(root, &b->roots.items[a->partners[k]], h, short_step);
}

bool tc_leaves_branch_point(const tc_scan_point *point, int k, double h)
{
    const tc_root *root = &point->roots.items[k];
    return point->system->model->fractional && point->partners[k] < 0 && cimag(root->value) == 0 &&
           creal(root->value) >= 0 && !is_remote(root, h);
}

bool tc_new_roots_are_remote(const tc_scan_point *a, const tc_scan_point *b)
{
    for (int k = 0; k < b->roots.count; k++)
        if (b->partners[k] < 0 && !tc_leaves_branch_point(b, k, b->value - a->value) &&
            !is_remote(&b->roots.items[k], b->value - a->value))
            return false;
    return true;
}
