/* The piece is searched in stretches that are short enough for each margin to be nearly a parabola.
 * Three values then show whether it can reach zero, even if it only dips below and comes back. The
 * first change of sign is narrowed down to rounding by bisection. */
#include "simulation/integrator/events.h"

enum { START, MIDDLE, END };
enum { PIECES_A_STRETCH = 2 }; /* the most earlier steps that a delay may bring */

/* Events are located to this fraction of the time. */
static const double RESOLUTION = 8 * DBL_EPSILON;

/* A parabola whose second difference is c is monotone if it rises by 2 c, and strays from the
 * polygon through its three points by c / 8. These factors leave room for it to be no parabola. */
static const double MONOTONE = 4, STRAY = 1;

/* A solution is on a surface, for all that can be told, within this many tolerances. */
static const double RESTING_TOLERANCES = 10;

static bool margins_read_kernels(const tc_rhs *rhs)
{
    const tc_model *model = rhs->model;
    for (int a = 0; a < model->arguments; a++)
        if (rhs->lags[model->argument_list[a].term].kernel &&
            (tc_tape_reads(&rhs->switching.arguments, model->first_argument + a) ||
             tc_tape_reads(&rhs->delays, model->first_argument + a)))
            return true;
    return false;
}

tc_status tc_events_init(tc_events *e, const tc_rhs *rhs, tc_arena *arena)
{
    int surfaces = rhs->switching.surface_count;
    *e = (tc_events){.count = surfaces + (rhs->varying > 0) * TC_LAG_EVENTS * rhs->model->terms};
    if (e->count == 0)
        return TC_OK;
    e->reads_kernels = margins_read_kernels(rhs);
    for (int k = START; k <= END; k++)
        e->margins[k] = TC_NEW(arena, double, e->count);
    e->slack = TC_NEW(arena, double, e->count);
    e->drift = TC_NEW(arena, double, surfaces);
    e->point = TC_NEW(arena, double, rhs->width);
    e->slopes[0] = TC_NEW(arena, double, rhs->model->states);
    e->slopes[1] = TC_NEW(arena, double, rhs->model->states);
    return tc_arena_status(arena);
}

void tc_events_read(tc_events *e, tc_stepper *s, double offset)
{
    const tc_piece *trial = tc_stepper_trial(s);
    for (int i = 0; i < s->rhs.width; i++)
        e->point[i] = tc_quartic(trial->c[i], offset / trial->length);
    tc_lags_read(&s->rhs, offset, e->point);
    tc_switching_run(&s->rhs.switching, s->rhs.inputs);
}

/* Sliding goes on while both sides lead into the surface. */
static double surface_margin(tc_events *e, tc_rhs *rhs, int surface)
{
    double side = rhs->switching.surfaces[surface].side;
    double g = tc_switching_value(&rhs->switching, surface);
    if (surface == rhs->switching.sliding)
        return tc_min(tc_rhs_beside(rhs, surface, -1, e->slopes[0]),
                      -tc_rhs_beside(rhs, surface, 1, e->slopes[1]));
    if (isnan(g) || isnan(side))
        return isnan(g) && isnan(side) ? 1 : -DBL_MAX;
    return side == 0 ? -fabs(g) : side * g;
}

static void lag_margins(const tc_rhs *rhs, const tc_lag *lag, double offset, double *margins)
{
    bool varies = lag->source == TC_SOURCE_VARYING;
    double time = rhs->time + offset - tc_max(lag->delay, 0);
    double earliest = tc_max(lag->earliest, tc_past_oldest(&rhs->past));
    margins[TC_LAG_FALLS] = varies && isfinite(earliest) ? time - earliest : 1;
    margins[TC_LAG_RISES] = varies && isfinite(lag->latest) ? lag->latest - time : 1;
    margins[TC_LAG_NEGATIVE] = isfinite(lag->delay) ? lag->delay : -DBL_MAX;
}

static void measure(tc_events *e, tc_stepper *s, double offset, int place)
{
    tc_rhs *rhs = &s->rhs;
    int surfaces = rhs->switching.surface_count;
    double *margins = e->margins[place];
    rhs->skips_kernels = !e->reads_kernels && rhs->switching.sliding < 0;
    tc_events_read(e, s, offset);
    rhs->skips_kernels = false;
    for (int k = 0; k < surfaces; k++)
        margins[k] = surface_margin(e, rhs, k);
    for (int k = surfaces; k < e->count; k += TC_LAG_EVENTS)
        lag_margins(rhs, &rhs->lags[(k - surfaces) / TC_LAG_EVENTS], offset, margins + k);
}

