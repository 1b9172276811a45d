#include "trajectory/field.h"

#include "trajectory/formulas.h"

enum {
    NEAR_RATIO = 8,     /* of a step to a delay that is far shorter */
    HISTORY_STEPS = 64, /* the fewest in which a varying history is read */
    PIECES_A_STEP = 32, /* the most that a delay may bring in one step */
    POWER_STEPS = 12,
    NOISE_SWEEPS = 3,
};

static void list_arguments(tc_field *field, tc_arena *arena)
{
    const tc_model *model = field->model;
    int *list = TC_NEW(arena, int, model->arguments);
    for (int term = 0; list && term < model->terms; term++) {
        tc_lag *lag = &field->lags[term];
        *lag = (tc_lag){field->delays[term], TC_REACH_PRESENT, .arguments = list};
        for (int k = 0; k < model->arguments; k++)
            if (model->argument_list[k].term == term)
                list[lag->count++] = k;
        list += lag->count;
        field->longest_delay = tc_max(field->longest_delay, lag->delay);
    }
}

tc_status tc_field_init(tc_field *field, tc_history *history, int tangents, tc_arena *arena)
{
    const tc_model *model = history->model;
    const tc_tape *tape = tangents > 0 ? &model->jacobian : &model->rhs;
    int width = model->states * (1 + tangents);
    *field = (tc_field){.model = model,
                        .history = history,
                        .tangents = tangents,
                        .width = width,
                        .past = {.arena = arena, .width = width},
                        .lags = TC_NEW(arena, tc_lag, model->terms),
                        .delays = tc_tape_constants(&model->delays, history->parameters, arena),
                        .tape = tape,
                        .inputs = TC_NEW(arena, double, model->block),
                        .registers = TC_NEW(arena, double, tape->length),
                        .varied = TC_NEW(arena, double, model->arguments *tangents),
                        .early = TC_NEW(arena, double, model->states),
                        .jacobian = TC_NEW(arena, double, model->jacobian.length),
                        .sizes = TC_NEW(arena, double, model->jacobian.length),
                        .scratch = TC_NEW(arena, double, 2 * model->states)};
    if (arena->failed)
        return TC_NO_MEMORY;
    field->arguments = field->inputs + model->first_argument;
    list_arguments(field, arena);
    tc_model_steady_inputs(model, history->parameters, history->initial, field->inputs);
    tc_tape_run(tape, field->inputs, field->registers);
    return tc_arena_status(arena);
}

double tc_field_begin(tc_field *field, double time, double length)
{
    double dependence = 0;
    field->time = time;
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

/* Sets the lag's arguments of the tangents, and of f unless the history gave those. */
static inline void read_piece(tc_field *field, const tc_lag *lag, const tc_piece *piece, double u)
{
    const tc_model *model = field->model;
    for (int a = 0; a < lag->count; a++) {
        int argument = lag->arguments[a];
        int i = model->argument_list[argument].state;
        field->arguments[argument] = tc_quartic(piece->c[i], u);
        for (int k = 0; k < field->tangents; k++)
            field->varied[argument * field->tangents + k] =
                tc_quartic(piece->c[i + (k + 1) * model->states], u);
    }
}

static inline void read_present(tc_field *field, const tc_lag *lag, const double *y)
{
    const tc_model *model = field->model;
    for (int a = 0; a < lag->count; a++) {
        int argument = lag->arguments[a];
        int i = model->argument_list[argument].state;
        field->arguments[argument] = y[i];
        for (int k = 0; k < field->tangents; k++)
            field->varied[argument * field->tangents + k] = y[i + (k + 1) * model->states];
    }
}

/* The stages of a Runge-Kutta step lie off the solution, by errors that cancel in the end. A far
 * shorter delay keeps the stage's error: it reads p(t - d) + (y - p(t)), for the step's piece p.
 * The order is the same, and as d -> 0 the step becomes the explicit one for no delay. */
static void add_stage_error(tc_field *field, const tc_lag *lag, double offset, const double *y)
{
    const tc_model *model = field->model;
    const tc_piece *draft = tc_past_piece(&field->past, field->past.end);
    double u = offset / draft->length;
    for (int a = 0; a < lag->count; a++) {
        int argument = lag->arguments[a];
        int i = model->argument_list[argument].state;
        field->arguments[argument] += y[i] - tc_quartic(draft->c[i], u);
        for (int k = 0; k < field->tangents; k++) {
            int j = i + (k + 1) * model->states;
            field->varied[argument * field->tangents + k] += y[j] - tc_quartic(draft->c[j], u);
        }
    }
}

static void read_history(tc_field *field, const tc_lag *lag, double offset)
{
    tc_history_at(field->history, tc_min(field->time + offset - lag->delay, 0), field->early);
    for (int a = 0; a < lag->count; a++)
        field->arguments[lag->arguments[a]] =
            field->early[field->model->argument_list[lag->arguments[a]].state];
}

static void read_lag(tc_field *field, tc_lag *lag, double offset, const double *y)
{
    if (lag->reach == TC_REACH_PRESENT) {
        read_present(field, lag, y);
        return;
    }
    if (lag->reach != TC_REACH_HISTORY || field->tangents > 0) {
        double u = 0;
        const tc_piece *piece = locate(field, lag, offset, &u);
        read_piece(field, lag, piece, u);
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
        double value = field->registers[field->tape->outputs[n + e]];
        const double *varied = field->varied + entry.argument * field->tangents;
        for (int k = 0; k < field->tangents; k++)
            slope[entry.row + k * n] += value * varied[k];
    }
}

void tc_field_evaluate(tc_field *field, double offset, const double *y, double *slope)
{
    const tc_model *model = field->model;
    for (int term = 0; term < model->terms; term++)
        read_lag(field, &field->lags[term], offset, y);
    tc_tape_rerun(field->tape, field->inputs, field->registers);
    for (int i = 0; i < model->states; i++)
        slope[i] = field->registers[field->tape->outputs[i]];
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
