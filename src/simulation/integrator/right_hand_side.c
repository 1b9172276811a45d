#include "simulation/integrator/right_hand_side.h"

#include "simulation/integrator/formulas.h"

enum {
    NEAR_RATIO = 8,     /* of a step to a delay that is far shorter */
    HISTORY_STEPS = 64, /* the fewest in which a varying history is read */
    PIECES_A_STEP = 32, /* the most that a delay may bring in one step */
    POWER_STEPS = 12,
    NOISE_SWEEPS = 3,
};

/* A copy of the tape in which input k is register 1 + k, among the fixed ones. So a rerun spends no
 * steps on inputs: it takes what was written there. */
static tc_tape with_inputs_in_place(const tc_tape *tape, int inputs, tc_arena *arena)
{
    tc_node *steps = TC_NEW(arena, tc_node, inputs + tape->length);
    int *numbers = TC_NEW(arena, int, tape->length);
    int *outputs = TC_NEW(arena, int, tape->output_count);
    if (arena->failed)
        return (tc_tape){0};
    tc_tape copy = {steps, 1 + inputs, 1 + inputs, outputs, tape->output_count};
    for (int k = 0; k < inputs; k++)
        steps[1 + k] = (tc_node){.op = TC_OP_INPUT, .a = k};
    for (int k = 1; k < tape->length; k++) {
        tc_node step = tape->steps[k];
        numbers[k] = step.op == TC_OP_INPUT ? 1 + step.a : copy.length++;
        if (tc_op_operands(step.op) > 0) {
            step.a = numbers[step.a];
            step.b = numbers[step.b];
        }
        steps[numbers[k]] = step;
        copy.fixed = k < tape->fixed ? copy.length : copy.fixed;
    }
    for (int k = 0; k < tape->output_count; k++)
        outputs[k] = numbers[tape->outputs[k]];
    return copy;
}

static void list_feeds(tc_field *field, int term, tc_feed *feeds)
{
    const tc_model *model = field->model;
    tc_lag *lag = &field->lags[term];
    *lag = (tc_lag){field->delays[term], TC_REACH_PRESENT, .feeds = feeds};
    for (int a = 0; a < model->arguments; a++)
        if (model->argument_list[a].term == term)
            feeds[lag->count++] = (tc_feed){model->argument_list[a].state, &field->arguments[a]};
    tc_feed *next = feeds + lag->count;
    for (int k = 0; k < field->tangents; k++)
        for (const tc_feed *own = feeds; own < feeds + lag->count; own++)
            *next++ =
                (tc_feed){own->component + (k + 1) * model->states,
                          field->varied + k * model->arguments + (own->place - field->arguments)};
}

static const tc_feed *end_of_feeds(const tc_field *field, const tc_lag *lag)
{
    return lag->feeds + lag->count * (1 + field->tangents);
}

tc_status tc_field_init(tc_field *field, tc_history *history, int tangents, tc_arena *arena)
{
    const tc_model *model = history->model;
    tc_tape tape =
        with_inputs_in_place(tangents > 0 ? &model->jacobian : &model->rhs, model->block, arena);
    int width = model->states * (1 + tangents);
    tc_feed *feeds = TC_NEW(arena, tc_feed, (1 + tangents) * model->arguments);
    *field = (tc_field){
        .model = model,
        .history = history,
        .tangents = tangents,
        .width = width,
        .past = {.arena = arena, .width = width},
        .lags = TC_NEW(arena, tc_lag, model->terms),
        .delays = tc_tape_constants(tc_discrete_delay_tape(model), history->parameters, arena),
        .tape = tape,
        .registers = TC_NEW(arena, double, tape.length),
        .varied = TC_NEW(arena, double, model->arguments *tangents),
        .early = TC_NEW(arena, double, model->states),
        .jacobian = TC_NEW(arena, double, model->jacobian.length),
        .sizes = TC_NEW(arena, double, model->jacobian.length),
        .scratch = TC_NEW(arena, double, 2 * model->states)};
    if (arena->failed)
        return TC_NO_MEMORY;
    field->inputs = field->registers + 1;
    field->arguments = field->inputs + model->first_argument;
    for (int term = 0; term < model->terms; term++) {
        list_feeds(field, term, feeds);
        feeds += field->lags[term].count * (1 + tangents);
        field->longest_delay = tc_max(field->longest_delay, field->delays[term]);
    }
    tc_model_steady_inputs(model, history->parameters, history->initial, field->inputs);
    tc_tape_run(&field->tape, field->inputs, field->registers);
    return TC_OK;
}

