/* A delayed value comes from the history, from the dense output of earlier steps, or from the trial
 * piece of a step that is longer than the delay. */
#include "simulation/equations/right_hand_side.h"

enum {
    NEAR_RATIO = 8,     /* of a step to a delay that is far shorter */
    HISTORY_STEPS = 64, /* the fewest in which a varying history is read */
};

/* A step that exceeds a delay by this fraction of the time does so only by rounding. */
static const double TIME_ROUNDING = 32 * DBL_EPSILON;

static void list_inputs(tc_rhs *rhs, int term, tc_lag_input *lag_inputs)
{
    const tc_model *model = rhs->model;
    tc_lag *lag = &rhs->lags[term];
    lag->inputs = lag_inputs;
    for (int a = 0; a < model->arguments; a++)
        if (model->argument_list[a].term == term)
            lag_inputs[lag->count++] =
                (tc_lag_input){model->argument_list[a].state, &rhs->arguments[a]};
    tc_lag_input *next = lag_inputs + lag->count;
    for (int k = 0; k < rhs->tangents; k++)
        for (const tc_lag_input *own = lag_inputs; own < lag_inputs + lag->count; own++)
            *next++ =
                (tc_lag_input){own->component + (k + 1) * model->states,
                               rhs->varied + k * model->arguments + (own->place - rhs->arguments)};
}

static const tc_lag_input *end_of_inputs(const tc_rhs *rhs, const tc_lag *lag)
{
    return lag->inputs + lag->count * (1 + rhs->tangents);
}

/* The place of a lag's delay among the outputs of rhs->delays. */
static int operand_of(const tc_rhs *rhs, const tc_lag *lag)
{
    return rhs->model->term_list[lag - rhs->lags].first_operand;
}

tc_status tc_lags_init(tc_rhs *rhs, tc_arena *arena)
{
    const tc_model *model = rhs->model;
    tc_lag_input *inputs = TC_NEW(arena, tc_lag_input, (1 + rhs->tangents) * model->arguments);
    rhs->lags = TC_NEW(arena, tc_lag, model->terms);
    rhs->delay_registers = TC_NEW(arena, double, rhs->delays.length);
    rhs->rate_registers = TC_NEW(arena, double, rhs->delay_rates.length);
    if (arena->failed)
        return TC_NO_MEMORY;
    tc_tape_run(&rhs->delays, rhs->inputs, rhs->delay_registers);
    rhs->shortest_delay = INFINITY;
    for (int term = 0; term < model->terms; term++) {
        tc_lag *lag = &rhs->lags[term];
        int output = rhs->delays.outputs[operand_of(rhs, lag)];
        bool varies = output >= rhs->delays.fixed;
        *lag = (tc_lag){.delay = rhs->delay_registers[output],
                        .longest = tc_max(rhs->delay_registers[output], 0),
                        .source = varies ? TC_SOURCE_VARYING : TC_SOURCE_PRESENT,
                        .earliest = -INFINITY};
        list_inputs(rhs, term, inputs);
        inputs += lag->count * (1 + rhs->tangents);
        rhs->varying += varies;
        rhs->longest_delay = tc_max(rhs->longest_delay, lag->longest);
        if (!varies && lag->delay > 0)
            rhs->shortest_delay = tc_min(rhs->shortest_delay, lag->delay);
    }
    return TC_OK;
}

void tc_lags_begin(tc_rhs *rhs, double time, double length)
{
    rhs->time = time;
    rhs->length = length;
    rhs->read_offset = NAN;
    rhs->dependence = 0;
    for (tc_lag *lag = rhs->lags; lag < rhs->lags + rhs->model->terms; lag++) {
        if (lag->delay == 0 || lag->source == TC_SOURCE_VARYING)
            continue;
        if (time + length / 2 < lag->delay) {
            lag->source = TC_SOURCE_HISTORY;
        } else if (length <= lag->delay + TIME_ROUNDING * (time + length) && time > 0) {
            lag->source = TC_SOURCE_PAST;
        } else {
            double share = NEAR_RATIO * lag->delay / length;
            lag->source = share < 1 ? TC_SOURCE_NEAR : TC_SOURCE_TRIAL;
            rhs->dependence = tc_max(rhs->dependence, tc_min(share, 1));
        }
    }
}

