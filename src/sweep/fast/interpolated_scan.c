/* The scan is cut into segments. On each, the equilibrium is found at the Chebyshev points, and
 * the characteristic function is interpolated there (interpolant.h). The zeros of the interpolant
 * on the imaginary axis (zeros.c) are the crossings, and a count of the unstable roots confirms
 * them. Towards a fold the segments shrink geometrically.
 *
 * tc_crossings_find (hopf/critical.c) answers the same question by tracking roots, and takes over
 * whenever there is doubt. tests/sweep/test_sweep_cells.c compares the two in every cell. */
#include "sweep/fast/interpolated_scan.h"

enum { MOST_FITS = 80, MOST_BOXES = 50000 };

/* The lengths of the segments come from the model, and the end of the scan only cuts one short.
 * The first is tried at this many times tc_plan_scan_unit. Each then grows on the last if that
 * could be fitted, and shrinks if not. None is round, since crossings tend to be. */
static const double FIRST_SEGMENT = 3.07, GROWTH = 1.9, SHRINKAGE = 0.53;
static const double LAST_STRETCH = 1.3; /* of a segment, if it then reaches the end of the scan */

/* Where the branch blocks a segment, that is cut to most of the part that could be followed. Later
 * ones shrink too, for as long as their series converge slowly. */
static const double MARGIN = 0.87, STRONGEST_SHRINKAGE = 0.031, APPROACH = 0.37;
enum { LONG_SERIES = 16 };

/* The end of a branch. Lengths are parts of the way from the start of the scan. */
static const double ROUGH_SEGMENT = 0.01;   /* a longer one must be fitted to rounding */
static const double REGULAR_SEGMENT = 1e-3; /* a longer one is not yet closing in on the end */
static const double PROBE = 1e-6; /* a shorter one that the branch does not span shows the end, */
static const double BLOW_UP = 10; /* if the slope has grown by this factor since a regular one */
static const double PAST_END = 2e-6;    /* and the branch cannot be followed so far */
static const double LEAST_SPEED = 1e-3; /* of a state in its own scale: less may be rounding */

/* The most that a coefficient changes from there to the end, over its change in the last segment.
 */
static const double REST_OF_CHANGE = 3;

static const double ROUGH_ACCURACY = 1e-11; /* of a critical value that a rough fit may give */
static const double MOST_RATIO = 2;         /* of a divisor at neighbouring points */
static const double ACCURACY = 1e-9;        /* of a critical value */
static const double SLOW_ROOT = 1e-9;       /* over the next root, one whose sign is in doubt */
static const double VANISHED = 1e-8; /* a state at a crossing, over its largest in the segment */
static const double AT_END = 1e-8;   /* in u: a crossing this near an end may lie on either side */

tc_interpolated_scan tc_interpolated_scan_new(tc_batched_continuation *continuation,
                                              tc_lane_tape *expansion, tc_solver *solver,
                                              tc_arena *arena)
{
    const tc_model *model = continuation->plan->model;
    const tc_determinant_expansion *whole = &continuation->plan->expansion;
    tc_interpolant *interpolants = TC_NEW(arena, tc_interpolant, whole->factors);
    for (int k = 0; interpolants && k < whole->factors; k++)
        interpolants[k] = tc_interpolant_new(&whole->factor_list[k], arena);
    return (tc_interpolated_scan){.uncertain = TC_NEW(arena, tc_polynomial, whole->polynomials),
                                  .uncertain_sizes =
                                      TC_NEW(arena, double, expansion->tape->output_count),
                                  .continuation = continuation,
                                  .expansion = expansion,
                                  .solver = solver,
                                  .point_parameters = TC_NEW(arena, double, model->parameters),
                                  .point = TC_NEW(arena, double, model->states),
                                  .interpolants = interpolants,
                                  .factors = whole->factors,
                                  .parameters = TC_NEW(arena, double, model->parameters),
                                  .slope = TC_NEW(arena, double, model->states),
                                  .regular_slope = TC_NEW(arena, double, model->states),
                                  .state = TC_NEW(arena, double, model->states)};
}

