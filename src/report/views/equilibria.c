#include "report/views/reports.h"

#include "report/csv.h"
#include "report/text.h"

static void write_json(const void *data, json_t *object)
{
    const tc_equilibria_report *r = data;
    json_t *list = tc_json_nest(object, "equilibria", json_array());
    for (int k = 0; k < r->equilibria.count; k++) {
        const tc_equilibrium *e = &r->equilibria.items[k];
        json_array_append_new(list,
                              json_pack("{so so so sb}", "state", tc_json_state(r->model, e->state),
                                        "unstable", tc_json_count(e->unstable), "on_axis",
                                        tc_json_count(e->on_axis), "degenerate", e->singular));
    }
}

static void write_text(const void *data, FILE *out)
{
    const tc_equilibria_report *r = data;
    int count = r->equilibria.count;
    fprintf(out, "Found %d equilibri%s.\n", count, count == 1 ? "um" : "a");
    for (int k = 0; k < count; k++) {
        const tc_equilibrium *e = &r->equilibria.items[k];
        fprintf(out, "%s%2d. ", k == 0 ? "\n" : "", k + 1);
        tc_text_state(out, r->model, e->state);
        fputs("    ", out);
        tc_text_stability(out, e->unstable, e->on_axis);
        fputs(e->singular ? "; degenerate\n" : "\n", out);
    }
}

static void write_csv(const void *data, FILE *out)
{
    const tc_equilibria_report *r = data;
    tc_csv_texts(out, r->model->states, r->model->state_names);
    fputs(",unstable,on_axis\n", out);
    for (int k = 0; k < r->equilibria.count; k++) {
        const tc_equilibrium *e = &r->equilibria.items[k];
        tc_csv_numbers(out, r->model->states, e->state);
        tc_csv_print(out, ",%d,%d\n", e->unstable, e->on_axis);
    }
}

const tc_view tc_equilibria_view = {.json = write_json, .text = write_text, .csv = write_csv};
