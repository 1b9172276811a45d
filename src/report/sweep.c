#include "report/sweep.h"

#include "report/json.h"

void tc_sweep_json(const tc_sweep_report *report, json_t *object)
{
    const tc_plan *plan = &report->plan;
    if (tc_quantity_needs_scan(plan->quantity)) {
        json_object_set_new(object, "parameter",
                            tc_json_text(plan->model->parameter_names[plan->scan.parameter]));
        json_object_set_new(object, "scan",
                            tc_json_numbers(2, (double[]){plan->scan.from, plan->scan.to}));
    }
    json_t *counts = json_object();
    for (int k = 0; k < TC_OUTCOMES; k++)
        json_object_set_new(counts, tc_outcome_name(k), json_integer(report->counts[k]));
    json_object_set_new(object, "counts", counts);
    json_object_set_new(object, "tuned", json_integer(report->tuned));
}

void tc_sweep_text_number(FILE *out, double value)
{
    if (isnan(value))
        fprintf(out, "%17s ", "");
    else
        fprintf(out, "%17.10g ", value + 0.0);
}
