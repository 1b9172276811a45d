/* Evaluates x' = f(x(t), x(t - d1), ...) and, for each tangent, v' = sum Mk(t) v(t - dk), where Mk
 * is the Jacobian of f in its k-th argument. A delayed value comes from the history, from the dense
 * output of earlier steps, or from the trial piece of a step that is longer than the delay. */
#include "simulation/integrator/right_hand_side.h"

#include "simulation/integrator/formulas.h"

enum {
    NEAR_RATIO = 8,     /* of a step to a delay that is far shorter */
    HISTORY_STEPS = 64, /* the fewest in which a varying history is read */
    PIECES_A_STEP = 32, /* the most that a delay may bring in one step */
    POWER_STEPS = 12,   /* of the power method: so many to converge, and as many to measure */
    NOISE_SWEEPS = 3,   /* the longest chain of equations along which rounding errors are passed */
};

/* A step that exceeds a delay by this fraction of the time does so only by rounding. */
static const double TIME_ROUNDING = 32 * DBL_EPSILON;

/* A copy of the tape in which input k is register 1 + k, among the fixed ones. So a rerun spends no
 * steps on inputs: it takes what was written there. */
static tc_tape with_inputs_in_place(const tc_tape *tape, int inputs, tc_arena *arena)
{
    tc_node *steps = TC_NEW(arena, tc_node, inputs + tape->length);
    int *numbers = TC_NEW(arena, int, tape->length);
    int *outputs = TC_NEW(arena, int, tape->output_count);
    if (arena->failed)
        return (tc_tape){0};
    tc_tape copy = {steps, 1 + inputs, 1 + inputs, outputs, tape->output_count, 0};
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

static void list_inputs(tc_rhs *rhs, int term, tc_lag_input *lag_inputs)
{
    const tc_model *model = rhs->model;
    tc_lag *lag = &rhs->lags[term];
    *lag = (tc_lag){rhs->delays[term], TC_SOURCE_PRESENT, .inputs = lag_inputs};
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

tc_status tc_rhs_init(tc_rhs *rhs, tc_history *history, int tangents, tc_arena *arena)
{
    const tc_model *model = history->model;
    tc_tape tape =
        with_inputs_in_place(tangents > 0 ? &model->jacobian : &model->rhs, model->block, arena);
    int width = model->states * (1 + tangents);
    tc_lag_input *lag_inputs = TC_NEW(arena, tc_lag_input, (1 + tangents) * model->arguments);
    *rhs = (tc_rhs){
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
    rhs->inputs = rhs->registers + 1;
    rhs->arguments = rhs->inputs + model->first_argument;
    for (int term = 0; term < model->terms; term++) {
        list_inputs(rhs, term, lag_inputs);
        lag_inputs += rhs->lags[term].count * (1 + tangents);
        rhs->longest_delay = tc_max(rhs->longest_delay, rhs->delays[term]);
    }
    tc_model_steady_inputs(model, history->parameters, history->initial, rhs->inputs);
    tc_tape_run(&rhs->tape, rhs->inputs, rhs->registers);
    return TC_OK;
}

double tc_rhs_begin(tc_rhs *rhs, double time, double length)
{
    double dependence = 0;
    rhs->time = time;
    rhs->read_offset = NAN;
    for (tc_lag *lag = rhs->lags; lag < rhs->lags + rhs->model->terms; lag++) {
        if (lag->delay == 0)
            continue;
        if (time + length / 2 < lag->delay) {
            lag->source = TC_SOURCE_HISTORY;
        } else if (length <= lag->delay + TIME_ROUNDING * (time + length) && time > 0) {
            lag->source = TC_SOURCE_PAST;
        } else {
            double share = NEAR_RATIO * lag->delay / length;
            lag->source = share < 1 ? TC_SOURCE_NEAR : TC_SOURCE_TRIAL;
            dependence = tc_max(dependence, tc_min(share, 1));
        }
    }
    return dependence;
}

/* The piece that a delay reads, `offset` into the step, and the place u in it. Rounding must not
 * move the reading to the wrong side of t = 0, where the solution may jump. */
static const tc_piece *locate(tc_rhs *rhs, tc_lag *lag, double offset, double *u)
{
    const tc_past *past = &rhs->past;
    double back = offset - lag->delay;
    double time = rhs->time + back;
    time = lag->source == TC_SOURCE_HISTORY ? tc_min(time, -DBL_MIN) : tc_max(time, 0);
    lag->cursor =
        tc_past_find(past, time, lag->cursor, past->end - (lag->source < TC_SOURCE_TRIAL));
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

static void read_history(tc_rhs *rhs, const tc_lag *lag, double offset)
{
    tc_history_at(rhs->history, tc_min(rhs->time + offset - lag->delay, 0), rhs->early);
    for (const tc_lag_input *input = lag->inputs; input < lag->inputs + lag->count; input++)
        *input->place = rhs->early[input->component];
}

static void read_lag(tc_rhs *rhs, tc_lag *lag, double offset, const double *y)
{
    const tc_lag_input *end = end_of_inputs(rhs, lag);
    if (lag->source == TC_SOURCE_PRESENT) {
        for (const tc_lag_input *input = lag->inputs; input < end; input++)
            *input->place = y[input->component];
        return;
    }
    if (lag->source <= TC_SOURCE_PAST && offset == rhs->read_offset)
        return; /* the last two stages are at one time */
    if (lag->source != TC_SOURCE_HISTORY || rhs->tangents > 0) {
        double u = 0;
        const tc_piece *piece = locate(rhs, lag, offset, &u);
        for (const tc_lag_input *input = lag->inputs; input < end; input++)
            *input->place = tc_quartic(piece->c[input->component], u);
    }
    if (lag->source == TC_SOURCE_HISTORY)
        read_history(rhs, lag, offset);
    else if (lag->source == TC_SOURCE_NEAR)
        add_stage_error(rhs, lag, offset, y);
}

/* v' = sum Mk(t) v(t - dk) for each tangent v. */
static void evaluate_tangents(const tc_rhs *rhs, double *slope)
{
    const tc_model *model = rhs->model;
    int n = model->states;
    tc_vector_zero(n * rhs->tangents, slope);
    for (int e = 0; e < model->entries; e++) {
        tc_entry entry = model->entry_list[e];
        double value = rhs->registers[rhs->tape.outputs[n + e]];
        for (int k = 0; k < rhs->tangents; k++)
            slope[entry.row + k * n] += value * rhs->varied[k * model->arguments + entry.argument];
    }
}

void tc_rhs_evaluate(tc_rhs *rhs, double offset, const double *y, double *slope)
{
    const tc_model *model = rhs->model;
    for (int term = 0; term < model->terms; term++)
        read_lag(rhs, &rhs->lags[term], offset, y);
    rhs->read_offset = offset;
    tc_tape_rerun(&rhs->tape, rhs->inputs, rhs->registers);
    for (int i = 0; i < model->states; i++)
        slope[i] = rhs->registers[rhs->tape.outputs[i]];
    if (rhs->tangents > 0)
        evaluate_tangents(rhs, slope + model->states);
    rhs->evaluations++;
}

double tc_rhs_longest_step(tc_rhs *rhs, double time)
{
    const tc_past *past = &rhs->past;
    double longest = INFINITY;
    for (const tc_lag *lag = rhs->lags; lag < rhs->lags + rhs->model->terms; lag++) {
        if (time < lag->delay && rhs->history->varies)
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
static double gain(const tc_rhs *rhs, int entry)
{
    const tc_model *model = rhs->model;
    double value = rhs->jacobian[model->jacobian.outputs[model->states + entry]];
    return isfinite(value) ? fabs(value) : 0;
}

/* Replaces v by |M| v over its largest component, and returns the logarithm of that. */
static double power_step(const tc_rhs *rhs, double *v)
{
    const tc_model *model = rhs->model;
    double *product = rhs->scratch;
    double largest = DBL_MIN;
    tc_vector_zero(model->states, product);
    for (int e = 0; e < model->entries; e++)
        product[model->entry_list[e].row] += gain(rhs, e) * v[model->entry_list[e].column];
    for (int i = 0; i < model->states; i++)
        largest = tc_max(product[i], largest);
    for (int i = 0; i < model->states; i++)
        v[i] = product[i] / largest;
    return log(largest);
}

double tc_rhs_rate(tc_rhs *rhs)
{
    const tc_model *model = rhs->model;
    double *v = rhs->scratch + model->states;
    double growth = 0;
    tc_tape_run(&model->jacobian, rhs->inputs, rhs->jacobian);
    for (int i = 0; i < model->states; i++)
        v[i] = 1;
    for (int k = 0; k < 2 * POWER_STEPS; k++) {
        double step = power_step(rhs, v);
        growth += k < POWER_STEPS ? 0 : step;
    }
    double rate = exp(growth / POWER_STEPS);
    return rate > 2 * DBL_MIN && isfinite(rate) ? rate : 0;
}

bool tc_rhs_vanishes_with(tc_rhs *rhs, int state, const double *vanished_time)
{
    const tc_model *model = rhs->model;
    for (int k = 0; k < model->arguments; k++)
        if (!isnan(vanished_time[model->argument_list[k].state]))
            rhs->arguments[k] = 0;
    tc_tape_run(&model->jacobian, rhs->inputs, rhs->jacobian);
    return rhs->jacobian[model->jacobian.outputs[state]] == 0;
}

void tc_rhs_rounding_error(tc_rhs *rhs, double length, double *noise)
{
    const tc_model *model = rhs->model;
    tc_tape_run(&model->jacobian, rhs->inputs, rhs->jacobian);
    tc_tape_sizes(&model->jacobian, rhs->jacobian, rhs->sizes);
    for (int i = 0; i < model->states; i++) {
        double size = rhs->sizes[model->jacobian.outputs[i]];
        noise[i] = isfinite(size) ? DBL_EPSILON * size : 0;
    }
    for (int sweep = 0; sweep < NOISE_SWEEPS; sweep++)
        for (int e = 0; e < model->entries; e++) {
            tc_entry entry = model->entry_list[e];
            if (entry.row != entry.column)
                noise[entry.row] =
                    tc_max(length * gain(rhs, e) * noise[entry.column], noise[entry.row]);
        }
}
