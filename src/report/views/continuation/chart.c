#include "report/views/continuation/chart.h"

#include "report/csv.h"
#include "report/text.h"

static json_t *json_of_place(const tc_diagram *diagram, tc_place place)
{
    json_t *parameters = json_object();
    for (int k = 0; k < 2; k++)
        json_object_set_new(parameters, tc_diagram_parameter(diagram, k),
                            tc_json_number(tc_place_value(&diagram->window, place, k)));
    return parameters;
}

static void write_json(const void *data, json_t *object)
{
    const tc_chart_report *r = data;
    const tc_diagram *diagram = &r->curves.diagram;
    tc_diagram_view.json(&r->curves, object);
    json_t *regions = tc_json_nest(object, "regions", json_array());
    for (int j = 0; j < r->chart.count; j++) {
        const tc_sample *inside = &r->chart.regions[j].inside;
        json_t *region = json_object();
        json_object_set_new(region, "parameters", json_of_place(diagram, inside->place));
        json_object_set_new(region, "unstable", tc_json_count(inside->unstable));
        json_object_set_new(region, "equilibrium", tc_json_state(diagram->model, inside->state));
        json_object_set_new(region, "feasible",
                            inside->state ? json_boolean(inside->feasible) : json_null());
        json_object_set_new(region, "switched",
                            inside->state ? json_boolean(inside->switched) : json_null());
        json_array_append_new(regions, region);
    }
    json_t *limits = tc_json_nest(object, "limits", json_array());
    for (int j = 0; j < r->chart.limit_count; j++)
        json_array_append_new(limits,
                              json_pack("[oo]", json_of_place(diagram, r->chart.limits[j].from),
                                        json_of_place(diagram, r->chart.limits[j].to)));
}

/* The regions follow the points of the curves, in the same columns. */
static void write_csv(const void *data, FILE *out)
{
    const tc_chart_report *r = data;
    const tc_diagram *diagram = &r->curves.diagram;
    tc_diagram_view.csv(&r->curves, out);
    for (int j = 0; j < r->chart.count; j++) {
        const tc_sample *inside = &r->chart.regions[j].inside;
        for (int k = 0; k < 2; k++)
            tc_csv_print(out, "%g,", tc_place_value(&diagram->window, inside->place, k));
        for (int i = 0; i < diagram->model->states; i++)
            tc_csv_print(out, "%g,", inside->state ? inside->state[i] : NAN);
        tc_csv_print(out, ",,,%d,region,,%s%s\n", inside->unstable,
                     !inside->state     ? ""
                     : inside->feasible ? "true"
                                        : "false",
                     diagram->model->boundary ? "," : "");
    }
}

static void write_regions(const tc_chart_report *r, FILE *out)
{
    const tc_diagram *diagram = &r->curves.diagram;
    fprintf(out,
            "\nA point in each region, and its number of unstable roots (compared at %d points in "
            "all):\n\n%14s %14s unstable\n",
            r->chart.samples, tc_diagram_parameter(diagram, 0), tc_diagram_parameter(diagram, 1));
    for (int j = 0; j < r->chart.count; j++) {
        const tc_sample *inside = &r->chart.regions[j].inside;
        for (int k = 0; k < 2; k++)
            fprintf(out, "%14.8g ", tc_place_value(&diagram->window, inside->place, k));
        if (inside->unstable < 0)
            fprintf(out, "%8s", "?");
        else
            fprintf(out, "%8d", inside->unstable);
        fputs(!inside->state          ? "  no equilibrium found"
              : !inside->feasible     ? "  infeasible"
              : inside->unstable == 0 ? "  stable"
                                      : "",
              out);
        fputs(inside->state && inside->switched ? "  (another equilibrium)\n" : "\n", out);
    }
}

static void write_text(const void *data, FILE *out)
{
    const tc_chart_report *r = data;
    const tc_diagram *diagram = &r->curves.diagram;
    tc_diagram_write_heading(diagram, out);
    if (r->chart.count > 0)
        write_regions(r, out);
    for (int b = 0; b < diagram->count; b++)
        tc_diagram_write_branch(diagram, b, out);
    fputs(diagram->count > 0
              ? "\n--plot draws the chart; --format csv or json has the points of the curves.\n"
              : "\nNo curve was found in the box.\n",
          out);
}

const tc_view tc_chart_view = {
    .json = write_json, .text = write_text, .csv = write_csv, .figure = tc_chart_draw};
