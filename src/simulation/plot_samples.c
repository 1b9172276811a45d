#include "simulation/plot_samples.h"

/* The portrait takes a new point when it has moved this fraction of its box. */
static const double VISIBLE_MOVE = 1e-3;
enum { SAMPLES_A_STEP = 4 };

tc_status tc_plot_samples_init(tc_plot_samples *samples, const tc_quantities *quantities,
                               double from, tc_integrator *integrator, tc_context *context)
{
    const tc_rhs *rhs = &integrator->stepper.rhs;
    const tc_model *model = rhs->model;
    const tc_formulas *formulas = &quantities->formulas;
    const double *parameters = rhs->history->parameters;
    tc_arena *arena = context->arena;
    *samples = (tc_plot_samples){
        .quantities = *quantities,
        .from = from,
        .to = integrator->goal,
        .bins = TC_NEW(arena, tc_extent, quantities->curves * TC_PLOT_BINS),
        .path = TC_NEW(arena, tc_phase_point, TC_PORTRAIT_POINTS),
        .box = {tc_extent_empty(), tc_extent_empty(), tc_extent_empty()},
        .integrator = integrator,
        .delays = TC_NEW(arena, double, formulas->delays.length),
        .inputs = TC_NEW(arena, double, model->first_argument + formulas->arguments),
        .registers = TC_NEW(arena, double, formulas->values.length),
        .early = TC_NEW(arena, double, model->states),
        .cursors = TC_NEW(arena, long, formulas->arguments)};
    if (rhs->history->grid.points > 1)
        samples->field = TC_NEW(arena, double, rhs->history->shown->states *TC_FIELD_TIMES);
    if (arena->failed)
        return TC_NO_MEMORY;
    tc_vector_copy(model->parameters, parameters, samples->inputs);
    tc_tape_run(&formulas->delays, samples->inputs, samples->delays);
    for (int term = 0; term < formulas->delays.output_count; term++) {
        double delay = samples->delays[formulas->delays.outputs[term]];
        if (!(delay >= 0 && isfinite(delay)))
            return TC_FAIL(context->error, TC_BAD_INPUT,
                           "cannot draw a state at the delay %g: it must be 0 or more", delay);
        integrator->memory = tc_max(integrator->memory, delay);
    }
    for (int k = 0; k < quantities->curves * TC_PLOT_BINS; k++)
        samples->bins[k] = tc_extent_empty();
    tc_tape_run(&formulas->values, samples->inputs, samples->registers);
    return TC_OK;
}

/* NaN, which leaves a gap, if a delay that varies leads outside the past that is held. */
static double read_state(tc_plot_samples *samples, int state, double time, long *cursor)
{
    const tc_stepper *s = &samples->integrator->stepper;
    const tc_past *past = &s->rhs.past;
    state = state * s->rhs.history->grid.points + tc_grid_probe(&s->rhs.history->grid);
    if (time < 0) {
        tc_history_at(s->rhs.history, time, samples->early);
        return samples->early[state];
    }
    if (time == s->time) /* as at the start, when the past has no piece */
        return s->y[state];
    *cursor = tc_past_find(past, time, *cursor, past->end - 1);
    const tc_piece *piece = tc_past_piece(past, *cursor);
    double u = (time - piece->start) / piece->length;
    return u > -1 && u < 2 ? tc_quartic(piece->c[state], u) : NAN;
}

/* An argument comes after those that its delay depends on. */
static void evaluate(tc_plot_samples *samples, double time)
{
    const tc_model *model = samples->integrator->stepper.rhs.model;
    const tc_formulas *formulas = &samples->quantities.formulas;
    samples->inputs[model->parameters] = time;
    for (int k = 0; k < formulas->arguments; k++) {
        tc_argument argument = formulas->argument_list[k];
        int delay = formulas->delays.outputs[argument.term];
        if (delay >= formulas->delays.fixed)
            tc_tape_rerun(&formulas->delays, samples->inputs, samples->delays);
        samples->inputs[model->first_argument + k] = read_state(
            samples, argument.state, time - samples->delays[delay], &samples->cursors[k]);
    }
    tc_tape_rerun(&formulas->values, samples->inputs, samples->registers);
}

void tc_plot_samples_at(tc_plot_samples *samples, double time, double *values)
{
    const tc_quantities *q = &samples->quantities;
    evaluate(samples, time);
    for (int k = 0; k < q->curves; k++)
        values[k] = samples->registers[q->formulas.values.outputs[k]];
}

/* The newest point is always the present. It stays once it is visibly far from the one before. */
static void extend_path(tc_plot_samples *samples, double time)
{
    const tc_tape *values = &samples->quantities.formulas.values;
    int axes = samples->quantities.axes;
    tc_phase_point point = {.time = time};
    bool moved = samples->path_count < 2;
    for (int a = 0; a < axes; a++) {
        point.at[a] = samples->registers[values->outputs[values->output_count - axes + a]];
        if (isfinite(point.at[a]))
            tc_extent_include(&samples->box[a], time, point.at[a]);
        moved = moved || !(fabs(tc_plot_samples_point(samples, samples->path_count - 1)->at[a] -
                                tc_plot_samples_point(samples, samples->path_count - 2)->at[a]) <=
                           VISIBLE_MOVE * (samples->box[a].max - samples->box[a].min));
    }
    samples->path_count += moved;
    *tc_plot_samples_point(samples, samples->path_count - 1) = point;
}

static void sample(tc_plot_samples *samples, double time)
{
    const tc_quantities *q = &samples->quantities;
    double place = (time - samples->from) / (samples->to - samples->from) * TC_PLOT_BINS;
    int bin = (int)tc_min(place, TC_PLOT_BINS - 1);
    evaluate(samples, time);
    for (int k = 0; k < q->curves; k++)
        tc_extent_include(&samples->bins[k * TC_PLOT_BINS + bin], time,
                          samples->registers[q->formulas.values.outputs[k]]);
    if (q->axes > 0)
        extend_path(samples, time);
}

static void sample_field(tc_plot_samples *samples)
{
    const tc_integrator *it = samples->integrator;
    for (int *k = &samples->field_count; *k < TC_FIELD_TIMES; ++*k) {
        double time = tc_plot_samples_field_time(samples, *k);
        if (time > it->stepper.time)
            return;
        for (int i = 0; i < it->stepper.rhs.history->shown->states; i++)
            samples->field[i * TC_FIELD_TIMES + *k] =
                tc_piece_value(tc_integrator_piece(it), i, time);
    }
}

void tc_plot_samples_step(tc_plot_samples *samples)
{
    if (samples->field)
        sample_field(samples);
    double start = tc_max(tc_integrator_piece(samples->integrator)->start, samples->from);
    double length = samples->integrator->stepper.time - start;
    if (length <= 0)
        return;
    int count = SAMPLES_A_STEP + (int)(length / (samples->to - samples->from) * TC_PLOT_BINS);
    for (int k = start == samples->from ? 0 : 1; k <= count; k++)
        sample(samples, start + length * k / count);
}
