/* The interval Newton method for a root on the axis. Strike out one row of Delta and its column.
 * While the rest is regular, det Delta vanishes where the Schur complement S does, and to the same
 * order, and dS = left (d Delta) right. So a crossing is a zero of the two real functions Re S and
 * Im S of (p, omega), and the Newton step solves
 *
 *     S + (dS/dp) dp + i (dS/dlambda) domega = 0. */
#include "proof/crossing_proof.h"

enum {
    MOST_BOXES = 30,      /* each a quarter as wide as the last */
    MOST_REFINEMENTS = 12 /* Newton steps, each of which about doubles the bits */
};
static const double LEAST_HEIGHT = 1e-13; /* of a box, relative to omega: more than its rounding */

tc_crossing_proof tc_crossing_proof_new(tc_ball_delta *delta)
{
    tc_balls *balls = delta->segment->balls;
    tc_crossing_proof c = {.delta = delta};
    acb_ptr *vectors[] = {&c.right, &c.left, &c.row, &c.column};
    acb_ptr *numbers[] = {&c.dlambda, &c.slope,  &c.residual, &c.rate,
                          &c.g_slope, &c.g_rate, &c.weight,   &c.change};
    arb_ptr *reals[] = {&c.value,      &c.omega,      &c.middle,
                        &c.next_value, &c.next_omega, &c.determinant};
    for (size_t k = 0; k < sizeof vectors / sizeof *vectors; k++)
        *vectors[k] = tc_balls_complex(balls, delta->regularity->n);
    for (size_t k = 0; k < sizeof numbers / sizeof *numbers; k++)
        *numbers[k] = tc_balls_complex(balls, 1);
    for (size_t k = 0; k < sizeof reals / sizeof *reals; k++)
        *reals[k] = tc_balls_real(balls, 1);
    return c;
}

/* Near a simple root the diagonal of Delta^-1 goes as right[i] left[i], whatever the units. */
static void choose_pivot(tc_crossing_proof *c)
{
    tc_regularity *m = c->delta->regularity;
    tc_ball_delta_evaluate(c->delta, &c->delta->segment->central, c->middle);
    c->pivot = 0;
    if (!tc_regularity_start(m, TC_LOW_PRECISION))
        return;
    for (int i = 1; i < m->n; i++)
        if (mag_cmp(m->moduli + i * (m->n + 1), m->moduli + c->pivot * (m->n + 1)) > 0)
            c->pivot = i;
}

/* The vector with a 1 at the pivot that the other rows annul, given the pivot's column. */
static bool solve_minor(tc_crossing_proof *c, acb_ptr column, acb_ptr vector)
{
    tc_regularity *m = c->delta->regularity;
    if (!tc_regularity_prepare(m))
        return false;
    acb_zero(column + c->pivot);
    tc_regularity_solve(m, column, vector);
    _acb_vec_neg(vector, vector, m->n);
    acb_one(vector + c->pivot);
    return true;
}

/* Encloses `right`, and S in `residual`. Leaves the minor in regularity->matrix. */
static bool enclose_right(tc_crossing_proof *c, const tc_ball_system *linear, const arb_t omega)
{
    int n = c->delta->regularity->n;
    acb_ptr matrix = c->delta->regularity->matrix;
    tc_ball_delta_evaluate(c->delta, linear, omega);
    for (int i = 0; i < n; i++) {
        acb_set(c->row + i, matrix + c->pivot + n * i);
        acb_set(c->column + i, matrix + i + n * c->pivot);
        acb_set_si(matrix + c->pivot + n * i, i == c->pivot);
        acb_set_si(matrix + i + n * c->pivot, i == c->pivot);
    }
    if (!solve_minor(c, c->column, c->right))
        return false;
    acb_dot(c->residual, NULL, 0, c->row, 1, c->right, 1, n, TC_PRECISION);
    return true;
}

static bool enclose_left(tc_crossing_proof *c)
{
    int n = c->delta->regularity->n;
    acb_ptr matrix = c->delta->regularity->matrix;
    for (int j = 0; j < n; j++)
        for (int i = 0; i < j; i++)
            acb_swap(matrix + i + n * j, matrix + j + n * i);
    return solve_minor(c, c->row, c->left);
}

/* Encloses dS/dlambda in `slope` and dS/dp in `rate`, over the whole box, from
 *
 *     d Delta / d lambda = I - sum Mk dgk/dlambda,    d Delta / dp = -sum (Mk' gk + Mk dgk/dp). */