double tc_field_begin(tc_field *field, double time, double length)
{
    double dependence = 0;
    field->time = time;
    field->read_offset = NAN;
    for (tc_lag *lag = field->lags; lag < field->lags + field->model->terms; lag++) {
        if (lag->delay == 0)
            continue;
        if (time + length / 2 < lag->delay) {
            lag->reach = TC_REACH_HISTORY;
        } else if (length <= lag->delay + 32 * DBL_EPSILON * (time + length) && time > 0) {
            lag->reach = TC_REACH_PAST;
        } else {
            double share = NEAR_RATIO * lag->delay / length;
            lag->reach = share < 1 ? TC_REACH_NEAR : TC_REACH_DRAFT;
            dependence = tc_max(dependence, tc_min(share, 1));
        }
    }
    return dependence;
}

/* The piece that a delay reads, `offset` into the step, and the place u in it. Rounding must not
 * carry the reading to the wrong side of t = 0, where the solution may jump. */
static const tc_piece *locate(tc_field *field, tc_lag *lag, double offset, double *u)
{
    const tc_past *past = &field->past;
    double back = offset - lag->delay;
    double time = field->time + back;
    time = lag->reach == TC_REACH_HISTORY ? tc_min(time, -DBL_MIN) : tc_max(time, 0);
    lag->cursor = tc_past_find(past, time, lag->cursor, past->end - (lag->reach < TC_REACH_DRAFT));
    const tc_piece *piece = tc_past_piece(past, lag->cursor);
    *u = (field->time - piece->start + back) / piece->length;
    return piece;
}

/* The stages of a Runge-Kutta step lie off the solution, by errors that cancel in the end. A far
 * shorter delay keeps the stage's error: it reads p(t - d) + (y - p(t)), for the step's piece p.
 * The order is the same, and as d -> 0 the step becomes the explicit one for no delay. */
static void add_stage_error(tc_field *field, const tc_lag *lag, double offset, const double *y)
{
    const tc_piece *draft = tc_past_piece(&field->past, field->past.end);
    double u = offset / draft->length;
    for (const tc_feed *feed = lag->feeds; feed < end_of_feeds(field, lag); feed++)
        *feed->place += y[feed->component] - tc_quartic(draft->c[feed->component], u);
}

static void read_history(tc_field *field, const tc_lag *lag, double offset)
{
    tc_history_at(field->history, tc_min(field->time + offset - lag->delay, 0), field->early);
    for (const tc_feed *feed = lag->feeds; feed < lag->feeds + lag->count; feed++)
        *feed->place = field->early[feed->component];
}

static void read_lag(tc_field *field, tc_lag *lag, double offset, const double *y)
{
    const tc_feed *end = end_of_feeds(field, lag);
    if (lag->reach == TC_REACH_PRESENT) {
        for (const tc_feed *feed = lag->feeds; feed < end; feed++)
            *feed->place = y[feed->component];
        return;
    }
    if (lag->reach <= TC_REACH_PAST && offset == field->read_offset)
        return; /* the last two stages are at one time */
    if (lag->reach != TC_REACH_HISTORY || field->tangents > 0) {
        double u = 0;
        const tc_piece *piece = locate(field, lag, offset, &u);
        for (const tc_feed *feed = lag->feeds; feed < end; feed++)
            *feed->place = tc_quartic(piece->c[feed->component], u);
    }
    if (lag->reach == TC_REACH_HISTORY)
        read_history(field, lag, offset);
    else if (lag->reach == TC_REACH_NEAR)
        add_stage_error(field, lag, offset, y);
}

/* v' = sum Mk(t) v(t - dk) for each tangent v. */
static void vary(const tc_field *field, double *slope)
{
    const tc_model *model = field->model;
    int n = model->states;
    tc_vector_zero(n * field->tangents, slope);
    for (int e = 0; e < model->entries; e++) {
        tc_entry entry = model->entry_list[e];
        double value = field->registers[field->tape.outputs[n + e]];
        for (int k = 0; k < field->tangents; k++)
            slope[entry.row + k * n] +=
                value * field->varied[k * model->arguments + entry.argument];
    }
}

