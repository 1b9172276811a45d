/* A delayed value comes from the history, from the dense output of earlier steps, or from the trial
 * piece of a step that is longer than the delay. */
#include "model/kernels.h"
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
    lag->end = next;
}

void tc_lags_drop_tangents(tc_rhs *rhs, int kept)
{
    rhs->tangents = kept;
    rhs->width = rhs->model->states * (1 + kept);
    for (tc_lag *lag = rhs->lags; lag < rhs->lags + rhs->model->terms; lag++)
        lag->end = lag->inputs + lag->count * (1 + kept);
}

/* The place of a lag's delay among the outputs of rhs->delays. */
static int operand_of(const tc_rhs *rhs, const tc_lag *lag)
{
    return rhs->model->term_list[lag - rhs->lags].first_operand;
}

static void init_delay(tc_rhs *rhs, tc_lag *lag, const tc_term *term)
{
    int output = rhs->delays.outputs[term->first_operand];
    lag->delay = rhs->delay_registers[output];
    lag->longest = tc_max(lag->delay, 0);
    lag->earliest = -INFINITY;
    lag->of_slope = term->inner > 0 && lag->count > 0;
    rhs->is_neutral |= lag->of_slope;
    rhs->reach = tc_max(lag->longest, rhs->reach);
    if (output >= rhs->delays.fixed) {
        lag->source = TC_SOURCE_VARYING;
        rhs->varying++;
    } else if (lag->delay > 0) {
        rhs->shortest_delay = tc_min(rhs->shortest_delay, lag->delay);
    }
}

static tc_status init_kernel(tc_rhs *rhs, tc_lag *lag, const tc_term *term, double tolerance,
                             tc_arena *arena)
{
    tc_kernel_table table = {0};
    const double *operands = (const double *)&table;
    lag->kernel = TC_NEW(arena, tc_kernel, 1);
    if (!lag->kernel)
        return TC_NO_MEMORY;
    for (int j = 0; j < term->op->operands; j++)
        table.window[j] = rhs->delay_registers[rhs->delays.outputs[term->first_operand + j]];
    if (term->op->gain == TC_GAIN_OF_KERNEL)
        tc_term_expand_kernel(rhs->model, (int)(lag - rhs->lags), rhs->inputs, &table);
    *lag->kernel = (tc_kernel){.inputs = lag->inputs, .input_count = lag->count};
    TC_TRY(tc_kernel_init(lag->kernel, term->op, operands, tolerance, arena));
    lag->source = TC_SOURCE_KERNEL;
    lag->delay = lag->kernel->from;
    lag->longest = term->op->lags(operands, (double[TC_MOST_OPERANDS]){0}).longest;
    rhs->reach = tc_max(lag->kernel->to, rhs->reach);
    rhs->kernel_count++;
    return TC_OK;
}