static bool enclose_derivatives(tc_crossing_proof *c)
{
    const tc_segment *s = c->delta->segment;
    if (!enclose_right(c, &s->whole, c->omega) || !enclose_left(c))
        return false;
    acb_dot(c->slope, NULL, 0, c->left, 1, c->right, 1, s->model->states, TC_PRECISION);
    acb_zero(c->rate);
    for (int e = 0; e < s->model->entries; e++) {
        tc_entry entry = s->model->entry_list[e];
        if (e == 0 || entry.term != s->model->entry_list[e - 1].term)
            tc_ball_term_derivatives(c->g_slope, c->g_rate, s->model, &s->whole, &s->rates,
                                     entry.term, c->omega);
        acb_mul(c->weight, c->left + entry.row, c->right + entry.column, TC_PRECISION);
        acb_mul_arb(c->change, c->g_slope, s->whole.entries + e, TC_PRECISION);
        acb_submul(c->slope, c->weight, c->change, TC_PRECISION);
        acb_mul_arb(c->change, c->g_rate, s->whole.entries + e, TC_PRECISION);
        acb_addmul_arb(c->change, c->delta->transfers + entry.term, s->rates.entries + e,
                       TC_PRECISION);
        acb_submul(c->rate, c->weight, c->change, TC_PRECISION);
    }
    return true;
}

/* Re(a conj b), or with `cross`, Im(a conj b). */
static void inner(arb_t result, const acb_t a, const acb_t b, bool cross)
{
    arb_mul(result, cross ? acb_imagref(a) : acb_realref(a), acb_realref(b), TC_PRECISION);
    if (cross)
        arb_submul(result, acb_realref(a), acb_imagref(b), TC_PRECISION);
    else
        arb_addmul(result, acb_imagref(a), acb_imagref(b), TC_PRECISION);
}

/* Takes the Newton step by Cramer's rule, with S at the middle of the box. If the
 * image lies in the box, so does exactly one zero. The determinant is -|slope|^2 Re lambda', so
 * that the root is then simple, and crosses. */
static bool image_fits(tc_crossing_proof *c)
{
    const tc_segment *s = c->delta->segment;
    arb_get_mid_arb(c->middle, c->omega);
    if (!enclose_derivatives(c))
        return false;
    inner(c->determinant, c->rate, c->slope, false);
    if (arb_contains_zero(c->determinant) || !enclose_right(c, &s->central, c->middle))
        return false;
    inner(c->next_value, c->residual, c->slope, false);
    inner(c->next_omega, c->residual, c->rate, true);
    arb_div(c->next_value, c->next_value, c->determinant, TC_PRECISION);
    arb_div(c->next_omega, c->next_omega, c->determinant, TC_PRECISION);
    arb_sub(c->next_value, s->centre, c->next_value, TC_PRECISION);
    arb_sub(c->next_omega, c->middle, c->next_omega, TC_PRECISION);
    return arb_is_finite(c->next_value) && arb_is_finite(c->next_omega) &&
           arb_contains(s->range, c->next_value) && arb_contains(c->omega, c->next_omega);
}

/* The box has the shape that the root's motion gives it. That of a real root is symmetric about
 * omega = 0, so the only zero in it is its own conjugate. */
static bool try_box(tc_crossing_proof *c, const tc_crossing *guess, arb_srcptr state, double reach)
{
    double height = tc_max(reach * cabs(guess->dlambda), LEAST_HEIGHT * guess->omega);
    if (guess->omega > 0)
        height = tc_min(height, guess->omega / 4);
    c->box = (tc_axis_box){{guess->value - reach, guess->value + reach},
                           {guess->omega - height, guess->omega + height}};
    if (!isfinite(height) ||
        !tc_segment_extend(c->delta->segment, guess->value, state, c->box.values))
        return false;
    tc_ball_from_interval(c->omega, c->box.band);
    arb_get_mid_arb(c->middle, c->omega);
    choose_pivot(c);
    return image_fits(c);
}

/* Newton's method goes on until rounding stops it. Each image holds the zero, fitting or not. */
static bool refine(tc_crossing_proof *c)
{
    for (int round = 0; round < MOST_REFINEMENTS; round++) {
        arb_set(c->value, c->next_value);
        arb_set(c->omega, c->next_omega);
        if (!tc_segment_narrow(c->delta->segment, c->value, TC_PRECISION))
            return false;
        arb_indeterminate(c->next_value);
        image_fits(c);
        if (!arb_is_finite(c->next_value) || !arb_contains_interior(c->value, c->next_value))
            break;
    }
    return true;
}

bool tc_crossing_prove(tc_crossing_proof *c, const tc_crossing *guess, arb_srcptr state,
                       double reach)
{
    assert(!(reach < 0));
    const tc_balls *balls = c->delta->segment->balls;
    bool found = false;
    for (int k = 0; !found && k < MOST_BOXES && balls->work_left >= 0; k++)
        found = try_box(c, guess, state, ldexp(reach, -2 * k));
    if (!found || !refine(c))
        return false;
    if (guess->omega == 0)
        arb_zero(c->omega);
    if (!enclose_derivatives(c))
        return false;
    acb_div(c->dlambda, c->rate, c->slope, TC_PRECISION);
    acb_neg(c->dlambda, c->dlambda);
    return !arb_contains_zero(acb_realref(c->dlambda)) &&
           (guess->omega == 0 || arb_is_positive(c->omega));
}
