#include "report/views/simulation/simulation.h"

#include "base/digits.h"
#include "report/csv.h"
#include "report/views/reports.h"

enum { DIMENSION_DIGITS = 4 };
static const double FAINT = 0.15; /* of the height of a panel */

static const char *scanned_name(const tc_lyapunov_report *r)
{
    return r->scan.scan.parameter < 0 ? NULL : r->model->parameter_names[r->scan.scan.parameter];
}

static const char *status_of(const tc_run_point *point)
{
    if (point->status != TC_OK)
        return point->status == TC_INTERRUPTED ? "interrupted" : "failed";
    return tc_lyapunov_is_drifting(tc_lyapunov_at(point)) ? "drifting" : "ok";
}

static tc_exponent exponent_at(const tc_run_point *point, int k)
{
    return k < tc_lyapunov_at(point)->count ? tc_lyapunov_at(point)->exponents[k]
                                            : (tc_exponent){NAN, NAN, false};
}

static void point_json(const tc_run_point *point, json_t *object)
{
    const tc_lyapunov *result = tc_lyapunov_at(point);
    json_t *values = tc_json_nest(object, "exponents", json_array());
    json_t *uncertainties = tc_json_nest(object, "uncertainties", json_array());
    for (int k = 0; k < result->count; k++) {
        json_array_append_new(values, tc_json_number(result->exponents[k].value));
        json_array_append_new(uncertainties, tc_json_number(result->exponents[k].uncertainty));
    }
    json_object_set_new(object, "kaplan_yorke", tc_json_number(result->dimension));
    json_object_set_new(object, "transient", tc_json_number(result->transient));
    json_object_set_new(object, "until", tc_json_number(result->until));
    json_object_set_new(object, "steps", json_integer(result->steps));
    json_object_set_new(object, "status", json_string(status_of(point)));
    if (point->message)
        json_object_set_new(object, "error", tc_json_text(point->message));
}

static void write_json(const void *data, json_t *object)
{
    const tc_lyapunov_report *r = data;
    if (!scanned_name(r)) {
        point_json(r->scan.points, object);
        return;
    }
    json_object_set_new(object, "parameter", tc_json_text(scanned_name(r)));
    json_t *points = tc_json_nest(object, "points", json_array());
    for (int k = 0; k < r->scan.count; k++) {
        json_t *point = json_object();
        json_object_set_new(point, "value", tc_json_number(r->scan.points[k].value));
        point_json(&r->scan.points[k], point);
        json_array_append_new(points, point);
    }
}

static void write_csv(const void *data, FILE *out)
{
    const tc_lyapunov_report *r = data;
    if (scanned_name(r))
        tc_csv_print(out, "%s,", scanned_name(r));
    for (int k = 0; k < 2 * r->most; k++)
        fprintf(out, "%s%d,", k < r->most ? "exponent" : "uncertainty", k % r->most + 1);
    fputs("kaplan_yorke,status\n", out);
    for (const tc_run_point *p = r->scan.points; p < r->scan.points + r->scan.count; p++) {
        if (scanned_name(r))
            tc_csv_print(out, "%g,", p->value);
        for (int k = 0; k < r->most; k++)
            tc_csv_print(out, "%g,", exponent_at(p, k).value);
        for (int k = 0; k < r->most; k++)
            tc_csv_print(out, "%g,", exponent_at(p, k).uncertainty);
        tc_csv_print(out, "%g,%s\n", tc_lyapunov_at(p)->dimension, status_of(p));
    }
}

static const char *meaning(const tc_lyapunov *result, bool forced)
{
    const tc_exponent *e = result->exponents;
    if (e[0].drifting)
        return "The largest exponent has not converged, so it decides nothing yet.";
    if (forced && tc_exponent_sign(e[0]) < 0)
        return "The largest exponent is negative: nearby solutions close in on this one.";
    if (forced && tc_exponent_sign(e[0]) > 0)
        return "The largest exponent is positive: nearby solutions part. That is chaos, unless "
               "the\nsolution grows without bound, or is constant or periodic and unstable.";
    if (tc_exponent_sign(e[0]) < 0)
        return "The largest exponent is negative: the solution tends to a stable equilibrium.";
    if (tc_exponent_sign(e[0]) > 0)
        return "The largest exponent is positive: nearby solutions part. That is chaos, unless "
               "the\n"
               "solution grows without bound, or rests on an unstable equilibrium or cycle.";
    if (!forced && result->count > 1 && tc_exponent_sign(e[1]) < 0)
        return "The largest exponent is zero within its uncertainty, and the next is negative, as "
               "on a\nstable cycle.";
    return "The largest exponent is zero within its uncertainty: there is no sign of chaos.";
}

