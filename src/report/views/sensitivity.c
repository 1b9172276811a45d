/* The sensitivities in the report of the crossings. */
#include "report/text.h"
#include "report/views/critical.h"

json_t *tc_sensitivities_json(const tc_critical_report *r)
{
    json_t *list = r->sensitivities->items ? json_array() : json_null();
    for (int k = 0; r->sensitivities->items && k < r->sensitivities->count; k++) {
        const tc_sensitivity *s = &r->sensitivities->items[k];
        json_array_append_new(list, json_pack("{so so so so}", "parameter",
                                              tc_json_text(r->model->parameter_names[s->parameter]),
                                              "value", tc_json_number(s->value), "derivative",
                                              tc_json_number(s->derivative), "elasticity",
                                              tc_json_number(s->elasticity)));
    }
    return list;
}

void tc_sensitivities_write_text(const tc_critical_report *r, FILE *out)
{
    fprintf(
        out,
        "\nSensitivity of %s_crit (elasticity: its change in %% for 1%% more of the parameter)\n",
        r->parameter);
    fprintf(out, "%14s %17s %17s %17s\n", "parameter", "value", "derivative", "elasticity");
    for (int k = 0; k < r->sensitivities->count; k++) {
        const tc_sensitivity *s = &r->sensitivities->items[k];
        fprintf(out, "%14s ", r->model->parameter_names[s->parameter]);
        tc_text_cell(out, s->value, "none", ' ');
        tc_text_cell(out, s->derivative, "none", ' ');
        tc_text_cell(out, s->elasticity, "none", '\n');
    }
}