static bool differs_little(const double *values)
{
    for (int l = 1; l < TC_LANES; l++)
        if (!(fabs(values[l] - values[l - 1]) < 1))
            return false;
    return true;
}

/* Whether a divisor has no sharp dip between the points. One that rises from near 0 at an end of
 * the segment hides nothing there: the fit sees its effect.
 */
static bool keeps_clear_of_zero(const double *values)
{
    for (int l = 1; l + 1 < TC_LANES; l++) {
        double here = fabs(values[l]);
        double before = fabs(values[l - 1]);
        double after = fabs(values[l + 1]);
        if (here <= tc_min(before, after) && tc_max(before, after) > MOST_RATIO * here)
            return false;
    }
    return true;
}

/* A narrow bump can hide between the points only if the argument of some function leaps there, or a
 * divisor dips towards zero. */
static bool samples_every_function(const tc_lane_tape *run)
{
    for (int k = 1; k < run->tape->length; k++) {
        const tc_node *step = &run->tape->steps[k];
        if ((tc_has_features(step->op) && !differs_little(run->registers[step->a].at)) ||
            (step->op == TC_OP_DIVIDE && !keeps_clear_of_zero(run->registers[step->b].at)) ||
            (step->op == TC_OP_POWER && !keeps_clear_of_zero(run->registers[step->a].at)))
            return false;
    }
    return true;
}

/* Returns the part of the segment along which the branch could be followed. */
static double sample_branch(tc_interpolated_scan *s)
{
    const double *points = s->interpolants->points.at;
    tc_lanes offsets;
    for (int l = 0; l < TC_LANES; l++)
        offsets.at[l] = s->length * (points[l] + 1) / 2;
    int reached = tc_batched_sample(s->continuation, s->parameters, s->state, s->slope,
                                    s->continuation->plan->scan.parameter, &offsets);
    for (int j = 0; reached > 0 && j < s->continuation->plan->model->states; j++)
        s->slope[j] = s->continuation->slope[j].at[0];
    return reached > 0 ? (points[reached - 1] + 1) / 2 : 0;
}

static bool fit(tc_interpolated_scan *s, const double *delays, const double *rates)
{
    tc_batched_continuation *continuation = s->continuation;
    const tc_plan *plan = continuation->plan;
    double start = s->parameters[plan->scan.parameter];
    double middle = start + s->length / 2 - plan->scan.from;
    tc_lane_tape_run(s->expansion, 1, continuation->inputs);
    tc_lane_tape_measure(s->expansion, s->expansion->tape->output_count);
    bool fits = samples_every_function(&continuation->steady);
    s->rough = false;
    s->longest = 0;
    for (tc_interpolant *f = s->interpolants; fits && f < s->interpolants + s->factors; f++) {
        int first = f->factor->first_polynomial;
        for (int m = 0; m < f->terms; m++) {
            f->delays[m] = delays[first + m] + rates[first + m] * middle;
            f->rates[m] = rates[first + m] * s->length / 2;
        }
        fits = tc_interpolant_fit(f, s->expansion);
        s->rough |= f->rough;
        s->longest = f->longest > s->longest ? f->longest : s->longest;
    }
    return fits;
}

static bool keeps_symmetry(const tc_interpolated_scan *s)
{
    for (int l = 0; l < TC_LANES; l++)
        if (!tc_determinant_holds(&s->continuation->plan->expansion, s->expansion, l))
            return false;
    return true;
}

/* The number of unstable roots, or TC_IN_DOUBT. */
static int unstable_at(tc_interpolated_scan *s, double u)
{
    int sum = 0;
    for (tc_interpolant *f = s->interpolants; f < s->interpolants + s->factors; f++) {
        int count = tc_quasi_unstable(tc_interpolant_at(f, u));
        if (count == TC_IN_DOUBT)
            return count;
        sum += f->factor->multiplicity * count;
    }
    return sum;
}

static double way_so_far(const tc_interpolated_scan *s)
{
    tc_scan scan = s->continuation->plan->scan;
    return s->parameters[scan.parameter] - scan.from;
}

static double value_at(const tc_interpolated_scan *s, double u)
{
    return s->parameters[s->continuation->plan->scan.parameter] + s->length * (u + 1) / 2;
}

