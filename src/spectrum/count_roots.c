/* Counting the roots of one mode by the argument principle. The contour goes up the line Re lambda
 * = r, to a point beyond every root, and from there round to the real axis. Its lower half is the
 * mirror image, so
 *
 *     count = (arg det Delta at that point, as reached from the right - its change on the way up) /
 * pi.
 *
 * If Delta has a branch cut, a contour with r < 0 starts at 0, and runs just above the cut to the
 * line.
 *
 * No turn of the argument can hide within a step. With X = Delta^-1 at its start, a step of h
 * multiplies Delta by I + F, where
 *
 *     |F|_F <= h |X E|_F + sum |X Mk|_F min(2 bk, h sk),
 *
 * and bk and sk are the operator's bounds on gk and its slope over the step. While that is at most
 * 0.9, log det(I + F) is within 1.41 < pi of trace F.
 *
 * A sparse model has no whole X, and its norms are estimated from random vectors, with a margin.
 * Its contour ends just above the numerical range.
 *
 * Where Delta is far from normal, X is huge though no root is near, and those steps would be
 * without number. A long contour may then take steps over which log det Delta is seen to be nearly
 * straight: its slope changes little, and the trapezoidal rule on that slope gives the turn. A root
 * beside the step would change the slope by 4 / h.
 *
 * proof/winding.c is the rigorous copy of this count, and sweep/fast/quasipolynomial.c the copy for
 * a scalar function. tests/proof/test_prover.c and tests/sweep/test_sweep_cells.c hold them to it.
 */
#include "spectrum/spectrum.h"

static const double LARGEST_CHANGE = 0.9;
static const double WEAK_GAIN = 0.25;      /* see step_limit */
static const double SMALL_CHANGE = 0.5;    /* relative, of det; likewise */
static const double EFFORT = 3e9;          /* operations, before a count gives up */
static const double STEP_GROWTH = 4;       /* the most, where bounds depend on the step */
static const double ROUND_ORIGIN = 1e-9;   /* of the norm: the way round a root at 0 */
static const double LARGEST_STRAY = 1.41;  /* of log det(I + F) from trace F */
static const double ESTIMATE_MARGIN = 1.4; /* on a norm that is estimated */
static const double ABOVE_RANGE = 0.05;    /* of the norm */

/* Steps by the slope of log det may begin after so many by the bound, where they are so much
 * longer. */
enum { STEPS_BY_BOUND = 60 };
static const double LEAST_SAVING = 4;
static const double MOST_BEND = 0.5;    /* h times the change in that slope */
static const double MOST_MISFIT = 0.05; /* of the trapezoidal rule, in radians */
static const double STRAIGHT_GROWTH = 1.5, STRAIGHT_PHASE = 0.5; /* of h; h times the longest lag */

typedef struct sample {
    tc_complex lambda;
    tc_evaluation at;
    tc_complex trace; /* of X E */
    double norm;      /* |X E|_F */
} sample;

typedef struct contour {
    tc_spectrum *work;
    double line;
    sample here;
    double turn;     /* of arg det, so far */
    double reach;    /* the longest that the next step may be */
    double caution;  /* divides the steps by the bound; above 1 once an estimate has been too low */
    double straight; /* the step over which log det is expected to be nearly straight */
    double steps, most_steps;
    double balanced_at; /* the frequency; infinite unless the system is stiff */
    bool rising;        /* |det'/det| is */
} contour;

/* Rows of X, or for a sparse model random combinations of them, whose squares have the same sum on
 * average. Entry (r, j) is at r * row_stride + j * column_stride. */
typedef struct rows {
    const tc_complex *entries;
    int count, row_stride, column_stride;
    double weight; /* of each square */
} rows;

static rows rows_of_inverse(tc_spectrum *w)
{
    tc_characteristic *delta = w->delta;
    int n = delta->states;
    if (!delta->lu)
        return (rows){delta->inverse, n, 1, n, 1};
    memcpy(w->probed, delta->probes, (size_t)n * TC_PROBES * sizeof *w->probed);
    tc_characteristic_solve(delta, true, TC_PROBES, w->probed);
    return (rows){w->probed, TC_PROBES, n, 1, ESTIMATE_MARGIN * ESTIMATE_MARGIN / TC_PROBES};
}

