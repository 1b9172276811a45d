#include "report/views/simulation/attractor.h"

#include "base/digits.h"
#include "report/csv.h"
#include "report/text.h"
#include "report/views/reports.h"

enum {
    LISTED_MAXIMA = 4, /* of a state in the text; of more it gives the range */
    TEXT_DIGITS = 7,
    ROUGH_DIGITS = 4, /* where no error is known */
    MOST_PANELS = 6,
};

typedef enum point_kind {
    EQUILIBRIUM,
    STEADY,
    PERIODIC,
    IRREGULAR,
    UNSTABLE,
    INACCURATE,
    UNSETTLED,
    FAILED,
    INTERRUPTED,
    KINDS,
} point_kind;

static const struct {
    const char *name;
    int colour;
} kinds[KINDS] = {
    {"equilibrium", TC_GREEN}, {"steady", TC_GREEN},    {"periodic", TC_BLUE},
    {"irregular", TC_BLACK},   {"unstable", TC_ORANGE}, {"inaccurate", TC_GREY},
    {"unsettled", TC_RED},     {"failed", TC_GREY},     {"interrupted", TC_GREY},
};

static point_kind kind_of(const tc_run_point *point)
{
    const tc_attractor *a = tc_attractor_at(point);
    if (!a)
        return point->status == TC_INTERRUPTED ? INTERRUPTED : FAILED;
    if (!a->settled)
        return UNSETTLED;
    if (a->inaccurate)
        return INACCURATE;
    if (a->behaviour == TC_BEHAVIOUR_EQUILIBRIUM)
        return a->unstable > 0 ? UNSTABLE : EQUILIBRIUM;
    if (a->behaviour == TC_BEHAVIOUR_STEADY)
        return STEADY;
    return a->behaviour == TC_BEHAVIOUR_PERIODIC ? PERIODIC : IRREGULAR;
}

static const char *scanned_name(const tc_attractor_report *r)
{
    return r->model->parameter_names[r->scan.scan.parameter];
}

static json_t *point_json(const tc_model *model, const tc_run_point *point)
{
    const tc_attractor *a = tc_attractor_at(point);
    json_t *object = json_object();
    json_object_set_new(object, "value", tc_json_number(point->value));
    json_object_set_new(object, "status", json_string(kinds[kind_of(point)].name));
    json_object_set_new(object, "period", tc_json_number(a ? a->period : NAN));
    json_object_set_new(object, "until", tc_json_number(a ? a->until : NAN));
    json_t *maxima = tc_json_nest(object, "maxima", json_object());
    json_t *errors = tc_json_nest(object, "errors", json_object());
    for (int i = 0; i < model->states; i++) {
        json_object_set_new(maxima, model->state_names[i],
                            a ? tc_json_numbers(a->maxima[i].count, a->maxima[i].values)
                              : json_array());
        json_object_set_new(errors, model->state_names[i],
                            tc_json_number(a ? a->maxima[i].error : NAN));
    }
    if (point->message)
        json_object_set_new(object, "error", tc_json_text(point->message));
    return object;
}

static void write_json(const void *data, json_t *object)
{
    const tc_attractor_report *r = data;
    json_object_set_new(object, "parameter", tc_json_text(scanned_name(r)));
    json_t *points = tc_json_nest(object, "points", json_array());
    for (int k = 0; k < r->scan.count; k++)
        json_array_append_new(points, point_json(r->model, &r->scan.points[k]));
}

/* A point that failed has a row for each state too, with no maximum. */
static void write_csv(const void *data, FILE *out)
{
    const tc_attractor_report *r = data;
    tc_csv_print(out, "%s,state,maximum,status\n", scanned_name(r));
    for (const tc_run_point *p = r->scan.points; p < r->scan.points + r->scan.count; p++) {
        const tc_attractor *a = tc_attractor_at(p);
        for (int i = 0; i < r->model->states; i++)
            for (int k = 0; k < (a ? a->maxima[i].count : 1); k++)
                tc_csv_print(out, "%g,%s,%g,%s\n", p->value, r->model->state_names[i],
                             a ? a->maxima[i].values[k] : NAN, kinds[kind_of(p)].name);
    }
}

static void write_maxima(const tc_state_maxima *m, FILE *out)
{
    tc_extent extent = tc_extent_empty();
    for (int k = 0; k < m->count; k++) {
        double value = m->values[k];
        tc_extent_include(&extent, k, value);
        if (m->count <= LISTED_MAXIMA)
            fprintf(out, "%s%.*g", k ? ", " : "",
                    isnan(m->error) ? ROUGH_DIGITS : tc_digits(value, m->error, TEXT_DIGITS),
                    value + 0.0);
    }
    if (m->count > LISTED_MAXIMA)
        fprintf(out, "%d from %.*g to %.*g", m->count, ROUGH_DIGITS, extent.min, ROUGH_DIGITS,
                extent.max);
}

static void write_text(const void *data, FILE *out)
{
    const tc_attractor_report *r = data;
    fprintf(out, "%12s  %-11s %10s  maxima\n", scanned_name(r), "status", "period");
    for (const tc_run_point *p = r->scan.points; p < r->scan.points + r->scan.count; p++) {
        const tc_attractor *a = tc_attractor_at(p);
        fprintf(out, "%12.8g  %-11s ", p->value, kinds[kind_of(p)].name);
        if (a && !isnan(a->period))
            fprintf(out, "%10.*g  ", ROUGH_DIGITS, a->period);
        else
            fprintf(out, "%10s  ", "");
        for (int i = 0; a && i < a->states; i++) {
            fprintf(out, "%s%s: ", i ? ";  " : "", r->model->state_names[i]);
            write_maxima(&a->maxima[i], out);
        }
        if (kind_of(p) == FAILED)
            tc_text_write(out, p->message);
        fputc('\n', out);
    }
}

static void draw_state(const tc_point_scan *scan, int state, tc_panel *panel)
{
    tc_series *series[FAILED];
    for (int kind = 0; kind < FAILED; kind++)
        series[kind] = tc_panel_series(panel, kind == IRREGULAR ? TC_SPECKS : TC_DOTS,
                                       kinds[kind].colour, kinds[kind].name);
    double half = (scan->scan.to - scan->scan.from) / (scan->count - 1) / 2;
    for (const tc_run_point *p = scan->points; p < scan->points + scan->count; p++) {
        const tc_attractor *a = tc_attractor_at(p);
        if (!a)
            tc_panel_band(panel, p->value - half, p->value + half, TC_GREY, kinds[kind_of(p)].name);
        for (int k = 0; a && k < a->maxima[state].count; k++)
            tc_series_add(series[kind_of(p)], p->value, a->maxima[state].values[k]);
    }
}

static void draw(const void *data, tc_figure *figure)
{
    const tc_attractor_report *r = data;
    for (int i = 0; i < r->model->states && i < MOST_PANELS; i++) {
        const char *label =
            tc_arena_printf(figure->arena, "maxima of %s", r->model->state_names[i]);
        draw_state(&r->scan, i, tc_scan_panel(r->model, r->scan.scan, label, figure));
    }
}

const tc_view tc_attractor_view = {
    .json = write_json, .text = write_text, .csv = write_csv, .figure = draw};