static bool is_point_feasible(tc_interpolated_scan *s, double u)
{
    s->point_parameters[s->continuation->plan->scan.parameter] = value_at(s, u);
    return tc_is_feasible(s->solver->feasibility, s->point_parameters, s->point);
}

static bool has_feasible_point(tc_interpolated_scan *s)
{
    for (int l = 0; l < TC_LANES; l++) {
        tc_batched_state(s->continuation, l, s->point);
        if (is_point_feasible(s, s->interpolants->points.at[l]))
            return true;
    }
    return false;
}

/* A crossing at which a species dies out is feasible. */
static bool is_feasible_at(tc_interpolated_scan *s, double u)
{
    for (int j = 0; j < s->continuation->plan->model->states; j++) {
        const double *values = s->continuation->state[j].at;
        double x = tc_interpolant_between(s->interpolants, values, u);
        s->point[j] = fabs(x) > VANISHED * tc_vector_largest(TC_LANES, values) ? x : 0;
    }
    return is_point_feasible(s, u);
}

static bool has_feasible_loss(const tc_interpolated_scan *s)
{
    return !isnan(s->progress.loss.value) && !s->progress.loss.infeasible;
}

static bool record_loss(tc_interpolated_scan *s, const tc_zero *z)
{
    bool feasible = is_feasible_at(s, z->u);
    if (!feasible && !isnan(s->progress.loss.value))
        return true;
    s->progress.loss = (tc_cell){value_at(s, z->u), z->omega, .l1 = NAN, .infeasible = !feasible,
                                 .multiple = z->factor->multiplicity > 1};
    double accuracy = s->rough ? ROUGH_ACCURACY : ACCURACY;
    return z->error * s->length < accuracy * fabs(s->progress.loss.value);
}

/* Goes through the segment up to where stability is lost at a feasible state, if it is; a count
 * must confirm the crossings so far. */
static bool pass_crossings(tc_interpolated_scan *s)
{
    const tc_zeros *zeros = &s->zeros;
    double end = -1;
    s->zeros.count = 0;
    while (end < 1 && !has_feasible_loss(s)) {
        double from = end;
        end = 1;
        for (int k = 0; k < s->factors; k++)
            if (!tc_zeros_find(&s->zeros, &s->interpolants[k], from, &end,
                               s->progress.unstable == 0))
                return false;
        for (const tc_zero *z = zeros->items; z < zeros->items + zeros->count; z++) {
            if (fabs(fabs(z->u) - 1) < AT_END)
                return false;
            if (z->u <= from || z->u > end)
                continue;
            if (s->progress.unstable == 0 && !has_feasible_loss(s) && !record_loss(s, z))
                return false;
            if ((s->progress.unstable += z->change) < 0)
                return false;
        }
    }
    return unstable_at(s, end) == s->progress.unstable;
}

/* F is positive for large real lambda. Where F(0) < 0 it thus has a positive root, and there is no
 * stability to lose, however many other roots cross. That is the usual case past the point
 * where a species dies out. */
static bool keeps_positive_root(const tc_interpolated_scan *s, const tc_interpolant *f)
{
    double at_zero[TC_LANES] = {0};
    double sizes[3] = {0}; /* of the lowest powers of lambda */
    for (int m = 0; m < f->terms; m++) {
        for (int j = 0; j < 3 && j < f->width; j++)
            sizes[j] += f->sizes[m * f->width + j];
        for (int l = 0; l < TC_LANES; l++)
            at_zero[l] +=
                tc_lane_output(s->expansion, f->factor->first_output + m * f->width)->at[l];
    }
    /* The slowest root is about F(0) / sizes[1], and the next about sizes[1] / sizes[2]. */
    double least = SLOW_ROOT * (sizes[0] + (sizes[2] > 0 ? sizes[1] * sizes[1] / sizes[2] : 0));
    for (int l = 0; l < TC_LANES; l++)
        if (!(at_zero[l] < -least))
            return false;
    return keeps_clear_of_zero(at_zero);
}

/* The roots in an infeasible segment matter only until the first loss, and only if nothing before
 * was feasible. False if there is doubt. */
