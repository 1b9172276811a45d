/* The scan is cut into segments. On each, the equilibrium is continued to the Chebyshev points, and
 * the characteristic function is interpolated there (interpolant.h). The zeros of the interpolant
 * on the imaginary axis (zeros.c) are the crossings, and a count of the unstable roots confirms
 * them.
 *
 * tc_crossings_find (hopf/critical.c) answers the same question by tracking roots, and takes over
 * whenever there is doubt. tests/sweep/test_sweep_cells.c compares the two in every cell. */
#include "sweep/fast/interpolated_scan.h"

enum { MOST_FITS = 40, STRIPS = 5, MOST_BOXES = 20000 };

/* The lengths of the segments come from the model, and the end of the scan only cuts one short.
 * The first is tried at this many times tc_plan_scan_unit. Each then grows on the last if that
 * could be fitted, and shrinks if not. */
static const double FIRST_SEGMENT = 16, GROWTH = 1.5, SHRINKAGE = 0.37;
static const double MOST_RATIO = 2;   /* of a divisor at neighbouring points */
static const double ACCURACY = 1e-9;  /* of a critical value */
static const double SLOW_ROOT = 1e-9; /* over the next root, one whose sign is in doubt */
static const double VANISHED = 1e-8;  /* a state at a crossing, over its largest in the segment */
static const double AT_END = 1e-8;    /* in u: a crossing this near an end may lie on either side */

/* The strips divide this length of u, a little less than 2, since crossings tend to be round. */
static const double STRIP_SPAN = 1.9873;

