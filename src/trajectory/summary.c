/* Judging the tail of a run. Cycles are counted where one state rises through a level. */
#include "trajectory/summary.h"

static const double NEAR_EQUILIBRIUM = 1e-4; /* relative to the size of each state */
static const double NEAR_CYCLE = 1e-3;       /* relative to its range */
static const double NOISE = 100;             /* what errors add up to, in tolerances */
static const double LAST_PART = 0.2;         /* of the tail, in which an equilibrium must hold */
static const double LONGEST_YARD = 10;       /* in ranges, however loose the tolerance */
enum { SAMPLES = 48, MOST_LOOPS = 64, TREND_CYCLES = 12, MOST_CLASSIFIED = 100 };

const char *tc_fate_name(tc_fate fate)
{
    static const char *const names[] = {"equilibrium", "periodic", "shrinking", "growing",
                                        "irregular",   "drifting", "failed"};
    return names[fate];
}

typedef struct judge {
    const tc_watch *watch;
    const tc_past *tail;
    tc_summary *summary;
    int states;
    double from, to;
    double noise;    /* relative to a state */
    double *yard;    /* for each state, the length against which differences are measured */
    double *nearest; /* the equilibrium that Newton's method finds from the end, or NULL */
    int marker;      /* the state whose rises are counted */
    double *rises;
    int rise_count, rise_capacity;
} judge;

static void measure_ranges(const judge *j, double from, double to)
{
    j->summary->from = from;
    j->summary->to = to;
    for (int i = 0; i < j->states; i++) {
        tc_extent extent = tc_past_extent(j->tail, i, from, to);
        j->summary->min[i] = extent.min;
        j->summary->max[i] = extent.max;
    }
}

/* ---- Equilibria ---- */

/* The furthest that the run is from the equilibrium between two times. A state that is zero there
 * is measured against its largest value. */
static double departure(const judge *j, double from, double to)
{
    double furthest = 0;
    for (int i = 0; i < j->states; i++) {
        double x = j->nearest[i];
        double peak = j->watch->peak[i];
        tc_extent extent = tc_past_extent(j->tail, i, from, to);
        double size = fabs(x) > 4 * DBL_EPSILON * peak ? fabs(x) : peak;
        furthest = tc_max(tc_max(extent.max - x, x - extent.min) / size, furthest);
    }
    return furthest;
}

/* A delay remembers, so the run must have been near for a whole one, and must not be leaving. */
static bool is_at_equilibrium(const judge *j)
{
    double delay = j->watch->integrator->stepper.field.longest_delay;
    double last = tc_max(j->to - tc_max(LAST_PART * (j->to - j->from), delay), j->from);
    double late = departure(j, last, j->to);
    if (j->to < delay || late > tc_max(NEAR_EQUILIBRIUM, j->noise))
        return false;
    return late <= j->noise || late < 0.9 * departure(j, j->from, j->to);
}

static bool is_closing_in(const judge *j)
{
    double middle = (j->from + j->to) / 2;
    return departure(j, middle, j->to) < departure(j, j->from, middle);
}

/* A run may linger by an unstable equilibrium, as a population does at zero between outbreaks. It
 * stays only if it has been there all through the tail, and no state is on its way out. */
static bool stays(const judge *j)
{
    double middle = (j->from + j->to) / 2;
    for (int i = 0; i < j->states; i++) {
        tc_extent early = tc_past_extent(j->tail, i, j->from, middle);
        tc_extent late = tc_past_extent(j->tail, i, middle, j->to);
        double allowed = early.max - early.min + j->noise * fabs(j->nearest[i]) + TC_SMALLEST_STATE;
        if (late.max - late.min > allowed)
            return false;
    }
    return departure(j, j->from, j->to) <= sqrt(NEAR_EQUILIBRIUM);
}

/* ---- Cycles ---- */

/* After the ranges of the end are measured. The marker is the state that moves most for its size.
 * Returns the level, which is out of reach if nothing moves by more than errors would. */