static bool search_segment(tc_interpolated_scan *s)
{
    tc_scan_progress *p = &s->progress;
    bool feasible = has_feasible_point(s);
    bool matters = feasible || (!p->ever_feasible && isnan(p->loss.value));
    p->ever_feasible |= feasible;
    for (int k = 0; matters && k < s->factors; k++)
        matters = !keeps_positive_root(s, &s->interpolants[k]);
    if (!matters) {
        p->unstable = TC_IN_DOUBT;
        p->at_start = p->at_start == TC_IN_DOUBT ? 1 : p->at_start;
        return true;
    }
    if (p->unstable == TC_IN_DOUBT)
        p->unstable = unstable_at(s, -1);
    if (p->at_start == TC_IN_DOUBT)
        p->at_start = p->unstable;
    return p->unstable != TC_IN_DOUBT && pass_crossings(s);
}

/* The number of a factor's roots near the axis, over the short way from the segment to a fold; or
 * TC_IN_DOUBT. The coefficients may still change there, like a square root. */
static int near_axis_up_to_fold(tc_interpolated_scan *s, tc_interpolant *f)
{
    tc_quasi last = tc_interpolant_at(f, 1);
    for (int m = 0; m < f->terms; m++) {
        s->uncertain[m] = last.polynomials[m];
        s->uncertain[m].sizes = s->uncertain_sizes + m * f->width;
        for (int k = m * f->width; k <= m * f->width + last.polynomials[m].degree; k++) {
            double change = 2 * (f->series[k].bounds[0] - fabs(f->series[k].terms[0]));
            s->uncertain_sizes[k] = f->sizes[k] + REST_OF_CHANGE * change / TC_COUNT_CLEARANCE;
        }
    }
    last.polynomials = s->uncertain;
    return tc_quasi_near_axis(last);
}

/* If at most one root is near the axis, it is the real one that reaches 0 at the fold. */
static bool is_stable_to_fold(tc_interpolated_scan *s)
{
    int sum = 0;
    for (tc_interpolant *f = s->interpolants; f < s->interpolants + s->factors; f++) {
        int count = near_axis_up_to_fold(s, f);
        if (count == TC_IN_DOUBT)
            return false;
        sum += f->factor->multiplicity * count;
    }
    return sum <= 1;
}

/* A narrow bend can block a probe too. The continuation of a single run tells that from an end. */
static bool branch_ends(tc_interpolated_scan *s)
{
    const tc_plan *plan = s->continuation->plan;
    double beyond = s->parameters[plan->scan.parameter] + PAST_END * way_so_far(s);
    s->point_parameters[plan->scan.parameter] = tc_min(beyond, plan->scan.to);
    tc_vector_copy(plan->model->states, s->state, s->point);
    return tc_steady_follow(s->solver->steady, s->parameters, s->point_parameters, s->point,
                            NULL) == TC_NO_CONVERGENCE;
}

static tc_cell conclusion(const tc_interpolated_scan *s, tc_outcome if_stable)
{
    const tc_scan_progress *p = &s->progress;
    if (has_feasible_loss(s) || (!isnan(p->loss.value) && !p->ever_feasible))
        return p->loss;
    return tc_cell_at_equilibrium(p->at_start ? TC_CELL_UNSTABLE_AT_START : if_stable,
                                  !p->ever_feasible);
}

/* The segment has been searched; or it is too long for the branch, or for a fit; or there is doubt.
 */
typedef enum attempt { SEARCHED, BLOCKED, UNRESOLVED, DOUBTFUL } attempt;

/* Shortens a segment that is too long. A rough fit serves to show that there is no crossing, but
 * seldom to place one, so it is kept for the last steps to a fold, where rounding allows no better.
 */
static attempt try_segment(tc_interpolated_scan *s, const double *delays, const double *rates)
{
    tc_scan_progress before = s->progress;
    double part = sample_branch(s);
    if (part < 1) {
        s->length *= tc_max(MARGIN * part, STRONGEST_SHRINKAGE);
        return BLOCKED;
    }
    if (fit(s, delays, rates) && (!s->rough || s->length < ROUGH_SEGMENT * way_so_far(s))) {
        if (!keeps_symmetry(s))
            return DOUBTFUL;
        if (search_segment(s))
            return SEARCHED;
        if (!s->rough || s->zeros.boxes_left <= 0)
            return DOUBTFUL;
    }
    s->progress = before;
    s->length *= SHRINKAGE;
    return UNRESOLVED;
}

