#include "report/simulation.h"

#include "report/csv.h"
#include "report/figure.h"
#include "report/json.h"
#include "report/text.h"

enum { NAMED_IN_VERDICT = 3 };

static const double *row_at(const tc_simulation_report *r, int k)
{
    return r->rows + k * (1 + r->model->states);
}

static json_t *column_json(const tc_simulation_report *r, int column)
{
    json_t *values = json_array();
    for (int k = 0; k < r->row_count; k++)
        json_array_append_new(values, tc_json_number(row_at(r, k)[column]));
    return values;
}

static json_t *summary_json(const tc_model *model, const tc_summary *s)
{
    json_t *object = json_object();
    json_object_set_new(object, "kind", json_string(tc_fate_name(s->fate)));
    json_object_set_new(object, "period", tc_json_number(s->period));
    json_object_set_new(object, "from", tc_json_number(s->from));
    json_object_set_new(object, "to", tc_json_number(s->to));
    json_object_set_new(object, "min", tc_json_state(model, s->min));
    json_object_set_new(object, "max", tc_json_state(model, s->max));
    json_object_set_new(object, "equilibrium",
                        s->equilibrium ? tc_json_state(model, s->equilibrium) : json_null());
    json_object_set_new(object, "unstable",
                        tc_json_count(s->equilibrium ? s->stability.unstable : -1));
    return object;
}

static void write_json(const void *data, json_t *object)
{
    const tc_simulation_report *r = data;
    const tc_integrator *it = &r->simulation.integrator;
    const tc_summary *summary = &r->simulation.watch.summary;
    json_t *states = json_object();
    for (int i = 0; i < r->model->states; i++)
        json_object_set_new(states, r->model->state_names[i], column_json(r, 1 + i));
    json_object_set_new(object, "until", tc_json_number(it->goal));
    json_object_set_new(object, "reached", tc_json_number(it->stepper.time));
    json_object_set_new(object, "final", tc_json_state(r->model, it->stepper.y));
    json_object_set_new(object, "summary", summary_json(r->model, summary));
    json_object_set_new(object, "went_negative", tc_json_state(r->model, summary->negative_time));
    json_object_set_new(object, "stiff_from", tc_json_number(it->effort.stiff_time));
    json_object_set_new(object, "tolerance", tc_json_number(it->stepper.tolerance));
    json_object_set_new(object, "steps", json_integer(it->effort.steps));
    json_object_set_new(object, "rejected_steps", json_integer(it->effort.rejected));
    json_object_set_new(object, "evaluations", json_integer(it->stepper.field.evaluations));
    json_object_set_new(object, "t", column_json(r, 0));
    json_object_set_new(object, "states", states);
}

void tc_simulation_write_header(const tc_model *model, bool csv, FILE *out)
{
    if (csv) {
        tc_csv line = {.out = out};
        tc_csv_text(&line, "t");
        tc_csv_texts(&line, model->states, model->state_names);
    } else {
        fprintf(out, "%14s", "t");
        for (int i = 0; i < model->states; i++)
            fprintf(out, " %17s", model->state_names[i]);
    }
    fputc('\n', out);
}

void tc_simulation_write_row(const tc_model *model, const double *row, bool csv, FILE *out)
{
    if (csv) {
        tc_csv_numbers(&(tc_csv){.out = out}, 1 + model->states, row);
    } else {
        fprintf(out, "%14.12g", row[0]);
        for (int i = 1; i <= model->states; i++)
            fprintf(out, " %17.10g", row[i] + 0.0);
    }
    fputc('\n', out);
}

static const char *describe_equilibrium(const tc_simulation_report *r, tc_arena *arena)
{
    const tc_summary *s = &r->simulation.watch.summary;
    const char *state = tc_model_describe_state(r->model, s->equilibrium, arena);
    if (s->stability.unstable > 0)
        return tc_arena_printf(
            arena, "the equilibrium %s, which is unstable: a small disturbance would end that",
            state);
    bool stable = s->stability.unstable == 0 && s->stability.on_axis == 0;
    return tc_arena_printf(arena, "the %sequilibrium %s", stable ? "stable " : "", state);
}

