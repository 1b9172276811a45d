#include "report/views/simulation/simulation.h"

#include "base/digits.h"
#include "report/csv.h"

/* The most digits of the time of a row, and the fewest that keep the last row after the others. */
enum { TIME_DIGITS = 12, LEAST_TIME_DIGITS = 4 };
enum { RANGE_DIGITS = 8, COLUMN_WIDTH = 17 };

/* Each key is that of the figure whose error it gives. */
static json_t *errors_json(const tc_simulation_report *r)
{
    const tc_simulation *run = &r->simulation;
    const tc_summary *s = &run->stats.summary;
    bool judged = s->behaviour != TC_BEHAVIOUR_FAILED;
    json_t *object = json_object();
    json_object_set_new(object, "reached", tc_json_number(run->row_errors[0]));
    json_object_set_new(object, "final", tc_json_state(r->model, run->row_errors + 1));
    json_object_set_new(object, "period",
                        tc_json_number(isnan(s->period) ? NAN : s->errors.period));
    json_object_set_new(object, "min", tc_json_state(r->model, judged ? s->errors.min : NULL));
    json_object_set_new(object, "max", tc_json_state(r->model, judged ? s->errors.max : NULL));
    return object;
}

static json_t *summary_json(const tc_model *model, const tc_summary *s)
{
    json_t *object = json_object();
    json_object_set_new(object, "kind", json_string(tc_behaviour_name(s->behaviour)));
    json_object_set_new(object, "period", tc_json_number(s->period));
    json_object_set_new(object, "from", tc_json_number(s->from));
    json_object_set_new(object, "to", tc_json_number(s->to));
    json_object_set_new(object, "min", tc_json_state(model, s->min));
    json_object_set_new(object, "max", tc_json_state(model, s->max));
    json_object_set_new(object, "equilibrium", tc_json_state(model, s->equilibrium));
    json_object_set_new(object, "unstable",
                        tc_json_count(s->equilibrium ? s->stability.unstable : -1));
    bool judged = s->behaviour != TC_BEHAVIOUR_FAILED;
    json_t *trends = tc_json_nest(object, "trends", judged ? json_object() : json_null());
    for (int i = 0; judged && i < model->states; i++)
        json_object_set_new(trends, model->state_names[i],
                            json_string(tc_trend_name(s->trends[i])));
    return object;
}

static void write_json(const void *data, json_t *object)
{
    const tc_simulation_report *r = data;
    const tc_integrator *it = &r->simulation.integrator;
    const tc_summary *summary = &r->simulation.stats.summary;
    json_object_set_new(object, "until", tc_json_number(it->goal));
    json_object_set_new(object, "reached", tc_json_number(it->stepper.time));
    json_object_set_new(object, "final", tc_json_state(r->model, it->stepper.y));
    json_object_set_new(object, "summary", summary_json(r->model, summary));
    json_object_set_new(object, "went_negative", tc_json_state(r->model, summary->negative_time));
    json_object_set_new(object, "errors", errors_json(r));
    json_object_set_new(object, "inaccurate_from",
                        tc_json_number(r->simulation.control->divergence_time));
    json_object_set_new(object, "stiff_from", tc_json_number(it->effort.stiff_time));
    json_object_set_new(object, "sliding_from", tc_json_number(it->effort.sliding_time));
    json_object_set_new(object, "switches", json_integer(it->effort.switches));
    json_object_set_new(object, "tolerance", tc_json_number(it->stepper.tolerance));
    json_object_set_new(object, "steps", json_integer(it->effort.steps));
    json_object_set_new(object, "implicit_steps", json_integer(it->effort.implicit_steps));
    json_object_set_new(object, "rejected_steps", json_integer(it->effort.rejected));
    json_object_set_new(object, "evaluations", json_integer(it->stepper.rhs.evaluations));
    tc_json_set_series(object, r->model, r->row_count, r->rows);
    const tc_grid *grid = &r->history.grid;
    json_t *positions = tc_json_nest(object, "grid", grid->points > 1 ? json_array() : json_null());
    for (int p = 0; grid->points > 1 && p < grid->points; p++)
        json_array_append_new(positions, tc_json_number(tc_grid_position(grid, p)));
    json_t *definitions = tc_json_nest(object, "definitions", json_object());
    for (int k = 0; k < r->definitions; k++) {
        json_t *values = tc_json_nest(definitions, r->definition_names[k], json_array());
        for (int row = 0; row < r->row_count; row++)
            json_array_append_new(values,
                                  tc_json_number(r->definition_rows[row * r->definitions + k]));
    }
}