tc_interpolated_scan tc_interpolated_scan_new(tc_batched_continuation *continuation,
                                              tc_lane_tape *expansion, tc_feasibility *feasibility,
                                              tc_arena *arena)
{
    const tc_model *model = continuation->plan->model;
    return (tc_interpolated_scan){.continuation = continuation,
                                  .expansion = expansion,
                                  .feasibility = feasibility,
                                  .point_parameters = TC_NEW(arena, double, model->parameters),
                                  .point = TC_NEW(arena, double, model->states),
                                  .interpolant = tc_interpolant_new(continuation->plan, arena),
                                  .parameters = TC_NEW(arena, double, model->parameters),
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

static bool fit(tc_interpolated_scan *s, const double *delays, const double *rates)
{
    tc_batched_continuation *continuation = s->continuation;
    const tc_plan *plan = continuation->plan;
    double start = s->parameters[plan->scan.parameter];
    for (int k = 0; k < plan->model->parameters; k++) {
        double reach = k == plan->scan.parameter ? s->length / 2 : 0;
        for (int l = 0; plan->moves[k] && l < TC_LANES; l++)
            continuation->targets[k].at[l] =
                s->parameters[k] + reach * (s->interpolant.points.at[l] + 1);
    }
    tc_batched_follow(continuation, s->parameters, s->state, TC_LANES);
    for (int l = 0; l < TC_LANES; l++)
        if (continuation->paths[l] != TC_PATH_COMPLETE)
            return false;
    for (int m = 0; m < s->interpolant.terms; m++) {
        s->interpolant.delays[m] = delays[m] + rates[m] * (start + s->length / 2 - plan->scan.from);
        s->interpolant.rates[m] = rates[m] * s->length / 2;
    }
    tc_lane_tape_run(s->expansion, 1, continuation->inputs);
    tc_lane_tape_measure(s->expansion, s->expansion->tape->output_count);
    return samples_every_function(&continuation->steady) &&
           tc_interpolant_fit(&s->interpolant, s->expansion);
}

static double value_at(const tc_interpolated_scan *s, double u)
{
    return s->parameters[s->continuation->plan->scan.parameter] + s->length * (u + 1) / 2;
}

static bool is_point_feasible(tc_interpolated_scan *s, double u)
{
    s->point_parameters[s->continuation->plan->scan.parameter] = value_at(s, u);
    return tc_is_feasible(s->feasibility, s->point_parameters, s->point);
}

static bool has_feasible_point(tc_interpolated_scan *s)
{
    for (int l = 0; l < TC_LANES; l++) {
        tc_batched_state(s->continuation, l, s->point);
        if (is_point_feasible(s, s->interpolant.points.at[l]))
            return true;
    }
    return false;
}

/* A crossing at which a species dies out is feasible. */
static bool is_feasible_at(tc_interpolated_scan *s, double u)
{
    for (int j = 0; j < s->continuation->plan->model->states; j++) {
        const double *values = s->continuation->state[j].at;
        double x = tc_interpolant_between(&s->interpolant, values, u);
        s->point[j] = fabs(x) > VANISHED * tc_vector_largest(TC_LANES, values) ? x : 0;
    }
    return is_point_feasible(s, u);
}

static bool has_feasible_loss(const tc_interpolated_scan *s)
{
    return !isnan(s->loss.value) && !s->loss.infeasible;
}

static bool record_loss(tc_interpolated_scan *s, const tc_zero *z)
{
    bool feasible = is_feasible_at(s, z->u);
    if (!feasible && !isnan(s->loss.value))
        return true;
    s->loss = (tc_cell){value_at(s, z->u), z->omega, .l1 = NAN, .infeasible = !feasible};
    return z->error * s->length < ACCURACY * fabs(s->loss.value);
}

/* Goes through the segment in strips, up to the one where stability is lost at a feasible state, if
 * any; a count must confirm the crossings so far. */
static bool pass_crossings(tc_interpolated_scan *s)
{
    const tc_zeros *zeros = &s->zeros;
    double end = -1;
    s->zeros.count = 0;
    for (int strip = 1; strip <= STRIPS && !has_feasible_loss(s); strip++) {
        double from = end;
        end = strip == STRIPS ? 1 : -1 + STRIP_SPAN * strip / STRIPS;
        if (!tc_zeros_find(&s->zeros, &s->interpolant, from, end))
            return false;
        for (const tc_zero *z = zeros->items; z < zeros->items + zeros->count; z++) {
            if (fabs(fabs(z->u) - 1) < AT_END)
                return false;
            if (z->u <= from || z->u > end)
                continue;
            if (s->unstable == 0 && !has_feasible_loss(s) && !record_loss(s, z))
                return false;
            if ((s->unstable += z->change) < 0)
                return false;
        }
    }
    return tc_quasi_unstable(tc_interpolant_at(&s->interpolant, end)) == s->unstable;
}

/* F is positive for large real lambda. Where F(0) < 0 it thus has a positive root, and there is no
 * stability to lose, however many other roots cross. That is the usual case past the point
 * where a species dies out. */
static bool keeps_positive_root(const tc_interpolated_scan *s)
{
    const tc_interpolant *f = &s->interpolant;
    double at_zero[TC_LANES] = {0};
    double sizes[3] = {0}; /* of the lowest powers of lambda */
    for (int m = 0; m < f->terms; m++) {
        for (int j = 0; j < 3 && j < f->width; j++)
            sizes[j] += f->sizes[m * f->width + j];
        for (int l = 0; l < TC_LANES; l++)
            at_zero[l] += tc_lane_output(s->expansion, m * f->width)->at[l];
    }
    /* The slowest root is about F(0) / sizes[1], and the next about sizes[1] / sizes[2]. */
    double least = SLOW_ROOT * (sizes[0] + (sizes[2] > 0 ? sizes[1] * sizes[1] / sizes[2] : 0));
    for (int l = 0; l < TC_LANES; l++)
        if (!(at_zero[l] < -least))
            return false;
    return keeps_clear_of_zero(at_zero);
}

/* The roots in an infeasible segment matter only until the first loss, and only if nothing before
 * was feasible. *at_start is made positive if the scan starts unstable, and else 0. False if there
 * is doubt. */
static bool search_segment(tc_interpolated_scan *s, int *at_start)
{
    bool feasible = has_feasible_point(s);
    bool matters = feasible || (!s->ever_feasible && isnan(s->loss.value));
    s->ever_feasible |= feasible;
    if (!matters || keeps_positive_root(s)) {
        s->unstable = TC_IN_DOUBT;
        *at_start = *at_start == TC_IN_DOUBT ? 1 : *at_start;
        return true;
    }
    if (s->unstable == TC_IN_DOUBT)
        s->unstable = tc_quasi_unstable(tc_interpolant_at(&s->interpolant, -1));
    if (*at_start == TC_IN_DOUBT)
        *at_start = s->unstable;
    return s->unstable != TC_IN_DOUBT && pass_crossings(s);
}

static tc_cell conclusion(const tc_interpolated_scan *s, int unstable_at_start)
{
    if (has_feasible_loss(s) || (!isnan(s->loss.value) && !s->ever_feasible))
        return s->loss;
    tc_outcome outcome = unstable_at_start ? TC_CELL_UNSTABLE_AT_START : TC_CELL_NO_CROSSING;
    return tc_cell_at_equilibrium(outcome, !s->ever_feasible);
}

bool tc_interpolated_scan_answer(tc_interpolated_scan *s, const double *parameters, const double *x,
                                 const double *delays, const double *rates, tc_cell *cell)
{
    const tc_plan *plan = s->continuation->plan;
    double *start = &s->parameters[plan->scan.parameter];
    double to = isnan(plan->scan.to) ? INFINITY : plan->scan.to;
    int at_start = s->unstable = TC_IN_DOUBT;
    tc_vector_copy(plan->model->parameters, parameters, s->parameters);
    tc_vector_copy(plan->model->parameters, parameters, s->point_parameters);
    tc_vector_copy(plan->model->states, x, s->state);
    s->length = FIRST_SEGMENT * tc_plan_scan_unit(plan);
    s->zeros.boxes_left = MOST_BOXES;
    s->ever_feasible = false;
    s->loss = tc_cell_without_value(TC_CELL_OK);
    for (int fits = 0; fits < MOST_FITS; fits++) {
        bool last = to - *start < GROWTH * s->length;
        s->length = last ? to - *start : s->length;
        if (!fit(s, delays, rates)) {
            s->length *= SHRINKAGE;
            continue;
        }
        if (!search_segment(s, &at_start))
            return false;
        if (last || has_feasible_loss(s)) {
            *cell = conclusion(s, at_start);
            return true;
        }
        *start += s->length;
        s->length *= GROWTH;
        tc_batched_state(s->continuation, TC_LANES - 1, s->state);
    }
    return false;
}
