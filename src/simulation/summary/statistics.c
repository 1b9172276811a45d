/* Reduces each step to the ranges of the states in windows of time, and in the loops between
 * returns to a Poincare section. Both come from the dense output, so no extreme between steps is
 * lost. */
#include "simulation/summary/statistics.h"

/* Differences of high order may undershoot zero by this fraction of the peak, on a fair grid. */
static const double GRID_ERROR = 1e-4;

/* A value is clear of rounding when it is this many rounding errors from zero. */
static const double ROUNDING_MARGIN = 1000;

static const double GLOBAL_ERROR = 100; /* what errors add up to, in tolerances */
static const double MOST_ERROR = 0.01;  /* however loose the tolerance */

/* A state that has fallen this far below its peak may be moved by the errors of the others. */
static const double NEGLIGIBLE = 1e-7;

/* In a stiff run a state jitters by about the tolerance. So a return counts only if the state has
 * been below the level by this fraction of the global error. */
static const double HYSTERESIS = 0.1;

static double *filled(int count, double value, tc_arena *arena)
{
    double *values = TC_NEW(arena, double, count);
    for (int i = 0; values && i < count; i++)
        values[i] = value;
    return values;
}

static tc_summary empty_summary(int n, tc_arena *arena)
{
    return (tc_summary){.behaviour = TC_BEHAVIOUR_FAILED,
                        .trends = TC_NEW(arena, tc_trend, n),
                        .period = NAN,
                        .from = NAN,
                        .to = NAN,
                        .min = filled(n, NAN, arena),
                        .max = filled(n, NAN, arena),
                        .stability = {-1, -1},
                        .drift = TC_NEW(arena, tc_amplitude_drift, n),
                        .negative_time = filled(n, NAN, arena),
                        .errors = {.min = filled(n, 0, arena),
                                   .max = filled(n, 0, arena),
                                   .equilibrium = filled(n, 0, arena),
                                   .negative_time = filled(n, 0, arena)}};
}

/* On a grid a state is judged beside its largest value anywhere. The tail of a front is accurate
 * only in that sense. */
static void share_peaks(tc_statistics *stats, int points)
{
    for (double *peak = stats->peak; peak < stats->peak + stats->states; peak += points) {
        double largest = tc_vector_largest(points, peak);
        for (int p = 0; p < points; p++)
            peak[p] = largest;
    }
}

tc_status tc_statistics_init(tc_statistics *stats, const tc_integrator *integrator, tc_arena *arena)
{
    int n = integrator->stepper.rhs.history->shown->states;
    int ranges = (TC_QUARTER + TC_WINDOWS) * n;
    *stats = (tc_statistics){.integrator = integrator,
                             .arena = arena,
                             .states = n,
                             .peak = TC_NEW(arena, double, n),
                             .windows = TC_NEW(arena, tc_range, ranges),
                             .window = -TC_QUARTER,
                             .returns = {arena, n, .open = TC_NEW(arena, tc_range, n)},
                             .summary = empty_summary(n, arena)};
    if (arena->failed)
        return TC_NO_MEMORY;
    stats->scale = stats->peak;
    for (int i = 0; i < n; i++) {
        stats->peak[i] = fabs(integrator->stepper.y[i]);
        stats->summary.drift[i].rate = NAN;
    }
    share_peaks(stats, integrator->stepper.rhs.history->grid.points);
    for (int k = 0; k < ranges; k++)
        stats->windows[k] = tc_range_empty();
    tc_returns_restart(&stats->returns, (tc_poincare_section){-1, NAN});
    return TC_OK;
}

static tc_range *ranges_in(const tc_statistics *stats, int window)
{
    return stats->windows + (TC_QUARTER + window) * stats->states;
}

double tc_statistics_time(const tc_statistics *stats, int window)
{
    return stats->integrator->goal * (0.5 + 0.5 * window / TC_WINDOWS);
}

tc_range tc_statistics_range(const tc_statistics *stats, int state, int first, int end)
{
    tc_range range = tc_range_empty();
    for (int window = first; window < end; window++)
        range = tc_range_join(range, ranges_in(stats, window)[state]);
    return range;
}

double tc_statistics_error(const tc_statistics *stats)
{
    return tc_min(GLOBAL_ERROR * stats->integrator->stepper.tolerance, MOST_ERROR);
}

double tc_statistics_threshold(const tc_statistics *stats, int state, tc_range range)
{
    return tc_max(tc_statistics_error(stats) * tc_range_size(range),
                  NEGLIGIBLE * stats->scale[state]);
}

