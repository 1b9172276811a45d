#include "simulation/plot_samples.h"

/* The portrait takes a new point when it has moved this part of its box. */
static const double VISIBLE_MOVE = 1e-3;
enum { SAMPLES_A_STEP = 4 };

tc_status tc_plot_samples_init(tc_plot_samples *sketch, const tc_quantities *quantities,
                               double from, tc_integrator *integrator, tc_context *context)
{
    const tc_field *field = &integrator->stepper.field;
    const tc_model *model = field->model;
    const tc_formulas *formulas = &quantities->formulas;
    const double *parameters = field->history->parameters;
    tc_arena *arena = context->arena;
    *sketch = (tc_plot_samples){
        .quantities = *quantities,
        .from = from,
        .to = integrator->goal,
        .bins = TC_NEW(arena, tc_extent, quantities->curves * TC_SKETCH_BINS),
        .path = TC_NEW(arena, tc_waypoint, TC_SKETCH_POINTS),
        .box = {tc_extent_empty(), tc_extent_empty(), tc_extent_empty()},
        .integrator = integrator,
        .delays = tc_tape_constants(&formulas->delays, parameters, arena),
        .inputs = TC_NEW(arena, double, model->first_argument + formulas->arguments),
        .registers = TC_NEW(arena, double, formulas->values.length),
        .early = TC_NEW(arena, double, model->states),
        .cursors = TC_NEW(arena, long, formulas->arguments)};
    if (arena->failed)
        return TC_NO_MEMORY;
    for (int term = 0; term < formulas->delays.output_count; term++) {
        if (!(sketch->delays[term] >= 0 && isfinite(sketch->delays[term])))
            return TC_FAIL(context->error, TC_BAD_INPUT,
                           "cannot draw a state at the delay %g: it must be 0 or more",
                           sketch->delays[term]);
        integrator->memory = tc_max(integrator->memory, sketch->delays[term]);
    }
    for (int k = 0; k < quantities->curves * TC_SKETCH_BINS; k++)
        sketch->bins[k] = tc_extent_empty();
    tc_vector_copy(model->parameters, parameters, sketch->inputs);
    tc_tape_run(&formulas->values, sketch->inputs, sketch->registers);
    return TC_OK;
}

static void evaluate(tc_plot_samples *sketch, double time)
{
    const tc_field *field = &sketch->integrator->stepper.field;
    const tc_past *past = &field->past;
    const tc_formulas *formulas = &sketch->quantities.formulas;
    double *arguments = sketch->inputs + field->model->first_argument;
    sketch->inputs[field->model->parameters] = time;
    for (int k = 0; k < formulas->arguments; k++) {
        tc_argument argument = formulas->argument_list[k];
        double then = time - sketch->delays[argument.term];
        if (then < 0) {
            tc_history_at(field->history, then, sketch->early);
            arguments[k] = sketch->early[argument.state];
        } else {
            sketch->cursors[k] = tc_past_find(past, then, sketch->cursors[k], past->end - 1);
            arguments[k] =
                tc_piece_value(tc_past_piece(past, sketch->cursors[k]), argument.state, then);
        }
    }
    tc_tape_rerun(&formulas->values, sketch->inputs, sketch->registers);
}

/* The newest point is always the present. It stays once it is visibly far from the one before. */
static void extend_path(tc_plot_samples *sketch, double time)
{
    const tc_tape *values = &sketch->quantities.formulas.values;
    int axes = sketch->quantities.axes;
    tc_waypoint point = {.time = time};
    bool moved = sketch->path_count < 2;
    for (int a = 0; a < axes; a++) {
        point.at[a] = sketch->registers[values->outputs[values->output_count - axes + a]];
        if (isfinite(point.at[a]))
            tc_extent_include(&sketch->box[a], time, point.at[a]);
        moved = moved || !(fabs(tc_plot_samples_point(sketch, sketch->path_count - 1)->at[a] -
                                tc_plot_samples_point(sketch, sketch->path_count - 2)->at[a]) <=
                           VISIBLE_MOVE * (sketch->box[a].max - sketch->box[a].min));
    }
    sketch->path_count += moved;
    *tc_plot_samples_point(sketch, sketch->path_count - 1) = point;
}

static void sample(tc_plot_samples *sketch, double time)
{
    const tc_quantities *q = &sketch->quantities;
    double place = (time - sketch->from) / (sketch->to - sketch->from) * TC_SKETCH_BINS;
    int bin = (int)tc_min(place, TC_SKETCH_BINS - 1);
    evaluate(sketch, time);
    for (int k = 0; k < q->curves; k++)
        tc_extent_include(&sketch->bins[k * TC_SKETCH_BINS + bin], time,
                          sketch->registers[q->formulas.values.outputs[k]]);
    if (q->axes > 0)
        extend_path(sketch, time);
}

void tc_plot_samples_step(tc_plot_samples *sketch)
{
    double start = tc_max(tc_integrator_piece(sketch->integrator)->start, sketch->from);
    double length = sketch->integrator->stepper.time - start;
    if (length <= 0)
        return;
    int samples = SAMPLES_A_STEP + (int)(length / (sketch->to - sketch->from) * TC_SKETCH_BINS);
    for (int k = start == sketch->from ? 0 : 1; k <= samples; k++)
        sample(sketch, start + length * k / samples);
}
