/* Newton's method on det Delta: lambda <- lambda - m / trace(Delta^-1 Delta'), where m is the
 * multiplicity that the steps reveal. A root that rounding does not let stand apart from others is
 * a cluster, and is measured by Cauchy's integrals of (det)' / det round it. */
#include "spectrum/root.h"

enum { ITERATIONS = 80, CIRCLE_POINTS = 8, FINE_CIRCLE_POINTS = 32, WIDENINGS = 10 };
static const double MOST_ROUNDING_ERROR = 0.2; /* at a point from which det Delta is trusted */
static const double SHARP = 1e-13;             /* a relative error that is not worth refining */
static const double SAFETY = 32;               /* noise over its first-order estimate */
static const double LOST_IN_ROUNDING = 0.25;   /* the relative error of det at which Newton stops */
static const double LARGEST_NOISE = 1e-8;      /* relative: that of a defective double root */
/* How near a whole number the estimates of a multiplicity must be: from two steps, from a circle,
 * and from one point beside the root. */
static const double BY_STEPS = 0.02, BY_CIRCLE = 0.05, BY_NEIGHBOUR = 0.3;
static const double RATE_RADIUS = 1e-5; /* relative, of the first circle for a cluster's rate */

static bool is_usable(tc_evaluation at)
{
    return isfinite(at.rounding_error) && isfinite(tc_abs1(at.log_slope));
}

/* Near a root of multiplicity m, Newton's step is (root - lambda) / m. Two steps reveal m. */
static double multiplicity_shown(tc_complex move, tc_complex step_before, tc_complex step_after)
{
    tc_complex m = move / (step_before - step_after);
    double whole = round(creal(m));
    return whole >= 2 && tc_abs1(m - whole) < BY_STEPS * whole ? whole : 1;
}

/* Iterates until det Delta is lost in rounding. */
static bool iterate(tc_characteristic *delta, double radius, tc_complex *lambda, tc_evaluation *at)
{
    tc_complex start = *lambda;
    tc_complex previous = 0;
    tc_complex step = 0;
    double stride = 1;
    bool may_stride = true;
    for (int k = 0; k < ITERATIONS; k++) {
        *at = tc_characteristic_evaluate(delta, *lambda);
        if (!is_usable(*at))
            return false;
        if (at->rounding_error >= LOST_IN_ROUNDING)
            return true;
        tc_complex next_step = -1 / at->log_slope;
        if (stride > 1 && !(tc_abs1(next_step) < tc_abs1(step))) {
            /* It was a cluster, and the long stride landed between its members. */
            may_stride = false;
            stride = 1;
            *lambda = previous + step;
            continue;
        }
        stride = k > 0 && may_stride ? multiplicity_shown(*lambda - previous, step, next_step) : 1;
        previous = *lambda;
        step = next_step;
        *lambda += stride * step;
        if (!(tc_abs1(*lambda - start) <= radius))
            return false;
    }
    return false;
}

/* Cauchy's integrals round a small circle give the number of roots inside, their mean, and the
 * rate of that mean. These are well conditioned even where the roots themselves are not. */
static bool integrate_circle(tc_characteristic *delta, double radius, int points, tc_root *root)
{
    tc_complex count = 0;
    tc_complex offset = 0;
    tc_complex rate = 0;
    double rounding_error = 0;
    for (int k = 0; k < points; k++) {
        tc_complex z = radius * tc_exp(tc_complex_of(0, TC_PI * (2 * k + 1) / points));
        tc_evaluation at = tc_characteristic_evaluate(delta, root->value + z);
        if (!(at.rounding_error < MOST_ROUNDING_ERROR))
            return false;
        count += at.log_slope * z / points;
        offset += at.log_slope * z * z / points;
        rate -= at.log_rate * z / points;
        rounding_error += at.rounding_error / points;
    }
    double whole = round(creal(count));
    if (!(whole >= 1 && tc_abs1(count - whole) < BY_CIRCLE))
        return false;
    root->multiplicity = (int)whole;
    root->value += offset / count;
    root->rate = rate / count;
    root->noise = radius;
    root->error = radius * (rounding_error + tc_abs1(count - whole)) / whole;
    return true;
}

