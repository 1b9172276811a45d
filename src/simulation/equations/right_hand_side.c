/* Evaluates x' = f(t, x(t), x(t - d1), ...) and, for each tangent, v' = sum Mk(t) v(t - dk), where
 * Mk is the Jacobian of f in its k-th argument.
 *
 * Where the pieces f- and f+ on the two sides of a surface g = 0 both lead into it, the solution
 * slides along it. Its slope is then Filippov's: the mixture of f- and f+ that keeps g at 0. */
#include "simulation/equations/right_hand_side.h"

#include "model/expression/derive.h"

enum {
    POWER_STEPS = 12, /* of the power method: so many to converge, and as many to measure */
    NOISE_SWEEPS = 3, /* the longest chain of equations along which rounding errors are passed */
};

/* Two terms that cancel to this fraction of their size leave only rounding. */
static const double CANCELLED = 8 * DBL_EPSILON;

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

/* The tapes are cut from `piece`, so that they number the switches alike. */
static tc_status make_tapes(tc_rhs *rhs, tc_arena *arena)
{
    const tc_model *model = rhs->model;
    tc_tape *piece = &rhs->piece;
    tc_tape f = model->rhs;
    TC_TRY(tc_switching_init(&rhs->switching, model, piece, arena));
    int inputs = model->block + rhs->switching.count;
    TC_TRY(tc_tape_select(&rhs->delays, piece, piece->outputs + model->states + model->entries,
                          model->operand_count, arena));
    if (rhs->switching.count > 0) {
        TC_TRY(tc_tape_select(&f, piece, piece->outputs, model->states, arena));
        TC_TRY(tc_tape_differentiate(&rhs->delay_rates, &rhs->delays, TC_USES_STATE | TC_USES_TIME,
                                     inputs, arena));
        inputs *= 2;
    }
    rhs->tape = with_inputs_in_place(rhs->tangents > 0 ? piece : &f, inputs, arena);
    return tc_arena_status(arena);
}

/* Holds each switch at the value that it has at the inputs. */
static void release_switches(tc_rhs *rhs)
{
    tc_switching *s = &rhs->switching;
    tc_switching_run(s, rhs->inputs);
    for (int k = 0; k < s->count; k++)
        s->values[k] = tc_step(s->registers[s->arguments.outputs[k]]);
}

static void choose_sides(tc_rhs *rhs)
{
    tc_switching *s = &rhs->switching;
    tc_switching_run(s, rhs->inputs);
    for (int k = 0; k < s->surface_count; k++)
        tc_switching_hold(s, k, tc_switching_side(s, k));
}

/* The inputs are those of a constant history. The first step corrects any side that is wrong. */
static void start_inputs(tc_rhs *rhs)
{
    const tc_model *model = rhs->model;
    rhs->inputs = rhs->registers + 1;
    rhs->arguments = rhs->inputs + model->first_argument;
    rhs->switching.values = rhs->inputs + model->block;
    rhs->rates = rhs->switching.values + rhs->switching.count;
    tc_vector_copy(model->parameters, rhs->history->parameters, rhs->inputs);
    for (int a = 0; a < model->arguments; a++)
        rhs->arguments[a] = rhs->history->initial[model->argument_list[a].state];
    choose_sides(rhs);
    tc_tape_run(&rhs->tape, rhs->inputs, rhs->registers);
}

tc_status tc_rhs_init(tc_rhs *rhs, tc_history *history, int tangents, double tolerance,
                      tc_arena *arena)
{
    const tc_model *model = history->model;
    int width = model->states * (1 + tangents);
    *rhs = (tc_rhs){.model = model,
                    .history = history,
                    .tangents = tangents,
                    .width = width,
                    .past = {.arena = arena, .width = width},
                    .varied = TC_NEW(arena, double, model->arguments *tangents),
                    .early = TC_NEW(arena, double, model->states),
                    .scratch = TC_NEW(arena, double, 2 * model->states + model->arguments)};
    TC_TRY(make_tapes(rhs, arena));
    rhs->registers = TC_NEW(arena, double, rhs->tape.length);
    rhs->jacobian = TC_NEW(arena, double, rhs->piece.length);
    rhs->sizes = TC_NEW(arena, double, rhs->piece.length);
    if (arena->failed)
        return TC_NO_MEMORY;
    start_inputs(rhs);
    TC_TRY(tc_constraints_init(&rhs->constraints, model, arena));
    return tc_lags_init(rhs, tolerance, arena);
}