void tc_field_evaluate(tc_field *field, double offset, const double *y, double *slope)
{
    const tc_model *model = field->model;
    for (int term = 0; term < model->terms; term++)
        read_lag(field, &field->lags[term], offset, y);
    field->read_offset = offset;
    tc_tape_rerun(&field->tape, field->inputs, field->registers);
    for (int i = 0; i < model->states; i++)
        slope[i] = field->registers[field->tape.outputs[i]];
    if (field->tangents > 0)
        vary(field, slope + model->states);
    field->evaluations++;
}

double tc_field_longest_step(tc_field *field, double time)
{
    const tc_past *past = &field->past;
    double longest = INFINITY;
    for (const tc_lag *lag = field->lags; lag < field->lags + field->model->terms; lag++) {
        if (time < lag->delay && field->history->varies)
            longest = tc_min(longest, lag->delay / HISTORY_STEPS);
        if (time < lag->delay || lag->delay == 0 || past->end - past->first <= PIECES_A_STEP)
            continue;
        long beyond = tc_past_find(past, time - lag->delay, lag->cursor, past->end - 1);
        beyond += PIECES_A_STEP;
        if (beyond < past->end)
            longest = tc_min(longest, tc_past_piece(past, beyond)->start - (time - lag->delay));
    }
    return longest;
}

/* |M| for an entry, after a run of the Jacobian's tape. One that is not finite counts as 0. */
static double gain(const tc_field *field, int entry)
{
    const tc_model *model = field->model;
    double value = field->jacobian[model->jacobian.outputs[model->states + entry]];
    return isfinite(value) ? fabs(value) : 0;
}

/* Replaces v by |M| v over its largest component, and returns the logarithm of that. */
static double power_step(const tc_field *field, double *v)
{
    const tc_model *model = field->model;
    double *product = field->scratch;
    double largest = DBL_MIN;
    tc_vector_zero(model->states, product);
    for (int e = 0; e < model->entries; e++)
        product[model->entry_list[e].row] += gain(field, e) * v[model->entry_list[e].column];
    for (int i = 0; i < model->states; i++)
        largest = tc_max(product[i], largest);
    for (int i = 0; i < model->states; i++)
        v[i] = product[i] / largest;
    return log(largest);
}

double tc_field_rate(tc_field *field)
{
    const tc_model *model = field->model;
    double *v = field->scratch + model->states;
    double growth = 0;
    tc_tape_run(&model->jacobian, field->inputs, field->jacobian);
    for (int i = 0; i < model->states; i++)
        v[i] = 1;
    for (int k = 0; k < 2 * POWER_STEPS; k++) {
        double step = power_step(field, v);
        growth += k < POWER_STEPS ? 0 : step;
    }
    double rate = exp(growth / POWER_STEPS);
    return rate > 2 * DBL_MIN && isfinite(rate) ? rate : 0;
}

bool tc_field_is_self_made(tc_field *field, int state, const double *vanished_time)
{
    const tc_model *model = field->model;
    for (int k = 0; k < model->arguments; k++)
        if (!isnan(vanished_time[model->argument_list[k].state]))
            field->arguments[k] = 0;
    tc_tape_run(&model->jacobian, field->inputs, field->jacobian);
    return field->jacobian[model->jacobian.outputs[state]] == 0;
}

void tc_field_noise(tc_field *field, double length, double *noise)
{
    const tc_model *model = field->model;
    tc_tape_run(&model->jacobian, field->inputs, field->jacobian);
    tc_tape_sizes(&model->jacobian, field->jacobian, field->sizes);
    for (int i = 0; i < model->states; i++) {
        double size = field->sizes[model->jacobian.outputs[i]];
        noise[i] = isfinite(size) ? DBL_EPSILON * size : 0;
    }
    for (int sweep = 0; sweep < NOISE_SWEEPS; sweep++)
        for (int e = 0; e < model->entries; e++) {
            tc_entry entry = model->entry_list[e];
            if (entry.row != entry.column)
                noise[entry.row] =
                    tc_max(length * gain(field, e) * noise[entry.column], noise[entry.row]);
        }
}