/* The piece that a constant delay reads, `offset` into the step, and the place u in it. Rounding
 * must not move the reading to the wrong side of a breakpoint, where the solution may jump. So the
 * search is made a little towards the middle of the step. */
static inline const tc_piece *locate(tc_rhs *rhs, tc_lag *lag, double offset, double *u)
{
    const tc_past *past = &rhs->past;
    double back = offset - lag->delay;
    double time = rhs->time + back + copysign(TIME_ROUNDING * rhs->time, rhs->length / 2 - offset);
    time = lag->source == TC_SOURCE_HISTORY ? tc_min(time, -DBL_MIN) : tc_max(time, 0);
    lag->cursor =
        tc_past_find(past, time, lag->cursor, past->end - (lag->source < TC_SOURCE_TRIAL));
    const tc_piece *piece = tc_past_piece(past, lag->cursor);
    *u = (rhs->time - piece->start + back) / piece->length;
    return piece;
}

/* The same for a delay that varies. */
static const tc_piece *locate_held(tc_rhs *rhs, tc_lag *lag, double offset, double *u)
{
    const tc_past *past = &rhs->past;
    double back = offset - tc_max(lag->delay, 0);
    double time = tc_min(tc_max(rhs->time + back, lag->earliest), lag->latest);
    lag->cursor = tc_past_find(past, time, lag->cursor, past->end);
    if (lag->cursor > past->first && tc_past_piece(past, lag->cursor)->start >= lag->latest)
        lag->cursor--;
    if (lag->cursor == past->end)
        rhs->dependence = 1;
    const tc_piece *piece = tc_past_piece(past, lag->cursor);
    *u = (rhs->time - piece->start + back) / piece->length;
    return piece;
}

/* The stages of a Runge-Kutta step lie off the solution, by errors that cancel in the end. A far
 * shorter delay keeps the stage's error: it reads p(t - d) + (y - p(t)), for the step's piece p.
 * The order is the same, and as d -> 0 the step becomes the explicit one for no delay. */
static void add_stage_error(tc_rhs *rhs, const tc_lag *lag, double offset, const double *y)
{
    const tc_piece *trial = tc_past_piece(&rhs->past, rhs->past.end);
    double u = offset / trial->length;
    for (const tc_lag_input *input = lag->inputs; input < end_of_inputs(rhs, lag); input++)
        *input->place += y[input->component] - tc_quartic(trial->c[input->component], u);
}

static inline void read_piece(const tc_rhs *rhs, const tc_lag *lag, const tc_piece *piece, double u)
{
    const tc_lag_input *end = end_of_inputs(rhs, lag);
    for (const tc_lag_input *input = lag->inputs; input < end; input++)
        *input->place = tc_quartic(piece->c[input->component], u);
}

/* Returns whether the values are finite. */
static bool read_history(tc_rhs *rhs, const tc_lag *lag, double time)
{
    bool finite = true;
    tc_history_at(rhs->history, time, rhs->early);
    for (const tc_lag_input *input = lag->inputs; input < lag->inputs + lag->count; input++) {
        *input->place = rhs->early[input->component];
        finite &= isfinite(*input->place) != 0;
    }
    return finite;
}

static bool reads_history(const tc_lag *lag)
{
    return lag->source == TC_SOURCE_VARYING ? lag->latest <= 0 : lag->source == TC_SOURCE_HISTORY;
}

/* The history's own formula continues it past t = 0, where it can. */
static void read_varying(tc_rhs *rhs, tc_lag *lag, double offset)
{
    tc_tape_rerun(&rhs->delays, rhs->inputs, rhs->delay_registers);
    lag->delay = rhs->delay_registers[rhs->delays.outputs[operand_of(rhs, lag)]];
    if (!reads_history(lag) || rhs->tangents > 0) {
        double u = 0;
        const tc_piece *piece = locate_held(rhs, lag, offset, &u);
        read_piece(rhs, lag, piece, u);
    }
    double time = rhs->time + offset - lag->delay;
    if (reads_history(lag) && !read_history(rhs, lag, time))
        read_history(rhs, lag, tc_min(time, 0));
}