/* Any other term has no arguments in a model that was lowered. */
tc_status tc_lags_init(tc_rhs *rhs, double tolerance, tc_arena *arena)
{
    const tc_model *model = rhs->model;
    tc_lag_input *inputs = TC_NEW(arena, tc_lag_input, (1 + rhs->tangents) * model->arguments);
    rhs->lags = TC_NEW(arena, tc_lag, model->terms);
    rhs->delay_registers = TC_NEW(arena, double, rhs->delays.length);
    rhs->rate_registers = TC_NEW(arena, double, rhs->delay_rates.length);
    TC_TRY(tc_arena_status(arena));
    tc_tape_run(&rhs->delays, rhs->inputs, rhs->delay_registers);
    rhs->shortest_delay = INFINITY;
    for (int k = 0; k < model->terms; k++) {
        const tc_term *term = &model->term_list[k];
        tc_lag *lag = &rhs->lags[k];
        lag->source = TC_SOURCE_PRESENT;
        list_inputs(rhs, k, inputs);
        inputs += lag->count * (1 + rhs->tangents);
        if (term->op == &tc_discrete_delay)
            init_delay(rhs, lag, term);
        else if (term->op->density)
            TC_TRY(init_kernel(rhs, lag, term, tolerance, arena));
        rhs->longest_delay = tc_max(rhs->longest_delay, lag->longest);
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
        if (lag->kernel)
            lag->kernel->reading_count = 0;
        if (lag->delay == 0 || lag->source >= TC_SOURCE_VARYING)
            continue;
        if (time + length / 2 < lag->delay) {
            lag->source = TC_SOURCE_HISTORY;
        } else if (length <= lag->delay + TIME_ROUNDING * (time + length) && time > 0) {
            lag->source = TC_SOURCE_PAST;
        } else {
            double share = lag->of_slope ? 1 : NEAR_RATIO * lag->delay / length;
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
    for (const tc_lag_input *input = lag->inputs; input < lag->end; input++)
        *input->place += y[input->component] - tc_quartic(trial->c[input->component], u);
}

static void read_slopes(const tc_lag *lag, const tc_piece *piece, double u)
{
    for (const tc_lag_input *input = lag->inputs; input < lag->end; input++)
        *input->place = tc_quartic_slope(piece->c[input->component], u) / piece->length;
}

static inline void read_piece(const tc_lag *lag, const tc_piece *piece, double u)
{
    if (lag->of_slope) {
        read_slopes(lag, piece, u);
        return;
    }
    for (const tc_lag_input *input = lag->inputs; input < lag->end; input++)
        *input->place = tc_quartic(piece->c[input->component], u);
}

/* Replaces the history of the states that have constraints by what was solved for and stored. */
static void read_solved_history(tc_rhs *rhs, const tc_lag *lag, double time)
{
    const tc_past *past = &rhs->past;
    const tc_piece *piece =
        tc_past_piece(past, tc_past_find(past, tc_min(time, -DBL_MIN), past->first, past->end));
    time = tc_max(time, piece->start);
    for (int k = 0; k < rhs->constraints.unknowns; k++) {
        int i = rhs->constraints.states[k];
        rhs->early[i] = (lag->of_slope ? tc_piece_slope : tc_piece_value)(piece, i, time);
    }
}

/* Returns whether the values are finite. */
static bool read_history(tc_rhs *rhs, const tc_lag *lag, double time)
{
    bool finite = true;
    (lag->of_slope ? tc_history_slope_at : tc_history_at)(rhs->history, time, rhs->early);
    if (rhs->solves_history)
        read_solved_history(rhs, lag, time);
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
        read_piece(lag, piece, u);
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
        read_piece(lag, piece, u);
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
    for (tc_lag *lag = rhs->lags, *end = lag + rhs->model->terms; lag < end; lag++) {
        if (lag->source == TC_SOURCE_PRESENT) {
            for (const tc_lag_input *input = lag->inputs; input < lag->end; input++)
                *input->place = y[input->component];
        } else if (lag->source < TC_SOURCE_PRESENT) {
            read_constant(rhs, lag, offset, y);
        } else if (lag->source == TC_SOURCE_VARYING) {
            read_varying(rhs, lag, offset);
        } else if (!rhs->skips_kernels) {
            rhs->dependence =
                tc_max(tc_kernel_read(lag->kernel, &rhs->past, offset), rhs->dependence);
        }
    }
    rhs->read_offset = offset;
}

/* x(t - d) moves at the rate x'(t - d) (1 - d'). That of a kernel or a slope is not known. */
static void read_rate(tc_rhs *rhs, const tc_lag *lag)
{
    double time = rhs->time + rhs->read_offset - lag->delay;
    double speed = lag->kernel || lag->of_slope ? NAN : 1;
    if (lag->source == TC_SOURCE_VARYING) {
        tc_tape_run(&rhs->delay_rates, rhs->inputs, rhs->rate_registers);
        speed -= rhs->rate_registers[rhs->delay_rates.outputs[operand_of(rhs, lag)]];
    }
    bool is_early = reads_history(lag) || lag->kernel;
    if (is_early)
        tc_history_slope_at(rhs->history, tc_min(time, 0), rhs->early);
    for (const tc_lag_input *input = lag->inputs; input < lag->inputs + lag->count; input++)
        rhs->rates[input->place - rhs->inputs] =
            speed * (is_early ? rhs->early[input->component]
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
