/* Re lambda over a step is taken as the cubic with the root's values and rates at the two ends. The
 * defect of the trapezoidal rule bounds the error of that cubic. */
#include "hopf/crossing_test.h"

#include <gsl/gsl_poly.h>

#include "spectrum/scan_point.h"

/* The cubic's slope is s0 + linear u + quadratic u^2. */
static double linear_part(tc_hermite c)
{
    return 6 * (c.y1 - c.y0) - 4 * c.s0 - 2 * c.s1;
}

static double quadratic_part(tc_hermite c)
{
    return 3 * (c.s0 + c.s1) - 6 * (c.y1 - c.y0);
}

/* The least of sign * cubic on [0, 1]. */
static double least_value(tc_hermite c, int sign)
{
    double turns[2];
    double least = tc_min(sign * c.y0, sign * c.y1);
    int count = gsl_poly_solve_quadratic(quadratic_part(c), linear_part(c), c.s0, turns, turns + 1);
    for (int k = 0; k < count && k < 2; k++)
        if (turns[k] > 0 && turns[k] < 1)
            least = tc_min(least, sign * tc_hermite_value(c, turns[k]));
    return least;
}

static double least_slope(tc_hermite c, int sign)
{
    double least = tc_min(sign * c.s0, sign * c.s1);
    double turn = -linear_part(c) / (2 * quadratic_part(c));
    return turn > 0 && turn < 1 ? tc_min(least, sign * tc_hermite_slope(c, turn)) : least;
}

/* The trapezoidal rule's defect is of third order, and the cubic's error of fourth: the one bounds
 * the other with room to spare, except on a symmetric hump, where the defect vanishes. So a root
 * counts as clear of the axis only if it would be with a hump twice as high as the cubic's. */
tc_root_motion tc_crossing_test(const tc_root *a, const tc_root *b, double h, bool short_step)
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
    bool monotone = least_slope(c, tc_sign(c.y1 - c.y0)) > 4 * error;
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

bool tc_root_is_remote(const tc_root *root, double h)
{
    return fabs(creal(root->value)) > h * tc_root_approach(root->rate) + root->noise;
}
