/* What is gathered for the summary while a run goes on. */
#include "simulation/summary/summary.h"

/* A value is clear of rounding when it is this many rounding errors from zero. */
static const double CLEARLY = 1000;

static const double NOISE = 100;       /* what errors add up to, in tolerances */
static const double MOST_NOISE = 0.01; /* however loose the tolerance */

/* A state that has fallen this far below its peak may be moved by the errors of the others. */
static const double NEGLIGIBLE = 1e-7;

/* In a stiff run a state jitters by about the tolerance. So a return counts only if the state has
 * been below the level by this part of the noise. */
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
    return (tc_summary){.fate = TC_FATE_FAILED,
                        .trends = TC_NEW(arena, tc_trend, n),
                        .period = NAN,
                        .from = NAN,
                        .to = NAN,
                        .min = filled(n, NAN, arena),
                        .max = filled(n, NAN, arena),
                        .stability = {-1, -1},
                        .creep = TC_NEW(arena, tc_creep, n),
                        .negative_time = filled(n, NAN, arena),
                        .errors = {.min = filled(n, 0, arena),
                                   .max = filled(n, 0, arena),
                                   .equilibrium = filled(n, 0, arena),
                                   .negative_time = filled(n, 0, arena)}};
}

tc_status tc_watch_init(tc_watch *watch, const tc_integrator *integrator, tc_arena *arena)
{
    int n = integrator->stepper.field.model->states;
    int ranges = (TC_QUARTER + TC_WINDOWS) * n;
    *watch = (tc_watch){.integrator = integrator,
                        .arena = arena,
                        .states = n,
                        .peak = TC_NEW(arena, double, n),
                        .windows = TC_NEW(arena, tc_range, ranges),
                        .window = -TC_QUARTER,
                        .summary = empty_summary(n, arena)};
    if (arena->failed)
        return TC_NO_MEMORY;
    watch->scale = watch->peak;
    for (int i = 0; i < n; i++) {
        watch->peak[i] = fabs(integrator->stepper.y[i]);
        watch->summary.creep[i].rate = NAN;
    }
    for (int k = 0; k < ranges; k++)
        watch->windows[k] = tc_range_empty();
    return tc_returns_init(&watch->returns, n, arena);
}

static tc_range *ranges_in(const tc_watch *watch, int window)
{
    return watch->windows + (TC_QUARTER + window) * watch->states;
}

double tc_watch_time(const tc_watch *watch, int window)
{
    return watch->integrator->goal * (0.5 + 0.5 * window / TC_WINDOWS);
}

tc_range tc_watch_range(const tc_watch *watch, int state, int first, int end)
{
    tc_range range = tc_range_empty();
    for (int window = first; window < end; window++)
        range = tc_range_join(range, ranges_in(watch, window)[state]);
    return range;
}

double tc_watch_noise(const tc_watch *watch)
{
    return tc_min(NOISE * watch->integrator->stepper.tolerance, MOST_NOISE);
}

double tc_watch_floor(const tc_watch *watch, int state, tc_range range)
{
    return tc_max(tc_watch_noise(watch) * tc_range_size(range), NEGLIGIBLE * watch->scale[state]);
}

static void check_sign(tc_watch *watch, const tc_piece *piece, int i)
{
    const tc_stepper *s = &watch->integrator->stepper;
    const double *c = piece->c[i];
    tc_summary *summary = &watch->summary;
    if (c[0] > fabs(c[1]) + fabs(c[2]) + fabs(c[3]) + fabs(c[4]))
        return;
    tc_extent extent = tc_extent_empty();
    tc_piece_extent(piece, i, piece->start, s->time, &extent);
    if (extent.min < -CLEARLY * tc_stepper_floor(s, i, piece->length))
        summary->negative_time[i] =
            c[0] > 0 ? tc_piece_crossing(piece, i, 0, piece->start, extent.min_time) : piece->start;
}