/* gains[k] = |X Mk|_F, and term_weights[k] = trace(X Mk), for k > 0. */
static void measure_terms(tc_spectrum *w, rows x)
{
    const tc_characteristic *delta = w->delta;
    const tc_coefficient *end = delta->coefficients + delta->count;
    for (int k = 0; k < delta->terms; k++)
        w->term_weights[k] = w->gains[k] = 0;
    const tc_coefficient *c = delta->coefficients;
    while (c < end && c->term == 0)
        c++;
    for (const tc_coefficient *next = c; c < end; c = next) {
        for (; next < end && next->term == c->term && next->column == c->column; next++)
            w->term_weights[c->term] +=
                tc_inverse_at(delta, next->row, next->column, next->slot) * next->value;
        for (int r = 0; r < x.count; r++) {
            tc_complex sum = 0;
            for (const tc_coefficient *e = c; e < next; e++)
                sum += x.entries[r * x.row_stride + e->row * x.column_stride] * e->value;
            w->gains[c->term] += tc_abs_squared(sum);
        }
    }
    for (int k = 1; k < delta->terms; k++)
        w->gains[k] = sqrt(x.weight * w->gains[k]);
}

static sample take_sample(tc_spectrum *w, tc_complex lambda)
{
    sample s = {lambda, tc_characteristic_evaluate(w->delta, lambda), 0, 0};
    if (isnan(s.at.rounding_error))
        return s;
    rows x = rows_of_inverse(w);
    for (int j = 0; j < w->delta->states; j++) {
        if (!tc_has_first_derivative(w->delta, j))
            continue;
        for (int r = 0; r < x.count; r++)
            s.norm += tc_abs_squared(x.entries[r * x.row_stride + j * x.column_stride]);
        s.trace += tc_inverse_diagonal(w->delta, j);
    }
    s.norm = sqrt(x.weight * s.norm);
    measure_terms(w, x);
    return s;
}

static void find_bounds(tc_spectrum *w, tc_region region)
{
    for (int k = 1; k < w->delta->terms; k++)
        w->bounds[k] = tc_characteristic_bounds(w->delta, k, region);
}

/* The bound on |F| is concave and piecewise linear in h, so Newton's method climbs to the largest
 * safe step from below. */
static double safe_step(const tc_spectrum *w, const sample *s)
{
    double h = 0;
    for (int round = 0; round < 3; round++) {
        double level = 0;
        double slope = s->norm;
        for (int k = 1; k < w->delta->terms; k++) {
            tc_bounds g = w->bounds[k];
            if (w->gains[k] == 0 || g.slope == 0)
                continue;
            if (h * g.slope < 2 * g.value)
                slope += w->gains[k] * g.slope;
            else
                level += 2 * w->gains[k] * g.value;
        }
        if (level < LARGEST_CHANGE)
            h = (LARGEST_CHANGE - level) / slope;
        if (round > 0 && level == 0)
            break; /* still on the first piece */
    }
    return h;
}

/* A delay has the same bounds all along the line. Others are taken over the next step, which may be
 * at most c->reach long. Only a contour that rounds the origin ever comes nearer to it. */
static double choose_step(contour *c, bool outwards)
{
    if (c->work->delta->system->model->discrete)
        return safe_step(c->work, &c->here);
    double modulus = cabs(c->here.lambda);
    double h = 0;
    for (; !(h > 0) && c->reach > DBL_MIN; c->reach /= STEP_GROWTH) {
        double near = outwards ? modulus : tc_max(modulus - c->reach, 0);
        find_bounds(c->work, (tc_region){c->line, near, modulus + c->reach});
        h = tc_min(safe_step(c->work, &c->here), c->reach);
    }
    c->reach = STEP_GROWTH * h;
    return h;
}

/* Im trace F, which picks the branch of the measured change in arg det. For n <= 4, |F|_F <= 0.9
 * keeps that change below pi, so none is needed. */
static double forecast_turn(const tc_spectrum *w, const sample *s, tc_complex next)
{
    const tc_characteristic *delta = w->delta;
    if (delta->states <= 4)
        return 0;
    double turn = cimag(tc_times(next - s->lambda, s->trace));
    for (int k = 1; k < delta->terms; k++) {
        if (w->gains[k] == 0)
            continue;
        tc_complex g = tc_term_transfer(delta->system, k, next, delta->mode).value;
        turn -= cimag(tc_times(w->term_weights[k], g - delta->transfers[k].value));
    }
    return turn;
}

/* arg det Delta beyond every root, where it is 0 on the real axis. For a retarded equation with A =
 * sum Mk gk, Delta = lambda (I - A / lambda). The second factor has the argument -Im trace(A /
 * lambda), to first order, which is about -Im trace(lambda X).
 *
 * Above the numerical range, that of Delta is in the upper half plane, and so is each pivot of an
 * elimination along the diagonal. Their principal arguments then vary continuously. */