static const char *describe_ranges(const tc_simulation_report *r, tc_arena *arena)
{
    const tc_summary *s = &r->simulation.watch.summary;
    const char *text = "";
    for (int i = 0; i < r->model->states && i < NAMED_IN_VERDICT; i++)
        text = tc_arena_printf(arena, "%s%s%s in [%.6g, %.6g]", text, i ? ", " : "",
                               r->model->state_names[i], s->min[i], s->max[i]);
    return r->model->states > NAMED_IN_VERDICT ? tc_arena_printf(arena, "%s, ...", text) : text;
}

static const char *describe_motion(const tc_summary *s, tc_arena *arena)
{
    if (s->fate == TC_FATE_DRIFTING)
        return "it is still moving, with too few cycles to judge";
    if (s->fate == TC_FATE_IRREGULAR)
        return "it oscillates without repeating (a transient, a torus or chaos: 'lyapunov' tells)";
    return tc_arena_printf(arena, "an oscillation with a period of about %.4g is still %s",
                           s->period, tc_fate_name(s->fate));
}

const char *tc_simulation_verdict(const tc_simulation_report *r, tc_arena *arena)
{
    const tc_summary *s = &r->simulation.watch.summary;
    double time = r->simulation.integrator.stepper.time;
    if (s->fate == TC_FATE_FAILED)
        return tc_arena_printf(arena, "the run stopped early, at t = %.10g", time);
    if (s->fate == TC_FATE_EQUILIBRIUM)
        return tc_arena_printf(arena, "the run settled at %s", describe_equilibrium(r, arena));
    if (s->fate == TC_FATE_PERIODIC)
        return tc_arena_printf(arena, "the run settled on a cycle of period %.6g, with %s",
                               s->period, describe_ranges(r, arena));
    const char *text = tc_arena_printf(arena, "the run has not settled by t = %g: %s", time,
                                       describe_motion(s, arena));
    if (!s->equilibrium)
        return text;
    return tc_arena_printf(arena, "%s, and is closing in on %s", text,
                           describe_equilibrium(r, arena));
}

void tc_simulation_write_summary(const tc_simulation_report *r, FILE *out)
{
    const tc_summary *s = &r->simulation.watch.summary;
    tc_arena arena = {0};
    const char *verdict = tc_simulation_verdict(r, &arena);
    fprintf(out, "\nT%s.\n", *verdict ? verdict + 1 : "");
    tc_arena_release(&arena);
    if (s->fate == TC_FATE_FAILED || s->fate == TC_FATE_EQUILIBRIUM)
        return;
    fprintf(out, "From t = %.6g to %.6g:\n%14s %17s %17s\n", s->from, s->to, "", "min", "max");
    for (int i = 0; i < r->model->states; i++)
        fprintf(out, "%14s %17.8g %17.8g\n", r->model->state_names[i], s->min[i], s->max[i]);
}

static void write_rows(const tc_simulation_report *r, bool csv, FILE *out)
{
    tc_simulation_write_header(r->model, csv, out);
    for (int k = 0; k < r->row_count; k++)
        tc_simulation_write_row(r->model, row_at(r, k), csv, out);
}

static void write_text(const void *data, FILE *out)
{
    write_rows(data, false, out);
    tc_simulation_write_summary(data, out);
}

static void write_csv(const void *data, FILE *out)
{
    write_rows(data, true, out);
}

static void draw(const void *data, tc_figure *figure)
{
    const tc_simulation_report *r = data;
    figure->title = tc_model_title(r->model);
    tc_simulation_draw_series(r, figure);
    tc_simulation_draw_portrait(r, figure);
}

const tc_view tc_simulation_view = {
    .json = write_json, .text = write_text, .csv = write_csv, .figure = draw};