/* Of a grid, the text has the first, the middle and the last point. */
static bool is_in_text(const tc_simulation_report *r, int state)
{
    int points = r->history.grid.points;
    return state % points == 0 || state % points == points / 2 || state % points == points - 1;
}

int tc_simulation_text_width(const tc_simulation_report *r)
{
    int columns = 0;
    for (int i = 0; i < r->model->states; i++)
        columns += is_in_text(r, i);
    return columns * (1 + COLUMN_WIDTH);
}

void tc_simulation_write_names(const tc_simulation_report *r, FILE *out)
{
    for (int i = 0; i < r->model->states; i++)
        if (is_in_text(r, i))
            fprintf(out, " %*s", COLUMN_WIDTH, r->model->state_names[i]);
}

void tc_simulation_write_states(const tc_simulation_report *r, const double *x,
                                const double *errors, FILE *out)
{
    for (int i = 0; i < r->model->states; i++)
        if (is_in_text(r, i))
            fprintf(out, " %*.*g", COLUMN_WIDTH, tc_digits(x[i], errors[i], TC_MOST_DIGITS),
                    tc_without_noise(x[i], errors[i]) + 0.0);
}

void tc_simulation_write_header(const tc_simulation_report *r, bool csv, FILE *out)
{
    const tc_model *model = r->model;
    if (csv) {
        fputs("t,", out);
        tc_csv_texts(out, model->states, model->state_names);
        for (int k = 0; k < r->definitions; k++)
            tc_csv_print(out, ",%s", r->definition_names[k]);
    } else {
        fprintf(out, "%14s", "t");
        tc_simulation_write_names(r, out);
    }
    fputc('\n', out);
}

void tc_simulation_write_row(const tc_simulation_report *r, const double *row, const double *errors,
                             const double *definitions, bool csv, FILE *out)
{
    const tc_model *model = r->model;
    if (csv) {
        tc_csv_numbers(out, 1 + model->states, row);
        for (int k = 0; k < r->definitions; k++)
            tc_csv_print(out, ",%g", definitions[k]);
    } else {
        int digits = tc_digits(row[0], errors[0], TIME_DIGITS);
        fprintf(out, "%14.*g", digits > LEAST_TIME_DIGITS ? digits : LEAST_TIME_DIGITS, row[0]);
        tc_simulation_write_states(r, row + 1, errors + 1, out);
    }
    fputc('\n', out);
}

static void write_ranges(const tc_model *model, const tc_summary *s, FILE *out)
{
    fprintf(out, "From t = %.6g to %.6g:\n%14s %17s %17s\n", s->from, s->to, "", "min", "max");
    for (int i = 0; i < model->states; i++)
        fprintf(out, "%14s %17.*g %17.*g  %s\n", model->state_names[i],
                tc_digits(s->min[i], s->errors.min[i], RANGE_DIGITS), s->min[i],
                tc_digits(s->max[i], s->errors.max[i], RANGE_DIGITS), s->max[i],
                tc_trend_name(s->trends[i]));
}

void tc_simulation_write_summary(const tc_simulation_report *r, FILE *out)
{
    tc_arena *arena = r->simulation.stats.arena; /* the job's, which reports a lack of memory */
    const tc_summary *s = tc_simulation_overview(r, arena);
    const char *verdict = tc_simulation_verdict(r, arena);
    if (*verdict)
        fprintf(out, "\n%c%s.\n", *verdict - 'a' + 'A', verdict + 1);
    if (s && s->behaviour != TC_BEHAVIOUR_FAILED && s->behaviour != TC_BEHAVIOUR_EQUILIBRIUM &&
        s->behaviour != TC_BEHAVIOUR_STEADY)
        write_ranges(r->history.typed, s, out);
}

void tc_simulation_write_kept_row(const tc_simulation_report *r, int row, bool csv, FILE *out)
{
    int width = 1 + r->model->states;
    tc_simulation_write_row(r, r->rows + row * width, r->row_errors + row * width,
                            r->definition_rows + row * r->definitions, csv, out);
}

static void write_rows(const tc_simulation_report *r, bool csv, FILE *out)
{
    tc_simulation_write_header(r, csv, out);
    for (int k = 0; k < r->row_count; k++)
        tc_simulation_write_kept_row(r, k, csv, out);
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

const tc_view tc_simulation_view = {
    .json = write_json, .text = write_text, .csv = write_csv, .figure = tc_simulation_draw};