static double choose_marker(judge *j)
{
    const tc_summary *s = j->summary;
    double most = 0;
    for (int i = 0; i < j->states; i++) {
        double size = tc_max(fabs(s->min[i]), fabs(s->max[i]));
        double range = s->max[i] - s->min[i];
        double floor = tc_max(j->noise * size, NEAR_EQUILIBRIUM * NEAR_CYCLE * j->watch->peak[i]);
        j->yard[i] = tc_max(range, floor / NEAR_CYCLE);
        if (range > floor)
            j->yard[i] = tc_min(j->yard[i], LONGEST_YARD * range);
        if (range > floor && range > most * j->watch->peak[i]) {
            most = range / j->watch->peak[i];
            j->marker = i;
        }
    }
    if (most == 0)
        return INFINITY;
    double low = s->min[j->marker];
    double high = s->max[j->marker];
    double rest = j->nearest ? j->nearest[j->marker] : NAN;
    return fabs(2 * rest - low - high) < (high - low) / 2 ? rest : (low + high) / 2;
}

static tc_status find_rises(judge *j, double level)
{
    const tc_past *tail = j->tail;
    for (long k = tail->first; k < tail->end; k++) {
        const tc_piece *piece = tc_past_piece(tail, k);
        const double *c = piece->c[j->marker];
        double after =
            k + 1 < tail->end ? *tc_past_piece(tail, k + 1)->c[j->marker] : tc_quartic(c, 1);
        if (c[0] > level || after <= level)
            continue;
        if (!TC_RESERVE(tail->arena, j->rises, j->rise_capacity, j->rise_count + 1))
            return TC_NO_MEMORY;
        j->rises[j->rise_count++] =
            tc_piece_crossing(piece, j->marker, level, piece->start, tc_piece_end(piece));
    }
    return TC_OK;
}

/* The time of a rise, counted back from the last. */
static double rise(const judge *j, int back)
{
    return j->rises[j->rise_count - 1 - back];
}

/* How far the last cycle of `loops` rises is from the one that came `cycles` before it. */
static double mismatch(const judge *j, int loops, int cycles)
{
    double period = rise(j, 0) - rise(j, loops);
    double worst = 0;
    for (int k = 0; k <= SAMPLES; k++) {
        double late = rise(j, loops) + period * k / SAMPLES;
        double early = rise(j, loops * (cycles + 1)) + period * k / SAMPLES;
        const tc_piece *a = tc_past_piece(j->tail, tc_past_search(j->tail, late));
        const tc_piece *b = tc_past_piece(j->tail, tc_past_search(j->tail, early));
        for (int i = 0; i < j->states; i++) {
            double gap = fabs(tc_piece_value(a, i, late) - tc_piece_value(b, i, early));
            worst = tc_max(gap / j->yard[i], worst);
        }
    }
    return worst;
}

/* Near a Hopf point each cycle is much like the last long before the run has settled. So the change
 * over the two halves of the tail is continued as a geometric series, and what is still to come
 * must be small. A change that errors can explain counts as none. */
static bool repeats(const judge *j, int loops)
{
    int half = ((j->rise_count - 1) / loops - 1) / 2;
    double neighbour = mismatch(j, loops, 1);
    if (neighbour > NEAR_CYCLE)
        return false;
    if (half == 0)
        return neighbour <= NEAR_CYCLE / 100;
    double second = mismatch(j, loops, half);
    double first = mismatch(j, loops, 2 * half) - second;
    return second <= tc_max(NEAR_CYCLE / 100, tc_min(j->noise, NEAR_CYCLE)) ||
           second * second <= NEAR_CYCLE * (first - second);
}