/* Moves on to the end of the segment. Returns whether the slope of the branch has blown up, as it
 * does not where the branch merely meets another. */
static bool advance(tc_interpolated_scan *s)
{
    const tc_batched_continuation *c = s->continuation;
    s->parameters[c->plan->scan.parameter] += s->length;
    double way = way_so_far(s);
    bool blows_up = false;
    tc_batched_state(c, TC_LANES - 1, s->state);
    for (int j = 0; j < c->plan->model->states; j++) {
        s->slope[j] = c->slope[j].at[TC_LANES - 1];
        if (s->length > REGULAR_SEGMENT * way)
            s->regular_slope[j] = s->slope[j];
        blows_up |= fabs(s->slope[j]) > BLOW_UP * fabs(s->regular_slope[j]) &&
                    fabs(s->slope[j]) * way * c->inverse_scale[j].at[TC_LANES - 1] > LEAST_SPEED;
    }
    return blows_up;
}

/* In a short segment the series may be long by rounding alone. */
static bool converges_slowly(const tc_interpolated_scan *s)
{
    return s->longest > LONG_SERIES && s->length > ROUGH_SEGMENT * way_so_far(s);
}

static void begin(tc_interpolated_scan *s, const double *parameters, const double *x)
{
    const tc_plan *plan = s->continuation->plan;
    tc_vector_copy(plan->model->parameters, parameters, s->parameters);
    tc_vector_copy(plan->model->parameters, parameters, s->point_parameters);
    tc_vector_copy(plan->model->states, x, s->state);
    s->length = FIRST_SEGMENT * tc_plan_scan_unit(plan);
    for (int j = 0; j < plan->model->states; j++) {
        s->slope[j] = 0;
        s->regular_slope[j] = INFINITY;
    }
    s->zeros.boxes_left = MOST_BOXES;
    s->progress = (tc_scan_progress){.unstable = TC_IN_DOUBT,
                                     .at_start = TC_IN_DOUBT,
                                     .loss = tc_cell_without_value(TC_CELL_OK)};
}

bool tc_interpolated_scan_answer(tc_interpolated_scan *s, const double *parameters, const double *x,
                                 const double *delays, const double *rates, tc_cell *cell)
{
    tc_scan scan = s->continuation->plan->scan;
    double to = isnan(scan.to) ? INFINITY : scan.to;
    attempt previous = SEARCHED;
    bool was_blocked = false;
    bool blows_up = false; /* in the segment that the interpolant holds */
    begin(s, parameters, x);
    for (int fits = 0; fits < MOST_FITS; fits++) {
        double start = s->parameters[scan.parameter];
        bool last = to - start <= (previous == SEARCHED ? LAST_STRETCH : 1) * s->length;
        s->length = last ? to - start : s->length;
        bool probes = s->length < PROBE * way_so_far(s);
        attempt result = try_segment(s, delays, rates);
        *cell = conclusion(s, result == BLOCKED ? TC_CELL_EQUILIBRIUM_ENDS : TC_CELL_NO_CROSSING);
        if (result == DOUBTFUL)
            return false;
        /* Only the general solver knows whether a scan with no end gets this far. */
        if (result == BLOCKED && probes)
            return blows_up && !last && !isnan(scan.to) &&
                   (s->progress.unstable != 0 || is_stable_to_fold(s)) && branch_ends(s);
        if (result == SEARCHED && (last || has_feasible_loss(s)))
            return true;
        if (result != BLOCKED)
            blows_up = result == SEARCHED && advance(s);
        was_blocked |= result == BLOCKED;
        bool end_is_near = previous == BLOCKED || (was_blocked && converges_slowly(s));
        if (result == SEARCHED)
            s->length *= end_is_near ? APPROACH : GROWTH;
        previous = result;
    }
    return false;
}