/* Through the middle of the state that moved most for its size in the quarter before. */
static tc_poincare_section guess_section(const tc_watch *watch)
{
    tc_poincare_section section = {-1, NAN};
    double most = 0;
    for (int i = 0; i < watch->states; i++) {
        tc_range range = tc_watch_range(watch, i, -TC_QUARTER, 0);
        double width = tc_range_width(range);
        if (width > tc_watch_floor(watch, i, range) && width > most * watch->peak[i]) {
            most = width / watch->peak[i];
            section = (tc_poincare_section){i, tc_range_middle(range)};
        }
    }
    return section;
}

/* Adds a stretch of the piece to the present window and to the open loop. */
static void widen(tc_watch *watch, const tc_piece *piece, double from, double to)
{
    tc_range *window = ranges_in(watch, watch->window);
    tc_range *open = watch->returns.open;
    for (int i = 0; i < watch->states; i++) {
        tc_extent extent = tc_extent_empty();
        tc_piece_extent(piece, i, from, to, &extent);
        tc_range range = {extent.min, extent.max};
        window[i] = tc_range_join(window[i], range);
        open[i] = tc_range_join(open[i], range);
    }
}

/* A stretch of the last step that lies within one window. */
static tc_status record_stretch(tc_watch *watch, const tc_integrator *it, double from, double to)
{
    const tc_piece *piece = tc_integrator_piece(it);
    int i = watch->returns.section.state;
    double level = watch->returns.section.level;
    tc_status status = TC_OK;
    if (i >= 0 && tc_piece_value(piece, i, from) <= level) {
        double after = to == it->stepper.time ? it->stepper.y[i] : tc_piece_value(piece, i, to);
        double lowest = tc_min(watch->returns.open[i].min, tc_piece_value(piece, i, from));
        if (after > level && level - lowest > HYSTERESIS * tc_watch_noise(watch) * fabs(level)) {
            double time = tc_piece_crossing(piece, i, level, from, to);
            widen(watch, piece, from, time);
            status = tc_returns_add(&watch->returns, piece, time);
            from = time;
        }
    }
    widen(watch, piece, from, to);
    return status;
}

static tc_status record_step(tc_watch *watch, const tc_integrator *it)
{
    double from = tc_max(tc_integrator_piece(it)->start, tc_watch_time(watch, watch->window));
    tc_status status = TC_OK;
    while (status == TC_OK && from <= it->stepper.time) {
        double edge = tc_watch_time(watch, watch->window + 1);
        status = record_stretch(watch, it, from, tc_min(edge, it->stepper.time));
        if (edge > it->stepper.time || watch->window + 1 == TC_WINDOWS)
            break;
        from = edge;
        if (++watch->window == 0)
            tc_returns_restart(&watch->returns, guess_section(watch));
    }
    return status;
}

tc_status tc_watch_step(tc_watch *watch)
{
    const tc_integrator *it = watch->integrator;
    for (int i = 0; i < watch->states; i++) {
        watch->peak[i] = tc_max(watch->peak[i], fabs(it->stepper.y[i]));
        if (it->stepper.field.history->positive[i] && isnan(watch->summary.negative_time[i]))
            check_sign(watch, tc_integrator_piece(it), i);
    }
    return record_step(watch, it);
}

/* The steps are the same as before, so the windows stay as they are. */
tc_status tc_watch_repeat(tc_watch *watch, tc_poincare_section section)
{
    const tc_integrator *first = watch->integrator;
    tc_arena scratch = {0};
    tc_context context = {.arena = &scratch, .error = first->context->error};
    tc_accuracy accuracy = {first->stepper.tolerance, first->most_steps};
    tc_integrator it;
    tc_status status = tc_integrator_init(&it, first->stepper.field.history, 0, accuracy, &context);
    it.goal = first->goal;
    it.longest_step = first->longest_step;
    watch->window = 0;
    tc_returns_restart(&watch->returns, section);
    while (status == TC_OK && it.stepper.time < it.goal) {
        status = tc_integrator_step(&it);
        if (status == TC_OK)
            status = record_step(watch, &it);
        if (status == TC_OK)
            status = tc_integrator_report(&it, watch->progress, 1);
    }
    tc_arena_release(&scratch);
    return status;
}
