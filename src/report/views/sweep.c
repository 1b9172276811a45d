#include "report/views/sweep.h"

const char *const tc_mark_names[TC_MARKS] = {"feasible", "switched"};

static bool has_mark(const tc_cell *cell, tc_mark mark)
{
    return mark == TC_MARK_FEASIBLE ? !cell->infeasible : cell->switched;
}

const char *tc_mark_text(const tc_cell *cell, tc_mark mark)
{
    if (!tc_cell_has_equilibrium(cell))
        return "";
    return has_mark(cell, mark) ? "true" : "false";
}

json_t *tc_mark_json(const tc_cell *cell, tc_mark mark)
{
    return tc_cell_has_equilibrium(cell) ? json_boolean(has_mark(cell, mark)) : json_null();
}

void tc_sweep_end_header(const tc_sweep_report *report, FILE *out)
{
    for (int mark = 0; mark < tc_sweep_marks(report); mark++)
        fprintf(out, ",%s", tc_mark_names[mark]);
    fputc('\n', out);
}

void tc_sweep_text_marks(FILE *out, const tc_cell *cell)
{
    fprintf(out, "%s%s\n", cell->infeasible ? " (infeasible)" : "",
            cell->switched ? " (switched)" : "");
}

void tc_sweep_json(const tc_sweep_report *report, json_t *object)
{
    const tc_plan *plan = &report->plan;
    if (tc_map_quantity_needs_scan(plan->quantity)) {
        json_object_set_new(object, "parameter",
                            tc_json_text(plan->model->parameter_names[plan->scan.parameter]));
        json_object_set_new(object, "scan", tc_json_interval(plan->scan.from, plan->scan.to));
    }
    json_object_set_new(object, "base_point",
                        json_pack("{so so}", "parameters",
                                  tc_json_parameters(plan->model, plan->base_parameters),
                                  "equilibrium", tc_json_state(plan->model, plan->base_state)));
    json_t *counts = tc_json_nest(object, "counts", json_object());
    for (int k = 0; k < TC_OUTCOMES; k++)
        json_object_set_new(counts, tc_outcome_name(k), json_integer(report->counts[k]));
    json_object_set_new(object, "infeasible_count", json_integer(report->infeasible));
    json_object_set_new(object, "switched_count", json_integer(report->switched));
    json_object_set_new(object, "tuned", json_integer(report->fast_cells));
}

void tc_sweep_write_csv(const void *data, FILE *out)
{
    const tc_sweep_report *report = data;
    report->writer->header(report, out);
    if (report->cells)
        report->writer->rows(report, 0, tc_sweep_kept(report), report->cells, out);
}