/* The steps drain a little from every cycle, which is no trend. */
static tc_fate find_trend(const judge *j)
{
    int cycles = j->rise_count - 1 < TREND_CYCLES ? j->rise_count - 1 : TREND_CYCLES;
    int shrinking = 0;
    double later = 0;
    double last = 0;
    for (int k = 0; k < cycles; k++) {
        tc_extent extent = tc_past_extent(j->tail, j->marker, rise(j, k + 1), rise(j, k));
        shrinking += k > 0 && extent.max - extent.min > later;
        later = extent.max - extent.min;
        last = k == 0 ? later : last;
    }
    if (fabs(later - last) <= tc_min(j->noise, NEAR_CYCLE / 100) * last)
        return TC_FATE_IRREGULAR;
    if (shrinking == cycles - 1)
        return TC_FATE_SHRINKING;
    return shrinking == 0 ? TC_FATE_GROWING : TC_FATE_IRREGULAR;
}

static tc_status judge_motion(judge *j)
{
    tc_summary *s = j->summary;
    measure_ranges(j, (j->from + j->to) / 2, j->to);
    tc_status status = find_rises(j, choose_marker(j));
    s->fate = TC_FATE_DRIFTING;
    if (status != TC_OK || j->rise_count < 3)
        return status;
    int loops = 1;
    while (loops <= MOST_LOOPS && 2 * loops < j->rise_count && !repeats(j, loops))
        loops++;
    bool periodic = loops <= MOST_LOOPS && 2 * loops < j->rise_count &&
                    j->to - rise(j, 0) < 1.01 * (rise(j, 0) - rise(j, loops));
    s->fate = periodic ? TC_FATE_PERIODIC : find_trend(j);
    if (s->fate == TC_FATE_IRREGULAR) {
        measure_ranges(j, j->from, j->to);
        return TC_OK;
    }
    s->period = rise(j, 0) - rise(j, periodic ? loops : 1);
    measure_ranges(j, j->to - s->period, j->to);
    return TC_OK;
}

/* In a large model the roots could cost far more than the run; its stability stays unknown. */
static tc_status classify(const judge *j, tc_solver *solver)
{
    const double *parameters = j->watch->integrator->stepper.field.history->parameters;
    tc_equilibrium equilibrium = {.state = j->nearest, .unstable = -1, .on_axis = -1};
    tc_equilibria list = {.items = &equilibrium, .count = j->states <= MOST_CLASSIFIED};
    tc_status status = tc_equilibria_classify(solver, parameters, &list);
    j->summary->stability = (tc_stability){equilibrium.unstable, equilibrium.on_axis};
    return status;
}

tc_status tc_watch_judge(tc_watch *watch, tc_solver *solver)
{
    const tc_stepper *stepper = &watch->integrator->stepper;
    const tc_past *tail = &watch->tail;
    judge j = {.watch = watch,
               .tail = tail,
               .summary = &watch->summary,
               .states = tail->width,
               .from = tc_max(tc_past_piece(tail, tail->first)->start, stepper->time / 2),
               .to = stepper->time,
               .noise = tc_min(NOISE * stepper->tolerance, 0.01),
               .yard = TC_NEW(tail->arena, double, tail->width),
               .nearest = TC_COPY(tail->arena, double, stepper->y, tail->width)};
    if (!j.yard || !j.nearest)
        return TC_NO_MEMORY;
    if (tc_steady_solve(solver->steady, stepper->field.history->parameters, j.nearest) != TC_OK)
        j.nearest = NULL;
    bool resting = j.nearest && is_at_equilibrium(&j);
    tc_status status = resting ? classify(&j, solver) : TC_OK;
    if (resting && (j.summary->stability.unstable <= 0 || stays(&j))) {
        j.summary->fate = TC_FATE_EQUILIBRIUM;
        j.summary->equilibrium = j.nearest;
        measure_ranges(&j, j.to - LAST_PART * (j.to - j.from), j.to);
        return status;
    }
    if (status == TC_OK)
        status = judge_motion(&j);
    bool fading = j.summary->fate == TC_FATE_SHRINKING || j.summary->fate == TC_FATE_DRIFTING;
    if (status == TC_OK && fading && j.nearest && is_closing_in(&j)) {
        status = classify(&j, solver);
        j.summary->equilibrium = j.summary->stability.unstable == 0 ? j.nearest : NULL;
    }
    return status;
}
