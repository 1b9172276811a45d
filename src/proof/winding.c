/* Round the right half of a large disc, det Delta turns by n pi + 2 theta on the arc, where theta
 * is the argument of det(Delta / lambda) at its top, and by -2 phi on the axis, where phi is its
 * turn from 0 to that top. So there are n / 2 + (theta - phi) / pi roots inside. */
#include "proof/winding.h"

enum { DEEPEST = 200, WIDEST_EXPONENT = 512 };

/* While the majorant's `turn` is below 1, det Delta stays in a half plane, so that its turn over a
 * band is the principal argument of the ratio of its ends. */
static const double IN_HALF_PLANE = 0.999;

/* Beyond the radius `turn` is at most 1/2, so |theta| <= pi/4. */
static const double LARGEST_THETA = 0.8;

typedef struct winding {
    tc_axis *axis;
    acb_mat_t matrix;
    acb_t last, next; /* det Delta at the ends of a band */
    arb_t turn, scratch;
} winding;

/* Searches the powers of 2 for the least at which theta is small. */
static double choose_radius(tc_axis *axis)
{
    double radius = NAN;
    int exponent = 0;
    for (int stride = WIDEST_EXPONENT / 2; stride > 0; stride /= 2) {
        double trial = ldexp(1, exponent);
        bool enough =
            tc_axis_is_clear_beyond(axis, trial) && mag_cmp_2exp_si(axis->majorant->turn, -1) <= 0;
        if (enough)
            radius = trial;
        exponent += enough ? -stride : stride;
    }
    return radius;
}

/* Of D^-1 Delta D, with D the powers of 2 that balanced the last band: Arb's bounds use norms. */
static void enclose_determinant(winding *w, double omega, acb_t determinant)
{
    const tc_majorant *m = w->axis->majorant;
    int n = m->n;
    arb_set_d(w->scratch, omega);
    tc_axis_evaluate(w->axis, &w->axis->stretch->central, w->scratch);
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++)
            acb_mul_2exp_si(acb_mat_entry(w->matrix, i, j), m->matrix + i + n * j,
                            ilogb(m->scale[j]) - ilogb(m->scale[i]));
    m->balls->work_left -= 2.0 * n * n * n;
    acb_mat_det(determinant, w->matrix, TC_PRECISION);
}

/* Adds the turn over a band. Bands must come in order from 0. */
static bool walk(winding *w, tc_interval band, int depth)
{
    if (w->axis->stretch->balls->work_left < 0)
        return false;
    if (!tc_axis_is_clear(w->axis, band) || mag_get_d(w->axis->majorant->turn) > IN_HALF_PLANE) {
        double middle = tc_interval_middle(band);
        return depth < DEEPEST && tc_interval_divisible(band) &&
               walk(w, (tc_interval){band.lower, middle}, depth + 1) &&
               walk(w, (tc_interval){middle, band.upper}, depth + 1);
    }
    if (band.lower == 0)
        enclose_determinant(w, 0, w->last);
    enclose_determinant(w, band.upper, w->next);
    acb_div(w->last, w->next, w->last, TC_PRECISION);
    if (!acb_is_finite(w->last))
        return false;
    acb_arg(w->scratch, w->last, TC_PRECISION);
    arb_add(w->turn, w->turn, w->scratch, TC_PRECISION);
    acb_swap(w->last, w->next);
    return true;
}

static int count_from_turn(winding *w)
{
    arb_ptr count = w->turn;
    tc_ball_from_interval(w->scratch, (tc_interval){-LARGEST_THETA, LARGEST_THETA});
    arb_sub(count, w->scratch, w->turn, TC_PRECISION);
    arb_const_pi(w->scratch, TC_PRECISION);
    arb_div(count, count, w->scratch, TC_PRECISION);
    arb_set_d(w->scratch, w->axis->majorant->n / 2.0);
    arb_add(count, count, w->scratch, TC_PRECISION);
    tc_interval bounds = tc_ball_interval(count);
    return ceil(bounds.lower) == floor(bounds.upper) ? (int)floor(bounds.upper) : -1;
}

int tc_winding_count(tc_axis *axis, double *radius)
{
    *radius = choose_radius(axis);
    if (isnan(*radius))
        return -1;
    winding w = {.axis = axis};
    acb_mat_init(w.matrix, axis->majorant->n, axis->majorant->n);
    acb_init(w.last);
    acb_init(w.next);
    arb_init(w.turn);
    arb_init(w.scratch);
    int count = walk(&w, (tc_interval){0, *radius}, 0) ? count_from_turn(&w) : -1;
    acb_mat_clear(w.matrix);
    acb_clear(w.last);
    acb_clear(w.next);
    arb_clear(w.turn);
    arb_clear(w.scratch);
    return count;
}