double tc_rhs_order(const tc_rhs *rhs, int state)
{
    int side = rhs->model->left_sides[state];
    if (side <= 0)
        return side == TC_FIRST_DERIVATIVE;
    return rhs->delay_registers[rhs->delays.outputs[rhs->model->term_list[side].first_operand]];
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

static inline void run_tape(tc_rhs *rhs, double *f)
{
    tc_tape_rerun(&rhs->tape, rhs->inputs, rhs->registers);
    for (int i = 0; i < rhs->model->states; i++)
        f[i] = rhs->registers[rhs->tape.outputs[i]];
}

/* A piece may be undefined beyond its switch, as max(x, 0)^1.5 is. The other piece serves there. */
static void run_piece(tc_rhs *rhs, double *f)
{
    tc_switching *s = &rhs->switching;
    double sum = 0;
    run_tape(rhs, f);
    for (int i = 0; i < rhs->model->states; i++)
        sum += f[i];
    if (isfinite(sum) || s->count == 0)
        return;
    release_switches(rhs);
    run_tape(rhs, f);
    for (int k = 0; k < s->surface_count; k++)
        tc_switching_hold(s, k, s->surfaces[k].side);
}

double tc_rhs_beside(tc_rhs *rhs, int surface, double side, double *f)
{
    const tc_model *model = rhs->model;
    double held = rhs->switching.surfaces[surface].side;
    tc_switching_hold(&rhs->switching, surface, side);
    run_piece(rhs, f);
    tc_switching_hold(&rhs->switching, surface, held);
    for (int a = 0; a < model->arguments; a++) {
        int i = model->argument_list[a].state;
        rhs->rates[model->first_argument + a] =
            model->left_sides[i] == TC_FIRST_DERIVATIVE ? f[i] : NAN;
    }
    tc_lags_read_rates(rhs);
    return tc_switching_rate(&rhs->switching, surface, rhs->inputs);
}

double tc_rhs_displacement(tc_rhs *rhs, int surface, int tangent)
{
    const tc_model *model = rhs->model;
    rhs->rates[model->parameters] = 0;
    tc_vector_copy(model->arguments, rhs->varied + tangent * model->arguments,
                   rhs->rates + model->first_argument);
    return tc_switching_rate(&rhs->switching, surface, rhs->inputs);
}

static void slide(tc_rhs *rhs, double *slope)
{
    double *above = rhs->scratch;
    double rate_below = tc_rhs_beside(rhs, rhs->switching.sliding, -1, slope);
    double rate_above = tc_rhs_beside(rhs, rhs->switching.sliding, 1, above);
    double share = rate_below == rate_above ? 0 : rate_below / (rate_below - rate_above);
    for (int i = 0; i < rhs->model->states; i++) {
        double mixed = slope[i] + share * (above[i] - slope[i]);
        slope[i] = fabs(mixed) <= CANCELLED * fabs(slope[i]) ? 0 : mixed;
    }
}

/* Moves the values of the defined states from f to the constraints' point. */
static void take_algebraic(tc_rhs *rhs, double *f)
{
    tc_constraints *c = &rhs->constraints;
    for (int k = 0; k < c->count; k++) {
        if (k >= c->unknowns)
            c->point[c->states[k]] = f[c->states[k]];
        f[c->states[k]] = c->failed ? NAN : 0;
    }
}

void tc_rhs_complete(tc_rhs *rhs, double offset, double *y)
{
    tc_constraints *c = &rhs->constraints;
    if (rhs->follows_switches) {
        tc_lags_read(rhs, offset, y);
        choose_sides(rhs);
    }
    tc_rhs_evaluate(rhs, offset, y, c->slope);
    for (int k = 0; k < c->count; k++)
        y[c->states[k]] = c->point[c->states[k]];
}

static void evaluate_in_general(tc_rhs *rhs, double offset, const double *y, double *slope)
{
    (rhs->constraints.count > 0 ? tc_constraints_solve : tc_lags_read)(rhs, offset, y);
    (rhs->switching.sliding < 0 ? run_piece : slide)(rhs, slope);
    take_algebraic(rhs, slope);
}

void tc_rhs_evaluate(tc_rhs *rhs, double offset, const double *y, double *slope)
{
    if (rhs->constraints.count + rhs->switching.count > 0) {
        evaluate_in_general(rhs, offset, y, slope);
    } else {
        tc_lags_read(rhs, offset, y);
        run_tape(rhs, slope);
    }
    if (rhs->tangents > 0)
        evaluate_tangents(rhs, slope + rhs->model->states);
    rhs->evaluations++;
}

/* ---- The linearization at the last reading ---- */

void tc_rhs_linearize(tc_rhs *rhs)
{
    tc_tape_run(&rhs->piece, rhs->inputs, rhs->jacobian);
}

double tc_rhs_entry(const tc_rhs *rhs, int entry)
{
    double value = rhs->jacobian[rhs->piece.outputs[rhs->model->states + entry]];
    return isfinite(value) ? value : 0;
}

/* The size of an entry that is a rate. That of a constraint or of a slope has other units. */
static double gain(const tc_rhs *rhs, int number)
{
    tc_entry entry = rhs->model->entry_list[number];
    bool is_rate = !tc_rhs_is_algebraic(rhs, entry.row) && !rhs->lags[entry.term].of_slope;
    return is_rate ? fabs(tc_rhs_entry(rhs, number)) : 0;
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
    tc_rhs_linearize(rhs);
    for (int i = 0; i < model->states; i++)
        v[i] = 1;
    for (int k = 0; k < 2 * POWER_STEPS; k++) {
        double step = power_step(rhs, v);
        growth += k < POWER_STEPS ? 0 : step;
    }
    double rate = exp(growth / POWER_STEPS);
    return rate > 2 * DBL_MIN && isfinite(rate) ? rate : 0;
}

bool tc_rhs_vanishes_with(const tc_rhs *rhs, int state, const double *vanished_time)
{
    const tc_model *model = rhs->model;
    tc_vector_copy(model->arguments, rhs->arguments, rhs->scratch);
    for (int k = 0; k < model->arguments; k++)
        if (!isnan(vanished_time[model->argument_list[k].state]))
            rhs->arguments[k] = 0;
    tc_tape_run(&rhs->piece, rhs->inputs, rhs->jacobian);
    tc_vector_copy(model->arguments, rhs->scratch, rhs->arguments);
    return rhs->jacobian[rhs->piece.outputs[state]] == 0;
}

/* An error in a slope builds up for a step, or for as long as its state takes to relax. Otherwise
 * it would multiply along a chain of stiff equations, as those of diffusion are. */
void tc_rhs_rounding_error(tc_rhs *rhs, double length, double *noise)
{
    const tc_model *model = rhs->model;
    double *durations = rhs->scratch;
    tc_rhs_linearize(rhs);
    tc_tape_sizes(&rhs->piece, rhs->jacobian, rhs->sizes);
    for (int i = 0; i < model->states; i++) {
        double size = rhs->sizes[rhs->piece.outputs[i]];
        noise[i] = isfinite(size) ? DBL_EPSILON * size : 0;
        durations[i] = length;
    }
    for (int e = 0; e < model->entries && model->entry_list[e].term == 0; e++)
        if (model->entry_list[e].row == model->entry_list[e].column && length * gain(rhs, e) > 1)
            durations[model->entry_list[e].row] = 1 / gain(rhs, e);
    for (int sweep = 0; sweep < NOISE_SWEEPS; sweep++)
        for (int e = 0; e < model->entries; e++) {
            tc_entry entry = model->entry_list[e];
            if (entry.row != entry.column)
                noise[entry.row] = tc_max(
                    durations[entry.column] * gain(rhs, e) * noise[entry.column], noise[entry.row]);
        }
}
