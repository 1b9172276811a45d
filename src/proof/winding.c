/* The argument principle on the right half of a large disc. Along the arc, arg det Delta changes by
 * n pi + 2 theta, where theta is the argument of det(Delta / lambda) at the top of the arc. Along
 * the axis it changes by -2 phi, where phi is its change from 0 to that top. So
 *
 *     count = n / 2 + (theta - phi) / pi.
 *
 * This is the rigorous copy of spectrum/count_roots.c, and tests/proof/test_prover.c holds the two
 * together. */
#include "proof/ball_characteristic.h"

enum {
    MOST_BISECTIONS = 200, /* bounds the recursion where a root lies at or next to 0 */
    WIDEST_EXPONENT = 512  /* the radius is sought from 2^-512 to 2^512 */
};

/* While the test's `pivot_error` is below 1, det Delta stays in a half plane, so that the change in
 * its argument over a band is the principal argument of the ratio of its ends. */
static const double IN_HALF_PLANE = 0.999;

/* Beyond the radius `pivot_error` is at most 1/2, so |theta| <= pi/4. */
static const double LARGEST_THETA = 0.8;

typedef struct winding {
    tc_ball_delta *delta;
    acb_mat_t matrix;
    acb_ptr last, next; /* det Delta at the ends of a band */
    arb_ptr change, scratch;
} winding;

/* Searches the powers of 2 for the least at which theta is small. */
static double choose_radius(tc_ball_delta *delta)
{
    double radius = NAN;
    int exponent = 0;
    for (int stride = WIDEST_EXPONENT / 2; stride > 0; stride /= 2) {
        double trial = ldexp(1, exponent);
        bool enough = tc_ball_delta_is_regular_beyond(delta, trial) &&
                      mag_cmp_2exp_si(delta->regularity->pivot_error, -1) <= 0;
        if (enough)
            radius = trial;
        exponent += enough ? -stride : stride;
    }
    return radius;
}

/* Arb bounds a determinant by norms, so it is given D^-1 Delta D, where D has the powers of 2 that
 * balanced the last band. */
static void enclose_determinant(winding *w, double omega, acb_t determinant)
{
    const tc_regularity *m = w->delta->regularity;
    int n = m->n;
    arb_set_d(w->scratch, omega);
    tc_ball_delta_evaluate(w->delta, &w->delta->segment->central, w->scratch);
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++)
            acb_mul_2exp_si(acb_mat_entry(w->matrix, i, j), m->matrix + i + n * j,
                            ilogb(m->scale[j]) - ilogb(m->scale[i]));
    m->balls->work_left -= 2.0 * n * n * n;
    acb_mat_det(determinant, w->matrix, TC_PRECISION);
}

/* Adds the change in arg det Delta over a band. Bands must come in order from 0. */
static bool add_argument_change(winding *w, tc_interval band, int depth)
{
    if (w->delta->segment->balls->work_left < 0)
        return false;
    if (!tc_ball_delta_is_regular(w->delta, band) ||
        mag_get_d(w->delta->regularity->pivot_error) > IN_HALF_PLANE) {
        double middle = tc_interval_middle(band);
        return depth < MOST_BISECTIONS && tc_interval_divisible(band) &&
               add_argument_change(w, (tc_interval){band.lower, middle}, depth + 1) &&
               add_argument_change(w, (tc_interval){middle, band.upper}, depth + 1);
    }
    if (band.lower == 0)
        enclose_determinant(w, 0, w->last);
    enclose_determinant(w, band.upper, w->next);
    acb_div(w->last, w->next, w->last, TC_PRECISION);
    if (!acb_is_finite(w->last))
        return false;
    acb_arg(w->scratch, w->last, TC_PRECISION);
    arb_add(w->change, w->change, w->scratch, TC_PRECISION);
    acb_swap(w->last, w->next);
    return true;
}

static int count_from_change(winding *w)
{
    arb_ptr count = w->change;
    tc_ball_from_interval(w->scratch, (tc_interval){-LARGEST_THETA, LARGEST_THETA});
    arb_sub(count, w->scratch, w->change, TC_PRECISION);
    arb_const_pi(w->scratch, TC_PRECISION);
    arb_div(count, count, w->scratch, TC_PRECISION);
    arb_set_d(w->scratch, w->delta->regularity->n / 2.0);
    arb_add(count, count, w->scratch, TC_PRECISION);
    tc_interval bounds = tc_ball_interval(count);
    return ceil(bounds.lower) == floor(bounds.upper) ? (int)floor(bounds.upper) : -1;
}

int tc_winding_count(tc_ball_delta *delta, double *radius)
{
    tc_balls *balls = delta->segment->balls;
    winding w = {.delta = delta,
                 .last = tc_balls_complex(balls, 1),
                 .next = tc_balls_complex(balls, 1),
                 .change = tc_balls_real(balls, 1),
                 .scratch = tc_balls_real(balls, 1)};
    *radius = choose_radius(delta);
    if (isnan(*radius) || balls->arena.failed)
        return -1;
    acb_mat_init(w.matrix, delta->regularity->n, delta->regularity->n);
    int count = add_argument_change(&w, (tc_interval){0, *radius}, 0) ? count_from_change(&w) : -1;
    acb_mat_clear(w.matrix);
    return count;
}