static double far_argument(tc_characteristic *delta, const sample *s)
{
    if (delta->lu) {
        tc_characteristic_assemble(delta, s->lambda);
        delta->pivoting = TC_NEW_PIVOTS;
        return tc_sparse_lu_factor(delta->lu, delta->inverse, TC_DIAGONAL_PIVOTS)
                   ? tc_sparse_lu_argument(delta->lu)
                   : NAN;
    }
    if (!delta->retarded)
        return tc_leading_part_argument(delta, s->lambda);
    return delta->states * carg(s->lambda) - cimag(s->lambda * s->trace);
}

static bool leave_seed(tc_spectrum *w, tc_complex seed)
{
    if (!TC_RESERVE(w->arena, w->seeds, w->seed_capacity, w->seed_count + 1))
        return false;
    w->seeds[w->seed_count++] = seed;
    return true;
}

/* How far the system may move along its rates before a root from behind the line could reach the
 * axis, as seen from one sample. Either det Delta changes there by less than half, or the sample
 * lies beside a root, whose velocity is -log_rate / log_slope. Where the delayed terms are too weak
 * to make a root in any phase, the turning of their phases does not count. */
static double step_limit(const tc_spectrum *w, const sample *s, double line)
{
    double gain = 0;
    tc_complex turning = 0;
    for (int k = 1; k < w->delta->terms; k++) {
        if (!w->delta->has_lag[k] || w->gains[k] == 0)
            continue;
        gain += w->gains[k] * w->bounds[k].value;
        turning += tc_times(w->term_weights[k], w->delta->transfers[k].rate);
    }
    tc_complex rate = s->at.log_rate;
    if (gain < WEAK_GAIN)
        rate += turning;
    if (tc_abs1(rate) * w->step_limit <= SMALL_CHANGE || !isfinite(tc_abs1(s->at.log_slope)))
        return INFINITY;
    return tc_max(-line / tc_root_approach(rate / s->at.log_slope), SMALL_CHANGE / tc_abs1(rate));
}

/* The change in arg det Delta that is nearest to a forecast. */
static double turn_between(const sample *a, const sample *b, double forecast)
{
    double measured = carg(tc_times(b->at.determinant, conj(a->at.determinant)));
    return measured + 2 * TC_PI * round((forecast - measured) / (2 * TC_PI));
}

/* Sets c->straight from the step to `next`, and returns how far that was from straight. */
static double measure_bend(contour *c, const sample *next)
{
    tc_complex step = next->lambda - c->here.lambda;
    double bend = tc_abs1(step) * tc_abs1(next->at.log_slope - c->here.at.log_slope);
    c->straight =
        tc_min(tc_abs1(step) * tc_min(0.8 * sqrt(MOST_BEND / bend), STRAIGHT_GROWTH * LEAST_SAVING),
               STRAIGHT_PHASE / c->work->delta->longest_delay);
    return bend;
}

/* A root near the contour shows as a peak of |det'/det|, and Newton's step points at it. For a
 * sparse model the peak itself is the better shift for Arnoldi's method. */
static tc_status move_on(contour *c, const sample *next, double turn)
{
    bool falling = tc_abs_squared(next->at.log_slope) < tc_abs_squared(c->here.at.log_slope);
    if (c->rising && falling) {
        tc_complex newton_step = c->work->delta->lu ? 0 : -1 / c->here.at.log_slope;
        if (!leave_seed(c->work, c->here.lambda + newton_step))
            return TC_NO_MEMORY;
    }
    c->rising = !falling;
    c->turn += turn;
    c->here = *next;
    return TC_OK;
}

/* Tries a step of *h, which is within the bound if it is `safe`. One that is refused gets *h = 0,
 * and shortens the next. */
static tc_status try_step(contour *c, tc_complex direction, double *h, bool safe)
{
    tc_spectrum *w = c->work;
    tc_complex step = *h * direction;
    double forecast = safe ? forecast_turn(w, &c->here, c->here.lambda + step) : 0;
    sample next = take_sample(w, c->here.lambda + step);
    double bend = c->steps < STEPS_BY_BOUND ? 0 : measure_bend(c, &next);
    if (!safe) {
        forecast = cimag(step * (c->here.at.log_slope + next.at.log_slope)) / 2;
        c->straight = tc_min(c->straight, STRAIGHT_GROWTH * *h);
    }
    double turn = turn_between(&c->here, &next, forecast);
    if (safe ? !(w->delta->lu && fabs(turn - forecast) > LARGEST_STRAY)
             : bend <= MOST_BEND && fabs(turn - forecast) <= MOST_MISFIT + next.at.rounding_error +
                                                                 c->here.at.rounding_error)
        return move_on(c, &next, turn);
    c->straight = tc_min(c->straight, *h / 2);
    c->caution *= safe ? 2 : 1;
    c->here = take_sample(w, c->here.lambda);
    *h = 0;
    return TC_OK;
}

