/* Runs at several values of a parameter, side by side. */
#include "report/views/simulation/simulation.h"

#include "report/csv.h"

static const char *compared_name(const tc_comparison *c)
{
    return c->runs->report.history.typed->parameter_names[c->parameter];
}

static void write_json(const void *data, json_t *object)
{
    const tc_comparison *c = data;
    json_object_set_new(object, "parameter", tc_json_text(compared_name(c)));
    json_t *runs = tc_json_nest(object, "runs", json_array());
    for (const tc_compared_run *run = c->runs; run < c->runs + c->count; run++) {
        json_t *item = json_object();
        json_object_set_new(item, "value", tc_json_number(run->value));
        tc_simulation_view.json(&run->report, item);
        if (run->status != TC_OK)
            json_object_set_new(item, "error", tc_json_text(run->error.message));
        json_array_append_new(runs, item);
    }
}

static void write_csv(const void *data, FILE *out)
{
    const tc_comparison *c = data;
    tc_csv_print(out, "%s,", compared_name(c));
    tc_simulation_write_header(&c->runs->report, true, out);
    for (const tc_compared_run *run = c->runs; run < c->runs + c->count; run++) {
        for (int k = 0; k < run->report.row_count; k++) {
            tc_csv_print(out, "%g,", run->value);
            tc_simulation_write_kept_row(&run->report, k, true, out);
        }
    }
}

static double time_of_row(const tc_simulation_report *r, int row)
{
    return row < r->row_count ? r->rows[row * (1 + r->model->states)] : NAN;
}

/* The runs have the same times, but for the last row of one that stopped early, which is left out.
 */
static void write_table(const tc_comparison *c, FILE *out)
{
    const tc_compared_run *end = c->runs + c->count;
    const tc_simulation_report *longest = &c->runs->report;
    int width = tc_simulation_text_width(longest);
    fprintf(out, "%14s", "");
    for (const tc_compared_run *run = c->runs; run < end; run++) {
        fprintf(out, " %*s", width - 1, run->label);
        if (run->report.simulation.last_row_time > longest->simulation.last_row_time)
            longest = &run->report;
    }
    fprintf(out, "\n%14s", "t");
    for (const tc_compared_run *run = c->runs; run < end; run++)
        tc_simulation_write_names(&run->report, out);
    fputc('\n', out);
    for (int k = 0; k < longest->row_count; k++) {
        fprintf(out, "%14.12g", time_of_row(longest, k));
        for (const tc_compared_run *run = c->runs; run < end; run++) {
            const tc_simulation_report *r = &run->report;
            int first = k * (1 + r->model->states) + 1;
            if (time_of_row(r, k) == time_of_row(longest, k))
                tc_simulation_write_states(r, r->rows + first, r->row_errors + first, out);
            else
                fprintf(out, "%*s", width, "");
        }
        fputc('\n', out);
    }
}

static void write_text(const void *data, FILE *out)
{
    const tc_comparison *c = data;
    write_table(c, out);
    for (const tc_compared_run *run = c->runs; run < c->runs + c->count; run++) {
        fprintf(out, "\nWith %s:", run->label);
        tc_simulation_write_summary(&run->report, out);
    }
}

const tc_view tc_comparison_view = {
    .json = write_json, .text = write_text, .csv = write_csv, .figure = tc_comparison_draw};