static void count_rest(tc_events *e, const tc_stepper *s)
{
    const tc_switching *switching = &s->rhs.switching;
    double errors = RESTING_TOLERANCES * s->tolerance / DBL_EPSILON;
    for (int k = 0; k < switching->surface_count; k++)
        if (fabs(tc_switching_value(switching, k)) <= errors * tc_switching_noise(switching, k)) {
            e->resting_surface = k;
            e->resting_steps++;
            return;
        }
    e->resting_steps = 0;
    e->resting_time = s->time;
}

/* A delay that only touches zero may pass it by the error of the states. */
static void set_slack(tc_events *e, tc_stepper *s)
{
    tc_switching *switching = &s->rhs.switching;
    int surfaces = switching->surface_count;
    if (surfaces > 0)
        tc_tape_sizes(&switching->arguments, switching->registers, switching->sizes);
    for (int k = 0; k < surfaces; k++) {
        e->drift[k] = tc_min(tc_max(-e->margins[END][k], 0), e->drift[k]);
        e->slack[k] = k == switching->sliding ? 0 : e->drift[k] + tc_switching_noise(switching, k);
    }
    for (int k = surfaces; k < e->count; k++) {
        const tc_lag *lag = &s->rhs.lags[(k - surfaces) / TC_LAG_EVENTS];
        bool of_sign = (k - surfaces) % TC_LAG_EVENTS == TC_LAG_NEGATIVE;
        e->slack[k] = of_sign ? s->tolerance * lag->longest : RESOLUTION * (s->time + lag->longest);
    }
    count_rest(e, s);
}

static bool any_occurs(const tc_events *e, int place)
{
    for (int k = 0; k < e->count; k++)
        if (e->margins[place][k] < -e->slack[k])
            return true;
    return false;
}

static bool is_resolved(const tc_events *e)
{
    for (int k = 0; k < e->count; k++) {
        double a = e->margins[START][k];
        double m = e->margins[MIDDLE][k];
        double b = e->margins[END][k];
        double bend = fabs(a - 2 * m + b);
        if (fabs(b - a) < MONOTONE * bend && tc_min(tc_min(a, b), m) + e->slack[k] < STRAY * bend)
            return false;
    }
    return true;
}

/* The margins at `high` are those at the END, and stay so. */
static double bisect(tc_events *e, tc_stepper *s, double low, double high)
{
    while (high - low > e->resolution) {
        double middle = (low + high) / 2;
        measure(e, s, middle, MIDDLE);
        if (any_occurs(e, MIDDLE)) {
            TC_SWAP(double *, e->margins[MIDDLE], e->margins[END]);
            high = middle;
        } else {
            low = middle;
        }
    }
    return high;
}

/* The search starts one resolution into the step, which puts it clear of the event before. */
double tc_events_locate(tc_events *e, tc_stepper *s)
{
    double length = tc_stepper_trial(s)->length;
    e->resolution = tc_min(RESOLUTION * (s->time + length), length);
    double from = e->resolution;
    measure(e, s, from, END);
    set_slack(e, s);
    if (any_occurs(e, END))
        return from;
    TC_SWAP(double *, e->margins[START], e->margins[END]);
    while (from < length) {
        double most =
            tc_min(e->reach, tc_lags_longest_step(&s->rhs, s->time + from, PIECES_A_STRETCH));
        double shortest = tc_max(s->instant, 2 * e->resolution);
        double to = tc_min(from + tc_max(most, shortest), length);
        double middle = (from + to) / 2;
        measure(e, s, middle, MIDDLE);
        measure(e, s, to, END);
        if (to - from > 2 * shortest && !is_resolved(e)) {
            e->reach = (to - from) / 2;
            continue;
        }
        e->reach = tc_max(e->reach, 2 * (to - from));
        if (any_occurs(e, MIDDLE)) {
            TC_SWAP(double *, e->margins[MIDDLE], e->margins[END]);
            return bisect(e, s, from, middle);
        }
        if (any_occurs(e, END))
            return bisect(e, s, middle, to);
        TC_SWAP(double *, e->margins[START], e->margins[END]);
        from = to;
    }
    return INFINITY;
}