/* Goes along a unit direction, for the given length or, if it `may_pass`, a little further. */
static tc_status walk(contour *c, tc_complex direction, double length, bool may_pass)
{
    tc_characteristic *delta = c->work->delta;
    bool outwards = creal(direction * conj(c->here.lambda)) >= 0;
    while (length > 0 && c->here.at.rounding_error < TC_MOST_ROUNDING_ERROR) {
        if (++c->steps > c->most_steps || delta->evaluations > delta->most_evaluations)
            return TC_TOO_LARGE;
        if (cimag(c->here.lambda) > 4 * c->balanced_at) {
            bool stiff = tc_characteristic_balance(delta, c->here.lambda);
            c->balanced_at = stiff ? cimag(c->here.lambda) : INFINITY;
            c->here = take_sample(c->work, c->here.lambda);
        }
        double h = choose_step(c, outwards) / c->caution;
        if (!(h > 0))
            return TC_UNCERTAIN;
        c->work->step_limit = tc_min(step_limit(c->work, &c->here, c->line), c->work->step_limit);
        bool safe = c->steps <= STEPS_BY_BOUND || !(c->straight > LEAST_SAVING * h);
        h = safe ? h : c->straight;
        h = may_pass ? h : tc_min(h, length);
        TC_TRY(try_step(c, direction, &h, safe));
        length -= h;
    }
    return c->here.at.rounding_error < TC_MOST_ROUNDING_ERROR ? TC_OK : TC_UNCERTAIN;
}

static tc_status walk_to(contour *c, tc_complex end)
{
    double length = cabs(end - c->here.lambda);
    return walk(c, (end - c->here.lambda) / length, length, false);
}

/* Where Delta is singular at the branch point, the contour goes round that, and it counts as one
 * root. */
static tc_status follow_cut(contour *c, int *at_origin)
{
    tc_complex along = tc_exp(tc_complex_of(0, TC_PI - TC_CUT_CLEARANCE));
    c->here = take_sample(c->work, 0);
    *at_origin = !(c->here.at.rounding_error < TC_MOST_ROUNDING_ERROR);
    if (*at_origin) {
        double radius = tc_min(ROUND_ORIGIN * c->work->delta->norm, -c->line / 2);
        if (!leave_seed(c->work, 0))
            return TC_NO_MEMORY;
        c->here = take_sample(c->work, radius);
        TC_TRY(walk_to(c, tc_complex_of(0, radius)));
        TC_TRY(walk_to(c, radius * along));
    }
    return walk_to(c, c->line / creal(along) * along);
}

/* The frequency from which far_argument holds. */
static double top_of_contour(tc_characteristic *delta, double line)
{
    if (delta->lu)
        return tc_numerical_range(delta, line).top + ABOVE_RANGE * delta->norm;
    double radius = tc_characteristic_radius(delta, line);
    return delta->retarded ? (2 + 2 * sqrt(delta->states)) * radius : radius;
}

tc_status tc_mode_count(tc_spectrum *w, double line, int *count)
{
    tc_characteristic *delta = w->delta;
    assert(delta->system);
    w->seed_count = 0;
    w->step_limit = INFINITY;
    if (line <= delta->essential)
        return TC_TOO_LARGE;
    bool stiff = !delta->lu && tc_characteristic_balance(delta, line);
    double top = top_of_contour(delta, line);
    contour c = {.work = w,
                 .line = line,
                 .reach = delta->norm,
                 .caution = 1,
                 .most_steps = 100 * delta->states + EFFORT / tc_characteristic_cost(delta),
                 .balanced_at = stiff ? 1 / delta->longest_delay : INFINITY,
                 .rising = true};
    int at_origin = 0;
    if (!isfinite(top))
        return TC_TOO_LARGE;
    find_bounds(w, (tc_region){line, 0, top});
    if (delta->has_cut && line < 0)
        TC_TRY(follow_cut(&c, &at_origin));
    else
        c.here = take_sample(w, line);
    TC_TRY(walk(&c, tc_complex_of(0, 1), tc_max(top, DBL_MIN), true));
    double roots = (far_argument(delta, &c.here) - c.turn) / TC_PI;
    if (!(fabs(roots - round(roots)) < 0.25 && roots > -0.5))
        return TC_UNCERTAIN;
    *count = ((int)lround(roots) + at_origin) * tc_mode_multiplicity(delta);
    return TC_OK;
}