/* To the second digit of the uncertainty. */
static void write_exponent(tc_exponent e, FILE *out)
{
    double digits =
        floor(log10(tc_max(fabs(e.value), e.uncertainty))) - floor(log10(e.uncertainty));
    if (isnan(e.value))
        fprintf(out, " %26s", "");
    else
        fprintf(out, " %#15.*g +- %-7.2g", (int)tc_min(digits + 2, 10), e.value, e.uncertainty);
}

/* The dimension is j + (the sum of the first j exponents) / |exponent j + 1|, so each of their
 * uncertainties adds to its own. An exponent that counts as zero is taken to be exactly that. */
static int dimension_digits(const tc_lyapunov *result)
{
    int j = (int)result->dimension;
    if (j >= result->count)
        return DIMENSION_DIGITS;
    const tc_exponent *e = result->exponents;
    double error = (result->dimension - j) * e[j].uncertainty;
    for (int k = 0; k < j; k++)
        error += tc_exponent_sign(e[k]) ? e[k].uncertainty : 0;
    return tc_digits(result->dimension, error / fabs(e[j].value), DIMENSION_DIGITS);
}

static void write_single(const tc_lyapunov *result, bool forced, FILE *out)
{
    fprintf(out, "%s\n\n", meaning(result, forced));
    for (int k = 0; k < result->count; k++) {
        fprintf(out, "%4d", k + 1);
        write_exponent(result->exponents[k], out);
        fputs(result->exponents[k].drifting ? "  (still drifting)\n" : "\n", out);
    }
    if (isnan(result->dimension))
        fputs("\nThe Kaplan-Yorke dimension needs more exponents: raise --count.\n", out);
    else
        fprintf(out, "\nKaplan-Yorke dimension: %.*g\n", dimension_digits(result),
                result->dimension);
    fprintf(out, "Measured from t = %g to %g. The intervals are of 95%%.\n", result->transient,
            result->until);
}

static void write_text(const void *data, FILE *out)
{
    const tc_lyapunov_report *r = data;
    if (!scanned_name(r)) {
        write_single(tc_lyapunov_at(r->scan.points), !r->model->autonomous, out);
        return;
    }
    fprintf(out, "%12s", scanned_name(r));
    for (int k = 0; k < r->most; k++)
        fprintf(out, " %15s %-10d", "exponent", k + 1);
    fputs(" dimension\n", out);
    for (const tc_run_point *p = r->scan.points; p < r->scan.points + r->scan.count; p++) {
        fprintf(out, "%12.8g", p->value);
        for (int k = 0; k < r->most; k++)
            write_exponent(exponent_at(p, k), out);
        if (!isnan(tc_lyapunov_at(p)->dimension))
            fprintf(out, " %9.*g", dimension_digits(tc_lyapunov_at(p)),
                    tc_lyapunov_at(p)->dimension);
        if (strcmp(status_of(p), "ok") != 0)
            fprintf(out, "  (%s)", status_of(p));
        fputc('\n', out);
    }
    fputs("\nThe intervals are of 95%. The dimension is Kaplan and Yorke's; where it is missing, "
          "raise --count.\n",
          out);
}

static void draw_single(const tc_lyapunov *result, tc_figure *figure)
{
    tc_panel *panel = tc_figure_panel(figure, "number", "Lyapunov exponent");
    tc_series *bars = tc_panel_series(panel, TC_ERROR_BARS, TC_BLUE, "estimate and 95% interval");
    panel->x = (tc_figure_axis){"number", 0.5, result->count + 0.5, .whole = true};
    tc_panel_line_at_y(panel, 0, NULL);
    for (int k = 0; k < result->count; k++)
        tc_series_add3(bars, k + 1, result->exponents[k].value, result->exponents[k].uncertainty);
}

