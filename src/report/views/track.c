#include "report/views/reports.h"

#include "report/csv.h"

static const char *parameter_name(const tc_track_report *r)
{
    return r->model->parameter_names[r->track.scan.parameter];
}

static void write_json(const void *data, json_t *object)
{
    const tc_track_report *r = data;
    json_object_set_new(object, "parameter", tc_json_text(parameter_name(r)));
    json_t *points = tc_json_nest(object, "points", json_array());
    for (int k = 0; k < r->track.count; k++) {
        tc_track_point p = r->track.points[k];
        json_array_append_new(points, json_pack("{sf si so}", "value", p.value, "branch", p.branch,
                                                "root", tc_json_complex(p.root)));
    }
}

static void write_text(const void *data, FILE *out)
{
    const tc_track_report *r = data;
    fprintf(out, "%16s %6s %18s %18s\n", parameter_name(r), "branch", "re", "im");
    for (int k = 0; k < r->track.count; k++) {
        tc_track_point p = r->track.points[k];
        fprintf(out, "%16.10g %6d %18.10g %18.10g\n", p.value, p.branch, creal(p.root),
                cimag(p.root));
    }
}

static void write_csv(const void *data, FILE *out)
{
    const tc_track_report *r = data;
    tc_csv_print(out, "%s,branch,re,im\n", parameter_name(r));
    for (int k = 0; k < r->track.count; k++) {
        tc_track_point p = r->track.points[k];
        tc_csv_print(out, "%g,%d,%g,%g\n", p.value, p.branch, creal(p.root), cimag(p.root));
    }
}

const tc_view tc_track_view = {
    .json = write_json, .text = write_text, .csv = write_csv, .figure = tc_track_draw};