static void check_sign(tc_statistics *stats, const tc_piece *piece, int i)
{
    const tc_stepper *s = &stats->integrator->stepper;
    const double *c = piece->c[i];
    tc_summary *summary = &stats->summary;
    if (c[0] > fabs(c[1]) + fabs(c[2]) + fabs(c[3]) + fabs(c[4]))
        return;
    tc_extent extent = tc_extent_empty();
    tc_piece_extent(piece, i, piece->start, s->time, &extent);
    double of_grid = s->rhs.history->grid.points > 1 ? GRID_ERROR * stats->peak[i] : 0;
    if (extent.min < -of_grid - ROUNDING_MARGIN * tc_stepper_rounding_error(s, i, piece->length))
        summary->negative_time[i] =
            c[0] > 0 ? tc_piece_crossing(piece, i, 0, piece->start, extent.min_time) : piece->start;
}

/* Through the middle of the state that moved most for its size in the quarter before. */
static tc_poincare_section guess_section(const tc_statistics *stats)
{
    tc_poincare_section section = {-1, NAN};
    double most = 0;
    for (int i = 0; i < stats->states; i++) {
        tc_range range = tc_statistics_range(stats, i, -TC_QUARTER, 0);
        double width = tc_range_width(range);
        if (width > tc_statistics_threshold(stats, i, range) && width > most * stats->peak[i]) {
            most = width / stats->peak[i];
            section = (tc_poincare_section){i, tc_range_middle(range)};
        }
    }
    return section;
}

/* Adds a stretch of the piece to the present window and to the open loop. */
static void widen(tc_statistics *stats, const tc_piece *piece, double from, double to)
{
    tc_range *window = ranges_in(stats, stats->window);
    tc_range *open = stats->returns.open;
    for (int i = 0; i < stats->states; i++) {
        tc_extent extent = tc_extent_empty();
        tc_piece_extent(piece, i, from, to, &extent);
        tc_range range = {extent.min, extent.max};
        window[i] = tc_range_join(window[i], range);
        open[i] = tc_range_join(open[i], range);
    }
}

/* A stretch of the last step that lies within one window. */
static tc_status record_stretch(tc_statistics *stats, const tc_integrator *it, double from,
                                double to)
{
    const tc_piece *piece = tc_integrator_piece(it);
    int i = stats->returns.section.state;
    double level = stats->returns.section.level;
    tc_status status = TC_OK;
    if (i >= 0 && tc_piece_value(piece, i, from) <= level) {
        double after = to == it->stepper.time ? it->stepper.y[i] : tc_piece_value(piece, i, to);
        double lowest = tc_min(stats->returns.open[i].min, tc_piece_value(piece, i, from));
        if (after > level &&
            level - lowest > HYSTERESIS * tc_statistics_error(stats) * fabs(level)) {
            double time = tc_piece_crossing(piece, i, level, from, to);
            widen(stats, piece, from, time);
            status = tc_returns_add(&stats->returns, piece, time);
            from = time;
        }
    }
    widen(stats, piece, from, to);
    return status;
}

static tc_status record_step(tc_statistics *stats, const tc_integrator *it)
{
    double from = tc_max(tc_integrator_piece(it)->start, tc_statistics_time(stats, stats->window));
    tc_status status = TC_OK;
    while (status == TC_OK && from <= it->stepper.time) {
        double edge = tc_statistics_time(stats, stats->window + 1);
        status = record_stretch(stats, it, from, tc_min(edge, it->stepper.time));
        if (edge > it->stepper.time || stats->window + 1 == TC_WINDOWS)
            break;
        from = edge;
        if (++stats->window == 0)
            tc_returns_restart(&stats->returns, guess_section(stats));
    }
    return status;
}

tc_status tc_statistics_step(tc_statistics *stats)
{
    const tc_integrator *it = stats->integrator;
    for (int i = 0; i < stats->states; i++) {
        stats->peak[i] = tc_max(stats->peak[i], fabs(it->stepper.y[i]));
        if (it->stepper.rhs.history->positive[i] && isnan(stats->summary.negative_time[i]))
            check_sign(stats, tc_integrator_piece(it), i);
    }
    if (it->stepper.rhs.history->grid.points > 1)
        share_peaks(stats, it->stepper.rhs.history->grid.points);
    return record_step(stats, it);
}

/* The steps are the same as before, so the windows stay as they are. */
tc_status tc_statistics_rerun(tc_statistics *stats, tc_poincare_section section)
{
    const tc_integrator *first = stats->integrator;
    tc_arena scratch = {0};
    tc_context context = {.arena = &scratch, .error = first->context->error};
    tc_accuracy accuracy = {first->stepper.tolerance, first->most_steps, first->stiffness.method};
    tc_integrator it;
    tc_status status = tc_integrator_init(&it, first->stepper.rhs.history, 0, accuracy, &context);
    it.goal = first->goal;
    it.longest_step = first->longest_step;
    stats->window = 0;
    tc_returns_restart(&stats->returns, section);
    while (status == TC_OK && it.stepper.time < it.goal) {
        status = tc_integrator_step(&it);
        if (status == TC_OK)
            status = record_step(stats, &it);
        if (status == TC_OK)
            status = tc_integrator_report(&it, stats->progress, 1);
    }
    tc_arena_release(&scratch);
    return status;
}