static void draw_exponent(const tc_point_scan *scan, int k, const char *label, tc_panel *panel)
{
    int colour = k < TC_COLOURS ? k : TC_GREY;
    tc_series *band =
        tc_panel_series(panel, TC_RIBBON, colour, k == 0 && label ? "95% interval" : NULL);
    tc_series *line = tc_panel_series(panel, k == 1 ? TC_DASHED : TC_SOLID, colour, label);
    for (const tc_run_point *p = scan->points; p < scan->points + scan->count; p++) {
        tc_exponent e = exponent_at(p, k);
        tc_series_add3(band, p->value, e.value - e.uncertainty, e.value + e.uncertainty);
        tc_series_add(line, p->value, e.value);
    }
}

/* Exponents that do not yet sum to less than zero still give a lower bound: their number. */
static void draw_dimension(const tc_point_scan *scan, tc_panel *panel)
{
    tc_series *line = tc_panel_series(panel, TC_SOLID, TC_GREY, NULL);
    tc_series *known = tc_panel_series(panel, TC_DISCS, TC_BLACK, NULL);
    tc_series *bound =
        tc_panel_series(panel, TC_TRIANGLES, TC_RED, "lower bound: too few exponents");
    for (const tc_run_point *p = scan->points; p < scan->points + scan->count; p++) {
        tc_series_add(line, p->value, tc_lyapunov_at(p)->dimension);
        tc_series_add(known, p->value, tc_lyapunov_at(p)->dimension);
        if (isnan(tc_lyapunov_at(p)->dimension) && tc_lyapunov_at(p)->count > 0)
            tc_series_add(bound, p->value, tc_lyapunov_at(p)->count);
    }
}

/* The second exponent is dashed, as it often lies on the first. Chaos is often faint beside the
 * negative exponents, so where there is any it gets a closer look. The dimension gets a panel if it
 * tells more than that a point is an equilibrium (0) or a cycle (1). */
static void draw_scan(const tc_lyapunov_report *r, tc_figure *figure)
{
    const tc_run_point *end = r->scan.points + r->scan.count;
    tc_panel *panel = tc_scan_panel(r->model, r->scan.scan, "Lyapunov exponent", figure);
    tc_panel_line_at_y(panel, 0, NULL);
    for (int k = 0; k < r->most; k++)
        draw_exponent(&r->scan, k,
                      k < TC_COLOURS ? tc_arena_printf(figure->arena, "λ%d", k + 1) : "others",
                      panel);
    double highest = 0;
    double lowest = 0;
    bool extended = false;
    for (const tc_run_point *p = r->scan.points; p < end; p++) {
        if (tc_exponent_sign(exponent_at(p, 0)) > 0)
            highest = tc_max(exponent_at(p, 0).value + exponent_at(p, 0).uncertainty, highest);
        for (int k = 0; k < tc_lyapunov_at(p)->count; k++)
            lowest = tc_min(exponent_at(p, k).value, lowest);
        extended |= tc_lyapunov_at(p)->dimension > 1;
    }
    if (highest > 0 && highest < -FAINT * lowest) {
        panel = tc_scan_panel(r->model, r->scan.scan, "λ1, magnified", figure);
        panel->y.from = -0.5 * highest;
        panel->y.to = 1.1 * highest;
        tc_panel_line_at_y(panel, 0, NULL);
        draw_exponent(&r->scan, 0, NULL, panel);
    }
    if (extended)
        draw_dimension(&r->scan, tc_scan_panel(r->model, r->scan.scan, "K-Y dimension", figure));
}

static void draw(const void *data, tc_figure *figure)
{
    const tc_lyapunov_report *r = data;
    if (scanned_name(r))
        draw_scan(r, figure);
    else
        draw_single(tc_lyapunov_at(r->scan.points), figure);
}

const tc_view tc_lyapunov_view = {
    .json = write_json, .text = write_text, .csv = write_csv, .figure = draw};
