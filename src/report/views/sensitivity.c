#include "report/views/sensitivity.h"

#include "report/json.h"

static void write_json(const void *data, json_t *object)
{
    const tc_sensitivity_report *r = data;
    json_t *list = r->list.items ? json_array() : json_null();
    for (int k = 0; r->list.items && k < r->list.count; k++) {
        const tc_sensitivity *s = &r->list.items[k];
        json_array_append_new(list, json_pack("{so so so so}", "parameter",
                                              tc_json_text(r->model->parameter_names[s->parameter]),
                                              "value", tc_json_number(s->value), "derivative",
                                              tc_json_number(s->derivative), "elasticity",
                                              tc_json_number(s->elasticity)));
    }
    json_object_set_new(object, "sensitivity", list);
}

static void write_number(FILE *out, double value)
{
    if (isnan(value))
        fprintf(out, " %17s", "none");
    else
        fprintf(out, " %17.10g", value + 0.0);
}

static void write_text(const void *data, FILE *out)
{
    const tc_sensitivity_report *r = data;
    const char *name = r->model->parameter_names[r->scanned];
    if (!r->list.items)
        return;
    fprintf(
        out,
        "\nSensitivity of %s_crit (elasticity: its change in %% for 1%% more of the parameter)\n",
        name);
    fprintf(out, "%14s %17s %17s %17s\n", "parameter", "value", "derivative", "elasticity");
    for (int k = 0; k < r->list.count; k++) {
        const tc_sensitivity *s = &r->list.items[k];
        fprintf(out, "%14s", r->model->parameter_names[s->parameter]);
        write_number(out, s->value);
        write_number(out, s->derivative);
        write_number(out, s->elasticity);
        fputc('\n', out);
    }
}

const tc_view tc_sensitivity_view = {.json = write_json, .text = write_text};