/* On a wider circle that holds the same roots, rounding spoils the rate less. */
static void refine_rate(tc_characteristic *delta, tc_root *root)
{
    double radius = RATE_RADIUS * (tc_abs1(root->value) + 1e-3 * delta->norm);
    for (int k = 0; k < WIDENINGS && radius > 4 * root->noise; k++) {
        tc_root wide = *root;
        if (integrate_circle(delta, radius, CIRCLE_POINTS, &wide) &&
            wide.multiplicity == root->multiplicity) {
            root->rate = wide.rate;
            return;
        }
        radius /= 100;
    }
}

/* Rounding scatters a defective root of multiplicity m over a disc of radius eps^(1/m), and spoils
 * the mean that a circle near that disc gives. Widen the circle for as long as the error falls. */
static void refine_mean(tc_characteristic *delta, tc_root *root)
{
    double noise = root->noise;
    for (int k = 0; k < WIDENINGS && root->error > SHARP * tc_abs1(root->value); k++) {
        tc_root wide = *root;
        if (!integrate_circle(delta, root->noise * (root->multiplicity > 2 ? 3 : 30),
                              FINE_CIRCLE_POINTS, &wide) ||
            wide.multiplicity != root->multiplicity || !(wide.error < root->error))
            break;
        *root = wide;
    }
    root->noise = noise;
}

static bool measure_cluster(tc_characteristic *delta, tc_root *root)
{
    for (int k = 0; k < WIDENINGS; k++) {
        if (integrate_circle(delta, ldexp(root->noise, 3 * k), CIRCLE_POINTS, root)) {
            refine_rate(delta, root);
            refine_mean(delta, root);
            return true;
        }
    }
    return false;
}

/* A sharp root may lie within the noise of a blunt one, as when two blocks of Delta share a root.
 * det Delta is then lost in rounding beside it, and the two are one multiple root. */
static bool is_simple(tc_characteristic *delta, const tc_root *root)
{
    tc_evaluation beside = tc_characteristic_evaluate(delta, root->value + root->noise);
    return beside.rounding_error < MOST_ROUNDING_ERROR &&
           tc_abs1(beside.log_slope * root->noise - 1) < BY_NEIGHBOUR;
}

/* The branch point of a fractional equation stands for one root if Delta is singular there. */
static tc_status polish_branch_point(tc_characteristic *delta, tc_root *root)
{
    if (tc_characteristic_evaluate(delta, 0).rounding_error < TC_MOST_ROUNDING_ERROR)
        return TC_NO_CONVERGENCE;
    *root = (tc_root){.noise = DBL_EPSILON * delta->norm,
                      .residual = DBL_EPSILON,
                      .multiplicity = tc_mode_multiplicity(delta),
                      .mode = delta->mode};
    return TC_OK;
}

tc_status tc_root_polish(tc_characteristic *delta, double radius, tc_root *root)
{
    assert(delta->system && !(radius < 0));
    tc_root found = {.value = root->value, .multiplicity = 1, .mode = root->mode};
    delta->mode = root->mode;
    if (delta->has_cut && root->value == 0)
        return polish_branch_point(delta, root);
    tc_evaluation at;
    if (!iterate(delta, radius, &found.value, &at))
        return TC_NO_CONVERGENCE;
    /* At an exact defective root the slope vanishes too, and the estimate is infinite. */
    double ceiling = LARGEST_NOISE * (tc_abs1(found.value) + delta->norm);
    found.noise = SAFETY * tc_min(at.rounding_error / tc_abs1(at.log_slope), ceiling);
    found.error = found.noise / SAFETY;
    found.residual = DBL_EPSILON * tc_max(1 / at.rounding_error, 0.5); /* no less than rounding */
    found.rate = -at.log_rate / at.log_slope;
    if (is_simple(delta, &found))
        found.value -= 1 / at.log_slope;
    else if (!measure_cluster(delta, &found))
        return TC_NO_CONVERGENCE;

    if (fabs(cimag(found.value)) <= found.noise) {
        found.value = fabs(creal(found.value)) < found.noise / SAFETY ? 0 : creal(found.value);
        found.rate = creal(found.rate);
    } else if (cimag(found.value) < 0) {
        found.value = conj(found.value);
        found.rate = conj(found.rate);
    }
    if (delta->has_cut && carg(found.value) >= TC_PI - TC_CUT_CLEARANCE)
        return TC_NO_CONVERGENCE;
    found.multiplicity *= tc_mode_multiplicity(delta);
    *root = found;
    return TC_OK;
}