static void read_constant(tc_rhs *rhs, tc_lag *lag, double offset, const double *y)
{
    if (lag->source <= TC_SOURCE_PAST && offset == rhs->read_offset)
        return; /* the last two stages are at one time */
    if (lag->source != TC_SOURCE_HISTORY || rhs->tangents > 0) {
        double u = 0;
        const tc_piece *piece = locate(rhs, lag, offset, &u);
        read_piece(rhs, lag, piece, u);
    }
    if (lag->source == TC_SOURCE_HISTORY)
        read_history(rhs, lag, tc_min(rhs->time + offset - lag->delay, 0));
    else if (lag->source == TC_SOURCE_NEAR)
        add_stage_error(rhs, lag, offset, y);
}

/* A term comes after those that its delay depends on. */
void tc_lags_read(tc_rhs *rhs, double offset, const double *y)
{
    rhs->inputs[rhs->model->parameters] = rhs->time + offset;
    for (tc_lag *lag = rhs->lags; lag < rhs->lags + rhs->model->terms; lag++) {
        if (lag->source == TC_SOURCE_PRESENT) {
            const tc_lag_input *end = end_of_inputs(rhs, lag);
            for (const tc_lag_input *input = lag->inputs; input < end; input++)
                *input->place = y[input->component];
        } else if (lag->source == TC_SOURCE_VARYING) {
            read_varying(rhs, lag, offset);
        } else {
            read_constant(rhs, lag, offset, y);
        }
    }
    rhs->read_offset = offset;
}

/* x(t - d) moves at the rate x'(t - d) (1 - d'). */
static void read_rate(tc_rhs *rhs, const tc_lag *lag)
{
    double time = rhs->time + rhs->read_offset - lag->delay;
    double speed = 1;
    if (lag->source == TC_SOURCE_VARYING) {
        tc_tape_run(&rhs->delay_rates, rhs->inputs, rhs->rate_registers);
        speed -= rhs->rate_registers[rhs->delay_rates.outputs[operand_of(rhs, lag)]];
    }
    if (reads_history(lag))
        tc_history_slope_at(rhs->history, tc_min(time, 0), rhs->early);
    for (const tc_lag_input *input = lag->inputs; input < lag->inputs + lag->count; input++)
        rhs->rates[input->place - rhs->inputs] =
            speed * (reads_history(lag) ? rhs->early[input->component]
                                        : tc_piece_slope(tc_past_piece(&rhs->past, lag->cursor),
                                                         input->component, time));
}

void tc_lags_read_rates(tc_rhs *rhs)
{
    rhs->rates[rhs->model->parameters] = 1;
    for (const tc_lag *lag = rhs->lags; lag < rhs->lags + rhs->model->terms; lag++)
        if (lag->source != TC_SOURCE_PRESENT)
            read_rate(rhs, lag);
}

void tc_lags_keep_longest(tc_rhs *rhs, const tc_lag *lags)
{
    for (int term = 0; term < rhs->model->terms; term++) {
        double delay = isfinite(lags[term].delay) ? lags[term].delay : 0;
        rhs->lags[term].longest = tc_max(delay, lags[term].longest);
        rhs->longest_delay = tc_max(rhs->lags[term].longest, rhs->longest_delay);
    }
}

double tc_lags_longest_step(const tc_rhs *rhs, double time, int pieces)
{
    const tc_past *past = &rhs->past;
    double longest = INFINITY;
    for (const tc_lag *lag = rhs->lags; lag < rhs->lags + rhs->model->terms; lag++) {
        if (time < lag->delay && rhs->history->varies)
            longest = tc_min(longest, lag->delay / HISTORY_STEPS);
        if (time < lag->delay || !(lag->delay > 0) || past->end - past->first <= pieces)
            continue;
        long beyond = tc_past_find(past, time - lag->delay, lag->cursor, past->end - 1) + pieces;
        if (beyond < past->end)
            longest = tc_min(longest, tc_past_piece(past, beyond)->start - (time - lag->delay));
    }
    return longest;
}
